"""gravity:sampleprofiles, on grids whose value at any point is known."""

import numpy as np
import processing
import pytest
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsRasterLayer,
    QgsRasterRange,
)

from support.in_qgis import Feedback, column, lines, raster, rows, run
from support.physics import bell, cell_centres, metres_from, web_mercator

CRS = "EPSG:3009"  # true to scale along x = 150000
NORTH_UP = (140_000, 100, 0, 6_610_000, 0, -100)
LINE = [(146_000, 6_597_000), (154_000, 6_603_000)]


def plane(x, y):
    return 1e-3 * (x - 150_000) - 2e-3 * (y - 6_600_000)


@pytest.fixture
def grid(tmp_path):
    return raster(tmp_path / "g.tif", plane(*cell_centres(NORTH_UP, (200, 200))), NORTH_UP, CRS)


def sample(layer, grid, **more):
    return run("sampleprofiles", INPUT=layer, RASTER=grid, **more)["OUTPUT"]


def places(samples):
    return np.array([tuple(row["geometry"].asPoint()) for row in rows(samples)]).T


@pytest.mark.parametrize(
    "geotransform",
    [NORTH_UP, (140_000, 100, 0, 6_590_000, 0, 100), (136_000, 80, 60, 6_602_000, 60, -80)],
    ids=["north-up", "south-up", "rotated"],
)
def test_any_orientation(tmp_path, geotransform):
    values = plane(*cell_centres(geotransform, (200, 200)))
    samples = sample(lines(CRS, LINE), raster(tmp_path / "g.tif", values, geotransform, CRS))
    assert column(samples, "g_mgal") == pytest.approx(plane(*places(samples)), abs=1e-6)
    assert column(samples, "dist_m") == pytest.approx(np.arange(101) * 100.0, abs=0.05)


def test_packed_integers_with_no_data_and_a_unit(tmp_path):
    x, y = cell_centres(NORTH_UP, (200, 200))
    stored = np.round((10 * plane(x, y) - 50) / 0.02).astype("i2")
    stored[:, 100] = -32768
    path = raster(tmp_path / "g.tif", stored, NORTH_UP, CRS, -32768, 0.02, 50, "um/s2")
    feedback = Feedback()
    samples = sample(lines(CRS, LINE), path, feedback=feedback)
    (x, y), gravity = places(samples), column(samples, "g_mgal")
    assert np.array_equal(np.isnan(gravity), np.abs(x - 150_050) < 100)
    assert np.nanmax(np.abs(gravity - plane(x, y))) < 2e-3
    assert "um/s2 (g.u.), as the file states" in feedback.log


def test_no_data_set_on_the_layer(grid):
    layer = QgsRasterLayer(grid)
    layer.dataProvider().setUserNoDataValue(1, [QgsRasterRange(-100, 0)])
    gravity = column(sample(lines(CRS, LINE), layer), "g_mgal")
    assert np.nanmin(gravity) > 0 and 45 < np.isnan(gravity).sum() < 60


def test_every_kind_of_line(grid):
    layer = lines(
        CRS,
        "LineString(150000 6600000, 153000 6600000, 153000 6604000)",
        "MultiLineString((150000 6600000, 151000 6600000), (150000 6601000, 152000 6601000))",
        "LineString(150000 6600000, 153000 6600000, 153000 6604000, 150000 6600000)",
        "CircularString(149000 6600000, 150000 6601000, 151000 6600000)",
        "LineStringZM(150000 6600000 5 1, 150000 6602000 900 2)",
        "LineString EMPTY",
        "LineString(150000 6600000, 150000 6600000)",
        "LineString(155000 6600000, 165000 6600000)",
        names=["bent", "multi", "closed", "arc", "zm", "empty", "point", "leaving"],
    )
    feedback = Feedback()
    samples = rows(sample(layer, grid, ID_FIELD="name", feedback=feedback))
    lengths = {(row["line_id"], row["part"]): row["dist_m"] for row in samples}
    expected = dict(bent=7000, multi=1000, closed=12000, arc=1000 * np.pi, zm=2000, leaving=10000)
    assert lengths == pytest.approx(
        {**{(name, 1): length for name, length in expected.items()}, ("multi", 2): 2000}, abs=0.1
    )
    assert "Line empty: The line is empty" in feedback.log
    assert "Line point: The line has no length" in feedback.log
    for row in samples:
        assert (row["g_mgal"] is None) == (row["geometry"].asPoint().x() > 159_950)


def test_selected_features_only(project, grid):
    layer = project.addMapLayer(lines(CRS, LINE, LINE[::-1], names="ab"))
    layer.selectByIds([2])
    samples = sample(QgsProcessingFeatureSourceDefinition(layer.id(), True), grid, ID_FIELD="name")
    assert {row["line_id"] for row in rows(samples)} == {"b"}


@pytest.mark.parametrize("ends", [(179.5, -179.5), (179.5, 180.5), (-180.5, -179.5)])
def test_across_the_antimeridian(tmp_path, ends):
    geotransform = (178, 0.02, 0, 2, 0, -0.02)
    path = raster(
        tmp_path / "g.tif", cell_centres(geotransform, (200, 200))[0], geotransform, "EPSG:4326"
    )
    samples = sample(lines("EPSG:4326", [(x, 0) for x in ends]), path)
    assert column(samples, "dist_m")[-1] == pytest.approx(111_319.5, abs=0.1)
    assert column(samples, "g_mgal") == pytest.approx(np.linspace(179.5, 180.5, 51))


def test_sphere_at_60_north_with_three_crss(project, tmp_path):
    geotransform = (9.7, 0.003, 0, 60.15, 0, -0.0015)
    distance = np.hypot(*metres_from(*cell_centres(geotransform, (200, 200)), 10, 60))
    path = raster(
        tmp_path / "g.tif", bell("sphere", distance, 1500) - 20, geotransform, "EPSG:4326"
    )
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:2263"))  # feet
    line = lines("EPSG:3857", [web_mercator(9.82, 59.96), web_mercator(10.18, 60.04)])
    for use_map in (True, False):
        sources = run("estimatesources", INPUT=line, RASTER=path, USE_MAP=use_map)["OUTPUT"]
        (row,) = rows(sources)
        assert sources.crs().authid() == "EPSG:3857"
        assert row["depth_m"] == pytest.approx(1500, rel=0.01)
        assert tuple(row["geometry"].asPoint()) == pytest.approx(web_mercator(10, 60), abs=60)


def test_lines_in_feet(tmp_path):
    geotransform = (-74.2, 0.002, 0, 41, 0, -0.002)
    path = raster(tmp_path / "g.tif", np.ones((200, 200)), geotransform, "EPSG:4326")
    samples = sample(lines("EPSG:2263", [(984_250, 200_000), (984_250, 210_000)]), path)
    assert column(samples, "dist_m")[-1] == pytest.approx(3048, abs=0.1)
    assert (column(samples, "g_mgal") == 1).all()


def test_a_missing_crs_is_named(tmp_path, grid):
    bare = raster(tmp_path / "bare.tif", np.ones((200, 200)), NORTH_UP, None)
    with pytest.raises(QgsProcessingException, match=r"grid .* has no CRS. Set"):
        sample(lines(CRS, LINE), bare)
    saved = str(tmp_path / "bare.gpkg")
    processing.run("native:savefeatures", {"INPUT": lines("", LINE), "OUTPUT": saved})
    for layer in (lines("", LINE), saved):
        with pytest.raises(QgsProcessingException, match=r"lines have no CRS. Set"):
            sample(layer, grid)
