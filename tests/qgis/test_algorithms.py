"""Each algorithm, by its id, on the synthetic survey and on published data."""

import json
import sys

import numpy as np
import processing
import pytest
from osgeo import gdal
from qgis.core import (
    QgsApplication,
    QgsProcessingException,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsRasterLayer,
)

from gravity_profiler.qgis_gravity.example import basement_depth
from support import offered
from support.grid_files import write_geosoft, write_gxf
from support.in_qgis import TEMPORARY, Feedback, column, lines, raster, rows, run


def test_released_parameters_keep_their_names_and_orders(root):
    """Saved models hold these. New parameters and new choices may only be added."""
    released = json.loads((root / "tests/released/algorithms.json").read_text())
    for name, parameters in released.items():
        algorithm = QgsApplication.processingRegistry().algorithmById(name)
        assert len(algorithm.shortHelpString()) > 200
        for parameter, kind in parameters.items():
            definition = algorithm.parameterDefinition(parameter)
            found = (
                definition.options()[: len(kind)] if isinstance(kind, list) else definition.type()
            )
            assert found == kind, (name, parameter)


def test_all_that_a_release_offered_remains(root):
    now = offered.algorithms(QgsApplication.processingRegistry().providerById("gravity"))
    files = list(root.glob("tests/released/*/algorithms.json"))
    assert files
    for file in files:
        assert not offered.broken(json.loads(file.read_text()), now)


def test_sources_need_only_lines_and_a_raster(main_job):
    dense, salt = rows(run("estimatesources", **main_job)["OUTPUT"])
    for row, depth, centre in (
        (dense, 2000, (106_000, 6_644_000)),
        (salt, 3000, (110_000, 6_616_000)),
    ):
        point = row["geometry"].constGet()
        assert (row["shape"], row["status"], row["depth_to"]) == ("sphere", "ok", "centre")
        assert row["depth_m"] == pytest.approx(depth, rel=0.005)
        assert (point.x(), point.y(), point.z()) == pytest.approx((*centre, -depth), abs=15)
    assert not {"pyproj", "geopandas", "rasterio"} & sys.modules.keys()


def test_all_methods_and_a_failed_line(survey):
    layer = lines("EPSG:3009", [(96_000, 6_644_000), (116_000, 6_644_000)], [(0, 0), (900, 0)])
    found = rows(run("estimatesources", INPUT=layer, RASTER=survey["gravity"], METHOD=4)["OUTPUT"])
    assert [row["method"] for row in found] == [
        "joint",
        "regression",
        "shape-factor",
        "characteristic-points",
    ] * 2
    assert [row["depth_m"] for row in found[:4]] == pytest.approx([2000] * 4, rel=0.05)
    for row in found[4:]:
        assert (row["status"], row["depth_m"]) == ("failed", None)
        assert "outside the grid" in row["note"]


@pytest.mark.parametrize("method", [0, 1])
def test_faults_on_cross_lines_join_into_one_trace(survey, method):
    laid = run("crosslines", INPUT=survey["fault_guide"], INTERVAL=16000, LENGTH=24000)["OUTPUT"]
    mapped = {"FAULT_TRACES": survey["fault_guide"]} if method else {}
    found = run(
        "fitfaults",
        INPUT=laid,
        RASTER=survey["gravity"],
        METHOD=method,
        DENSITY_CONTRAST=0.3,
        THICKNESS=1000,
        TRACES=TEMPORARY,
        **mapped,
    )
    (trace,) = rows(found["TRACES"])
    assert (trace["profiles"], trace["fault_type"]) == (3, "normal")
    assert (trace["upper_m"], trace["dip_deg"]) == pytest.approx(
        (1200, 60), rel=0.08 if method else 0.02
    )
    assert column(found["OUTPUT"], "dip_dir") == pytest.approx([102] * 3, abs=1)


def test_tops_from_a_layer_and_from_a_spreadsheets_table(survey, tmp_path):
    table = tmp_path / "wells.csv"
    records = [
        "{well};{formation};{top_m:.0f},0;{kg:.0f};{x:.0f};6630000".format(
            kg=row["density"] * 1000, x=row["geometry"].asPoint().x(), **row
        )
        for row in rows(survey["wells"])
    ]
    table.write_text(
        "\n".join(["Wells of 2020", "", "Well;Formation;Top (m);Density (kg/m3);X;Y", *records]),
        "utf-16",
    )
    for wells in (survey["wells"], table):
        found = run(
            "traceformations",
            INPUT=survey["basin_line"],
            RASTER=survey["gravity"],
            WELLS=wells,
            TOP_POINTS=TEMPORARY,
            WELL_TIES=TEMPORARY,
        )
        assert [row["formation"] for row in rows(found["OUTPUT"])] == [
            "Alluvium",
            "Sandstone",
            "Shale",
            "Basement",
        ]
        basement = [row for row in rows(found["TOP_POINTS"]) if row["formation"] == "Basement"]
        truth = basement_depth(76_000 + np.array([row["dist_m"] for row in basement]))
        assert [row["depth_m"] for row in basement] == pytest.approx(truth, abs=70)
        ties = found["WELL_TIES"]
        assert column(ties, "blind_m") == pytest.approx(column(ties, "drilled_m"), abs=30)


def test_humble_from_a_table(root):
    table = root / "examples/humble.csv"
    found = run("interprettable", INPUT=table, METHOD=4, SHAPE=1, REGIONAL=4)["OUTPUT"]
    assert column(found, "depth_m")[[0, 3]] == pytest.approx([5054, 4885], abs=1)


def test_a_workbook(root, tmp_path):
    book = str(tmp_path / "humble.xlsx")
    gdal.VectorTranslate(book, str(root / "examples/humble.csv"), format="XLSX")
    found = run("interprettable", INPUT=book, SHAPE=1, REGIONAL=4)["OUTPUT"]
    assert column(found, "depth_m") == pytest.approx([5054], abs=1)


def test_station_points_onto_a_line(survey):
    through = lines("EPSG:3009", [(96_000, 6_644_000), (116_000, 6_644_000)])
    stations = run("sampleprofiles", INPUT=through, RASTER=survey["gravity"])["OUTPUT"]
    beside = lines("EPSG:3009", [(95_000, 6_644_100), (117_000, 6_644_100)])
    (row,) = rows(run("interprettable", INPUT=stations, LINES=beside)["OUTPUT"])
    assert (row["dist_m"], row["depth_m"]) == pytest.approx((11_000, 2000), rel=0.02)


@pytest.mark.parametrize("name", ["g.grd", "g.gxf"])
def test_import_grid(tmp_path, name):
    values = np.arange(20.0).reshape(4, 5)
    values[1, 2] = np.nan
    (write_geosoft if name == "g.grd" else write_gxf)(tmp_path / name, values)
    feedback = Feedback()
    path = run(
        "importgrid",
        feedback,
        INPUT=tmp_path / name,
        CRS="EPSG:28350",
        UNITS=2,
        OUTPUT=tmp_path / "out.tif",
    )["OUTPUT"]
    dataset = gdal.Open(path)
    assert dataset.ReadAsArray() == pytest.approx(values / 10, nan_ok=True)
    assert dataset.GetGeoTransform() == pytest.approx((995, 10, 0, 2070, 0, -20))
    assert QgsRasterLayer(path).crs().authid() == "EPSG:28350"
    assert "um/s2" in feedback.log


def test_gxf_that_gdal_cannot_read_is_sampled_as_a_layer(tmp_path):
    """GDAL opens a file in column order, but cannot read its cells."""
    values = np.arange(24.0).reshape(4, 6)
    layer = QgsRasterLayer(str(write_gxf(tmp_path / "g.gxf", values, sense=-1)))
    path = run("importgrid", INPUT=layer.source(), CRS="EPSG:28350")["OUTPUT"]
    layer.setCrs(QgsRasterLayer(path).crs())
    line = lines("EPSG:28350", [(1010, 2020), (1040, 2040)])
    for grid in (layer, path):
        gravity = column(run("sampleprofiles", INPUT=line, RASTER=grid)["OUTPUT"], "g_mgal")
        assert [gravity[0], gravity[-1]] == pytest.approx([values[2, 1], values[1, 4]], abs=1e-3)


@pytest.mark.parametrize("suffix", ["pdf", "png", "svg", "dxf"])
def test_export_sections(main_job, tmp_path, suffix):
    found = run("estimatesources", **main_job, SAMPLES=TEMPORARY)
    files = run(
        "exportsections",
        SOURCES=found["OUTPUT"],
        SAMPLES=found["SAMPLES"],
        OUTPUT=tmp_path / f"s.{suffix}",
    )["FILES"]
    expected = ["s_Dense_body", "s_Salt_dome"] if suffix in ("png", "svg") else ["s"]
    assert files.split("\n") == [str(tmp_path / f"{name}.{suffix}") for name in expected]
    content = (tmp_path / f"{expected[-1]}.{suffix}").read_bytes()
    assert {"pdf": b"/Count 2", "png": b"PNG"}.get(suffix, b"Sphere, centre at 3,000 m") in content


def test_a_tables_section_claims_no_place_on_the_map(root, tmp_path):
    package = tmp_path / "h.gpkg"
    found = run(
        "interprettable", INPUT=root / "examples/humble.csv", OUTPUT=package, SAMPLES=package
    )
    run(
        "exportsections",
        SOURCES=found["OUTPUT"],
        SAMPLES=found["SAMPLES"],
        OUTPUT=tmp_path / "s.svg",
    )
    assert "no position on the map" in (tmp_path / "s.svg").read_text()


def test_algorithms_chain_in_a_saved_model(survey, tmp_path):
    value = QgsProcessingModelChildParameterSource.fromStaticValue
    output = QgsProcessingModelChildParameterSource.fromChildOutput
    steps = {
        "importgrid": {"INPUT": value(survey["gravity"].source())},
        "crosslines": {"INPUT": value(survey["fault_guide"].source()), "INTERVAL": value(20000)},
        "fitfaults": {
            "INPUT": output("crosslines", "OUTPUT"),
            "RASTER": output("importgrid", "OUTPUT"),
        },
        "exportsections": {
            "FAULTS": output("fitfaults", "OUTPUT"),
            "SAMPLES": output("fitfaults", "SAMPLES"),
        },
    }
    model = QgsProcessingModelAlgorithm("chain")
    for name, sources in steps.items():
        child = QgsProcessingModelChildAlgorithm(f"gravity:{name}")
        child.setChildId(name)
        for parameter, source in sources.items():
            child.addParameterSources(parameter, [source])
        if name == "exportsections":
            result = QgsProcessingModelOutput("sections")
            result.setChildOutputName("OUTPUT")
            child.setModelOutputs({"sections": result})
        model.addChildAlgorithm(child)
    model.updateDestinationParameters()
    assert model.toFile(str(tmp_path / "chain.model3"))

    loaded = QgsProcessingModelAlgorithm()
    assert loaded.fromFile(str(tmp_path / "chain.model3"))
    (destination,) = loaded.destinationParameterDefinitions()
    processing.run(loaded, {destination.name(): str(tmp_path / "s.dxf")})
    assert (tmp_path / "s.dxf").read_text("cp1252").count("Normal fault, upthrown slab at 1,") == 2


def test_bad_input_gets_one_message(main_job, survey, tmp_path):
    colour = gdal.GetDriverByName("GTiff").Create(str(tmp_path / "rgb.tif"), 9, 9, 3, gdal.GDT_Byte)
    del colour
    cut = raster(
        tmp_path / "cut.tif", np.ones((241, 481)), (9e4, 250, 0, 666e4, 0, -250), "EPSG:3009"
    )
    cut = QgsRasterLayer(cut)
    with open(cut.source(), "r+b") as file:
        file.truncate(4000)
    for change, message in (
        ({"RASTER": tmp_path / "rgb.tif"}, "colour image"),
        ({"RASTER": cut}, "cut short or damaged"),
        ({"INPUT": survey["wells"]}, "Expected lines, but found a Point"),
        ({"DENSITY_CONTRAST": 300}, "kg/m3"),
        ({"SPACING": 0.001}, "the limit is 1,000,000"),
        ({"ID_FIELD": "nothing"}, "no field 'nothing'"),
        ({"BAND": 2}, "no band 2"),
    ):
        with pytest.raises(QgsProcessingException, match=message) as caught:
            run("estimatesources", **{**main_job, **change}, OUTPUT=tmp_path / "out.gpkg")
        assert "Traceback" not in str(caught.value)
        assert not (tmp_path / "out.gpkg").exists()
