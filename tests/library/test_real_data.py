"""Every file of other people's data. The expected values are those given with the data."""

import numpy as np
import pandas
import pytest
import rasterio

from qgis_gravity import InputError, estimate_sources, interpret_table, sample_profiles
from qgis_gravity.standalone.grids import open_grid
from support.surveys import lines

LAMBERT = "+proj=lcc +lat_0=63 +lon_0=-92 +lat_1=49 +lat_2=77 +datum=NAD83"
TROMPSBURG = lines(32735, [(335e3, 6681e3), (440e3, 6681e3)])


def values_of(path, **options):
    with open_grid(path, **options) as grid:
        return grid.read(0, 0, *grid.shape), grid


@pytest.mark.parametrize(
    "name", ["byte", "short", "long", "float", "double", "compress", "order", "rotate"]
)
def test_geosoft(shared, name):
    expected = np.genfromtxt(
        shared / "formats/geosoft/om_expected_south_row_first.csv", delimiter=","
    )
    values, grid = values_of(shared / f"formats/geosoft/om_{name}.grd")
    tolerance = {"byte": 0.15, "short": 1e-3}.get(name, 1e-6)
    assert values[::-1] == pytest.approx(expected, abs=tolerance, rel=1e-6, nan_ok=True)
    step = (np.cos(np.radians(30)), -0.5) if name == "rotate" else (1, 0)
    assert grid.to_map(48, 1) == pytest.approx((1 + step[0], -24 + step[1]))


@pytest.mark.parametrize(
    "name",
    [
        *(
            f"formats/gdal/{name}"
            for name in (
                "ers_dem.ers",
                "gsg_7binary.grd",
                "gsg_ascii.grd",
                "gsg_binary.grd",
                "small.gxf",
                "small2.gxf",
            )
        ),
        *(
            f"grids/{name}"
            for name in (
                "trompsburg_sba_utm35s.tif",
                "clearlake_cba_utm10n.tif",
                "otway_penola_ga2016_cba.nc",
            )
        ),
    ],
)
def test_files_that_gdal_reads_rightly(shared, name):
    values, grid = values_of(shared / name)
    with rasterio.open(shared / name) as dataset:
        expected = dataset.read(1, masked=True).astype(float).filled(np.nan)
        expected[expected < -9e6] = np.nan  # the GXF files' undeclared blanks
        assert np.allclose(values, expected, equal_nan=True)
        assert grid.geotransform == pytest.approx(dataset.transform.to_gdal())


def test_gxf_in_column_order(shared):
    line = lines(LAMBERT, [(-792_000, -1_220_000), (-782_000, -1_220_000)])
    samples = sample_profiles(line, shared / "grids/canada_sask_bouguer_2km.gxf", grid_crs=LAMBERT)
    assert samples.g_mgal[0] == pytest.approx(-63.482)


def test_xyz_with_an_index_column(shared):
    path = shared / "grids/sandstone_Sst_grav_500.xyz"
    with pytest.raises(InputError, match="by name or position"):
        values_of(path)
    (values, grid), (x, y, _, expected) = values_of(path, columns="124"), np.loadtxt(path).T
    assert values[tuple(np.rint(grid.to_cell(x, y)).astype(int))] == pytest.approx(expected)


@pytest.mark.parametrize("use_map", [True, False])
def test_trompsburg(shared, use_map):
    grid = shared / "grids/trompsburg_sba_utm35s.tif"
    coarse, fine = (
        estimate_sources(TROMPSBURG, grid, spacing=spacing, use_map=use_map)["sources"].iloc[0]
        for spacing in (1000, 100)
    )
    assert coarse.geometry.x == pytest.approx(381_000, abs=3000)
    assert coarse.status == "doubtful" and "shallower" in coarse.reasons  # a complex 50 km wide
    assert ("only a maximum" in coarse.note) == use_map  # the line alone is too short to tell
    assert fine.depth_hi - fine.depth_lo > 0.8 * (coarse.depth_hi - coarse.depth_lo)


def test_weardale_is_too_wide_for_a_simple_shape(shared):
    row = interpret_table(shared / "profiles/weardale.csv")["sources"].iloc[0]
    assert row.status == "doubtful" and "only a maximum" in row.note
    assert row.depth_lo < 390 < row.depth_hi  # the drilled top


def test_aswaraopet_gives_a_step_and_no_dip(shared):
    row = interpret_table(shared / "profiles/aswaraopet.csv", "faults")["faults"].iloc[0]
    assert row.upper_lo < row.upper_m < row.upper_hi and row.rmse_mgal < 1
    assert row[["dip_deg", "dip_dir", "fault_type", "throw_m"]].isna().all()


def test_published_wells_need_only_positions(shared):
    profile, path = shared / "published/abu_roash.csv", shared / "published/wells.csv"
    with pytest.raises(InputError, match="no positions"):
        interpret_table(profile, "tops", wells=path)
    wells = pandas.read_csv(path).query("well != 'Abu Roash-1'")
    wells["dist_m"] = np.where(wells.well == "Mors-1", 1700, 8500)
    ties = interpret_table(profile, "tops", wells=wells)["well_ties"].dropna(subset="drilled_m")
    assert len(ties) == 12 and ties.model_m.tolist() == pytest.approx(ties.drilled_m.tolist())
