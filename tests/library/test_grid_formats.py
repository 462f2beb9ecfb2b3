"""Grid files, written here from each format's specification."""

import struct

import numpy as np
import pytest
import rasterio
import rasterio.shutil
from hypothesis import given, settings
from hypothesis import strategies as st

from qgis_gravity import InputError, import_grid
from qgis_gravity.standalone.grids import open_grid
from support.grid_files import GEOSOFT_BLANKS, geosoft_bytes, gxf_text, write_geosoft, write_gxf
from support.physics import cell_centres
from support.surveys import write_raster


def small_grid(seed=0, shape=(4, 5)):
    values = np.random.default_rng(seed).integers(0, 100, shape) / 2 - 10
    values[1, 1] = np.nan
    return values


VALUES, PLACE = small_grid(), (995, 10, 0, 2070, 0, -20)
GRIDS = st.builds(small_grid, st.integers(0, 999), st.tuples(st.integers(3, 9), st.integers(3, 9)))


def check(path, values=VALUES, columns=()):
    with open_grid(path, columns=columns) as grid:
        assert grid.read(0, 0, *grid.shape) == pytest.approx(values, nan_ok=True)
        assert grid.geotransform == pytest.approx((995, 10, 0, 1990 + 20 * len(values), 0, -20))
        return grid


def xyz_rows(values=VALUES):
    x, y = cell_centres((995, 10, 0, 1990 + 20 * len(values), 0, -20), values.shape)
    return [
        row for row in zip(*(each.ravel().tolist() for each in (x, y, values))) if row[2] == row[2]
    ]


def xyz_text(form="{x} {y} {g}", head="", rows=None):
    return head + "".join(
        form.format(x=x, y=y, g=g, n=n) + "\n" for n, (x, y, g) in enumerate(rows or xyz_rows())
    )


@pytest.mark.parametrize("element", GEOSOFT_BLANKS)
@given(values=GRIDS, order=st.sampled_from([1, -1]), per_block=st.sampled_from([0, 1, 2, 99]))
def test_geosoft(tmp_path, element, values, order, per_block):
    check(
        write_geosoft(
            tmp_path / "g.grd",
            values,
            element=element,
            order=order,
            per_block=per_block,
            base=-10,
            multiplier=2,
        ),
        values,
    )


def test_geosoft_rotation_and_sidecar(tmp_path):
    path = write_geosoft(tmp_path / "g.grd", VALUES, rotation=90)
    (tmp_path / "g.grd.xml").write_text(
        '<m><projection type="PROJECTED" wellknown_epsg="28350"/></m>'
    )
    import_grid(path, tmp_path / "g.tif")
    with rasterio.open(tmp_path / "g.tif") as dataset:
        assert dataset.crs.to_epsg() == 28350
        assert dataset.xy(3, 0) == pytest.approx((1000, 2000))
        assert dataset.xy(3, 4) == pytest.approx((1000, 2040))  # east has turned to north


@pytest.mark.parametrize("sense", [1, -1, 2, -2, 3, -3, 4, -4])
@given(values=GRIDS)
def test_gxf_in_every_sense(tmp_path, sense, values):
    check(write_gxf(tmp_path / "g.gxf", values, sense), values)


def test_compressed_gxf_with_a_unit(tmp_path):
    head = gxf_text(np.zeros((2, 3))).split("#GRID")[0]
    (tmp_path / "g.gxf").write_text(
        head + '#TRANSFORM\n0.5, -1, "um/s2"\n#GTYPE\n2\n#GRID\n""%(&%\n%&!!%*\n'
    )
    assert check(tmp_path / "g.gxf", np.array([[-0.5, np.nan, 1.5], [44, 44, 44]])).unit == "um/s2"


@pytest.mark.parametrize(
    "form, head, columns",
    [
        ("{x} {y} {g}", "", ()),
        ("{x},{y},{g}", "# made in 1998\n/ by us\n", ()),
        ("{y}\t{x}\t{g}", "Northing\tEasting\tBouguer (mGal)\n", ()),
        ("{n};{x};{y};{n};{g}", "id;X;Y;elev;CBA\n", ()),
        ("{x} {y} {n} {g}", "", ("1", "2", "4")),
        ("{g} {y} {x} {n}", "a b c d\n", ("c", "B", "a")),
    ],
)
@given(values=GRIDS, random=st.randoms())
def test_xyz(tmp_path, form, head, columns, values, random):
    rows = xyz_rows(values)
    random.shuffle(rows)
    (tmp_path / "g.xyz").write_text(xyz_text(form, head, rows))
    check(tmp_path / "g.xyz", values, columns)


def test_unevenly_spaced_xyz(tmp_path):
    rows = [(x, y, x + 2 * y) for x in (0, 10, 25, 47) for y in (0, 20, 40)]
    (tmp_path / "g.xyz").write_text(xyz_text(rows=rows))
    with open_grid(tmp_path / "g.xyz") as grid:
        x, y = cell_centres(grid.geotransform, grid.shape)
        assert grid.read(0, 0, *grid.shape) == pytest.approx(x + 2 * y)
        assert "unevenly spaced" in grid.notes[0]


@pytest.mark.parametrize(
    "text, message",
    [
        (xyz_text("{x} {y} {n} {g}"), "by name or position"),
        (xyz_text("686{y} 70{x} {g}"), "northing first.*2,1,3"),
        (xyz_text() + "1000 2000 77\n", "two different values"),
        (xyz_text(rows=np.random.default_rng(0).random((50, 3)).tolist()), "not a grid"),
    ],
    ids=["four columns", "northing first", "clash", "scattered"],
)
def test_xyz_that_is_ambiguous(tmp_path, text, message):
    (tmp_path / "g.xyz").write_text(text)
    with pytest.raises(InputError, match=message):
        check(tmp_path / "g.xyz")


def by_gdal(folder, driver, name, values=VALUES):
    blank = 1.70141e38 if driver.startswith("GS") else -99999  # not declared
    source = write_raster(
        folder / "source.tif", np.nan_to_num(values, nan=blank).astype("f4"), PLACE, "EPSG:28350"
    )
    rasterio.shutil.copy(source, folder / name, driver=driver)
    return folder / name


GDAL_FORMATS = [
    ("GSAG", "g.grd"),
    ("GSBG", "g.grd"),
    ("GS7BG", "g.grd"),
    ("ERS", "g.ers"),
    ("netCDF", "g.nc"),
    ("AAIGrid", "g.asc"),
]


@pytest.mark.parametrize("driver, name", GDAL_FORMATS)
def test_formats_that_gdal_reads(tmp_path, driver, name):
    check(by_gdal(tmp_path, driver, name))


@pytest.mark.parametrize("driver, name", [*GDAL_FORMATS, ("GTiff", "g.tif")])
def test_a_truncated_file_is_refused(tmp_path, driver, name):
    path = by_gdal(tmp_path, driver, name, small_grid(shape=(90, 90)))
    data = path.with_suffix("") if driver == "ERS" else path
    data.write_bytes(data.read_bytes()[: data.stat().st_size * 9 // 10])
    with pytest.raises(InputError, match="cut short or damaged"):
        import_grid(path, tmp_path / "out.tif")
    assert not (tmp_path / "out.tif").exists()


@pytest.mark.parametrize(
    "stated, chosen, factor, said",
    [
        ("um/s^2", "auto", 0.1, "as the file states"),
        ("\u00b5Gal", "auto", 1e-3, "uGal"),
        (None, "auto", 1, "none is stated"),
        ("mGal", "gu", 0.1, "although"),
    ],
)
def test_the_unit_is_taken_and_told(tmp_path, command, stated, chosen, factor, said):
    source = write_raster(tmp_path / "g.tif", VALUES, PLACE, "EPSG:28350", unit=stated)
    command("import-grid", source, tmp_path / "out.tif", "--units", chosen)
    assert check(tmp_path / "out.tif", VALUES * factor).unit == "mGal" and said in command.err


def test_a_header_that_claims_more_than_the_file_holds(tmp_path):
    for per_block in (0, 2):
        data = bytearray(geosoft_bytes(VALUES, per_block=per_block))
        struct.pack_into("<i", data, 12, 5000)
        (tmp_path / "g.grd").write_bytes(data)
        with pytest.raises(InputError, match="header claims"):
            check(tmp_path / "g.grd")
    (tmp_path / "g.gxf").write_text(gxf_text(VALUES).replace("#ROWS\n4", "#ROWS\n5"))
    with pytest.raises(InputError, match="claims 25 values and it holds 20"):
        check(tmp_path / "g.gxf")


@settings(max_examples=3)
@given(seed=st.integers(0, 99))
def test_import_keeps_every_block_in_place(tmp_path, seed):
    values = small_grid(seed, (300, 4200))
    import_grid(write_geosoft(tmp_path / "g.grd", values, per_block=7), tmp_path / "g.tif")
    with rasterio.open(tmp_path / "g.tif") as dataset:
        assert np.array_equal(dataset.read(1), values, equal_nan=True)
