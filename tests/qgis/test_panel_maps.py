"""The panel's jobs on the whole map: its views, its bodies, its density model and its report."""

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsRasterLayer, QgsRectangle
from qgis.PyQt.QtTest import QSignalSpy, QTest
from qgis.utils import iface

from gravity_profiler.qgis_gravity.example import geology
from support.in_qgis import TEMPORARY, pages_of, rows, run
from support.kept import contents
from support.panel import (
    CANVAS,
    LEFT,
    draw,
    kept,
    move,
    open_line,
    pixel,
    press,
    reopen,
    settle,
    shown,
)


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
    QTest.qWait(200)
    CANVAS.waitWhileRendering()
    redrawn = QSignalSpy(CANVAS.mapCanvasRefreshed)
    choose_view(panel, "Bouguer")
    assert len(project.mapLayers()) == count and (len(redrawn) or redrawn.wait(5000))


def test_traced_edges_lie_over_the_view_that_they_were_traced_on(panel, project):
    grid = kept("Synthetic geology (mGal)")
    panel.controls.fields["RASTER"].setLayer(grid)
    choose_view(panel, "Horizontal gradient")
    iface.setActiveLayer(grid)
    panel.buttons["Trace edges"].click()
    panel.dialog.runButton().click()
    for _ in range(600):
        if not project.mapLayersByName("Edges"):
            QTest.qWait(50)
    panel.dialog.close()
    order = project.layerTreeRoot().layerOrder()
    assert order.index(kept("Edges")) < order.index(*panel.view.layers())


def test_a_temporary_grid_goes_by_its_layers_name(main_job):
    file = run("filtergrid", RASTER=main_job["RASTER"], HEIGHT=500, OUTPUT=TEMPORARY)["OUTPUT"]
    given = {**main_job, "RASTER": QgsRasterLayer(file, "Raised"), "SAMPLES": TEMPORARY}
    assert rows(run("estimatesources", **given)["SAMPLES"])[0]["grid"] == "Raised, read in mGal"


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


@pytest.fixture
def pluton_in_view(empty_panel, project, example_folder):
    """A newcomer's project, with a grid and nothing else."""
    grid = QgsRasterLayer(str(example_folder / "synthetic_geology.tif"), "Grid")
    project.setCrs(grid.crs())
    project.addMapLayer(grid)
    QTest.qWait(50)  # for QGIS to zoom to the first layer
    CANVAS.setExtent(QgsRectangle(141e3, 6_678e3, 169e3, 6_702e3))
    empty_panel.finder.in_view.setChecked(True)
    return empty_panel


def test_one_click_finds_a_body_that_is_kept_refitted_and_reported(
    pluton_in_view, project, tmp_path, dialogs
):
    panel = pluton_in_view
    assert panel.buttons["Find bodies"].isVisible()
    press(panel, "Find bodies")
    body = shown(panel)
    assert panel.session.opened == "B1" and panel.lines.selected == ["B1"]
    assert body["top_lo"] <= geology.PLUTON_TOP <= body["top_hi"]
    assert body["base_lo"] <= geology.PLUTON_BASE <= body["base_hi"]
    panel.session.refit()
    settle(panel)
    assert shown(panel)["top_m"] == pytest.approx(body["top_m"])

    assert project.write(str(tmp_path / "p.qgz"))
    folder = reopen(tmp_path)
    open_line(panel, "B1")
    assert panel.controls.density.currentLayer().source().startswith(str(folder))
    assert np.nanmin(panel.section.picture.cut.contrast) < -0.1
    dialogs.answers = [str(folder / "report.pdf")]
    press(panel, "Write report")
    assert "The regional is estimated from the data." in pages_of(folder / "report.pdf")[-1]

    before, dialogs.answers = contents(), ["Yes"]
    press(panel, "Find bodies", waits=False)
    press(panel, panel.finder.progress.stop)
    assert "Replace the lines" in dialogs.asked[-1] and contents() == before


def test_the_density_model_follows_a_dragged_line_and_a_slider(pluton_in_view, project):
    panel, section = pluton_in_view, pluton_in_view.section
    panel.controls.choose("samples")
    press(panel, "Model only")
    model = panel.controls.density.currentLayer()
    assert panel.controls.fields["RASTER"].currentLayer() is kept("Grid") and not contents()
    press(panel, "Draw line")
    draw(panel, [(143e3, 6_690e3), (167e3, 6_690e3)])

    def colour_at(distance, depth):
        x, y = section.strips["Depth"].to_pixels(np.array([distance, depth]))
        image, ratio = section.grab().toImage(), section.devicePixelRatioF()
        return image.pixelColor(round(ratio * x), round(ratio * y))

    cut = section.picture.cut
    column = np.searchsorted(cut.distance, 12_000)
    layer = cut.contrast[:, column].argmin()
    in_pluton, in_host = (
        colour_at(12_000, cut.edges[layer : layer + 2].mean()),
        colour_at(2000, 300),
    )
    assert in_pluton.blue() > in_pluton.red() + 50 and in_host.lightness() > 190
    depths, mass = section.strips["Depth"].y, np.nansum(section.picture.cut.contrast)
    QTest.mousePress(CANVAS.viewport(), LEFT, pos=pixel((167e3, 6_690e3)))
    move(CANVAS.viewport(), pixel((150e3, 6_701e3)), LEFT)
    settle(panel)
    assert panel.tool.is_dragging and section.strips["Depth"].y == depths
    assert abs(np.nansum(section.picture.cut.contrast)) < 0.2 * abs(mass)
    QTest.mouseRelease(CANVAS.viewport(), LEFT, pos=pixel((150e3, 6_701e3)))

    node = project.layerTreeRoot().findLayer(model)
    for band in (4, 0):
        panel.slices.slider.setValue(band)
        assert node.isVisible() == bool(band) and model.renderer().usesBands() == [4]
