"""Layers that are changed or deleted while the map is being drawn."""

import shutil

import pytest
from qgis.core import QgsMarkerSymbol, QgsProperty, QgsSingleSymbolRenderer
from qgis.PyQt.QtCore import QThreadPool
from qgis.PyQt.QtTest import QTest

from gravity_profiler.panel.kept import keeper
from gravity_profiler.panel.kept.drawing import stop_drawing
from support.kept import contents
from support.panel import CANVAS, kept, reopen

THREADS = QThreadPool.globalInstance()


@pytest.fixture
def being_drawn(empty_panel, project, root, tmp_path):
    """A layer of release 0.1.0, with a symbol that takes seconds to draw."""
    old = shutil.copytree(root / "tests/data/project_0_1_0", tmp_path / "old")
    reopen(old, "example_0_1_0.qgz")
    layer = kept("Samples")
    slow = QgsProperty.fromExpression("array_length(generate_series(1, 100000 + $id)) / 100000")
    layer.setRenderer(QgsSingleSymbolRenderer(QgsMarkerSymbol()))
    layer.renderer().symbol().setDataDefinedSize(slow)
    project.layerTreeRoot().findLayer(layer).setItemVisibilityCheckedParentRecursive(True)
    CANVAS.setExtent(layer.extent())
    CANVAS.refresh()
    QTest.qWait(200)
    return layer


def test_a_file_gets_its_log_once_no_thread_reads_it(being_drawn, empty_panel):
    running = []
    being_drawn.dataSourceChanged.connect(lambda: running.append(THREADS.activeThreadCount()))
    empty_panel.history.delete(["P2"])
    assert running == [0] and contents().keys() == {"P1", "P3"}


def test_a_layer_is_deleted_once_no_thread_draws_it(being_drawn, project, monkeypatch):
    running = []
    # With no limit, so that a busy machine cannot run out the wait.
    monkeypatch.setattr(keeper, "stop_drawing", lambda longest_ms: stop_drawing(-1))
    being_drawn.willBeDeleted.connect(lambda: running.append(THREADS.activeThreadCount()))
    project.clear()
    assert running == [0]
