"""The `qgis-gravity` command: what it prints and writes, and how it fails."""

import csv
import json
import shutil

import geopandas
import numpy as np
import pyogrio
import pytest
import rasterio

from qgis_gravity import estimate_sources
from support.surveys import lines, write_raster


@pytest.fixture
def source(example):
    return "source", example / "grid.tif", example / "sources.gpkg"


def test_json_is_the_apis_result(command, source):
    printed = command(*source, "--json", "--method", "all", "--no-map")
    expected = estimate_sources(source[2], source[1], method="all", use_map=False)
    assert list(printed) == list(expected) == ["sources", "outlines", "samples"]
    assert [row["depth_m"] for row in printed["sources"]] == expected["sources"].depth_m.tolist()
    assert printed["sources"][0]["offset_m"] is None and "mGal" in command.err


def test_a_short_table_by_default(command, root):
    text = command(
        "source",
        "--table",
        root / "examples/humble.csv",
        "--shape",
        "sphere",
        "--method",
        "characteristic-points",
    )
    assert "depth_m" in text.splitlines()[0] and " 4885 " in text.splitlines()[1]


def test_every_job_writes_its_released_layers_and_fields(command, example, root, tmp_path):
    grid, package = example / "grid.tif", tmp_path / "out.gpkg"
    command(
        "cross-lines",
        example / "faults.gpkg",
        "--interval",
        30_000,
        "--length",
        24_000,
        "-o",
        tmp_path / "laid.gpkg",
    )
    command("sample", grid, example / "sources.gpkg", "-o", package)
    command("source", grid, example / "sources.gpkg", "-o", package)
    command(
        "fault",
        grid,
        tmp_path / "laid.gpkg",
        "-o",
        package,
        "--density-contrast",
        0.3,
        "--thickness",
        1000,
    )
    command("tops", grid, example / "tops.gpkg", "--wells", example / "wells.csv", "-o", package)
    for name, (geometry, fields) in json.loads(
        (root / "tests/released/layers.json").read_text()
    ).items():
        info = pyogrio.read_info(package, layer=name)
        assert (info["geometry_type"], info["crs"]) == (geometry, "EPSG:3009") and info["features"]
        assert set(fields.split()) <= set(info["fields"])
        assert max(map(len, info["fields"])) <= 10


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "csv"])
def test_z_is_elevation_in_every_format(command, source, tmp_path, suffix):
    dem = write_raster(
        tmp_path / "dem.tif", np.full((50, 50), 350.0), (13.8, 0.02, 0, 60.2, 0, -0.02), "EPSG:4326"
    )
    command(*source, "--dem", dem, "-o", tmp_path / f"out.{suffix}")
    frame = pyogrio.read_dataframe(tmp_path / f"out.{suffix}", layer=0)
    z = frame.Z.astype(float) if suffix == "csv" else frame.geometry.z
    assert (350 - z).tolist() == pytest.approx(frame.depth_m.astype(float).tolist())
    assert z.tolist() == pytest.approx([-1650, -2650], abs=15)


def test_a_name_stays_text_in_a_spreadsheet(command, example, tmp_path):
    frame = geopandas.read_file(example / "sources.gpkg").assign(line_id=["=1+1", "-7"])
    frame.to_file(tmp_path / "lines.gpkg")
    command("source", example / "grid.tif", tmp_path / "lines.gpkg", "-o", tmp_path / "out.csv")
    with open(tmp_path / "out.csv", encoding="utf-8-sig") as file:
        assert [row["line_id"] for row in csv.DictReader(file)] == ["'=1+1", "-7"]


def test_bad_input_gets_one_message_and_nothing_is_touched(command, source, tmp_path):
    _, grid, drawn = source
    with rasterio.open(
        tmp_path / "rgb.tif", "w", "GTiff", 9, 9, 3, "EPSG:3009", rasterio.Affine.scale(9), "uint8"
    ):
        pass
    geopandas.read_file(drawn).centroid.to_file(tmp_path / "points.gpkg")
    lines(3009).to_file(tmp_path / "empty.gpkg")
    (tmp_path / "junk.gpkg").write_bytes(b"junk" * 99)
    output = shutil.copy(drawn, tmp_path / "out.gpkg")
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    for arguments, message in (
        ((tmp_path / "rgb.tif", drawn), "colour image"),
        ((tmp_path / "none.tif", drawn), "does not exist"),
        ((tmp_path / "junk.gpkg", drawn), "Cannot read the grid"),
        ((grid, tmp_path / "junk.gpkg"), "Cannot read"),
        ((grid, tmp_path / "points.gpkg"), "Expected lines, but found Point"),
        ((grid, tmp_path / "empty.gpkg"), "no lines"),
        ((grid, output), "also an input"),
        ((grid,), "either GRID and LINES"),
        ((grid, drawn, "--spacing", 0.025), "limit is 1,000,000"),
        ((grid, drawn, "--crs", "nonsense"), "is not a CRS"),
        ((grid, drawn, "--density-contrast", 300), "kg/m3"),
        ((grid, drawn, "--sections", tmp_path / "s.doc"), "must end in"),
        ((grid, drawn, "-o", tmp_path / "no/out.gpkg"), "does not exist"),
        (
            (grid, drawn, "-o", tmp_path / "junk.gpkg", "--sections", tmp_path / "s.dxf"),
            "not a GeoPackage",
        ),
    ):
        assert message in command.fails("source", "-o", output, *arguments)
        assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_a_geopackages_other_layers_survive(command, source, tmp_path):
    output = shutil.copy(source[2], tmp_path / "out.gpkg")
    lines(4326, [(0, 0), (1, 1)]).to_file(output, layer="mine")
    command(*source, "-o", output)
    assert len(geopandas.read_file(output, layer="mine")) == 1
    assert geopandas.read_file(output, layer="sources").depth_m.notna().all()
