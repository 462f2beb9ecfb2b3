"""Kept lines over the life of a project: opened, updated, renamed and deleted."""

import json
import re
import shutil
import time

import pytest
from qgis.PyQt.QtCore import QPoint
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QFileDialog, QTextEdit
from qgis.utils import iface

from gravity_profiler.panel.kept.storage import kept_layers
from gravity_profiler.qgis_gravity.example import geology
from support.in_qgis import rows
from support.kept import contents, rename, use
from support.panel import (
    BASIN,
    CANVAS,
    DENSE_BODY,
    FAULT,
    drag,
    draw,
    kept,
    open_line,
    pixel,
    press,
    reopen,
    settle,
    shown,
)

JOBS = {
    "P1": "sources",
    "P2": "faults",
    "P3": "tops",
    "P4": "samples",
    "P5": "bodies",
    "P6": "model",
}


def numbers(line):
    return {
        role: [pytest.approx(row, rel=1e-6) for row in own]
        for role, own in line.items()
        if role != "lines"
    }


def results(line):
    return {role: own for role, own in line.items() if role != "lines"}


@pytest.fixture
def every_job(panel, project, tmp_path):
    press(panel, "Add to map")
    panel.controls.choose("faults")
    panel.controls.fields["DENSITY_CONTRAST"].setValue(0.3)
    draw(panel, FAULT)
    drag(panel.section, *(QPoint(panel.section.pixel_of(each), 40) for each in (900, 9000, 22_000)))
    press(panel, "Add to map")  # while the fit is under way
    for job, line in ("tops", BASIN), ("samples", DENSE_BODY), ("bodies", DENSE_BODY):
        panel.controls.choose(job)
        draw(panel, line)
        press(panel, "Add to map")
    press(panel, panel.answer.offer)
    press(panel, "Add to map")
    assert project.write(str(tmp_path / "p.qgz"))
    return reopen(tmp_path)


def test_bodies_that_are_stored_while_the_map_is_drawn_show_on_it(first_panel, project):
    panel, place = first_panel, pixel((154_000, 6_686_500))
    QTest.qWait(200)
    CANVAS.waitWhileRendering()
    bare = CANVAS.grab().toImage().pixelColor(place)
    for count in range(8, 12):  # it is a race, which one of these is likely to lose
        panel.history.keep([panel.result] * count, lambda _: time.sleep(0.2))
        settle(panel)
        for _ in range(3):
            QTest.qWait(100)
            CANVAS.waitWhileRendering()
        assert CANVAS.grab().toImage().pixelColor(place).lightness() > bare.lightness() + 20
        project.removeMapLayers([each.id() for each in kept_layers(project)])
        panel.history.clear()


def test_every_job_comes_back_and_can_be_changed(panel, every_job, project, monkeypatch, capfd):
    before = contents()
    assert before.keys() == JOBS.keys()
    for name, job in JOBS.items():
        assert str(every_job.parent) not in before[name]["lines"][0]["settings"]
        kept("Profile lines").selectByExpression(f"line_id = '{name}'")
        settle(panel)
        assert (panel.session.opened, panel.controls.algorithm.JOB.name) == (name, job)
        assert panel.result.request is None and name in panel.answer.text
        panel.session.refit()
        press(panel, "Update")
        assert results(contents()[name]) == numbers(before[name])

    open_line(panel, "P2")
    assert panel.controls.fields["DENSITY_CONTRAST"].value() == 0.3 and panel.session.stretch
    panel.controls.fields["THICKNESS"].setValue(1000)
    press(panel, "Update")
    rename(panel, monkeypatch, "P2", "North's fault")
    assert panel.session.opened == "North's fault"
    open_line(panel, "P3")
    use(panel, "Delete")
    assert project.write()
    reopen(every_job)
    after = contents()
    assert after.keys() == {"P1", "North's fault", "P4", "P5", "P6"}
    assert json.loads(after["North's fault"]["lines"][0]["settings"])["THICKNESS"] == 1000
    assert "unable to open" not in capfd.readouterr().err


def test_refit_all_and_export_all(panel, every_job, monkeypatch):
    before = contents()
    open_line(panel, "P1")
    verdicts = [panel.lines.tree.topLevelItem(index).text(2) for index in range(6)]
    assert verdicts[:4] == ["ok", "ok", "ok", ""]
    use(panel, "Refit all")
    assert panel.history.title(-1) == "refit 6 lines"
    for name, line in contents().items():
        assert results(line).keys() == numbers(before[name]).keys(), name
        for role, stored in numbers(before[name]).items():
            assert len(line[role]) == len(stored), (name, role)
            for new, old in zip(line[role], stored):
                assert new == old, (name, role)
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(every_job / "all"), ""))
    press(panel, "Export all")
    assert len(re.findall(rb"/Type /Page\b", (every_job / "all.pdf").read_bytes())) == 6


def test_keeping_deleting_and_duplicating_can_be_undone(panel, project, tmp_path):
    press(panel, "Add to map")
    one = contents()
    open_line(panel, "P1")
    use(panel, "Duplicate")
    assert contents() == {**one, "P2": one["P1"]} and project.write(str(tmp_path / "p.qgz"))
    open_line(panel, "P1")
    use(panel, "Delete")
    for names in (["P2"], ["P1", "P2"], ["P1"]):
        assert sorted(contents()) == names
        use(panel, "Undo")
    assert not contents()
    use(panel, "Redo")
    assert contents() == one


def test_a_name_is_not_given_twice(panel, monkeypatch):
    press(panel, "Add to map")
    open_line(panel, "P1")
    use(panel, "Duplicate")
    rename(panel, monkeypatch, "P2", "P1")
    assert "already a line named P1" in iface.messageBar().currentItem().text()
    assert sorted(contents()) == ["P1", "P2"]


@pytest.mark.parametrize("is_saved", [False, True])
def test_results_follow_edits_in_the_layer_itself(panel, project, tmp_path, is_saved):
    for line in (None, DENSE_BODY, FAULT):
        if line:
            draw(panel, line)
        press(panel, "Add to map")
    if is_saved:
        assert project.write(str(tmp_path / "p.qgz"))
        reopen(tmp_path)
    panel.close()
    before, lines = contents(), kept("Profile lines")
    ids, field = (
        {each["line_id"]: each.id() for each in lines.getFeatures()},
        lines.fields().lookupField("line_id"),
    )
    kept("Samples").setSubsetString("dist_m < 100")
    lines.startEditing()
    lines.changeAttributeValue(ids["P1"], field, "P2")
    lines.changeAttributeValue(ids["P2"], field, "P1")
    lines.deleteFeature(ids["P3"])
    assert lines.commitChanges(False)
    lines.changeAttributeValue(ids["P1"], field, "P1")  # which the other has
    assert lines.commitChanges()
    kept("Samples").setSubsetString("")
    assert contents() == {"P1": before["P2"], "P2": before["P1"]}


def test_the_lines_of_release_0_1_0(panel, project, root, tmp_path, monkeypatch, capfd):
    folder = reopen(
        shutil.copytree(root / "tests/data/project_0_1_0", tmp_path / "old"), "example_0_1_0.qgz"
    )
    before = contents()
    for name, role, field in ("P1", "sources", "depth_m"), ("P2", "faults", "upper_m"):
        open_line(panel, name)
        assert panel.controls.algorithm.JOB.name == role
        assert shown(panel)[field] == before[name][role][0][field]
        panel.session.refit()
        press(panel, "Update")
        assert contents()[name][role][0][field] == pytest.approx(before[name][role][0][field])
    rename(panel, monkeypatch, "P3", "Basin")
    assert panel.controls.fields["WELLS"].currentLayer() is kept("Wells")
    assert contents()["Basin"]["top_points"] == before["P3"]["top_points"]
    open_line(panel, "P1")
    use(panel, "Delete")
    assert project.write()
    reopen(folder, "example_0_1_0.qgz")
    assert contents().keys() == {"P2", "Basin"} and "unable to open" not in capfd.readouterr().err


def test_the_lines_of_release_0_2_0(empty_panel, project, root, tmp_path):
    panel, old = empty_panel, root / "tests/data/project_0_2_0"
    original = shutil.copy(old / "example_0_2_0_gravity.gpkg", tmp_path)
    folder = reopen(shutil.copytree(old, tmp_path / "old"), "example_0_2_0.qgz")
    before = contents()
    roles = {role for line in before.values() for role in line}
    assert len(roles) == 10
    for role in roles:
        stored = rows(f"{original}|layername={role}")
        assert len(stored) == sum(len(line.get(role, ())) for line in before.values())
    for name, job, role, field in (
        ("P1", "bodies", "bodies", "top_m"),
        ("P2", "model", "blocks", "rmse_mgal"),
        ("P3", "faults", "faults", "lower_m"),
        ("P4", "tops", "tops", "rmse_mgal"),
    ):
        open_line(panel, name)
        assert panel.controls.algorithm.JOB.name == job and panel.result.request is None
        assert panel.controls.fields["RASTER"].currentLayer() is kept("Synthetic geology (mGal)")
        assert shown(panel)[field] == before[name][role][0][field]
    assert contents() == before and not project.isDirty()
    assert "Gravity Profiler" not in [each.title() for each in iface.messageBar().items()]

    use(panel, "Refit all")
    assert panel.history.title(-1) == "refit 4 lines" and project.write()
    reopen(folder, "example_0_2_0.qgz")
    after = contents()
    (body,), (fault,) = after["P1"]["bodies"], after["P3"]["faults"]
    assert body["top_lo"] <= geology.PLUTON_TOP <= body["top_hi"]
    assert body["base_lo"] <= geology.PLUTON_BASE <= body["base_hi"]
    assert [fault[name] for name in ("upper_m", "lower_m", "dip_deg")] == pytest.approx(
        [geology.FAULT_UPPER, geology.FAULT_LOWER, geology.FAULT_DIP], rel=0.1
    )
    deepest = max(row["depth_m"] for row in after["P4"]["top_points"])
    assert deepest == pytest.approx(geology.BASIN_DEPTH, rel=0.1)
    (block,), (drawn,) = after["P2"]["blocks"], before["P2"]["blocks"]
    assert (block["geometry"], block["contrast"]) == (drawn["geometry"], drawn["contrast"])


def test_a_name_that_looks_like_html_stays_text(panel, monkeypatch):
    def as_shown(text):
        label = QTextEdit()
        label.setText(text)  # which guesses at HTML, as a tooltip does
        return label.toPlainText()

    def in_bar():
        return iface.messageBar().currentItem().findChild(QTextEdit).toPlainText()

    name = "<b>A & B's</b>"
    press(panel, "Add to map")
    rename(panel, monkeypatch, "P1", name)
    use(panel, "Duplicate")
    lines = kept("Profile lines")
    lines.startEditing()
    lines.changeAttributeValue(
        min(lines.allFeatureIds()), lines.fields().lookupField("line_id"), ""
    )
    assert lines.commitChanges() and name in in_bar()
    open_line(panel, name)
    assert name in panel.answer.words.toPlainText()
    use(panel, "Delete")
    assert name in in_bar() and name in as_shown(panel.lines.buttons["Undo"].toolTip())


def test_the_panel_remembers_its_settings(panel, project, tmp_path):
    panel.controls.fields["DENSITY_CONTRAST"].setValue(-0.25)
    panel.controls.choose("faults", "contact")
    panel.controls.fields["COMPACTION"].setValue(3000)
    panel.controls.find_contrast.setValue(0.2)
    assert project.write(str(tmp_path / "p.qgz"))
    panel.controls.choose("sources")
    panel.controls.fields["DENSITY_CONTRAST"].setValue(0.5)
    reopen(tmp_path)
    found = panel.controls.parameters()
    assert (found["METHOD"], found["COMPACTION"]) == (2, 3000)
    assert panel.controls.find_contrast.value() == 0.2
    assert found["RASTER"] is kept("Synthetic Bouguer (mGal)")
    panel.controls.choose("sources")
    assert panel.controls.parameters()["DENSITY_CONTRAST"] == -0.25


def test_undoing_an_update_shows_the_line_as_it_was(panel):
    press(panel, "Add to map")
    panel.controls.fields["DENSITY_CONTRAST"].setValue(-0.3)
    press(panel, "Update")
    open_line(panel, "P1")
    assert shown(panel)["radius_m"] > 1000
    use(panel, "Undo")
    assert shown(panel)["radius_m"] is None
    assert panel.controls.fields["DENSITY_CONTRAST"].value() == 0


@pytest.mark.parametrize("is_saved", [False, True])
def test_a_change_to_many_lines_is_stored_in_the_background(panel, project, tmp_path, is_saved):
    names, file = [f"P{number}" for number in range(1, 9)], str(tmp_path / "p.qgz")
    panel.history.update(dict.fromkeys(names, panel.result))
    assert panel.history.is_busy
    settle(panel)
    assert not is_saved or project.write(file)
    before = contents()
    assert sorted(before) == names
    panel.history.delete(names[:5])
    panel.history.step(-1)  # which waits for the last
    settle(panel)
    assert contents() == before

    panel.history.delete(names[:4])
    assert panel.history.is_busy and project.write(file)
    panel.history.delete(names[4:])
    assert panel.history.is_busy and project.read(file)  # which discards that
    assert contents() == {name: before[name] for name in names[4:]}
