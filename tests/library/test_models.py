"""Sections that are drawn by hand, against GMT and against prisms."""

from dataclasses import replace

import numpy as np
import pytest

from qgis_gravity import InputError, export_sections, fit_bodies, interpret_table, model_sections
from qgis_gravity.inversion.blocks import editing
from qgis_gravity.inversion.blocks.block import Block, Ground, first_fault
from qgis_gravity.inversion.blocks.fit import fit_blocks
from qgis_gravity.inversion.blocks.forward import LiveGravity, blocks_gravity
from qgis_gravity.workflows.models.burying import buried
from support.gmt import gmt, polygons_gravity
from support.physics import prisms_gravity
from support.scenes import EAST, LOCAL, NORTH
from support.solids import as_table
from support.surveys import lines, write_raster

ALONG = np.linspace(0, 10_000, 101)
LEVEL = Ground(ALONG, 0 * ALONG)
TRANSFORM = -8050, 100, 0, 8050, 0, -100
LINE = lines(LOCAL, [(-5000, 0), (5000, 0)], line_id=["A"])
SHAPES = {
    "convex": [(3000, 400), (6000, 600), (5000, 2500)],
    "concave": [(2000, 300), (7000, 300), (7000, 2000), (4500, 700), (2000, 2200)],
    "at the surface": [(2050, 0), (6050, 0), (4000, 1500)],
}


def block(points, contrast=0.3, **more):
    return Block("B", contrast, np.array(points, dtype=float), **more)


def box(start, end, top, base, **more):
    return block([(start, top), (end, top), (end, base), (start, base)], **more)


def agrees(found, expected):
    return np.abs(found - expected).max() < 1e-3 * np.abs(expected).max()


def model_file(path, *polygons):
    text = "".join(
        f"> {rho}\n" + "".join(f"{x} {z}\n" for x, z in points) for points, rho in polygons
    )
    path.write_text("# a model\n" + text)
    return path


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("name", SHAPES)
def test_endless_blocks_agree_with_gmt(name, way):
    expected = polygons_gravity(ALONG, [(SHAPES[name], 0.3)])
    assert agrees(blocks_gravity([block(SHAPES[name][::way])], LEVEL), expected)


@pytest.mark.parametrize("left, right", [(800, 800), (500, 3000), (None, 1000), (-400, 2000)])
def test_finite_blocks_agree_with_prisms_with_a_station_on_a_vertex(left, right):
    prism = [3000, 6000, -right, 1e7 if left is None else left, -1500, 0]
    expected = prisms_gravity(ALONG + 1e-3, 0 * ALONG, [prism], 0.3)
    assert agrees(
        blocks_gravity([box(3000, 6000, 0, 1500, left=left, right=right)], LEVEL), expected
    )


def test_a_block_that_runs_on_is_a_slab():
    slab = box(0, 10_000, 100, 600, runs_on=(True, True))
    assert blocks_gravity([slab], LEVEL) == pytest.approx(
        2 * np.pi * 6.6743e-3 * 0.3 * 500, rel=1e-4
    )


def test_sloping_ground(tmp_path):
    grid = write_raster(tmp_path / "g.tif", EAST / 1e4, TRANSFORM, LOCAL)
    dem = write_raster(tmp_path / "dem.tif", 300 + 0.05 * EAST, TRANSFORM, LOCAL)
    model = model_file(tmp_path / "m.txt", ([(4000, -100), (7000, -300), (6000, 900)], 400))
    found = model_sections(LINE, grid, model, dem=dem, regional="none")
    samples = found["samples"]
    np.savetxt(tmp_path / "track", np.column_stack([samples.dist_m, -samples.ground_m]))
    assert samples.ground_m.iloc[-1] == pytest.approx(550, abs=0.1)
    assert agrees(
        samples.fit_mgal.to_numpy(), gmt("talwani2d", model, f"-N{tmp_path / 'track'}")[:, -1]
    )
    assert "Elevation" in export_sections(found, tmp_path / "s.svg")[0].read_text()


def test_only_moved_edges_are_computed_again():
    live, blocks = LiveGravity(LEVEL), [block(SHAPES["concave"], left=900), box(0, 2000, 0, 300)]
    live(blocks)
    blocks = editing.moved(blocks, np.array([[2000.0, 300]]), np.array([[2300.0, 500]]))
    assert blocks[1].vertices[2].tolist() == [2300, 500]
    assert live(blocks) == pytest.approx(blocks_gravity(blocks, LEVEL))


def test_splitting_keeps_the_gravity_and_shares_the_cut():
    blocks = [block(SHAPES["concave"]), box(2000, 7000, 0, 300)]
    parts = editing.split(blocks, 0, np.array([3000.0, 100]), np.array([3100.0, 2500]))
    assert [len(each.vertices) for each in parts] in ([6, 4, 5], [4, 6, 5], [5, 4, 5], [4, 5, 5])
    assert blocks_gravity(parts, LEVEL) == pytest.approx(blocks_gravity(blocks, LEVEL))
    assert not first_fault(parts, LEVEL) and len({each.name for each in parts[:2]}) == 2
    with pytest.raises(InputError, match="across it"):
        editing.split(blocks, 0, np.array([9000.0, 0]), np.array([9000.0, 900]))


@pytest.mark.parametrize(
    "points, message",
    [
        ([(2000, 100), (6000, 900), (6000, 100), (2000, 700)], "crosses itself at 3,714 m"),
        ([(2000, -50), (6000, 100), (4000, 900)], "rises 50 m above the ground at 2,000 m"),
    ],
)
def test_an_impossible_block_is_named_and_kept(tmp_path, points, message):
    model = model_file(tmp_path / "m.txt", (points, 0.3))
    (row,) = interpret_table(as_table(ALONG, ALONG / 1e4), "model", model=model)[
        "blocks"
    ].itertuples()
    assert (
        row.status == "failed"
        and message in row.note
        and len(row.geometry.coords) == len(points) + 1
    )


@pytest.mark.parametrize(
    "text, message",
    [
        ("1 2\n", "line 1: expected a header"),
        ("> rock\n1 2\n", "density"),
        ("> 1\n1 a\n", "line 2"),
        ("", "no polygons"),
    ],
)
def test_a_bad_model_file_is_named_with_its_line(tmp_path, text, message):
    (tmp_path / "m.txt").write_text(text)
    with pytest.raises(InputError, match=message):
        interpret_table(as_table(ALONG, ALONG), "model", model=tmp_path / "m.txt")


def test_a_fit_moves_only_what_is_free():
    gravity = (
        polygons_gravity(ALONG, [(box(3000, 6000, 400, 1800).vertices, 0.3)]) + 5 + ALONG / 1e4
    )
    (found,) = fit_blocks([box(3000, 6000, 400, 1200, free=frozenset([2, 3]))], LEVEL, gravity, 1)
    assert found.vertices[:2].tolist() == [[3000, 400], [6000, 400]] and found.contrast == 0.3
    assert found.vertices[2:, 1] == pytest.approx(1800, rel=0.1)
    weak = replace(box(3000, 6000, 400, 1800), contrast=0.2, is_contrast_free=True)
    assert fit_blocks([weak], LEVEL, gravity, 1)[0].contrast == pytest.approx(0.3, rel=0.01)


def test_a_fit_never_turns_a_block_inside_out():
    gravity = -polygons_gravity(ALONG, [(SHAPES["convex"], 0.3)])
    drawn = [box(3000, 6000, 100, 400, free=frozenset(range(4)))]
    found = fit_blocks(drawn, LEVEL, gravity, 0)
    assert not first_fault(found, LEVEL) and 0 < found[0].area < drawn[0].area


def test_a_model_goes_round_through_every_format(tmp_path, command):
    gravity = prisms_gravity(EAST, NORTH, [[-2000, 1000, -1e6, 1e6, -1800, -400]], 0.3) - 12
    grid = write_raster(tmp_path / "g.tif", gravity, TRANSFORM, LOCAL)
    LINE.to_file(tmp_path / "l.gpkg")
    cover = [(-1e8, 0), (1e8, 0), (1e8, 50), (-1e8, 50)]
    model = model_file(
        tmp_path / "m.txt", (box(3200, 5600, 500, 1500).vertices, 300), (cover, -0.2)
    )
    drawn = command("model", grid, tmp_path / "l.gpkg", "--model", model, "--json")
    fitted = command(
        *("model", grid, tmp_path / "l.gpkg", "--model", model, "--fit", "vertices", "--json"),
        *("-o", tmp_path / "b.gpkg", "--sections", tmp_path / "b.gmt"),
    )
    assert fitted["blocks"][0]["rmse_mgal"] < 0.1 * drawn["blocks"][0]["rmse_mgal"]
    assert fitted["blocks"][1]["runs_on"] == "start end"
    own = np.array([row["fit_mgal"] - row["reg_mgal"] for row in fitted["samples"]])
    assert agrees(gmt("talwani2d", tmp_path / "b.gmt", "-T0/10000/100")[:, 1], own)
    for stored in ("b.gpkg", "b.gmt"):
        again = model_sections(LINE.assign(line_id="renamed"), grid, tmp_path / stored)["samples"]
        assert agrees((again.fit_mgal - again.reg_mgal).to_numpy(), own)
    elsewhere = lines(LOCAL, [(-5000, 3000), (5000, 3000)])
    assert "lies along it" in model_sections(elsewhere, grid, tmp_path / "b.gpkg")["blocks"].note[0]


def test_a_fitted_body_is_a_model(tmp_path):
    gravity = prisms_gravity(EAST, NORTH, [[-1500, 1500, -1000, 1000, -2000, -600]], 0.3)
    grid = write_raster(tmp_path / "g.tif", gravity, TRANSFORM, LOCAL)
    blocks = fit_bodies(LINE, grid, density_contrast=0.3)["blocks"]
    assert model_sections(LINE, grid, blocks)["blocks"].rmse_mgal[0] < 0.02 * gravity.max()
    endless = blocks.assign(left_m=None, right_m=None)
    misfits = [
        model_sections(LINE, grid, endless, strike_length=each)["blocks"].rmse_mgal[0]
        for each in (2000, None)
    ]
    assert misfits[0] < misfits[1] / 5


@pytest.mark.parametrize("shape", SHAPES)
def test_a_block_that_valleys_cut_is_trimmed_to_the_ground(shape):
    block = Block("Cut", 0.3, np.array(SHAPES[shape], float))
    for seed in range(10):
        bumps = np.random.default_rng(seed).uniform(-400, 1500, 12)
        ground = Ground(ALONG, np.interp(ALONG, np.linspace(0, 10_000, 12), bumps))
        trimmed = buried(block, ground)
        assert first_fault([trimmed], ground) == ""
        points = np.random.default_rng(seed).uniform((0, 0), (10_000, 3000), (60, 2))
        for point in points[np.abs(points[:, 1] - ground.at(points[:, 0])) > ground.tolerance]:
            is_rock = block.contains(point) and point[1] > ground.at(point[0])
            assert trimmed.contains(point) == is_rock
