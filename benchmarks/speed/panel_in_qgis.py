"""Start-up code for QGIS: drag a vertex 60 times, and write how long each redraw took."""

import json
import os
import time
import traceback
from pathlib import Path
from typing import Any

import numpy as np
from qgis import utils
from qgis.core import QgsPointXY, QgsProject, QgsRasterLayer, QgsSettings
from qgis.PyQt.QtCore import QEvent, QEventLoop, QPointF, Qt, QTimer
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtWidgets import QApplication

from gravity_profiler.processing_algs.adapters.grid_files import write_geotiff
from gravity_profiler.qgis_gravity.inversion.blocks.block import Block
from gravity_profiler.qgis_gravity.sampling.grid import Grid
from gravity_profiler.qgis_gravity.workflows.prepare.raster import Raster


def add_grid(path: Path, crs: Any) -> QgsRasterLayer:
    """A sphere 1500 m deep under cells of 40 m, with noise of 2% of its peak."""
    east, north = np.meshgrid(*[(np.arange(600) - 299.5) * 40] * 2)
    values = 10 / (1 + (east**2 + north**2) / 1500**2) ** 1.5 + 1e-4 * east
    values = (values + np.random.default_rng(0).normal(0, 0.2, values.shape)).astype("f4")
    grid = Grid.from_array("sphere", values, (138_000, 40, 0, 6_612_000, 0, -40))
    write_geotiff(path, Raster.like(grid), crs.toWkt())
    return QgsProject.instance().addMapLayer(QgsRasterLayer(str(path)))


class Stalls:
    """The longest time for which the interface did not run a timer."""

    def __init__(self) -> None:
        self.longest, self._last, self._timer = 0.0, time.perf_counter(), QTimer()
        self._timer.timeout.connect(self._tick)
        self._timer.start(1)

    def _tick(self) -> None:
        now = time.perf_counter()
        self.longest, self._last = max(self.longest, now - self._last), now


def wait(milliseconds: int, signal: Any = None) -> None:
    """In an event loop that lets other threads run."""
    loop = QEventLoop()
    timer = QTimer(singleShot=True, timeout=loop.quit)
    timer.start(milliseconds)
    if signal:
        signal.connect(loop.quit)
    loop.exec()
    if signal:
        signal.disconnect(loop.quit)


def settle(panel: Any) -> None:
    wait(50)
    while panel.is_busy:
        wait(20)


def send(widget: Any, kind: Any, x: float, y: float) -> None:
    left, keys = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    QApplication.sendEvent(widget, QMouseEvent(kind, QPointF(x, y), left, left, keys))


def drag_line(panel: Any, name: str, layer: Any, line: Any) -> list[Any]:
    """It rests twice on the way, so that a fit is under way when it moves on."""
    canvas, seconds = utils.iface.mapCanvas(), []
    project = QgsProject.instance()  # layers on another continent would make QGIS ask for a datum
    project.removeMapLayers([key for key in project.mapLayers() if key != layer.id()])
    project.setCrs(layer.crs())
    panel.controls.fields["RASTER"].setLayer(layer)
    wait(200)
    canvas.setExtent(layer.extent().buffered(0.1 * layer.extent().width()))
    panel.tool.set_line(np.array(line, float), layer.crs())
    canvas.refresh()
    wait(700)
    settle(panel)
    end, stalls = canvas.getCoordinateTransform().transform(QgsPointXY(*line[-1])), Stalls()
    send(canvas.viewport(), QEvent.Type.MouseButtonPress, end.x(), end.y())
    if not panel.tool.is_dragging:
        raise RuntimeError(f"The end of the line on {name} is out of sight.")
    for step in range(60):
        started = time.perf_counter()
        send(canvas.viewport(), QEvent.Type.MouseMove, end.x(), end.y() + 1 + step % 12)
        wait(2000, panel.session.sampler.answered)
        panel.section.repaint()
        seconds.append(time.perf_counter() - started)
        wait(300 if step % 25 == 24 else 2)
    send(canvas.viewport(), QEvent.Type.MouseButtonRelease, end.x(), end.y())
    settle(panel)
    return [f"The observed curve follows a dragged line: {name}", seconds, stalls.longest]


def drag_vertex(panel: Any) -> list[Any]:
    panel.controls.choose("model")
    settle(panel)
    angle, seconds = np.linspace(0, 2 * np.pi, 200, endpoint=False), []
    vertices = np.column_stack([10_000 + 5000 * np.cos(angle), 2500 + 1500 * np.sin(angle)])
    panel.session.editor.commit([Block("Round", 0.3, vertices, 2000, 4000)])
    settle(panel)
    (x, y), stalls = panel.section.strips["Depth"].to_pixels(vertices[0]), Stalls()
    send(panel.section, QEvent.Type.MouseButtonPress, x, y)
    for step in range(60):
        started = time.perf_counter()
        send(panel.section, QEvent.Type.MouseMove, x + 5 + step, y)
        panel.section.repaint()
        seconds.append(time.perf_counter() - started)
        wait(2)
    send(panel.section, QEvent.Type.MouseButtonRelease, x, y)
    settle(panel)
    panel.session.editor.mark_kept()  # or the next line would wait on a question about saving it
    return [
        "A model of 200 vertices and 500 samples follows a dragged vertex",
        seconds,
        stalls.longest,
    ]


def open_list(panel: Any, project: Path) -> list[Any]:
    panel.history.update({f"P{number}": panel.result for number in range(1, 201)})
    QgsProject.instance().write(str(project))
    QgsProject.instance().read(str(project))
    wait(500)
    started = time.perf_counter()
    panel.side.setCurrentWidget(panel.lines)
    panel.lines.repaint()
    seconds = time.perf_counter() - started
    return [
        f"A saved project opens its list of {panel.lines.tree.topLevelItemCount()} lines",
        [seconds],
        seconds,
    ]


def store_refits(panel: Any) -> list[Any]:
    """What Refit all does on the interface's thread, once its fits are done."""
    panel.buttons["Load example"].click()
    settle(panel)
    for _ in range(2):  # the first turns the kept lines into bodies
        started = time.perf_counter()
        panel.history.update({f"P{number}": panel.result for number in range(1, 201)})
    seconds = time.perf_counter() - started
    return ["Refit all stores 200 bodies", [seconds], seconds]


def measure() -> None:
    QgsSettings().setValue(
        "projections/promptWhenMultipleTransformsExist", False, QgsSettings.Section.App
    )
    output, project = Path(os.environ["GRAVITY_TIMES"]), QgsProject.instance()
    utils.iface.mainWindow().resize(1366, 768)
    plugin = utils.plugins["gravity_profiler"]
    plugin.action.trigger()
    panel = plugin.panel
    panel.buttons["Load example"].click()
    crs = project.crs()
    rows = [
        drag_line(panel, name, project.addMapLayer(QgsRasterLayer(file)), line)
        for name, file, line in json.loads(os.environ["GRAVITY_GRIDS"])
    ]
    synthetic = add_grid(output.with_suffix(".tif"), crs)
    rows.append(
        drag_line(panel, "synthetic, 500 samples", synthetic, [(140e3, 6600e3), (160e3, 6600e3)])
    )
    rows += [drag_vertex(panel), open_list(panel, output.with_suffix(".qgz")), store_refits(panel)]
    output.write_text(json.dumps(rows))


def main() -> None:
    try:
        measure()
    except Exception:
        os.write(2, traceback.format_exc().encode())
    os._exit(0)


QTimer.singleShot(0, main)
