import shutil
import sys

import pytest
from qgis.core import QgsProject
from qgis.PyQt.QtTest import QTest
from qgis.utils import iface

from gravity_profiler.panel import example
from gravity_profiler.panel.example import load_example, write_example
from support.dialogs import Dialogs
from support.panel import open_panel, press, restart_plugin, show_ideal_bodies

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


@pytest.fixture(autouse=True)
def dialogs():
    """A question that the test does not expect fails it, as does an answer that is left over."""
    dialogs = Dialogs()
    yield dialogs
    dialogs.timer.stop()
    assert not dialogs.unexpected and not dialogs.answers


@pytest.fixture(scope="session")
def example_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("example")
    write_example(folder)
    shutil.copytree(folder, example.example_folder(), dirs_exist_ok=True)  # the panel's own copy
    return folder


@pytest.fixture
def survey(project, example_folder):
    return load_example(project, example_folder)


@pytest.fixture
def main_job(survey):
    return {"INPUT": survey["source_lines"], "RASTER": survey["gravity"]}


@pytest.fixture
def empty_panel(project, example_folder):
    yield open_panel()
    project.clear()
    restart_plugin()


@pytest.fixture
def first_panel(empty_panel):
    """As Load example leaves it."""
    press(empty_panel, "Load example")
    QTest.qWait(50)
    assert empty_panel.result, empty_panel.answer.text
    return empty_panel


@pytest.fixture
def panel(empty_panel):
    """On the example's salt dome, without waiting for the body that it opens on."""
    press(empty_panel, "Load example", waits=False)
    press(empty_panel, "Load ideal bodies", waits=False)
    show_ideal_bodies(empty_panel)
    return empty_panel
