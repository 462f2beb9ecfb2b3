"""Large input gives the right answer, reports its progress and can be stopped, or else is refused.

Its time and memory are in benchmarks/speed.
"""

import numpy as np
import pandas
import pytest

from qgis_gravity import InputError, export_sections, interpret_table, map_basement
from qgis_gravity.interruption import Interrupted, only_while, reporting_to
from qgis_gravity.inversion.blocks.block import Block, Ground, first_fault
from qgis_gravity.limits import MOST_VERTICES
from qgis_gravity.units import GRAVITATIONAL_CONSTANT
from support.scenes import LOCAL
from support.solids import as_table
from support.surveys import write_raster

ALONG = np.linspace(0, 10_000, 101)
CYLINDER = 2 * np.pi * GRAVITATIONAL_CONSTANT * 0.3 * 800**2 * 2000 / ((ALONG - 5000) ** 2 + 4e6)


def circle(count):
    angle = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return np.column_stack([5000 + 800 * np.cos(angle), 2000 + 800 * np.sin(angle)])


def on_cylinder(tmp_path, vertices, **settings):
    np.savetxt(tmp_path / "m.txt", vertices, "%.6f", header="> 0.25", comments="")
    table = as_table(ALONG, CYLINDER)
    return interpret_table(table, "model", model=tmp_path / "m.txt", regional="none", **settings)


def test_a_circle_of_many_vertices_is_a_cylinder(tmp_path):
    done = []
    with reporting_to(done.append):
        found = on_cylinder(tmp_path, circle(20_000), fit="contrasts")
    assert found["samples"].fit_mgal.to_numpy() == pytest.approx(CYLINDER, rel=1e-3)
    assert done == sorted(done) and len(set(done)) > 5
    with only_while(lambda: max(done) < 0.5), reporting_to(done.append), pytest.raises(Interrupted):
        done[:] = [0]
        on_cylinder(tmp_path, circle(20_000))


@pytest.mark.parametrize("count", [5, 16, 17, 257, 5000])
def test_a_crossing_is_found_wherever_it_lies(count):
    level = Ground(ALONG, 0 * ALONG)
    assert not first_fault([Block("B", 0.3, circle(count))], level)
    for index in {0, 15 % count, count // 2, count - 1}:
        swapped, pierced = circle(count), circle(count)
        swapped[[index - 1, index]] = swapped[[index, index - 1]]
        pierced[index] += 2.2 * ([5000, 2000.001] - pierced[index])  # out through the far side
        for vertices in (swapped, pierced):
            assert "crosses itself" in first_fault([Block("B", 0.3, vertices)], level)


def test_too_many_vertices_are_refused(tmp_path):
    (row,) = on_cylinder(tmp_path, circle(2000), fit="vertices")["blocks"].itertuples()
    assert row.status == "failed" and "2,000 free vertices" in row.note
    (tmp_path / "m.txt").write_text("> 1\n" + "1 1\n" * (MOST_VERTICES + 1))
    with pytest.raises(InputError, match="over 200,000 vertices"):
        interpret_table(as_table(ALONG, ALONG), "model", model=tmp_path / "m.txt")


def test_wells_beyond_those_that_tie_a_map_test_it(tmp_path, monkeypatch, caplog):
    def depth(x, y):
        return 200 + 400 * np.exp(-(x**2 + y**2) / 3e7)

    monkeypatch.setattr("qgis_gravity.workflows.basins.model._MOST_WELLS", 30)
    slab = -0.4 * 2 * np.pi * GRAVITATIONAL_CONSTANT
    gravity = slab * depth(*np.meshgrid(*[np.arange(-9750, 10_000, 500.0)] * 2))
    grid = write_raster(tmp_path / "g.tif", gravity, (-1e4, 500, 0, 1e4, 0, -500), LOCAL)
    x, y = np.random.default_rng(0).uniform(-9000, 9000, (2, 200))
    wells = pandas.DataFrame({"well": range(200), "x": x, "y": y, "Basement": depth(x, y)})
    settings, done = dict(wells=wells, density_contrast=-0.4), []
    with reporting_to(done.append):
        ties = map_basement(grid, tmp_path / "d.tif", cell_size=500, **settings)["well_ties"]
    ties = ties[ties.formation == "Basement"]
    assert ties.blind_m.to_numpy() == pytest.approx(depth(x, y), rel=0.05)
    assert done == sorted(done) and done[-1] > 0.9 and "widened" not in caplog.text

    monkeypatch.setattr("qgis_gravity.workflows.basins.job.MOST_BASIN_CELLS", 2000)
    map_basement(grid, tmp_path / "d.tif", cell_size=100, **settings)
    assert "cell size was widened to 500 m" in caplog.text


def test_zogm_finds_its_regional_with_a_well_at_every_sample():
    along = np.linspace(0, 10_000, 41)
    slab = -0.4 * 2 * np.pi * GRAVITATIONAL_CONSTANT * 500
    wells = pandas.DataFrame({"well": range(41), "dist_m": along, "Basement": 500})
    settings = dict(wells=wells, method="zogm", regional="linear", density_contrast=-0.4)
    found = interpret_table(as_table(along, slab + along / 1e3), "tops", **settings)["top_points"]
    assert found.query("formation == 'Basement'").depth_m.to_numpy() == pytest.approx(500, rel=0.01)


def test_a_legend_counts_the_blocks_that_it_cannot_list(tmp_path):
    blocks = (f"> 0.1\n{x} 10\n{x + 90} 10\n{x} 900\n" for x in range(0, 3000, 100))
    (tmp_path / "m.txt").write_text("".join(blocks))
    found = interpret_table(as_table(ALONG, CYLINDER), "model", model=tmp_path / "m.txt")
    assert "and 6 more" in export_sections(found, tmp_path / "s.svg")[0].read_text()
