"""The four methods for simple bodies, against the papers and against physics."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq, least_squares

from qgis_gravity import InputError, InterpretationError
from qgis_gravity.inversion import (
    Body,
    fit_characteristic_points,
    fit_joint,
    fit_joint_each,
    fit_regression,
    fit_shape_factor,
)
from support.physics import EXPONENTS, bell, noise
from support.surveys import read_profile

METHODS = fit_joint, fit_regression, fit_shape_factor, fit_characteristic_points
X = np.arange(121) * 100.0

#: Abdelrahman and El-Araby, Tables 3 and 4. Samples and their interval; then the depths from the
#: first and the second residual of a sphere, and of a horizontal cylinder, 6 units deep.
TABLES_3_AND_4 = [
    (41, 1, 6.0242, 5.8615, 5.9876, 5.9447),
    (51, 1, 6.0100, 5.9451, 6.0195, 5.9560),
    (61, 1, 6.0000, 5.9896, 6.0222, 5.9705),
    (71, 1, 6.0012, 6.0003, 6.0154, 6.0019),
    (81, 1, 5.9960, 6.0080, 6.0068, 5.9755),
    (91, 1, 6.0081, 6.0215, None, 6.0076),  # misprinted: the paper repeats the cell before it
    (101, 1, 6.0131, 6.0059, 6.0027, 6.0056),
    (21, 2, 5.9247, 5.6789, 6.0007, 5.5427),
    (81, 0.5, 5.9963, 5.9830, 5.9962, 5.9721),
    (161, 0.25, 5.9987, 5.9946, 5.9989, 5.9916),
    (321, 0.125, 5.9998, 5.9983, 6.0000, 5.9982),
]


def first_order_cylinder(x):
    """Eq. 14, worked apart from the product. On a symmetric profile the line is its mean."""
    gravity = bell("horizontal-cylinder", x, 6)
    flank, residual = x[x >= 0][::-1], (gravity - gravity.mean())[x >= 0][::-1]
    half, zero = np.interp([residual[-1] / 2, 0], residual, flank)
    return brentq(lambda z: 2 / (1 + (half / z) ** 2) - 1 - 1 / (1 + (zero / z) ** 2), 3, 12)


@pytest.mark.parametrize("row", TABLES_3_AND_4, ids=str)
def test_tables_3_and_4(row):
    count, interval, *depths = row
    x = (np.arange(count) - count // 2) * interval
    for shape, (first, second) in ("sphere", depths[:2]), ("horizontal-cylinder", depths[2:]):
        fit = fit_characteristic_points(x, bell(shape, x, 6), shape)
        first = first or first_order_cylinder(x)
        assert [each.depth for each in fit.residuals.values()] == pytest.approx(
            [first, second, second], abs=1e-3
        )


@pytest.mark.parametrize(
    "name, shape, depths",
    [
        ("humble", "sphere", [4756, 4885, 4846]),
        ("abu_roash", "vertical-cylinder", [5289, 1766, 1726]),
    ],
)
def test_published_domes(root, name, shape, depths):
    fit = fit_characteristic_points(*read_profile(root / f"examples/{name}.csv"), shape)
    assert [round(each.depth) for each in fit.residuals.values()] == depths
    assert (round(fit.depth), fit.regional_order) == (depths[1], 2)


def test_humble_by_the_joint_fit(root):
    profile = read_profile(root / "examples/humble.csv")
    assert round(fit_joint(*profile, "sphere", "quadratic").depth) == 5054
    assert round(fit_joint(*profile, "horizontal-cylinder", "quadratic").depth) == 4307
    low, high = fit_joint(*profile).depth_interval
    assert low < 4307 and high > 5054  # the line alone does not fix the shape


@pytest.mark.parametrize("method", METHODS[:3])
@pytest.mark.parametrize("shape", EXPONENTS)
@pytest.mark.parametrize("peak", [8, -8])
@pytest.mark.parametrize("regional", ["none", "auto"])
def test_exact_without_noise(method, shape, peak, regional):
    trend = (-40 + 4e-4 * X) * (regional == "auto")
    fit = method(X, bell(shape, X - 4730, 870, peak) + trend, regional=regional)
    assert fit.shape == shape
    assert (fit.depth, fit.position, fit.body.peak) == pytest.approx((870, 4730, peak), rel=0.005)


@pytest.mark.parametrize("method", METHODS)
def test_thin_fault(method):
    gravity = 3 * np.arctan((X - 6000) / 900) - 20
    fit = method(X, gravity, "thin-fault")
    assert (fit.depth, fit.body.amplitude) == pytest.approx((900, 3), rel=0.01)


@pytest.mark.parametrize("order", [1, 2])
def test_characteristic_points_find_the_regionals_order(order):
    trend = 3 * ((X - 5000) / 6000) ** order
    fit = fit_characteristic_points(X, bell("sphere", X - 6000, 900) + trend, "sphere")
    assert (fit.regional_order, fit.depth) == (order, pytest.approx(900, rel=0.01))


def test_shape_factor_keeps_its_table_and_the_papers_coefficient():
    x = np.arange(-10.0, 11)
    fit = fit_shape_factor(x, 1000 * 5 / (x**2 + 25) ** 1.5, regional="none")
    assert [row.distance for row in fit.table] == list(range(1, 11))
    assert fit.mean[1:4] == pytest.approx((1.5, 5, 1000))


def test_regression_reports_when_no_real_depth_fits():
    with pytest.raises(InterpretationError, match="No real depth"):
        fit_regression(
            X, 1 / (np.abs(X - 6050) / 1000) ** 4 + 1e-9 * X, "horizontal-cylinder", "none"
        )


@pytest.mark.parametrize("seed", range(6))
def test_joint_fit_reaches_scipys_optimum(seed):
    shape = list(EXPONENTS)[seed % 3]
    gravity = (
        bell(shape, X - 5000, 900) + 2e-4 * X + noise(np.random.default_rng(seed), X.shape, 0.2)
    )
    peer = least_squares(
        lambda p: bell(shape, X - p[0], p[1], p[2]) + p[3] + p[4] * X - gravity,
        [5000, 900, 10, 0, 0],
        x_scale="jac",
    )
    assert fit_joint(X, gravity, shape, "linear").depth == pytest.approx(peer.x[1], rel=1e-4)


def test_many_profiles_at_once_are_as_one_by_one():
    rng = np.random.default_rng(0)
    rows = [bell(shape, X - 5000, 900) + noise(rng, X.shape, 0.1) for shape in [*EXPONENTS] * 23]
    rows[1][40:44] = np.nan
    for together, row in zip(fit_joint_each(X, rows), rows):
        alone = fit_joint(X, row)
        assert (together.depth, *together.depth_interval) == pytest.approx(
            (alone.depth, *alone.depth_interval)
        )


def test_radius_from_newtons_law():
    mass = 4 / 3 * np.pi * 500**3 * 300
    peak = 6.6743e-11 * mass / 2000**2 * 1e5
    assert Body("sphere", 1.5, 0, 2000, peak).radius(0.3) == pytest.approx(500)
    per_metre = np.pi * 500**2 * 300
    for shape, factor in ("horizontal-cylinder", 2), ("vertical-cylinder", 1):
        peak = factor * 6.6743e-11 * per_metre / 2000 * 1e5
        assert Body(shape, EXPONENTS[shape], 0, 2000, peak).radius(0.3) == pytest.approx(500)


@pytest.mark.parametrize("method", METHODS)
@given(
    seed=st.integers(0, 999),
    level=st.floats(-300, 300),
    stretch=st.floats(0.01, 100),
    gain=st.floats(0.01, 100),
    sign=st.sampled_from([1, -1]),
)
def test_direction_level_and_scale_change_only_what_they_should(
    method, seed, level, stretch, gain, sign
):
    rng = np.random.default_rng(seed)
    gravity = bell(list(EXPONENTS)[seed % 3], X - rng.uniform(5000, 7000), rng.uniform(600, 1200))
    gravity += 2e-4 * X + noise(rng, X.shape, 0.03)
    fit = method(X, gravity)
    other = method((X[-1] - X) * stretch, sign * gain * gravity + level)
    assert (other.shape, other.regional_order) == (fit.shape, fit.regional_order)
    expected = fit.depth * stretch, (X[-1] - fit.position) * stretch, sign * gain * fit.body.peak
    assert (other.depth, other.position, other.body.peak) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("method", METHODS)
def test_gaps_disorder_and_bad_arrays(method):
    gravity = bell("sphere", X - 6000, 900)
    gravity[3:9] = np.nan
    order = np.random.default_rng(0).permutation(len(X))
    assert method(X[order], gravity[order]).depth == pytest.approx(900, rel=0.01)
    with pytest.raises(InputError, match="one length"):
        method(X, gravity[1:])
    with pytest.raises(InterpretationError, match="no anomaly"):
        method(X, np.ones_like(X))
