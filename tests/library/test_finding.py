"""Finding the bodies on a map with no line drawn."""

from dataclasses import replace

import numpy as np
import pytest

import qgis_gravity
from qgis_gravity.density.forward import Heights
from qgis_gravity.density.invert import invert
from qgis_gravity.density.propose import Proposal, propose
from qgis_gravity.density.survey import Survey
from qgis_gravity.layers.bodies import BODIES, BODY_OUTLINES
from qgis_gravity.workflows.density import finding
from qgis_gravity.workflows.density.finding import FindJob, Found, distinct
from qgis_gravity.workflows.shared.rows import Rows
from support.density import (
    BLOCKS,
    CELL,
    CRS,
    EAST,
    GEOTRANSFORM,
    MASSES,
    MIDDLES,
    NORTH,
    SHAPE,
    regional,
    two_blocks,
)
from support.physics import noise, prisms_gravity
from support.real_lines import CONTRASTS, REAL_LINES
from support.surveys import write_raster


@pytest.fixture
def grid(tmp_path):
    return write_raster(tmp_path / "grid.tif", two_blocks(), GEOTRANSFORM, CRS)


def test_both_blocks_are_found_and_a_line_gives_its_row_again(grid):
    found = qgis_gravity.find_bodies(grid, density_contrast=-0.3)
    bodies, lines = found["bodies"], found["lines"]
    assert bodies.line_id.tolist() == lines.line_id.tolist() == ["1", "2"]
    assert bodies.contrast.tolist() == pytest.approx([0.3, -0.3], rel=0.05)
    assert bodies.get_coordinates().to_numpy() == pytest.approx(MIDDLES, abs=200)
    assert (bodies.mass_kg / 1000).tolist() == pytest.approx(MASSES, rel=0.1)
    assert ((bodies.status == "ok") & (bodies.top_lo < 500) & (bodies.top_hi > 500)).all()
    assert set(found["body_outlines"].line_id) == {"1", "2"}
    again = qgis_gravity.fit_bodies(lines[1:], grid, density_contrast=lines.contrast[1])["bodies"]
    assert (again.top_m[0], again.base_m[0]) == (bodies.top_m[1], bodies.base_m[1])


def test_the_command_fits_the_strongest_and_says_that_there_are_more(grid, command, tmp_path):
    files = "--voxels", tmp_path / "m.tif", "--sections", tmp_path / "s.svg"
    (body,) = command("find", grid, "--most-bodies", 1, "--json", *files)["bodies"]
    assert body["peak_mgal"] > 0 and "were not fitted" in command.err
    assert "<image" in (tmp_path / "s.svg").read_text() and (tmp_path / "m.tif").exists()


def test_a_basin_that_fills_much_of_the_map_has_no_side_lobes():
    gravity = prisms_gravity(EAST, NORTH, [[-3000, 3000, -2500, 2500, -500, 0]], -0.3)
    survey = Survey(gravity + regional(), (CELL, CELL), Heights.level(SHAPE))
    found = invert(survey, (-0.3, 0.3), 3200, 0.05)
    assert [np.sign(each.peak) for each in propose(found, 0.0)] == [-1]


def test_lines_are_tried_until_a_fit_is_like_the_anomaly(grid, monkeypatch):
    across, lines = finding.line_across, []

    def astray(body, others, mesh, share):
        lines.append(across(others[0] if share == 1 else body, [], mesh, share))
        return lines[-1]

    monkeypatch.setattr(finding, "line_across", astray)
    bodies = qgis_gravity.find_bodies(grid, density_contrast=0.3, most_bodies=1)["bodies"]
    assert bodies.get_coordinates().to_numpy() == pytest.approx(MIDDLES[:1], abs=200)
    assert len(lines) == 2


def test_of_fits_that_are_only_roughly_like_it_the_closest_is_kept(grid, monkeypatch):
    across, lines, factors = finding.line_across, [], iter([2.5, 1.5, 2.0])
    monkeypatch.setattr(finding, "line_across", lambda *a: lines.append(across(*a)) or lines[-1])
    monkeypatch.setattr(Proposal, "unlikeness", lambda *_: next(factors))
    (line,) = qgis_gravity.find_bodies(grid, density_contrast=0.3, most_bodies=1)["lines"].geometry
    assert line.length == pytest.approx(np.linalg.norm(lines[1][1] - lines[1][0]), rel=1e-3)


@pytest.fixture
def dense_pair(tmp_path):
    gravity = prisms_gravity(EAST, NORTH, BLOCKS, 0.3) + regional()
    gravity += noise(np.random.default_rng(0), SHAPE, 0.02)
    return write_raster(tmp_path / "grid.tif", gravity, GEOTRANSFORM, CRS)


def test_two_bodies_that_the_model_shows_as_one_heap_get_a_row_each(dense_pair, monkeypatch):
    def as_one(*arguments):
        heaps, names = propose(*arguments), ("places", "depths", "masses")
        joined = {name: np.concatenate([getattr(each, name) for each in heaps]) for name in names}
        return [replace(heaps[0], **joined)]

    monkeypatch.setattr(finding, "propose", as_one)
    bodies = qgis_gravity.find_bodies(dense_pair, density_contrast=0.3)["bodies"]
    assert bodies.get_coordinates().to_numpy() == pytest.approx(MIDDLES, abs=200)


def test_a_fit_that_takes_in_a_stronger_anomaly_is_not_kept(dense_pair, monkeypatch):
    def covers(found, points):  # as if each outline ran on to the north-west
        return points[:, 0] < found.body.coordinates[0, 0] + 1000

    monkeypatch.setattr(Found, "covers", covers)
    bodies = qgis_gravity.find_bodies(dense_pair, density_contrast=0.3)["bodies"]
    assert bodies.get_coordinates().to_numpy() == pytest.approx(MIDDLES[:1], abs=200)


@pytest.mark.parametrize("apart, has_summit", [(1000, False), (4000, True)])
def test_what_a_body_leaves_of_a_heap_counts_only_with_a_summit(apart, has_summit):
    places = np.array([[0.0, 0.0], [0.0, apart]])
    heap = Proposal(places, np.full(2, 1000.0), np.array([-2e9, -1e9]), places[0], -15.0)
    rest = heap.rest(np.array([True, False]))
    assert (rest is not None) == has_summit
    assert not has_summit or rest.peak == pytest.approx(-6.674, rel=1e-3)  # G m / z^2


def test_a_part_of_a_stronger_body_is_dropped_whichever_was_fitted_first():
    def square(x, half, peak):
        corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * half + [x, 0.0]
        body = Rows(BODIES, {"peak_mgal": peak}, np.array([[x, 0.0]]))
        return Found(None, None, [body, Rows(BODY_OUTLINES, {"widest": 1}, corners)])

    part, whole, dense = square(600, 100, -2.0), square(0, 1000, -5.0), square(-500, 100, 1.0)
    kept = distinct([part, dense, whole])
    assert [each.body.values["peak_mgal"] for each in kept] == [-5.0, 1.0]


@pytest.mark.parametrize("survey, peak", [("Sandstone", 43), ("Grotta Gigante", -1.0)])
def test_a_real_map_of_one_body_has_no_other(shared, survey, peak):
    case = REAL_LINES[survey]
    told = {"density_contrast": CONTRASTS[case.file], **case.sampling}
    bodies = qgis_gravity.find_bodies(shared / case.file, **told)["bodies"]
    assert bodies.peak_mgal[bodies.status == "ok"].tolist() == pytest.approx([peak], rel=0.2)


@pytest.mark.parametrize("cells", [0.0, 2.0])
def test_noise_has_no_body(tmp_path, cells):
    values = regional() + noise(np.random.default_rng(5), SHAPE, 0.05, cells)
    grid = write_raster(tmp_path / "noise.tif", values, GEOTRANSFORM, CRS)
    assert "ok" not in qgis_gravity.find_bodies(grid, most_bodies=1)["bodies"].status.tolist()


@pytest.mark.parametrize(
    "bounds, ends", [((-0.3, 0.3), None), ((-0.4, -0.1), (0.1, 0.4)), ((-2.4, 0.0), (0.6, 2.4))]
)
def test_an_unusual_range_of_contrast_reaches_the_fit(bounds, ends):
    job = FindJob(min_contrast=bounds[0], max_contrast=bounds[1]).body_job(-1, -bounds[0])
    if ends is None:
        assert job.density_contrast is None
    else:
        factor = 1 - job.contrast_error / 100
        assert -job.density_contrast * np.array([factor, 1 / factor]) == pytest.approx(ends)
