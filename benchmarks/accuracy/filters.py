"""Filters, edges and Euler depths, against Harmonica's exact fields and its own methods."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import harmonica
import numpy as np
import shapely
import xarray
from scipy.interpolate import griddata

from qgis_gravity import euler_depths, trace_edges
from qgis_gravity.arrays import Array
from qgis_gravity.workflows.bodies.job import BodyJob
from support.crowds import crowded_map
from support.maps import CELL, CRS, RaggedMap, contact, filtered, miss, on_cells, write_map
from support.physics import cell_centres, metres_from, noise
from support.scenes import Scene, simple_body
from support.solids import prism_body
from support.surveys import write_raster

from .peers import EULER_SETTINGS, euler_depth, harmonica_gravity

SEEDS = range(1000, 1030)
_PAD = 60


def _by_hand(values: Array, scene: RaggedMap, mode: str) -> tuple[Array, Array]:
    """Harmonica's continuation and derivative, after detrending, filling and padding."""
    (east, north), known = scene.nodes, np.isfinite(values)
    terms = np.stack([1 + 0 * east, east, north], axis=-1)
    plane = terms @ np.linalg.lstsq(terms[known], values[known], rcond=None)[0]
    cubic, nearest = (
        griddata((east[known], north[known]), (values - plane)[known], (east, north), method)
        for method in ("cubic", "nearest")
    )
    padded = np.pad(np.where(np.isnan(cubic), nearest, cubic), _PAD, mode)
    axes = zip(("northing", "easting"), (CELL * np.arange(n) for n in padded.shape))
    grid = xarray.DataArray(padded, list(axes))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)
        both = harmonica.upward_continuation(grid, 1000), harmonica.derivative_upward(grid)
    higher, upward = (each.values[_PAD:-_PAD, _PAD:-_PAD] for each in both)
    return higher + plane, -1000 * upward


def filters() -> Iterator[Sequence[object]]:
    yield "Method", "Upward by 1 km: median", "Worst", "Vertical derivative: median", "Worst"
    misses: dict[str, list[tuple[float, float]]] = {}
    degrees = 9.64, 0.0045, 0, 60.1575, 0, -0.00225
    with TemporaryDirectory() as folder:
        path = Path(folder, "grid.tif")
        for seed in SEEDS:
            scene = RaggedMap.drawn(seed, harmonica_gravity)
            at_60 = metres_from(*cell_centres(degrees, scene.blank.shape), 10, 60)
            for name, nodes, place in (
                ("Ours", scene.nodes, (on_cells(scene.blank.shape), CRS)),
                ("Ours, in degrees at 60 N", at_60, (degrees, 4326)),
            ):
                values = scene.gravity(*nodes)
                write_raster(path, values, *place)
                ours = filtered(path, "upward", height=1000), filtered(path, "vertical-derivative")
                found = {name: ours}
                if name == "Ours":
                    for mode in "linear_ramp", "edge", "symmetric":
                        found[f"Harmonica, padded by `{mode}`"] = _by_hand(values, scene, mode)
                higher, peak = scene.gravity(*nodes, 1000), scene.anomaly(*nodes, 1000)
                down = scene.gradient(*nodes)[2]
                for label, (first, second) in found.items():
                    pair = miss(first, higher, peak), miss(second, down)
                    misses.setdefault(label, []).append(pair)
    for label, pairs in misses.items():
        yield label, *(f"{f(each):.2%}" for each in np.transpose(pairs) for f in (np.median, max))


def regionals() -> Iterator[Sequence[object]]:
    yield "Regional of a crowded map", "RMS error: median", "Worst"
    errors: dict[str, list[float]] = {"Ours": [], "A cubic": []}
    with TemporaryDirectory() as folder:
        for seed in SEEDS[:10]:
            values, deep = (
                crowded_map(seed, attraction)[0].scene.gravity
                for attraction in (harmonica_gravity, lambda east, *_: 0 * east)
            )
            x, y = np.indices(values.shape).reshape(2, -1) / len(values)
            terms = np.array([x**i * y**j for i in range(4) for j in range(4 - i)]).T
            cubic = terms @ np.linalg.lstsq(terms, values.ravel(), rcond=None)[0]
            ours = filtered(write_map(Path(folder, "grid.tif"), values), "regional")
            for each, found in zip(errors.values(), (ours.ravel(), cubic)):
                each.append(np.sqrt(np.mean((found - deep.ravel()) ** 2)))
    for name, each in errors.items():
        yield name, f"{np.median(each):.2f} mGal", f"{max(each):.2f} mGal"


def edges() -> Iterator[Sequence[object]]:
    yield "Noise", "Contacts that are one line", "Furthest vertex: median", "Worst", "Noise alone"
    east, north = cell_centres(on_cells((120, 120)), (120, 120))
    with TemporaryDirectory() as folder:
        path = Path(folder, "grid.tif")
        for deviation, cells in (0.05, 0), (0.05, 1.5), (0.1, 3):
            counts, furthest, fooled = [], [], 0
            for rng in map(np.random.default_rng, SEEDS):
                rest = noise(rng, east.shape, deviation, cells) + rng.uniform(-5e-4, 5e-4) * east
                top = rng.uniform(100, 1000)
                values, across = contact(east, north, rng.uniform(0, 360), top, top + 1500)
                lines = trace_edges(write_map(path, values + rest))["edges"].geometry
                counts.append(len(lines))
                furthest.append(np.abs(shapely.get_coordinates(lines) @ across).max() / CELL)
                fooled += len(trace_edges(write_map(path, rest))["edges"]) > 0
            yield (
                f"{deviation} mGal over {cells} cells",
                f"{counts.count(1)} of {len(SEEDS)}",
                *(f"{f(furthest):.2f} cells" for f in (np.median, max)),
                f"edges in {fooled} of {len(SEEDS)}",
            )


def _euler_points(scene: Scene, index: float | None = None) -> Any:
    half = len(scene.gravity) * scene.cell / 2
    with TemporaryDirectory() as folder:
        place = -half, scene.cell, 0, half, 0, -scene.cell
        grid = write_raster(Path(folder, "grid.tif"), scene.gravity, place, CRS)
        return euler_depths(grid, structural_index=index)["euler_points"]


def _error_at_origin(points: Any, depth: float) -> float:
    """Of the solution that is nearest to where Harmonica's window is put."""
    if points.empty:
        return np.inf
    return abs(points.depth_m[points.distance(shapely.Point(0, 0)).idxmin()] / depth - 1)


def euler() -> Iterator[Sequence[object]]:
    yield (
        "Noise",
        "Ours, index given",
        "Index fitted",
        "Within two errors",
        "Harmonica, at its best",
    )
    for name, cells in ("white", 0), ("correlated", 3):
        scenes = [simple_body(seed, cells) for seed in range(1000, 1060) if seed % 3 < 2]
        given = [_euler_points(each, 1 + (each.shape == "sphere")) for each in scenes]
        fitted = list(map(_euler_points, scenes))
        ours = (
            np.median([_error_at_origin(points, s.depth) for points, s in zip(found, scenes)])
            for found in (given, fitted)
        )
        held = [abs(p.depth_m - s.depth) < 2 * p.error_m for p, s in zip(fitted, scenes)]
        theirs = min(
            np.median([abs(euler_depth(each, *settings) / each.depth - 1) for each in scenes])
            for settings in EULER_SETTINGS
        )
        yield name, *(f"{each:.2%}" for each in (*ours, np.concatenate(held).mean(), theirs))


def euler_on_solid_bodies() -> Iterator[Sequence[object]]:
    yield "Method", "Bodies with a depth", "Median error of the top", "Median depth over the top"
    truths = [prism_body(seed, attraction=harmonica_gravity) for seed in SEEDS[:24]]
    depths = {
        "Euler": [_euler_points(each.scene).depth_m.median() for each in truths],
        "Fit bodies": [each.scene.rows(BodyJob(each.contrast))[0]["top_m"] for each in truths],
    }
    for name, found in depths.items():
        ratios = np.array(found, dtype=float) / [each.top for each in truths]
        count = f"{np.isfinite(ratios).sum()} of {len(truths)}"
        yield name, count, f"{np.nanmedian(abs(ratios - 1)):.0%}", f"{np.nanmedian(ratios):.2f}"
