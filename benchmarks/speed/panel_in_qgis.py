"""Start-up code for QGIS: drag a vertex 60 times, and write how long each redraw took."""

import os
import time
import traceback
from pathlib import Path
from typing import Any

import numpy as np
from qgis import utils
from qgis.core import QgsPointXY, QgsProject, QgsRasterLayer
from qgis.PyQt.QtCore import QEvent, QEventLoop, QPointF, Qt, QTimer
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication

from gravity_profiler.processing_algs.adapters.grid_files import write_geotiff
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


def measure() -> None:
    output, canvas = Path(os.environ["GRAVITY_TIMES"]), utils.iface.mapCanvas()
    utils.iface.mainWindow().resize(1500, 950)
    plugin = utils.plugins["gravity_profiler"]
    plugin.action.trigger()
    panel = plugin.panel
    panel.buttons["Load example"].click()
    panel.controls.choose("sources")
    layer = add_grid(output.with_suffix(".tif"), QgsProject.instance().crs())
    panel.controls.fields["RASTER"].setLayer(layer)
    canvas.setExtent(layer.extent())
    panel.tool.set_line(np.array([(140_000, 6_600_000), (160_000, 6_600_000)], float), layer.crs())
    canvas.refresh()
    QTest.qWait(3000)

    def send(kind: Any, north: float) -> None:
        place = canvas.getCoordinateTransform().transform(QgsPointXY(160_000, 6_600_000 + north))
        left, keys = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
        QApplication.sendEvent(
            canvas.viewport(), QMouseEvent(kind, QPointF(place.x(), place.y()), left, left, keys)
        )

    loop, seconds = QEventLoop(), []
    panel.fitter.answered.connect(loop.quit)
    send(QEvent.Type.MouseButtonPress, 0)
    for north in np.linspace(-1500, 1500, 60):
        started = time.perf_counter()
        send(QEvent.Type.MouseMove, north)
        loop.exec()
        panel.section.repaint()
        seconds.append(time.perf_counter() - started)
    np.savetxt(output, [len(panel.result.profile.distance), *seconds])


def main() -> None:
    try:
        measure()
    except Exception:
        os.write(2, traceback.format_exc().encode())
    os._exit(0)


QTimer.singleShot(0, main)
