"""Gridding stations in Processing, and from the panel."""

import pytest
from qgis.PyQt.QtTest import QTest

from gravity_profiler.qgis_gravity.example import CRS, geology
from support.in_qgis import TEMPORARY, as_layer, rows, run
from support.panel import kept, press, settle, shown


@pytest.mark.parametrize("is_layer", [True, False])
def test_a_layer_or_a_table(survey, example_folder, tmp_path, is_layer):
    source = {"INPUT": survey["stations"]}
    if not is_layer:
        source = {"INPUT": example_folder / "synthetic_stations.csv", "CRS": CRS}
    found = run("gridstations", **source, OUTPUT=tmp_path / "g.tif", OUTLIERS=TEMPORARY)
    (blunder,) = (row for row in rows(found["OUTLIERS"]) if not row["used"])
    assert blunder["miss_mgal"] == pytest.approx(3, abs=0.3)
    assert as_layer(found["OUTLIERS"]).crs().authid() == CRS
    (body,) = rows(run("fitbodies", INPUT=survey["pluton_line"], RASTER=found["OUTPUT"])["OUTPUT"])
    assert body["top_lo"] < geology.PLUTON_TOP < body["top_hi"]


def test_the_panel_offers_to_grid_stations(first_panel):
    panel, box = first_panel, first_panel.controls.fields["RASTER"]
    box.setLayer(kept("Synthetic stations"))
    settle(panel)
    assert panel.answer.offer.text() == "Grid the stations"
    press(panel, panel.answer.offer)
    panel.dialog.runButton().click()
    for _ in range(400):
        if box.currentLayer() is kept("Synthetic stations"):
            QTest.qWait(50)
    settle(panel)
    panel.dialog.close()
    assert box.currentLayer().renderer().type() == "singlebandpseudocolor"
    assert shown(panel)["top_lo"] < geology.PLUTON_TOP < shown(panel)["top_hi"]
