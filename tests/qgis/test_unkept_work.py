"""Work in the panel is saved or asked about, and never reaches another project."""

import json
import shutil

import numpy as np
import pytest
from qgis import utils
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis.utils import iface

from support.desktop import start_qgis
from support.kept import contents, contents_of, delete, rename
from support.panel import (
    CANVAS,
    DENSE_BODY,
    draw,
    kept,
    open_line,
    open_panel,
    press,
    reload_plugin,
    reopen,
    settle,
)


@pytest.fixture
def file(root, tmp_path):
    """A project in which P1 is a body, and P2 a model."""
    folder = shutil.copytree(root / "tests/data/project_0_2_0", tmp_path / "work")
    return folder / "example_0_2_0.qgz"


def edit_model(panel):
    panel.session.editor.select(0)
    panel.model.fields["contrast"].setValue(-0.222)


@pytest.fixture
def edited(empty_panel, project, file):
    """The panel, with an edit to P2 that is not kept."""
    assert project.read(str(file))
    open_line(empty_panel, "P2")
    assert not project.isDirty()
    edit_model(empty_panel)
    assert project.isDirty()
    return empty_panel


def kept_contrast(name="P2"):
    return contents()[name]["blocks"][0]["contrast"]


def shown_contrast(panel):
    return panel.session.editor.blocks[0].contrast


def draw_another(panel):
    CANVAS.zoomToFullExtent()
    press(panel, "Draw line")
    draw(panel, DENSE_BODY)


def press_escape(panel):
    press(panel, "Draw line")
    QTest.keyClick(CANVAS, Qt.Key.Key_Escape)


LEAVING = {
    "list": lambda panel: open_line(panel, "P3"),
    "kept line": lambda _: kept("Profile lines").selectByExpression("line_id = 'P3'"),
    "other line": lambda _: kept("Contact line").selectAll(),
    "drawing": draw_another,
    "escape": press_escape,
    "example": lambda panel: press(panel, "Load example"),
}


def test_every_way_of_leaving_an_edit_asks(edited, dialogs):
    for way, leave in LEAVING.items():
        dialogs.answers, dialogs.asked = ["Cancel"], []
        leave(edited)
        assert dialogs.asked == ["Line P2 has been changed. Save the changes to it?"], way
        assert (edited.session.opened, shown_contrast(edited)) == ("P2", -0.222), way
    press(edited, edited.model.buttons["Undo"])
    open_line(edited, "P1")  # with nothing left to ask about
    assert edited.session.opened == "P1"


def test_save_and_discard_do_as_they_say(edited, dialogs):
    before = contents()
    dialogs.answers = ["Discard", "Save", "Save"]
    open_line(edited, "P1")
    assert contents() == before and edited.session.opened == "P1"
    edited.controls.fields["DENSITY_CONTRAST"].setValue(-0.2)
    open_line(edited, "P2")  # before the fit has arrived
    assert json.loads(contents()["P1"]["lines"][0]["settings"])["DENSITY_CONTRAST"] == -0.2
    edit_model(edited)
    edited.controls.choose("samples")
    open_line(edited, "P3")
    assert kept_contrast() == -0.222 and edited.lines.selected == ["P3"]


def test_an_edit_outlasts_a_rename_a_closed_panel_and_an_upgrade(edited, monkeypatch, dialogs):
    dialogs.answers = ["Cancel"]
    rename(edited, monkeypatch, "P2", "Pluton")
    edited.close()
    reload_plugin()
    press(open_panel(), "Update")
    assert kept_contrast("Pluton") == -0.222


def test_a_new_project_saves_the_edit_and_inherits_nothing(edited, project, file, dialogs):
    (block, *_), dialogs.answers = edited.session.editor.blocks, ["Save"]
    iface.actionNewProject().trigger()
    settle(edited)
    editor = edited.session.editor
    assert not (editor.blocks or editor.can_undo or editor.can_redo or project.isDirty())
    assert (
        edited.controls.algorithm.JOB.name == "bodies"
        and edited.lines.tree.topLevelItemCount() == 0
    )
    press(edited, "Load example")
    assert "DENSITY_CONTRAST" not in edited.controls.parameters()
    press(edited, "Add to map")
    assert project.write(str(file.with_name("second.qgz"))) and contents().keys() == {"P1"}

    reopen(file.parent, file.name)
    settle(edited)
    assert np.array_equal(editor.blocks[0].vertices, block.vertices) and not project.isDirty()
    press(edited, "Update")
    assert kept_contrast() == -0.222 and len(contents()) == 4


def test_a_model_that_was_never_kept(first_panel, project, tmp_path, dialogs):
    press(first_panel, first_panel.answer.offer)
    edit_model(first_panel)
    assert project.write(str(tmp_path / "p.qgz"))
    reopen(tmp_path)
    dialogs.answers = ["Save"]
    draw_another(first_panel)
    assert "Save it as a new line?" in dialogs.asked[0] and kept_contrast("P1") == -0.222


def test_a_line_is_added_though_the_next_comes_before_its_fit(panel):
    panel.session.refit()
    panel.buttons["Add to map"].click()
    kept("Source lines").selectByExpression("line_id = 'Dense body'")
    assert contents()["P1"]["sources"][0]["depth_m"] == pytest.approx(3000, rel=0.01)


def test_a_deleted_line_with_an_edit_is_saved_as_a_new_one(edited, dialogs):
    dialogs.answers = ["Cancel", "Save"]
    delete(edited, "P2")
    open_line(edited, "P1")
    assert kept_contrast("P5") == -0.222


#: Start-up code for a second desktop program, which is left by its own Exit.
EDIT_AND_QUIT = """
import faulthandler, os, sys, traceback
sys.path.insert(0, "tests")
from qgis.PyQt.QtCore import QTimer

def work():
    faulthandler.dump_traceback_later(90, exit=True, file=sys.__stderr__)
    from qgis.utils import iface
    from support.dialogs import Dialogs
    from support.kept import delete
    from support.panel import open_line, open_panel
    try:
        dialogs, panel = Dialogs(), open_panel()
        assert iface.addProject(os.environ["ORIGINAL"])
        dialogs.answers = [os.environ["COPY"]]
        iface.actionSaveProjectAs().trigger()
        delete(panel, "P1")
        open_line(panel, "P2")
        panel.session.editor.select(0)
        panel.model.fields["contrast"].setValue(-0.222)
        dialogs.answers = [os.environ["ANSWER"]]
        iface.actionExit().trigger()
        assert len(dialogs.asked) == 1 and not dialogs.unexpected, dialogs.asked
    except BaseException:
        traceback.print_exc(file=sys.__stderr__)
        os._exit(1)

QTimer.singleShot(0, work)
"""


@pytest.mark.parametrize("answer", ["Save", "Discard"])
def test_quitting_after_save_as_with_an_edit(empty_panel, file, tmp_path, answer):
    reload_plugin()  # so that there is no panel
    copy, before = tmp_path / "copy.qgz", contents_of(file)
    iface.newProject()
    (tmp_path / "code.py").write_text(EDIT_AND_QUIT)
    environment = {"ORIGINAL": str(file), "COPY": str(copy), "ANSWER": answer}
    assert start_qgis(tmp_path / "code.py", tmp_path / "profile", environment) == 0
    assert contents_of(file) == before
    after, panel = contents_of(copy), utils.plugins["gravity_profiler"].panel
    if answer == "Discard":
        assert after == before and panel is None
    else:
        assert after.keys() == {"P2", "P3", "P4"} and panel.isVisible()
        press(panel, "Update")
        assert kept_contrast() == -0.222
