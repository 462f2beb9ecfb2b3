"""Gridding, judged at stations that were left out."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import harmonica
import numpy as np
import pandas
import rasterio
from scipy.interpolate import RBFInterpolator
from scipy.ndimage import map_coordinates

from qgis_gravity import grid_stations
from qgis_gravity.arrays import Array
from qgis_gravity.workflows.gridding.survey import spacing_of
from support.stations import road_survey

from ..report import real_data


def _ours(known: Any, hidden: Any) -> Array:
    """Read from the grid itself, so that its cells' size counts against it."""
    with tempfile.TemporaryDirectory() as folder:
        grid_stations(known, Path(folder, "g.tif"), max_distance=1e6)
        with rasterio.open(Path(folder, "g.tif")) as raster:
            cells, values = (
                np.array(~raster.transform * (hidden.x, hidden.y))[::-1] - 0.5,
                raster.read(1),
            )
    return map_coordinates(values.astype(float), cells, order=3, mode="nearest")


def _peers(known: Any, hidden: Any) -> tuple[list[Array], list[Array]]:
    """Each with a range of settings, of which the benchmark gives it the best."""
    spacing, plan = spacing_of(known[["x", "y"]].to_numpy()), known[["x", "y"]].mean()
    here, there = (((each[["x", "y"]] - plan) / spacing).to_numpy() for each in (known, hidden))
    plane = np.linalg.lstsq(np.c_[here, 0 * known.x + 1], known.bouguer_mgal, rcond=None)[0]
    trend, its_trend = (np.c_[each, np.ones(len(each))] @ plane for each in (here, there))
    sources = [
        harmonica.EquivalentSources(depth=depth * spacing, damping=damping)
        .fit(
            tuple(known[["x", "y", "height_m"]].to_numpy().T), known.bouguer_mgal.to_numpy() - trend
        )
        .predict(tuple(hidden[["x", "y", "height_m"]].to_numpy().T))
        + its_trend
        for depth in (1, 2, 4, 8)
        for damping in (1e-3, 1e-1, 10)
    ]
    splines = [
        RBFInterpolator(here, known.bouguer_mgal, smoothing=each)(there)
        for each in (1e-4, 1e-2, 0.1, 1)
    ]
    return sources, splines


def _row(name: str, tables: Sequence[Any]) -> list[str]:
    errors: list[list[Array]] = [[], [], []]
    for seed, table in enumerate(tables):
        fold = np.random.default_rng(seed).permutation(len(table)) % 5
        for known, hidden in ((table[fold != each], table[fold == each]) for each in range(5)):
            for own, found in zip(errors, ([_ours(known, hidden)], *_peers(known, hidden))):
                own.append(np.array(found) - hidden.bouguer_mgal.to_numpy())
    return [
        name,
        *(f"{np.sqrt(np.mean(np.hstack(each) ** 2, axis=1)).min():.4f}" for each in errors),
    ]


def gridding() -> Iterator[Sequence[object]]:
    yield "RMS error in mGal", "Ours", "Harmonica's equivalent sources", "scipy's thin-plate spline"
    for name, relief in ("level", 0.0), ("hilly", 250.0):
        yield _row(
            f"Synthetic roads, {name}",
            [road_survey(seed, relief=relief)[0] for seed in range(8)],
        )
    # With 75 stations, the draw of one set of folds matters more than the method.
    cave = pandas.read_csv(real_data() / "truth/grotta_gigante_stations.csv")
    yield _row("Grotta Gigante", [cave] * 20)
