"""A density model, its sections and its bodies in Processing."""

import numpy as np
import processing
import pytest
from osgeo import gdal
from qgis.core import Qgis, QgsProcessingException, QgsRasterLayer

from gravity_profiler.processing_algs.adapters.density import depths_of
from gravity_profiler.processing_algs.styles.density import show_band
from support.density import CRS, GEOTRANSFORM, MASSES, masses_in, regional, two_blocks
from support.in_qgis import TEMPORARY, Feedback, column, lines, raster, rows, run


@pytest.fixture
def grid(tmp_path):
    return raster(tmp_path / "grid.tif", two_blocks(), GEOTRANSFORM, CRS)


def test_a_model_loads_styled_and_is_cut_and_drawn(grid, project, tmp_path):
    given = {"RASTER": grid, "OUTPUT": TEMPORARY, "REGIONAL_GRID": str(tmp_path / "regional.tif")}
    given.update(RESIDUAL_GRID=TEMPORARY, EXPORT=str(tmp_path / "model.nc"))
    found = processing.runAndLoadResults("gravity:invertdensity", given)
    (model,) = (each for each in project.mapLayers().values() if depths_of(each) is not None)
    contrast, edges = gdal.Open(found["OUTPUT"]).ReadAsArray(), depths_of(model)
    assert masses_in(contrast, edges) == pytest.approx(MASSES, rel=0.1)
    assert gdal.Open(found["REGIONAL_GRID"]).ReadAsArray() == pytest.approx(regional(), abs=0.1)
    exported = gdal.Open(found["EXPORT"])
    assert exported.GetGeoTransform() == pytest.approx(GEOTRANSFORM)
    assert (exported.ReadAsArray() == contrast).all()

    (band,) = model.renderer().usesBands()
    assert 400 < edges[band - 1] < 1500 and model.bandName(1).endswith(f"0 to {edges[1]:.0f} m")
    show_band(model, 2)
    assert model.renderer().usesBands() == [2]
    assert (model.renderer().classificationMin(), model.renderer().classificationMax()) == (
        -0.3,
        0.3,
    )
    if Qgis.QGIS_VERSION_INT >= 33800:
        assert model.elevationProperties().fixedRangePerBand()[1].lower() == -edges[1]

    line = lines(f"PROJ:{CRS}", [(-6875, 1625), (875, 1625)])
    given = {"INPUT": line, "VOXELS": model, "OUTPUT": TEMPORARY}
    cells = project.mapLayer(processing.runAndLoadResults("gravity:cutmodel", given)["OUTPUT"])
    assert column(cells, "contrast") == pytest.approx(contrast[:, 17, :32].T.ravel(), abs=1e-6)
    assert cells.renderer().type() == "RuleRenderer"
    samples = run("sampleprofiles", INPUT=line, RASTER=grid)["OUTPUT"]
    run("exportsections", SAMPLES=samples, VOXELS=model, OUTPUT=tmp_path / "cut.svg")
    assert "<image" in (tmp_path / "cut.svg").read_text()

    with pytest.raises(QgsProcessingException, match="is not a density model"):
        run("cutmodel", INPUT=line, VOXELS=grid)
    with pytest.raises(QgsProcessingException, match="holds densities"):
        run("fitbodies", INPUT=line, RASTER=model)


def test_bodies_are_found(grid, tmp_path):
    feedback, outputs = Feedback(), {"LINES": TEMPORARY, "VOXELS": tmp_path / "model.tif"}
    found = run("findbodies", feedback, RASTER=grid, DENSITY_CONTRAST=0.3, **outputs)
    assert column(found["OUTPUT"], "mass_kg") / 1000 == pytest.approx(MASSES, rel=0.1)
    assert [row["line_id"] for row in rows(found["LINES"])] == ["1", "2"]
    assert depths_of(QgsRasterLayer(found["VOXELS"]))[0] == 0
    assert (np.diff([0, *feedback.steps[feedback.steps.index(min(feedback.steps)) :]]) >= 0).all()


@pytest.mark.parametrize("name, file", [("invertdensity", "m.tif"), ("findbodies", "b.gpkg")])
def test_a_cancelled_run_writes_nothing(grid, tmp_path, name, file):
    feedback = Feedback(cancel_at=12)
    assert not run(name, feedback, RASTER=grid, OUTPUT=tmp_path / file)
    assert "Cancelled" in feedback.log and not (tmp_path / file).exists()
