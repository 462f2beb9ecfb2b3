"""Where results go, how they look, and what survives a run that fails."""

import shutil
import sqlite3
from contextlib import closing

import numpy as np
import processing
import pytest
from qgis.core import (
    QgsExpression,
    QgsExpressionContext,
    QgsProcessingException,
    QgsRectangle,
    QgsRenderContext,
    QgsVectorLayer,
)

from support.databases import Editor, assert_sound, notes_in
from support.in_qgis import TEMPORARY, Feedback, as_layer, column, lines, raster, rows, run

THROUGH = [(96_000, 6_644_000), (116_000, 6_644_000)]


def look(layer):
    """For each feature, its label and the colour of its symbol."""
    context, renderer, found = QgsRenderContext(), layer.renderer().clone(), []
    renderer.startRender(context, layer.fields())
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        scope = QgsExpressionContext()
        scope.setFeature(feature)
        (symbol,) = renderer.symbolsForFeature(feature, context)
        label = QgsExpression(layer.labeling().settings().fieldName).evaluate(scope)
        found.append((label, symbol.color().name()))
    renderer.stopRender(context)
    return found


@pytest.mark.parametrize("in_file", [False, True])
def test_layers_load_styled_each_time(project, survey, tmp_path, in_file):
    layer = lines("EPSG:3009", THROUGH, [(104_000, 6_644_000), (108_000, 6_644_000)])
    for turn in (1, 2):
        output = str(tmp_path / f"{turn}.shp") if in_file else TEMPORARY
        processing.runAndLoadResults(
            "gravity:estimatesources",
            {"INPUT": layer, "RASTER": survey["gravity"], "OUTPUT": output},
        )
        loaded = project.mapLayersByName("Sources")
        assert len(loaded) == turn
        for sources in loaded:
            (good, filled), (doubtful, hollow) = look(sources)
            assert good.replace(",", "") == f"{round(rows(sources)[0]['depth_m'], -1):.0f} m"
            assert doubtful.endswith(" m ?") and hollow == "#ffffff" != filled
            assert sources.fields().field("depth_m").alias() == "Depth (m)"


def test_a_geopackage_carries_its_styles_and_keeps_other_layers(main_job, tmp_path):
    package = tmp_path / "out.gpkg"
    run("sampleprofiles", **main_job, OUTPUT=f"{package}|layername=mine")
    for _ in range(2):
        found = run(
            "estimatesources", **main_job, OUTPUT=package, OUTLINES=package, SAMPLES=package
        )
    assert found["OUTPUT"] == f"{package}|layername=sources"
    assert [label[-2:] for label, _ in look(as_layer(found["OUTPUT"]))] == [" m", " m"]
    assert len(rows(f"{package}|layername=mine")) == len(rows(found["SAMPLES"])) > 100
    assert len(rows(f"{package}|layername=layer_styles")) == 4


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "csv"])
def test_z_is_elevation_in_every_format(survey, tmp_path, suffix):
    dem = raster(
        tmp_path / "dem.tif", np.full((50, 50), 350.0), (14, 0.02, 0, 60.2, 0, -0.02), "EPSG:4326"
    )
    layer = lines("EPSG:3009", THROUGH, names=["=1+1"])
    found = run(
        "estimatesources",
        INPUT=layer,
        RASTER=survey["gravity"],
        DEM=dem,
        ID_FIELD="name",
        OUTPUT=tmp_path / f"out.{suffix}",
    )
    (row,) = rows(found["OUTPUT"])
    z = float(row["Z"]) if suffix == "csv" else row["geometry"].constGet().z()
    assert z == pytest.approx(350 - float(row["depth_m"]))
    assert float(row["depth_m"]) == pytest.approx(2000, rel=0.005)
    assert row["line_id"] == ("'=1+1" if suffix == "csv" else "=1+1")
    assert {"depth_lo", "strike_deg", "rmse_mgal", "note"} <= row.keys()


@pytest.mark.parametrize("suffix", ["gpkg", "shp"])
def test_a_cancelled_or_failed_run_leaves_the_old_file(main_job, tmp_path, suffix):
    path, feedback = tmp_path / f"out.{suffix}", Feedback()
    run("estimatesources", feedback, **main_job, OUTPUT=path)
    assert feedback.steps == sorted(feedback.steps) and {50, 100} <= set(feedback.steps)
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}

    assert run("estimatesources", Feedback(cancel_at=50), **main_job, METHOD=4, OUTPUT=path) == {}
    with pytest.raises(QgsProcessingException):
        run("estimatesources", **main_job, SPACING=0.025, OUTPUT=path)  # too fine for line two
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_an_output_never_overwrites_an_input(survey, tmp_path):
    for name in ("lines.gpkg", "lines.shp"):
        laid = run("crosslines", INPUT=survey["fault_guide"], OUTPUT=tmp_path / name)["OUTPUT"]
        with pytest.raises(QgsProcessingException, match="also an input"):
            run("sampleprofiles", INPUT=laid, RASTER=survey["gravity"], OUTPUT=laid)
        assert len(column(laid, "azimuth")) == 17
    with pytest.raises(QgsProcessingException, match="also an input"):
        run("importgrid", INPUT=survey["gravity"].source(), OUTPUT=survey["gravity"].source())


def test_destinations_that_cannot_be_written(main_job, tmp_path):
    (tmp_path / "notes.gpkg").write_text("my notes")
    for outputs, message in (
        ({"OUTPUT": tmp_path / "nowhere/out.gpkg"}, "does not exist"),
        ({"OUTPUT": tmp_path / "notes.gpkg"}, "not a GeoPackage"),
        ({"OUTPUT": tmp_path / "a.shp", "SAMPLES": tmp_path / "a.shp"}, "Two outputs"),
    ):
        with pytest.raises(QgsProcessingException, match=message):
            run("estimatesources", **main_job, **outputs)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["my notes"]


def test_a_layer_that_is_open_can_be_written_again(project, main_job, tmp_path):
    path = run("estimatesources", **main_job, OUTPUT=tmp_path / "out.gpkg")["OUTPUT"]
    layer = project.addMapLayer(QgsVectorLayer(path))
    run("estimatesources", **main_job, METHOD=4, OUTPUT=path)
    layer.reload()
    assert len(rows(layer)) == 8


@pytest.mark.parametrize("spacing", [50_000, 500, 0.25])
def test_samples_in_a_geopackage_are_as_qgis_would_write_them(main_job, tmp_path, spacing):
    """They are written through SQLite. The closest spacing needs an index three levels deep."""
    path = tmp_path / "it's ours.gpkg"
    ours, plain = (
        run("sampleprofiles", **main_job, SPACING=spacing, OUTPUT=output)["OUTPUT"]
        for output in (path, TEMPORARY)
    )
    ours, window = QgsVectorLayer(ours), QgsRectangle(94_000, 6_620_900, 97_100, 6_641_030)

    def within(layer):
        return sorted(
            (each.geometry().asWkt(), each.attributes()[-4:]) for each in layer.getFeatures(window)
        )

    def index_is_sound():
        with closing(sqlite3.connect(path)) as database:
            return database.execute(
                "SELECT rtreecheck(?)", ["rtree_it's ours_geom"]
            ).fetchone() == ("ok",)

    assert (ours.featureCount(), ours.crs()) == (plain.featureCount(), plain.crs())
    assert ours.extent().toString(0) == plain.extent().toString(0)
    assert within(ours) == within(plain) != [] and index_is_sound()
    assert ours.dataProvider().deleteFeatures([each.id() for each in ours.getFeatures(window)])
    assert not within(ours)
    del ours
    assert index_is_sound()


def test_import_grid_loads_its_output(project, survey, tmp_path):
    before = set(project.mapLayers())
    for output in (TEMPORARY, str(tmp_path / "g.tif")):
        processing.runAndLoadResults(
            "gravity:importgrid", {"INPUT": survey["gravity"].source(), "OUTPUT": output}
        )
    loaded = [project.mapLayer(key) for key in project.mapLayers().keys() - before]
    assert [layer.renderer().type() for layer in loaded] == ["singlebandpseudocolor"] * 2


def test_a_stale_log_does_not_damage_a_new_file(main_job, tmp_path):
    path = tmp_path / "out.gpkg"
    run("sampleprofiles", **main_job, OUTPUT=path)
    with Editor(path) as editor:
        editor.save("lost with its file")
        editor.kill()
    path.unlink()
    run("estimatesources", **main_job, OUTPUT=path, OUTLINES=path)
    assert_sound(path)
    assert len(rows(f"{path}|layername=sources")) == 2


def test_a_file_that_appears_during_the_run_is_kept(main_job, tmp_path):
    path, feedback = tmp_path / "out.gpkg", Feedback()
    other = run("sampleprofiles", **main_job, OUTPUT=tmp_path / "mine.gpkg")["OUTPUT"]
    with Editor(path) as editor:

        def edit(done):
            if done == 50:
                shutil.copy(other, path)
                editor.save("during")

        feedback.progressChanged.connect(edit)
        run("estimatesources", feedback, **main_job, OUTPUT=path)
        editor.save("after")
    assert notes_in(path) == ["during", "after"]
    assert len(rows(f"{path}|layername=mine")) > 100 and len(rows(f"{path}|layername=out")) == 2
    assert_sound(path)


def test_a_layer_with_no_crs_loses_the_old_prj(main_job, root, tmp_path):
    run("estimatesources", **main_job, OUTPUT=tmp_path / "out.shp")
    (tmp_path / "out.dbf").chmod(0o640)
    run("interprettable", INPUT=root / "examples/humble.csv", OUTPUT=tmp_path / "out.shp")
    assert not (tmp_path / "out.prj").exists()
    assert (tmp_path / "out.dbf").stat().st_mode & 0o777 == 0o640
