"""From stations to a grid, and on to a depth."""

import logging

import numpy as np
import pandas
import pytest
import rasterio
from pyproj import Transformer
from scipy import interpolate

from qgis_gravity import InputError, fit_bodies, grid_stations, import_grid, interpret_table
from qgis_gravity.example import CRS, geology
from qgis_gravity.inversion.gridding import field
from qgis_gravity.standalone.grids import open_grid
from qgis_gravity.workflows.gridding.survey import fit_survey
from support.physics import cell_centres, prisms_gravity
from support.stations import road_survey
from support.surveys import lines


def rms(errors):
    return np.sqrt(np.mean(np.square(errors)))


def predict(known, hidden):
    survey = fit_survey(
        known[["x", "y"]].to_numpy(), known.bouguer_mgal.to_numpy(), known.height_m.to_numpy()
    )
    return survey.at(hidden[["x", "y"]].to_numpy()), survey


@pytest.fixture
def stations(tmp_path):
    (tmp_path / "s.csv").write_text(geology.stations_csv())
    return tmp_path / "s.csv"


def test_left_out_stations_are_predicted_as_well_as_by_a_spline():
    pytest.importorskip("scipy", "1.7")  # for the peer
    table, _ = road_survey(20, relief=250.0)
    known, hidden = table[table.index % 5 > 0], table[table.index % 5 == 0]
    found, survey = predict(known, hidden)
    spline = interpolate.RBFInterpolator(known[["x", "y"]], known.bouguer_mgal, smoothing=1e3)(
        hidden[["x", "y"]]
    )
    assert rms(found - hidden.bouguer_mgal) < rms(spline - hidden.bouguer_mgal)
    assert survey.error == pytest.approx(rms(found - hidden.bouguer_mgal), rel=0.6)


def test_patches_join_without_a_seam(monkeypatch):
    table, _ = road_survey(21, 1200)
    known, hidden = table[table.index % 6 > 0], table[table.index % 6 == 0]
    whole, _ = predict(known, hidden)
    monkeypatch.setattr(field, "_AS_ONE", 200)
    patched, survey = predict(known, hidden)
    assert len(survey.field.patches) == 8 and rms(patched - whole) < 0.3 * survey.error


def test_from_a_table_to_a_depth(stations, tmp_path, command):
    grid = tmp_path / "g.tif"
    printed = command("grid-stations", stations, grid, "--crs", CRS, "--json")
    assert [(row["row"], row["used"]) for row in printed["outliers"] if not row["used"]] == [
        (101, 0)
    ]
    assert "mGal RMS" in command.err and "1 of those were left out" in command.err
    import_grid(grid, tmp_path / "again.tif")
    with open_grid(tmp_path / "again.tif") as opened:
        assert 1000 < opened.station_spacing < 1800
        values = opened.read(0, 0, *opened.shape).ravel()
        nodes = np.column_stack(opened.to_map(*np.indices(opened.shape).reshape(2, -1)))
    assert np.nanmedian(np.abs(values - geology.gravity_at(nodes))) < 0.05
    line = lines(CRS, *geology.geology_lines("bodies").values())
    body = fit_bodies(line, grid, density_contrast=geology.PLUTON_CONTRAST)["bodies"].iloc[0]
    assert body.status == "ok" and body.top_lo == 0 and body.top_hi > geology.PLUTON_TOP


@pytest.mark.parametrize("spacing, noise", [(40, 0.002), (500, 0.0), (500, 0.01), (2000, 0.05)])
def test_a_stock_is_kept_and_a_blunder_of_its_size_is_not(spacing, noise):
    rng, peak = np.random.default_rng(spacing), 60
    places = spacing * (np.indices((11, 11)).reshape(2, -1).T + rng.normal(0, 0.1, (121, 2)))
    stock = spacing * np.array([-0.3, 0.4, -0.35, 0.3, -1.5, -0.15])
    own = prisms_gravity(*(places - places[peak]).T, [stock], 0.4)
    rest = places @ [4e-4, -2e-4] + rng.normal(0, noise, 121)
    survey = fit_survey(places, rest + own, None)
    assert survey.is_used.all() and survey.is_suspect[peak]
    assert survey.at(places[[peak]]) - rest[peak] == pytest.approx(own[peak], rel=0.02)
    for blunder in (peak, 25):  # in place of the stock, and beside it
        spike = own[peak] * np.eye(121)[blunder]
        survey = fit_survey(places, rest + spike + (0 if blunder == peak else own), None)
        assert np.flatnonzero(~survey.is_used).tolist() == [blunder]


def test_degrees_repeats_and_gaps(stations, tmp_path, caplog):
    table = pandas.read_csv(stations).drop(99)
    table = table[np.hypot(table.x - 145_000, table.y - 6_700_000) > 5000]
    table = pandas.concat([table, table[:20].assign(bouguer_mgal=table.bouguer_mgal[:20] + 0.04)])
    to_degrees = Transformer.from_crs(CRS, 4326, always_xy=True).transform
    lon, lat = to_degrees(table.x, table.y)
    with caplog.at_level(logging.INFO):
        grid_stations(
            pandas.DataFrame({"lon": lon, "lat": lat, "g (um/s2)": 10 * table.bouguer_mgal}),
            tmp_path / "g.tif",
            max_distance=2500,
        )
    assert "20 station(s) repeat" in caplog.text
    with rasterio.open(tmp_path / "g.tif") as raster:
        (gap,), (centre,) = raster.sample(
            [to_degrees(145_000, 6_700_000), to_degrees(155_000, 6_690_000)]
        )
        assert raster.crs.is_geographic and raster.res[0] == pytest.approx(
            2 * raster.res[1], rel=0.05
        )
    assert np.isnan(gap) and centre == pytest.approx(
        geology.gravity_at(np.array([[155e3, 6690e3]]))[0], abs=0.3
    )


@pytest.mark.parametrize(
    "change, settings, message",
    [
        (lambda table: table[:5], {}, "needs 10 stations"),
        (lambda table: table.assign(y=table.x), {}, "along one line"),
        (
            lambda table: table.assign(bouguer_mgal=table.bouguer_mgal + 979_000),
            {},
            "absolute gravity",
        ),
        (lambda table: table, {"cell_size": 1.0}, "Use larger ones"),
        (lambda table: table, {"height_field": "rl"}, "rl"),
    ],
)
def test_what_cannot_be_gridded_is_named(stations, tmp_path, change, settings, message):
    with pytest.raises(InputError, match=message):
        grid_stations(change(pandas.read_csv(stations)), tmp_path / "g.tif", crs=CRS, **settings)
    assert not (tmp_path / "g.tif").exists()


def test_scattered_stations_are_sent_here(stations, tmp_path, caplog):
    with pytest.raises(InputError, match="Grid stations"):
        import_grid(stations, tmp_path / "g.tif")
    interpret_table(stations, crs=CRS)
    assert "Grid stations" in caplog.text


def test_a_column_of_errors_weights_the_stations(tmp_path):
    rng = np.random.default_rng(0)
    east, north = rng.uniform(-5000, 5000, (2, 400))
    prism, errors = [[-1500, 1500, -1000, 1000, -2500, -900]], np.tile([0.01, 0.5], 200)
    gravity = prisms_gravity(east, north, prism, 0.3) + errors * rng.normal(size=400)
    table = pandas.DataFrame({"x": east + 500_000, "y": north + 5e6, "bouguer_mgal": gravity})
    misses = []
    for each in table, table.assign(error_mgal=errors):
        grid_stations(each, tmp_path / f"{len(misses)}.tif", crs=32633)
        with rasterio.open(tmp_path / f"{len(misses)}.tif") as raster:
            x, y = cell_centres(raster.transform.to_gdal(), raster.shape)
            miss = raster.read(1) - prisms_gravity(x - 500_000, y - 5e6, prism, 0.3)
        misses.append(rms(miss[5:-5, 5:-5]))
    assert misses[1] < 0.03 and misses[1] < misses[0] / 3
