"""The columns of a table of stations that qualify the others."""

import geopandas
import numpy as np
import pandas
import pytest
from pyproj import Transformer

from qgis_gravity import InputError, interpret_table
from qgis_gravity.formats.grids.xyz import read_xyz
from qgis_gravity.formats.tables import table_file
from qgis_gravity.formats.tables.profile_table import read_stations
from qgis_gravity.formats.tables.table_file import parse_table
from qgis_gravity.standalone.projector import PyprojProjector
from qgis_gravity.standalone.tables import open_table
from qgis_gravity.workflows.shared.log import Log
from qgis_gravity.workflows.shared.tables import table_profiles
from support.surveys import write_raster


def read(text, **options):
    table = parse_table("t", text.replace("|", "\n").encode())
    return read_stations(table, **options), " ".join(table.notes)


@pytest.mark.parametrize(
    "headings, first",
    [
        ("g,error,height error", 2),
        ("g (uGal),Std. Dev.,x_err", 0.002),
        ("g (mGal),sigma (uGal),err (m)", 0.002),
        ("Bouguer,FAA uncertainty,Bouguer uncertainty", 3),
        ("g,error (%),accuracy code", None),
        ("g,sd,error", None),
    ],
)
def test_errors_in_mgal(headings, first):
    errors = read(f"dist,{headings}|0,1,2,3|9,4,5,6")[0].errors
    assert (None if errors is None else errors[0]) == first


def test_a_signed_misfit_is_no_error_and_an_unknown_one_is_the_median():
    found, notes = read("dist,g,error|0,1,0.1|9,4,-0.2")
    assert found.errors is None and "negative values" in notes
    found, notes = read("dist,g,error|0,1,0.1|5,2,0|7,2,|9,4,0.3")
    assert found.errors.tolist() == [0.1, 0.2, 0.2, 0.3] and "2 station(s)" in notes


@pytest.mark.parametrize("place", ["dist|9|0|9|20", "x,y|9,9|0,0|9,9|20,20"])
def test_errors_and_heights_reach_the_profile(place):
    more = "g,sigma,Elevation (ft),instrument height|1,0.3,100,1|2,0.1,50,1|3,0.4,200,1|4,0.2,0,1"
    stations, _ = read("|".join(map(",".join, zip(place.split("|"), more.split("|")))))
    (profile,), _ = table_profiles(stations, PyprojProjector(), Log.deferred([]))
    assert profile.errors == pytest.approx([0.1, 0.25, 0.2])
    assert profile.heights == pytest.approx(np.array([50, 150, 0]) * 0.3048)
    assert profile.between(5, 99).errors == pytest.approx([0.25, 0.2])
    assert "'Elevation (ft)', in ft" in stations.summary


HERE = -(15 + 5 / 60 + 24 / 3600), -(59 + 35 / 60 + 6 / 3600)


@pytest.mark.parametrize(
    "headings, cells",
    [
        ("lat_d,lat_m,lat_s,lat_h,lon_d,lon_m,lon_s,lon_h", "59,35,6,S,15,5,24,W"),
        ("LonSec,LatSec,LonMin,LatMin,LonDeg,LatDeg", "24,6,5,35,-15,-59"),
        ("LATD,LATM,LOND,LONM,N/S,E/W", "59,35.1,15,5.4,s,w"),
        ("Lat,Min,Sec,,Long,Min,Sec,", "59,35,6,South,15,5,24,West"),
        ("a,Latitude (deg),Latitude (min),b,Longitude (deg),Longitude (min)", "S,59,35.1,W,15,5.4"),
        ("Lat \u00b0,Lat ',Lat '',Lon \u00b0,Lon ',Lon ''", "-59,35,6,-15,5,24"),
        ("deg_lat,min_lat,deg_lon,min_lon,hemisphere", "59,35.1,15,5.4,SW"),
        ("Latitude,,,Longitude,,,|deg,min,sec,deg,min,sec", "-59,35,6,-15,5,24"),
        ("lat_deg,lat_min,lon_deg,lon_min,lat,lon", "59,35,15,5,-59.585,-15.09"),
        ("lat,north_south,lon,east_west", "59:35:06,S,15:05:24,W"),
        ("lat,lon", "59\u00b035.1'S,W 15 5.4"),
        ("lat,ns,lon,ew", "-59.585,S,15.09,W"),
        ("lat (DDMM.mm),ns,lon (DDDMM.mm),ew", "5935.1,S,01505.4,W"),
        ("Lat (DD.MMSS),Lon (DD.MMSS)", "-59.3506,-15.0524"),
        ("lat_dms,lon_dms", "-593506,-150524"),
        ("lat (rad),lon (rad)", "-1.039954435,-0.263370184"),
        ("Lat_deg_S,Lat_min,Lon_deg_W,Lon_min", "59,35.1,15,5.4"),
    ],
)
def test_degrees_in_any_form(headings, cells):
    head = "|".join(f"g,{row}" for row in headings.split("|")).replace("|g,", "|mGal,")
    found, notes = read(f"{head}|1.5,{cells}|2.5,{cells}", on_map=True)
    assert tuple(found.positions.points[0]) == pytest.approx(HERE, abs=1e-6)
    assert found.gravity.tolist() == [1.5, 2.5]
    assert "may bear on" not in notes or "lat,lon" in headings


def test_less_than_a_degree_south_and_a_survey_across_the_equator():
    found, _ = read("lat_deg,lat_min,lon_deg,lon_min,g|-0,30,9,0,1|0,30,9,6,2")
    assert found.positions.points.tolist() == [[9, -0.5], [9.1, 0.5]]
    found, _ = read("lat,hem,lon,g|0.5,S,9,1|0.5,N,9,2")
    assert found.positions.points[:, 1].tolist() == [-0.5, 0.5]


@pytest.mark.parametrize(
    "text, message",
    [
        ("lat,ns,lon,g|-5.5,N,9,1|5.5,N,9,2", "row 2, column 2 'ns': 'N' contradicts"),
        ("lat,ns,lon,g|5.5,N,9,1|5.5,,9,2|5.5,S,9,2", "row 3.*names no hemisphere"),
        ("lat,lat_min,lon,lon_min,g|5,75,9,0,1|5,7,9,0,2", "'75' is more than 60 minutes"),
        ("lat_1,lat_2,lon,g|5,7.5,9,1|5,7,9,2", "holds y"),
        ("x (km),y (m),g|5,7,1|6,8,2", "x in km, but y in m"),
        ("Map north map east my value|66 5 1|67 6 2", "does not fall into 3 headings"),
        ("6600968 499005 1|6601066 500180 2", "may have northing first"),
    ],
)
def test_positions_that_cannot_be_trusted(text, message):
    with pytest.raises(InputError, match=message):
        read(text, on_map=True)


def placed(text, crs=None, lines_crs=None):
    """The longitudes and latitudes, and the warnings."""
    (found, notes), projector = read(text, crs=crs, on_map=True), PyprojProjector()
    warnings, target = [notes], lines_crs or found.positions.crs
    points = found.positions.in_crs(target, projector, warnings.append)
    return np.column_stack(projector.transform(target, 4326)(*points.T)), " ".join(warnings)


@pytest.mark.parametrize(
    "heading, cells, codes, crs, lines_crs",
    [
        ("zone", "33 34", "32633 32634", 32633, None),
        ("zone", "33 34", "32733 32734", 32734, None),
        ("zone", "33 34", "32633 32634", None, None),
        ("zone", "34 34", "32634 32634", None, 32633),
        ("Zone", "33 34", "23033 23034", None, 23033),
        ("UTM zone", "33V 34V", "32633 32634", None, 4326),
        ("UTM", "33H 34H", "32733 32734", None, None),
        ("grid_zone", "33S 34S", "32733 32734", None, None),
        ("zone,band", "33,H 34,H", "32733 32734", None, None),
        ("hemisphere,zone", "S,33 S,34", "32733 32734", None, None),
        ("zone", "33N 33S", "32633 32733", 32633, None),
        ("MGA_Zone", "54 55", "32754 32755", None, None),
        ("EPSG", "32633 25834", "32633 25834", None, None),
        ("crs", "EPSG:32633 EPSG:32734", "32633 32734", 32633, None),
    ],
)
def test_each_row_in_its_own_zone(heading, cells, codes, crs, lines_crs):
    one, other = cells.split()
    text = f"x,y,g,{heading}|660000,6300000,1,{one}|340000,6300000,2,{other}"
    expected = [
        Transformer.from_crs(int(code), 4326, always_xy=True).transform(x, 63e5)
        for code, x in zip(codes.split(), (66e4, 34e4))
    ]
    assert placed(text, crs, lines_crs)[0] == pytest.approx(np.array(expected), abs=1e-6)


def test_a_year_is_no_epsg_code_and_degrees_are_no_metres():
    found, notes = read("lat,lon,g,Datum|59,15,1,2014|60,16,2,2015", on_map=True)
    assert found.positions.crs == "EPSG:4326" and "'Datum' may bear on position" in notes
    points, warnings = placed("lat,lon,g|59,15,1|60,16,2", 32633)
    assert points.ravel() == pytest.approx([15, 59, 16, 60]) and "were projected" in warnings


def test_what_is_assumed_of_zones_is_told():
    text = "x,y,g,zone|660000,6300000,1,{}|340000,6300000,2,{}"
    assert "WGS 84, north of the equator" in placed(text.format(33, 34))[1]
    assert placed(text.format(33, 34), 32633)[1].strip() == ""
    points, warnings = placed("utm_e,utm_n,g,zone|500000,6300000,1,1|500100,6300000,2,2", 32633)
    assert points[:, 0] == pytest.approx([15, 15], abs=0.01) and "not read as UTM" in warnings
    points, warnings = placed("x,y,g,epsg|500000,6300000,1,32634|500100,6300000,2,", 32633)
    assert points[0, 0] == pytest.approx(15) and "says EPSG:32634" in warnings


@pytest.mark.parametrize("gap", [" ", "\t", "   "])
@pytest.mark.parametrize(
    "header",
    [
        "Station No. UTM north UTM east Free air anomaly Bouguer anomaly",
        "# Station Y coord (m) X coord (m) Bouguer correction Complete Bouguer anomaly (mGal)",
        "Station ID  Grid northing  Grid easting  Operator code  Bouguer 2.67",
        "Station name\tNorthing m\tEasting m\tObs gravity\tBouguer gravity mGal",
        "# columns: station, northing, easting, free air, Bouguer anomaly",
        "Stn Northing\u00a0 UTM Easting UTM Height above MSL Bouguer anomaly in mGal",
    ],
)
def test_headings_of_several_words(header, gap):
    rows = "|".join(gap.join(row.split()) for row in ("A1 66 5 7 1.5", "A2 67 6 8 2.5"))
    found, _ = read(f"A survey of 1998|{header}|{rows}", on_map=True)
    assert found.positions.points.tolist() == [[5, 66], [6, 67]]
    assert found.gravity.tolist() == [1.5, 2.5]


def test_a_title_is_no_header():
    found, notes = read("Bouguer gravity against distance|0 1.5|10 2.5")
    assert found.distance.tolist() == [0, 10] and "taken for a title" in notes


def test_units_that_differ_from_row_to_row():
    found, notes = read("dist,dist_unit,g,g_unit,sd|1,km,20,uGal,5|1500,m,3,mGal,0.1")
    assert [*found.distance, *found.gravity] == pytest.approx([1000, 1500, 0.02, 3])
    assert found.errors == pytest.approx([0.005, 0.1]) and not notes
    found, _ = read("x,y,elev,units,g|5,6,100,ft,1|7,8,200,ft,2")
    assert found.positions.metres is None and found.heights == pytest.approx([30.48, 60.96])


@pytest.mark.parametrize(
    "heading, cell, topic",
    [
        ("sheet zone", "IV", "position"),
        ("checked", "S", "position"),
        ("x offset", "12", "position"),
        ("k", "NAD27", "position"),
        ("sensor depth", "12", "depth"),
        ("in", "feet", "units"),
        ("scale", "10", "units"),
        ("operator", "AB", None),
        ("time_min", "12", None),
    ],
)
def test_a_column_that_is_left_is_named_and_may_be_warned_of(heading, cell, topic):
    found, notes = read(f"x,y,bouguer,{heading}|5,6,1,{cell}|7,8,2,{cell}")
    assert f"Left unused: column 4 {heading!r}." in found.summary
    assert f"{heading!r} may bear on {topic}" in notes if topic else not notes


@pytest.mark.parametrize("gradient, is_observed", [(-0.2, True), (-0.05, False), (0.1, False)])
def test_gravity_that_follows_height_as_readings_do(gradient, is_observed):
    x, y, height = np.random.default_rng(0).uniform(0, [[9000], [9000], [60]], (3, 40))
    gravity = 300 + y / 500 + gradient * height + np.sin(x / 2000)
    rows = "|".join(",".join(map(str, row)) for row in zip(x, y, height, gravity))
    _, notes = read(f"x,y,elev,gravity|{rows}", on_map=True)
    assert ("falls by 0.20 mGal for each metre" in notes) == is_observed == bool(notes)


def test_gravity_that_follows_the_dem_as_readings_do(tmp_path, caplog):
    x = 500_050 + 100 * np.arange(40.0)
    ground = 30 * np.sin(x / 300)
    dem = write_raster(
        tmp_path / "d.tif", np.tile(ground, (9, 1)), (5e5, 100, 0, 66e5, 0, -100), "EPSG:32633"
    )
    table = pandas.DataFrame({"x": x, "y": 6_599_550, "g": 40 - 0.2 * ground})
    interpret_table(table, "samples", crs=32633, dem=dem)
    assert "falls by 0.20 mGal for each metre" in caplog.text


def test_readings_without_heights():
    assert "without its leading digits" in read("dist,g|0,79512.3|9,79514.1")[1]
    assert "may not have been reduced" in read("dist,relative gravity|0,0|9,1.2")[1]


def aseg(folder, fields, *records):
    lines = (f"DEFN {n} ST=RECD,RT=;{field}\n" for n, field in enumerate(fields.split()))
    (folder / "s.dfn").write_text("".join(lines))
    (folder / "s.dat").write_text("\n".join(records))
    return open_table(folder / "s.dat")


def test_aseg_with_two_columns_of_lines_and_anomalies_that_were_not_computed(tmp_path):
    fields = "FLTLINE:F9.1 LINE:F8.0 GDA94LAT:F9.3 GDA94LONG:F9.3 SCBA267GU:F9.2 SCBA267MGAL:F9.3"
    table = aseg(
        tmp_path,
        f"{fields} CSCBA267MGAL:F9.3:NULL=-9999.999",
        "2.0 350 -31.5 140.25 15.00 1.500 -99.000",
        "2.0 400 -31.6 140.35 25.00 2.500 -99.000",
    )
    found = read_stations(table, on_map=True)
    assert found.gravity.tolist() == [1.5, 2.5] and found.positions.crs == "EPSG:4283"


def test_aseg_without_its_record_type_and_with_degrees_named_east(tmp_path):
    table = aseg(
        tmp_path,
        "RT:A4;FLTLINE:F10.1 NORTH:F12.6:UNIT=dega EAST:F12.6:UNIT=dega MGA_E:F9.1:UNIT=m "
        "MGA_N:F10.1:UNIT=m BA_SIMPLE:F9.2:UNIT=um/s2 BA_TC:F9.2:UNIT=um/s2 METER:A30",
        "7.0 -31.5 141.0 500000.0 6515000.0 -10.00 -15.00  MADE UP 3",
        "7.0 -31.6 141.1 509000.0 6504000.0 -20.00 -25.00  MADE UP 3",
    )
    found = read_stations(table, on_map=True)
    assert [*found.positions.points[0], *found.gravity] == [141, -31.5, -1.5, -2.5]
    assert read_stations(table, crs=28354, on_map=True).positions.points[0, 0] == 500_000


def test_an_anomaly_beside_absolute_gravity_in_gravity_units():
    assert "is in um/s2" in read("dist,GRAV,BA|0,9794300.1,-120|9,9794310.1,-121")[1]


def test_too_many_rows_are_refused_before_they_are_split(tmp_path, monkeypatch):
    monkeypatch.setattr(table_file, "MOST_STATIONS", 20_000)
    rows = "Survey 7 of 1998\nx1,y1,g\n" + "1.5,2.5,3.5\n" * 20_000
    (tmp_path / "t.csv").write_text(rows + "\n# 2 of 3\n")
    assert len(open_table(tmp_path / "t.csv").rows) == 20_000
    (tmp_path / "t.csv").write_text(rows + "1,2,3,4,5\n")  # which splitting would stumble on
    with pytest.raises(InputError, match="has 20,001 rows, and the limit is 20,000"):
        open_table(tmp_path / "t.csv")
    monkeypatch.setattr(table_file, "MOST_STATIONS", 2)
    points = geopandas.points_from_xy([1, 2, 3], [4, 5, 6], crs=32633)
    geopandas.GeoDataFrame({"g": [7, 8, 9]}, geometry=points).to_file(tmp_path / "t.gpkg")
    with pytest.raises(InputError, match="has 3 rows"):
        open_table(tmp_path / "t.gpkg")


def test_a_grid_as_a_table_tells_its_columns(tmp_path):
    rows = (f"{lat},S,{lon},{lat + lon},7\n" for lat in (10.5, 11.5) for lon in (1.5, 2.5))
    (tmp_path / "g.csv").write_text("lat,hem,lon,bouguer,scale\n" + "".join(rows))
    grid = read_xyz(tmp_path / "g.csv")
    assert grid.geotransform == (1, 1, 0, -10, 0, -1)
    assert "values from column 4 'bouguer'" in grid.summary and "'scale'" in grid.notes[0]
