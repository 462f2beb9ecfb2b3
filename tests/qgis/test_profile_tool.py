"""What the panel does as a plain profile tool."""

import numpy as np
import processing
import pytest
from qgis.core import QgsApplication, QgsSnappingConfig, QgsTolerance
from qgis.PyQt.QtCore import QPoint, QPointF, Qt
from qgis.PyQt.QtGui import QWheelEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QFileDialog
from qgis.utils import iface

from support.in_qgis import rows
from support.panel import (
    BASIN,
    CANVAS,
    DENSE_BODY,
    LEFT,
    NONE,
    RIGHT,
    draw,
    kept,
    move,
    pixel,
    press,
    settle,
)


def test_the_observed_curve_shows_whatever_the_fit_does(panel):
    panel.controls.choose("tops")
    draw(panel, BASIN, wait=False)
    while panel.session.preview is None and panel.is_busy:
        QTest.qWait(1)
    assert panel.result is None and panel.answer.busy.isVisible()
    assert np.nanmin(panel.section.picture.curves["g_mgal"]) < -40
    panel.controls.fields["WELLS"].setLayer(None)
    settle(panel)
    assert "needs wells" in panel.section.message and not panel.answer.busy.isVisible()
    assert list(panel.section.picture.curves) == ["g_mgal"]


def test_other_rasters_the_readout_and_the_table(panel, tmp_path, monkeypatch):
    panel.controls.choose("samples")
    panel.controls.others.setCheckedItems(["Synthetic Bouguer (mGal)"])
    settle(panel)
    assert len(panel.section.strips) == 2
    move(panel.section, QPoint(panel.section.pixel_of(14_000), 40))
    assert (
        "observed -" in panel.section.readout() and "Synthetic Bouguer" in panel.section.readout()
    )
    press(panel, "Copy profile")
    heading, *lines = QApplication.clipboard().text().splitlines()
    assert heading.split("\t") == ["dist_m", "x", "y", "g_mgal", "Synthetic Bouguer (mGal)"]
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "p.1"), ""))
    press(panel, "Save profile")
    saved = np.loadtxt(tmp_path / "p.1.csv", delimiter=",", skiprows=1, encoding="utf-8-sig")
    assert len(saved) == len(lines) and saved[:, 3] == pytest.approx(saved[:, 4], abs=0.1)


def test_zoom_and_pan(panel):
    view, middle = panel.section, QPointF(panel.section.pixel_of(14_000), 40)
    whole, keys = view.strips["Gravity"].x, Qt.KeyboardModifier.NoModifier
    wheel = QWheelEvent(
        middle, middle, QPoint(), QPoint(0, 360), NONE, keys, Qt.ScrollPhase.NoScrollPhase, False
    )
    QApplication.sendEvent(view, wheel)
    start, end = view.strips["Depth"].x
    assert end - start < 0.6 * whole[1] and abs(view.pixel_of(14_000) - middle.x()) <= 1
    QTest.mousePress(view, RIGHT, pos=middle.toPoint())
    move(view, middle.toPoint() + QPoint(50, 0), RIGHT)
    QTest.mouseRelease(view, RIGHT, pos=middle.toPoint() + QPoint(50, 0))
    assert abs(view.pixel_of(14_000) - middle.x() - 50) <= 1
    QTest.mouseDClick(view, LEFT, pos=middle.toPoint())
    assert view.strips["Gravity"].x == whole


def test_snapping_backspace_and_double_click(panel, project):
    config = project.snappingConfig()
    config.setEnabled(True)
    config.setMode(getattr(QgsSnappingConfig, "SnappingMode", QgsSnappingConfig).AllLayers)
    config.setTolerance(12)
    config.setUnits(QgsTolerance.UnitType.Pixels)
    project.setSnappingConfig(config)
    well = rows(kept("Wells"))[0]["geometry"].asPoint()
    CANVAS.snappingUtils().snapToMap(well)  # builds the index
    for place in (pixel((well.x(), well.y())) + QPoint(4, 3), pixel(DENSE_BODY[0])):
        QTest.mouseClick(CANVAS.viewport(), LEFT, pos=place)
    QTest.keyClick(CANVAS, Qt.Key.Key_Backspace)
    end = pixel((200_000, 6_650_000))
    QTest.mouseClick(CANVAS.viewport(), LEFT, pos=end)
    QTest.mouseDClick(CANVAS.viewport(), LEFT, pos=end)
    settle(panel)
    assert len(panel.tool.vertices) == 2 and panel.tool.vertices[0].tolist() == [well.x(), well.y()]
    assert [each.point.x() for each in panel.tool.labels] == panel.tool.vertices[:, 0].tolist()


def test_one_click_colours_the_grid(panel, project):
    grid = kept("Synthetic Bouguer (mGal)")
    for _ in range(2):
        press(panel, "Add relief")
    assert kept("Synthetic Bouguer (mGal), shading").renderer().type() == "hillshade"
    assert panel.controls.fields["RASTER"].currentLayer() is grid


def test_a_dialog_starts_with_the_raster(survey):
    iface.setActiveLayer(survey["gravity"])
    dialog = processing.createAlgorithmDialog(
        QgsApplication.processingRegistry().createAlgorithmById("gravity:fitbodies")
    )
    assert dialog.mainWidget().wrappers["RASTER"].parameterValue() == survey["gravity"].id()
    dialog.deleteLater()
