"""Bodies and contacts in Processing and in the panel."""

import pytest
from qgis.core import QgsWkbTypes

from gravity_profiler.qgis_gravity.example import geology
from support.in_qgis import TEMPORARY, as_layer, rows, run
from support.panel import kept, press, settle, shown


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
