"""Modelling by hand, by mouse events on the section."""

import json

import numpy as np
import pytest
from qgis.core import QgsRasterLayer
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QFileDialog
from qgis.utils import iface

from support.in_qgis import TEMPORARY, column, raster, rows, run
from support.panel import (
    BASIN,
    FAULT,
    LEFT,
    NONE,
    drag,
    draw,
    kept,
    move,
    open_line,
    press,
    reopen,
    settle,
    shown,
)

PLUTON = [(9500, 900), (17_500, 900), (16_000, 3000), (11_500, 3000)]
CTRL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier


def at(panel, point, strip="Depth"):
    x, y = panel.section.strips[strip].to_pixels(np.array(point, dtype=float))
    return QPoint(round(x), round(y))


def click(panel, *points, keys=Qt.KeyboardModifier.NoModifier):
    for point in points:
        QTest.mouseClick(panel.section, LEFT, keys, at(panel, point))
    settle(panel)


def double_click(panel, point):
    QTest.mouseDClick(panel.section, LEFT, pos=at(panel, point))
    QTest.mouseRelease(panel.section, LEFT, pos=at(panel, point))
    settle(panel)


def draw_block(panel, points):
    press(panel, panel.model.buttons["Draw block"])
    click(panel, *points)
    double_click(panel, points[-1])


def blocks(panel):
    return panel.session.editor.blocks


@pytest.fixture
def model(first_panel):
    first_panel.controls.choose("model")
    settle(first_panel)
    draw_block(first_panel, PLUTON)
    return first_panel


def test_draw_drag_fit_undo_save_reopen_and_edit_again(model, project, tmp_path):
    (drawn,) = blocks(model)
    assert drawn.vertices == pytest.approx(np.array(PLUTON), abs=80) and drawn.contrast < 0
    model.model.fields["contrast"].setValue(-0.15)
    settle(model)
    before, curve = shown(model)["rmse_mgal"], model.section.picture.curves["fit_mgal"]
    QTest.mousePress(model.section, LEFT, pos=at(model, PLUTON[2]))
    move(model.section, at(model, (16_000, 3900)), LEFT)
    assert np.abs(model.section.picture.curves["fit_mgal"] - curve).max() > 0.1
    assert "mGal RMS" in model.answer.text
    QTest.mouseRelease(model.section, LEFT, pos=at(model, (16_000, 3900)))
    click(model, *(blocks(model)[0].vertices[1:]), keys=SHIFT)
    unfitted = blocks(model)[0]
    assert unfitted.free == {1, 2, 3}

    press(model, model.model.buttons["Fit"])
    fitted = blocks(model)[0]
    assert shown(model)["rmse_mgal"] < before / 2
    assert np.array_equal(fitted.vertices[0], drawn.vertices[0])
    QTest.keyClick(model.section, Qt.Key.Key_Z, CTRL)
    assert blocks(model) == (unfitted,)
    press(model, model.model.buttons["Redo"])
    misfit = shown(model)["rmse_mgal"]
    press(model, "Add to map")
    assert project.write(str(tmp_path / "p.qgz"))

    reopen(tmp_path)
    open_line(model, "P1")
    (again,) = blocks(model)
    assert again.vertices == pytest.approx(fitted.vertices, abs=1e-3) and again.free == fitted.free
    assert shown(model)["rmse_mgal"] == misfit
    settings = json.loads(rows(kept("Profile lines"))[0]["settings"])
    found = run("modelsections", INPUT=kept("Profile lines"), **settings, SAMPLES=TEMPORARY)
    assert column(found["SAMPLES"], "fit_mgal") == pytest.approx(
        model.section.picture.curves["fit_mgal"]
    )
    drag(model.section, at(model, again.vertices[0]), at(model, (8000, 1500)))
    press(model, "Update")
    (stored,) = rows(kept("Blocks"))
    assert stored["geometry"].vertexAt(0).z() == pytest.approx(-1500, abs=80)


def test_split_add_move_and_delete(model):
    press(model, model.model.buttons["Split"])
    click(model, (13_500, 300), (13_500, 4500))
    one, other = blocks(model)
    assert len({each.colour for each in model.section.picture.shapes if each.kind == "block"}) == 2
    shared = next(
        each
        for each in one.vertices
        if each[1] > 2000 and (other.vertices == each).all(axis=1).any()
    )
    drag(model.section, at(model, shared), at(model, (13_500, 5000)))
    assert [each.vertices[:, 1].max() for each in blocks(model)] == pytest.approx(
        [5000] * 2, abs=80
    )
    double_click(model, (13_500, 2500))
    assert [len(each.vertices) for each in blocks(model)] == [5, 5]
    QTest.keyClick(model.section, Qt.Key.Key_Delete)
    assert [len(each.vertices) for each in blocks(model)] == [4, 4]
    click(model, (15_500, 1800))
    press(model, model.model.buttons["Delete"])
    (left,) = blocks(model)
    drag(model.section, at(model, (12_000, 1800)), at(model, (8000, -300)))
    assert blocks(model)[0].vertices[:, 1].min() == 0
    assert (blocks(model)[0].vertices - left.vertices)[:, 0] == pytest.approx(-4000, abs=80)


def test_a_block_that_crosses_itself_is_named_and_not_lost(model):
    drag(model.section, at(model, PLUTON[0]), at(model, (19_000, 2500)))
    settle(model)
    assert "Block 1 crosses itself" in model.answer.text and len(blocks(model)) == 1
    press(model, model.model.buttons["Undo"])
    assert shown(model)["status"] != "failed"
    press(model, model.model.buttons["Fit"])
    assert "Nothing is free" in iface.messageBar().currentItem().text()
    click(model, PLUTON[2], keys=SHIFT)
    assert not [each for each in iface.messageBar().items() if "Nothing is free" in each.text()]


def test_the_regional_is_set_by_dragging(model):
    picture = model.section.picture
    start, end = picture.curves["reg_mgal"][[0, -1]]
    drag(model.section, at(model, (0, start), "Gravity"), at(model, (0, start - 3), "Gravity"))
    settle(model)
    assert model.session.editor.state.regional == pytest.approx((start - 3, end), abs=0.4)
    assert model.result.section.column("samples", "reg_mgal")[0] == pytest.approx(
        start - 3, abs=0.4
    )


@pytest.mark.parametrize(
    "job, line, names",
    [
        ("faults", FAULT, ["Upthrown", "Downthrown"]),
        ("tops", BASIN, ["Alluvium", "Sandstone", "Shale"]),
    ],
)
def test_one_click_turns_a_fit_into_a_model(panel, job, line, names):
    panel.controls.choose(job)
    draw(panel, line)
    press(panel, panel.answer.offer)
    assert [each.name for each in blocks(panel)] == names and shown(panel)["status"] == "ok"


def test_a_body_becomes_a_model_and_a_gmt_file(first_panel, tmp_path, monkeypatch):
    press(first_panel, first_panel.answer.offer)
    assert shown(first_panel)["rmse_mgal"] < 0.4 and blocks(first_panel)[0].left > 2000
    monkeypatch.setattr(
        QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "line 2.5"), "GMT (*.gmt)")
    )
    press(first_panel, "Export section")
    found = run(
        "modelsections",
        INPUT=kept("Pluton line"),
        RASTER=kept("Synthetic geology (mGal)"),
        MODEL=tmp_path / "line 2.5.gmt",
    )
    assert rows(found["OUTPUT"])[0]["rmse_mgal"] == pytest.approx(shown(first_panel)["rmse_mgal"])


def test_blocks_follow_the_ground_and_snap_to_wells(panel, project, tmp_path):
    hills = 400 + 250 * np.sin(np.arange(130) / 4) * np.ones((70, 1))
    dem = raster(tmp_path / "dem.tif", hills, (85_000, 1000, 0, 6_665_000, 0, -1000), "EPSG:3009")
    panel.controls.fields["DEM"].setLayer(project.addMapLayer(QgsRasterLayer(dem)))
    panel.controls.choose("model")
    draw(panel, BASIN)
    deepest = max(panel.session.hand.targets.tolist(), key=lambda each: each[1])
    draw_block(panel, [(4000, -900), (38_000, -900), np.add(deepest, (150, 60))])
    (block,) = blocks(panel)
    assert block.vertices[-1].tolist() == deepest and len(block.vertices) > 6
    assert shown(panel)["status"] != "failed"
    move(panel.section, at(panel, deepest), NONE)
    assert "elevation -1," in panel.section.readout() or "elevation -2," in panel.section.readout()


def test_the_live_curve_of_a_flown_model_is_the_fitted_one(first_panel):
    first_panel.session.model_result()
    settle(first_panel)
    on_ground = first_panel.session.editor.curves()["fit_mgal"]
    first_panel.controls.fields["OBSERVATION_HEIGHT"].setValue(1500)
    settle(first_panel)
    live = first_panel.session.editor.curves()["fit_mgal"]
    assert live == pytest.approx(first_panel.result.section.column("samples", "fit_mgal"), abs=1e-3)
    assert np.ptp(live) < 0.9 * np.ptp(on_ground)


def test_a_body_under_valleys_becomes_a_model_below_the_ground(first_panel, project, tmp_path):
    ridges = 1500 + 1200 * np.sin(np.arange(520) * 0.45) * np.ones((260, 1))
    dem = raster(tmp_path / "dem.tif", ridges, (85_000, 250, 0, 6_725_000, 0, -250), "EPSG:3009")
    fields = first_panel.controls.fields
    fields["DEM"].setLayer(project.addMapLayer(QgsRasterLayer(dem)))
    fields["TOP_DEPTH"].setValue(0)
    settle(first_panel)
    press(first_panel, first_panel.answer.offer)
    assert shown(first_panel)["status"] != "failed", first_panel.answer.text
