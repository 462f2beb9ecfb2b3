"""Files as people save them, through Processing."""

import shutil

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingException, QgsRasterLayer

from support.cases import CASES, CHECKS, PACKINGS, UTM, Refused, check_packing
from support.in_qgis import TEMPORARY, Feedback, column, lines, raster, rows, run


class ByProcessing:
    def __init__(self, folder):
        self._folder, self.log = folder, ""

    def _run(self, name, **parameters):
        feedback = Feedback()
        try:
            return run(name, feedback, **parameters)
        except QgsProcessingException as error:
            raise Refused(str(error)) from error
        finally:
            self.log = feedback.log

    def table(self, file):
        found = self._run("interprettable", INPUT=file, SAMPLES=TEMPORARY)
        return {"sources": rows(found["OUTPUT"]), "samples": rows(found["SAMPLES"])}

    def tops(self, table, wells, feet=False, dem=None, contrast=None):
        more = dict(TOP_UNITS=2 * feet, DEM=dem, CRS=dem and UTM, WELL_TIES=TEMPORARY)
        more.update(dict(CRS=UTM, DENSITY_CONTRAST=contrast) if contrast else {})
        found = self._run("interprettable", INPUT=table, JOB=2, WELLS=wells, **more)
        return {"tops": rows(found["OUTPUT"]), "well_ties": rows(found["WELL_TIES"])}

    def sample(self, grid, lines, crs=None):
        grid = shutil.copy(grid, self._folder)  # QGIS leaves statistics beside it
        return rows(self._run("sampleprofiles", INPUT=lines, RASTER=grid, LINES_CRS=crs)["OUTPUT"])

    def stations(self, file, crs=None):
        return self.grid(file, crs, "gridstations")

    def grid(self, file, crs=None, algorithm="importgrid"):
        path = self._run(algorithm, INPUT=file, CRS=crs, OUTPUT=self._folder / "g.tif")["OUTPUT"]
        dataset, code = gdal.Open(path), QgsRasterLayer(path).crs().authid()[5:]
        return dataset.ReadAsArray(), dataset.GetGeoTransform(), int(code or 0)

    def level_dem(self, height, unit):
        place = 490e3, 3e3, 0, 6620e3, 0, -3e3
        return raster(self._folder / "dem.tif", np.full((9, 9), height), place, UTM, unit=unit)


@pytest.mark.parametrize("name", CHECKS)
def test_case(tmp_path, name):
    CHECKS[name](ByProcessing(tmp_path), CASES / name)


@pytest.mark.parametrize("name", PACKINGS)
def test_netcdf_packing(tmp_path, name):
    check_packing(ByProcessing(tmp_path), tmp_path, name)


@pytest.mark.parametrize(
    "name, crs, assign, node, value",
    [
        ("nodes.zmap", UTM, True, (505_000, 6_605_000), -8),
        ("km_axes.nc", UTM, True, (499_000, 6_599_000), -53),
        ("agd66.gxf", "EPSG:20254", False, (500_000, 6_500_000), 1),
    ],
)
def test_a_layer_that_qgis_draws_out_of_place(tmp_path, name, crs, assign, node, value):
    layer, feedback = QgsRasterLayer(str(shutil.copy(CASES / name, tmp_path))), Feedback()
    if assign:
        layer.setCrs(QgsCoordinateReferenceSystem(crs))
    line = lines(crs, [node, (node[0] + 150, node[1])])
    samples = run("sampleprofiles", feedback, INPUT=line, RASTER=layer)["OUTPUT"]
    assert column(samples, "g_mgal")[0] == pytest.approx(value, abs=1e-3)
    assert "out of place" in feedback.log


def test_a_layer_that_qgis_draws_rightly_gets_no_warning(main_job):
    feedback = Feedback()
    run("sampleprofiles", feedback, **main_job)
    assert "out of place" not in feedback.log


def test_lengths_are_on_the_crss_own_ellipsoid():
    """AGD66's shift to WGS 84 changes along this line. The map's scale there is 1.0008."""
    guide = lines("EPSG:20254", [(185_500, 9_003_900), (187_900, 9_003_900)])
    laid = run("crosslines", INPUT=guide, INTERVAL=100, LENGTH=100)["OUTPUT"]
    x = [row["geometry"].centroid().asPoint().x() for row in rows(laid)]
    assert np.diff(x) == pytest.approx([100.08] * 23, abs=0.01)
