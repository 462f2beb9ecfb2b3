"""Reducing a table of stations, by the library and the command."""

import logging
import re

import geopandas
import numpy as np
import pandas
import pytest

from qgis_gravity import InputError, reduce_stations
from support.scenes import LOCAL
from support.terrain import Dem, G, hills, lafehr_cap, observed_on

TABLE = """name,code,lon,lat,elevation (m),g_obs (mGal),note
=A1,007,10.0,45.0,1000.0,980300.0,windy
B,008,10.1,45.0,0.0,980620.0,
C,009,,45.0,10.0,980620.0,
D,010,10.2,45.0,,980620.0,
E,011,10.3,45.0,20.0,,
F,012,10.4,45.0,30.0,980610.0,
"""


@pytest.fixture
def table(tmp_path):
    (tmp_path / "t.csv").write_text(TABLE)
    return tmp_path / "t.csv"


@pytest.fixture
def survey(tmp_path):
    """A function that reduces stations on synthetic hills, after changes to them or to the DEM."""
    dem = hills(0, 60)

    def reduce(heights=lambda z: z, ground=lambda z: z, **settings):
        x, y, z = dem.stations(30, 0.35).T
        table = pandas.DataFrame({"x": x, "y": y, "elevation": heights(z), "faa": 0.11 * z})
        file = Dem(ground(dem.values.copy()), dem.transform).save(tmp_path / "dem.tif")
        settings = {"crs": LOCAL, "dem": file, "terrain_radius": 3000, **settings}
        return reduce_stations(table, **settings)["stations"]

    return reduce


def test_every_term_is_that_of_the_standard(table):
    row = reduce_stations(table)["stations"].iloc[0]
    assert row.normal == pytest.approx(980_619.9203, abs=1e-3)  # Moritz (2000)
    assert row.height_cor == pytest.approx(308.487, abs=0.002)  # Boule
    assert row.atmos_cor == pytest.approx(0.779, abs=1e-3)
    assert row.free_air == pytest.approx(980_300 - 980_619.920 + 308.487 + 0.779, abs=0.003)
    assert row.cap_cor == pytest.approx(lafehr_cap(1000.0, 2.67))
    assert row.bouguer == row.simple_ba == pytest.approx(row.free_air - row.cap_cor)
    assert np.isnan(row.terrain) and row.status == "ok"


def test_the_conventions_of_old_surveys(table):
    found = reduce_stations(table, normal_gravity="1930", flat_slab=True, density=2)["stations"]
    expected = 980_300 - 980_629.39 + 308.6 - 2 * np.pi * G * 2000
    assert found.simple_ba[0] == pytest.approx(expected, abs=0.01)


def test_the_published_anomalies_of_clear_lake(shared):
    file = shared / "stations/clearlake.csv"
    found = reduce_stations(file, normal_gravity="1967", flat_slab=True)["stations"]
    assert found.free_air.to_numpy() == pytest.approx(found.FAA, abs=0.1)
    assert found.simple_ba.to_numpy() == pytest.approx(found.SBA, abs=0.1)


@pytest.mark.parametrize("ending", ["gpkg", "geojson"])
def test_every_row_and_field_of_the_table_is_kept(table, command, tmp_path, ending):
    command("reduce", table, "-o", tmp_path / f"out.{ending}")
    found = geopandas.read_file(tmp_path / f"out.{ending}")
    assert list(found.code) == ["007", "008", "009", "010", "011", "012"]
    assert list(found.status) == ["ok", "ok", "failed", "failed", "failed", "ok"]
    assert found.bouguer[2:5].isna().all() and found.geometry[5].x == 10.4
    assert found.note_2[0] == "windy" and "note is note_2" in command.err
    assert "median" not in command.err


@pytest.mark.parametrize("field", ["free_air", "simple_ba"])
def test_an_anomaly_joins_the_chain_at_its_step(table, field):
    whole = reduce_stations(table)["stations"].dropna(subset="bouguer")
    heading = {"free_air": "FAA", "simple_ba": "Simple Bouguer"}[field]
    part = whole[["geometry", "height_m", field]].rename(columns={field: heading})
    found = reduce_stations(part)["stations"]
    assert found.bouguer.to_numpy() == pytest.approx(whole.bouguer) and found.normal.isna().all()
    vague = part.rename(columns={heading: "anomaly"})
    kind = {"free_air": "free-air", "simple_ba": "simple-bouguer"}[field]
    assert reduce_stations(vague, gravity_kind=kind)["stations"].bouguer.equals(found.bouguer)


@pytest.mark.parametrize("factor", [10, 1e-5])
def test_the_unit_of_observed_gravity_is_told_by_its_size(factor):
    table = pandas.DataFrame({"lon": 0, "lat": [45, 45.1], "h": 0, "g": [980_620.0, 980_621.0]})
    found = reduce_stations(table.assign(g=table.g * factor))["stations"]
    assert found.observed.to_numpy() == pytest.approx(table.g)


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("lon,lat,elev,reading\n1,2,3,4021.5\n", [], "drift and tides"),
        ("lon,lat,elev,g\n1,2,3,4021.5\n", ["--gravity-kind", "observed"], "drift and tides"),
        ("lon,lat,elev,cba\n1,2,3,4.5\n", [], "Use Grid stations"),
        ("lon,lat,g_obs\n1,2,978100.5\n", [], "heights"),
        ("x,y,elev,g_obs\n5000,6000,3,978100.5\n", [], "Give the CRS"),
        ("lon,lat,elev,g_obs\n1,2,30000,978100.5\n", [], "units of the heights"),
        ("lon,lat,elev,g_obs,g_abs\n1,2,3,978100.5,978101\n", [], "Cannot tell which"),
        (TABLE, ["--density", "2670"], "g/cm3; found 2670"),
        (TABLE, ["--plot", "plot.doc"], "must end in"),
    ],
)
def test_what_is_refused(command, tmp_path, text, flags, message):
    (tmp_path / "t.csv").write_text(text)
    assert message in command.fails("reduce", tmp_path / "t.csv", "-o", tmp_path / "o.gpkg", *flags)
    assert not (tmp_path / "o.gpkg").exists()


def test_the_refusal_of_observed_gravity_leads_here(table, command, tmp_path):
    assert "qgis-gravity reduce" in command.fails("grid-stations", table, tmp_path / "g.tif")


def with_hole(ground):
    ground[20:24, 20:24] = np.nan
    return ground


@pytest.mark.parametrize(
    ("changes", "status", "words"),
    [
        (dict(heights=lambda z: z - 30), "ok", "a steady 30 m below the DEM"),
        (dict(ground=lambda z: z / 0.3048), "doubtful", "the DEM seems to be in feet"),
        (dict(heights=lambda z: z / 0.3048), "doubtful", "they seem to be in feet"),
        (dict(terrain_radius=50_000), "doubtful", "stops short of the radius of 50,000 m"),
        (dict(ground=with_hole), "ok", "has holes"),
        (dict(ground=lambda z: z.T), "doubtful", "does not follow"),
        (dict(heights=lambda z: z + 90 * (z == z.max())), "doubtful", "misses the DEM"),
        (dict(heights=lambda z: z - 400, ground=lambda z: z - 400), "doubtful", "turn the sea off"),
        (dict(ground=lambda z: z - 400), "doubtful", "taken to be afloat"),
    ],
)
def test_a_dem_that_does_not_suit_is_named_in_the_log_and_the_rows(
    survey, caplog, changes, status, words
):
    found = survey(**changes)
    assert status in set(found.status[found.note.str.contains(words, na=False)])
    assert any(words in each.message and each.levelno == logging.WARNING for each in caplog.records)


def test_a_dem_that_suits_gets_no_note_in_either_unit(survey):
    found = survey()
    assert found.note.isna().all() and (found.dem_reach == 3000).all()
    assert found.bouguer.to_numpy() == pytest.approx(found.simple_ba + found.terrain)
    units = dict(height_units="ft", dem_units="ft")
    in_feet = survey(lambda z: z / 0.3048, lambda z: z / 0.3048, **units)
    assert in_feet.note.isna().all()
    assert in_feet.bouguer.to_numpy() == pytest.approx(found.bouguer, abs=1e-4)


def test_heights_in_feet_show_even_without_a_dem():
    x, y, z = hills(0, 60).stations(30, 0.3).T
    table = pandas.DataFrame({"x": x, "y": y, "elev": z / 0.3048, "g_obs": 978_033 - 0.1967 * z})
    assert "in feet" in reduce_stations(table, crs=LOCAL)["stations"].note[0]


def test_stations_off_the_dem_have_no_complete_anomaly(survey):
    found = survey(ground=lambda z: np.where(np.arange(60) < 30, z, np.nan))
    assert found.bouguer.isna().equals(found.x > 0) and found.simple_ba.notna().all()
    assert set(found.status[found.x.between(-400, 0) & (found.terrain > 0.3)]) == {"doubtful"}
    assert found.note[found.x > 0].str.startswith("No DEM has a value").all()
    with pytest.raises(InputError, match="No station lies on the DEM"):
        survey(crs="EPSG:32633")
    with pytest.raises(InputError, match="It is in metres"):
        survey(terrain_radius=22)


def test_the_density_of_hills_of_prisms_over_a_body(tmp_path):
    dem = hills(4, 40, 400.0)
    stations = dem.stations(120, 0.25)
    depth = stations[:, 2] + 1500
    sphere = 2e7 * depth / (np.hypot(*stations[:, :2].T) ** 2 + depth**2) ** 1.5
    table = observed_on(dem, stations, 2.3, sphere + np.random.default_rng(0).normal(0, 0.03, 120))
    settings = dict(crs=LOCAL, estimate_density=True, plot=tmp_path / "plot.svg")
    found = reduce_stations(table, dem=dem.save(tmp_path / "dem.tif"), **settings)["stations"]
    assert found.density[0] == pytest.approx(2.3, abs=0.03)
    assert f"{found.density[0]:.2f} (95%" in (tmp_path / "plot.svg").read_text()
    assert (
        "Give a DEM" in reduce_stations(table, crs=LOCAL, estimate_density=True)["stations"].note[0]
    )


def test_a_survey_that_cannot_tell_the_density_keeps_the_given_one(table, tmp_path):
    settings = dict(density=2.2, estimate_density=True, plot=tmp_path / "plot.svg")
    row = reduce_stations(table, **settings)["stations"].iloc[0]
    assert row.density == 2.2 and "cannot tell the density" in row.note
    assert "at least 12 stations" in (tmp_path / "plot.svg").read_text()


def test_gridding_takes_the_new_anomaly_and_not_the_tables_own(command, tmp_path):
    x, y, z = hills(0, 60).stations(30, 0.3).T
    table = pandas.DataFrame({"x": x, "y": y, "elev": z, "faa": 0.1 * z, "cba": y / 1000})
    table.to_csv(tmp_path / "t.csv", index=False)
    command("reduce", tmp_path / "t.csv", "--crs", LOCAL, "-o", tmp_path / "s.csv")
    command("grid-stations", tmp_path / "s.csv", tmp_path / "g.tif", "--crs", LOCAL)
    assert re.search("gravity from column .. 'bouguer'; heights from [^;]*'height_m'", command.err)
    assert "went unused" not in command.err
