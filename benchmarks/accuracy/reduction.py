"""Reducing stations, against Boule, LaFehr, Harmonica's prisms, a real survey and the truth."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import boule
import harmonica
import numpy as np
import pandas
from matplotlib.cbook import get_sample_data

from qgis_gravity import fit_bodies, grid_stations, reduce_stations
from qgis_gravity.arrays import Array, rms
from qgis_gravity.reduction.density import estimate_density
from qgis_gravity.reduction.standard import SLAB
from support.physics import noise
from support.scenes import LOCAL
from support.solids import KINDS, ragged_prisms
from support.surveys import lines
from support.terrain import Dem, cumberland, hills, lafehr_cap, observed_on

from ..report import real_data
from .solid_bodies import holds

SURVEYS = 15


def harmonica_at_origin(prisms: Array, densities: Array) -> float:
    origin = np.zeros(1), np.zeros(1), np.zeros(1)
    gravity = harmonica.prism_gravity(
        origin, prisms, 1000 * densities, "g_z", parallel=False, disable_checks=True
    )
    return float(gravity[0])


def reduced(table: Any, dem: Dem, **settings: Any) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        file = dem.save(Path(folder, "dem.tif"))
        return reduce_stations(table, crs=dem.crs, dem=file, **settings)["stations"]


def as_table(stations: Array) -> Any:
    return pandas.DataFrame(stations, columns=["x", "y", "elevation"]).assign(faa=0.0)


def reduction_terms() -> Iterator[Sequence[object]]:
    yield "Term", "Against", "Greatest difference (mGal)"
    grids = np.meshgrid(np.arange(-89.5, 90), np.linspace(0, 4000, 21))
    latitude, height = (each.ravel() for each in grids)
    table = pandas.DataFrame({"lon": 0.0, "lat": latitude, "elevation": height, "g_obs": 980e3})
    ours = reduce_stations(table)["stations"]
    on, above = (boule.GRS80.normal_gravity((None, latitude, h)) for h in (0 * height, height))
    for term, peer, difference in (
        ("Normal gravity", "Boule", ours.normal - on),
        ("With the height correction, to 4,000 m", "Boule", ours.normal - ours.height_cor - above),
        ("The cap, to 4,000 m", "LaFehr", ours.cap_cor - lafehr_cap(height, 2.67)),
    ):
        yield term, peer, f"{np.abs(difference).max():.1g}"


def _strait() -> Dem:
    """The mountains and sea about Vancouver Island, which come with matplotlib, in square cells."""
    with get_sample_data("topobathy.npz") as file:
        return Dem.about_origin(file["topo"][::-1, 29:].astype(float), 2400.0)


def terrain() -> Iterator[Sequence[object]]:
    yield "DEM", "Radius", "Corrections (mGal)", "RMS difference", "Of their RMS", "Greatest"
    real = cumberland()
    for name, dem, radius, margin in (
        ("Cumberland Mountains", real, 10_000.0, 0.35),
        (
            "The same, three times as high",
            Dem(3 * real.values, real.transform, real.crs),
            1e4,
            0.35,
        ),
        ("Vancouver Island, land and sea", _strait(), 60_000.0, 0.3),
    ):
        stations = dem.stations(100, margin)
        stations[:, 2] = np.maximum(stations[:, 2], 0)
        ours = reduced(as_table(stations), dem, terrain_radius=radius).terrain.to_numpy()
        more = dict(water=1.027 if dem.values.min() < 0 else 0.0, of_prisms=harmonica_at_origin)
        theirs = np.array([dem.correction(each, radius, **more) for each in stations])
        error = ours - theirs
        yield (
            *(name, f"{radius / 1000:g} km", f"{theirs.min():.1f} to {theirs.max():.1f}"),
            *(f"{rms(error):.3f}", f"{rms(error) / rms(theirs):.1%}", f"{abs(error).max():.3f}"),
        )


def terrain_gaps() -> Iterator[Sequence[object]]:
    """Against the whole DEM, to 10 km. A steady error does no harm, so it is the scatter."""
    yield "Cumberland Mountains", "Guessed (mGal RMS)", "Error", "Were the gaps left out"
    dem = cumberland()
    table, (row, column) = as_table(dem.stations(200, 0.42)), np.indices(dem.values.shape)
    whole = reduced(table, dem, terrain_radius=10_000).terrain
    for name, is_gap in (
        ("Cut off 1 km beyond the stations", (abs(row - 172) > 39) | (abs(column - 201) > 46)),
        ("A tenth in holes", noise(np.random.default_rng(0), row.shape, 1.0, 3.0) > 1.28),
    ):
        holed = Dem(np.where(is_gap, np.nan, dem.values), dem.transform, dem.crs)
        ours = reduced(table, holed, terrain_radius=10_000)
        errors = ours.terrain - whole, ours.terrain - ours.guessed - whole
        sizes = (ours.guessed**2).mean() ** 0.5, *(each.std() for each in errors)
        yield name, *(f"{each:.2f}" for each in sizes)


def published_reduction() -> Iterator[Sequence[object]]:
    yield "Clear Lake", "Free-air: mean", "Greatest", "Simple Bouguer: mean", "Greatest"
    file = real_data() / "stations/clearlake.csv"
    for name, settings in (
        ("1967 and a flat slab", dict(normal_gravity="1967", flat_slab=True)),
        ("The defaults", {}),
    ):
        ours = reduce_stations(file, **settings)["stations"]
        differences = ours.free_air - ours.FAA, ours.simple_ba - ours.SBA
        yield name, *(f"{v:.3f}" for each in differences for v in (each.mean(), each.abs().max()))


def real_density() -> Iterator[Sequence[object]]:
    """There is no DEM of Clear Lake here, so the survey's own terrain corrections stand in."""
    yield "Clear Lake", "Density", "Least", "Greatest"
    ours = reduce_stations(real_data() / "stations/clearlake.csv")["stations"]
    places = ours[["xWGS84_UTM10N", "yWGS84_UTM10N", "height_m"]].to_numpy()
    for name, rock in (
        ("With terrain", (ours.cap_cor - ours.TTC) / ours.density),
        ("Without", SLAB * ours.height_m),
    ):
        found = estimate_density(places, ours.free_air.to_numpy(), rock.to_numpy())
        yield name, *(f"{each:.2f}" for each in found[:3])


def _scores(stations: Any, dem: Dem, contrast: float, level: float, *truth: float) -> list[float]:
    """Of the body fitted to their grid. The `truth` is its top and base, below that `level`."""
    with tempfile.TemporaryDirectory() as folder:
        grid, ground = Path(folder, "grid.tif"), dem.save(Path(folder, "dem.tif"))
        grid_stations(stations, grid, crs=LOCAL)
        line = lines(LOCAL, [(-7500, 200), (7500, -200)])
        row = fit_bodies(line, grid, density_contrast=contrast, dem=ground)["bodies"].iloc[0]
    above = float(dem.at(np.array([row.geometry.x]), np.array([row.geometry.y]))[0]) - level
    ends = list(zip(("top", "base"), truth))
    errors = [abs(row[f"{name}_m"] - above - depth) / depth for name, depth in ends]
    return [*errors, *(holds(row, name, depth + above) for name, depth in ends), row.status == "ok"]


def _survey(seed: int) -> dict[str, Any]:
    """A body of prisms under 500 stations, with 0.03 mGal of noise and a regional slope."""
    rng = np.random.default_rng(seed)
    kind = KINDS[seed % (len(KINDS) - 1)]  # a dyke would run out of the survey
    prisms, top, base, *_ = ragged_prisms(kind, rng)
    contrast, density = rng.uniform(0.15, 0.4) * rng.choice([-1, 1]), rng.uniform(2.2, 2.8)
    dem = hills(seed, 100, 300.0, 100.0)
    stations = dem.stations(500, 0.22, seed)
    (x, y, height), level = stations.T, float(np.median(stations[:, 2]))
    background = stations[:, :2] @ rng.uniform(-2e-4, 2e-4, 2) + noise(rng, (500,), 0.03)
    body = prisms, np.full(len(prisms), 1000 * contrast), "g_z"
    on_hills, on_level = (
        background + harmonica.prism_gravity((x, y, up), *body, parallel=False)
        for up in (height - level, 0 * height)
    )
    observed = observed_on(dem, stations, density, on_hills, harmonica_at_origin)
    ours = reduced(observed, dem, estimate_density=True)
    row, error = ours.iloc[0], np.std(ours.bouguer - on_hills)
    exact = pandas.DataFrame({"x": x, "y": y, "bouguer": on_level})
    return {
        "density": (row.density - density, row.dens_lo < density < row.dens_hi, error),
        "hills": _scores(ours, dem, contrast, level, top, base),
        "level": _scores(exact, Dem(0 * dem.values, dem.transform), contrast, 0.0, top, base),
    }


def hills_over_a_body() -> Iterator[Sequence[object]]:
    surveys = [_survey(seed) for seed in range(SURVEYS)]
    yield "Ground", "Error: top", "Base", "Holds: top", "Base", "`ok`"
    for name in "level", "hills":
        scores = np.nan_to_num(np.array([each[name] for each in surveys], dtype=float), nan=1.0)
        errors, shares = np.median(scores[:, :2], axis=0), scores[:, 2:].mean(axis=0)
        yield name, *(f"{each:.1%}" for each in errors), *(f"{each:.0%}" for each in shares)
    misses, held, errors = np.array([each["density"] for each in surveys]).T
    yield (
        f"The density is out by {rms(misses):.3f} RMS and {abs(misses).max():.3f} at most; its "
        f"interval holds {held.mean():.0%}. The anomaly is out by {np.median(errors):.3f} mGal.",
    )
