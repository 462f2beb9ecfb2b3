"""The panel in the desktop program, driven by mouse events on its canvas."""

import json

import numpy as np
import pytest
from qgis import utils
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsProject,
    QgsRasterLayer,
)
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QFileDialog

from support.in_qgis import TEMPORARY, rows, run
from support.panel import (
    BASIN,
    CANVAS,
    DENSE_BODY,
    FAULT,
    LEFT,
    drag,
    draw,
    kept,
    move,
    pixel,
    press,
    reload_plugin,
    settle,
    shown,
)


def test_a_simple_source_is_shown(panel):
    assert shown(panel)["depth_m"] == pytest.approx(3000, rel=0.005)
    assert "Sphere, centre at 3,000 m" in panel.answer.text
    image = panel.section.grab().toImage()
    colours = {
        image.pixelColor(x, y).name()
        for x in range(0, image.width(), 2)
        for y in range(0, image.height(), 2)
    }
    assert "#d55e00" in colours  # the fitted curve and the body


@pytest.mark.parametrize(
    "job, line, title, outputs",
    [
        ("sources", DENSE_BODY, "Sources", "OUTPUT"),
        ("faults", FAULT, "Faults", "OUTPUT"),
        ("tops", BASIN, "Points on tops", "TOP_POINTS"),
    ],
)
def test_added_rows_are_those_of_processing(panel, job, line, title, outputs):
    panel.controls.choose(job)
    draw(panel, line)
    section = panel.section
    drag(section, *(QPoint(section.pixel_of(distance), 60) for distance in (900, 9000, 21_000)))
    settle(panel)
    press(panel, "Add to map")

    (record,) = rows(kept("Profile lines"))
    settings = json.loads(record["settings"])
    assert (settings["START"], settings["END"]) == pytest.approx((900, 21_000), abs=150)
    again = run(
        record["algorithm"].split(":")[1],
        INPUT=kept("Profile lines"),
        **settings,
        **{outputs: TEMPORARY},
    )
    ours, theirs = rows(kept(title)), rows(again[outputs])
    assert len(ours) == len(theirs) > 0
    for one, other in zip(ours, theirs):
        assert one.pop("geometry").equals(other.pop("geometry"))
        assert one == pytest.approx(other) and one["status"] != "failed"


def test_line_after_line_goes_to_the_same_layers_and_is_saved(panel, project, tmp_path):
    assert project.write(str(tmp_path / "p.qgz"))
    press(panel, "Add to map")
    draw(panel, DENSE_BODY)
    press(panel, "Add to map")
    assert project.write() and project.read(str(tmp_path / "p.qgz"))
    panel.controls.fields["RASTER"].setLayer(kept("Synthetic Bouguer (mGal)"))
    CANVAS.zoomToFullExtent()
    press(panel, "Draw line")
    draw(panel, DENSE_BODY[::-1])
    press(panel, "Add to map")
    depths = {
        row["line_id"]: row["depth_m"]
        for row in rows(f"{tmp_path}/p_gravity.gpkg|layername=sources")
    }
    assert depths == pytest.approx({"P1": 3000, "P2": 2000, "P3": 2000}, rel=0.01)


def test_dragging_a_vertex_shows_only_the_last_fit(panel):
    draw(panel, DENSE_BODY)
    answers, (x, y) = [], DENSE_BODY[1]
    drag(CANVAS.viewport(), *(pixel((x, y + north)) for north in range(0, 3001, 500)))
    panel.session.fitter.answered.connect(answers.append)
    settle(panel)
    assert panel.tool.vertices[1] == pytest.approx((x, y + 3000), abs=CANVAS.mapUnitsPerPixel())
    assert all(
        np.array_equal(each.request.line.vertices, panel.tool.vertices)
        for each in [*answers, panel.result]
    )
    assert shown(panel)["offset_m"] > 500


def test_escape_drops_the_sketch_and_then_the_line(panel):
    QTest.mouseClick(CANVAS.viewport(), LEFT, pos=pixel(FAULT[0]))
    QTest.keyClick(CANVAS, Qt.Key.Key_Escape)
    draw(panel, DENSE_BODY)
    assert len(panel.tool.vertices) == 2
    QTest.keyClick(CANVAS, Qt.Key.Key_Escape)
    settle(panel)
    assert panel.result is None and not panel.buttons["Add to map"].isEnabled()


def test_selecting_a_line_fits_it(panel):
    kept("Source lines").selectByExpression("line_id = 'Dense body'")
    settle(panel)
    assert shown(panel)["depth_m"] == pytest.approx(2000, rel=0.005)


def test_the_cursor_is_linked_both_ways(panel):
    draw(panel, [(96_000, 6_644_000), (116_000, 6_644_000)])
    move(CANVAS.viewport(), pixel((101_000, 6_644_000)))
    assert panel.section.cursor_at == pytest.approx(5000, abs=300)
    move(panel.section, QPoint(panel.section.pixel_of(15_000), 60))
    assert panel.tool.marker.isVisible()
    assert tuple(panel.tool.marker.center()) == pytest.approx((111_000, 6_644_000), abs=300)


@pytest.mark.parametrize(
    "job, method, heading, has_plot",
    [
        ("sources", "regression", "R2", False),
        ("sources", "shape-factor", "N (m)", True),
        ("sources", "characteristic-points", "Order", True),
        ("faults", "depth-dip", "M (m)", True),
    ],
)
def test_published_methods_show_their_working(panel, job, method, heading, has_plot):
    panel.controls.choose(job)
    panel.controls.fields["METHOD"].setCurrentText(method)
    panel.controls.fields["DENSITY_CONTRAST"].setValue(0.3)
    panel.controls.fields["THICKNESS"].setValue(1000)
    draw(panel, FAULT if job == "faults" else DENSE_BODY)
    panel.steps.go_to("Section")
    press(panel, "Working")
    panel.working.grab()
    table = panel.working.table
    assert shown(panel)["method"] == method and table.rowCount() >= 3
    assert heading in [
        table.horizontalHeaderItem(index).text() for index in range(table.columnCount())
    ]
    assert bool(panel.working.view.message) != has_plot


def test_exports_in_quick_succession_are_all_written(panel, project, tmp_path, monkeypatch):
    names = iter(["one", "two", "all.pdf"])
    monkeypatch.setattr(
        QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / next(names)), "SVG (*.svg)")
    )
    press(panel, "Add to map")
    panel.steps.go_to("Report")
    for button in (*[panel.buttons["Export section"]] * 2, panel.buttons["Export all"]):
        button.click()
    project.clear()
    reload_plugin()  # which waits, as quitting does
    assert (tmp_path / "all.pdf").read_bytes().startswith(b"%PDF")
    for name in ("one.svg", "two.svg"):
        assert "Vertical exaggeration" in (tmp_path / name).read_text()


def test_a_missing_input_is_said_in_words(panel):
    panel.controls.fields["WELLS"].setLayer(None)
    panel.controls.choose("tops")
    settle(panel)
    assert "needs wells" in panel.section.message


def test_changing_the_crs_mid_fit(panel, project):
    draw(panel, DENSE_BODY, wait=False)
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    settle(panel)
    assert shown(panel)["depth_m"] == pytest.approx(2000, rel=0.01)


@pytest.mark.parametrize(
    "act",
    [lambda project: project.removeMapLayer(kept("Synthetic Bouguer (mGal)")), QgsProject.clear],
)
def test_losing_the_raster_mid_fit(panel, project, act):
    project.removeMapLayer(kept("Synthetic geology (mGal)"))
    draw(panel, DENSE_BODY, wait=False)
    act(project)
    settle(panel)
    QTest.qWait(300)
    assert panel.result is None and "raster" in panel.section.message


def test_unloading_mid_fit_leaves_nothing_behind(panel):
    items = len(CANVAS.scene().items())
    draw(panel, DENSE_BODY, wait=False)
    assert utils.unloadPlugin("gravity_profiler")
    QTest.qWait(300)
    assert QgsApplication.processingRegistry().providerById("gravity") is None
    assert len(CANVAS.scene().items()) == items - 7 and CANVAS.mapTool() is None
    assert utils.loadPlugin("gravity_profiler") and utils.startPlugin("gravity_profiler")


def test_each_job_keeps_its_own_settings(panel):
    contrast = panel.controls.fields["DENSITY_CONTRAST"]
    contrast.setValue(-0.3)
    panel.controls.choose("faults")
    draw(panel, FAULT)
    assert (shown(panel)["fault_type"], contrast.value()) == ("normal", 0)
    contrast.setValue(-0.2)
    settle(panel)
    assert shown(panel)["fault_type"] == "reverse"
    assert "as the contrast is -0.2, and that decides the fault's sense" in shown(panel)["note"]
    panel.controls.choose("sources")
    assert contrast.value() == -0.3


def test_units_stay_with_their_grid(panel, project):
    fields, first = panel.controls.fields, kept("Synthetic Bouguer (mGal)")
    second = project.addMapLayer(QgsRasterLayer(first.source(), "second"))
    fields["RASTER"].setLayer(first)
    fields["UNITS"].setCurrentIndex(2)
    for layer, peak in ((second, -9), (first, -0.9)):
        fields["RASTER"].setLayer(layer)
        settle(panel)
        assert shown(panel)["peak_mgal"] == pytest.approx(peak, rel=0.01)
