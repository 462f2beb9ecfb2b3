"""Sources on a map: true depths from a careless line, and a warning for each way to go wrong."""

import numpy as np
import pytest

from qgis_gravity import interpret_table
from qgis_gravity.workflows.sources.job import SourceJob
from support.physics import bell, noise
from support.scenes import EAST, NORTH, Scene, pure_noise, simple_body, square_to

ACROSS = [(-6000, 0), (6000, 0)]
QUIET = noise(np.random.default_rng(0), EAST.shape, 0.02) - 30


def sphere(east=0, north=0, depth=900, peak=10):
    return bell("sphere", np.hypot(EAST - east, NORTH - north), depth, peak)


def interpret(gravity, line=ACROSS, **settings):
    return Scene(gravity + QUIET, line).rows(SourceJob(**settings))


def test_the_map_corrects_a_line_off_centre():
    (on_map,), (on_line,) = (interpret(sphere(north=-600), use_map=each) for each in (True, False))
    assert (on_map["depth_m"], on_map["offset_m"]) == pytest.approx((900, 600), rel=0.005)
    assert (on_line["depth_m"], on_line["offset_m"]) == (
        pytest.approx(np.hypot(900, 600), rel=0.01),
        None,
    )


def test_the_map_corrects_an_oblique_line():
    gravity = bell("horizontal-cylinder", square_to(35), 900)
    joint, regression, *_ = interpret(gravity, method="all")
    assert (joint["depth_m"], joint["strike_deg"]) == pytest.approx((900, 35), rel=0.005)
    assert regression["depth_m"] == pytest.approx(900 / np.cos(np.radians(35)), rel=0.02)
    assert (joint["status"], regression["status"]) == ("ok", "doubtful")
    assert "35 degrees from square" in regression["note"]


def test_a_stronger_neighbour_does_not_capture_the_fit():
    (row,) = interpret(sphere() + sphere(1500, 3300, peak=25))
    assert row["depth_m"] == pytest.approx(900, rel=0.03) and abs(row["offset_m"]) < 50


def test_gaps_and_edges_in_the_swath():
    gravity = sphere(north=300)
    gravity[(NORTH < -500) | ((np.abs(EAST - 1500) < 400) & (NORTH > 400))] = np.nan
    (row,) = interpret(gravity)
    assert (row["depth_m"], row["status"]) == (pytest.approx(900, rel=0.01), "ok")


def test_several_sources_are_fitted_together():
    gravity = sphere(-2200, 200) + sphere(2000, -300, 1200, -7)
    rows = interpret(gravity, max_sources=3)
    assert [row["depth_m"] for row in rows] == pytest.approx([900, 1200], rel=0.01)
    assert [(row["source"], row["status"]) for row in rows] == [(1, "ok"), (2, "ok")]


WIDE = 3 * (np.arctan((EAST + 2000) / 300) - np.arctan((EAST - 2000) / 300))


@pytest.mark.parametrize(
    "gravity, line, settings, reason",
    [
        (1e-4 * EAST, ACROSS, {}, "clear of the noise"),
        (sphere(depth=3000), [(-2500, 0), (2500, 0)], {}, "too short"),
        (sphere(5800), ACROSS, {}, "end of the line"),
        (sphere(depth=130), ACROSS, {}, "Too few cells"),
        (sphere(), [(-6000, 0), (0, 0), (2000, 5000)], {}, "bends by"),
        (sphere(-2000) + sphere(2500, peak=6), ACROSS, {}, "second body"),
        (WIDE, ACROSS, {}, "only a maximum"),
        (3 * np.arctan(EAST / 700), ACROSS, {}, "more like a step"),
        (bell("sphere", np.hypot(EAST, NORTH / 2), 900), ACROSS, {}, "times as long"),
        (sphere(), ACROSS, {"density_contrast": 0.1}, "would break the surface"),
        (sphere(), [(9000, 0), (12000, 0)], {}, "outside the grid"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_reason_for_doubt(gravity, line, settings, reason):
    (row,) = interpret(gravity, line, **settings)
    assert row["status"] != "ok" and reason in row["note"]


def test_methods_that_disagree_are_flagged(root):
    found = interpret_table(
        root / "examples/abu_roash.csv", method="all", shape="vertical-cylinder"
    )
    rows = found["sources"].set_index("method").loc[["joint", "characteristic-points"]]
    assert rows.depth_m["joint"] > 5000 and round(rows.depth_m["characteristic-points"]) == 1766
    assert (rows.status == "doubtful").all() and rows.reasons.str.contains("disagree").all()


@pytest.mark.parametrize("cells, most_error", [(0, 0.005), (3, 0.02)])
def test_accuracy_and_coverage_on_seeded_grids(cells, most_error):
    """A fifth of what `make accuracy` runs."""
    scenes = [simple_body(seed, cells) for seed in range(60)]
    pairs = [(scene, scene.rows(SourceJob())[0]) for scene in scenes]
    assert np.median([abs(row["depth_m"] / scene.depth - 1) for scene, row in pairs]) <= most_error
    assert np.mean([row["shape"] == scene.shape for scene, row in pairs]) >= 0.97
    assert (
        np.mean([row["depth_lo"] <= scene.depth <= row["depth_hi"] for scene, row in pairs]) >= 0.9
    )
    assert (
        np.median([(row["depth_hi"] - row["depth_lo"]) / scene.depth for scene, row in pairs])
        < 0.15
    )
    assert np.mean([row["status"] == "ok" for _, row in pairs]) >= 0.9


def test_noise_is_not_a_body():
    assert sum(pure_noise(seed).rows(SourceJob())[0]["status"] == "ok" for seed in range(40)) <= 2


@pytest.mark.parametrize("use_map", [True, False])
@pytest.mark.parametrize("cells", [0, 3])
def test_finer_sampling_buys_no_confidence(use_map, cells):
    def width(scene, spacing):
        (row,) = scene.rows(SourceJob(use_map=use_map), spacing)
        return row["depth_hi"] - row["depth_lo"]

    scenes = [simple_body(seed, cells, centred=True) for seed in range(9)]
    assert np.median([width(scene, 10) / width(scene, 100) for scene in scenes]) > 0.8
