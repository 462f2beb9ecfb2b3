"""The terrain correction, against the sum of Harmonica's prisms over every cell."""

from __future__ import annotations

import resource
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from support.terrain import Dem, cumberland

from ..accuracy.reduction import as_table, harmonica_at_origin, reduced

_PEERS_STATIONS = 3  # its cost is the same at every station, so a few are timed and scaled up


def _dem(cells: int) -> Dem:
    """A real DEM, mirrored again and again, with cells of 30 m."""
    values = cumberland().values.astype(np.float32)
    return Dem.about_origin(np.pad(values, (0, cells), "symmetric")[:cells, :cells], 30.0)


def _ours(count: int, cells: int) -> tuple[float, float]:
    """Seconds, with the writing and reading of the DEM, and the process's peak memory in MB."""
    dem = _dem(cells)
    table, started = as_table(dem.stations(count, 0.02)), time.process_time()
    reduced(table, dem)
    return time.process_time() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000


def _theirs() -> float:
    """Seconds for each station and cell, without building the prisms or compiling."""
    dem = _dem(2000)
    *sides, top, _ = dem.columns(np.zeros(3), np.inf, refined=0).T
    prisms, densities = np.column_stack([*sides, 0 * top - 2000, top - 2000]), 0 * top + 2.67
    harmonica_at_origin(prisms[:1], densities[:1])
    started = time.process_time()
    for _ in range(_PEERS_STATIONS):
        harmonica_at_origin(prisms, densities)
    return (time.process_time() - started) / _PEERS_STATIONS / len(prisms)


def terrain_speed() -> Iterator[Sequence[object]]:
    yield "Stations", "Cells", "Ours", "Peak memory", "Harmonica, scaled", "Ratio"
    with ProcessPoolExecutor(1) as pool:
        each = pool.submit(_theirs).result()
    for count, cells in (2000, 2000), (8000, 2000), (2000, 8000), (8000, 8000):
        with ProcessPoolExecutor(1) as pool:
            ours, memory = pool.submit(_ours, count, cells).result()
        theirs = each * count * cells**2
        yield (
            *(f"{count:,}", f"{cells:,} x {cells:,}", f"{ours:.1f} s", f"{memory:.0f} MB"),
            *(f"{theirs:,.0f} s", f"{theirs / ours:,.0f}"),
        )
