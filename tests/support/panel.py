"""Driving the panel in the desktop program, by mouse events on its canvas."""

import time
import uuid

import numpy as np
from qgis import utils
from qgis.core import QgsPointXY, QgsProject
from qgis.PyQt.QtCore import QEvent, QPoint, QPointF, Qt
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAction, QApplication
from qgis.utils import iface

LEFT, RIGHT, NONE = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton, Qt.MouseButton.NoButton
DENSE_BODY = (95_000, 6_642_000), (117_000, 6_645_000)
FAULT = (131_000, 6_632_500), (155_000, 6_627_500)
BASIN = (167_000, 6_630_000), (208_000, 6_630_000)
CANVAS = iface.mapCanvas()


def settle(panel):
    deadline = time.monotonic() + 60
    QTest.qWait(20)
    while panel.is_busy:
        assert time.monotonic() < deadline
        QTest.qWait(5)


def open_panel(size=(1600, 950)):
    iface.mainWindow().resize(*size)
    QApplication.processEvents()
    action = iface.mainWindow().findChild(QAction, "GravityProfilerAction")
    if not action.isChecked():
        action.trigger()
    return utils.plugins["gravity_profiler"].panel


def reload_plugin():
    assert utils.unloadPlugin("gravity_profiler")
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert utils.loadPlugin("gravity_profiler") and utils.startPlugin("gravity_profiler")


def restart_plugin():
    """With a new panel, but without the seconds that it takes to compile the plugin again."""
    plugin = utils.plugins["gravity_profiler"]
    plugin.unload()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    plugin.initGui()


def press(panel, button, waits=True):
    widget = panel.buttons[button] if isinstance(button, str) else button
    while not isinstance(widget, QAction) and widget.isVisible() and widget.rect().isEmpty():
        QTest.qWait(5)  # until its step has been laid out
    widget.trigger() if isinstance(widget, QAction) else QTest.mouseClick(widget, LEFT)
    if waits:
        settle(panel)


def pixel(point):
    place = CANVAS.getCoordinateTransform().transform(QgsPointXY(*point))
    return QPoint(round(place.x()), round(place.y()))


def move(widget, place, held=NONE):
    event = QMouseEvent(
        QEvent.Type.MouseMove, QPointF(place), NONE, held, Qt.KeyboardModifier.NoModifier
    )
    QApplication.sendEvent(widget, event)


def drag(widget, *places):
    QTest.mousePress(widget, LEFT, pos=places[0])
    for place in places[1:]:
        move(widget, place, LEFT)
        QApplication.processEvents()
    QTest.mouseRelease(widget, LEFT, pos=places[-1])


def draw(panel, points, wait=True):
    for point in points:
        QTest.mouseClick(CANVAS.viewport(), LEFT, pos=pixel(point))
    QTest.mouseClick(CANVAS.viewport(), RIGHT, pos=pixel(points[-1]))
    settle(panel) if wait else QTest.qWait(5)


def shown(panel):
    assert panel.result, panel.answer.text
    return panel.result.section.results[0]


def kept(title):
    (layer,) = QgsProject.instance().mapLayersByName(title)
    return layer


def show_ideal_bodies(panel):
    """The salt dome, as a simple source."""
    grid = kept("Synthetic Bouguer (mGal)")
    panel.controls.fields["RASTER"].setLayer(grid)
    panel.controls.choose("sources")
    CANVAS.setExtent(grid.extent().buffered(3000))
    panel.tool.set_line(np.array([(97e3, 6_621e3), (124e3, 6_613e3)]), grid.crs())
    settle(panel)


def reopen(folder, name="p.qgz"):
    """From a folder that has been moved."""
    project = QgsProject.instance()
    CANVAS.waitWhileRendering()  # a map that is being drawn holds the files open
    project.clear()
    moved = folder.rename(folder.with_name(f"moved_{uuid.uuid4().hex}"))
    assert project.read(str(moved / name))
    assert all(layer.isValid() for layer in project.mapLayers().values())
    return moved


def open_line(panel, name):
    """By a click on it in the list."""
    panel.steps.go_to("Report")
    QApplication.processEvents()
    tree = panel.lines.tree
    (item,) = tree.findItems(name, Qt.MatchFlag.MatchExactly)
    tree.scrollToItem(item)
    QTest.mouseClick(tree.viewport(), LEFT, pos=tree.visualItemRect(item).center())
    settle(panel)
