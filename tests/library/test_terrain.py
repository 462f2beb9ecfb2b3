"""The physics of a reduction, against papers, closed forms and sums of prisms."""

import numpy as np
import pytest
from pyproj import Transformer
from scipy.special import ellipk

from qgis_gravity.errors import InterpretationError
from qgis_gravity.interruption import Interrupted, only_while, reporting_to
from qgis_gravity.reduction import relief, standard
from qgis_gravity.reduction.density import estimate_density
from qgis_gravity.reduction.terrain import terrain_correction
from qgis_gravity.sampling.grid import Grid
from qgis_gravity.standalone.projector import PyprojProjector
from support.physics import cell_centres
from support.stations import road_survey
from support.terrain import Dem, G, cumberland, hills, lafehr_cap

SLAB = 2 * np.pi * G
ORIGIN = np.zeros((1, 3))


def terrain_of(dems, stations, radius, has_sea=True, crs=None):
    grids = [Grid.from_array("dem", each.values, each.transform, each.crs) for each in dems]
    crs, projector = crs or dems[0].crs, PyprojProjector()
    reliefs = [relief.Relief(each, 1.0, stations[:, :2], crs, projector) for each in grids]
    return terrain_correction(reliefs, stations[:, 2], radius, has_sea)


def shaped(function, cells=201, cell=20.0):
    dem = Dem.about_origin(np.zeros((cells, cells)), cell)
    dem.values = function(*cell_centres(dem.transform, dem.values.shape))
    return dem


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("grs80", [978_032.67715, 980_619.9203, 983_218.63685]),  # Moritz (2000)
        ("1967", [978_031.846, 980_619.05, 983_217.72]),
        ("1930", [978_049.0, 980_629.39, 983_221.31]),
    ],
)
def test_normal_gravity_at_the_equator_at_45_degrees_and_at_the_pole(formula, expected):
    found = standard.normal_gravity(np.radians([0, -45, 90]), formula)
    assert found == pytest.approx(expected, abs=1e-3 if formula == "grs80" else 0.01)


def test_the_cap_is_that_of_lafehr():
    heights = np.array([-400.0, 1.0, 500.0, 2100.0, 4150.0, 8800.0])
    cap = 2.67 * standard.cap_attraction(heights)
    assert cap == pytest.approx(lafehr_cap(heights, 2.67), abs=1e-6)
    # The curvature term peaks at about 1.5 mGal near 2,100 m, and changes sign near 4,150 m.
    assert (cap - SLAB * 2.67 * heights)[3:5] == pytest.approx([1.52, 0], abs=0.01)


def test_an_even_slope_has_its_closed_form():
    slope, radius = 0.5, 1500.0
    found = terrain_of([shaped(lambda x, y: 2000 + slope * x)], ORIGIN, radius)
    assert found.rock == pytest.approx(G * radius * (2 * np.pi - 4 * ellipk(-(slope**2))), rel=0.01)


def test_a_ship_over_a_level_sea_bed_lacks_a_cap_of_rock_less_water():
    sea = shaped(lambda x, y: 0 * x - 3000, 101, 4000.0)
    found = terrain_of([sea], ORIGIN, 166_735.0)
    assert 2.67 * found.rock + found.water == pytest.approx(lafehr_cap(3000.0, 1.643), rel=1e-3)
    dry = terrain_of([sea], ORIGIN, 166_735.0, has_sea=False)
    assert (dry.rock, dry.water) == pytest.approx((0, 0), abs=1e-6)


@pytest.mark.parametrize("most_blocks", [4_000_000, 2000])
def test_rugged_ground_in_degrees_agrees_with_prisms(most_blocks, monkeypatch):
    """With few blocks the finest levels are not kept, as for a huge DEM."""
    monkeypatch.setattr(relief, "_MOST_BLOCKS", most_blocks)
    dem = cumberland()
    stations = dem.stations(6, 0.3)
    found = terrain_of([dem], stations, 8000.0)
    expected = [dem.correction(each, 8000.0) for each in stations]
    assert 2.67 * found.rock == pytest.approx(expected, rel=0.02, abs=0.01)
    assert np.isinf([found.edge, found.hole]).all()


def test_a_coast_agrees_with_prisms_of_rock_and_water():
    dem = hills(1, relief=200.0)
    dem.values -= 550
    stations = dem.stations(40, 0.35)
    stations = stations[stations[:, 2] > 0][:5]
    found = terrain_of([dem], stations, 8000.0)
    expected = [dem.correction(each, 8000.0, water=1.027) for each in stations]
    assert 2.67 * found.rock + found.water == pytest.approx(expected, rel=0.02)
    assert (found.water < -0.05).all()


def test_a_station_off_its_dems_height_gets_no_correction_for_that():
    dem = hills(0)
    stations = dem.stations(4, 0.3)
    off = stations + np.outer([30, -12, 3, 0], [0, 0, 1])
    assert np.array_equal(*(terrain_of([dem], each, 5000.0).rock for each in (stations, off)))


def test_a_coarser_dem_in_another_crs_serves_for_the_distance_and_for_holes():
    whole = hills(2, 150)
    near = Dem.about_origin(whole.values[60:90, 60:90].copy(), 200.0)
    near.values[2:6, 13:17] = np.nan
    far = Dem(np.zeros((90, 90)), (-0.135, 0.003, 0, 0.135, 0, -0.003), "EPSG:4326")
    to_local = Transformer.from_crs(far.crs, whole.crs, always_xy=True)
    far.values = whole.at(*to_local.transform(*cell_centres(far.transform, (90, 90))))
    stations = whole.stations(4, 0.47)
    expected = terrain_of([whole], stations, 12_000.0).rock
    both, short = (terrain_of(each, stations, 12_000.0) for each in ([near, far], [near]))
    assert both.rock == pytest.approx(expected, rel=0.02)
    assert np.isinf([both.edge, both.hole]).all() and both.guessed_rock == pytest.approx(
        0, abs=1e-9
    )
    assert short.edge == pytest.approx(3000 - np.abs(stations[:, :2]).max(axis=1), rel=0.25)
    assert (short.hole < 2800).all()
    assert (abs(short.rock - expected) < short.guessed_rock).all()


def test_a_dem_of_the_world_is_read_across_its_seam():
    values = np.tile(1000 + 900 * np.cos(np.arange(3600) * np.pi / 4), (40, 1))
    dem = Dem(values, (-180, 0.1, 0, 2, 0, -0.1), "EPSG:4326")
    found = terrain_of([dem], np.array([[179.95, 0, 0], [-0.05, 0, 0]]), 60_000.0)
    assert found.rock[0] == pytest.approx(found.rock[1], rel=0.02) and np.isinf(found.edge).all()


def test_it_reports_progress_and_can_be_cancelled():
    dem, heard = hills(0), []
    with (
        pytest.raises(Interrupted),
        reporting_to(heard.append),
        only_while(lambda: max(heard, default=0) < 0.3),
    ):
        terrain_of([dem], dem.stations(200, 0.3), 2000.0)
    assert heard == sorted(heard) and 0.3 <= heard[-1] < 0.6


def test_the_density_is_found_beside_bodies_a_regional_and_a_blunder():
    table, _ = road_survey(3, 280, relief=150.0)
    places, rock = table[["x", "y", "height_m"]].to_numpy(), SLAB * table.height_m.to_numpy()
    free_air = table.bouguer_mgal.to_numpy() + 2.35 * rock
    free_air[7] += 20
    found = estimate_density(places, free_air, rock)
    assert found.low < 2.35 < found.high < found.low + 0.3 and 7 not in found.used
    assert found.correlation(found.density) == pytest.approx(0, abs=1e-9)
    assert found.correlation(2.0) > 0 > found.correlation(2.7)


def test_an_even_slope_tells_no_density():
    plan = np.random.default_rng(0).uniform(0, 5000, (50, 2))
    height = 0.1 * plan[:, 0]
    with pytest.raises(InterpretationError, match="even slope"):
        estimate_density(np.column_stack([plan, height]), 0.1 * height, SLAB * height)
