"""Tables as people and spreadsheets save them."""

import numpy as np
import openpyxl
import pandas
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from qgis_gravity import InputError, interpret_table
from qgis_gravity.formats.grids.xyz import read_xyz
from qgis_gravity.formats.tables.profile_table import read_stations
from qgis_gravity.formats.tables.table_file import parse_table
from qgis_gravity.formats.wells.boreholes import read_wells
from qgis_gravity.standalone.tables import open_table
from support.physics import bell
from support.surveys import lines

DISTANCE, GRAVITY = (
    np.array([0, 1250.5, 2500, 3750.25, 5000]),
    np.array([-13.6, -12.85, 1.5, -22.9, -9.96]),
)
PROFILE = [["Distance (m)", "Bouguer"], *zip(DISTANCE.tolist(), GRAVITY.tolist())]
WELLS = [
    ["Well", "Formation", "Top (m)", "Density", "dist_m"],
    *(
        ["M\u00f8rs-1", name, top, density, 900.5]
        for name, top, density in [
            ("Clay", 0, 2.1),
            ("Gr\u00e8s", 143.5, 2.35),
            ("Basement", 1500, 2.74),
        ]
    ),
]
XYZ = [["X", "Y", "Gravity"], *([x, y, x - y / 4] for x in (0, 10.5, 21) for y in (0, 5, 10))]


@st.composite
def saved(draw, rows):
    """The bytes of a table, saved in some usual way."""
    separator = draw(st.sampled_from([",", ", ", ";", "\t", "|", "   "]))
    decimal = draw(st.sampled_from(".," if "," not in separator else "."))
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]))
    minus = draw(st.sampled_from("-\u2013" if encoding == "cp1252" else "-\u2212\u2013"))
    quote = draw(st.sampled_from(["", '"']))
    case = draw(st.sampled_from([str, str.upper, str.lower, None]))  # None: no header

    def cell(value):
        text = (
            value
            if isinstance(value, str)
            else str(value).replace(".", decimal).replace("-", minus)
        )
        return quote + text + quote

    text = [separator.join(map(cell, row)) for row in rows]
    text[0] = case(text[0]) if case else ""
    text.insert(
        draw(st.integers(1, len(text))), draw(st.sampled_from(["", separator * (len(rows[0]) - 1)]))
    )
    text = [*draw(st.sampled_from([[], ["Survey of 1998", ""], ["# a comment"]])), *text, ""]
    return draw(st.sampled_from(["\n", "\r\n", "\r"])).join(text).encode(encoding)


@settings(max_examples=300)
@given(saved(PROFILE))
@example(b"0,0 -13,6\n1250,5 -12,85\n2500,0 1,5\n3750,25 -22,9\n5000,0 -9,96\n")
def test_profiles_saved_in_any_way(data):
    stations = read_stations(parse_table("t", data))
    assert (
        stations.distance.tolist() == DISTANCE.tolist()
        and stations.gravity.tolist() == GRAVITY.tolist()
    )


@settings(max_examples=300)
@given(saved(WELLS))
def test_wells_saved_in_any_way(data):
    wells = read_wells(parse_table("t", data))
    (well,) = wells.boreholes
    assert (well.name, wells.formations) == ("M\u00f8rs-1", ("Clay", "Gr\u00e8s", "Basement"))
    assert (well.column.position, well.column.tops, well.column.densities) == (
        900.5,
        (0, 143.5, 1500),
        (2.1, 2.35, 2.74),
    )


@settings(max_examples=300)
@given(data=saved(XYZ))
def test_xyz_saved_in_any_way(tmp_path, data):
    (tmp_path / "g.xyz").write_bytes(data)
    assert read_xyz(tmp_path / "g.xyz").read(0, 0, 3, 3).tolist() == [
        [x - y / 4 for x in (0, 10.5, 21)] for y in (10, 5, 0)
    ]


@pytest.mark.parametrize(
    "header, metres, mgal",
    [
        ("Distance (km),Bouguer (uGal)", 1000, 1e-3),
        ("dist_ft,g_gu", 0.3048, 0.1),
        ("X [km],Anomaly [\u00b5m/s\u00b2]", 1000, 0.1),
        ("Distance,Gravity\nkm,mGal", 1000, 1),
    ],
)
def test_units_in_the_header(header, metres, mgal):
    stations = read_stations(parse_table("t", f"{header}\n1,20\n2,30\n".encode()))
    assert (stations.distance[0], stations.gravity[0]) == pytest.approx((metres, 20 * mgal))


def test_wells_in_feet_and_kilograms():
    text = (
        "well,formation,top (ft),density (kg/m3),distance (km)\nA,Clay,0,2100,2\n,Base,1000,2700,\n"
    )
    column = read_wells(parse_table("t", text.encode())).boreholes[0].column
    assert (column.position, *column.tops, *column.densities) == pytest.approx(
        (2000, 0, 304.8, 2.1, 2.7)
    )


def test_empty_cells_and_blanks_are_left_out_and_told():
    table = parse_table("t", b"dist,g\n0,1\n10,\n20,-99999\n30,NA\n40,2\n")
    assert read_stations(table).distance.tolist() == [0, 40]
    assert "-99999" in table.notes[0] and "3 row(s)" in table.notes[1]


@pytest.mark.parametrize(
    "text, message",
    [
        ("dist;g\n1.090;2\n2.180;3\n", "could be 1.09 or 1090"),
        ("dist,g\n0,1\n10,1O.5\n20,3\n", r"row 3, column 2 'g': '1O.5' is not a number"),
        ("dist,g\n0,1,5\n10,2,5\n", "3 cells where 2 are expected|Cannot tell"),
        ("1 2 3\n4 5 6\n", "by name or position"),
        ("dist,Bouguer 2.67,Bouguer 2.4\n1,2,3\n4,5,6\n", "holds gravity"),
        ("dist (furlongs),g\n1,2\n3,4\n", "not a unit of length"),
        ("just words\n", "does not look like a table"),
    ],
)
def test_what_is_ambiguous_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read_stations(parse_table("t", text.encode()))


def test_a_workbook_with_a_title(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Line 4"], [], *PROFILE):
        book.active.append(row)
    book.create_sheet("Notes").append(["Nothing here"])
    book.save(tmp_path / "t.xlsx")
    stations = read_stations(open_table(tmp_path / "t.xlsx"))
    assert (
        stations.distance.tolist() == DISTANCE.tolist()
        and stations.gravity.tolist() == GRAVITY.tolist()
    )


def test_uneven_unsorted_and_repeated_stations():
    distance = np.random.default_rng(0).uniform(0, 12_000, 60).round(-2)
    table = pandas.DataFrame({"dist_m": distance, "g": bell("sphere", distance - 6000, 1500) - 9})
    found = interpret_table(table, method="all")
    assert found["sources"].depth_m.tolist() == pytest.approx([1500] * 4, rel=0.03)
    assert found["samples"].dist_m.tolist() == np.unique(distance).tolist()


def test_stations_projected_onto_a_line_or_their_own_trend():
    rng = np.random.default_rng(0)
    east, north = rng.uniform(-6000, 6000, 80), rng.uniform(-50, 50, 80)
    table = pandas.DataFrame(
        {"x": 150_000 + east, "y": 6_600_000 + north, "g": bell("sphere", east, 900)}
    )
    for along in (None, lines(3009, [(143_000, 6_600_000), (157_000, 6_600_000)]).to_crs(4326)):
        sources = interpret_table(table, crs=3009, along=along)["sources"]
        assert sources.depth_m[0] == pytest.approx(900, rel=0.005)
        assert sources.to_crs(3009).geometry[0].x == pytest.approx(150_000, abs=5)


def test_wells_typed_by_several_hands():
    """Three spellings of one name, two encodings, a row of units, and tops that no well shares."""
    rows = "well,formation,top_m,density,dist_m\n,,m,-,m\n"
    rows += "A,Clay,,2,0\nA,Gr\u00e8s,0,2.3,0\nA,Basement,90,2.7,0\n"
    more = "B,Clay,0,2,9\nB,Gre\u0300s,,2.3,9\nB,basement.,80,2.7,9\n"
    wells = read_wells(parse_table("t", rows.encode("cp1252") + more.encode()))
    assert wells.formations == ("Clay", "Gr\u00e8s", "Basement")
