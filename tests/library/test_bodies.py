"""Bodies that have a size, against prisms and against real geology."""

from pathlib import Path

import geopandas
import numpy as np
import pytest
from shapely.geometry import Polygon

from qgis_gravity import InputError, estimate_sources, export_sections, fit_bodies, interpret_table
from qgis_gravity.inversion.bodies.laminae import Laminae, laminae_gravity
from qgis_gravity.inversion.bodies.model import body_model
from qgis_gravity.inversion.bodies.solid import Form
from qgis_gravity.inversion.fitting.observations import Observations
from qgis_gravity.layers.bodies import BODIES
from qgis_gravity.workflows.bodies.job import BodyJob
from qgis_gravity.workflows.shared.rows import records_of
from qgis_gravity.workflows.sources.job import SourceJob
from support.gmt import polygons_gravity
from support.physics import noise, prisms_gravity
from support.real_lines import REAL_LINES, real_job
from support.scenes import EAST, LOCAL, NORTH, PEAK, Scene, background, line_through, pure_noise
from support.solids import BLOCKS, KINDS, as_table, block_body, is_confidently_wrong, prism_body
from support.surveys import lines, write_raster

BLOCK = [-1500, 1500, -1000, 1000, -2000, -600]
SHEET_TOPS = np.arange(400, 2000, 50)
TRANSFORM = -8050, 100, 0, 8050, 0, -100


def block_scene(*others):
    gravity = prisms_gravity(EAST, NORTH, [BLOCK, *others], 0.3)
    gravity += 1e-4 * EAST - 20 + noise(np.random.default_rng(0), EAST.shape, 0.03, 1.0)
    return Scene(gravity, line_through(np.array([0, 300.0]), 80))


def dipping_sheet(run, length):
    """In steps from 400 to 2,000 m deep. It runs east by so many metres for each metre down."""
    middles, half = run * (SHEET_TOPS - 1200), length / 2
    steps = [[x - 600, x + 600, -half, half, -z - 50, -z] for x, z in zip(middles, SHEET_TOPS)]
    gravity = prisms_gravity(EAST, NORTH, steps, 0.3)
    gravity += noise(np.random.default_rng(0), EAST.shape, 0.01, 1.0)
    return Scene(gravity, line_through(0.0, 90))


def holds(row, name, truth):
    return row[f"{name}_lo"] <= truth and not truth > (row[f"{name}_hi"] or np.inf)


def test_laminae_add_up_to_a_prism():
    nodes, weights = np.polynomial.legendre.leggauss(12)
    x, y = (np.tile(each, (12, 1)) for each in ([-1500, 1500, 1500, -1500], [-1e3, -1e3, 1e3, 1e3]))
    stack = Laminae(x * 1.0, y, 1300 + 700 * nodes, 0.3 * 700 * weights)
    east, north = EAST[::8, ::8].ravel(), NORTH[::8, ::8].ravel()
    expected = prisms_gravity(east, north, [BLOCK], 0.3)
    assert laminae_gravity(stack, Observations(east, 0 * east, north))[0] == pytest.approx(
        expected, rel=1e-3
    )


def test_the_models_derivatives_are_its_slopes():
    form, rng = Form(1000.0, 1.0).in_section(), np.random.default_rng(0)
    parameters, along = form.prior(0.0, 0.0, (-1.0, 0.0)).mean, np.linspace(-5e3, 5e3, 30)
    model = body_model(form, Observations(along, 0 * along, None, -along / 50))
    step = 1e-5 * rng.normal(size=len(parameters))
    change = (model(parameters + step)[0] - model(parameters - step)[0]) / 2
    assert step @ model(parameters)[1] == pytest.approx(change, abs=1e-3 * np.abs(change).max())


@pytest.mark.parametrize("seed", range(len(KINDS)), ids=KINDS)
def test_each_kind_of_body(seed):
    truth = prism_body(seed)
    given, assumed = (truth.scene.rows(BodyJob(each))[0] for each in (truth.contrast, None))
    assert given["volume_m3"] == pytest.approx(truth.volume, rel=0.1)
    assert given["mass_kg"] == pytest.approx(1000 * truth.contrast * truth.volume, rel=0.1)
    for row in given, assumed:
        assert row["status"] == "ok" and holds(row, "top", truth.top)
        assert holds(row, "volume", truth.volume)
    assert holds(assumed, "base", truth.base) and "contrast is assumed" in assumed["note"]


def test_what_is_known_narrows_the_intervals():
    scene = block_scene()
    jobs = BodyJob(), BodyJob(0.3, 25.0), BodyJob(0.3), BodyJob(0.3, top_depth=600.0)
    rows = [scene.rows(job)[0] for job in jobs]
    assert all(holds(row, "top", 600) and holds(row, "base", 2000) for row in rows)
    assert (np.diff([row["volume_hi"] / row["volume_lo"] for row in rows[:3]]) < 0).all()
    assert (rows[3]["top_lo"], rows[3]["top_hi"]) == (600, 600)
    assert (rows[2]["length_m"], rows[2]["width_m"]) == pytest.approx((3000, 2000), rel=0.15)
    assert rows[2]["strike_deg"] == pytest.approx(90, abs=5)


@pytest.mark.parametrize("trouble", ["neighbour", "gap", "edge"])
def test_a_body_in_a_troubled_survey(trouble):
    scene = block_scene(*[[3500, 4500, 2500, 3500, -1500, -400]] * (trouble == "neighbour"))
    if trouble != "neighbour":
        blank = NORTH < -2000 if trouble == "edge" else np.hypot(EAST - 1200, NORTH + 900) < 700
        scene.gravity[blank] = np.nan
    (row,) = scene.rows(BodyJob(0.3))
    assert row["status"] == "ok" and holds(row, "top", 600) and holds(row, "base", 2000)
    assert row["top_m"] == pytest.approx(600, rel=0.15)


def test_an_endless_body_has_no_length_or_volume():
    gravity = prisms_gravity(EAST, NORTH, [[-600, 600, -1e6, 1e6, -1500, -500]], 0.3)
    rows = BodyJob(0.3).interpret(Scene(gravity, line_through(0.0, 65)).profile()).rows
    (row,) = records_of(rows, BODIES)
    assert (row["top_m"], row["width_m"]) == pytest.approx((500, 1200), rel=0.2)
    assert row["length_m"] is row["volume_m3"] is None and "runs off" in row["reasons"]
    outlines = [Polygon(each.coordinates) for each in rows if "widest" in each.values]
    assert len(outlines) == 5 and all(each.is_valid for each in outlines)
    for each in outlines:  # they end with the map
        assert each.bounds[1::2] == pytest.approx((NORTH.min(), NORTH.max()), abs=300)


@pytest.mark.parametrize("length, use_map", [(3000, True), (1e6, True), (1e6, False)])
def test_a_hole_at_the_point_meets_a_dipping_body_at_its_top(length, use_map):
    (row,) = dipping_sheet(2, length).rows(BodyJob(0.3, use_map=use_map))
    met = SHEET_TOPS[np.abs(row["dist_m"] - 6000 - 2 * (SHEET_TOPS - 1200)) < 600].min()
    assert holds(row, "top", met) and met < 500


@pytest.mark.parametrize("run, use_map", [(2, True), (3, True), (3, False)])
def test_a_sheet_that_dips_gently_keeps_its_base(run, use_map):
    (row,) = dipping_sheet(run, 3000 if use_map else 1e6).rows(BodyJob(0.3, use_map=use_map))
    assert row["status"] == "ok" and holds(row, "top", 400) and holds(row, "base", 2000)


def test_a_table_is_fitted_as_a_section():
    along = np.linspace(0, 20_000, 101)
    outline = [(8000, 500), (12_000, 500), (11_000, 2500), (8500, 2500)]
    table = as_table(along, polygons_gravity(along, [(outline, -0.2)]) + 1e-4 * along)
    row = interpret_table(table, "bodies", density_contrast=-0.2)["bodies"].iloc[0]
    assert (row.top_m, row.base_m) == pytest.approx((500, 2500), rel=0.1) and row.status == "ok"


@pytest.mark.parametrize("cells", [0, 3])
def test_noise_is_no_body(cells):
    assert all(pure_noise(seed, cells).rows(BodyJob())[0]["status"] != "ok" for seed in range(5))


def test_a_contrast_of_the_wrong_sign_is_doubted():
    (row,) = block_scene().rows(BodyJob(-0.3))
    assert row["status"] == "doubtful" and "Check its sign" in row["note"]


@pytest.mark.parametrize(
    "prism, depths",
    [
        ([-500, 500, -1e6, 1e6, -1200, -800], {"centre": 1000}),
        ([-300, 300, -1e6, 1e6, -3000, -500], {"centre": 1750}),
        ([-300, 300, -300, 300, -5000, -600], {"top": 600}),
    ],
    ids=["channel", "dyke", "stock"],
)
def test_a_simple_source_is_not_sure_of_a_body_with_a_size(prism, depths):
    gravity = prisms_gravity(EAST, NORTH, [prism], 1.0)
    for seed in range(3):
        noisy = PEAK * gravity / gravity.max() + background(np.random.default_rng(seed), 0)
        (row,) = Scene(noisy, line_through(0.0, 90)).rows(SourceJob())
        if row["status"] == "ok":
            assert holds(row, "depth", depths[row["depth_to"]])
        else:
            assert "Fit bodies" in row["note"] and len(row["note"].split()) < 50


@pytest.mark.parametrize("use_map", [True, False])
def test_a_simple_source_is_seldom_ok_and_wrong_about_blocks_of_any_proportions(use_map):
    bodies = [block_body(kind, seed, 3 * (seed % 2)) for kind in BLOCKS for seed in range(10)]
    job = SourceJob(use_map=use_map)
    assert np.mean([is_confidently_wrong(each.scene.rows(job)[0], each) for each in bodies]) <= 0.1


def test_a_sphere_that_the_map_shows_clearly_keeps_its_released_interval():
    folder = Path(__file__).parents[1] / "data/project_0_1_0"
    line, stored = (
        geopandas.read_file(folder / "example_0_1_0_gravity.gpkg", layer=each).query(
            "line_id == 'P1'"
        )
        for each in ("lines", "sources")
    )
    found = estimate_sources(line, folder / "synthetic_bouguer.tif")["sources"]
    fields = ["depth_lo", "depth_m", "depth_hi"]
    assert found[fields].to_numpy() == pytest.approx(stored[fields].to_numpy())


def test_a_stock_does_not_pass_for_a_sphere():
    stocks = [prism_body(KINDS.index("stock") + len(KINDS) * turn) for turn in range(10)]
    assert sum(is_confidently_wrong(each.scene.rows(SourceJob())[0], each) for each in stocks) <= 1


def test_layers_command_and_sections(tmp_path, command):
    scene = block_scene()
    grid = write_raster(tmp_path / "g.tif", scene.gravity, TRANSFORM, LOCAL)
    lines(LOCAL, scene.line).to_file(tmp_path / "l.gpkg")
    found = fit_bodies(tmp_path / "l.gpkg", grid, density_contrast=0.3)
    body, outlines, (block,) = (
        found["bodies"].iloc[0],
        found["body_outlines"],
        found["blocks"].geometry,
    )
    assert body.geometry.z == pytest.approx(-body.top_m)
    assert outlines.has_z.all() and outlines.is_valid.all() and len(outlines) >= 3
    assert outlines.query("widest == 1").area.iloc[0] == pytest.approx(6e6, rel=0.2)
    heights = np.array(block.coords)[:, 2]
    assert block.is_closed
    assert (heights.max(), heights.min()) == pytest.approx((-body.top_m, -body.base_m))
    (drawing,) = export_sections(found, tmp_path / "s.dxf")
    assert "BODY" in drawing.read_text("cp1252").upper()
    printed = command("body", grid, tmp_path / "l.gpkg", "--density-contrast", 0.3, "--json")
    assert printed["bodies"][0]["top_m"] == pytest.approx(body.top_m)
    with pytest.raises(InputError, match=r"(?i)top"):
        fit_bodies(tmp_path / "l.gpkg", grid, top_depth=-5)


def test_grotta_gigante(shared):
    for _, row in real_job(fit_bodies, REAL_LINES["Grotta Gigante"], shared)["bodies"].iterrows():
        assert holds(row, "top", 15) and holds(row, "base", 113)
        assert row.volume_m3 == pytest.approx(365_000, rel=0.35)


def test_sandstone_may_crop_out(shared):
    found = real_job(fit_bodies, REAL_LINES["Sandstone"], shared)["bodies"]
    assert (found.top_lo == 0).all() and (found.top_hi < 1500).all()


def test_a_trough_is_fitted_whole_and_not_as_a_bump_in_it(shared):
    across = [[(140.419, -37.422), (140.563, -37.201)], [(140.534, -37.51), (140.692, -37.286)]]
    found = real_job(fit_bodies, REAL_LINES["Otway"]._replace(lines=across), shared)["bodies"]
    assert (found.peak_mgal < -12).all()  # on the map it is 15 to 25 mGal below its shoulders


def test_weardale(shared):
    found = interpret_table(shared / "profiles/weardale.csv", "bodies", density_contrast=-0.14)
    row = found["bodies"].iloc[0]
    assert row.status == "ok" and holds(row, "top", 390)


def test_on_a_busy_map_the_anomaly_is_the_bodys_and_not_the_regionals(shared):
    case = REAL_LINES["Saskatchewan"]
    found = real_job(fit_bodies, case._replace(lines=case.lines[3:4]), shared)
    gravity = found["samples"].g_mgal.to_numpy()
    over_ends = (gravity - np.linspace(gravity[0], gravity[-1], len(gravity))).max()
    assert found["bodies"].peak_mgal[0] == pytest.approx(over_ends, rel=0.4)
