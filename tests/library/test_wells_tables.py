"""Tables of tops as people keep them."""

import numpy as np
import pandas
import pytest

from qgis_gravity import InputError, interpret_table
from qgis_gravity.formats.tables.table_file import parse_table
from qgis_gravity.formats.wells.boreholes import read_wells
from support.gmt import BASINS, basin, talwani2d


def read(text, **options):
    table = parse_table("t", text.replace("|", "\n").encode())
    return read_wells(table, **options), " ".join(table.notes)


@pytest.mark.parametrize(
    "text",
    [
        "Well,x,y,Top_Shale,Top_Basement,TD,KB,Year|A,1,2,200,560,600,12,1990|B,3,4,320,900,950,9,1991",
        "Hole ID,Easting,Northing,Bedrock (m),Shale (m)|A,1,2,560,200|B,3,4,900,320",
        "UWI,Well Name,Surface X,Surface Y,Bottom X,Bottom Y,Marker,Depth,Depth Units|"
        "1,A,1,2,0,0,Shale,656.168,ft|1,A,1,2,0,0,Basement,1837.27,ft|"
        "2,A,3,4,0,0,Shale,1049.87,ft|2,A,3,4,0,0,Basement,2952.76,ft",
        "# depths in feet|bore,x,y,unit,top|A,1,2,Shale,656.168|A,1,2,Basement,1837.27|"
        "B,3,4,Shale,1049.87|B,3,4,Basement,2952.76",
        "hole,x,y,From,To,Lithology|A,1,2,200,560,Shale|A,1,2,560,570,Granite|"
        "B,3,4,320,900,Shale|B,3,4,900,910,Granite",
        "well,x,y,Elevation,Top,Depth|A,1,2,50,Basement,560|A,1,2,50,Shale,200|"
        "B,3,4,70,Basement,900|B,3,4,70,Shale,320",
        "well,x,y,GL,formation,TVDSS|A,1,2,50,Shale,150|A,1,2,50,Basement,510|"
        "B,3,4,70,Shale,250|B,3,4,70,Basement,830",
        "well,x,y,Ground elevation,formation,Top "
        "elevation|A,1,2,50,Shale,-150|A,1,2,50,Basement,-510|B,3,4,70,Shale,-250|B,3,4,70,Basement,-830",
        "well,x,y,KB,GL,fm,MD|A,1,2,58,50,Shale,208|A,1,2,58,50,Basement,568|A,1,2,58,50,Total "
        "Depth,600|B,3,4,75,70,Shale,325|B,3,4,75,70,Basement,905",
        "well,x,y,surface,MD,Z|A,1,2,Shale,200,-150|A,1,2,Basement,700,-510|"
        "B,3,4,Shale,320,-250|B,3,4,Basement,900,-830",
        "well,x,y,formation,top_m|A,1,2,Shale,200|A,1,2,Precambrian,560|A,1,2,Precambrian,560|"
        "B,3,4,Shale,320|B,3,4,Basement,900|C,,,Shale,1|D,5,6,Shale,-999.25",
    ],
    ids=range(11),
)
def test_the_same_two_wells(text):
    wells, _ = read(text)
    assert len(wells.formations) == 2 and wells.formations[0] == "Shale"
    picks = [top for each in wells.boreholes for top in each.picks]
    assert picks == pytest.approx([200, 560, 320, 900], abs=0.01)
    assert wells.positions.points.tolist() == [[1, 2], [3, 4]]


def test_depths_to_bedrock_alone():
    wells, notes = read("well,dist_m,offset_m,depth_m|17,0,11,34|18,50,-3,999")
    assert (
        wells.formations == ("Fill", "Basement") and "taken as the depth to the basement" in notes
    )
    assert [each.tops.tolist() for each in wells.boreholes] == [[0, 34], [0, 999]]


def test_wells_that_stop_short_give_a_least_depth():
    wells, _ = read(
        "well,dist,formation,top|A,1,Sand,0|A,1,Basement,500|B,2,Sand,0|B,2,Shale,700|B,2,TD,800|"
        "C,3,Sand,0|C,3,Shale,90|C,3,Basement,|D,4,TD,50"
    )
    assert wells.formations == ("Sand", "Shale", "Basement")
    assert [each.least_basement for each in wells.boreholes] == [500, 800, 90, 50]
    assert [each.reaches_basement for each in wells.boreholes] == [True, False, False, False]


def test_a_chosen_basement_drops_what_is_below_it():
    text = "well,dist,Sand,Lime,Slate|A,1,0,300,700|B,2,0,,400|C,3,0,200,"
    wells, _ = read(text, basement="lime")
    assert wells.formations == ("Sand", "Lime")
    assert [each.least_basement for each in wells.boreholes] == [300, 400, 200]
    with pytest.raises(InputError, match="They have: Sand, Lime, Slate"):
        read(text, basement="Granite")


def test_wells_that_are_left_out_are_named():
    _, notes = read("well,dist,Sand,Basement|A,1,0,300|B,,0,400|C,3,,")
    assert "no depths and were left out: C" in notes and "no position and were left out: B" in notes


@pytest.fixture(scope="module")
def sag():
    along, nodes = basin("sag", 161)[0], np.linspace(0, 40_000, 201)
    gravity = talwani2d(along, nodes, np.outer([0, 1], BASINS["sag"](nodes)), [-0.35])
    return pandas.DataFrame({"dist_m": along, "g_mgal": gravity + 20})


@pytest.mark.parametrize("places, contrast", [([14_000], -0.35), ([9000, 20_000, 27_000], None)])
def test_wells_without_densities(sag, places, contrast):
    wells = pandas.DataFrame({"dist_m": places, "Basement": BASINS["sag"](np.array(places))})
    found = interpret_table(sag, "tops", wells=wells, density_contrast=contrast)
    basement = found["top_points"].query("formation == 'Basement'")
    assert basement.depth_m.tolist() == pytest.approx(
        BASINS["sag"](basement.dist_m).tolist(), abs=75
    )
    assert found["well_ties"].contrast.dropna().tolist() == pytest.approx(
        [-0.35] * len(places), rel=0.03
    )


def test_one_well_cannot_tell_the_contrast(sag):
    wells = pandas.DataFrame({"dist_m": [9000], "Basement": [500]})
    row = interpret_table(sag, "tops", wells=wells)["tops"].iloc[0]
    assert row.status == "failed" and "Give the density contrast" in row.note


def test_in_a_large_table_a_well_that_disagrees_keeps_its_basement():
    odd = (
        "X,7,Shale,0|X,7,Sand,40|X,7,Bedrock,80|Y,8,Sand,0|Y,8,Shale,9|Y,8,Sand,30|Y,8,Bedrock,70|"
    )
    usual = "".join(f"{n},{n},Sand,0|{n},{n},Shale,50|{n},{n},Bedrock,99|" for n in range(5))
    wells, notes = read(f"well,dist,formation,top|{odd}{usual}")
    assert wells.formations == ("Sand", "Shale", "Bedrock") and "2 well(s) repeat" in notes
    assert [each.present for each in wells.boreholes[1:3]] == [(False, False, True), (True,) * 3]
    assert [each.least_basement for each in wells.boreholes[:3]] == [80, 70, 99]


def test_a_basement_that_no_well_reached_and_a_row_of_totals():
    wells, notes = read("well,dist,Sand,Shale,Basement|A,1,0,300,|B,2,0,400,|Total,3,0,700,")
    assert wells.formations[-1] == "Basement" and "the first being row 4" in notes
    assert [(each.reaches_basement, each.end) for each in wells.boreholes] == [
        (False, 300),
        (False, 400),
    ]


@pytest.mark.parametrize(
    "text, below_sea",
    [
        ("x,y,z|1,2,-300|3,4,-450", True),
        ("x,y,elevation (m)|1,2,-300|3,4,-450", True),
        ("line,shot,x,y,TVDSS|7,1,1,2,300|7,2,3,4,450", True),
        ("x,y,bed|1,2,-300|3,4,-450", True),
        ("1 2 -300|3 4 -450", True),
        ("1 2 300|3 4 450", False),
        ("x,y,depth|1,2,-300|3,4,-450", False),
        ("x,y,water_depth|1,2,300|3,4,450", False),
        ("x,y,ice_thickness|1,2,300|3,4,450", False),
        ("x,y,surface,bed,thickness|1,2,900,600,300|3,4,400,-50,450", False),
    ],
)
def test_soundings_and_picks(text, below_sea):
    wells, _ = read(text)
    assert [(each.least_basement, each.below_sea) for each in wells.boreholes] == [
        (300, below_sea),
        (450, below_sea),
    ]


def test_picks_that_share_the_name_of_their_line():
    wells, _ = read("name,x,y,depth|" + "|".join(f"L1,{n},5,{100 + n}" for n in range(25)))
    assert [each.least_basement for each in wells.boreholes] == list(range(100, 125))


@pytest.mark.parametrize("rest", ["water_depth|A,1,2,12", "elevation,TD|A,1,2,120,30"])
def test_a_table_of_collars_is_not_taken_for_picks(rest):
    with pytest.raises(InputError, match="Cannot tell which columns"):
        read(f"well,x,y,{rest}")
