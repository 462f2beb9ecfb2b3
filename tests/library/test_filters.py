"""Filters of a whole map, against the exact fields of prisms."""

import numpy as np
import pytest
import rasterio

import qgis_gravity
from qgis_gravity import InputError
from qgis_gravity.choices import FILTERS
from support.maps import CELL, CRS, RaggedMap, filtered, miss, on_cells, write_map
from support.physics import bell, cell_centres, metres_from, noise
from support.surveys import lines, write_raster

ACROSS = lines(CRS, [(-9000, 0), (9000, 0)])


@pytest.fixture
def sphere(tmp_path):
    """2 km deep, at the origin."""
    distance = np.hypot(*cell_centres(on_cells((90, 90)), (90, 90)))
    return write_map(tmp_path / "sphere.tif", bell("sphere", distance, 2000))


@pytest.mark.parametrize("seed", [100, 101, 102])
def test_a_ragged_map_with_nothing_set(seed, tmp_path):
    scene = RaggedMap.drawn(seed)
    grid = write_map(tmp_path / "g.tif", scene.gravity(*scene.nodes))
    higher, peak = scene.gravity(*scene.nodes, 1000), scene.anomaly(*scene.nodes, 1000)
    assert miss(filtered(grid, "upward", height=1000), higher, peak) < 0.012
    east, north, down = scene.gradient(*scene.nodes)
    across = np.hypot(east, north)
    for name, truth in (
        ("vertical-derivative", down),
        ("horizontal-gradient", across),
        ("total-gradient", np.hypot(across, down)),
    ):
        assert miss(filtered(grid, name), truth) < 0.015
    error = filtered(grid, "tilt") - np.degrees(np.arctan2(down, across))
    assert np.nanmedian(np.abs(error)) < 2


@pytest.mark.parametrize(
    ("crs", "geotransform", "to_metres"),
    [
        (4326, (9.64, 0.0045, 0, 60.14, 0, -0.002), lambda x, y: metres_from(x, y, 10, 60)),
        (
            CRS + " +units=ft",
            (-64e3, 800, 0, 70e3, 0, -1000),
            lambda x, y: (0.3048 * x, 0.3048 * y),
        ),
        (CRS, (-5500, 200, -150, -26e3, 150, 200), lambda x, y: (x, y)),
    ],
    ids=["degrees at 60 N", "oblong feet", "turned and south up"],
)
def test_any_cells_give_the_same_field(crs, geotransform, to_metres, tmp_path):
    scene = RaggedMap.drawn(100)
    nodes = to_metres(*cell_centres(geotransform, scene.blank.shape))
    grid = write_raster(
        tmp_path / "g.tif", 10 * scene.gravity(*nodes), geotransform, crs, unit="gu"
    )
    east, north, down = scene.gradient(*nodes)
    assert miss(filtered(grid, "vertical-derivative"), down) < 0.015
    assert miss(filtered(grid, "horizontal-gradient"), np.hypot(east, north)) < 0.005


def test_cells_that_narrow_towards_the_pole(tmp_path):
    """Spheres at 52 N and 68 N, where cells differ by 64%. Each one's derivative is 2 g / z."""
    geotransform = 0, 0.05, 0, 70, 0, -0.04
    places = cell_centres(geotransform, (500, 120))
    values = sum(
        bell("sphere", np.hypot(*metres_from(*places, 3.025, north)), 15e3)
        for north in (52.02, 68.02)
    )
    found = filtered(
        write_raster(tmp_path / "g.tif", values, geotransform, 4326), "vertical-derivative"
    )
    assert [found[:250].max(), found[250:].max()] == pytest.approx([20 / 15] * 2, rel=0.01)


def test_noise_is_amplified_only_if_that_is_asked_for(tmp_path):
    scene = RaggedMap.drawn(101)
    values = scene.gravity(*scene.nodes) + noise(np.random.default_rng(0), scene.blank.shape, 0.05)
    grid, truth = write_map(tmp_path / "g.tif", values), scene.gradient(*scene.nodes)[2]
    assert miss(filtered(grid, "vertical-derivative"), truth) < 0.02
    assert miss(filtered(grid, "vertical-derivative", height=0), truth) > 0.06


def test_the_regional_passes_under_the_bodies(tmp_path):
    scene = RaggedMap.drawn(103)
    east, north = scene.nodes
    values = scene.gravity(east, north) + bell("sphere", np.hypot(east - 9e3, north), 18e3)
    found = filtered(write_map(tmp_path / "g.tif", values), "residual")
    assert np.sqrt(np.nanmean((found - scene.anomaly(east, north)) ** 2)) < 0.37


@pytest.mark.parametrize("height", [None, 3000])
def test_the_regional_and_the_residual_add_up(height, tmp_path):
    scene = RaggedMap.drawn(100, shape=(20, 30))
    values = scene.gravity(*scene.nodes)
    grid = write_map(tmp_path / "g.tif", values)
    total = sum(filtered(grid, name, height=height) for name in ("regional", "residual"))
    np.testing.assert_allclose(total, values, atol=1e-4)


@pytest.mark.parametrize("name", FILTERS)
def test_a_level_map_keeps_its_cells_and_gaps(name, tmp_path, command):
    values = np.where(np.eye(9, 12), -9999.0, 5.0)
    grid = write_raster(tmp_path / "g.tif", values, on_cells(values.shape), CRS, nodata=-9999)
    command("filter", grid, tmp_path / "out.tif", "--filter", name)
    with rasterio.open(grid) as given, rasterio.open(tmp_path / "out.tif") as found:
        assert (found.transform, found.crs) == (given.transform, given.crs)
        unit = "mGal/km" if "-" in name else "mGal"
        assert found.units[0] == ("degrees" if name == "tilt" else unit)
        expected = np.where(values < 0, np.nan, 5 if name in ("upward", "regional") else 0)
        np.testing.assert_allclose(found.read(1), expected, atol=1e-5)


def test_an_extent(sphere):
    found = filtered(sphere, "upward", height=0, extent=(0, 0, 10 * CELL, 8 * CELL))
    with rasterio.open(sphere) as given:
        np.testing.assert_allclose(found, given.read(1)[37:45, 45:55], atol=1e-4)


def test_a_derivative_may_be_sampled_but_is_never_taken_for_gravity(sphere, tmp_path):
    tilt, other = tmp_path / "tilt.tif", tmp_path / "other.tif"
    qgis_gravity.filter_grid(sphere, tilt, "tilt")
    assert qgis_gravity.sample_profiles(ACROSS, tilt).g_mgal.max() > 80
    for fit in qgis_gravity.estimate_sources, qgis_gravity.fit_bodies, qgis_gravity.fit_faults:
        with pytest.raises(InputError, match="is a tilt, and not gravity"):
            fit(ACROSS, tilt)
    for job in qgis_gravity.filter_grid, qgis_gravity.import_grid, qgis_gravity.map_basement:
        with pytest.raises(InputError, match="is a tilt, and not gravity"):
            job(tilt, other)
    assert not other.exists()
    write_raster(other, np.eye(9), on_cells((9, 9)), CRS, unit="Eotvos")
    with pytest.raises(InputError, match="gradient, in Eotvos"):
        qgis_gravity.estimate_sources(ACROSS, other)


def test_a_fit_allows_for_the_height_of_a_continued_grid(sphere, tmp_path):
    qgis_gravity.filter_grid(sphere, tmp_path / "once.tif", height=300)
    qgis_gravity.filter_grid(tmp_path / "once.tif", tmp_path / "twice.tif", height=400)
    found = qgis_gravity.estimate_sources(ACROSS, tmp_path / "twice.tif")["sources"]
    assert found.depth_m[0] == pytest.approx(2000, rel=0.02)


def test_bad_input_is_named(sphere, tmp_path, command):
    out, empty = tmp_path / "out.tif", write_map(tmp_path / "e.tif", np.full((9, 9), np.nan))
    assert "Only 0 cells" in command.fails("filter", empty, out)
    assert "height must be from 0" in command.fails("filter", sphere, out, "--height=-5")
    assert "outside the grid" in command.fails("filter", sphere, out, "--extent=1e5,1e5,2e5,2e5")
    assert "must end in .tif" in command.fails("filter", sphere, tmp_path / "out.nc")
    assert "input" in command.fails("filter", sphere, sphere)
    assert not out.exists()
