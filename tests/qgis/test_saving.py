"""Kept lines follow the project's Save, Save As and Discard."""

import shutil

import pytest
from osgeo import gdal, ogr
from qgis.core import QgsDataProvider, QgsVectorLayer
from qgis.PyQt.QtWidgets import QPushButton
from qgis.utils import iface

from support.in_qgis import rows
from support.kept import contents, contents_of, delete, rename, use
from support.panel import DENSE_BODY, FAULT, draw, kept, open_line, press, reopen, settle


@pytest.fixture
def saved(panel, project, tmp_path):
    """The contents of a.qgz, which is open and has the sources P1 and P2."""
    press(panel, "Add to map")
    draw(panel, DENSE_BODY)
    press(panel, "Add to map")
    assert project.write(str(tmp_path / "a.qgz"))
    return contents()


def keep_a_fault(panel):
    panel.controls.choose("faults")
    draw(panel, FAULT)
    press(panel, "Add to map")


def tables(path):
    package = ogr.Open(str(path))
    return {layer.GetName() for layer in package}


def test_what_is_discarded_is_not_kept(panel, saved, tmp_path, dialogs, monkeypatch):
    ids = [row["fid"] for row in rows(kept("Samples"))]
    keep_a_fault(panel)
    delete(panel, "P1")
    rename(panel, monkeypatch, "P2", "P1")
    panel.controls.fields["DENSITY_CONTRAST"].setValue(0.4)
    press(panel, "Update")
    assert contents().keys() == {"P1", "P3"}
    dialogs.answers = ["Discard"]
    iface.actionNewProject().trigger()
    assert contents_of(tmp_path / "a.qgz") == saved
    assert [row["fid"] for row in rows(kept("Samples"))] == ids
    assert tables(tmp_path / "a_gravity.gpkg") == {"lines", "sources", "outlines", "samples"}


def test_edits_saved_in_a_layer_outlast_a_discard(panel, saved, tmp_path):
    delete(panel, "P1")
    keep_a_fault(panel)
    lines = kept("Profile lines")
    lines.startEditing()
    lines.changeAttributeValue(2, lines.fields().lookupField("line_id"), "P1")
    assert lines.commitChanges()
    assert contents_of(tmp_path / "a.qgz") == {"P1": saved["P2"]}


@pytest.mark.parametrize("name", ["a.qgs", "other/a.qgz"])
def test_save_as_takes_the_changes_and_leaves_the_original(panel, project, saved, tmp_path, name):
    (tmp_path / "other").mkdir()
    keep_a_fault(panel)
    delete(panel, "P1")
    changed = contents()
    assert project.write(str(tmp_path / name)) and not project.isDirty()
    use(panel, "Undo")
    assert contents() == {**changed, **saved}
    delete(panel, "P2")
    assert contents_of(tmp_path / name) == changed
    delete(panel, "P2")
    assert project.write()
    assert contents_of(tmp_path / "a.qgz") == saved
    if name.startswith("other"):
        project.clear()
        (tmp_path / "a_gravity.gpkg").unlink()
    assert contents_of(tmp_path / name).keys() == {"P3"}


def test_save_as_over_another_project(panel, project, saved, tmp_path):
    delete(panel, "P1")
    assert project.write(str(tmp_path / "b.qgz"))
    assert contents_of(tmp_path / "a.qgz") == saved
    delete(panel, "P2")
    assert project.write(str(tmp_path / "b.qgz"))
    folder = reopen(tmp_path, "b.qgz")
    assert contents() == {"P1": saved["P1"]} and contents_of(folder / "a.qgz") == saved


def test_save_as_carries_a_layers_open_edits_and_filter(project, saved, tmp_path):
    lines = kept("Profile lines")
    lines.setSubsetString("line_id = 'P2'")
    lines.startEditing()
    lines.deleteFeature(2)
    assert project.write(str(tmp_path / "b.qgz"))
    assert lines.isModified() and lines.commitChanges() and lines.setSubsetString("")
    assert contents() == {"P1": saved["P1"]}
    assert contents_of(tmp_path / "a.qgz") == saved


@pytest.mark.parametrize("changed, other", [("a", "b"), ("b", "a")])
def test_projects_that_share_a_file_part_ways(panel, project, saved, tmp_path, changed, other):
    shutil.copy(tmp_path / "a.qgz", tmp_path / "b.qgz")  # as Save As was in release 0.2.0
    assert contents_of(tmp_path / f"{changed}.qgz") == saved
    delete(panel, "P1")
    assert len(rows(QgsVectorLayer(f"{tmp_path}/a_gravity.gpkg|layername=lines"))) == 2
    assert contents_of(tmp_path / f"{changed}.qgz") == saved
    delete(panel, "P1")
    assert project.write()
    assert contents_of(tmp_path / f"{other}.qgz") == saved
    assert contents_of(tmp_path / f"{changed}.qgz") == {"P2": saved["P2"]}


def test_a_save_as_that_cannot_copy_loses_nothing(panel, project, saved, tmp_path):
    (tmp_path / "b_gravity.gpkg").write_text("my notes")
    keep_a_fault(panel)
    changed = contents()
    assert project.write(str(tmp_path / "b.qgz"))
    assert "shared with another project" in iface.messageBar().currentItem().text()
    assert contents_of(tmp_path / "b.qgz") == changed


def test_a_layer_that_the_user_stored_elsewhere_is_put_back_too(panel, project, saved, tmp_path):
    sources, file = kept("Sources"), str(tmp_path / "mine.sqlite")
    gdal.VectorTranslate(file, str(tmp_path / "a_gravity.gpkg"), layers=["sources"])
    sources.setDataSource(file, "Sources", "ogr", QgsDataProvider.ProviderOptions())
    assert project.write() and sources.source() == file
    delete(panel, "P1")
    after = contents_of(tmp_path / "a.qgz")
    assert after["P1"]["sources"][0]["depth_m"] == saved["P1"]["sources"][0]["depth_m"]


def test_deleting_offers_undo_until_the_next_change(panel, saved):
    def offers():
        items = iface.messageBar().items()
        return [each for item in items for each in item.findChildren(QPushButton)]

    delete(panel, "P1")
    delete(panel, "P2")
    (undo,) = offers()
    undo.click()
    settle(panel)
    assert contents() == {"P2": saved["P2"]} and not offers()
    open_line(panel, "P2")
    use(panel, "Undo")
    assert contents() == saved
