"""The basin's model: on closed basins that Harmonica computes, and against real drillholes."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas
import rasterio
from scipy.ndimage import map_coordinates

from qgis_gravity import interpret_table, map_basement, trace_formations
from qgis_gravity.arrays import Array
from support.basins import (
    ClosedBasin,
    basin_on_granites,
    centres,
    closed_basin,
    slab_and_residual,
    wells_at,
)
from support.scenes import LOCAL
from support.surveys import lines

from ..report import real_data
from .peers import harmonica_gravity

CLOSED, CLUTTERED, SEA_DRAWS, BERN_DRAWS = 30, 60, 12, 50
BLIND = (
    *("Basin", "Ties", "RMS error", "Over the slab's", "Over the ties' alone"),
    *("`ok`", "They hold", "Hold under 75%", "Width in errors"),
)


def _mapped(grid: Any, **settings: Any) -> tuple[Array, bool]:
    """The bands, and whether the map is `ok`."""
    with tempfile.TemporaryDirectory() as folder:
        map_basement(grid, Path(folder, "depth.tif"), **settings)
        with rasterio.open(Path(folder, "depth.tif")) as raster:
            return raster.read(), raster.tags()["STATUS"] == "ok"


def _held(found: Array, truth: Array) -> float:
    return float(np.mean((found[1] <= truth + 0.01) & ~(truth - 0.01 > found[2])))


def _rms(errors: Array) -> float:
    return float(np.sqrt(np.mean(errors**2)))


def closed_basins() -> Iterator[Sequence[object]]:
    """Over the cells that hold fill, as shares of the greatest depth."""
    yield (
        "Tied to",
        "Compaction",
        "Where",
        "RMS error",
        "Worst basin",
        "Holds",
        "At the deepest",
        "Median width",
    )
    scores: dict[tuple[str, ...], list[Any]] = {}
    for seed in range(CLOSED):
        basin = closed_basin(seed, harmonica_gravity)
        wet, middle = basin.depth > 0, len(basin.depth) // 2
        known = {"density_contrast": basin.contrast, "compaction": basin.compaction or 0}
        holes = np.random.default_rng(seed).choice(np.flatnonzero(wet), 3, replace=False)
        with tempfile.TemporaryDirectory() as folder:
            grid, outcrop = basin.write(Path(folder, "g.tif")), basin.outcrop()
            cases = {
                ("Outcrop", "Given"): {**known, "outcrop": outcrop},
                ("Outcrop", "Not given"): {**known, "outcrop": outcrop, "compaction": None},
                ("One well", "Given"): {**known, "wells": basin.wells(holes[:1])},
                ("Three wells", "Given"): {**known, "wells": basin.wells(holes)},
            }
            found = {
                (*name, "Map"): (_mapped(grid, **each)[0][:, wet], basin.depth[wet])
                for name, each in cases.items()
            }
            line = lines(LOCAL, [(-middle * basin.cell, 0), (middle * basin.cell, 0)])
            points = trace_formations(line, grid, outcrop=outcrop, **known)["top_points"]
        along = points.query("formation == 'Basement'")[["depth_m", "depth_lo", "depth_hi"]]
        found["Outcrop", "Given", "Line"] = (
            along.to_numpy(float).T[:, wet[middle]],
            basin.depth[middle, wet[middle]],
        )
        for name, (depths, truth) in found.items():
            width = np.median(np.nan_to_num(depths[2] - depths[1], nan=np.inf))
            sizes = np.array([_rms(depths[0] - truth), width]) / basin.depth.max()
            deepest = _held(depths[:, truth.argmax()], truth.max())
            scores.setdefault(name, []).append([*sizes, _held(depths, truth), deepest])
    for name, each in scores.items():
        error, width, held, deepest = np.transpose(each)
        yield (
            *name,
            f"{error.mean():.1%}",
            f"{error.max():.1%}",
            f"{held.mean():.0%}",
            f"{deepest.mean():.0%}",
            f"{np.median(width):.0%}",
        )


def _score(
    mapped: tuple[Array, bool],
    gravity: Array,
    places: Array,
    ties: Array,
    truth: Array,
    contrast: float,
) -> list[float]:
    """At all but the `ties`. Without gravity, the slab's formula is the ties alone."""
    (found, is_ok), hidden = mapped, np.setdiff1d(np.arange(len(truth)), ties)
    peers = (
        slab_and_residual(each, places, ties, truth, contrast) for each in (gravity, 0 * gravity)
    )
    error, *theirs = (_rms((each - truth)[hidden]) for each in (found[0], *peers))
    width = np.median(np.nan_to_num(found[2] - found[1], nan=np.inf)[hidden])
    held = _held(found[:, hidden], truth[hidden])
    return [error, *(error / each for each in theirs), is_ok, held, width / error]


def _blind_row(name: str, count: int, scores: list[list[float]]) -> list[object]:
    """Errors and their ratios are geometric means, and the width is a median."""
    error, slab, alone = np.exp(np.log(np.array(scores)[:, :3]).mean(axis=0))
    is_ok, held, width = np.transpose(scores)[3:]
    held = held[is_ok > 0]
    shares = (f"{each.mean():.0%}" for each in (is_ok, held, held < 0.75))
    errors = f"{error:.0f} m", f"{slab:.2f}", f"{alone:.2f}"
    return [name, count, *errors, *shares, f"{np.median(width[is_ok > 0]):.1f}"]


def cluttered_basins() -> Iterator[Sequence[object]]:
    """Their basement's gravity is as strong as their fill's, and they are tied to wells alone."""
    yield BLIND
    basins = [basin_on_granites(seed, harmonica_gravity) for seed in range(CLUTTERED)]
    yield from blind_rows("On granites", basins)


def blind_rows(name: str, basins: Sequence[ClosedBasin]) -> Iterator[Sequence[object]]:
    rng = np.random.default_rng(2)
    for count in (3, 8, 30):
        scores = []
        for basin in basins:
            truth = basin.depth.ravel()
            ties = rng.choice(len(truth), count, False)
            with tempfile.TemporaryDirectory() as folder:
                given = {"wells": basin.wells(ties), "density_contrast": basin.contrast}
                bands, is_ok = _mapped(basin.write(Path(folder, "g.tif")), **given)
            places = np.reshape(centres(len(basin.depth), basin.cell), (2, -1)).T
            found = bands.reshape(3, -1), is_ok
            scores.append(_score(found, basin.gravity.ravel(), places, ties, truth, basin.contrast))
        yield _blind_row(name, count, scores)


def real_basins() -> Iterator[Sequence[object]]:
    yield BLIND
    folder, rng = real_data() / "truth", np.random.default_rng(1)
    profile, holes = (pandas.read_csv(folder / f"bern_{name}.csv") for name in ("profile", "wells"))
    along, truth = holes.dist_m.to_numpy(), holes.depth_m.to_numpy()
    gravity = np.interp(along, profile.dist_m, profile.g_mgal)
    even = np.linspace(*profile.dist_m.iloc[[0, -1]], 150)
    dense = pandas.DataFrame(
        {"dist_m": even, "g_mgal": np.interp(even, profile.dist_m, profile.g_mgal)}
    )

    def at_bern(ties: Array) -> list[float]:
        wells = wells_at(truth[ties], dist_m=along[ties])
        points = interpret_table(dense, "tops", wells=wells, density_contrast=-0.3)["top_points"]
        points = points.query("formation == 'Basement'")
        found = np.array(
            [
                np.interp(along, points.dist_m, points[f"depth_{end}"].astype(float))
                for end in ("m", "lo", "hi")
            ]
        )
        is_ok = bool((points.status == "ok").all())
        return _score((found, is_ok), gravity, along, ties, truth, -0.3)

    for count in (1, 3, 5, 8):
        scores = [at_bern(rng.choice(len(truth), count, False)) for _ in range(BERN_DRAWS)]
        yield _blind_row("Bern", count, scores)

    soundings, grid = pandas.read_csv(folder / "seamounts_soundings.csv"), folder / "seamounts.tif"
    places, depths = soundings[["x", "y"]].to_numpy(), soundings.depth_m.to_numpy()
    with rasterio.open(grid) as raster:
        cells, values = np.array(~raster.transform * places.T)[::-1] - 0.5, raster.read(1)

    def sampled(band: Array) -> Array:
        return map_coordinates(band.astype(float), cells, order=1, mode="nearest")

    def at_sea(ties: Array) -> list[float]:
        wells = wells_at(depths[ties], x=places[ties, 0], y=places[ties, 1])
        bands, is_ok = _mapped(grid, wells=wells, density_contrast=-1.64)
        found = np.array(list(map(sampled, bands))), is_ok
        return _score(found, sampled(values), places, ties, depths, -1.64)

    for count in (3, 8, 30):
        scores = [at_sea(rng.choice(len(depths), count, False)) for _ in range(SEA_DRAWS)]
        yield _blind_row("Seamounts", count, scores)
