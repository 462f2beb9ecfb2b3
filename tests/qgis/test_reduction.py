"""Reducing stations in Processing, and from the panel."""

import numpy as np
import pytest
from qgis.core import QgsRasterLayer
from qgis.PyQt.QtTest import QTest

from gravity_profiler.qgis_gravity.example import CRS, geology, hills
from support.in_qgis import Feedback, as_layer, column, raster, rows, run
from support.panel import kept, press, settle, shown

TABLE = """name,code,lon,lat,elevation,g_obs,fid
=A1,007,10.0,45.0,0.0,980620.0,x
B,008,,45.0,0.0,980620.0,x
C,009,10.01,45.0,0.0,980621.0,x
"""


@pytest.mark.parametrize("output", ["TEMPORARY_OUTPUT", "s.gpkg", "s.csv"])
def test_a_table_keeps_its_rows_and_gains_the_sea_from_a_dem_in_another_crs(tmp_path, output):
    (tmp_path / "t.csv").write_text(TABLE)
    sea_bed = np.full((100, 100), -100.0), (530e3, 1000, 0, 5030e3, 0, -1000)
    found = run(
        "reducestations",
        INPUT=tmp_path / "t.csv",
        DEM=raster(tmp_path / "dem.tif", *sea_bed, "EPSG:32632"),
        TERRAIN_RADIUS=20_000,
        PLOT=tmp_path / "plot.png",
        OUTPUT=tmp_path / output if "." in output else output,
    )
    first, second, _ = rows(found["OUTPUT"])
    assert float(first["normal"]) == pytest.approx(980_619.9203, abs=1e-3)
    assert float(first["terrain"]) == pytest.approx(0.04194 * (2.67 - 1.027) * 100, rel=0.005)
    assert (first["code"], first["fid_2"], second["status"]) == ("007", "x", "failed")
    assert first["name"] == ("'=A1" if output == "s.csv" else "=A1")
    assert (tmp_path / "plot.png").stat().st_size


def test_a_cancelled_run_writes_nothing(survey, tmp_path):
    feedback, given = Feedback(cancel_at=20), dict(INPUT=survey["observed"], DEM=survey["dem"])
    run("reducestations", feedback, **given, OUTPUT=tmp_path / "s.gpkg")
    assert "Cancelled" in feedback.log and max(feedback.steps) < 50
    assert not list(tmp_path.iterdir())


def run_the_offer(panel, text, **parameters):
    box = panel.controls.fields["RASTER"]
    before = box.currentLayer()
    assert panel.answer.offer.text() == text
    press(panel, panel.answer.offer)
    panel.dialog.setParameters(parameters)
    panel.dialog.runButton().click()
    for _ in range(600):
        if box.currentLayer() is before:
            QTest.qWait(50)
    settle(panel)
    panel.dialog.close()


def test_the_panel_goes_from_observed_gravity_to_a_depth(first_panel):
    panel, fields = first_panel, first_panel.controls.fields
    assert kept("Synthetic observed gravity").setSubsetString("x % 2 = 0")  # half, to be quick
    fields["RASTER"].setLayer(kept("Synthetic observed gravity"))
    settle(panel)
    run_the_offer(
        panel, "Reduce the stations", DEM=kept("Synthetic DEM (m)"), ESTIMATE_DENSITY=True
    )
    reduced = as_layer(fields["RASTER"].currentLayer())
    assert column(reduced, "density")[0] == pytest.approx(hills.DENSITY, abs=0.03)
    assert reduced.crs().authid() == CRS
    assert fields["DEM"].currentLayer() is kept("Synthetic DEM (m)")
    run_the_offer(panel, "Grid the stations")
    assert shown(panel)["top_lo"] < geology.PLUTON_TOP < shown(panel)["top_hi"]


def test_a_raster_that_follows_observed_gravity_is_taken_for_the_dem(
    first_panel, project, example_folder
):
    fields = first_panel.controls.fields
    fields["RASTER"].setLayer(kept("Synthetic observed gravity"))
    dem = project.addMapLayer(QgsRasterLayer(str(example_folder / "synthetic_dem.tif"), "dem"))
    assert fields["DEM"].currentLayer() is dem
    assert fields["RASTER"].currentLayer() is kept("Synthetic observed gravity")
