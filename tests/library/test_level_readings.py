"""Simple sources, thin slabs and drawn models, under readings that are flown or on hills."""

import numpy as np
import pandas
import pytest
import rasterio

from qgis_gravity import estimate_sources, interpret_table
from qgis_gravity.units import GRAVITATIONAL_CONSTANT
from support.physics import faulted_slab, noise
from support.surveys import lines

X = np.linspace(-10_000, 10_000, 161)
NOISE = noise(np.random.default_rng(0), X.shape, 0.005)


def point_mass(apart, below):
    return 1e7 * below / np.hypot(apart, below) ** 3


def table_of(gravity, **columns):
    return pandas.DataFrame({"dist_m": X - X[0], "g_mgal": gravity + NOISE, **columns})


def source_under(gravity, columns=None, **settings):
    table = table_of(gravity, **(columns or {}))
    return interpret_table(table, shape="sphere", **settings)["sources"]


def test_a_flown_source_is_measured_from_the_ground():
    rows = source_under(point_mass(X, 1500), observation_height=500, method="all")
    joint = rows.iloc[0]
    assert list(rows.depth_m) == pytest.approx([1000] * 4, rel=0.1)
    assert joint.status == "ok" and joint.depth_lo < 1000 < joint.depth_hi
    assert joint.geometry.z == pytest.approx(-1000, rel=0.01)


def test_a_source_above_the_ground_is_doubtful():
    row = source_under(point_mass(X, 1500), observation_height=2000).iloc[0]
    assert row.status == "doubtful" and "above the ground" in row.note


@pytest.mark.parametrize("hill, status", [(40, "ok"), (500, "doubtful"), (-500, "doubtful")])
def test_hills_widen_the_interval_or_are_doubted(hill, status):
    heights = 600 + hill * np.exp(-((X / 1500) ** 2))
    row = source_under(point_mass(X, heights + 900), {"elevation": heights}).iloc[0]
    assert row.status == status and ("as level" in row.note) == (status == "doubtful")
    assert row.depth_lo < 1500 + hill < row.depth_hi


def test_the_map_is_read_over_a_dem(tmp_path):
    east, north = np.meshgrid(X, -X)
    ground = 300 + 0.1 * north
    place = rasterio.Affine(125, 0, 489_937.5, 0, -125, 5_010_062.5)
    for name, values in {
        "dem": ground,
        "flown": point_mass(np.hypot(east, north - 500), 1400 + 800),
        "walked": point_mass(np.hypot(east, north), ground + 800),
    }.items():
        with rasterio.open(
            tmp_path / f"{name}.tif", "w", "GTiff", *ground.shape, 1, "EPSG:32633", place, "float64"
        ) as raster:
            raster.write(values, 1)
    line, dem = lines("EPSG:32633", [(491e3, 5e6), (509e3, 5e6)]), tmp_path / "dem.tif"
    flown = estimate_sources(line, tmp_path / "flown.tif", dem=dem, observation_height=1400)
    row = flown["sources"].iloc[0]
    assert (row.depth_m, row.geometry.z) == pytest.approx((350 + 800, -800), rel=0.005)
    assert row.status == "ok"
    # The line follows a contour, so only the map shows the slope.
    row = estimate_sources(line, tmp_path / "walked.tif", dem=dem)["sources"].iloc[0]
    assert row.status == "doubtful" and "as level" in row.note


@pytest.mark.parametrize("method, origin", [("joint", None), ("joint", 1), ("depth-dip", 1)])
def test_a_flown_fault_meets_the_ground_at_its_trace(method, origin):
    """From 600 m up, the plane of a fault that dips at 60 degrees is met 346 m further on."""
    trace = 10_000 - 600 / np.tan(np.radians(60))
    row = interpret_table(
        table_of(faulted_slab(X, 20.0, 1600, 3100, 60)),
        "faults",
        method=method,
        regional="none",
        origin=origin and trace,
        observation_height=600,
    )["faults"].iloc[0]
    assert (row.upper_m, row.lower_m, row.dip_deg) == pytest.approx((1000, 2500, 60), rel=0.02)
    assert (row.dist_m, row.upper_elev) == pytest.approx((trace, -1000), abs=20)


@pytest.mark.parametrize("is_flown", [True, False])
def test_a_model_is_computed_and_fitted_where_it_was_observed(tmp_path, is_flown):
    """Outside itself, a polygon of many sides attracts as a line of the same mass does."""
    angles = np.linspace(0, 2 * np.pi, 40, endpoint=False)
    vertices = np.column_stack([10_000 + 500 * np.cos(angles), 900 + 500 * np.sin(angles)])
    np.savetxt(tmp_path / "m.txt", vertices, header="> 100", comments="")
    heights = np.full(len(X), 700.0) if is_flown else 400 + 300 * np.sin(X / 2000)
    area, below = 20 * 500**2 * np.sin(angles[1]), heights + 900
    gravity = 2 * GRAVITATIONAL_CONSTANT * 0.12 * area * below / (X**2 + below**2)
    table = table_of(gravity) if is_flown else table_of(gravity, elevation=heights)
    found = interpret_table(
        table,
        "model",
        model=tmp_path / "m.txt",
        fit="contrasts",
        observation_height=700 if is_flown else None,
    )
    assert found["blocks"].contrast[0] == pytest.approx(0.12, rel=0.01)
    assert np.abs(found["samples"].fit_mgal - gravity).max() < 0.005


@pytest.mark.parametrize("job, method", [("sources", "regression"), ("faults", "depth-dip")])
def test_errors_that_are_not_used_are_warned_of(job, method, caplog):
    interpret_table(table_of(point_mass(X, 1500), error=0.01), job, method=method)
    assert "errors were not used" in caplog.text


CLEAN = {
    "sources": (point_mass(X, 1500), "depth", 1500),
    "faults": (faulted_slab(X, 5.0, 1000.0, 2500.0), "upper", 1000),
}


@pytest.mark.parametrize("job", CLEAN)
def test_poor_readings_count_for_less(job, caplog):
    gravity, name, truth = CLEAN[job]
    errors = np.where(np.arange(len(X)) % 2, 0.3, 0.005)
    table = table_of(gravity + errors * np.random.default_rng(1).normal(size=len(X)))
    plain, weighted = (
        interpret_table(each, job)[job].iloc[0] for each in (table, table.assign(error=errors))
    )
    width, narrower = (row[f"{name}_hi"] - row[f"{name}_lo"] for row in (plain, weighted))
    assert weighted[f"{name}_m"] == pytest.approx(truth, rel=0.03) and narrower < width / 3
    assert "errors were not used" not in caplog.text


@pytest.mark.parametrize("job, settings", [("sources", {"max_sources": 3}), ("faults", {})])
def test_a_bad_reading_is_named_and_is_no_source(job, settings):
    gravity, name, truth = CLEAN[job]
    found = interpret_table(table_of(gravity + 3.0 * (X == 2500)), job, **settings)
    (row,) = (row for _, row in found[job].iterrows())
    assert "reading at 12,500 m" in row.note and row[f"{name}_m"] == pytest.approx(truth, rel=0.03)
    assert found["samples"].g_mgal.notna().all()
