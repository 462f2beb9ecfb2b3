"""The layers that the panel fits: which it takes, and what it does when they are gone."""

import shutil
from pathlib import Path

import numpy as np
import processing
import pytest
from qgis.core import QgsFeatureRequest, QgsProcessingException, QgsRasterLayer
from qgis.utils import iface

from support.in_qgis import TEMPORARY, raster, rows, run
from support.kept import contents, use
from support.panel import BASIN, DENSE_BODY, draw, kept, open_line, press, reopen, settle, shown


def add_dem(project, path):
    hills = 400 + 250 * np.sin(np.arange(130) / 4) * np.ones((130, 1))
    file = raster(path, hills, (85_000, 1000, 0, 6_725_000, 0, -1000), "EPSG:3009")
    return project.addMapLayer(QgsRasterLayer(file, path.stem))


def test_no_other_layer_takes_the_place_of_a_removed_one(panel, project, tmp_path):
    fields = panel.controls.fields
    fields["DEM"].setLayer(add_dem(project, tmp_path / "dem.tif"))
    project.removeMapLayers([kept("Synthetic Bouguer (mGal)").id(), kept("Wells").id()])
    add_dem(project, tmp_path / "another.tif")
    settle(panel)
    assert panel.controls.layers() == [kept("dem")]
    assert panel.result is None and panel.answer.text == "Choose a Bouguer raster."
    assert project.write(str(tmp_path / "p.qgz")) and project.read()
    assert panel.controls.layers() == [kept("dem")]


def test_a_grid_made_from_stations_is_stored_with_the_project(first_panel, project, tmp_path):
    panel, stations = first_panel, kept("Synthetic stations")
    panel.controls.fields["RASTER"].setLayer(stations)
    processing.runAndLoadResults("gravity:gridstations", {"INPUT": stations, "OUTPUT": TEMPORARY})
    press(panel, "Add relief")
    grid, top = panel.controls.fields["RASTER"].currentLayer(), shown(panel)["top_m"]
    temporary, name = Path(grid.source()), grid.name()
    press(panel, "Add to map")
    panel.controls.fields["RASTER"].setLayer(kept("Synthetic geology (mGal)"))
    assert project.write(str(tmp_path / "p.qgz"))
    shutil.rmtree(temporary.parent)  # as QGIS does on quitting

    reopen(tmp_path)
    assert kept(name).renderer().type() == "singlebandpseudocolor"
    panel.steps.go_to("Report")
    use(panel, "Refit all")
    assert panel.history.title(-1) == "update P1"
    assert contents()["P1"]["bodies"][0]["top_m"] == pytest.approx(top)


def test_wells_in_a_scratch_layer_are_stored_with_the_project(panel, project, tmp_path):
    wells = project.addMapLayer(kept("Wells").materialize(QgsFeatureRequest()))
    wells.setName("My wells")
    panel.controls.choose("tops")
    panel.controls.fields["WELLS"].setLayer(wells)
    draw(panel, BASIN)
    assert project.write(str(tmp_path / "p.qgz"))
    reopen(tmp_path)
    assert len(rows(kept("My wells"))) == len(rows(kept("Wells"))) > 0


def test_a_grid_whose_file_is_missing_is_named(empty_panel, project, root, tmp_path):
    folder = shutil.copytree(root / "tests/data/project_0_2_0", tmp_path / "work")
    (folder / "synthetic_geology.tif").unlink()
    assert project.read(str(folder / "example_0_2_0.qgz"))
    open_line(empty_panel, "P1")
    said = iface.messageBar().currentItem().text()
    assert "The file of its layer Synthetic geology (mGal) is missing" in said
    assert shown(empty_panel)["top_m"] == contents()["P1"]["bodies"][0]["top_m"]
    assert empty_panel.controls.fields["RASTER"].currentLayer() is None
    with pytest.raises(QgsProcessingException, match="the raster Synthetic geology"):
        run("fitbodies", INPUT=kept("Pluton line"), RASTER=kept("Synthetic geology (mGal)"))


def test_refitting_on_a_grid_that_has_moved_spares_a_model(first_panel):
    press(first_panel, first_panel.answer.offer)
    press(first_panel, "Add to map")
    before, grid = contents(), kept("Synthetic geology (mGal)")
    grid.setCrs(grid.crs().fromEpsgId(32735))
    first_panel.steps.go_to("Report")
    use(first_panel, "Refit all")
    assert contents() == before and "P1 was not refitted" in iface.messageBar().currentItem().text()


def test_the_first_line_of_a_project_with_only_a_grid_is_kept_once(
    empty_panel, project, example_folder
):
    grid = project.addMapLayer(QgsRasterLayer(str(example_folder / "synthetic_bouguer.tif")))
    empty_panel.controls.choose("sources")
    empty_panel.tool.set_line(np.array(DENSE_BODY, float), grid.crs())
    press(empty_panel, "Add to map")
    assert empty_panel.session.opened == "P1" and not empty_panel.buttons["Add to map"].isEnabled()
