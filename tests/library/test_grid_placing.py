"""Grids land where their files say, in the unit that they state."""

import netCDF4
import numpy as np
import pyproj
import pytest
import rasterio

from qgis_gravity import InputError, sample_profiles
from qgis_gravity.standalone.grids import open_grid
from support.cases import CASES
from support.grid_files import write_geosoft
from support.surveys import lines, write_raster

VALUES = np.arange(12.0).reshape(3, 4)


def opened(path, **options):
    with open_grid(path, **options) as grid:
        return grid, grid.read(0, 0, *grid.shape)


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC"])
@pytest.mark.parametrize("order", ["yx", "xy", "tyx", "xyt"])
@pytest.mark.parametrize("down", [1, -1])
def test_netcdf_in_any_order(tmp_path, form, order, down):
    axes = {
        "x": np.array([1.0, 1.5, 2, 2.5]),
        "y": np.array([7.0, 8, 9])[::down],
        "t": np.arange(2.0),
    }
    names = {"x": "Easting", "y": "Northing", "t": "time"}
    with netCDF4.Dataset(tmp_path / "g.nc", "w", format=form) as file:
        for axis in order:
            file.createDimension(names[axis], len(axes[axis]))
            file.createVariable(names[axis], "f8", names[axis])[:] = axes[axis]
            file[names[axis]].units = "days" if axis == "t" else "km"
        grid = file.createVariable("z", "i2", [names[axis] for axis in order], fill_value=-7)
        grid.setncatts({"scale_factor": 0.5, "add_offset": 3.0, "long_name": "Bouguer [uGal]"})
        at = dict(zip(order, np.meshgrid(*(axes[axis] for axis in order), indexing="ij")))
        grid[:] = np.ma.masked_equal(10 * at["x"] + at["y"] + 100 * at.get("t", 0), 125 + 9)
    grid, values = opened(tmp_path / "g.nc", band=len(order) - 1)
    expected = np.add.outer([9, 8, 7], [10.0, 15, 20, 25]) + 100 * ("t" in order)
    assert values == pytest.approx(np.where(expected == 134, np.nan, expected), nan_ok=True)
    assert (grid.geotransform, grid.unit) == ((750, 500, 0, 9500, 0, -1000), "uGal")


def test_netcdf_with_a_projection_and_two_grids(tmp_path):
    with netCDF4.Dataset(tmp_path / "g.nc", "w") as file:
        for name, values in (("y", [6600, 6601, 6602]), ("x", [500, 501, 502, 503])):
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", name)[:] = values
            file[name].setncatts({"units": "km", "standard_name": f"projection_{name}_coordinate"})
        file.createVariable("crs", "i4").setncatts(pyproj.CRS(32633).to_cf())
        for name in ("free_air", "bouguer"):
            file.createVariable(name, "f4", ("y", "x"))[:] = VALUES * len(name)
            file[name].grid_mapping = "crs"
    with pytest.raises(InputError, match=r"several grids.*:bouguer"):
        opened(tmp_path / "g.nc")
    line = lines(32633, [(501e3, 6601e3), (502e3, 6601e3)])
    assert sample_profiles(
        line, f'NETCDF:"{tmp_path}/g.nc":bouguer'
    ).g_mgal.tolist() == pytest.approx([35, 42])


def test_zmap_as_gdal_writes_it_and_with_values_that_touch(tmp_path):
    place = 1000, 10, 0, 2000, 0, -20
    grid, values = opened(write_raster(tmp_path / "g.dat", VALUES, place, None, "ZMap"))
    assert grid.geotransform == place and values.tolist() == VALUES.tolist()
    (tmp_path / "g.zmap").write_text(
        "! Z units: um/s2\n@g, GRID, 3\n5, , NULL, 1, 2\n3, 2, 0, 10, 0, 40\n0,0,0\n@\n"
        " -1234-12.5 NULL\n     7  8.0  9.0\n"
    )
    grid, values = opened(tmp_path / "g.zmap")
    assert values == pytest.approx(np.array([[-123.4, 0.7], [-12.5, 8], [np.nan, 9]]), nan_ok=True)
    assert (grid.geotransform, grid.unit) == ((-5, 10, 0, 50, 0, -20), "um/s2")


@pytest.mark.parametrize("name, code", [("agd66.gxf", 20254), ("laea.gxf", 3035)])
def test_a_gxf_projection_with_a_name_of_its_own(tmp_path, name, code):
    (tmp_path / name).write_text((CASES / name).read_text().replace(" / ", " our "))
    grid, _ = opened(tmp_path / name)
    ours, right = (
        pyproj.Transformer.from_crs(crs, 4326, always_xy=True).transform(*grid.to_map(0, 0))
        for crs in (grid.crs, code)
    )
    assert ours == pytest.approx(right, abs=3e-5)  # 3 m


def test_a_gxf_method_that_is_not_known_asks_for_the_crs(tmp_path):
    text = (CASES / "laea.gxf").read_text().replace("LAEA", "Odd").replace("Lambert", "Odd")
    (tmp_path / "g.gxf").write_text(text)
    grid, _ = opened(tmp_path / "g.gxf")
    assert grid.crs is None and "Give its CRS" in grid.notes[0]


def test_a_geosoft_sidecars_unit_and_name(tmp_path):
    (tmp_path / "g.grd.xml").write_text(
        '<geosoft><geo:unitofmeasurement xmlns:geo="geo">um/s^2</geo:unitofmeasurement>'
        '<projection type="PROJECTED" name="NAD83 / UTM zone 24N" ellipsoid="GRS 1980">'
        '<units name="m" unit_scale="1"/></projection></geosoft>'
    )
    grid, _ = opened(write_geosoft(tmp_path / "g.grd", VALUES))
    assert (grid.crs, grid.unit) == ("EPSG:9712", "um/s^2")


def test_a_unit_in_a_rasters_metadata(tmp_path):
    for tags in ({"UNITS": "mm s-2"}, {"TIFFTAG_IMAGEDESCRIPTION": "Bouguer anomaly in mm s-2"}):
        path = write_raster(tmp_path / "g.tif", VALUES, (0, 9, 0, 0, 0, -9), "EPSG:3009")
        with rasterio.open(path, "r+") as dataset:
            dataset.update_tags(**tags)
        assert opened(path)[0].unit == "mm s-2"


def test_icgem_with_a_height_column_and_a_gap(tmp_path):
    head, body = (CASES / "icgem.gdf").read_text().replace("-33.000000", "9999999.0").split("==\n")
    rows = (line.split() for line in body.splitlines())
    (tmp_path / "g.gdf").write_text(head + "\n" + "".join(f"{x} {y} 812 {g}\n" for x, y, g in rows))
    assert opened(tmp_path / "g.gdf")[1][1] == pytest.approx([-30, -31, -32, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    "heading", ["lat_dd,lon_dd", "Breite,L\u00e4nge", "LATITUDE84,LONGITUDE84", "a,b"]
)
def test_a_table_with_latitude_first(tmp_path, heading):
    rows = "".join(f"{y},{x},{x - y:.1f}\n" for y in (59.1, 59.2) for x in (15.1, 15.2, 15.3))
    (tmp_path / "g.csv").write_text(f"{heading},value\n{rows}")
    if heading == "a,b":
        with pytest.raises(InputError, match="may have latitude first"):
            opened(tmp_path / "g.csv")
    else:
        assert opened(tmp_path / "g.csv")[0].to_map(0, 0) == pytest.approx((15.1, 59.2))


@pytest.mark.parametrize(
    "crs, start, metres",
    [(20254, (185_500, 9_003_900), 2398.0), (27572, (600_000, 2_200_000), 2400.3)],
    ids=["datum shift", "grads"],
)
def test_lengths_are_on_the_crss_own_ellipsoid(tmp_path, crs, start, metres):
    """The map's scale is 1.0008 at the first place, and 0.99988 at the second."""
    place = start[0] - 1000, 2000, 0, start[1] + 3000, 0, -2000
    grid = write_raster(tmp_path / "g.tif", VALUES, place, f"EPSG:{crs}")
    samples = sample_profiles(lines(crs, [start, (start[0] + 2400, start[1])]), grid)
    assert samples.dist_m.iloc[-1] == pytest.approx(metres, abs=0.1)
