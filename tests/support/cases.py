"""The files in tests/data/cases, and what is right for each, by whichever way they are read.

Their numbers are made up. Unless a check says otherwise, a table or a grid holds a sphere 1,500 m
deep with a peak of -8 mGal, and the wells meet Shale at 200 and 320 m and Basement at 560 and 900
m.

Each check takes a `way` to run the product, which has `table`, `tops`, `sample`, `grid` and
`stations`, keeps the messages of its last run as `log`, and raises `Refused`.
"""

from pathlib import Path

import numpy as np
import pytest
from scipy.io import netcdf_file

CASES = Path(__file__).resolve().parents[1] / "data/cases"
CHECKS = {}
UTM = "EPSG:32633"


class Refused(Exception):
    pass


def check(*names):
    def register(function):
        CHECKS.update(dict.fromkeys(names, function))
        return function

    return register


def assert_sphere(found, stations=31, depth=1500):
    (source,) = found["sources"]
    assert (source["depth_m"], source["peak_mgal"]) == pytest.approx((depth, -8), rel=0.005)
    assert len(found["samples"]) == stations


@check("aseg.dat", "aseg.dfn", "bouguer_ugal_note.csv", "lat_lon_with_datum.csv")
@check("ubc.grv", "ubc_header.grv", "units_row_degrees.csv")
def plain_sphere(way, file):
    assert_sphere(way.table(file))


@check("terrain_corrected_bouguer.csv", "bouguer_slab.csv")
def fourth_column(way, file):
    assert_sphere(way.table(file))
    assert "gravity from column 4" in way.log


@check("faa_sba_cba.csv")
def complete_anomaly(way, file):
    assert_sphere(way.table(file))
    assert "'CBA', the complete Bouguer anomaly" in way.log


@check("observed_gravity.csv")
def absolute_gravity(way, file):
    with pytest.raises(Refused, match="absolute gravity and not an anomaly"):
        way.table(file)


@check("geosoft_two_lines.xyz")
def two_profiles(way, file):
    depths = {row["line_id"]: row["depth_m"] for row in way.table(file)["sources"]}
    assert depths == pytest.approx({"10": 1500, "20": 900}, rel=0.005)


@check("dummy_99.csv")
def dummy(way, file):
    assert_sphere(way.table(file), 30)
    assert "holds -99.99 without declaring it" in way.log and "1 row(s)" in way.log


@check("bent_traverse.csv")
def bent(way, file):
    found = way.table(file)
    assert_sphere(found)
    assert "bends" in found["sources"][0]["note"]


def drilled(found):
    ties = (row for row in found["well_ties"] if row["formation"] != "Sand")
    return {(row["well"], row["formation"]): row["drilled_m"] for row in ties}


TOPS = {
    ("W1", "Shale"): 200,
    ("W1", "Basement"): 560,
    ("W2", "Shale"): 320,
    ("W2", "Basement"): 900,
}


@check("wells_good.csv", "wells_api.csv", "wells_no_sand_pick.csv", "wells_td_row.csv")
@check("wells_wide.csv", "wells_no_density.csv", "wells_petrel.txt", "wells_md_and_tvd.csv")
@check("wells_ft_kb.csv", "wells_top_md_ft.csv")
def wells(way, file):
    found = way.tops(CASES / ("basin_xy.csv" if "petrel" in file.name else "basin.csv"), file)
    assert drilled(found) == pytest.approx(TOPS, abs=0.1)
    for row in found["well_ties"]:
        assert row["model_m"] == pytest.approx(row["drilled_m"] or 0, abs=1)
    assert [row["formation"] for row in found["tops"]] == ["Sand", "Shale", "Basement"]
    assert ("rig's datum" in way.log) == any(word in file.name for word in ("kb", "md", "petrel"))
    assert ("'TVD'" in way.log) == ("tvd" in file.name)


@check("wells_md_no_unit.csv")
def tops_in_a_unit_that_is_not_stated(way, file):
    assert drilled(way.tops(CASES / "basin.csv", file))["W1", "Basement"] == 1837
    assert "Tops are taken to be in m, since none is stated" in way.log
    assert drilled(way.tops(CASES / "basin.csv", file, feet=True)) == pytest.approx(TOPS, abs=0.1)


@check("wells_short.csv")
def well_that_stops_short(way, file):
    found = way.tops(CASES / "basin.csv", file)
    assert drilled(found) == {**TOPS, ("W2", "Basement"): None}
    shale, basement = (
        row["model_m"] for row in found["well_ties"] if row["well"] == "W2" and row["rank"] > 1
    )
    assert shale == pytest.approx(320, abs=1) and basement > 560
    assert "1 stop(s) above it" in way.log


@check("wells_tvdss.csv")
def elevations(way, file):
    with pytest.raises(Refused, match="Give a DEM, or add a column named ground"):
        way.tops(CASES / "basin.csv", file)
    dem = way.level_dem(150 / 0.3048, "ft")
    found = way.tops(CASES / "basin_xy.csv", file, dem=dem)
    assert drilled(found) == pytest.approx(TOPS, abs=0.1)
    assert "elevations are taken to be in ft, as the file states" in way.log


def value_at(grid, x, y):
    values, (x0, a, b, y0, c, d), _ = grid
    column, row = np.linalg.solve([[a, b], [c, d]], [x - x0, y - y0]) - 0.5
    assert (column, row) == pytest.approx((round(column), round(row)), abs=1e-3)
    return values[round(row), round(column)]


def lowest(grid):
    """The x, y and value of the lowest cell."""
    values, (x0, width, _, y0, _, height), _ = grid
    row, column = np.unravel_index(np.nanargmin(values), values.shape)
    return x0 + (column + 0.5) * width, y0 + (row + 0.5) * height, values[row, column]


@check("stations_spaced_headings.txt", "stations_spaced_unit.txt")
def headings_of_several_words(way, file):
    assert lowest(way.stations(file, UTM))[:2] == pytest.approx((505_000, 6_605_000), abs=300)
    assert "positions from column 2" in way.log and "No column is unused" in way.log


@check("stations_hemispheres.csv")
def hemispheres(way, file):
    assert lowest(way.stations(file))[:2] == pytest.approx((-15.089, -59.583), abs=0.005)
    assert "hemispheres from column 5 'ew' and column 3 'ns'" in way.log
    assert "Left unused: column 1 'station'" in way.log
    x, y, _ = lowest(way.stations(file, "EPSG:32728"))  # the mirror image of zone 33 north
    assert (x, y) == pytest.approx((495_000, 1e7 - 6_605_000), abs=300)


@check("stations_minutes.csv")
def minutes(way, file):
    x, y, value = lowest(way.stations(file))
    assert (x, y) == pytest.approx((15.5, 59.5), abs=0.1) and value == pytest.approx(-40, abs=2)
    assert "repeat" not in way.log


@check("stations_sharp_peak.csv")
def sharp_peak(way, file):
    x, y, value = lowest(way.stations(file, UTM))
    apart = np.hypot(x - 505_000, y - 6_605_000)  # no cell's centre is quite on the peak
    assert apart < 150 and value == pytest.approx(-8 * (1 + (apart / 1500) ** 2) ** -1.5, abs=0.01)
    assert "0 of those were left out" in way.log


@check("stations_zones.csv")
def zones(way, file):
    for crs in (UTM, None):
        grid = way.stations(file, crs)
        x, y, value = lowest(grid)
        assert (x, y) == pytest.approx((528_300, 6_595_800), abs=6000)  # 15.5 E, 59.5 N
        assert value == pytest.approx(-40, abs=2) and grid[2] == 32633
        assert grid[1][0] + grid[1][1] * grid[0].shape[1] > 790_000  # 20 E
        assert ("taken as UTM on WGS 84" in way.log) == (crs is None)


@check("wells_azimuth.csv", "wells_water_level.csv")
def columns_that_are_no_formations(way, file):
    found = way.tops(CASES / "basin_xy.csv", file, contrast=-0.4)
    assert list(drilled(found).values()) == [200, 560, 320, 900] and len(found["tops"]) == 2
    assert f"left out: column 4 '{'Az' if 'azimuth' in file.name else 'SWL'}'" in way.log


@check("wells_from_to.csv")
def beds_that_repeat(way, file):
    tops = drilled(way.tops(CASES / "basin_xy.csv", file, contrast=-0.4))
    assert [tops["W1", "Granite"], tops["W2", "Granite"], tops["W1", "Sand (2)"]] == [560, 900, 200]


@check("wells_greater_than.csv")
def least_depth(way, file):
    ties = way.tops(CASES / "basin_xy.csv", file, contrast=-0.4)["well_ties"]
    last = {row["well"]: row for row in ties}
    assert [last[well]["drilled_m"] for well in ("W1", "W2", "W3")] == [560, 900, None]
    assert last["W3"]["model_m"] > 250 and "1 stop(s) above it" in way.log


@check("wells_inclined.csv")
def inclined_hole(way, file):
    ties = way.tops(CASES / "basin_xy.csv", file, contrast=-0.4)["well_ties"]
    last = {row["well"]: (row["drilled_m"], row["offset_m"]) for row in ties}
    assert [*last["W1"], *last["W2"]] == pytest.approx([560, -323, 900, 0], abs=1)


@check("nodes.zmap", "plus_line.zmap")
def zmap(way, file):
    grid = way.grid(file, UTM)
    assert grid[1] == pytest.approx((498_750, 500, 0, 6_611_250, 0, -500))
    assert value_at(grid, 505_000, 6_605_000) == pytest.approx(-8)


@check("mercator_lat.nc", "lon_first.nc")
def netcdf_in_degrees(way, file):
    assert way.sample(file, CASES / "line.geojson")[0]["g_mgal"] == pytest.approx(58.24, abs=0.01)


@check("easting_northing.nc", "km_axes.nc")
def netcdf_axes(way, file):
    for crs in (UTM, None):
        grid = way.grid(file, crs)
        assert (grid[1][1], value_at(grid, 499_000, 6_599_000)) == pytest.approx((500, -53))


@check("default_fill.nc", "valid_range.nc")
def netcdf_blanks(way, file):
    grid = way.grid(file)
    assert np.isnan(value_at(grid, 500_500, 6_605_000))
    assert np.nanmin(grid[0]) == value_at(grid, 505_000, 6_605_000) == pytest.approx(-8)


@check("unsigned.nc")
def netcdf_unsigned(way, file):
    assert value_at(way.grid(file), 500_000, 6_605_000) == pytest.approx(-0.19, abs=0.005)
    assert "values from the variable 'bouguer', at 'x' and 'y'" in way.log


#: A variable's type and attributes, the numbers that it stores, and what they mean.
PACKINGS = {
    "default fill": ("f", {}, [0, 9.969209968386869e36], [0, np.nan]),
    "fill and missing": ("h", {"missing_value": np.int16(3)}, [-32767, 3], [np.nan] * 2),
    "two missing": ("h", {"missing_value": np.int16([-9, -8])}, [-8, -7], [np.nan, -7]),
    "missing double": ("f", {"missing_value": np.float64(-7.77)}, [-7.77, 1], [np.nan, 1]),
    "least": ("f", {"valid_min": np.float32(-200)}, [-201, 500], [np.nan, 500]),
    "greatest double": ("f", {"valid_max": np.float64(20.1)}, [20.1, 21], [20.1, np.nan]),
    "unsigned": ("h", {"_Unsigned": "true"}, [0, -3], [0, 65533]),
    "unsigned range": (
        "h",
        {"_Unsigned": "true", "valid_range": np.int16([0, -4])},
        [-4, -3],
        [65532, np.nan],
    ),
    "unsigned byte": (
        "b",
        {"_Unsigned": "true", "_FillValue": np.int8(-1)},
        [-3, -1],
        [253, np.nan],
    ),
    "unpacked range": (
        "h",
        {"scale_factor": np.float32(0.01), "valid_range": np.float32([-200, 200])},
        [-800, -30000],
        [-8, np.nan],
    ),
}


def check_packing(way, folder, name):
    kind, attributes, stored, meant = PACKINGS[name]
    with netcdf_file(folder / "packed.nc", "w") as file:
        for axis in "yx":
            file.createDimension(axis, 2)
            file.createVariable(axis, "d", [axis])[:] = [0, 100]
        variable = file.createVariable("g", kind, ["y", "x"])
        variable[:] = [[1, 2], stored]
        for key, value in attributes.items():
            setattr(variable, key, value)
    assert way.grid(folder / "packed.nc", UTM)[0][0] == pytest.approx(meant, nan_ok=True)


@check("agd66.gxf")
def gxf_datum(way, file):
    grid = way.grid(file)
    assert (value_at(grid, 500_000, 6_500_000), grid[2]) == (1, 20254)


@check("laea.gxf")
def gxf_method_that_gdal_lacks(way, file):
    assert way.grid(file)[2] == 3035


@check("ft_noproj.gxf")
def gxf_in_feet(way, file):
    assert way.grid(file, "EPSG:32613")[1][1] == pytest.approx(30.48)
    assert way.grid(file, "EPSG:2232")[1][1] == 100  # which is in feet


@check("quoted.gxf")
def gxf_in_quotes(way, file):
    grid = way.grid(file)
    assert grid[0].shape == (2, 3) and np.isnan(grid[0]).sum() == 1
    assert value_at(grid, 500_000, 6_600_000) == -1.5
    assert value_at(grid, 500_000 + 100 * np.cos(np.pi / 6), 6_600_050) == -2.5


@check("icgem.gdf")
def icgem(way, file):
    grid = way.grid(file)
    assert (grid[0].shape, value_at(grid, 300, 10.2), grid[2]) == ((3, 4), -20, 4326)
    assert "mGal, as the file states" in way.log


@check("line.dxf", "path_and_pin.kml", "track.gpx", "two_folders.kml")
def drawings(way, file):
    is_cad = file.suffix == ".dxf"
    if is_cad:
        with pytest.raises(Refused, match=r"lines have no CRS.*LINES_CRS.*--lines-crs"):
            way.sample(CASES / "sphere.tif", file)
    samples = way.sample(CASES / "sphere.tif", file, UTM if is_cad else None)
    lengths = {row["line_id"]: row["dist_m"] for row in samples}
    names = ["0"] if is_cad else ["A-A", "B-B"] if "two" in file.name else ["A-A"]
    assert lengths == pytest.approx(dict.fromkeys(names, 8003), abs=1)
    assert min(row["g_mgal"] for row in samples) == pytest.approx(-8, abs=0.01)
