"""Maps of the basement, and sections that use the map, in QGIS."""

import json
import os
import shutil

import numpy as np
import processing
import pytest
from osgeo import gdal
from qgis.core import QgsFeature, QgsGeometry, QgsPoint, QgsProcessingException, QgsVectorLayer

from gravity_profiler.qgis_gravity.example import CRS, geology
from support.in_qgis import TEMPORARY, Feedback, column, rows, run


@pytest.fixture
def closed(survey):
    west, south, east, north = geology.basin_extent()
    return {
        "RASTER": survey["geology"],
        "OUTCROP": survey["outcrop"],
        "DENSITY_CONTRAST": geology.BASIN_CONTRAST,
        "COMPACTION": geology.COMPACTION,
        "EXTENT": f"{west},{east},{south},{north} [{CRS}]",
    }


def test_a_file_that_windows_holds_open_is_refused_before_the_fit(closed, tmp_path, monkeypatch):
    def rename(*_):
        error = PermissionError(13, "The file is being used by another process")
        error.winerror = 32
        raise error

    output, feedback = tmp_path / "d.tif", Feedback()
    output.write_text("the last map")
    monkeypatch.setattr(os, "rename", rename)  # no other system refuses this
    with pytest.raises(QgsProcessingException, match=r"d\.tif: it is open in QGIS"):
        run("mapbasement", feedback, **closed, OUTPUT=output)
    assert not any(feedback.steps) and output.read_text() == "the last map"


def test_the_map_loads_styled_with_its_contours(closed, project, tmp_path):
    outputs = {"OUTPUT": str(tmp_path / "d.tif"), "CONTOURS": TEMPORARY}
    processing.runAndLoadResults("gravity:mapbasement", {**closed, **outputs})
    (raster,) = (each for each in project.mapLayers().values() if each.source().endswith("d.tif"))
    assert raster.renderer().type() == "singlebandpseudocolor"
    dataset = gdal.Open(outputs["OUTPUT"])
    names = [dataset.GetRasterBand(band).GetDescription() for band in (1, 2, 3)]
    best, low, high = np.nanmax(dataset.ReadAsArray(), axis=(1, 2))
    assert names == ["depth_m", "depth_lo", "depth_hi"] and dataset.RasterXSize == 80
    assert low < geology.BASIN_DEPTH < high and best == pytest.approx(geology.BASIN_DEPTH, rel=0.15)
    (contours,) = project.mapLayersByName("Contours of the basement")
    assert 1000 in column(contours, "depth_m")


def test_wells_give_ties_and_a_plot(survey, tmp_path):
    found = run(
        "mapbasement",
        RASTER=survey["gravity"],
        WELLS=survey["wells"],
        EXTENT=f"166000,210000,6610000,6650000 [{CRS}]",
        CELL_SIZE=750,
        WELL_TIES=TEMPORARY,
        PLOT=tmp_path / "p.png",
        BACKGROUND_GRID=tmp_path / "b.tif",
    )
    background = gdal.Open(found["BACKGROUND_GRID"]).ReadAsArray()
    assert np.abs(np.diff(background, 2)).mean() < 0.2  # the example's regional is smooth
    ties = found["WELL_TIES"]
    assert column(ties, "model_m") == pytest.approx(column(ties, "drilled_m"), abs=0.1)
    assert column(ties, "blind_m") == pytest.approx(column(ties, "drilled_m"), abs=100)
    assert (tmp_path / "p.png").read_bytes()[1:4] == b"PNG"


def test_a_cancelled_map_writes_nothing(closed, tmp_path):
    feedback = Feedback(cancel_at=20)
    run("mapbasement", feedback, **closed, OUTPUT=tmp_path / "d.tif", CONTOURS=tmp_path / "c.gpkg")
    assert not list(tmp_path.iterdir()) and max(feedback.steps) < 50


def test_a_section_that_an_earlier_release_kept_hardly_changes(root, tmp_path):
    folder = shutil.copytree(root / "tests/data/project_0_1_0", tmp_path / "old")
    package = f"{folder}/example_0_1_0_gravity.gpkg|layername="
    line = QgsVectorLayer(f"{package}lines|subset=line_id = 'P3'")
    settings = json.loads(rows(line)[0]["settings"])
    settings["RASTER"] = f"{folder}/synthetic_bouguer.tif"
    settings["WELLS"] = f"{folder}/synthetic_survey.gpkg|layername=wells"
    found = run("traceformations", INPUT=line, **settings, TOP_POINTS=TEMPORARY)
    then = column(f"{package}top_points", "depth_m")
    assert column(found["TOP_POINTS"], "depth_m") == pytest.approx(then, rel=0.05, abs=0.01)


def test_known_depths_a_cover_a_boundary_and_points_with_z(closed, tmp_path):
    dry = gdal.Open(run("mapbasement", **closed, OUTPUT=tmp_path / "dry.tif")["OUTPUT"])
    depth, (left, cell, _, top, _, _) = dry.ReadAsArray()[0], dry.GetGeoTransform()

    def raster(name, values):
        copy = gdal.Translate(str(tmp_path / name), dry, bandList=[1])
        copy.GetRasterBand(1).WriteArray(values)
        return str(tmp_path / name)

    def layer(kind, shape):
        made, feature = QgsVectorLayer(f"{kind}?crs={CRS}", kind, "memory"), QgsFeature()
        feature.setGeometry(shape)
        made.dataProvider().addFeature(feature)
        return made

    middle = left + 40.5 * cell, top - 40.5 * cell
    found = run(
        "mapbasement",
        **{**closed, "OUTCROP": None},
        KNOWN_DEPTHS=raster("known.tif", np.where(np.arange(80) < 30, depth + 20, np.nan)),
        COVER=raster("cover.tif", 0 * depth + 20),
        COVER_CONTRAST=-1.64,
        WELLS=layer("PointZ", QgsGeometry(QgsPoint(*middle, -20.0 - depth[40, 40]))),
        BOUNDARY=layer("Polygon", QgsGeometry(QgsPoint(*middle)).buffer(30.2 * cell, 32)),
        OUTPUT=tmp_path / "wet.tif",
    )
    best, _, _, elevation, fill = gdal.Open(found["OUTPUT"]).ReadAsArray()
    assert best.shape == (61, 61) and np.isnan(best[0, 0])
    assert elevation[30, 30] == pytest.approx(-20 - depth[40, 40], abs=1)
    assert np.sqrt(np.nanmean((fill - depth[10:71, 10:71]) ** 2)) < 0.04 * depth.max()
