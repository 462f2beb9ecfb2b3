"""What a newcomer sees, and how much room there is for it."""

import pytest
from qgis import utils
from qgis.core import QgsApplication, QgsRasterLayer, QgsSettings
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.utils import iface

from gravity_profiler.panel.steps import STEPS
from gravity_profiler.qgis_gravity.workflows.shared.verdict import sentences
from support.panel import CANVAS, LEFT, kept, open_panel, press, restart_plugin, settle, shown

SMALL_SCREEN = 1366, 768


def go_to(panel, step):
    QTest.mouseClick(panel.steps, LEFT, pos=panel.steps.tabRect(list(STEPS).index(step)).center())
    QTest.qWait(30)


@pytest.fixture
def small_panel(empty_panel):
    restart_plugin()
    panel = open_panel(SMALL_SCREEN)
    press(panel, "Load example")
    return panel


def test_the_map_and_the_section_have_room_at_every_step_on_a_small_screen(small_panel):
    panel, window = small_panel, iface.mainWindow()

    def check():
        iface.messageBar().clearWidgets()
        for step in STEPS:
            go_to(panel, step)
            assert (window.width(), window.height()) == SMALL_SCREEN, step
            assert CANVAS.width() >= 480 and CANVAS.height() >= 550, step
            assert panel.section.width() >= 480 and panel.section.height() >= 270, step
            assert panel.section.strips["Depth"].box.height() >= 95, step
            assert not panel.answer.words.verticalScrollBar().maximum(), "The verdict is cut off."

    panel.history.update({f"P{number}": panel.result for number in range(1, 13)})
    settle(panel)
    check()
    go_to(panel, "Line")
    press(panel, panel.controls.more)
    assert window.height() == SMALL_SCREEN[1] and panel.section.height() >= 230
    press(panel, panel.controls.more)
    press(panel, panel.answer.offer)
    check()


def test_the_verdict_says_each_thing_once(small_panel):
    panel = small_panel
    panel.answer.why.click()
    said, row = panel.answer.words.toPlainText(), shown(panel)
    reasons = sentences(row["note"]) + sentences(row["reasons"])
    assert len(reasons) > 2 and {said.count(each) for each in reasons} == {1}


def test_a_number_that_is_not_known_is_not_shown_as_zero(empty_panel):
    fields = empty_panel.controls.fields
    for name, typed, text in (
        ("DENSITY_CONTRAST", "-0.125", "-0.125 g/cm³"),
        ("TOP_DEPTH", "0", "0 m"),
    ):
        box = fields[name]
        assert (box.text(), box.lineEdit().placeholderText()) == ("", "unknown")
        QTest.keyClicks(box, typed)
        QTest.keyClick(box, Qt.Key.Key_Return)
        assert box.text() == text and empty_panel.controls.parameters()[name] == float(typed)
        box.selectAll()
        QTest.keyClick(box, Qt.Key.Key_Delete)
        QTest.keyClick(box, Qt.Key.Key_Return)
        assert box.text() == "" and name not in empty_panel.controls.parameters()


def test_the_steps_open_where_a_newcomer_is(empty_panel, project, example_folder):
    assert empty_panel.steps.step == "Stations"
    project.addMapLayer(QgsRasterLayer(str(example_folder / "synthetic_geology.tif")))
    assert empty_panel.steps.step == "Bodies"
    go_to(empty_panel, "Line")
    assert CANVAS.mapTool() is empty_panel.tool


def test_the_example_is_a_few_entries_with_a_legend_in_words(empty_panel, project):
    press(empty_panel, "Load example", waits=False)
    (group,) = project.layerTreeRoot().children()
    assert len(group.children()) == 4
    node = group.findLayer(kept("Synthetic geology (mGal)"))
    title, _ = iface.layerTreeView().layerTreeModel().layerLegendNodes(node)
    assert title.data(Qt.ItemDataRole.DisplayRole) == "Bouguer anomaly (mGal)"
    shader = node.layer().renderer().shader().rasterShaderFunction()
    assert shader.legendSettings().numericFormat().numberDecimalPlaces() == 0


def test_the_panel_opens_where_it_was_last_put(empty_panel):
    window, bottom = iface.mainWindow(), Qt.DockWidgetArea.BottomDockWidgetArea
    try:
        window.addDockWidget(bottom, empty_panel)
        restart_plugin()
        panel = open_panel()
        QTest.qWait(50)
        assert window.dockWidgetArea(panel) == bottom
        assert panel.section.mapTo(panel, panel.section.pos()).x() > panel.steps.width()
    finally:
        QgsSettings().remove("gravity_profiler/dock")


def test_qgis_goes_on_while_the_panel_loads_and_may_unload_it(empty_panel):
    restart_plugin()
    plugin = utils.plugins["gravity_profiler"]
    QTimer.singleShot(0, plugin.unload)
    plugin.action.trigger()
    assert plugin.action is None and plugin.panel is None
    plugin.initGui()


def test_the_toolbox_is_grouped_as_the_steps_are():
    algorithms = QgsApplication.processingRegistry().providerById("gravity").algorithms()
    groups = sorted({each.group() for each in algorithms})
    assert [each.split()[1] for each in groups] == list(STEPS)
