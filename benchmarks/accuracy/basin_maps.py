"""The basin's model: on closed basins that Harmonica computes, and against real drillholes."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas
import rasterio
from scipy.ndimage import map_coordinates

from qgis_gravity import interpret_table, map_basement, trace_formations
from qgis_gravity.arrays import Array
from support.basins import centres, closed_basin, cluttered, slab_and_residual, wells_at
from support.scenes import LOCAL
from support.surveys import lines

from ..report import real_data
from .peers import harmonica_gravity

BASINS, DRAWS, BERN_DRAWS = 50, 30, 200


def _mapped(grid: Any, **settings: Any) -> Array:
    with tempfile.TemporaryDirectory() as folder:
        map_basement(grid, Path(folder, "depth.tif"), **settings)
        with rasterio.open(Path(folder, "depth.tif")) as raster:
            return raster.read()


def _held(found: Array, truth: Array) -> float:
    return float(np.mean((found[1] <= truth + 0.01) & ~(truth - 0.01 > found[2])))


def _rms(errors: Array) -> float:
    return float(np.sqrt(np.mean(errors**2)))


def closed_basins() -> Iterator[Sequence[object]]:
    """Over the cells that hold fill, as shares of the greatest depth."""
    yield "Tied to", "Compaction", "Where", "RMS error", "Worst basin", "Holds", "Median width"
    scores: dict[tuple[str, ...], list[Any]] = {}
    for seed in range(BASINS):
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
                (*name, "Map"): (_mapped(grid, **each)[:, wet], basin.depth[wet])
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
            scores.setdefault(name, []).append([*sizes, _held(depths, truth)])
    for name, each in scores.items():
        error, width, held = np.transpose(each)
        yield (
            *name,
            f"{error.mean():.1%}",
            f"{error.max():.1%}",
            f"{held.mean():.0%}",
            f"{np.median(width):.0%}",
        )


def cluttered_basins() -> Iterator[Sequence[object]]:
    """Tied to wells alone. The mean RMS error, as a share of the greatest depth."""
    yield "Clutter", "Wells", "Ours", "The plain formula", "Our interval holds"
    basins = [closed_basin(2 * seed, harmonica_gravity) for seed in range(20)]
    for share, count in product((0.1, 0.4), (3, 8, 30)):
        scores = []
        for seed, clean in enumerate(basins):
            rng = np.random.default_rng(seed)
            basin, truth = cluttered(clean, share, rng), clean.depth.ravel()
            ties, hidden = np.split(rng.permutation(np.flatnonzero(truth)), [count])
            with tempfile.TemporaryDirectory() as folder:
                given = {"wells": basin.wells(ties), "density_contrast": basin.contrast}
                found = _mapped(basin.write(Path(folder, "g.tif")), **given).reshape(3, -1)
            places = np.reshape(centres(len(basin.depth), basin.cell), (2, -1)).T
            plain = slab_and_residual(basin.gravity.ravel(), places, ties, truth, basin.contrast)
            errors = (_rms((each - truth)[hidden]) / truth.max() for each in (found[0], plain))
            scores.append([*errors, _held(found[:, hidden], truth[hidden])])
        yield f"{share:.0%}", count, *(f"{each:.1%}" for each in np.mean(scores, axis=0))


def _blind_row(name: str, choices: list[Array], predict: Any, peer: Any, truth: Array) -> list[str]:
    scores = []
    for ties in choices:
        hidden, found = np.setdiff1d(np.arange(len(truth)), ties), predict(ties)
        errors = (_rms((each - truth)[hidden]) for each in (found[0], peer(ties)))
        scores.append([*errors, _held(found[:, hidden], truth[hidden])])
    ours, theirs, held = np.transpose(scores)
    errors = (f"{np.median(each):.0f} m ({each.mean():.0f})" for each in (ours, theirs))
    return [name, *errors, f"{np.mean(ours <= theirs):.0%}", f"{held.mean():.0%}"]


def real_basins() -> Iterator[Sequence[object]]:
    """The median, and in brackets the mean, of the RMS error at the hidden holes."""
    yield "Basin and ties", "Ours", "The plain formula", "Ours is closer", "Our interval holds"
    folder, rng = real_data() / "truth", np.random.default_rng(1)
    profile, holes = (pandas.read_csv(folder / f"bern_{name}.csv") for name in ("profile", "wells"))
    along, truth = holes.dist_m.to_numpy(), holes.depth_m.to_numpy()
    gravity = np.interp(along, profile.dist_m, profile.g_mgal)
    even = np.linspace(*profile.dist_m.iloc[[0, -1]], 150)
    dense = pandas.DataFrame(
        {"dist_m": even, "g_mgal": np.interp(even, profile.dist_m, profile.g_mgal)}
    )

    def at_bern(ties: Array) -> Array:
        wells = wells_at(truth[ties], dist_m=along[ties])
        points = interpret_table(dense, "tops", wells=wells, density_contrast=-0.3)["top_points"]
        points = points.query("formation == 'Basement'")
        return np.array(
            [
                np.interp(along, points.dist_m, points[f"depth_{end}"].astype(float))
                for end in ("m", "lo", "hi")
            ]
        )

    choices = {"holes 19, 30 and 9": [np.flatnonzero(holes.well.isin([19, 30, 9]))]}
    for count in (1, 3, 5, 8):
        choices[f"{count} at random"] = [
            rng.choice(len(truth), count, False) for _ in range(BERN_DRAWS)
        ]
    for name, some in choices.items():
        yield _blind_row(
            f"Bern, {name}",
            some,
            at_bern,
            lambda ties: slab_and_residual(gravity, along, ties, truth, -0.3),
            truth,
        )

    soundings, grid = pandas.read_csv(folder / "seamounts_soundings.csv"), folder / "seamounts.tif"
    places, depths = soundings[["x", "y"]].to_numpy(), soundings.depth_m.to_numpy()
    with rasterio.open(grid) as raster:
        cells, values = np.array(~raster.transform * places.T)[::-1] - 0.5, raster.read(1)

    def sampled(band: Array) -> Array:
        return map_coordinates(band.astype(float), cells, order=1, mode="nearest")

    def at_sea(ties: Array) -> Array:
        wells = wells_at(depths[ties], x=places[ties, 0], y=places[ties, 1])
        return np.array(list(map(sampled, _mapped(grid, wells=wells, density_contrast=-1.64))))

    yield _blind_row(
        "Seamounts, 40 at random",
        [rng.choice(len(depths), 40, False) for _ in range(DRAWS)],
        at_sea,
        lambda ties: slab_and_residual(sampled(values), places, ties, depths, -1.64),
        depths,
    )
