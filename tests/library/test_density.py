"""A density model of a whole map, its exports, and sections through it."""

import geopandas
import meshio
import netCDF4
import numpy as np
import pandas
import pytest
import rasterio
import shapely

import qgis_gravity
from qgis_gravity import GravityError, InputError
from qgis_gravity.arrays import rms
from qgis_gravity.density.forward import Heights, gravity_of
from qgis_gravity.density.invert import invert
from qgis_gravity.density.mesh import Mesh
from qgis_gravity.density.resolution import resolved_depths
from qgis_gravity.density.survey import Survey
from qgis_gravity.interruption import Interrupted, only_while, reporting_to
from qgis_gravity.sections.density import picture
from qgis_gravity.standalone.density import read_density_model
from qgis_gravity.standalone.projector import PyprojProjector
from qgis_gravity.workflows.density import job
from support.crowds import crowded_map_and_regional
from support.density import (
    CRS,
    EAST,
    GEOTRANSFORM,
    MASSES,
    MIDDLES,
    NOISE,
    NORTH,
    SHAPE,
    masses_in,
    regional,
    two_blocks,
)
from support.physics import cell_centres, metres_from, noise, prisms_gravity
from support.surveys import lines, write_raster

HILLS = 300 + noise(np.random.default_rng(3), SHAPE, 90.0, 5.0)


def read(path):
    with rasterio.open(path) as dataset:
        return dataset.read().squeeze()


class Run:
    """An inversion's files, read back with rasterio alone."""

    def __init__(self, folder, values=None, cells=GEOTRANSFORM, crs=CRS, ground=None, **settings):
        self.folder, self.values = folder, two_blocks() if values is None else values
        self.grid = write_raster(folder / "grid.tif", self.values, cells, crs)
        if ground is not None:
            settings["dem"] = write_raster(folder / "dem.tif", ground, cells, crs)
        self.model, files = folder / "model.tif", (folder / "regional.tif", folder / "left.tif")
        settings = {"max_depth": 9000, "regional_grid": files[0], **settings}
        qgis_gravity.invert_density(self.grid, self.model, residual_grid=files[1], **settings)
        self.contrast, self.regional, self.residual = map(read, (self.model, *files))
        with rasterio.open(self.model) as dataset:
            tags = [dataset.tags(band) for band in dataset.indexes]
        assert [each["BASE_M"] for each in tags[:-1]] == [each["TOP_M"] for each in tags[1:]]
        self.edges = np.array([tags[0]["TOP_M"], *(each["BASE_M"] for each in tags)], float)

    def check(self, prisms, contrasts, height=0.0, east=EAST, north=NORTH):
        """That these prisms, by Nagy's formula, give the residual to within its noise."""
        some, full = np.s_[::3, ::3], np.nan_to_num(contrasts) != 0
        height = (height + 0 * east)[some]
        found = prisms_gravity(east[some], north[some], prisms[full], contrasts[full], height)
        assert np.sqrt(np.nanmean((found - self.residual[some]) ** 2)) < 2 * NOISE

    def prisms(self, ground=0.0):
        sides = EAST - 125, EAST + 125, NORTH - 125, NORTH + 125
        depths = ground - self.edges[1:, None, None], ground - self.edges[:-1, None, None]
        return np.stack(np.broadcast_arrays(*sides, *depths), axis=-1)


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return Run(tmp_path_factory.mktemp("density"), max_depth=None)


@pytest.mark.parametrize("flight", [None, 700.0])
def test_a_model_that_follows_hills_has_the_gravity_of_its_prisms(flight):
    mesh = Mesh.graded(SHAPE, (200.0, 250.0), 1500)
    contrast = np.zeros((len(mesh.middles), *SHAPE))
    contrast[:4, 10:14, 12:16] = 0.3
    layer, row, column = np.nonzero(contrast)
    x, y, z = 250 * column, 200 * row, HILLS[row, column] - mesh.edges[np.add(layer, [[1], [0]])]
    prisms = np.column_stack([x - 125, x + 125, y - 100, y + 100, *z])
    height, (north, east) = HILLS if flight is None else 0 * HILLS + flight, np.indices(SHAPE)
    truth = prisms_gravity(250.0 * east, 200.0 * north, prisms, 0.3, height)
    found = gravity_of(mesh, contrast, Heights(HILLS, height))
    assert found == pytest.approx(truth, abs=0.005 * truth.max())


def test_a_grid_alone_gives_the_blocks_and_the_regional(plain):
    assert masses_in(plain.contrast, plain.edges) == pytest.approx(MASSES, rel=0.1)
    assert plain.regional == pytest.approx(regional(), abs=0.1)
    assert plain.regional + plain.residual == pytest.approx(plain.values, abs=1e-4)
    assert plain.edges[0] == 0 and np.abs(plain.contrast).max() == pytest.approx(0.3)
    plain.check(plain.prisms(), plain.contrast)


def test_a_wide_body_sinks_little():
    east, north = np.meshgrid(*[np.arange(-40, 41) * 250.0] * 2)
    sides = np.linspace(6125, 3625, 6)  # a bowl 1,800 m deep, whose centre of mass is at 720 m
    bowl = [[-x, x, -x, x, -300 * (k + 1), -300 * k] for k, x in enumerate(sides)]
    gravity = prisms_gravity(east, north, bowl, -0.25) + regional(east, north)
    survey = Survey(gravity, (250.0, 250.0), Heights.level(east.shape))
    found = invert(survey, (-0.3, 0.3), noise=0.05)
    sheets = np.abs(found.contrast).sum(axis=(1, 2)) * found.mesh.thicknesses
    assert np.average(found.mesh.middles, weights=sheets) < 1200


@pytest.mark.parametrize("seed", [42, 43])
def test_the_regional_of_a_crowded_map(seed):
    """On the first most bodies have one sign, and on the second a deep source looks like one."""
    truths, deep = crowded_map_and_regional(seed)
    survey = Survey(truths[0].scene.gravity, (250.0, 250.0), Heights.level(deep.shape))
    assert rms(invert(survey, (-0.3, 0.3)).regional - deep) < 0.25


@pytest.mark.parametrize(
    "ground, flight", [(None, 600.0), (HILLS, None), (HILLS, 700.0)], ids=["air", "hills", "both"]
)
def test_heights_are_allowed_for(tmp_path, ground, flight):
    height = HILLS if flight is None else flight
    run = Run(tmp_path, two_blocks(height=height), ground=ground, observation_height=flight)
    prisms = run.prisms(0.0 if ground is None else ground)
    dense = np.maximum(run.contrast, 0) * np.diff(run.edges)[:, None, None]
    assert np.average(prisms[..., 4:].mean(axis=-1), weights=dense) == pytest.approx(-1000, abs=150)
    assert masses_in(run.contrast, run.edges)[0] == pytest.approx(MASSES[0], rel=0.15)
    run.check(prisms, run.contrast, height)


def test_a_shallow_model_does_not_leave_its_anomalies_to_the_regional(tmp_path):
    run = Run(tmp_path, max_depth=1500)
    assert masses_in(run.contrast, run.edges) == pytest.approx(MASSES, rel=0.1)


def test_gaps_and_degrees(tmp_path):
    cells = 9.88, 0.004, 0, 59.95, 0, 0.0025  # south row first
    east, north = metres_from(*cell_centres(cells, (44, 60)), 10, 60)
    values = two_blocks(east, north)
    values[30:, 42:] = values[8:11, 8:12] = np.nan
    run = Run(tmp_path, values, cells, "EPSG:4326", export=tmp_path / "m.nc")
    assert masses_in(run.contrast, run.edges, east, north) == pytest.approx(MASSES, rel=0.1)
    assert (np.isnan(run.regional) == np.isnan(values)).all()
    assert np.isnan(run.contrast[0, 35:, 47:]).all() and np.isfinite(run.contrast[-1, 33, 45])
    with netCDF4.Dataset(tmp_path / "m.nc") as file:
        assert file["lon"][0] == pytest.approx(9.882) and file["lat"].units == "degrees_north"
        assert np.array_equal(file["contrast"][:].filled(np.nan), run.contrast, equal_nan=True)


def test_bounds_and_a_smooth_model(tmp_path, plain, caplog):
    smooth = Run(tmp_path, shape="smooth")
    assert (smooth.contrast > 0.01).mean() > 3 * (plain.contrast > 0.01).mean()
    assert smooth.regional == pytest.approx(regional(), abs=0.15)
    dense = Run(tmp_path, min_contrast=0.01, max_contrast=0.02)
    assert (dense.contrast.min(), dense.contrast.max()) == pytest.approx((0, 0.02))
    assert "does not fit the map to its noise" in caplog.text


def test_a_large_map_is_coarsened_and_its_regional_is_on_its_own_cells(
    tmp_path, monkeypatch, caplog
):
    monkeypatch.setattr(job, "MOST_DENSITY_CELLS", 1000)
    run = Run(tmp_path, export=tmp_path / "m.nc")
    assert run.contrast.shape[1:] == (24, 28) and "coarsened to 500 m" in caplog.text
    assert run.regional == pytest.approx(regional(), abs=0.15)
    assert run.regional + run.residual == pytest.approx(run.values, abs=1e-4)


def test_wells_and_outcrop_hold_their_cells(tmp_path):
    x, y = MIDDLES[0] + 125
    rows = [("A", "Cover", 0), ("A", "Gabbro", 900), ("A", "Schist", 2000)]
    wells = pandas.DataFrame(rows, columns=["well", "formation", "top_m"]).assign(x=x, y=y)
    outcrop = geopandas.GeoDataFrame(geometry=[shapely.box(2500, -2250, 2750, -2000)], crs=CRS)
    run = Run(tmp_path, wells=wells, wells_crs=CRS, body_formation="Gabbro", outcrop=outcrop)
    column, middles = run.contrast[:, (x == EAST) & (y == NORTH)], run.edges[1:] / 2
    middles += run.edges[:-1] / 2
    assert not column[middles < 900].any()
    assert (column[(middles > 900) & (middles < 2000)] >= 0.1499).all()
    assert run.contrast[0][(EAST == 2625) & (NORTH == -2125)] <= -0.1499


def ubc_prisms(folder):
    discretize = pytest.importorskip("discretize")  # which needs a newer Python than 3.9
    mesh = discretize.TensorMesh.read_UBC(str(folder / "m.msh"))
    middles, halves = mesh.cell_centers, mesh.h_gridded / 2
    prisms = np.stack([middles - halves, middles + halves], axis=-1).reshape(-1, 6)
    return prisms, mesh.read_model_UBC(str(folder / "m.den"))


def vtk_prisms(folder):
    mesh = meshio.read(folder / "m.vtk")
    corners = mesh.points[mesh.cells[0].data]
    walls = np.sort(corners[..., :2], axis=1)[:, [0, -1]].swapaxes(1, 2).reshape(-1, 4)
    levels = corners[..., 2].reshape(-1, 2, 4).mean(axis=2)
    return np.column_stack([walls, levels]), mesh.cell_data["contrast"][0].ravel()


def netcdf_prisms(folder):
    with netCDF4.Dataset(folder / "m.nc") as file:
        file.set_auto_mask(False)
        assert rasterio.CRS.from_wkt(file["crs"].crs_wkt) == rasterio.CRS.from_string(CRS)
        x, y = file["x"][:], file["y"][:][:, None]
        ground = file["ground"][:] if "ground" in file.variables else 0.0
        top, base = file["depth_bounds"][:].T[..., None, None]
        sides = x - 125, x + 125, y - 125, y + 125, ground - base, ground - top
        return np.stack(np.broadcast_arrays(*sides), axis=-1), file["contrast"][:]


@pytest.mark.parametrize("ground", [None, HILLS], ids=["level", "hills"])
@pytest.mark.parametrize(
    "name, reader", [("m.msh", ubc_prisms), ("m.vtk", vtk_prisms), ("m.nc", netcdf_prisms)]
)
def test_another_program_reads_an_export_that_has_the_models_gravity(
    tmp_path, name, reader, ground
):
    height = 0.0 if ground is None else ground
    run = Run(tmp_path, two_blocks(height=height), ground=ground, export=tmp_path / name)
    run.check(*reader(tmp_path), height)


def test_a_turned_grid_is_exported_along_its_own_rows(tmp_path, caplog):
    caplog.set_level("INFO")
    cells = -9200.0, 200.0, 150.0, 600.0, 150.0, -200.0
    east, north = cell_centres(cells, SHAPE)
    run = Run(tmp_path, two_blocks(east, north), cells, export=tmp_path / "m.den")
    assert "from its corner at (-2000, -9000)" in caplog.text
    run.check(*ubc_prisms(tmp_path), east=EAST + 7000, north=NORTH + 6000)
    Run(tmp_path, run.values, cells, export=tmp_path / "m.nc")
    with netCDF4.Dataset(tmp_path / "m.nc") as file:
        strongest = file["contrast"][:].sum(axis=0) > 1
        assert [file[name][:][strongest].mean() for name in "xy"] == pytest.approx(
            MIDDLES[0], abs=100
        )


def test_what_is_resolved_follows_the_solid_angle_of_the_data():
    """Over the middle of a square of side 2a, it is 4 arcsin(a2 / (a2 + z2))."""
    mesh, has_data = Mesh.graded((121, 121), (100.0, 100.0), 5000), np.ones((121, 121), bool)
    depths = resolved_depths(mesh, has_data)
    assert depths[60, 60] == pytest.approx(6050 * np.sqrt(1 / np.sin(np.pi / 3) - 1), rel=0.02)
    assert depths[60, 0] < 200
    has_data[50:70, 50:70] = False
    assert resolved_depths(mesh, has_data)[60, 60] == 0


def test_a_line_in_another_crs_cuts_the_model(plain, command, tmp_path):
    line = lines(CRS, [(-9125, 1625), (875, 1625)], [(9e4, 0), (9e4, 1e3)]).to_crs(32632)
    line.to_file(tmp_path / "line.gpkg")
    cells = qgis_gravity.cut_model(line, plain.model)
    assert cells.dist_m.min() == pytest.approx(2250, abs=1)
    under = cells[abs(cells.dist_m - 6250) < 1]
    column = plain.contrast[:, (EAST == -2875) & (NORTH == 1625)].ravel()
    assert under.contrast.tolist() == pytest.approx(column, abs=1e-6) and column.any()
    assert under.top_m.tolist() == plain.edges[:-1].tolist()
    assert under.geometry.z.tolist() == pytest.approx(-(under.top_m + under.base_m) / 2)
    assert under.resolved.iloc[[0, -1]].tolist() == [1, 0]
    printed = command("cut", plain.model, tmp_path / "line.gpkg", "--json")
    assert len(printed["model_cells"]) == len(cells) and "lies off the model" in command.err


def test_the_picture_of_a_cut_hangs_from_the_ground(plain):
    cutter = read_density_model(plain.model).seen_from(CRS, PyprojProjector())
    cut = cutter.along(np.array([[-9000, 1750], [1000, 1750]]))
    ground = np.array([[0, -1000], [10000, -1000]])
    pixels = picture(cut, np.array([[0, -1500], [10000, 2500]]), (100, 40), ground).astype(int)
    air, off, block, host = pixels[[2, 20, 15, 8], [60, 5, 62, 90]]
    assert air[3] == 0 and block[0] - block[2] > 100 and host[:3].min() > 240 > off[:3].max()
    assert pixels[33, 25:35, :3].max() < 230


def test_a_model_is_drawn_under_a_section(plain, command, tmp_path):
    lines(CRS, [(-6000, 1750), (1000, 1750)]).to_file(tmp_path / "line.gpkg")
    drawing = "--sections", tmp_path / "cut.svg", "--voxels", plain.model
    command("sample", plain.grid, tmp_path / "line.gpkg", *drawing)
    text = (tmp_path / "cut.svg").read_text()
    assert "<image" in text and "one of many" in text and "Not resolved" in text


def test_the_command_gives_the_same_model(plain, command, tmp_path):
    command("density", plain.grid, "-o", tmp_path / "m.tif", "--export", tmp_path / "m.msh")
    assert (read(tmp_path / "m.tif") == plain.contrast).all() and (tmp_path / "m.den").exists()
    assert "one of many" in command.err


@pytest.mark.parametrize(
    "settings, message",
    [
        (dict(min_contrast=0.3, max_contrast=-0.3), "least contrast must be below"),
        (dict(max_contrast=300), "divide it by 1000"),
        (dict(max_depth=5), "Give the depth in metres"),
        (dict(export="m.obj"), "must end in .msh"),
        (dict(regional_grid="m.tif"), "a file each"),
        (dict(extent=(1e5, 1e5, 2e5, 2e5)), "outside the grid"),
    ],
)
def test_bad_settings_write_nothing(plain, tmp_path, monkeypatch, settings, message):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(GravityError, match=message):
        qgis_gravity.invert_density(plain.grid, "m.tif", **settings)
    assert not list(tmp_path.iterdir())


def test_the_wrong_raster_is_refused(plain, tmp_path):
    with pytest.raises(InputError, match="holds densities"):
        qgis_gravity.invert_density(plain.model, tmp_path / "m.tif")
    with pytest.raises(InputError, match="is not a density model"):
        qgis_gravity.cut_model(lines(CRS, [(0, 0), (1e3, 0)]), plain.grid)
    for values, message in (regional(), "is a plane"), (np.nan * EAST, "Only 0 cells"):
        with pytest.raises(GravityError, match=message):
            Run(tmp_path, values)


def test_progress_rises_and_a_cancelled_run_writes_nothing(plain, tmp_path):
    done = [0.0]
    wanted, heard = only_while(lambda: done[-1] < 0.5), reporting_to(done.append)
    with wanted, heard, pytest.raises(Interrupted):
        qgis_gravity.invert_density(plain.grid, tmp_path / "m.tif")
    assert done == sorted(done) and done[-1] < 0.52 and not list(tmp_path.iterdir())
