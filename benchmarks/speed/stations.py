"""Gridding stations."""

from __future__ import annotations

import resource
import tempfile
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from scipy.interpolate import RBFInterpolator

from qgis_gravity import grid_stations
from support.stations import road_survey


def _grid(count: int) -> tuple[float, float, float]:
    """Our seconds, our peak memory in MB, and the peer's seconds for as many points as stations."""
    table = road_survey(0, count, 100.0)[0]
    with tempfile.TemporaryDirectory() as folder:
        table.to_csv(Path(folder, "s.csv"), index=False)
        started = time.perf_counter()
        grid_stations(Path(folder, "s.csv"), Path(folder, "g.tif"))
        seconds = time.perf_counter() - started
    memory, plan = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000, table[["x", "y"]]
    started = time.perf_counter()
    RBFInterpolator(plan, table.bouguer_mgal, neighbors=60, smoothing=1.0)(plan + 7.0)
    return seconds, memory, time.perf_counter() - started


def station_grids() -> Iterator[Sequence[object]]:
    yield "Stations", "Ours", "Peak memory", "scipy's local spline, with no cross-validation"
    for count in (1000, 100_000):
        with ProcessPoolExecutor(1) as pool:
            ours, memory, theirs = pool.submit(_grid, count).result()
        yield f"{count:,}", f"{ours:.1f} s", f"{memory:.0f} MB", f"{theirs:.1f} s"
