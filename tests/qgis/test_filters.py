"""Reading a whole map in Processing."""

import numpy as np
import processing
import pytest
from osgeo import gdal
from qgis.core import QgsProcessingException, QgsRasterLayer

from gravity_profiler.processing_algs.parameters import is_gravity
from gravity_profiler.qgis_gravity.choices import FILTERS
from support.in_qgis import TEMPORARY, raster, rows, run
from support.panel import settle
from support.physics import bell, cell_centres, faulted_slab, metres_from


@pytest.fixture
def sphere(tmp_path):
    """10 mGal and 2 km deep, on a grid in degrees with a gap."""
    geotransform = 9.79875, 0.0025, 0, 60.101, 0, -0.002
    places = metres_from(*cell_centres(geotransform, (101, 161)), 10, 60)
    values = bell("sphere", np.hypot(*places), 2000)
    values[10:20, 30:50] = -9999
    return raster(tmp_path / "sphere.tif", values, geotransform, "EPSG:4326", -9999)


def test_a_derivative_loads_with_white_at_zero(sphere, project):
    given = {"RASTER": sphere, "FILTER": FILTERS.index("vertical-derivative"), "OUTPUT": TEMPORARY}
    found = processing.runAndLoadResults("gravity:filtergrid", given)
    values = gdal.Open(found["OUTPUT"]).ReadAsArray()
    assert values[50, 80] == pytest.approx(2 * 10 / 2, rel=0.01)
    assert np.isnan(values).sum() == 200
    (layer,) = project.mapLayers().values()
    assert layer.renderer().classificationMin() == -layer.renderer().classificationMax() < 0
    assert is_gravity(QgsRasterLayer(sphere)) and not is_gravity(layer)


def test_a_tilt_is_not_fitted(main_job):
    tilt = run("filtergrid", RASTER=main_job["RASTER"], FILTER=FILTERS.index("tilt"))["OUTPUT"]
    for name in "estimatesources", "fitbodies", "fitfaults", "filtergrid":
        with pytest.raises(QgsProcessingException, match="is a tilt, and not gravity"):
            run(name, INPUT=main_job["INPUT"], RASTER=tilt)


def test_euler_depths_load_with_labels(sphere, project):
    processing.runAndLoadResults("gravity:eulerdepths", {"RASTER": sphere, "OUTPUT": TEMPORARY})
    (layer,) = project.mapLayers().values()
    (row,) = rows(layer)
    assert (row["depth_m"], row["si"]) == pytest.approx((2000, 2), rel=0.01)
    assert layer.labelsEnabled()


def test_edges_feed_cross_lines_and_fit_faults(tmp_path):
    geotransform = 480e3, 400, 0, 6020e3, 0, -400
    east, _ = cell_centres(geotransform, (100, 100))
    values = faulted_slab(east - 500e3, 3.0, 1000, 2000, 90)
    grid = raster(tmp_path / "fault.tif", values, geotransform, "EPSG:32633")
    edges = run("traceedges", RASTER=grid, OUTPUT=tmp_path / "edges.shp")["OUTPUT"]
    assert [row["dense_side"] for row in rows(edges)] == ["E"]
    lines = run("crosslines", INPUT=edges, INTERVAL=18e3, LENGTH=24e3)["OUTPUT"]
    faults = rows(run("fitfaults", INPUT=lines, RASTER=grid)["OUTPUT"])
    assert len(faults) == 3
    assert (faults[1]["upper_m"], faults[1]["lower_m"]) == pytest.approx((1000, 2000), rel=0.05)


def test_the_panel_refuses_a_derivative(panel, project):
    box = panel.controls.fields["RASTER"]
    found = run("filtergrid", RASTER=box.currentLayer(), FILTER=FILTERS.index("total-gradient"))
    box.setLayer(project.addMapLayer(QgsRasterLayer(found["OUTPUT"], "Gradient")))
    settle(panel)
    assert "is a total gradient, and not gravity" in panel.answer.text
