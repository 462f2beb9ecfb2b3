"""Each way of installing the product runs the main job."""

import configparser
import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import PurePosixPath

import geopandas
import pytest

from support.qgis_process import QgisProcess

DEPTHS = pytest.approx([2000, 3000], rel=0.01)


def run(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory, root):
    """The working tree, committed."""
    folder = tmp_path_factory.mktemp("repository") / "any-name"
    shutil.copytree(
        root,
        folder,
        ignore=shutil.ignore_patterns(".git", ".venv*", ".*_cache", "build", "demo", "__pycache__"),
    )
    for command in (
        "init -q",
        "add .",
        "-c user.name=test -c user.email=test@example.org commit -qm test",
    ):
        run("git", *command.split(), cwd=folder)
    return folder


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_pip(repository, demo, tmp_path, source):
    def pip(command, *arguments):
        run(
            sys.executable,
            "-m",
            "pip",
            command,
            "--no-deps",
            "--no-index",
            "--no-build-isolation",
            *arguments,
        )

    package = f"git+{repository.as_uri()}"
    if source == "wheel":
        pip("wheel", "-w", tmp_path, repository)
        (package,) = tmp_path.glob("qgis_gravity-*.whl")
    pip("install", "--target", tmp_path / "site", package)
    outside = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(tmp_path / "site")}}
    assert str(tmp_path) in run(
        sys.executable, "-c", "import qgis_gravity; print(qgis_gravity)", **outside
    )
    survey = (
        demo / "synthetic_bouguer.tif",
        demo / "synthetic_survey.gpkg",
        "--layer",
        "source_lines",
    )
    found = json.loads(
        run(tmp_path / "site/bin/qgis-gravity", "source", *survey, "--json", **outside)
    )
    assert [row["depth_m"] for row in found["sources"]] == DEPTHS


def test_a_clone_in_the_plugins_folder(repository, main_job, tmp_path):
    qgis = QgisProcess(
        tmp_path,
        lambda plugins: run("git", "clone", "-q", repository, plugins / "gravity_profiler"),
    )
    found = qgis.run("gravity:estimatesources", **main_job, OUTPUT=tmp_path / "out.gpkg")
    assert geopandas.read_file(found["OUTPUT"], layer=0).depth_m.tolist() == DEPTHS


@pytest.mark.parametrize("used", [["QGIS3"], ["QGIS4"], ["QGIS3", "QGIS4"], []])
def test_install_finds_each_qgis_that_has_been_run(root, tmp_path, used):
    for name in used:
        (tmp_path / "QGIS" / name).mkdir(parents=True)
    run(sys.executable, root / "scripts/package.py", "install", env={"XDG_DATA_HOME": tmp_path})
    found = tmp_path.glob("QGIS/*/profiles/default/python/plugins/gravity_profiler/metadata.txt")
    assert sorted(each.parents[5].name for each in found) == (used or ["QGIS3", "QGIS4"])


def test_the_zip_keeps_the_plugin_sites_rules(repository):
    path = repository / run(sys.executable, repository / "scripts/package.py", "zip").strip()
    with zipfile.ZipFile(path) as archive:
        files = list(map(PurePosixPath, archive.namelist()))
        metadata = configparser.ConfigParser()
        metadata.read_string(archive.read("gravity_profiler/metadata.txt").decode())
    general = metadata["general"]
    assert path.name == f"gravity_profiler-{general['version']}.zip" and path.stat().st_size < 25e6
    assert {file.parts[0] for file in files} == {"gravity_profiler"}
    assert {"__init__.py", "LICENSE", general["icon"]} <= {
        file.name for file in files if len(file.parts) == 2
    }
    assert {file.suffix for file in files} <= {".py", ".txt", ".md", ".svg", ""}
    assert not any(part.startswith(".") for file in files for part in file.parts)
    assert general["qgisMaximumVersion"] == "4.99" and "supportsQt6" not in general
    assert all(name in general["about"] for name in ("numpy", "scipy", "matplotlib"))
