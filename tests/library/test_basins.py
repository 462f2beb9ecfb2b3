"""Closed basins, as maps and as sections."""

import logging
import re
from dataclasses import replace

import numpy as np
import pandas
import pytest
import rasterio
import shapely
from geopandas import GeoDataFrame

from qgis_gravity import GravityError, interpret_table, map_basement, trace_formations
from qgis_gravity.inversion.basins.forward import Attraction, Fill
from qgis_gravity.inversion.basins.lattice import Lattice
from qgis_gravity.workflows.basins import job
from qgis_gravity.workflows.basins.outcrop import cells_inside, points_inside
from qgis_gravity.workflows.shared.shapes import oriented
from support.basins import SLAB, basin_prisms, centres, closed_basin, slab_and_residual, wells_at
from support.physics import noise, prisms_gravity
from support.scenes import LOCAL
from support.surveys import lines, write_raster

CELLS = 33


@pytest.fixture(scope="module", params=[0, 1], ids=["constant", "compacting"])
def any_basin(request):
    return closed_basin(request.param, prisms_gravity, CELLS)


@pytest.fixture(scope="module")
def basin():
    return closed_basin(2, prisms_gravity, CELLS)


@pytest.fixture
def run(basin, tmp_path):
    def run(of=basin, grid=None, **settings):
        settings = {"density_contrast": of.contrast, "compaction": of.compaction or 0, **settings}
        grid = grid or of.write(tmp_path / "g.tif")
        layers = map_basement(grid, tmp_path / "d.tif", **settings)
        with rasterio.open(tmp_path / "d.tif") as raster:
            return dict(zip(raster.descriptions, raster.read()), **layers, **raster.tags())

    return run


def error_of(depth, basin):
    return np.sqrt(np.nanmean((depth - basin.depth)[basin.depth > 0] ** 2)) / basin.depth.max()


def held(found, basin):
    inside = (found["depth_lo"] <= basin.depth) & ~(basin.depth > found["depth_hi"])
    return inside[basin.depth > 0].mean()


def cell(row, column):
    return row * CELLS + column


def test_the_forward_model_agrees_with_prisms(any_basin):
    depth, size, length = any_basin.depth, any_basin.cell, any_basin.compaction or np.inf
    prisms = basin_prisms(depth, size, any_basin.contrast, any_basin.compaction, 16)
    expected = prisms_gravity(*centres(CELLS, size), *prisms)
    fill = Fill.uniform(any_basin.contrast, length)
    found = Attraction(Lattice(depth.shape, (size, size)), fill)(depth, fill)
    assert np.abs(found - expected).max() < 0.005 * np.abs(expected).max()


def test_outcrop_and_a_contrast_are_enough(any_basin, run, tmp_path):
    found = run(any_basin, outcrop=any_basin.outcrop())
    assert error_of(found["depth_m"], any_basin) < 0.04 and held(found, any_basin) > 0.9
    assert (found["depth_m"][any_basin.depth == 0] == 0).all() and found["STATUS"] == "ok"
    end = CELLS // 2 * any_basin.cell
    points = trace_formations(
        lines(LOCAL, [(-end, 0), (end, 0)]),
        tmp_path / "g.tif",
        outcrop=any_basin.outcrop(),
        density_contrast=any_basin.contrast,
        compaction=any_basin.compaction or 0,
    )["top_points"].query("formation == 'Basement'")
    for band in ("depth_m", "depth_lo", "depth_hi"):
        assert points[band].to_numpy() == pytest.approx(found[band][CELLS // 2], abs=1)


def test_compaction_that_is_not_given_widens_the_deep_end(run):
    basin = closed_basin(1, prisms_gravity, CELLS)
    found = run(basin, outcrop=basin.outcrop(), compaction=None)
    assert found["depth_m"].max() < 0.85 * basin.depth.max() and held(found, basin) > 0.9


def test_wells_estimate_a_compaction_that_is_not_given(run):
    basin = closed_basin(1, prisms_gravity, CELLS)
    wells = basin.wells([cell(16, 16), cell(12, 14), cell(20, 19), cell(15, 10), cell(22, 14)])
    found = run(basin, outcrop=basin.outcrop(), wells=wells, compaction=None, contrast_error=5)
    length = re.search(r"compaction of ([\d,]+) m", found["NOTE"])[1].replace(",", "")
    assert float(length) == pytest.approx(basin.compaction, rel=0.25)
    assert error_of(found["depth_m"], basin) < 0.03


def test_the_parabolic_law(basin, run):
    """As papers write it, the contrast is c^3 / (c - alpha z)^2."""
    prisms, _ = basin_prisms(basin.depth, basin.cell, 1.0, 1e9, 6)
    alpha, middles = 1e-4, -prisms[:, 4:].mean(axis=1)
    contrasts = basin.contrast**3 / (basin.contrast - alpha * middles) ** 2
    law = replace(basin, gravity=prisms_gravity(*centres(CELLS, basin.cell), prisms, contrasts))
    known = {"outcrop": basin.outcrop(), "compaction": -basin.contrast / alpha}
    assert error_of(run(law, compaction_law="parabolic", **known)["depth_m"], basin) < 0.025
    assert error_of(run(law, **known)["depth_m"], basin) > 0.05


def test_a_basin_from_the_air(basin, run, tmp_path):
    prisms = basin_prisms(basin.depth, basin.cell, basin.contrast, None)
    flown = replace(basin, gravity=prisms_gravity(*centres(CELLS, basin.cell), *prisms, 800.0))
    dem = write_raster(tmp_path / "dem.tif", 0 * basin.depth + 1500, basin.transform, LOCAL)
    known = {"outcrop": basin.outcrop(), "dem": dem}
    assert error_of(run(flown, observation_height=2300, **known)["depth_m"], basin) < 0.03
    assert error_of(run(flown, **known)["depth_m"], basin) > 0.06
    with pytest.raises(GravityError, match="below the ground, at 1,500 m"):
        run(flown, observation_height=800, **known)


def test_gravity_that_tells_nothing_leaves_the_map_to_the_wells(basin, run, tmp_path):
    rng, (east, north) = np.random.default_rng(0), centres(CELLS, basin.cell)
    depth = 1500 + 0.02 * east + noise(rng, east.shape, 100, 5.0)
    fill = SLAB * basin.contrast * depth
    granites = noise(rng, east.shape, 8 * fill.std(), 2.0)
    cluttered = replace(basin, depth=depth, gravity=fill + granites)
    cells, path = rng.choice(depth.size, 12, False), tmp_path / "b.tif"
    found = run(cluttered, wells=cluttered.wells(cells), background_grid=path)
    places = np.column_stack([east.ravel(), north.ravel()])
    slab, alone = (
        error_of(
            slab_and_residual(each, places, cells, depth.ravel(), basin.contrast).reshape(
                depth.shape
            ),
            cluttered,
        )
        for each in (cluttered.gravity.ravel(), np.zeros(depth.size))
    )
    assert error_of(found["depth_m"], cluttered) < min(slab / 4, 2 * alone)
    assert held(found, cluttered) > 0.9 and "follows the wells poorly" in found["NOTE"]
    line = lines(LOCAL, [(-16 * basin.cell, 0), (16 * basin.cell, 0)])
    known = {"wells": cluttered.wells(cells), "density_contrast": basin.contrast, "compaction": 0}
    section = trace_formations(line, tmp_path / "g.tif", **known)["top_points"].tail(CELLS)
    assert section.depth_m.to_numpy() == pytest.approx(found["depth_m"][16], abs=1)
    assert "falls back on the ties" in section.note.iloc[0]
    assert float(found["BLIND_SLAB_M"]) > 4 * float(found["BLIND_M"])
    with rasterio.open(path) as raster:
        assert np.std(raster.read(1) - granites) < 0.15 * granites.std()
    with pytest.raises(GravityError, match="a file each"):
        run(outcrop=basin.outcrop(), background_grid=tmp_path / "d.tif")


def test_a_moho_goes_far_below_ties_that_are_all_at_sea(basin, run):
    east = centres(CELLS, 50_000.0)[0]
    depth = 35_000 + 24_000 * np.tanh(east / 200_000)
    sides = np.array([-1e9, *(east[0, 1:] - 25_000), 1e9])
    strips = [(*sides[i : i + 2], -1e9, 1e9, -depth[0, i], -1) for i in range(CELLS)]
    gravity = prisms_gravity(east, 0 * east, np.array(strips), -0.4) + 500
    crust = replace(basin, depth=depth, gravity=gravity, cell=50_000.0, contrast=-0.4)
    found = run(crust, wells=crust.wells([cell(5, 2), cell(16, 9), cell(28, 6)]))
    assert found["depth_m"][16, -1] > 40_000 and held(found, crust) > 0.9


def test_the_blind_errors_of_the_plain_ways(basin, run):
    cells = np.array([cell(16, 16), cell(10, 14), cell(21, 20), cell(15, 9), cell(3, 29)])
    found, depth = run(wells=basin.wells(cells), contrast_error=0), basin.depth.ravel()
    places = np.reshape(centres(CELLS, basin.cell), (2, -1)).T
    for tag, gravity in ("BLIND_SLAB_M", basin.gravity.ravel()), ("BLIND_TIES_M", 0 * depth):
        misses = [
            (
                slab_and_residual(gravity, places, cells[cells != out], depth, basin.contrast)
                - depth
            )[out]
            for out in cells
        ]
        assert float(found[tag]) == pytest.approx(np.sqrt(np.mean(np.square(misses))), rel=0.01)


def test_a_residual_anomaly_needs_no_ties(basin, run):
    prisms = basin_prisms(basin.depth, basin.cell, basin.contrast, None)
    own = replace(basin, gravity=prisms_gravity(*centres(CELLS, basin.cell), *prisms))
    found = run(own, regional="none")
    assert error_of(found["depth_m"], basin) < 0.04 and held(found, basin) > 0.9


def test_wells_are_met_and_fix_the_contrast(basin, run):
    cells = [
        cell(*each) for each in ((16, 16), (10, 14), (21, 20), (15, 9), (2, 2), (30, 29), (3, 29))
    ]
    found = run(wells=basin.wells(cells), density_contrast=None)
    assert found["depth_m"].ravel()[cells] == pytest.approx(basin.depth.ravel()[cells], abs=1)
    assert error_of(found["depth_m"], basin) < 0.06 and held(found, basin) > 0.9
    assert found["well_ties"].contrast.dropna().iloc[0] == pytest.approx(basin.contrast, rel=0.15)
    assert "give a contrast of" in found["NOTE"]
    width = found["depth_hi"] - found["depth_lo"]
    assert width[16, 16] < width[16, 17] < width[16, 22]


def test_a_short_well_is_a_least_depth(basin, run):
    truth = basin.depth[16, 16]
    alone = run(outcrop=basin.outcrop())["depth_m"][16, 16]
    for end, expected in (truth / 2, alone), (1.5 * truth, 1.5 * truth):
        wells = pandas.DataFrame(
            {"well": ["A", "B"], "formation": ["Sand", "Basement"], "top_m": 0.0}
        )
        wells = wells.assign(x=[0, -15 * basin.cell], y=[0, 15 * basin.cell], td=[end, 10])
        found = run(outcrop=basin.outcrop(), wells=wells)
        assert found["depth_m"][16, 16] == pytest.approx(expected, rel=0.02)
        assert found["depth_hi"][16, 16] > 1.05 * expected
        assert ("above the end of well A" in found.get("NOTE", "")) == (end > truth)


def test_two_close_wells_that_disagree_do_not_bend_the_map(basin, run):
    wells = basin.wells([cell(16, 16), cell(16, 16), cell(3, 3), cell(29, 29), cell(3, 29)])
    wells.loc[1, ["x", "top_m"]] += [80, 600]
    assert error_of(run(wells=wells)["depth_m"], basin) < 0.15


def test_gaps_an_edge_and_degrees(basin, run, tmp_path):
    gravity = basin.gravity[:, :20].copy()
    gravity[12:15, 10:13] = np.nan
    step, half = basin.cell / 111_000, CELLS * basin.cell / 2
    transform = (
        -half / 111_320,
        step * 111_000 / 111_320,
        0,
        half / 110_574,
        0,
        -step * 111_000 / 110_574,
    )
    grid = write_raster(tmp_path / "cut.tif", gravity, transform, 4326)
    depth = run(grid=grid, outcrop=basin.outcrop())["depth_m"]
    assert np.array_equal(np.isnan(depth), np.isnan(gravity))
    assert error_of(np.pad(depth, [(0, 0), (0, CELLS - 20)], constant_values=np.nan), basin) < 0.06


def test_a_large_map_is_coarsened(basin, run, monkeypatch, caplog):
    monkeypatch.setattr(job, "MOST_BASIN_CELLS", 400)
    with caplog.at_level(logging.WARNING):
        depth = run(outcrop=basin.outcrop())["depth_m"]
    assert depth.shape == (17, 17) and "widened" in caplog.text
    assert np.nanmax(depth) == pytest.approx(basin.depth.max(), rel=0.15)


def test_the_command_with_every_output(basin, command, tmp_path):
    wells = basin.wells([cell(16, 16), cell(10, 14), cell(21, 20)])
    upper = wells.assign(formation="Shale", top_m=wells.top_m / 2)
    pandas.concat([wells.assign(formation="Sand", top_m=0), upper, wells]).to_csv(
        tmp_path / "w.csv", index=False
    )
    basin.outcrop().to_file(tmp_path / "o.gpkg")
    dem = write_raster(tmp_path / "dem.tif", 0 * basin.depth + 250, basin.transform, LOCAL)
    printed = command(
        *("basement", basin.write(tmp_path / "g.tif"), "-o", tmp_path / "d.tif", "--dem", dem),
        *("--wells", tmp_path / "w.csv", "--outcrop", tmp_path / "o.gpkg", "--formations"),
        *("--density-contrast", basin.contrast, "--contour-interval", 500, "--json"),
        *("--plot", tmp_path / "p.svg", "--layers", tmp_path / "l.gpkg"),
    )
    with rasterio.open(tmp_path / "d.tif") as raster:
        bands = dict(zip(raster.descriptions, raster.read()))
    assert bands["elev_m"] == pytest.approx(250 - bands["depth_m"], abs=0.01)
    assert bands["top of Shale"] == pytest.approx(bands["depth_m"] / 2, abs=0.01)
    assert {row["depth_m"] % 500 for row in printed["contours"]} == {0}
    for row in printed["well_ties"]:
        assert row["blind_lo"] <= row["drilled_m"] <= row["blind_hi"]
    assert "3 wells" in (tmp_path / "p.svg").read_text() and (tmp_path / "l.gpkg").exists()


@pytest.mark.parametrize(
    "settings, message",
    [
        ({}, "needs wells or outcrop"),
        ({"outcrop": True, "density_contrast": None}, "needs the density contrast"),
        ({"wells": [cell(16, 16)], "density_contrast": None}, "too few of unlike depth"),
        ({"outcrop": True, "extent": [1e6, 1e6, 2e6, 2e6]}, "outside the grid"),
        ({"outcrop": True, "cell_size": 2e4}, "needs 6 each way"),
        ({"outcrop": GeoDataFrame(geometry=[shapely.Point(0, 0)], crs=LOCAL)}, "Expected polygons"),
    ],
)
def test_what_is_missing_is_named(basin, run, tmp_path, settings, message):
    if settings.get("outcrop") is True:
        settings["outcrop"] = basin.outcrop()
    if "wells" in settings:
        settings["wells"] = basin.wells(settings["wells"])
    with pytest.raises(GravityError, match=message):
        run(**settings)
    assert not (tmp_path / "d.tif").exists()


def test_a_contrast_of_the_wrong_sign_is_doubted(basin, run):
    found = run(outcrop=basin.outcrop(), density_contrast=0.3)
    assert found["STATUS"] == "doubtful" and "wrong sign" in found["NOTE"]


def test_polygons_that_overlap_and_have_holes():
    shapes = [
        shapely.Point(9.1, 8.2).buffer(7).difference(shapely.Point(8, 8).buffer(2.3)),
        shapely.box(-4, 10.5, 12.5, 30),
    ]
    rings = [
        ring
        for each in shapes
        for ring in oriented(list(map(shapely.get_coordinates, shapely.get_rings(each))))
    ]
    points = np.indices((20, 18)).reshape(2, -1).T * 1.0
    expected = shapely.contains_xy(shapely.union_all(shapes), *points.T)
    assert np.array_equal(cells_inside(rings, (20, 18)).ravel(), expected)
    assert np.array_equal(points_inside(rings, points), expected)


def bern_errors(shared, choices):
    """For each choice of ties: the RMS error at the other holes, ours and the plain formula's."""
    profile, holes = (pandas.read_csv(shared / f"truth/bern_{n}.csv") for n in ("profile", "wells"))
    along, truth = holes.dist_m.to_numpy(), holes.depth_m.to_numpy()
    gravity = np.interp(along, profile.dist_m, profile.g_mgal)
    for names in choices:
        ties = holes.well.isin(names).to_numpy()
        wells = wells_at(truth[ties], dist_m=along[ties])
        found = interpret_table(profile, "tops", wells=wells, density_contrast=-0.3)
        points = found["top_points"].query("formation == 'Basement'")
        ours = np.interp(along, points.dist_m, points.depth_m)
        plain = slab_and_residual(gravity, along, ties, truth, -0.3)
        yield [np.sqrt(np.mean((each - truth)[~ties] ** 2)) for each in (ours, plain)]


def test_bern_from_three_holes(shared):
    assert next(bern_errors(shared, [[19, 30, 9]]))[0] < 25


def test_bern_from_any_three_holes(shared):
    rng = np.random.default_rng(0)
    choices = [1 + rng.choice(31, 3, replace=False) for _ in range(40)]
    ours, plain = np.mean(list(bern_errors(shared, choices)), axis=0)
    assert ours <= plain


def test_holes_that_agree_by_chance_do_not_let_the_depth_run_away(shared):
    ours, plain = next(bern_errors(shared, [[20, 29, 30]]))
    assert ours < 1.5 * plain
