"""Bodies and contacts in Processing and in the panel."""

import numpy as np
import pytest
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsPointXY,
    QgsRasterLayer,
    QgsVectorLayer,
    QgsWkbTypes,
)

from gravity_profiler.qgis_gravity.example import geology
from support.in_qgis import TEMPORARY, as_layer, rows, run
from support.panel import kept, press, settle, shown
from support.physics import prisms_gravity

EAST, NORTH = np.meshgrid(np.arange(-8e3, 8001, 200), np.arange(8e3, -8001, -200))


def test_bodies_have_z_and_export(survey, tmp_path):
    outputs = {
        name: f"{tmp_path}/b.gpkg|layername={name.lower()}"
        for name in ("BODY_OUTLINES", "BLOCKS", "SAMPLES", "RIVALS")
    }
    found = run(
        "fitbodies",
        INPUT=survey["pluton_line"],
        RASTER=survey["geology"],
        DENSITY_CONTRAST=geology.PLUTON_CONTRAST,
        **outputs,
    )
    (body,) = rows(found["OUTPUT"])
    assert body["status"] == "ok" and body["top_lo"] < geology.PLUTON_TOP < body["top_hi"]
    outlines = as_layer(found["BODY_OUTLINES"])
    assert outlines.wkbType() == QgsWkbTypes.Type.PolygonZ
    assert outlines.renderer3D().type() == "vector"
    for row in rows(outlines):
        assert row["geometry"].vertexAt(0).z() == pytest.approx(-row["depth_m"])
    del found["BODY_OUTLINES"]
    run("exportsections", BODIES=found.pop("OUTPUT"), **found, OUTPUT=tmp_path / "s.svg")
    assert "Also fits" in (tmp_path / "s.svg").read_text()


def test_a_contact(survey):
    found = run(
        "fitfaults",
        INPUT=survey["contact_line"],
        RASTER=survey["geology"],
        METHOD=2,
        DENSITY_CONTRAST=geology.FILL_CONTRAST,
        TRACES=TEMPORARY,
    )
    (row,) = rows(found["OUTPUT"])
    assert row["lower_m"] == pytest.approx(geology.FAULT_LOWER, rel=0.1)
    assert row["dip_lo"] < geology.FAULT_DIP < row["dip_hi"]


def test_the_example_opens_on_a_body(first_panel):
    row = shown(first_panel)
    assert row["top_lo"] < geology.PLUTON_TOP < row["top_hi"] and row["status"] == "ok"
    press(first_panel, "Add to map")
    assert rows(kept("Bodies"))[0]["top_m"] == pytest.approx(row["top_m"])


def test_one_click_leads_from_a_source_to_a_body(first_panel):
    first_panel.controls.choose("sources")
    settle(first_panel)
    assert shown(first_panel)["status"] == "doubtful"
    assert first_panel.answer.offer.text() == "Fit it as a body"
    press(first_panel, first_panel.answer.offer)
    assert shown(first_panel)["top_m"] < 2000


def test_only_the_chosen_methods_settings_show(panel):
    panel.controls.choose("faults", "joint")
    fields = panel.controls.fields
    assert fields["THICKNESS"].isVisible() and not fields["COMPACTION"].isVisible()
    panel.controls.choose("faults", "contact")
    assert fields["COMPACTION"].isVisible() and not fields["THICKNESS"].isVisible()


def test_a_first_look_comes_before_the_answer_and_cannot_be_kept(first_panel):
    looks = []

    def note(answer):
        if hasattr(answer, "first_look"):
            looks.append(([each.label for each in answer.first_look.shapes], first_panel.result))

    first_panel.session.fitter.answered.connect(note)
    first_panel.session.refit()
    settle(first_panel)
    first_panel.session.fitter.answered.disconnect(note)
    (((label,), result),) = looks
    assert label.startswith("First look") and result is None and shown(first_panel)["top_m"]


def test_a_bodys_wells_are_not_the_basements(panel):
    controls = panel.controls
    controls.choose("bodies")
    assert "WELLS" not in controls.parameters()
    controls.choose("tops")
    assert controls.parameters()["WELLS"].name() == "Wells"
    controls.choose("bodies")
    assert "WELLS" not in controls.parameters()


def test_a_flown_grid_with_a_well_gives_elevations_and_neighbours(tmp_path):
    prisms = [[-1000, 1000, -800, 800, -1800, -600], [3500, 5500, -1000, 1000, -1500, -400]]
    gravity = prisms_gravity(EAST, NORTH, prisms, 0.3, 400.0)
    grid = tmp_path / "flown.xyz"
    np.savetxt(grid, np.column_stack([EAST.ravel() + 5e5, NORTH.ravel(), gravity.ravel()]))
    raster = QgsRasterLayer(str(grid), "flown")
    raster.setCrs(QgsCoordinateReferenceSystem("EPSG:32633"))
    line = QgsVectorLayer("LineString?crs=EPSG:32633", "line", "memory")
    feature = QgsFeature()
    feature.setGeometry(QgsGeometry.fromWkt("LineString (495000 0, 505000 0)"))
    line.dataProvider().addFeatures([feature])
    (tmp_path / "w.csv").write_text("well,x,y,formation,top_m\nA,500200,100,Granite,600\n")
    found = run(
        "fitbodies",
        INPUT=line,
        RASTER=raster,
        DENSITY_CONTRAST=0.3,
        OBSERVATION_HEIGHT=400,
        WELLS=tmp_path / "w.csv",
        NEIGHBOURS=TEMPORARY,
    )
    (body,) = rows(found["OUTPUT"])
    assert (body["top_elev"], body["base_elev"]) == pytest.approx((-600, -1800), rel=0.1)
    assert body["top_hi"] == pytest.approx(600, abs=15)
    outlines = [row["geometry"] for row in rows(found["NEIGHBOURS"])]
    assert any(each.contains(QgsPointXY(504_500, 0)) for each in outlines)
