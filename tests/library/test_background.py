"""The shared background, and the bodies and contacts that are fitted under it."""

from dataclasses import replace

import geopandas
import numpy as np
import pandas
import pytest
import shapely
from scipy.integrate import quad
from scipy.special import j0

from qgis_gravity import InputError, fit_bodies, interpret_table
from qgis_gravity.inversion.background.covariance import likelier_variances
from qgis_gravity.inversion.background.layers import layer_correlation, layers_below
from qgis_gravity.layers.bodies import BODIES, NEIGHBOURS
from qgis_gravity.workflows.bodies.job import BodyJob
from qgis_gravity.workflows.faults.job import FaultJob
from qgis_gravity.workflows.shared.rows import records_of
from support.crowds import raised_body, varied_contact
from support.gmt import polygons_gravity
from support.physics import bell, noise, prisms_gravity
from support.rough import rough_body
from support.scenes import EAST, LOCAL, NORTH, Scene, line_through, pure_noise
from support.solids import as_table, gmt_contact
from support.surveys import lines, write_raster

BLOCK = [-1000, 1000, -800, 800, -1800, -600]
BESIDE = [3500, 5500, -1000, 1000, -1500, -400], [-2500, -500, 3200, 5000, -2000, -500]
ALONG = np.linspace(0, 20_000, 61)
OUTLINE = [(8000, 500), (12_000, 500), (11_500, 2000), (8500, 2000)]


def holds(row, name, truth):
    low, high = np.array([row[f"{name}_lo"], row[f"{name}_hi"]], dtype=float)
    return row["status"] == "ok" and low <= truth and not truth > high


def section(errors=0.03):
    return polygons_gravity(ALONG, [(OUTLINE, 0.3)]) + errors * noise(
        np.random.default_rng(1), ALONG.shape, 1.0
    )


def fit_table(table, job="bodies", **settings):
    return interpret_table(table, job, **settings)[job].iloc[0]


@pytest.mark.parametrize("distance, lift", [(0, 0), (700, 0), (3000, 0), (700, 400)])
def test_a_layers_correlation_is_the_transform_of_its_power(distance, lift):
    def transform(distance, height):
        return quad(lambda k: k * np.exp(-k * height) * j0(k * distance), 0, 0.04, limit=200)[0]

    expected = transform(distance, 1000 + lift) / transform(0, 1000)
    assert layer_correlation(np.array(distance**2.0), 500, lift) == pytest.approx(expected, 1e-6)


@pytest.mark.parametrize("distance", [300.0, 4000.0])
def test_the_layers_below_a_depth_sum_to_a_power_that_falls_as_its_cube(distance):
    def fall(k):
        return k * np.exp(-1000 * k) / k**3 * (1 - j0(k * distance))

    here, there = layers_below(np.array([0.0, distance**2]), 500)
    assert here - there == pytest.approx(quad(fall, 0, 0.04, limit=200)[0], 1e-6)


def test_a_zoned_body_on_a_smoothed_grid_is_no_deeper_than_its_intervals():
    pytest.importorskip("scipy", "1.7")  # for the gridding
    truth = rough_body(27)
    row = truth.scene.rows(BodyJob(truth.contrast))[0]
    assert row["base_m"] > 1.3 * truth.base  # the fit itself is misled
    assert holds(row, "top", truth.top) and holds(row, "base", truth.base)


def test_a_smoothed_map_does_not_rule_out_the_true_contrast():
    pytest.importorskip("scipy", "1.7")  # for the gridding
    truth = rough_body(13)
    row = truth.scene.rows(BodyJob())[0]
    assert holds(row, "base", truth.base) and holds(row, "volume", truth.volume)


def test_on_hills_a_given_top_is_the_rows():
    truth = raised_body(0, 1200)
    row = truth.scene.rows(BodyJob(truth.contrast, top_depth=900.0))[0]
    assert row["top_m"] == pytest.approx(900, abs=1)


def test_the_sizes_of_a_random_field_are_recovered():
    rng = np.random.default_rng(0)
    places = rng.uniform(0, 2e4, (500, 2))
    squared = ((places[:, None] - places) ** 2).sum(axis=2)
    parts = np.array([*(layer_correlation(squared, each) for each in (600, 6000)), np.eye(500)])
    values = np.linalg.cholesky(4 * parts[0] + 0.09 * parts[2]) @ rng.normal(size=500)
    found = likelier_variances(parts, np.ones(3), np.zeros(3), 0 * squared, values, 30) ** 0.5
    assert found[[0, 2]] == pytest.approx([2, 0.3], rel=0.25) and found[1] < 1


def test_neighbours_are_fitted_as_bodies_and_two_lines_agree():
    gravity = prisms_gravity(EAST, NORTH, [BLOCK, *BESIDE], np.array([0.3, 0.3, -0.3]))
    gravity += bell("sphere", np.hypot(EAST - 5000, NORTH + 3000), 12_000, 10)
    gravity += noise(np.random.default_rng(0), EAST.shape, 0.03, 1.5)
    fits = [
        BodyJob(0.3).interpret(Scene(gravity, line_through(0.0, azimuth, 7000)).profile()).rows
        for azimuth in (90, 20)
    ]
    first, second = (records_of(rows, BODIES)[0] for rows in fits)
    for row, other in (first, second), (second, first):
        assert holds(row, "top", 600) and holds(row, "base", 1800)
        assert holds(row, "top", other["top_m"]) and holds(row, "base", other["base_m"])
        assert row["top_m"] == pytest.approx(600, rel=0.05) and holds(row, "volume", 3.84e9)
    assert (first["volume_m3"] + second["volume_m3"]) / 2 == pytest.approx(3.84e9, rel=0.12)
    drawn = [each for each in fits[0] if each.layer == NEIGHBOURS]
    for (west, east, south, north, *_), sign in zip(BESIDE, (1, -1)):
        middle = shapely.Point((west + east) / 2, (south + north) / 2)
        (over,) = (each for each in drawn if shapely.Polygon(each.coordinates).contains(middle))
        assert over.values["contrast"] == pytest.approx(0.3 * sign)


@pytest.mark.parametrize("relief, flight", [(1200, None), (0, 500.0), (600, 1000.0)])
def test_gravity_is_computed_where_it_was_observed(relief, flight):
    truth = raised_body(0, relief, flight)
    (row,) = truth.scene.rows(BodyJob(truth.contrast, observation_height=flight))
    ground = row["top_elev"] + row["top_m"]
    assert row["top_elev"] == pytest.approx(-truth.top, abs=0.06 * (ground + truth.top))
    assert holds(row, "top", ground + truth.top) and holds(row, "base", ground + truth.base)
    assert row["base_elev"] == pytest.approx(ground - row["base_m"]) and (ground > 0) == (
        relief > 0
    )


def test_a_body_may_rise_into_a_hill():
    ground = 1000 * np.exp(-(EAST**2 + NORTH**2) / 2500**2)
    gravity = prisms_gravity(EAST, NORTH, [[-700, 700, -700, 700, -600, 600]], 0.3, ground)
    gravity += noise(np.random.default_rng(0), EAST.shape, 0.01, 1.0)
    (row,) = Scene(gravity, line_through(0.0, 90), ground=ground).rows(BodyJob(0.3))
    assert (row["top_elev"], row["base_elev"]) == pytest.approx((600, -600), abs=60)
    assert row["top_m"] == pytest.approx(400, abs=40) and row["status"] == "ok"


def test_a_level_under_the_ground_is_doubted_and_a_wrong_bouguer_density_is_named():
    truth = raised_body(0, 1200)
    (row,) = truth.scene.rows(BodyJob(truth.contrast, observation_height=100.0))
    assert row["status"] == "doubtful" and "as an elevation" in row["note"]
    slab = 2 * np.pi * 6.6743e-3 * 0.2 * truth.scene.ground
    scene = replace(truth.scene, gravity=truth.scene.gravity + slab)
    (row,) = scene.rows(BodyJob(truth.contrast))
    assert "0.20 g/cm3 too low" in row["note"]
    assert holds(row, "top", row["top_elev"] + row["top_m"] + truth.top)


def test_a_tables_heights_are_used():
    heights = 400 + 350 * np.sin(ALONG / 2500)
    prism = [8000, 12_000, -1e7, 1e7, -1500, -300]
    table = as_table(ALONG, prisms_gravity(ALONG, 0 * ALONG, [prism], 0.3, heights))
    row = fit_table(table.assign(elevation_m=heights), density_contrast=0.3)
    assert (row.top_elev, row.base_elev) == pytest.approx((-300, -1500), rel=0.1)
    assert row.geometry.z == pytest.approx(row.top_elev)


def test_errors_weight_the_readings():
    errors = np.where(np.arange(len(ALONG)) % 2, 1.5, 0.02)
    table = as_table(ALONG, section(errors))
    plain, weighted = (
        fit_table(each, density_contrast=0.3) for each in (table, table.assign(error_mgal=errors))
    )
    assert holds(weighted, "top", 500) and weighted.top_m == pytest.approx(500, rel=0.1)
    assert weighted.top_hi < plain.top_hi - 100


@pytest.mark.parametrize("size", [1.0, -40.0])
def test_a_bad_reading_is_named_and_left_out(size):
    gravity = section()
    gravity[48] += size
    found = interpret_table(as_table(ALONG, gravity), "bodies", density_contrast=0.3)
    row = found["bodies"].iloc[0]
    assert "reading at 16,000 m" in row.note and found["neighbours"].empty
    assert holds(row, "top", 500) and row.top_m == pytest.approx(500, rel=0.1)


def test_wells_that_meet_a_body_or_miss_it_narrow_the_answer():
    table = as_table(ALONG, section(0.2))
    wells = pandas.DataFrame(
        [
            *(("A", 10_000, *pick) for pick in (("Shale", 0), ("Ore", 500), ("Slate", 2000))),
            *(("B", 12_600, *pick) for pick in (("Shale", 0), ("Slate", 1900))),
        ],
        columns=["well", "dist_m", "formation", "top_m"],
    )
    free, tied = fit_table(table), fit_table(table, wells=wells, body_formation="ore")
    assert holds(tied, "top", 500) and tied.top_hi == pytest.approx(500) and free.top_hi > 600
    assert tied.base_lo == pytest.approx(2000) and tied.base_hi < np.nan_to_num(
        free.base_hi, nan=np.inf
    )
    assert tied.contrast == pytest.approx(0.3, rel=0.2)
    with pytest.raises(InputError, match=r"Name the body's formation.*Ore, Slate"):
        fit_table(table, wells=wells)
    far = fit_table(table, wells=wells[:2].assign(dist_m=19_500))
    assert "none was used" in far.note and far.top_m == pytest.approx(free.top_m)


def test_outcrop_brings_a_body_to_the_surface(tmp_path):
    gravity = prisms_gravity(EAST, NORTH, [[-1500, 1500, -1000, 1000, -1500, 0]], 0.3, 0.01)
    gravity += noise(np.random.default_rng(0), EAST.shape, 0.1, 1.0)
    grid = write_raster(tmp_path / "g.tif", gravity, (-8050, 100, 0, 8050, 0, -100), LOCAL)
    outcrop = geopandas.GeoDataFrame(geometry=[shapely.box(-1300, -800, 1300, 800)], crs=LOCAL)
    found = fit_bodies(lines(LOCAL, line_through(0.0, 90)), grid, outcrop=outcrop)
    row = found["bodies"].iloc[0]
    assert (row.top_m, row.top_lo, row.top_hi) == (0, 0, 0) and holds(row, "base", 1500)


def test_smooth_noise_on_a_short_line_is_no_body():
    assert all(pure_noise(s, 4, 3000).rows(BodyJob())[0]["status"] != "ok" for s in range(3))


def test_no_depth_lies_below_the_crust():
    along = np.linspace(0, 8e5, 101)
    table = as_table(along, bell("horizontal-cylinder", along - 4e5, 6e4, 150))
    row = fit_table(table, density_contrast=0.03)
    assert row.status == "failed" and "below the crust" in row.note and np.isnan(row.base_m)


@pytest.mark.parametrize("seed", range(4))
def test_a_throw_holds_on_a_basement_that_varies(seed):
    truth = varied_contact(seed)
    (row,) = truth.scene.rows(FaultJob("contact", density_contrast=truth.contrast))
    assert holds(row, "throw", truth.throw) and holds(row, "upper", truth.upper)
    assert truth.throw or "there may be no throw" in row["note"]


def test_wells_on_both_sides_rule_out_a_step_with_no_throw():
    truth = gmt_contact(4)
    table, length = as_table(truth.along, truth.gravity), truth.along[-1]
    settings = dict(job="faults", method="contact", density_contrast=truth.contrast)
    free = fit_table(table, **settings)
    depths = [truth.lower, truth.upper][:: 1 if free.upthrown == "end" else -1]
    wells = pandas.DataFrame({"well": [*"AB"], "dist_m": [0.2 * length, 0.8 * length]})
    tied = fit_table(table, wells=wells.assign(Basement=depths), **settings)
    assert free.throw_lo == 0 and tied.throw_lo > 0.7 * (truth.lower - truth.upper)
    assert holds(tied, "throw", truth.lower - truth.upper) and "no throw" not in tied.reasons


def test_a_contact_from_the_air():
    prism, along = [10_000, 1e8, -1e8, 1e8, -1500, -300], np.linspace(0, 20_000, 121)
    table = as_table(along, prisms_gravity(along, 0 * along, [prism], -0.3, 500.0))
    row = fit_table(
        table, "faults", method="contact", density_contrast=-0.3, observation_height=500
    )
    assert (row.upper_m, row.lower_m) == pytest.approx((300, 1500), rel=0.05)
    assert (row.upper_elev, row.lower_elev) == pytest.approx((-row.upper_m, -row.lower_m))


def test_aswaraopets_footwall_may_crop_out(shared):
    row = fit_table(shared / "profiles/aswaraopet.csv", "faults", method="contact")
    assert holds(row, "upper", 0)


@pytest.mark.parametrize("settings", [dict(job="bodies"), dict(job="faults", method="contact")])
def test_one_wild_reading_on_level_gravity_is_no_anomaly(settings):
    assert fit_table(as_table(ALONG, np.eye(len(ALONG))[30]), **settings).status == "failed"


def test_a_gap_in_the_dem_leaves_the_depth_as_it_is():
    gravity = prisms_gravity(EAST, NORTH, [BLOCK], 0.3, 300.0)
    ground = np.where(EAST > -1000, np.nan, 300.0)
    (row,) = Scene(gravity, line_through(0.0, 90), ground=ground).rows(BodyJob(0.3))
    assert row["top_m"] == pytest.approx(900, rel=0.05) and "DEM has no value" in row["note"]


@pytest.mark.parametrize("seed", [2, 3])
def test_a_step_is_no_body(seed):
    truth = gmt_contact(seed)
    row = fit_table(as_table(truth.along, truth.gravity))
    assert row.status == "doubtful" and "may be a step" in row.note
