"""Model files for `gmt talwani2d`: how they are read, and that GMT agrees with an export."""

import io
import subprocess

import numpy as np
import pytest

from qgis_gravity import InputError, export_sections, fit_bodies, interpret_table, model_sections
from qgis_gravity.formats.gmt_model import read_gmt_model
from support.physics import prisms_gravity
from support.scenes import EAST, LOCAL, NORTH
from support.solids import as_table
from support.surveys import lines, write_raster

TRANSFORM = -8050, 100, 0, 8050, 0, -100
LINE = lines(LOCAL, [(-5000, 0), (1000, 0), (4000, 2000)], line_id=["A"])
TRIANGLE = "4 0.5\n8 0.5\n8 1.5\n"
MODEL = """> -300 -L"_left=5 ""old"" km" colour=#aa3311
3000 0\n6000 0\n6000 0\n6000 900\n3000 1400
> 0.2 -L"a=b"{}
6500 200\n8000 300\n7000 1500
> 0.1 Floor{}
-1e8 2000\n1e8 2000\n1e8 2300\n-1e8 2300
"""


def read(tmp_path, text):
    (tmp_path / "m.txt").write_text(text)
    return read_gmt_model(tmp_path / "m.txt")


def by_its_command(file):
    """Columns of distance, the blocks' gravity and the whole curve."""
    (command,) = (line[2:] for line in file.read_text().splitlines() if "talwani2d -N" in line)
    done = subprocess.run(["sh", "-c", command], cwd=file.parent, capture_output=True, text=True)
    assert not done.returncode and not done.stderr
    return np.loadtxt(io.StringIO(done.stdout)).T


@pytest.fixture
def grid(tmp_path):
    gravity = prisms_gravity(EAST, NORTH, [[-2500, 0, -1000, 1000, -2000, -600]], 0.3)
    return write_raster(tmp_path / "g.tif", gravity + EAST / 2e3 - 20, TRANSFORM, LOCAL)


@pytest.fixture
def dem(tmp_path):
    return write_raster(tmp_path / "dem.tif", 400 + 150 * np.sin(EAST / 1500), TRANSFORM, LOCAL)


@pytest.mark.parametrize(
    "comment, x, z",
    [
        ("x and z in km, for talwani2d -Mhz", 1000, 1000),
        ("gmt talwani2d m.txt -Mh -T0/10/0.1", 1000, 1),
        ("Distance (km), depth (m)", 1000, 1),
        ("x_km z_km", 1000, 1000),
        ("Units: kilometres; density in kg/m3", 1000, 1000),
        ("all lengths are in feet", 0.3048, 0.3048),
        ("x and z in km, z positive up", 1000, -1000),
        ("x, z in km; station heights in m", 1000, 1000),
        ("A 12 km line, a few km north of Ft Worth; starts at km 30", 1, 1),
        ("gravity in m/s2, sampled in m-scale steps", 1, 1),
    ],
)
def test_a_comment_gives_the_units_of_length(tmp_path, comment, x, z):
    (block,) = read(tmp_path, f"# {comment}\n> -300\n{TRIANGLE}").blocks
    assert block.vertices[2] == pytest.approx([8 * x, 1.5 * z]) and block.contrast == -0.3


@pytest.mark.parametrize(
    "head, contrast, is_warned",
    [
        ("# density in kg/m3\n> 5", 0.005, True),
        ("# rho (kg m-3)\n> -250", -0.25, False),
        ("> 8 kg/m^3", 0.008, True),
        ("# g/cc\n> 0.25", 0.25, False),
        ("# contrasts in g/cm3\n> 250", 0.25, True),
        ("> 5", 5, False),
    ],
)
def test_a_comment_gives_the_unit_of_the_contrasts(tmp_path, head, contrast, is_warned):
    model = read(tmp_path, f"{head}\n{TRIANGLE}")
    assert model.blocks[0].contrast == contrast and bool(model.warnings) == is_warned
    assert model.blocks[0].name == "Block 1"


def test_comments_that_disagree_are_refused(tmp_path):
    with pytest.raises(InputError, match="x in both km and m"):
        read(tmp_path, f"# x in km\n# x in metres\n> 1\n{TRIANGLE}")


def test_a_model_far_smaller_than_its_line_is_queried(tmp_path, root):
    along, case = np.linspace(0, 10_000, 51), root / "tests/data/cases/model_km.txt"

    def block(model):
        return interpret_table(as_table(along, along / 1e4), "model", model=model)["blocks"].iloc[0]

    assert block(case).geometry.bounds[::2] == pytest.approx((4000, 8000))
    for polygon in (TRIANGLE, "-900 0.5\n900 0.5\n900 3\n"):
        (tmp_path / "m.txt").write_text(f"> -300\n{polygon}")
        assert block(tmp_path / "m.txt").status == "doubtful"
        assert block(tmp_path / "m.txt").note.startswith("The model is only")
    (tmp_path / "m.txt").write_text(f"# in metres\n> -300\n{TRIANGLE}")
    assert block(tmp_path / "m.txt").status == "ok"


def test_an_export_of_release_0_2_0_reads_as_it_did(tmp_path):
    model = read(
        tmp_path,
        "# For gmt talwani2d: x along the line and z down, in metres; contrasts in g/cm3.\n"
        f'> -0.25 -L"Salt, \'upper\'" left=812.5 right=-40\n{TRIANGLE}> 0.1 -L""\n{TRIANGLE}',
    )
    assert [(b.name, b.contrast, b.left, b.right) for b in model.blocks] == [
        ("Salt, 'upper'", -0.25, 812.5, -40),
        ("Block 2", 0.1, None, None),
    ]
    assert model.blocks[0].vertices.tolist() == [[4, 0.5], [8, 0.5], [8, 1.5]]
    assert not (model.warnings or model.is_from_ground or model.is_from_sea)


@pytest.mark.parametrize(
    "reaches, has_dem, settings",
    [
        (("", ""), False, {"regional": "none"}),
        (("", ""), True, {"regional": "quadratic", "strike_length": 1500}),
        ((" left=300 right=2000", " right=900"), True, {"regional_start": -9, "regional_end": 4}),
        ((" left=-200 right=700", ""), False, {"fit": "contrasts"}),
    ],
)
def test_an_export_gives_our_curve_in_gmt_and_reads_back(
    tmp_path, grid, dem, reaches, has_dem, settings
):
    (tmp_path / "m.txt").write_text(MODEL.format(*reaches))
    ground = {"dem": dem} if has_dem else {}
    found = model_sections(LINE, grid, tmp_path / "m.txt", **ground, **settings)
    (file,) = export_sections(found, tmp_path / "it's (km) -Mh.gmt")
    samples, (x, own, whole) = found["samples"], by_its_command(file)
    assert x == pytest.approx(samples.dist_m, abs=1e-3)
    assert own == pytest.approx(samples.fit_mgal - samples.reg_mgal, abs=1e-3)
    assert whole == pytest.approx(samples.fit_mgal, abs=1e-3)

    again = model_sections(LINE, grid, file, **ground)
    first, second = found["blocks"], again["blocks"]
    assert list(second["name"]) == ['_left=5 "old" km', "a=b", "Floor"]
    assert second.colour[0] == "#aa3311" and list(second.runs_on) == list(first.runs_on)
    for field in ("contrast", "left_m", "right_m"):
        assert second[field].to_numpy() == pytest.approx(first[field].to_numpy(), nan_ok=True)
    assert second.hausdorff_distance(first).max() < 0.5 and "sea level" not in second.note[0]
    assert own == pytest.approx(again["samples"].eval("fit_mgal - reg_mgal"), abs=1e-3)

    otherwise = model_sections(LINE, grid, file, dem=None if has_dem else dem)["blocks"]
    assert otherwise.status[0] == "doubtful" and "from sea level" in otherwise.note[0]


def test_a_fitted_body_keeps_its_datum_and_says_that_it_is_a_cut(tmp_path, grid, dem, caplog):
    line = lines(LOCAL, [(-7000, 0), (5000, 0)])
    found = fit_bodies(line, grid, dem=dem, density_contrast=0.3)
    (file,) = export_sections(found, tmp_path / "b.gmt")
    x, _, whole = by_its_command(file)
    fitted = found["samples"].dropna(subset="fit_mgal")
    apart = np.abs(whole - fitted.fit_mgal).max()
    assert x == pytest.approx(fitted.dist_m, abs=1e-3)
    assert all(f"by up to {apart:.2g} mGal" in each for each in (file.read_text(), caplog.text))
    for ground in (dem, None):
        ours, theirs = (
            model_sections(line, grid, each, dem=ground)["samples"].fit_mgal
            for each in (found["blocks"], file)
        )
        assert theirs.to_numpy() == pytest.approx(ours, abs=1e-3)
