import re
from xml.etree import ElementTree

import ezdxf
import geopandas
import numpy as np
import pandas
import pytest
from matplotlib.font_manager import findfont

from qgis_gravity import (
    cross_lines,
    estimate_sources,
    export_sections,
    fit_faults,
    interpret_table,
    trace_formations,
)
from qgis_gravity.sections.rounding import ranged
from qgis_gravity.sections.section import sections_of
from qgis_gravity.sections.shapes import within
from qgis_gravity.sections.subsurface import shapes_of

NAMES = ["../$x^2$ <b>&", "_%%d \\P \u00e9"]


def svg_text(path):
    return " ".join(" ".join(ElementTree.parse(path).getroot().itertext()).split())


@pytest.fixture(scope="module")
def sources(example):
    drawn = geopandas.read_file(example / "sources.gpkg").assign(line_id=NAMES)
    return estimate_sources(drawn, example / "grid.tif", method="all", density_contrast=0.3)


def test_a_figure_says_what_a_report_needs(sources, tmp_path):
    files = export_sections(sources, tmp_path / "s.svg")
    assert sorted(files) == sorted(tmp_path.iterdir()) and len(files) == 2
    text = svg_text(files[0])
    for words in (
        "Gravity (mGal)",
        "Depth (m)",
        "Distance along line (km)",
        "A (95000, 6641000) to B",
        "azimuth 078",
        "Vertical exaggeration",
        "Observed",
        "95% interval",
        "(Essa, 2014)",
    ):
        assert words in text
    assert "Sphere by shape factor, centre at" in text and "joint:" not in text
    assert all(f"Line {name}" in svg_text(file) for name, file in zip(NAMES, files))


def test_a_pdf_has_a_page_for_each_line_and_is_repeatable(sources, tmp_path):
    first, second = (
        export_sections(sources, tmp_path / name)[0].read_bytes() for name in ("a.pdf", "b.pdf")
    )
    assert len(re.findall(rb"/Type /Page\b", first)) == 2 and first == second


def test_dxf_is_to_scale_and_keeps_text(sources, tmp_path):
    drawing = ezdxf.readfile(export_sections(sources, tmp_path / "s.dxf")[0])
    assert not drawing.audit().has_errors
    point, row = drawing.modelspace().query("POINT")[0].dxf.location, sources["sources"].iloc[0]
    assert (point.x, point.y) == pytest.approx((row.dist_m, -row.depth_m), abs=1e-3)
    texts = [each.dxf.text for each in drawing.modelspace().query("TEXT")]
    assert {"Line ../$x^ 2$ <b>&", "Line _%%%%%%d \\U+005CP \u00e9"} <= set(texts)  # CAD's escapes


def test_faults_and_tops(example, tmp_path):
    laid = cross_lines(example / "faults.gpkg", 40_000, 24_000)
    export_sections(fit_faults(laid, example / "grid.tif"), tmp_path / "f.svg")
    assert "Downthrown slab, 3," in svg_text(tmp_path / "f.svg")
    wells = pandas.read_csv(example / "wells.csv").replace({"Shale": NAMES[0], "West-1": NAMES[1]})
    tops = trace_formations(example / "tops.gpkg", example / "grid.tif", wells)
    assert all(name in svg_text(export_sections(tops, tmp_path / "t.svg")[0]) for name in NAMES)
    layers = {
        each.dxf.layer
        for each in ezdxf.readfile(export_sections(tops, tmp_path / "t.dxf")[0]).modelspace()
    }
    assert {"TOP_BASEMENT", "TOP_SANDSTONE", "WELLS", "OBSERVED"} <= layers


def test_a_failed_line_gets_a_page_that_says_why(example, tmp_path):
    drawn = geopandas.read_file(example / "sources.gpkg")[:1].translate(-90_000)
    export_sections(estimate_sources(drawn, example / "grid.tif"), tmp_path / "s.svg")
    assert "outside the grid" in svg_text(tmp_path / "s.svg")


def test_each_formation_has_its_own_dxf_layer(example, tmp_path):
    names = "\u0413\u043b\u0438\u043d\u0430", "\u041f\u0435\u0441\u043e\u043a", "Shale", "shale?"
    wells = pandas.read_csv(example / "wells.csv").assign(formation=names * 3)
    export_sections(
        trace_formations(example / "tops.gpkg", example / "grid.tif", wells), tmp_path / "s.dxf"
    )
    layers = {each.dxf.layer for each in ezdxf.readfile(tmp_path / "s.dxf").modelspace()}
    assert len({name for name in layers if name.startswith("TOP")}) == 4 and "TOP_SHALE" in layers


def named_model(tmp_path, name):
    """The line and its one block have this name."""
    (tmp_path / "m.txt").write_text(f'> 0.3 -L"{name}"\n2000 100\n6000 100\n4000 900\n', "utf-8")
    table = pandas.DataFrame({"dist_m": range(0, 8000, 200), "g_mgal": range(40)})
    layers = interpret_table(table, "model", model=tmp_path / "m.txt")
    return {key: frame.assign(line_id=name) for key, frame in layers.items()}


@pytest.mark.parametrize("name", ["_a=b", "$\\frac$ \\$ <b>", "x" * 33 + "$y$"])
def test_a_name_is_in_the_title_and_the_legend_as_it_was_typed(tmp_path, name):
    text = svg_text(export_sections(named_model(tmp_path, name), tmp_path / "s.svg")[0])
    assert text.replace(" ", "").count(name.replace(" ", "")) == 2


@pytest.mark.parametrize("in_one_font", [False, True])
def test_chinese_names_are_drawn_in_a_font_that_has_them(
    tmp_path, caplog, monkeypatch, in_one_font
):
    """Boxes look alike, so two names of one length would give the same picture."""
    if in_one_font:  # as an old matplotlib must draw them
        monkeypatch.setattr("qgis_gravity.sections.fonts._VERSION", (3, 5))
    granite, basalt = (
        export_sections(named_model(tmp_path, name), tmp_path / "s.png")[0].read_bytes()
        for name in ("\u82b1\u5d17\u5ca9", "\u7384\u6b66\u5ca9")
    )
    pdf = export_sections(named_model(tmp_path, "\u5ca9"), tmp_path / "s.pdf")[0].read_bytes()
    fonts = set(re.findall(rb"/BaseFont /(?:\w+\+)?([\w-]+)", pdf))
    assert granite != basalt and "No font" not in caplog.text
    assert any(not each.startswith((b"DejaVu", b"LastResort")) for each in fonts)


def test_letters_that_no_font_has_are_named(tmp_path, caplog, monkeypatch):
    monkeypatch.setattr("qgis_gravity.sections.fonts._installed", lambda: [findfont("DejaVu Sans")])
    layers = named_model(tmp_path, "\u5ca9 \u0416")
    export_sections(layers, tmp_path / "s.svg")
    assert "No font" not in caplog.text
    export_sections(layers, tmp_path / "s.pdf")
    assert "No font here has the characters \u5ca9, so" in caplog.text


@pytest.mark.parametrize(
    ("depth", "low", "high", "words"),
    [
        (812.4, 623.0, 1004.0, "810 m (95%: 620 to 1,010 m)"),
        (4336.0, 0.0, 9667.0, "4,300 m (95%: 0 to 9,700 m)"),
        (1234.4, 1230.2, 1238.7, "1,230 m (95%: 1,230 to 1,240 m)"),
        (43.0, 17.0, 880.0, "43 m (95%: 17 to 880 m)"),
        (4312.0, 3320.0, 43800.0, "4,300 m (95%: 3,300 to 44,000 m)"),
        (19031.0, 11821.0, None, "19,000 m (95%: 11,000 m or more)"),
        (5.68e-14, 0.0, 5.68e-14, "0 m"),
        (2.64, 2.31, 3.02, "2.6 m (95%: 2.3 to 3.1 m)"),
        (1234.4, None, None, "1,230 m"),
    ],
)
def test_a_depth_has_the_digits_that_its_interval_allows(depth, low, high, words):
    assert ranged({"top_m": depth, "top_lo": low, "top_hi": high}, "top") == words


def test_an_interval_without_an_end_is_not_shaded():
    row = dict(line_id="1", part=1, rank=2, formation="Basement", status="ok", thick_m=None)
    depths = dict(depth_m=500.0, depth_lo=300.0)
    records = [
        ("top_points", {**row, **depths, "dist_m": x, "depth_hi": 700.0 if x < 50 else None})
        for x in range(100)
    ]
    shapes = shapes_of(sections_of(records, None)[0])
    bars = np.array([each.points for each in shapes if each.kind == "interval"])
    assert "band" not in {each.kind for each in shapes} and len(bars) > 5
    assert bars[:, 1, 1].tolist() == [700 if x < 50 else np.inf for x in bars[:, 0, 0]]


def test_a_shape_keeps_its_course_up_to_the_frame():
    line = within(
        np.array([[-10.0, 0.0], [10.0, 4.0], [10.0, np.inf]]), np.array([[0, 0], [20, 8]])
    )
    assert line == pytest.approx(np.array([[0, 0], [0, 2], [10, 4], [10, 8], [10, 8]]))
