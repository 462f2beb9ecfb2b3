"""What a map of the basement takes besides wells: points, rasters, a boundary and a cover."""

from dataclasses import replace

import numpy as np
import pandas
import pytest
import rasterio
import shapely
from geopandas import GeoDataFrame

from qgis_gravity import GravityError, map_basement
from support.basins import basin_prisms, centres, closed_basin
from support.physics import prisms_gravity
from support.scenes import LOCAL
from support.surveys import write_raster

CELLS = 25


@pytest.fixture(scope="module")
def basin():
    return closed_basin(2, prisms_gravity, CELLS)


@pytest.fixture
def raster(basin, tmp_path):
    return lambda name, values, **more: write_raster(
        tmp_path / f"{name}.tif", values + 0 * basin.depth, basin.transform, LOCAL, **more
    )


def bands_of(path):
    with rasterio.open(path) as raster:
        return dict(zip(raster.descriptions, raster.read()), **raster.tags())


@pytest.fixture
def run(basin, tmp_path):
    def run(of=basin, **settings):
        settings = {"density_contrast": of.contrast, "compaction": 0, **settings}
        layers = map_basement(of.write(tmp_path / "g.tif"), tmp_path / "d.tif", **settings)
        return {**bands_of(tmp_path / "d.tif"), **layers}

    return run


def error_of(found, truth):
    return np.sqrt(np.nanmean((found - truth) ** 2)) / truth.max()


def west(values):
    return np.where(np.arange(CELLS) < 11, values, np.nan)


def test_a_raster_of_known_depths_is_kept_and_ties_the_rest(basin, raster, run):
    found = run(known_depths=raster("known", west(basin.depth)), density_contrast=None)
    for band in ("depth_m", "depth_lo", "depth_hi"):
        assert found[band][:, :11] == pytest.approx(basin.depth[:, :11], abs=0.01)
    assert error_of(found["depth_m"][:, 11:], basin.depth[:, 11:]) < 0.05
    assert (
        np.mean((found["depth_lo"] - 1 <= basin.depth) & (basin.depth <= found["depth_hi"] + 1))
        > 0.95
    )
    assert found["STATUS"] == "ok" and float(found["BLIND_M"]) < float(found["BLIND_TIES_M"]) / 3


def test_the_same_raster_in_feet_or_as_elevations(basin, raster, run):
    expected = run(known_depths=raster("known", west(basin.depth)))["depth_m"]
    hills = 900 + 0.01 * centres(CELLS, basin.cell)[0]
    for given in (
        {"known_depths": raster("feet", west(-basin.depth / 0.3048), unit="ft")},
        {"known_elevations": raster("z", west(hills - basin.depth)), "dem": raster("dem", hills)},
    ):
        assert run(**given)["depth_m"] == pytest.approx(expected, abs=5)


def test_soundings_as_elevations_need_no_dem(basin, run):
    wells = basin.wells(np.flatnonzero(basin.depth > 0)[::30])
    expected = run(wells=wells)["depth_m"]
    points = GeoDataFrame(geometry=shapely.points(wells.x, wells.y, -wells.top_m), crs=LOCAL)
    found = run(wells=points)
    assert found["depth_m"] == pytest.approx(expected, abs=0.1)
    assert found["elev_m"] == pytest.approx(-expected, abs=0.1) and "sea level" in found["NOTE"]


def test_what_lies_beyond_a_boundary_does_not_count(basin, run):
    east, north = centres(CELLS, basin.cell)
    radius = 10.3 * basin.cell
    boundary = GeoDataFrame(geometry=[shapely.Point(0, 0).buffer(radius, 64)], crs=LOCAL)
    outside = np.hypot(east, north) > radius
    granite = replace(basin, gravity=basin.gravity - 40 * outside * (east > 0))
    cells = [0, *np.flatnonzero(~outside)[::25]]
    plain, found = (
        run(each, wells=basin.wells(cells), boundary=boundary.to_crs(4326))
        for each in (basin, granite)
    )
    assert np.array_equal(np.isnan(found["depth_m"]), outside[2:-2, 2:-2])
    assert np.array_equal(found["depth_m"], plain["depth_m"], equal_nan=True)
    assert error_of(found["depth_m"], basin.depth[2:-2, 2:-2]) < 0.04
    assert "W0" not in set(found["well_ties"].well)


def test_outcrop_beyond_a_boundary_still_ties(basin, run):
    outcrop = basin.outcrop()
    boundary = GeoDataFrame(geometry=outcrop.envelope.difference(outcrop), crs=LOCAL)
    depth = run(outcrop=outcrop, boundary=boundary)["depth_m"]
    assert error_of(depth[np.isfinite(depth)], basin.depth[basin.depth > 0]) < 0.04


@pytest.mark.parametrize("contrast", [-1.64, 0.0], ids=["free-air", "Bouguer"])
def test_a_basin_under_the_sea(basin, raster, command, tmp_path, contrast):
    """The sea floor slopes from 300 to 1,700 m, and goes on level beyond the map."""
    east, north = centres(CELLS, basin.cell)
    water = 1000 + 700 * np.tanh(2 * east / east.max())
    prisms, contrasts = basin_prisms(basin.depth, basin.cell, basin.contrast, None)
    prisms[:, 4:] -= water[basin.depth > 0, None]
    sides = np.clip(np.append(east[0] - basin.cell / 2, 1e7), -1e7, 1e7)
    sides[0] = -1e7
    sea = [(*sides[i : i + 2], -1e7, 1e7, -water[0, i], 0) for i in range(CELLS)]
    gravity = prisms_gravity(east, north, prisms, contrasts)
    gravity += prisms_gravity(east, north, np.array(sea), contrast)
    truth = replace(basin, depth=water + basin.depth, gravity=gravity)
    truth.wells([12 * CELLS + 12]).to_csv(tmp_path / "w.csv", index=False)
    basin.outcrop().to_file(tmp_path / "o.gpkg")
    printed = command(
        *("basement", truth.write(tmp_path / "g.tif"), "-o", tmp_path / "d.tif", "--json"),
        *("--cover", raster("water", water), "--cover-contrast", contrast, "--compaction", 0),
        *("--wells", tmp_path / "w.csv", "--outcrop", tmp_path / "o.gpkg"),
        *("--density-contrast", basin.contrast, "--dem", raster("floor", -water)),
    )
    found = bands_of(tmp_path / "d.tif")
    assert error_of(found["fill_m"], basin.depth) < 0.03
    assert found["depth_m"] == pytest.approx(water + found["fill_m"], abs=0.01)
    assert found["elev_m"] == pytest.approx(-found["depth_m"], abs=0.01)
    tie = printed["well_ties"][-1]
    assert tie["drilled_m"] == pytest.approx(truth.depth[12, 12], abs=0.1)
    assert tie["model_m"] == pytest.approx(tie["drilled_m"], abs=1)
    assert tie["blind_m"] == pytest.approx(tie["drilled_m"], rel=0.08)


def test_rasters_that_cannot_be_right_are_refused(basin, raster, run, tmp_path):
    wells, far = basin.wells([12 * CELLS + 12]), shapely.box(1e6, 1e6, 2e6, 2e6)
    for settings, message in (
        ({"known_depths": raster("a", 500 - basin.depth)}, "seems to hold elevations"),
        ({"known_depths": raster("b", np.nan)}, "no value on the map"),
        ({"known_elevations": raster("c", 500 - basin.depth)}, "Give a DEM"),
        ({"known_elevations": raster("j", -basin.depth), "wells": wells}, "Give a DEM"),
        ({"known_elevations": raster("e", 900), "dem": raster("f", 100)}, "above the DEM"),
        ({"wells": wells, "cover": raster("h", 100)}, "needs its contrast"),
        ({"wells": wells, "cover": raster("i", 6000), "cover_contrast": 0}, "base of the cover"),
        ({"wells": wells, "boundary": GeoDataFrame(geometry=[far], crs=LOCAL)}, "outside the grid"),
        ({"wells": pandas.DataFrame({"x": [0], "y": [0], "z": [50]})}, "Give a DEM"),
    ):
        with pytest.raises(GravityError, match=message):
            run(**settings)
        assert not (tmp_path / "d.tif").exists()
    with pytest.raises(GravityError, match="input"):
        run(known_depths=raster("d", basin.depth))
