import numpy as np
import pytest
import shapely

from qgis_gravity import InputError, InterpretationError, cross_lines, fit_faults
from qgis_gravity.inversion import fit_depth_dip, fit_fault
from qgis_gravity.workflows.faults.job import FaultJob
from support.physics import faulted_slab, noise
from support.scenes import EAST, Scene, square_to
from support.surveys import lines

X = np.arange(-20, 21) * 1000.0


@pytest.mark.parametrize("angle", [30, 45, 60, 75, 90, 105, 120, 150])
@pytest.mark.parametrize("slab", [(100, 8000, 12000), (5, 2000, 6000)])
@pytest.mark.parametrize("side", [1, -1])
def test_exact_without_noise_either_way(angle, slab, side):
    gravity = faulted_slab(side * X, *slab, angle)
    for fit in fit_depth_dip(X + 20_000, gravity, 20_000), fit_fault(X + 20_000, gravity - 333):
        fault = fit.fault
        assert (fault.amplitude, fault.upper, fault.lower, fault.angle) == pytest.approx(
            (*slab, angle), rel=0.01
        )
        assert (fault.side, fault.origin) == (side, pytest.approx(20_000, abs=20))


def test_the_papers_curves_meet_at_its_fault():
    fit = fit_depth_dip(X, faulted_slab(X), 0)
    assert len(fit.curves) >= 3
    for curve in fit.curves:
        assert np.interp(12_000, fit.depths, curve.angles) == pytest.approx(75, abs=0.1)


@pytest.mark.parametrize("origin, paper", [(-500, (7400, 11200)), (500, (8610, 12800))])
def test_a_wrong_origin_moves_the_depths_as_in_the_papers_table_1(origin, paper):
    fault = fit_depth_dip(X, faulted_slab(X), origin).fault
    assert (fault.upper, fault.lower) == pytest.approx(paper, rel=0.05)
    assert np.sign(fault.upper - 8000) == np.sign(origin)


def test_depth_dip_refuses_a_level_that_cannot_be_the_slabs():
    with pytest.raises(InterpretationError, match="own level"):
        fit_depth_dip(X, faulted_slab(X) - 310, 0)


def test_contrast_and_thickness_fix_what_a_free_level_does_not():
    gravity = faulted_slab(X) + noise(np.random.default_rng(1), X.shape, 0.1) - 330
    free = fit_fault(X, gravity, "linear")
    known = fit_fault(X, gravity, "linear", density_contrast=1.0, thickness=100 / 2 / 6.6743e-3)
    for fit in (free, known):
        assert fit.upper_interval[0] < 8000 < fit.upper_interval[1]
    assert np.ptp(known.upper_interval) < np.ptp(free.upper_interval) / 3
    assert known.fault.throw == pytest.approx(4000, rel=0.03)


def test_intervals_hold():
    held = 0
    for seed in range(40):
        gravity = faulted_slab(X, 5, 2000, 6000, 60) + noise(
            np.random.default_rng(seed), X.shape, 0.05
        )
        low, high = fit_fault(X, gravity).upper_interval
        held += low < 2000 < high
    assert held >= 36


def on_map(gravity, line=((-7000, 0), (7000, 0)), **settings):
    quiet = noise(np.random.default_rng(0), EAST.shape, 0.005)
    return Scene(gravity + quiet - 40, line).rows(FaultJob(**settings))[0]


@pytest.mark.parametrize("angle, kind, dip_dir", [(60, "normal", 300), (120, "reverse", 120)])
@pytest.mark.parametrize("way", [1, -1])
def test_the_map_gives_true_geology_from_an_oblique_line(angle, kind, dip_dir, way):
    row = on_map(faulted_slab(square_to(30), 3, 600, 1500, angle), [(-7000, 0), (7000, 0)][::way])
    names = "upper_m", "lower_m", "dip_deg", "strike_deg", "dip_dir", "down_dir", "dist_m"
    assert [row[name] for name in names] == pytest.approx(
        [600, 1500, 60, 30, dip_dir, 300, 7000], rel=0.01
    )
    assert (row["fault_type"], row["status"]) == (kind, "ok")


def test_a_light_slab_is_raised_on_the_other_side():
    gravity = faulted_slab(EAST, 3, 600, 1500, 60)
    dense, light = on_map(gravity), on_map(gravity, density_contrast=-0.5)
    assert "taken to be dense" in dense["note"]
    assert (dense["upthrown"], light["upthrown"], light["fault_type"]) == (
        "end",
        "start",
        "reverse",
    )


def test_a_plain_step_has_no_throw_or_dip():
    row = on_map(3 * np.arctan(EAST / 700))
    assert row["upper_m"] == pytest.approx(700, rel=0.02) and "plain step" in row["note"]
    assert [row[name] for name in ("lower_m", "throw_m", "dip_deg", "dip_dir", "fault_type")] == [
        None
    ] * 5


def test_a_mapped_fault_fixes_the_origin_and_a_wrong_one_is_doubted():
    gravity = faulted_slab(EAST - 500, 3, 600, 1500, 60)
    right, wrong = (
        on_map(gravity, traces=[np.array([[x, -900], [x, 900.0]])]) for x in (500, 4000)
    )
    assert (right["dist_m"], right["status"]) == (pytest.approx(7500, abs=1), "ok")
    assert wrong["status"] == "doubtful"


def test_cross_lines_are_square_and_in_ground_metres():
    guide = lines(4326, [(10, 60), (10, 60.1)])
    laid = cross_lines(guide, 5000, 8000)
    assert laid.dist_m.tolist() == [0, 5000, 10_000]
    assert laid.azimuth.tolist() == pytest.approx([90] * 3)
    geod = laid.crs.get_geod()
    assert [geod.geometry_length(line) for line in laid.geometry] == pytest.approx(
        [8000] * 3, abs=0.1
    )
    with pytest.raises(InputError, match="limit is 100,000"):
        cross_lines(guide, 0.01, 8000)


def test_traces_join_lines_in_any_order_and_direction(example):
    laid = cross_lines(example / "faults.gpkg", 10_000, 24_000).iloc[[2, 0, 3, 1]]
    laid.loc[0, "geometry"] = laid.geometry[0].reverse()
    (trace,) = fit_faults(laid, example / "grid.tif")["traces"].itertuples()
    north = shapely.get_coordinates(trace.geometry)[:, 1]
    assert (
        trace.profiles == 4 and (np.diff(north) > 9000).all()
    )  # the downthrown side is to its right
