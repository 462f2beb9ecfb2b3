"""Sampling through rasterio and pyproj. tests/qgis has the same through QGIS."""

import numpy as np
import pyproj
import pytest
import rasterio
import shapely

from qgis_gravity import InputError, estimate_sources, sample_profiles
from qgis_gravity.sampling.grid import Grid
from qgis_gravity.sampling.lines import Line
from qgis_gravity.sampling.sampler import Sampler
from qgis_gravity.standalone.projector import PyprojProjector
from support.gmt import gmt
from support.physics import bell, cell_centres, metres_from, web_mercator
from support.surveys import lines, write_raster

CRS = "EPSG:3009"
NORTH_UP = (120_000, 100, 0, 6_630_000, 0, -100)
LINE = [(121_030, 6_571_000), (150_000, 6_620_007), (179_000, 6_590_000)]  # over several tiles


@pytest.fixture
def rough(tmp_path):
    values = np.random.default_rng(0).normal(0, 30, (600, 600)).astype("f4")
    return write_raster(tmp_path / "rough.tif", values, NORTH_UP, CRS)


@pytest.mark.parametrize(
    "interpolation, flag", [("bilinear", "-nl"), ("nearest", "-nn"), ("cubic", "-nc")]
)
def test_agrees_with_gmt_grdtrack(rough, interpolation, flag):
    samples = sample_profiles(lines(CRS, LINE), rough, spacing=37, interpolation=interpolation)
    points = "".join(f"{x!r} {y!r}\n" for x, y in samples.get_coordinates().to_numpy().tolist())
    expected = gmt("grdtrack", f"-G{rough}", flag, text=points)[:, 2]
    assert np.abs(samples.g_mgal - expected).max() < 1e-3


@pytest.mark.parametrize("crs", [4326, 3857, 2263, 32618])
def test_distance_is_ground_metres_in_any_crs(tmp_path, crs):
    geotransform = (285, 0.01, 0, 42, 0, -0.01)  # longitudes from 0 to 360
    path = write_raster(
        tmp_path / "g.tif", cell_centres(geotransform, (200, 200))[0], geotransform, "EPSG:4326"
    )
    samples = sample_profiles(lines(4326, [(-74.3, 40.5), (-73.8, 40.9)]).to_crs(crs), path)
    assert samples.crs == crs
    assert samples.dist_m.iloc[-1] == pytest.approx(
        pyproj.Geod(ellps="WGS84").inv(-74.3, 40.5, -73.8, 40.9)[2], abs=0.5
    )
    assert samples.g_mgal.tolist() == pytest.approx(
        (samples.to_crs(4326).geometry.x + 360).tolist(), abs=1e-4
    )


@pytest.mark.parametrize("west, ends", [(-180, (178, -178)), (0, (-2, 2))])
def test_over_the_seam_of_a_global_grid(tmp_path, west, ends):
    geotransform = (west, 0.25, 0, 10, 0, -0.25)
    values = np.sin(np.radians(cell_centres(geotransform, (80, 1440))[0]))
    samples = sample_profiles(
        lines(4326, [(x, 0) for x in ends]),
        write_raster(tmp_path / "g.tif", values, geotransform, "EPSG:4326"),
    )
    assert samples.dist_m.iloc[-1] == pytest.approx(4 * 111_319.5, abs=1)
    assert samples.g_mgal.tolist() == pytest.approx(
        np.sin(np.radians(samples.geometry.x)).tolist(), abs=1e-6
    )


def test_sphere_at_60_north_from_a_line_in_web_mercator(tmp_path):
    geotransform = (9.7, 0.003, 0, 60.15, 0, -0.0015)
    distance = np.hypot(*metres_from(*cell_centres(geotransform, (200, 200)), 10, 60))
    path = write_raster(
        tmp_path / "g.tif", bell("sphere", distance, 1500), geotransform, "EPSG:4326"
    )
    with rasterio.open(path) as dataset:
        found = estimate_sources(
            lines(3857, [web_mercator(9.8, 59.97), web_mercator(10.2, 60.04)]),
            dataset,
            density_contrast=0.5,
        )
    (source,), (outline,) = found["sources"].itertuples(), found["outlines"].geometry
    assert source.depth_m == pytest.approx(1500, rel=0.01)
    assert outline.length == pytest.approx(
        2 * np.pi * source.radius_m * 2, rel=0.01
    )  # the map's scale is 2


@pytest.mark.parametrize(
    "blank, declared",
    [(np.nan, None), (-99999, -99999), (-99999, None), (1.70141e38, None), (-9999, None)],
)
@pytest.mark.parametrize("interpolation", ["bilinear", "cubic"])
def test_no_data_is_never_bridged(tmp_path, blank, declared, interpolation):
    values = np.full((600, 600), 5, "f4")
    values[:, 300] = blank
    path = write_raster(tmp_path / "g.tif", values, NORTH_UP, CRS, nodata=declared)
    samples = sample_profiles(
        lines(CRS, [(149_010, 6_600_000), (151_010, 6_600_000)]),
        path,
        spacing=20,
        interpolation=interpolation,
    )
    gap = (samples.geometry.x - 150_050).abs()
    assert samples.g_mgal[gap < 99].isna().all() and np.allclose(samples.g_mgal[gap > 101], 5)


def test_parts_and_unusable_lines(rough, caplog):
    shapes = (
        shapely.MultiLineString([LINE[:2], LINE[1:]]),
        None,
        shapely.LineString(),
        [LINE[0]] * 2,
        [(0, 0), (900, 0)],
    )
    found = estimate_sources(lines(CRS, *shapes, name=list("abcde")), rough, id_field="name")[
        "sources"
    ]
    assert list(zip(found.line_id, found.part)) == [
        ("a", 1),
        ("a", 2),
        *((name, 1) for name in "bcde"),
    ]
    assert (found.status[2:] == "failed").all() and found.depth_m[2:].isna().all()
    assert len(caplog.records) == 4


def test_only_the_windows_that_a_line_needs_are_read():
    cells = []

    def read(row, column, rows, columns):
        cells.append(rows * columns)
        return np.zeros((rows, columns))

    grid = Grid("huge", (40_000, 40_000), (130_000, 1, 0, 6_620_000, 0, -1), read, CRS)
    line = Line("1", 1, np.array([(130_000, 6_620_000), (170_000, 6_580_000)], float))
    (profile,) = Sampler(grid, CRS, PyprojProjector(), spacing=10).profiles([line])
    assert np.isfinite(profile.gravity[1:-1]).all() and sum(cells) < 0.02 * 40_000**2


def test_a_missing_crs_is_named(tmp_path, rough):
    bare = write_raster(tmp_path / "bare.tif", np.ones((9, 9)), NORTH_UP, None)
    with pytest.raises(InputError, match=r"bare.tif has no CRS. Set"):
        sample_profiles(lines(CRS, LINE), bare)
    with pytest.raises(InputError, match=r"lines have no CRS. Set"):
        sample_profiles(lines(None, LINE), rough)
    assert len(sample_profiles(lines(CRS, LINE), bare, grid_crs=CRS))
