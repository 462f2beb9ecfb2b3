"""The panel's jobs on the whole map: its views, its bodies, its density model and its report."""

import numpy as np
from osgeo import gdal
from qgis.core import QgsRasterLayer

from support.in_qgis import TEMPORARY, run
from support.panel import kept, reopen, settle


def choose_view(panel, title):
    box = panel.view.box
    box.setCurrentText(title)
    box.activated.emit(box.currentIndex())
    settle(panel)


def cells(source):
    return gdal.Open(str(source)).ReadAsArray()


def test_a_view_covers_the_grid_while_the_fit_stays_on_it(panel, project, tmp_path):
    grid, result, count = kept("Synthetic Bouguer (mGal)"), panel.result, len(project.mapLayers())
    for title in ("Residual", "Tilt"):
        choose_view(panel, title)
        (view,) = panel.view.layers()
        order = project.layerTreeRoot().layerOrder()
        assert order.index(view) == order.index(grid) - 1 and view.name().startswith(title)
    tilt = run("filtergrid", RASTER=grid, FILTER=6, OUTPUT=TEMPORARY)["OUTPUT"]
    assert np.array_equal(cells(view.source()), cells(tilt))
    box = panel.controls.fields["RASTER"]
    assert panel.result is result and box.currentLayer() is grid
    assert view not in map(box.layer, range(box.count()))

    assert project.write(str(tmp_path / "p.qgz"))
    folder = reopen(tmp_path)
    settle(panel)
    (view,) = panel.view.layers()
    assert panel.view.box.currentText() == "Tilt" and view.source().startswith(str(folder))
    box.setLayer(kept("Synthetic geology (mGal)"))
    settle(panel)
    assert [each.name() for each in panel.view.layers()] == ["Tilt of Synthetic geology (mGal)"]
    choose_view(panel, "Bouguer")
    assert len(project.mapLayers()) == count


def test_a_tilt_is_neither_taken_for_the_grid_nor_fitted(empty_panel, project, example_folder):
    panel, box = empty_panel, empty_panel.controls.fields["RASTER"]
    grid = str(example_folder / "synthetic_geology.tif")
    tilt = QgsRasterLayer(run("filtergrid", RASTER=grid, FILTER=6, OUTPUT=TEMPORARY)["OUTPUT"])
    project.addMapLayer(tilt)
    assert box.currentLayer() is None
    box.setLayer(tilt)
    panel.tool.set_line(np.array([(142e3, 6687e3), (168e3, 6693e3)]), tilt.crs())
    settle(panel)
    assert panel.result is None and "tilt" in panel.section.message
