"""Edges and Euler depths, against contacts and ideal bodies whose places are known."""

import numpy as np
import pytest
import shapely

import qgis_gravity
from support.maps import CELL, CRS, RaggedMap, contact, on_cells, write_map
from support.physics import bell, cell_centres, metres_from, noise, prisms_gravity
from support.surveys import write_raster

SHAPE = 100, 110
EAST, NORTH = cell_centres(on_cells(SHAPE), SHAPE)
TREND = 3e-4 * NORTH - 2e-4 * EAST - 40


def rough(seed, deviation=0.05, cells=1.5):
    return TREND + noise(np.random.default_rng(seed), SHAPE, deviation, cells)


@pytest.mark.parametrize(("azimuth", "is_south_up"), [(90, False), (215, False), (330, True)])
def test_a_contact_is_one_line_within_a_cell(azimuth, is_south_up, tmp_path):
    values, across = contact(EAST, NORTH, azimuth)
    values += rough(azimuth)
    values[np.random.default_rng(0).uniform(size=SHAPE) < 0.05] = np.nan
    grid = write_map(tmp_path / "g.tif", values)
    if is_south_up:
        left, _, _, top, _, _ = on_cells(SHAPE)
        write_raster(grid, values[::-1], (left, CELL, 0, -top, 0, CELL), CRS)
    (edge,) = qgis_gravity.trace_edges(grid)["edges"].itertuples()
    points = shapely.get_coordinates(edge.geometry)
    assert np.abs(points @ across).max() < CELL
    assert edge.length_m == pytest.approx(edge.geometry.length, rel=1e-3) and edge.length_m > 22e3
    assert edge.dense_az == pytest.approx(azimuth, abs=2)
    assert (points[-1] - points[0]) @ [-across[1], across[0]] > 0  # dense on the right


@pytest.mark.parametrize(("contrast", "side"), [(0.3, "inside"), (-0.3, "outside")])
def test_a_block_is_ringed_at_each_height(contrast, side, tmp_path, command):
    block = np.array([[-5000, 5000, -4000, 4000, -2000, -300]])
    grid = write_map(tmp_path / "g.tif", prisms_gravity(EAST, NORTH, block, contrast) + TREND)
    edges = command("edges", grid, "--height=200", "--levels=3", "--json")["edges"]
    assert [(e["height_m"], e["dense_side"]) for e in edges] == [(h, side) for h in (200, 400, 800)]
    # Over an endless contact it is 2 G contrast ln(base / top).
    assert edges[0]["strength"] == pytest.approx(13.35 * 0.3 * np.log(2200 / 500), rel=0.15)
    ring = qgis_gravity.trace_edges(grid)["edges"].geometry[0]
    assert ring.is_closed and ring.bounds == pytest.approx((-5000, -4000, 5000, 4000), abs=CELL / 2)


@pytest.mark.parametrize(("deviation", "cells"), [(0, 0), (0.2, 0), (0.2, 2), (1, 5)])
def test_noise_and_the_rims_of_gaps_give_nothing(deviation, cells, tmp_path, command):
    values = rough(1, deviation, cells)
    values[30:50, 40:70] = values[80:, :25] = np.nan
    grid = write_map(tmp_path / "g.tif", values)
    assert command("edges", grid, "--json", "-o", tmp_path / "e.gpkg") == {"edges": []}
    assert "No edge stands out" in command.err
    assert command("euler", grid, "--json") == {"euler_points": []}


def test_the_fill_of_a_clean_curved_map_gives_no_edges(tmp_path):
    scene = RaggedMap.drawn(5)
    east, north = scene.nodes
    values = np.where(scene.blank, np.nan, 1e-8 * east * (east + 2 * north) + 1e-3 * north)
    assert qgis_gravity.trace_edges(write_map(tmp_path / "g.tif", values))["edges"].empty


def test_faults_are_found_and_measured_without_drawing(tmp_path):
    values, across = contact(EAST, NORTH, 100)
    grid = write_map(tmp_path / "g.tif", values + rough(2, 0.02))
    lines = qgis_gravity.cross_lines(qgis_gravity.trace_edges(grid)["edges"], 11e3, 18e3)
    assert list(lines.line_id) == ["E1-1", "E1-2", "E1-3"]
    faults = qgis_gravity.fit_faults(lines[1:2], grid, method="contact", density_contrast=-0.25)
    (fault,) = faults["faults"].itertuples()
    assert (fault.upper_m, fault.lower_m) == pytest.approx((500, 2000), rel=0.2)
    assert abs(shapely.get_coordinates(fault.geometry)[0] @ across) < CELL


@pytest.mark.parametrize(
    ("shape", "index"), [("sphere", 2), ("vertical-cylinder", 1), ("horizontal-cylinder", 1)]
)
def test_euler_finds_an_ideal_body_and_its_index(shape, index, tmp_path):
    def distance(x, y):
        return 0.8 * x + 0.6 * y - 1100 if "horizontal" in shape else np.hypot(x - 1100, y + 700)

    grid = write_map(tmp_path / "g.tif", bell(shape, distance(EAST, NORTH), 1500, -8) + rough(3))
    found = qgis_gravity.euler_depths(grid)["euler_points"]
    assert len(found) in (range(3, 20) if "horizontal" in shape else [1])
    assert (found.si == index).all() and (found.geometry.z == -found.depth_m).all()
    assert np.median(found.depth_m) == pytest.approx(1500, rel=0.02)
    assert (abs(found.depth_m - 1500) < 3 * found.error_m).all()
    assert np.abs(distance(found.geometry.x, found.geometry.y)).max() < CELL / 2


def test_euler_in_degrees_on_a_continued_grid_with_its_settings(tmp_path, command):
    geotransform = 9.75, 0.005, 0, 60.1, 0, -0.002
    places = metres_from(*cell_centres(geotransform, (100, 100)), 10, 60)
    values = bell("sphere", np.hypot(*places), 1500)
    grid, higher = write_raster(tmp_path / "g.tif", values, geotransform, 4326), tmp_path / "h.tif"
    command("filter", grid, higher, "--height=600")
    found = command("euler", higher, "--structural-index=2", "--window=5000", "--json")
    (row,) = found["euler_points"]
    assert (row["depth_m"], row["window_m"]) == pytest.approx((1500, 5000), rel=0.01)
    (row,) = command("euler", grid, "--structural-index=1", "--json")["euler_points"]
    assert (
        row["si_best"] == pytest.approx(2, abs=0.05) and 1500 - row["depth_m"] < 3 * row["error_m"]
    )
    assert "window is in metres" in command.fails("euler", grid, "--window=10")
