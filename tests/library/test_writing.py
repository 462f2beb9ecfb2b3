"""What is on the disk survives a write: other layers, other programs' edits, and permissions."""

import os
import shutil
import sqlite3
import stat
from contextlib import closing

import geopandas
import numpy as np
import pyogrio
import pytest
import rasterio

from qgis_gravity import InputError, import_grid
from qgis_gravity.files import staged
from qgis_gravity.standalone import outputs
from support.databases import Editor, assert_sound, notes_in
from support.scenes import LOCAL
from support.surveys import lines, write_raster


@pytest.fixture
def source(example):
    return "source", example / "grid.tif", example / "sources.gpkg"


@pytest.fixture
def package(tmp_path):
    """A user's GeoPackage, with a layer in a CRS that has no code."""
    path = tmp_path / "mine.gpkg"
    lines(LOCAL, [(0, 0), (9, 9)]).to_file(path, layer="mine")
    return path


def test_an_edit_saved_during_the_run_survives(command, source, package, monkeypatch):
    write = outputs._write
    with Editor(package) as editor:

        def write_and_edit(frame, layer, *rest):
            editor.save(layer.name)
            write(frame, layer, *rest)

        monkeypatch.setattr(outputs, "_write", write_and_edit)
        command(*source, "-o", package)
        editor.save("afterwards")
    assert notes_in(package) == ["sources", "outlines", "samples", "afterwards"]
    assert len(geopandas.read_file(package, layer="mine")) == 1
    assert len(geopandas.read_file(package, layer="sources")) == 2
    assert_sound(package)


def test_edits_left_in_the_log_of_a_killed_program_survive(command, source, package):
    with Editor(package) as editor:
        editor.save("before the crash")
        editor.kill()
    assert os.path.getsize(f"{package}-wal")
    command(*source, "-o", package)
    assert notes_in(package) == ["before the crash"]
    assert_sound(package)


def test_a_stale_log_does_not_damage_a_new_file(command, source, package):
    with Editor(package) as editor:
        editor.save("lost with its file")
        editor.kill()
    package.unlink()
    command(*source, "-o", package)
    assert_sound(package)
    assert set(pyogrio.list_layers(package)[:, 0]) == {"sources", "outlines", "samples"}


def test_a_failure_in_the_last_layer_undoes_the_first(command, source, package):
    command(*source, "-o", package)
    with closing(sqlite3.connect(package)) as database, database:
        database.execute("UPDATE gpkg_contents SET data_type = 'tiles' WHERE table_name='samples'")
    assert "raster named samples" in command.fails(*source, "--method", "all", "-o", package)
    assert len(geopandas.read_file(package, layer="sources")) == 2


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
@pytest.mark.parametrize("crs", ["EPSG:3009", "+proj=tmerc +lon_0=15 +ellps=GRS80", None])
def test_copied_layers_are_whole_and_can_be_edited(command, example, root, package, tmp_path, crs):
    """A CRS with no code has the same number in both files, but is not the same CRS."""
    arguments = "source", "--table", root / "examples/humble.csv"
    if crs:
        geopandas.read_file(example / "sources.gpkg").to_crs(crs).to_file(tmp_path / "lines.gpkg")
        arguments = "source", example / "grid.tif", tmp_path / "lines.gpkg"
    for output in (package, package, tmp_path / "new.gpkg"):
        command(*arguments, "-o", output)
    copied, new = (geopandas.read_file(path, layer="samples") for path in (package, output))
    assert copied.equals(new) and copied.crs == new.crs
    assert geopandas.read_file(package, layer="mine").crs == LOCAL

    copied.iloc[:1].to_file(package, layer="samples", mode="a")
    box = tuple(copied.geometry[0].buffer(1).bounds)
    assert len(geopandas.read_file(package, layer="samples", bbox=box)) == 2
    assert pyogrio.read_info(package, layer="samples")["features"] == len(new) + 1
    assert_sound(package)


def test_a_grid_loses_its_old_overviews_and_keeps_its_mode(tmp_path):
    transform, path = (0, 10, 0, 0, 0, -10), tmp_path / "out.tif"
    old, new = (
        write_raster(tmp_path / f"{value}.tif", np.full((64, 64), value), transform, "EPSG:3009")
        for value in (1.0, 2.0)
    )
    import_grid(old, path)
    with rasterio.Env(TIFF_USE_OVR=True), rasterio.open(path, "r+") as dataset:
        dataset.build_overviews([4])
    assert (tmp_path / "out.tif.ovr").exists()
    path.chmod(0o640)
    import_grid(new, path)
    with rasterio.open(path) as dataset:
        assert (dataset.read(1, out_shape=(16, 16)) == 2).all()
    assert stat.S_IMODE(path.stat().st_mode) == 0o640


def test_a_layer_with_no_crs_loses_the_old_prj(command, source, root, tmp_path):
    command(*source, "-o", tmp_path / "out.shp")
    command("source", "--table", root / "examples/humble.csv", "-o", tmp_path / "out.shp")
    assert not list(tmp_path.glob("*.prj"))


def test_another_files_prj_is_left_alone(command, source, tmp_path):
    (tmp_path / "out.xyz").write_text("0 0 1")
    (tmp_path / "out.prj").write_text("theirs")
    command(*source, "-o", tmp_path / "out.csv")
    assert "would replace that of" in command.fails(*source, "-o", tmp_path / "out.shp")
    assert (tmp_path / "out.prj").read_text() == "theirs"


def test_files_are_staged_in_a_folder_that_is_not_private(tmp_path):
    """On Windows, a folder that is made with mode 700 gives its files a private ACL."""
    (tmp_path / "usual").mkdir()
    with staged(tmp_path / "out.txt") as stand_in:
        assert stand_in.parent.stat().st_mode == (tmp_path / "usual").stat().st_mode


def test_a_set_of_files_is_restored_if_one_cannot_be_replaced(tmp_path, monkeypatch):
    for ending in ("shp", "dbf", "prj"):
        (tmp_path / f"out.{ending}").write_text("old")

    def replace(source, target):
        if target == tmp_path / "out.shp" and source.read_text() == "new":
            raise PermissionError(13, "The file is in use")
        shutil.move(source, target)

    monkeypatch.setattr(os, "replace", replace)
    with pytest.raises(InputError, match="in use"), staged(tmp_path / "out.shp") as stand_in:
        stand_in.write_text("new")
        stand_in.with_suffix(".dbf").write_text("new")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"] * 3
