"""Which column is gravity, in which unit, and which stations make a profile."""

import logging

import numpy as np
import pandas
import pytest

from qgis_gravity import InputError, estimate_sources, interpret_table, sample_profiles
from qgis_gravity.formats.tables.profile_table import read_stations
from qgis_gravity.formats.tables.table_file import parse_table
from qgis_gravity.standalone.tables import open_table
from qgis_gravity.units import parse_gravity_unit
from support.physics import bell
from support.surveys import lines, write_raster

DISTANCE = np.arange(0, 12_001, 400.0)
DEEP, SHALLOW = (bell("sphere", DISTANCE - 6000, depth, -8) for depth in (1500, 900))


def stations(text, **options):
    return read_stations(parse_table("t", text.encode()), **options)


def rows(*columns, separator=","):
    return "".join(separator.join(f"{cell:.9g}" for cell in row) + "\n" for row in zip(*columns))


@pytest.mark.parametrize(
    "in_mgal, spellings",
    [
        (
            1,
            "mGal|milligals|MGAL|1e-5 m s-2|10^-5 m/s^2|10-5 m.s-2|10\u207b\u2075 "
            "m/s\u00b2|\u043c\u0413\u0430\u043b",
        ),
        (0.1, "1e-6 m s-2|um/s/s|\u00b5ms-2|g.u.|micrometres_per_second_squared|um s**-2|0.1 mGal"),
        (1e-3, "uGal|microGals|\u03bcGal|1.0E-8 m/s2|micro-gal"),
        (1e-4, "nm/s^2|nm s-2"),
        (100, "mm s-2|mm/sec2"),
        (1e3, "Gal|cm/s2"),
        (1e5, "m/s/s|m s-2|meters per second squared|N/kg"),
    ],
)
def test_spellings_of_units(in_mgal, spellings):
    assert {parse_gravity_unit(text).in_mgal for text in spellings.split("|")} == {in_mgal}


@pytest.mark.parametrize(
    "head, metres, mgal",
    [
        ("km_dist,uGal_Bouguer", 1000, 1e-3),
        ("Distance (W-E),Bouguer (2.67 g/cm3) microGal", 1, 1e-3),
        ('Distance in feet from A,"Bouguer (gu, 2.67)"', 0.3048, 0.1),
        ("DistKm,BouguerUGal267", 1000, 1e-3),
        ("# Distance in km; Bouguer anomaly in um/s/s\ndist,g", 1000, 0.1),
        ("Cave survey (microgals)\n\ndist,g", 1, 1e-3),
        ("# units: uGal\n# accuracy 0.1 mGal\ndist,g", 1, 1e-3),
        ("# repeatability 5 uGal, stations every 2 km\ndist,g", 1, 1),
        ("dist,g\n# km,uGal", 1000, 1e-3),
        ("Distance,Bouguer\nalong line,anomaly\n[ft],[gu]", 0.3048, 0.1),
    ],
)
def test_a_unit_in_any_place(head, metres, mgal):
    found = stations(f"{head}\n1,20\n2,30\n")
    assert (found.distance[0], found.gravity[0]) == pytest.approx((metres, 20 * mgal))


def test_a_unit_in_the_cells():
    for text in ("dist,g\n1 km,20 uGal\n2 km,3 uGal", "dist_km,g,unit\n1,20,uGal\n2,3,uGal"):
        found = stations(text)
        assert (found.distance[0], found.gravity[0]) == pytest.approx((1000, 0.02))


def test_an_assumed_unit_is_told_and_can_be_set():
    assert "Distances are taken to be in m, since none" in stations("dist,g\n1,2\n3,4").summary
    assert stations("dist (chains),g\n1,2\n3,4", distance_unit="ft").distance[0] == 0.3048
    assert stations("x,y,g\n1,2,3\n3,4,5", distance_unit="km").positions.metres == 1000


@pytest.mark.parametrize(
    "headings, right",
    [
        ("FreeAir,BougCorr,BougAnom", 2),
        ("Bouguer correction,Bouguer corrected gravity,Free air", 1),
        ("Anomaly (free air),Anomaly (Bouguer),Terrain correction", 1),
        ("Simple Bouguer,Complete Bouguer,Isostatic residual", 1),
        ("BA267,FAA,TC", 0),
        ("Bouguer anomaly with terrain correction,Bouguer anomaly,Bouguer error", 0),
        ("gravity_disturbance_mgal,gravity_bouguer_mgal,sigma", 1),
        ("Normal gravity,Regional,Residual", 2),
        ("Observed,Calculated,Error", 0),
    ],
)
def test_the_anomaly_among_its_likes(headings, right):
    assert stations(f"dist,{headings}\n0,0,1,2\n9,5,5,5\n").gravity[0] == right


@pytest.mark.parametrize(
    "headings, message",
    [
        ("Free air,gravity,elev", "could be: column 2 'Free air'.*column 3 'gravity'"),
        ("CBA 2.67,CBA 2.2,SBA", "could be: column 2 .*column 3 [^;]*$"),
        ("Free air,K,L", "could be"),
        ("Free air,Bouguer (terrain corr.),height", "could be: column 2 .*column 3"),
        ("elevation,Bouguer correction,terrain", "No column of t is headed as a gravity anomaly"),
    ],
)
def test_real_doubt_lists_the_candidates(headings, message):
    with pytest.raises(InputError, match=message):
        stations(f"dist,{headings}\n0,0,1,2\n9,5,5,5\n")


def test_a_correction_that_is_headed_only_bouguer():
    height = 300 + DISTANCE / 100
    text = "dist,elev,Bouguer,Anomaly\n" + rows(DISTANCE, height, 0.1119 * height, DEEP)
    assert stations(text).gravity == pytest.approx(DEEP)


def test_free_air_alone_is_taken_with_a_warning():
    table = parse_table("t", b"dist,gravity,FAA\n0,979000.1,1\n9,979003.1,2\n")
    assert read_stations(table).gravity.tolist() == [1, 2] and "free-air" in table.notes[0]


@pytest.mark.parametrize("scale", [1, 10, 1e-5])
def test_a_grid_of_absolute_gravity_is_sampled_but_not_fitted(tmp_path, scale):
    values = scale * (981_000 + np.add.outer(DEEP, DEEP))
    grid = write_raster(tmp_path / "g.tif", values, (150e3, 100, 0, 66e5, 0, -100), "EPSG:3009")
    line = lines(3009, [(150_100, 6_599_000), (153_000, 6_599_000)])
    assert sample_profiles(line, grid).g_mgal.max() > 980_000 * scale
    with pytest.raises(InputError, match="absolute gravity"):
        estimate_sources(line, grid)


ONE, TWO = rows(DISTANCE, DEEP), rows(DISTANCE, SHALLOW)
NORTH = 66e5 + 0 * DISTANCE


@pytest.mark.parametrize(
    "text, names",
    [
        (f"> -LA\n{ONE}> -LB\n{TWO}", "A B"),
        (f">\n{ONE}>\n{TWO}", "1 2"),
        (f"Line 7\ndist,g\n{ONE}Line 8\ndist,g\n{TWO}", "7 8"),
        (f"dist,g\nL100\n{ONE}T200\n{TWO}", "L100 T200"),
        (f"dist,g\n# Line A\n{ONE}# Line B, run in 1998\n{TWO}", "A B"),
        (f"dist,g\n{ONE}\n{TWO}", "1 2"),
        (f"dist,g\n{ONE}{rows(DISTANCE[::-1], SHALLOW)}", "1 2"),
        (f"x,y,g\n{rows(DISTANCE, NORTH, DEEP)}{rows(DISTANCE, NORTH + 500, SHALLOW)}", "1 2"),
        (
            f"x,y,g\n{rows(DISTANCE, NORTH, DEEP)}\n{rows(0 * NORTH, NORTH + DISTANCE, SHALLOW)}",
            "1 2",
        ),
        (
            "Traverse No.,dist,g\n"
            + rows(np.repeat([4, 5], 31), [*DISTANCE] * 2, [*DEEP, *SHALLOW]),
            "4 5",
        ),
    ],
    ids=range(10),
)
def test_separate_profiles_stay_apart(tmp_path, text, names):
    (tmp_path / "t.txt").write_text(text)
    sources = interpret_table(tmp_path / "t.txt")["sources"]
    assert sources.line_id.tolist() == names.split()
    assert sources.depth_m.tolist() == pytest.approx([1500, 900], rel=1e-3)


def test_a_profile_that_was_read_twice_is_one_and_the_log_counts_it(tmp_path, caplog):
    again = DEEP + np.random.default_rng(0).normal(0, 0.03, 31)
    (tmp_path / "t.csv").write_text(f"dist,g\n{ONE}\n{rows(DISTANCE, again)}")
    assert len(interpret_table(tmp_path / "t.csv")["sources"]) == 1
    assert "31 station(s) are at the distance of another" in caplog.text


def test_stations_that_are_left_out_are_counted(caplog):
    caplog.set_level(logging.INFO)
    x, y = np.random.default_rng(0).uniform(0, 9000, (2, 200))
    table = pandas.DataFrame({"x": 150e3 + x, "y": 66e5 + y, "g": np.sin(x / 2000)})
    for along in (None, lines(3009, [(150e3, 6604e3), (159e3, 6604e3)])):
        used = len(interpret_table(table, "samples", crs=3009, along=along)["samples"])
        assert used < 100 and f"{200 - used} of the 200 stations lie too far" in caplog.text


def test_small_dummies_only_where_they_stand_apart():
    assert (
        len(
            stations(
                "dist,g\n" + rows(range(9), [-20, -25, -99, -31, -28, -22, -21, -23, -24])
            ).gravity
        )
        == 8
    )
    assert (
        len(
            stations(
                "dist,g\n" + rows(range(9), [-20, -50, -99, -80, -65, -42, -31, -23, -24])
            ).gravity
        )
        == 9
    )
    assert len(stations("# Dummy value: -50\ndist,g\n0,-60\n1,-50\n2,-40").gravity) == 2


@pytest.mark.parametrize(
    "text, point, crs",
    [
        ("Lat_NAD27,Long_NAD27,CBA\n40.5,-105.25,1\n41,-105,2", (-105.25, 40.5), "EPSG:4267"),
        ("Latitude (N),Longitude (W),CBA\n40.5,105.25,1\n41,105,2", (-105.25, 40.5), "EPSG:4326"),
        (
            "lat;lon;g;h\n40\u00b030'00\"S;105:15:00;1,5;9\n41 S;105 E;2;9",
            (105.25, -40.5),
            "EPSG:4326",
        ),
        ("UTM_N,UTM_E,Bouguer\n66,5,1\n67,6,2", (5, 66), None),
    ],
)
def test_positions(text, point, crs):
    found = stations(text).positions
    assert (tuple(found.points[0]), found.crs) == (point, crs)


def test_positions_in_feet_under_a_metric_crs():
    table = pandas.DataFrame(
        {"x_ft": (150e3 + DISTANCE) / 0.3048, "y_ft": NORTH / 0.3048, "g": DEEP}
    )
    assert interpret_table(table, crs=3009)["sources"].depth_m[0] == pytest.approx(1500, rel=1e-3)


def test_aseg_with_comments_arrays_blanks_and_values_that_touch(tmp_path):
    (tmp_path / "s.DFN").write_text(
        "DEFN   ST=RECD,RT=COMM;RT:A4;COMMENTS:A76\n"
        "DEFN 1 ST=RECD,RT=DATA;RT:A4;LINE:I3;SPARE:2F4.1\n"
        "DEFN 2 ST=RECD,RT=DATA;DIST:F5.1:UNIT=km\n"
        "DEFN 3 ST=RECD,RT=DATA;V2:F7.1:NULL=-500.0,UNITS=um/s^2,NAME=Bouguer anomaly;END DEFN\n"
    )
    (tmp_path / "s.dat").write_text(
        "COMM made up\nDATA 10 1.0 2.0  1.5-1234.5\nDATA 10 1.0 2.0  2.0 -500.0\n"
        "DATA 20 1.0 2.0  2.5  -10.0\n"
    )
    found = read_stations(open_table(tmp_path / "s.dat"))
    assert [*found.distance, *found.gravity] == pytest.approx([1500, 2500, -123.45, -1])
    assert [line for line, _ in found.groups] == ["10", "20"]


def test_a_ubc_file_that_is_cut_short():
    with pytest.raises(InputError, match="counts 3 stations, but 2 follow"):
        parse_table("g.obs", b"3 ! ndat\n0 0 0 1.5\n9 0 0 2.5\n")


def test_a_contrast_too_small_to_be_real(command, root):
    arguments = "source", "--table", root / "examples/humble.csv", "--density-contrast", "1e-300"
    assert "too small" in command.fails(*arguments)
