"""Start-up code for QGIS: drag a vertex 60 times, and write how long each redraw took."""

import json
import os
import time
import traceback
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from qgis import utils
from qgis.core import QgsFeatureRequest, QgsPointXY, QgsProject, QgsRasterLayer, QgsSettings
from qgis.PyQt.QtCore import QEvent, QEventLoop, QPointF, Qt, QTimer
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtWidgets import QApplication, QFileDialog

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
    """The longest time for which the interface did not run a timer: by the clock, and in the time
    that its own thread worked, which other programs on the machine do not lengthen."""

    def __init__(self) -> None:
        self.longest, self._last, self._timer = [0.0, 0.0], self._now(), QTimer()
        self._timer.timeout.connect(self._tick)
        self._timer.start(1)

    @staticmethod
    def _now() -> Any:
        return np.array([time.perf_counter(), time.thread_time()])

    def _tick(self) -> None:
        now = self._now()
        self.longest, self._last = np.maximum(self.longest, now - self._last).tolist(), now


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
    panel.controls.fields["RASTER"].setLayer(layer)
    wanted = layer, panel.controls.density.currentLayer()
    project.removeMapLayers(
        [key for key, each in project.mapLayers().items() if each not in wanted]
    )
    project.setCrs(layer.crs())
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


def timed(panel: Any, name: str, action: Any) -> list[Any]:
    """From the click until the panel is at rest."""
    wait(500)
    started, stalls = time.perf_counter(), Stalls()
    action()
    settle(panel)
    return [name, [time.perf_counter() - started], stalls.longest]


def many_lines(panel: Any, file: Path) -> list[Any]:
    """Refit all is timed on plain profiles, which are quick. Bodies have more to store."""
    project, names = QgsProject.instance(), [f"P{number}" for number in range(1, 201)]
    panel.buttons["Load example"].click()
    settle(panel)
    panel.steps.go_to("Report")
    store = partial(panel.history.update, dict.fromkeys(names, panel.result))
    panel.controls.choose("samples")
    settle(panel)
    store_profiles = partial(panel.history.update, dict.fromkeys(names, panel.result))
    store()
    settle(panel)
    rows = [timed(panel, "Storing 200 refitted bodies, before the project is saved", store)]
    project.write(str(file))
    project.read(str(file))
    panel.steps.go_to("Line")
    rows += [
        timed(panel, "Opening their list", partial(panel.steps.go_to, "Report")),
        timed(panel, "Opening one of them", partial(panel.keeping.open, "P100")),
        timed(panel, "Storing them in the project's GeoPackage", store),
        timed(panel, "Undoing that", panel.lines.buttons["Undo"].click),
    ]
    store_profiles()
    settle(panel)
    return [
        *rows,
        timed(panel, "Refit all, of 200 profiles", panel.lines.buttons["Refit all"].click),
    ]


def whole_map(panel: Any, report: Path) -> list[Any]:
    """On the example, whose line is then dragged through the density model."""
    QFileDialog.getSaveFileName = lambda *_: (str(report), "")
    grid, line = panel.controls.fields["RASTER"].currentLayer(), panel.tool.vertices.tolist()
    return [
        timed(panel, "Showing the tilt", partial(panel.view.box.setCurrentText, "Tilt")),
        timed(panel, "Find bodies", panel.buttons["Find bodies"].click),
        timed(panel, "Write report", panel.buttons["Write report"].click),
        drag_line(panel, "the example, with its density model", grid, line),
    ]


def many_wells(panel: Any) -> list[Any]:
    panel.buttons["Load ideal bodies"].trigger()
    panel.controls.choose("tops")
    few = panel.controls.fields["WELLS"].currentLayer()
    wells, copies = few.materialize(QgsFeatureRequest()), []
    for number, (east, north) in enumerate(np.random.default_rng(0).uniform(1e4, 5e4, (1666, 2))):
        for each in few.getFeatures():
            shape = each.geometry()
            shape.translate(east, north)
            each.setGeometry(shape)
            each["well"] = f"{each['well']}-{number}"
            copies.append(each)
    wells.dataProvider().addFeatures(copies)
    QgsProject.instance().addMapLayer(wells, False)
    panel.tool.set_line(np.array([(166e3, 6630e3), (209e3, 6630e3)]), few.crs())
    settle(panel)
    choose = partial(panel.controls.fields["WELLS"].setLayer, wells)
    return timed(panel, "Formation tops, from a layer of 5,000 wells", choose)


def measure() -> None:
    QgsSettings().setValue(
        "projections/promptWhenMultipleTransformsExist", False, QgsSettings.Section.App
    )
    output, project = Path(os.environ["GRAVITY_TIMES"]), QgsProject.instance()
    utils.iface.mainWindow().resize(1366, 768)
    plugin = utils.plugins["gravity_profiler"]
    wait(500)
    started, stalls = time.perf_counter(), Stalls()
    plugin.action.trigger()
    panel = plugin.panel
    settle(panel)
    rows = [["Opening the panel", [time.perf_counter() - started], stalls.longest]]
    rows += [timed(panel, "Load example, for the first time", panel.buttons["Load example"].click)]
    crs = project.crs()
    rows += whole_map(panel, output.with_suffix(".pdf"))
    rows += [
        drag_line(panel, name, project.addMapLayer(QgsRasterLayer(file)), line)
        for name, file, line in json.loads(os.environ["GRAVITY_GRIDS"])
    ]
    synthetic = add_grid(output.with_suffix(".tif"), crs)
    rows.append(
        drag_line(panel, "synthetic, 500 samples", synthetic, [(140e3, 6600e3), (160e3, 6600e3)])
    )
    rows += [drag_vertex(panel), *many_lines(panel, output.with_suffix(".qgz")), many_wells(panel)]
    output.write_text(json.dumps(rows))


def main() -> None:
    try:
        measure()
    except Exception:
        os.write(2, traceback.format_exc().encode())
    os._exit(0)


QTimer.singleShot(0, main)
