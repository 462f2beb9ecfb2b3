"""The report: its PDF, and its layout over the life of a project."""

import base64
import re

import processing
import pytest
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsExpression,
    QgsExpressionContext,
    QgsFeature,
    QgsLayoutExporter,
    QgsLayoutItemLabel,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsProcessingException,
)
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtTest import QTest

from gravity_profiler.processing_algs.adapters.features import fields_of
from gravity_profiler.processing_algs.report.writer import ReportWriter
from gravity_profiler.processing_algs.styles.parts import by_interval
from gravity_profiler.qgis_gravity.layers.bodies import BODIES
from gravity_profiler.qgis_gravity.sections.rounding import ranged
from support.density import CRS, GEOTRANSFORM, two_blocks
from support.in_qgis import TEMPORARY, Feedback, lines, pages_of, raster, run
from support.kept import delete
from support.panel import BASIN, DENSE_BODY, FAULT, draw, press, reopen


def report(path, **parameters):
    run("makereport", OUTPUT=path, **parameters)
    return pages_of(path)


def layout_of(project):
    (layout,) = project.layoutManager().printLayouts()
    return layout


def item(project, page, name):
    items = layout_of(project).pageCollection().itemsOnPage(page)
    (found,) = (each for each in items if each.id() == name)
    return found


def picture(project, page):
    return QgsLayoutExporter(layout_of(project)).renderPageToImage(page, QSize(594, 420))


def load(name, outputs, **parameters):
    processing.runAndLoadResults(
        f"gravity:{name}", {**dict.fromkeys(outputs.split(), TEMPORARY), **parameters}
    )


def test_a_report_over_the_life_of_a_project(panel, project, tmp_path):
    press(panel, "Add to map")
    panel.controls.choose("faults")
    panel.controls.fields["DENSITY_CONTRAST"].setValue(0.3)
    draw(panel, FAULT)
    press(panel, "Add to map")
    project.setTitle("Salt & faults")
    front, table, dome, fault = report(tmp_path / "r.pdf")
    assert all(words in front for words in ("Salt & faults", "Results: 2 OK", "km", "Page 1 of 4"))
    assert re.search(r"P1 Sphere .* centre 3,000\sm 2,9\d0\sto\s3,0\d0\sm OK", table)
    assert "OK: Sphere, centre at 3,000 m (95%" in dome and "Joint least squares" in dome
    assert "density contrast is +0.3" in fault and "synthetic_bouguer.tif, read in mGal" in fault

    # The user restyles the first line's page, and writes on the second.
    item(project, 2, "heading").attemptMove(QgsLayoutPoint(40, 9), page=2)
    remark = QgsLayoutItemLabel(layout_of(project))
    remark.setText("Drill here")
    remark.attemptResize(QgsLayoutSize(60, 8))
    layout_of(project).addLayoutItem(remark)
    remark.attemptMove(QgsLayoutPoint(200, 9), page=3)
    before, folder = picture(project, 3), tmp_path / "work"
    folder.mkdir()
    assert project.write(str(folder / "p.qgz"))
    reopen(folder)
    section = 0, 60, 420, 260
    assert picture(project, 3).copy(*section) == before.copy(*section)
    assert before.copy(*section) != picture(project, 2).copy(*section)

    delete(panel, "P1")
    panel.controls.choose("sources")
    draw(panel, DENSE_BODY)
    press(panel, "Add to map")
    _, table, fault, dense = report(tmp_path / "r.pdf")
    assert "P1" not in table and "Line P2" in fault and "Drill here" in fault
    assert "Line P3" in dense and "Drill here" not in dense
    assert [item(project, page, "heading").pagePos().x() for page in (2, 3)] == [12, 40]
    assert item(project, 3, "scale").linkedMap() is item(project, 3, "map")
    assert item(project, 3, "map").extent().center().y() == pytest.approx(6_643_500, abs=500)
    report(tmp_path / "r.pdf", RESTYLE=True)
    assert [item(project, page, "heading").pagePos().x() for page in (2, 3)] == [12, 12]


def test_runs_of_processing_stay_apart_and_a_long_table_goes_on(project, survey, tmp_path):
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:3857"))  # whose scale here is 2
    named = lines("EPSG:3009", DENSE_BODY, names=["[% 6 * 7 %]"])
    common = {"RASTER": survey["gravity"], "USE_MAP": False}
    load("estimatesources", "OUTPUT SAMPLES", INPUT=named, ID_FIELD="name", **common)
    load("fitfaults", "OUTPUT SAMPLES", INPUT=named, ID_FIELD="name", **common)
    away = lines("EPSG:3009", *([(0, 6_600_000 + n), (900, 6_600_000)] for n in range(40)))
    load("estimatesources", "OUTPUT", INPUT=away, **common)
    _, *tables, first, second = report(tmp_path / "r.pdf")
    assert len(tables) > 1 and " ".join(tables).count("outside the grid") == 40
    table = item(project, 1, "results").multiFrame()
    table.setTableContents([*table.tableContents(), table.tableContents()[-1]])
    assert table.totalSize().height() > table.frame(0).rect().height() + 1, "It had room for more."
    assert {"(Sources)" in each for each in (first, second)} == {True, False}
    assert all(
        "6 * 7" in each and ("Sphere" in each) == ("(Sources)" in each) for each in (first, second)
    )
    assert item(project, 0, "map").crs().authid() == "EPSG:3009"

    for layer in project.mapLayersByName("Sources"):
        project.layerTreeRoot().findLayer(layer.id()).setItemVisibilityChecked(False)
    assert len(report(tmp_path / "r.pdf")) == 3


def test_lines_beyond_those_that_the_layout_holds(project, main_job, tmp_path, monkeypatch):
    monkeypatch.setattr("gravity_profiler.processing_algs.report.steps.MOST_LINES", 1)
    three = lines("EPSG:3009", DENSE_BODY, FAULT, BASIN)
    load("sampleprofiles", "OUTPUT", **{**main_job, "INPUT": three})
    _, *pages = report(tmp_path / "r.pdf")
    for number, (page, line) in enumerate(zip(pages, (DENSE_BODY, FAULT, BASIN)), 1):
        assert all(
            each in page for each in (f"Line {number}", f"Page {number + 1} of 4", str(line[0]))
        )
    assert len(pages) == 3 and layout_of(project).pageCollection().pageCount() == 2


def test_a_report_is_written_whole_or_not_at_all(project, main_job, tmp_path):
    path, writer, said = tmp_path / "r.pdf", ReportWriter(), []
    with pytest.raises(QgsProcessingException, match="nothing to report"):
        report(path)
    load("sampleprofiles", "OUTPUT", **main_job)
    writer.failed.connect(said.append)
    writer.finished.connect(lambda path, layout, warnings: said.append(layout.name()))

    def write():
        writer.start(project, path)
        assert writer.is_busy
        while writer.is_busy:
            QTest.qWait(10)
        return said.pop()

    assert write() == "Gravity report" and len(pages_of(path)) == 3
    path.write_text("an earlier report")
    run("makereport", Feedback(cancel_at=60), OUTPUT=path)
    writer.progressed.connect(lambda done, _: done > 60 and project.clear())
    assert "not written" in write() and not said
    assert [each.read_text() for each in tmp_path.iterdir()] == ["an earlier report"]


@pytest.mark.parametrize(
    "depths", [(812.4, 623, 1004), (4336, 0, 9667), (43, 17, 880), (2.64, 2.31, 3.02)]
)
def test_the_map_rounds_as_the_captions_do(depths):
    row, scope = dict(zip(("top_m", "top_lo", "top_hi"), depths)), QgsExpressionContext()
    feature = QgsFeature(fields_of(BODIES))
    for name, value in row.items():
        feature[name] = float(value)
    scope.setFeature(feature)
    shown = (QgsExpression(by_interval("top", end)).evaluate(scope) for end in ("m", "lo", "hi"))
    assert "{} m (95%: {} to {} m)".format(*shown) == ranged(row, "top")


def test_a_table_of_distances_claims_no_place(root, tmp_path):
    load("interprettable", "OUTPUT SAMPLES", INPUT=str(root / "examples/humble.csv"), METHOD=1)
    table, page = report(tmp_path / "r.pdf")
    assert "by regression" in table and "0.000" not in table and "no position on the map" in page


def test_a_density_model_lies_under_the_lines_that_are_mostly_on_it(project, tmp_path):
    grid = raster(tmp_path / "grid.tif", two_blocks(), GEOTRANSFORM, CRS)
    load("invertdensity", "OUTPUT", RASTER=grid, CELL_SIZE=500, EXTENT="-7000,0,-6000,6000")
    off, partly = ([(start, -2000), (6000, -2000)] for start in (1000, -1000))
    across = lines(f"PROJ:{CRS}", [(-6000, 1750), (-500, 1750)], off, partly)
    load("sampleprofiles", "OUTPUT", INPUT=across, RASTER=grid)
    _, *pages = report(tmp_path / "r.pdf")
    figures = (item(project, page, "section").picturePath() for page in (1, 2, 3))
    assert [b"<image" in base64.b64decode(each[7:]) for each in figures] == [True, False, False]
    assert ["one of many" in each for each in pages] == [True, False, False]
    assert [each.name() for each in item(project, 0, "map").layers()] == ["Samples"]
