"""The product as it is handed over, run in processes of its own."""

import os
import subprocess

import pytest

from support.qgis_process import QGIS_PYTHON, QgisProcess


@pytest.fixture(scope="session")
def qgis(tmp_path_factory):
    return QgisProcess(tmp_path_factory.mktemp("profile"))


@pytest.fixture(scope="session")
def demo(tmp_path_factory, qgis, root):
    """The folder that `make demo` leaves, with what it printed in printed.txt."""
    folder = tmp_path_factory.mktemp("demo")
    environment = {**qgis.environment, "PYTHONPATH": os.fspath(qgis.plugins)}
    printed = subprocess.check_output(
        [QGIS_PYTHON, root / "examples/demo.py", folder], env=environment
    )
    (folder / "printed.txt").write_bytes(printed)
    return folder


@pytest.fixture
def main_job(demo):
    return {
        "INPUT": f"{demo}/synthetic_survey.gpkg|layername=source_lines",
        "RASTER": demo / "synthetic_bouguer.tif",
    }
