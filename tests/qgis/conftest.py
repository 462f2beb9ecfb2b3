import sys

import pytest
from qgis import utils
from qgis.core import QgsProject
from qgis.PyQt.QtCore import QEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication
from qgis.utils import iface

from gravity_profiler.panel.example import load_example, write_example
from support.panel import open_panel, press, show_ideal_bodies

if iface is None:
    pytest.exit("These tests run inside QGIS: use `make test-qgis`.", 1)


@pytest.fixture(autouse=True)
def project(monkeypatch):
    """An empty project. An error in a slot fails the test, where QGIS would open a dialog."""
    errors = []
    monkeypatch.setattr(sys, "excepthook", lambda *info: errors.append(info[1]))
    yield QgsProject.instance()
    QgsProject.instance().clear()
    iface.messageBar().clearWidgets()
    if errors:
        raise errors[0]


@pytest.fixture(scope="session")
def example_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("example")
    write_example(folder)
    return folder


@pytest.fixture
def survey(project, example_folder):
    return load_example(project, example_folder)


@pytest.fixture
def main_job(survey):
    return {"INPUT": survey["source_lines"], "RASTER": survey["gravity"]}


@pytest.fixture
def first_panel(project):
    """As Load example leaves it."""
    panel = open_panel()
    press(panel, "Load example")
    QTest.qWait(50)
    assert panel.result, panel.answer.text
    yield panel
    assert utils.unloadPlugin("gravity_profiler")
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert utils.loadPlugin("gravity_profiler") and utils.startPlugin("gravity_profiler")


@pytest.fixture
def panel(first_panel):
    show_ideal_bodies(first_panel)
    return first_panel
