"""Wells as drillers keep them: inclined, logged by beds, or stopped short."""

import numpy as np
import pytest

from qgis_gravity import InputError
from qgis_gravity.formats.tables.table_file import parse_table
from qgis_gravity.formats.wells.boreholes import read_wells
from qgis_gravity.interruption import Interrupted, only_while
from qgis_gravity.standalone.projector import PyprojProjector


def read(text, lines_crs=None, **options):
    table = parse_table("t.txt", text.replace("|", "\n").encode())
    wells = read_wells(table, **options)
    return wells.in_crs(lines_crs, PyprojProjector(), table.notes.append), " ".join(table.notes)


def basements(wells):
    """Negative for the end of a well that stops short."""
    return [each.picks[-1] if each.reaches_basement else -each.end for each in wells.boreholes]


@pytest.mark.parametrize(
    "heading, inclined, vertical",
    [
        ("dip", -60, -90),
        ("Dip (deg)", 60, 90),
        ("plunge", 60, ""),
        ("inclination", 30, 0),
        ("inclination", -60, -90),
        ("Incl", 60, 90),
        ("deviation", 30, ""),
        ("dip from vertical", 30, 0),
        ("angle from horizontal", "60\u00b0", ""),
    ],
)
@pytest.mark.parametrize("form", ["x,y,{},Az,Granite|0,0,{},90,600|9,9,{},,900", "long"])
def test_a_straight_inclined_hole(form, heading, inclined, vertical):
    if form == "long":
        form = "hole,x,y,rock,from,{},bearing|A,0,0,Granite,600,{},90|B,9,9,Granite,900,{},"
    wells, notes = read(form.format(heading, inclined, vertical))
    assert basements(wells) == pytest.approx([600 * np.sqrt(3) / 2, 900]) and not notes
    assert [*wells.boreholes[0].point, *wells.boreholes[1].point] == pytest.approx([300, 0, 9, 9])


@pytest.mark.parametrize("heading, angle", [("inclination", 60), ("dip", 12)])
def test_an_angle_that_could_be_measured_either_way(heading, angle):
    text = f"x,y,{heading},Granite|0,0,{angle},600|9,9,{angle},900"
    with pytest.raises(InputError, match="could be measured either way"):
        read(text)
    assert basements(read(text.replace(heading, "bed dip"))[0]) == [600, 900]


def test_a_deviation_survey_follows_its_arc():
    """Vertical to 100 m, then turning west by 60 degrees on a circle."""
    radius = 600 / np.radians(60)
    rows = ["Sand,0,0,0", ",100,0,0", ",400,30,270", "Basement,550,,", "TD,700,60,270"]
    wells, notes = read("well,x,y,formation,depth,inc,azi|" + "|".join(f"A,0,0,{r}" for r in rows))
    (well,), turned = wells.boreholes, np.radians(45)
    assert well.picks[-1] == pytest.approx(100 + radius * np.sin(turned), abs=0.01)
    assert well.point == pytest.approx((-radius * (1 - np.cos(turned)), 0), abs=0.01)
    assert well.end == pytest.approx(100 + radius * np.sin(np.radians(60)), abs=0.01) and not notes


def test_an_inclined_hole_that_needs_or_allows_less():
    wells, notes = read("x,y,dip,Granite|0,0,-30,600|9,9,-90,900")
    assert basements(wells) == pytest.approx([300, 900]) and "under their collars" in notes
    head = "well,formation,x,y,dip,azimuth"
    wells, notes = read(f"{head},MD,TVD|A,Sand,0,0,-30,0,0,0|A,Granite,0,0,-30,0,600,300")
    assert basements(wells) == [300] and "may bear on" not in notes
    wells, _ = read(f"{head},depth|A,Sand,0,0,-30,0,0|A,Granite,0,520,-30,0,600")
    assert wells.boreholes[0].point == (0, 520)
    wells, _ = read("lon,lat,dip,az,Granite|15,60,-30,0,600|16,60,-90,0,900", 4326)
    assert wells.boreholes[0].point == pytest.approx((15, 60 + 519.6 / 111_412), abs=1e-6)


@pytest.mark.parametrize(
    "cell",
    [
        ">250",
        "> 250",
        "\u2265250",
        ">=250",
        "250+",
        "250 +",
        ">250 m",
        "more than 250",
        "not reached (250)",
        "Not reached at 250 m",
        "250 (not reached)",
        "250 NR",
    ],
)
def test_a_hole_that_stops_short(cell):
    wide = f"well,dist,Bedrock (m)|A,1,560|B,2,{cell}"
    long = f"well,dist,formation,top_m|A,1,Sand,0|A,1,Granite,560|B,2,Sand,0|B,2,Granite,{cell}"
    assert basements(read(wide)[0]) == basements(read(long)[0]) == [560, -250]


@pytest.mark.parametrize(
    "text",
    [
        "well,dist,Basement,TD|A,1,560,600|B,2,not reached,250",
        "well,dist,Basement,TD|A,1,560,600|B,2,N/R,250",
        "Basement,well,dist|560,A,1|> 250,B,2",
        "well dist Basement|A 1 560|B 2 > 250",
        "well dist Basement TD|A 1 560 600|B 2 not reached 250",
        "well,dist,depth,Basement reached?|A,1,560,yes|B,2,250,no",
        "well,dist,hit_bedrock,depth to bedrock|A,1,1,560|B,2,0,250",
        "well,dist,Basement,Remarks|A,1,560,|B,2,250,dry; basement not reached",
        "well,dist,qualifier,Basement|A,1,=,560|B,2,>,250",
        "well,dist,Basement,status,TD|A,1,560,,600|B,2,900,not reached,250",
        "well,dist,Shale,Granite|A,1,200,560|B,2,>250,",
    ],
)
def test_other_ways_to_say_so(text):
    assert basements(read(text)[0]) == [560, -250]


def test_granite_that_no_hole_reached_is_still_the_basement():
    wells, _ = read("well,dist,Shale,Granite|A,1,200,not reached|B,2,320,>400")
    assert wells.formations == ("Shale", "Granite") and basements(wells) == [-200, -400]


@pytest.mark.parametrize(
    "heading",
    ["SWL", "RWL (m)", "Water strike", "Q (L/s)", "TDS", "Temp", "Pump depth", "Az", "XQ"],
)
def test_a_column_that_is_no_formation(heading):
    wells, notes = read(f"well,x,y,Shale,Granite,{heading}|A,1,2,200,560,35|B,3,4,320,900,1500")
    assert wells.formations == ("Shale", "Granite") and heading in notes


@pytest.mark.parametrize("names", ["Drift,Diamictite", "Qal,Kd", "H1,Lava flow"])
def test_formations_whose_names_resemble_measurements(names):
    wells, notes = read(f"well,dist,{names},Basement|A,1,0,30,560|B,2,0,40,900")
    assert wells.formations == (*names.split(","), "Basement") and not notes


def test_a_row_that_is_no_formation():
    wells, notes = read("well,dist,unit,top|A,1,Sand,0|A,1,Water level,35|A,1,Granite,560")
    assert wells.formations == ("Sand", "Granite") and "(Water level)" in notes


def log(*wells, **options):
    """Each well is its rocks, each followed by the depth of its base."""
    rows = ["hole,dist,from,to,lithology"]
    for number, words in enumerate(map(str.split, wells)):
        bases = words[1::2]
        beds = zip(["0", *bases], bases, words[::2])
        rows += [",".join([f"W{number}", str(number), *bed]) for bed in beds]
    return read("|".join(rows), **options)


def test_a_rock_that_comes_back():
    wells, notes = log(
        "Sand 10 Sand 20 Clay 30 Sand 50 Granite 55 Granite 60",
        "Sand 5 Clay 70 Gneiss 80",
        "Sand 9",
    )
    assert wells.formations == ("Sand", "Clay", "Sand (2)", "Granite") and "one basement" in notes
    assert wells.boreholes[0].picks == (0, 20, 30, 50) and basements(wells) == [50, 70, -9]


def test_beds_that_cannot_be_matched_are_one_fill_of_their_mean_density():
    wells, notes = read(
        "hole,dist,lithology,top,density|A,1,Sand,0,2.0|A,1,Clay,30,2.4|A,1,Granite,40,2.7|"
        "B,2,Clay,0,|B,2,Sand,10,|B,2,Granite,20,"
    )
    assert wells.formations == ("Fill", "Granite") and "one fill" in notes
    assert [each.densities[0] for each in wells.boreholes] == pytest.approx([2.1, 2.2])


def test_a_boulder_is_no_basement_and_a_seam_no_fill():
    wells, notes = log(
        "Sand 20 Granite 22 Clay 90 Granite 99",
        "Sand 50 Granite 80 Clay 81 Granite 99",
        "Sand 20 Granite 21 Sand 60",
    )
    assert basements(wells) == [90, 50, -60] and "boulder or a sill: W0, W2" in notes


def test_a_log_without_a_rock_like_a_basement():
    beds = "Sand 10 Clay 20 Sand 30 Chalk 60 Marl 62", "Sand 10 Clay 25 Chalk 40 Flint 41"
    with pytest.raises(InputError, match=r"which rock is the basement\. Name one of: Sand, Clay"):
        log(*beds)
    assert basements(log(*beds, basement="chalk")[0]) == [30, 25]


@pytest.mark.parametrize(
    "column", ["depth_to 200 560 580", "thickness 200 360 20", "Interval 0-200 200-560 560-580"]
)
def test_a_log_without_a_column_of_tops(column):
    text = "hole,dist,{},LITH1|A,1,{},Sand|A,1,{},Clay|A,1,{},Granite".format(*column.split())
    (well,) = read(text)[0].boreholes
    assert (well.picks, well.end) == ((0, 200, 560), 580)


def test_a_bed_without_a_top_starts_at_the_last_base():
    assert basements(read("hole,dist,from,to,rock|A,1,0,9,Sand|A,1,,20,Granite")[0]) == [9]


def test_a_log_that_is_in_doubt():
    _, notes = read("hole,dist,from,to,rock|A,1,0,9,Sand|A,1,9,20,Granite|A,1,0,15,Sand")
    assert "Beds overlap in 1 well(s)" in notes
    _, notes = read("hole,dist,depth,rock|A,1,200,Sand|A,1,560,Clay|A,1,580,Granite")
    assert "head the column 'to'" in notes


def test_a_basement_that_is_not_understood_is_not_passed_over():
    with pytest.raises(InputError, match="'~560' is not a number"):
        read("well,dist,Shale,Basement|A,1,200,~560|B,2,320,~900")


def test_headings_of_several_words():
    wells, _ = read("Well name X coord Y coord Top Shale Top Basement|A 1 2 200 560|B 3 4 320 900")
    assert wells.formations == ("Shale", "Basement") and basements(wells) == [560, 900]
    wells, _ = read("Hole Distance Depth from Depth to Rock type|A 1 0 56 Sand|A 1 56 57 Granite")
    assert wells.formations == ("Sand", "Granite") and basements(wells) == [56]


def test_columns_of_units():
    wells, _ = read("well,x,y,Basement,units|A,1,2,1000,ft|B,3,4,900,m")
    assert basements(wells) == pytest.approx([304.8, 900]) and wells.boreholes[0].point == (1, 2)
    wells, _ = read("well,x,y,ground,elev_unit,unit,TVDSS (m)|A,1,2,100,ft,Basement,500")
    assert basements(wells) == pytest.approx([530.48])


def test_wells_in_the_next_zone():
    wells, _ = read("well,zone,x,y,Basement|A,33,660000,6300000,5|B,34,340000,6300000,9", 32633)
    assert wells.boreholes[0].point == pytest.approx((660_000, 6_300_000))
    assert 700_000 < wells.boreholes[1].point[0] < 710_000


RULED = """# Qlf
# NR: Not reached

Well NO 1/2-3

  Well name    Surface name        Obs#  Qlf MD       TVD      TVDSS    Dip    Azi    Easting   Northing  Intrp
  ------------ ------------------- ----- --- -------- -------- -------- ------ ------ --------- --------- -----
  NO 1/2-3     UPPER GP. Top       1           100.00   100.00   -75.00               430000.0  6400000.0 AB
  NO 1/2-3     Middle Fm. Top      1          1200.00  1100.00 -1075.00    4.0  120.0 430100.0  6400000.0 AB
  NO 1/2-3     Middle Fm. Base     1          1400.00  1250.00 -1225.00               430150.0  6400000.0 AB
  NO 1/2-3     Lower Fm. Top       1     FP   1400.00  1250.00 -1225.00               430150.0  6400000.0 AB
  NO 1/2-3     Middle Fm. Top      2          1900.00  1240.00 -1215.00               430650.0  6400000.0 AB

Well NO 1/2-4 A

  Well name    Surface name        Obs#  Qlf MD       TVD      TVDSS    Dip    Azi    Easting   Northing  Intrp
  ------------ ------------------- ----- --- -------- -------- -------- ------ ------ --------- --------- -----
  NO 1/2-4 A   UPPER GP. Top       1           110.00   110.00   -85.00               431000.0  6400000.0 AB
  NO 1/2-4 A   Middle Fm. Top      1     ER    900.00                                                     AB
  NO 1/2-4 A   Lower Fm. Top       1     NR   1000.00  1000.00  -975.00               431000.0  6400000.0 AB
"""  # noqa: E501


def test_picks_in_ruled_blocks_as_volve_has_them():
    wells, notes = read(RULED)
    assert wells.formations == ("UPPER GP. Top", "Middle Fm. Top", "Lower Fm. Top")
    assert basements(wells) == [1250, -1000] and wells.boreholes[0].point == (430_150, 6_400_000)
    assert "cross a top again" in notes and "only in column 5 'MD'" in notes


def test_a_well_of_gmg():
    text = "#A made-up well|elevation: -0.1|x_position: 12.5|Granite 0.46|Well_Bottom 0.6"
    (well,) = read(text)[0].boreholes
    assert (well.name, well.distance, well.picks[-1], well.end) == ("t", 12_500, 560, 700)


def test_reading_can_be_abandoned():
    table = parse_table("t", b"well,dist,Basement\nA,1,5\nB,2,9")
    with pytest.raises(Interrupted), only_while(lambda: False):
        read_wells(table)
