"""Filtering a large grid from file to file, against `gmt grdfft`."""

from __future__ import annotations

import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

_GRID = "-R0/399900/0/399900 -I100 X 7000 DIV SIN Y 9000 DIV COS MUL 10 MUL 0 0.05 NRAND ADD"
_OURS = [sys.executable, "-m", "qgis_gravity", "filter", "grid.nc", "out.tif", "--crs=EPSG:3857"]
_FILTERS = {
    "Upward by 1 km": ("--height=1000", "-C1000"),
    "Vertical derivative": ("--filter=vertical-derivative", "-D"),
}


def _cost(command: list[str], folder: str) -> tuple[float, float]:
    """The seconds of CPU and the peak memory in MB, of the whole command."""
    environment = {**os.environ, "PYTHONPATH": str(Path(__file__).resolve().parents[2])}
    child = subprocess.Popen(command, cwd=folder, env=environment, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise subprocess.CalledProcessError(status, command)
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000


def filter_speed() -> Iterator[Sequence[object]]:
    yield "4,000 x 4,000", "Ours", "Peak memory", "`gmt grdfft`", "Peak memory", "Ratio"
    with TemporaryDirectory() as folder:
        subprocess.run(["gmt", "grdmath", *_GRID.split(), "=", "grid.nc"], cwd=folder, check=True)
        for name, (flag, option) in _FILTERS.items():
            commands = [*_OURS, flag], ["gmt", "grdfft", "grid.nc", option, "-Gout.nc"]
            runs = [[_cost(command, folder) for command in commands] for _ in range(3)]
            ours, theirs = np.median(runs, axis=0)
            costs = ((f"{seconds:.1f} s", f"{memory:.0f} MB") for seconds, memory in (ours, theirs))
            yield name, *(text for pair in costs for text in pair), f"{ours[0] / theirs[0]:.2f}"
