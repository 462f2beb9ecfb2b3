"""What the panel keeps is there when the project is opened again."""

import shutil

import pytest
from qgis.core import QgsVectorLayer
from qgis.utils import iface

from support.in_qgis import rows
from support.kept import contents_of
from support.panel import CANVAS, DENSE_BODY, FAULT, draw, kept, press, reopen


def ready_to_draw(panel, raster="Synthetic Bouguer (mGal)"):
    panel.controls.fields["RASTER"].setLayer(kept(raster))
    CANVAS.zoomToFullExtent()
    press(panel, "Draw line")


def depths():
    return {row["line_id"]: row["depth_m"] for row in rows(kept("Sources"))}


@pytest.mark.parametrize("name", ["p.qgz", "p.qgs"])
def test_saving_stores_what_was_kept_before(panel, project, tmp_path, name, capfd):
    press(panel, "Add to map")
    sources = kept("Sources")
    sources.startEditing()
    sources.addAttribute(QgsVectorLayer("None?field=mine:string", "", "memory").fields()[0])
    sources.changeAttributeValue(1, sources.fields().lookupField("mine"), "drill here")
    sources.setOpacity(0.5)
    kept("Samples").setSubsetString("dist_m < 100")
    assert project.write(str(tmp_path / name))
    assert sources.isEditable() and sources.rollBack()
    draw(panel, DENSE_BODY)
    press(panel, "Add to map")
    assert project.write()

    reopen(tmp_path, name)
    assert depths() == pytest.approx({"P1": 3000, "P2": 2000}, rel=0.01)
    sources, samples = kept("Sources"), kept("Samples")
    assert [row["mine"] for row in rows(sources)] == ["drill here", None]
    assert sources.opacity() == 0.5 and sources.labelsEnabled()
    assert sources.fields().field("depth_m").alias() == "Depth (m)"
    assert len(rows(samples)) == 2 and samples.setSubsetString("") and len(rows(samples)) > 150
    assert len(rows(kept("Profile lines"))) == 2
    assert sources.startEditing() and len(kept("Profile lines").uniqueValues(1)) == 2
    assert sources.rollBack() and "unable to open" not in capfd.readouterr().err


def test_a_project_in_a_geopackage(panel, project, tmp_path, example_folder):
    package = shutil.copy(example_folder / "synthetic_survey.gpkg", tmp_path)
    address = f"geopackage:{package}?projectName=p"
    press(panel, "Add to map")
    assert project.write(address) and project.read(address)
    assert [file.name for file in tmp_path.glob("*_gravity.gpkg")] == ["p_gravity.gpkg"]
    assert depths() == pytest.approx({"P1": 3000}, rel=0.01)


def test_a_project_that_was_saved_with_temporary_layers_recovers(panel, project, tmp_path):
    press(panel, "Add to map")
    project.blockSignals(True)  # as release 0.1.0 saved it
    assert project.write(str(tmp_path / "p.qgz"))
    project.blockSignals(False)
    folder = reopen(tmp_path)
    assert kept("Sources").providerType() == "memory" and not depths()

    ready_to_draw(panel)
    panel.controls.choose("sources")
    draw(panel, DENSE_BODY)
    press(panel, "Add to map")
    assert kept("Sources").providerType() == "ogr" and project.write()
    reopen(folder)
    assert depths() == pytest.approx({"P1": 2000}, rel=0.01)


def test_layers_that_cannot_be_stored_stay_and_are_named(panel, project, tmp_path):
    (tmp_path / "p_gravity.gpkg").write_text("my notes")
    press(panel, "Add to map")
    project.write(str(tmp_path / "p.qgz"))
    assert "still temporary" in iface.messageBar().currentItem().text()
    assert (tmp_path / "p_gravity.gpkg").read_text() == "my notes" and len(depths()) == 1


def test_save_as_leaves_the_file_of_release_0_1_0_untouched(project, root, tmp_path, capfd):
    folder = shutil.copytree(root / "tests/data/project_0_1_0", tmp_path / "old")
    package = folder / "example_0_1_0_gravity.gpkg"
    stored, before = package.read_bytes(), contents_of(folder / "example_0_1_0.qgz")
    assert project.write(str(folder / "x & y.v2.qgz"))
    assert contents_of(folder / "x & y.v2.qgz") == before and package.read_bytes() == stored
    assert "v2_gravity.gpkg" in kept("Sources").source()
    assert "unable to open" not in capfd.readouterr().err


def test_the_project_of_release_0_1_0_opens_whole(panel, project, root, tmp_path):
    folder = shutil.copytree(root / "tests/data/project_0_1_0", tmp_path / "old")
    original = shutil.copy(folder / "example_0_1_0_gravity.gpkg", tmp_path)
    reopen(folder, "example_0_1_0.qgz")

    def stored(layer):
        found = rows(layer)
        return [{**row, "geometry": row["geometry"].asWkt()} for row in found]

    layers = {
        layer.customProperty("gravity_profiler/layer"): layer
        for layer in project.mapLayers().values()
        if layer.customProperty("gravity_profiler/layer")
    }
    before = {name: stored(QgsVectorLayer(f"{original}|layername={name}")) for name in layers}
    assert len(layers) == 9 and all(before.values())
    assert {name: stored(layer) for name, layer in layers.items()} == before
    assert all(layer.renderer().type() == "RuleRenderer" for layer in layers.values())

    ready_to_draw(panel)
    panel.controls.choose("faults")
    draw(panel, FAULT)
    press(panel, "Add to map")
    assert [row["line_id"] for row in rows(layers["lines"])] == ["P1", "P2", "P3", "P4"]
    for name, layer in layers.items():
        for old, now in zip(before[name], stored(layer)):
            assert old.items() <= now.items()
