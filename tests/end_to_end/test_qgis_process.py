"""The zip under `qgis_process`, beside the command line."""

import shutil
import subprocess

import geopandas
import numpy as np
import pandas
import pytest

from qgis_gravity.cli import main
from support.qgis_process import QgisProcess
from support.surveys import lines


def assert_same(path, other, layer):
    """Two builds of PROJ and of numpy differ in the last digits, which a fit then magnifies."""
    one, other = geopandas.read_file(path, layer=0), geopandas.read_file(other, layer=layer)
    assert len(one) and one.crs == other.crs
    pandas.testing.assert_frame_equal(
        *(pandas.DataFrame(each.drop(columns="geometry")) for each in (one, other)),
        check_dtype=False,
        rtol=1e-4,
        atol=1e-4,
    )
    np.testing.assert_allclose(
        *(each.get_coordinates(include_z=True) for each in (one, other)), rtol=1e-4
    )


@pytest.mark.parametrize(
    "name, crs, line, shape",
    [
        ("trompsburg_sba_utm35s.tif", 32735, [(335e3, 6681e3), (440e3, 6681e3)], "sphere"),
        (
            "otway_penola_ga2016_cba.nc",
            4283,
            [(140.45, -37.48), (140.66, -37.21)],
            "horizontal-cylinder",
        ),
    ],
)
def test_real_grids_need_only_input_raster_and_output(
    qgis, shared, tmp_path, name, crs, line, shape
):
    grid, drawn = shared / "grids" / name, tmp_path / "lines.gpkg"
    lines(crs, line, line_id=["A"]).to_file(drawn)
    found = qgis.run(
        "gravity:estimatesources", INPUT=drawn, RASTER=grid, OUTPUT=tmp_path / "q.gpkg"
    )
    ((_, row),) = geopandas.read_file(found["OUTPUT"], layer=0).iterrows()
    assert row["shape"] == shape and row.depth_lo < row.depth_m < row.depth_hi
    assert main(["source", str(grid), str(drawn), "-o", str(tmp_path / "c.gpkg")]) == 0
    assert_same(found["OUTPUT"], tmp_path / "c.gpkg", "sources")


@pytest.mark.parametrize(
    "algorithm, command, drawn, outputs, more, flags",
    [
        ("sampleprofiles", "sample", "basin_line", ["samples"], {"SPACING": 70}, "--spacing 70"),
        (
            "estimatesources",
            "source",
            "source_lines",
            ["sources", "outlines"],
            {"METHOD": 4},
            "--method all",
        ),
        (
            "fitfaults",
            "fault",
            "cross_lines",
            ["faults", "traces"],
            {"THICKNESS": 1000, "DENSITY_CONTRAST": 0.3},
            "--thickness 1000 --density-contrast 0.3",
        ),
        ("traceformations", "tops", "basin_line", ["tops", "top_points", "well_ties"], {}, ""),
    ],
)
def test_qgis_and_the_command_give_the_same_rows(
    qgis, demo, tmp_path, algorithm, command, drawn, outputs, more, flags
):
    grid, survey = demo / "synthetic_bouguer.tif", demo / "synthetic_survey.gpkg"
    held_in, flags = demo / "gravity_demo.gpkg" if drawn == "cross_lines" else survey, flags.split()
    if command == "tops":
        geopandas.read_file(survey, layer="wells").to_file(tmp_path / "wells.gpkg")
        more, flags = {"WELLS": tmp_path / "wells.gpkg"}, ["--wells", tmp_path / "wells.gpkg"]
    files = [tmp_path / f"{layer}.gpkg" for layer in outputs]
    sinks = dict(zip(["OUTPUT", *map(str.upper, outputs[1:])], files))
    qgis.run(
        f"gravity:{algorithm}", INPUT=f"{held_in}|layername={drawn}", RASTER=grid, **more, **sinks
    )
    arguments = [command, grid, held_in, "--layer", drawn, *flags, "-o", tmp_path / "all.gpkg"]
    assert main(list(map(str, arguments))) == 0
    for file, layer in zip(files, outputs):
        assert_same(file, tmp_path / "all.gpkg", layer)


@pytest.mark.parametrize("package", ["numpy", "scipy"])
def test_a_missing_package_is_named_and_the_algorithms_stay(main_job, tmp_path, package):
    qgis = QgisProcess(tmp_path / "profile")
    (qgis.plugins.parent / f"{package}.py").write_text(
        f"raise ModuleNotFoundError(name={package!r})"
    )
    done = qgis.attempt("gravity:estimatesources", **main_job, OUTPUT=tmp_path / "out.gpkg")
    assert done.returncode and f"apt install python3-{package}" in done.stdout + done.stderr
    assert not (tmp_path / "out.gpkg").exists()


def test_the_demo_finds_the_known_answers(demo):
    def layer(name):
        return geopandas.read_file(demo / "gravity_demo.gpkg", layer=name)

    assert layer("sources").depth_m.tolist() == pytest.approx([2000, 3000], rel=0.01)
    assert layer("traces").loc[0, ["upper_m", "throw_m", "dip_deg"]].tolist() == pytest.approx(
        [1200, 2000, 60], rel=0.03
    )
    basement = layer("well_ties").query("formation == 'Basement'")
    assert basement.blind_m.tolist() == pytest.approx(basement.drilled_m.tolist(), rel=0.03)
    found = layer("found_bodies").geometry
    assert found.x.tolist() == pytest.approx([122_500, 155_500], abs=2000)  # the basin, the pluton
    assert "characteristic-points: 4885 m" in (demo / "printed.txt").read_text()
    assert (demo / "gravity_demo.qgz").exists() and len(list(demo.glob("*.pdf"))) == 6


def test_a_line_over_a_real_grid_ends_as_a_body(qgis, shared, tmp_path):
    grid, drawn = shared / "grids/trompsburg_sba_utm35s.tif", tmp_path / "lines.gpkg"
    lines(32735, [(335e3, 6681e3), (440e3, 6681e3)]).to_file(drawn)
    found = qgis.run("gravity:fitbodies", INPUT=drawn, RASTER=grid, OUTPUT=tmp_path / "q.gpkg")
    ((_, row),) = geopandas.read_file(found["OUTPUT"], layer=0).iterrows()
    assert row.status == "ok" and row.top_lo < row.top_m < row.top_hi
    assert (row.geometry.x, row.geometry.y) == pytest.approx((381e3, 6681e3), abs=8e3)


def test_a_report_of_a_released_project_without_a_screen(qgis, root, tmp_path):
    folder = shutil.copytree(root / "tests/data/project_0_2_0", tmp_path / "project")
    command = qgis.command("gravity:makereport", OUTPUT=tmp_path / "report.pdf")
    command.insert(command.index("--"), f"--PROJECT_PATH={folder / 'example_0_2_0.qgz'}")
    subprocess.run(command, env=qgis.environment, check=True, capture_output=True)
    assert b"/Count 6" in (tmp_path / "report.pdf").read_bytes()  # the map, the table, four lines
