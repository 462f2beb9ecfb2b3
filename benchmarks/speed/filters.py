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
_OURS = [sys.executable, "-m", "qgis_gravity", "filter"]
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
    yield "4,000 x 4,000", "Program", "CPU", "Peak memory", "Ratio"
    with TemporaryDirectory() as folder:
        subprocess.run(["gmt", "grdmath", *_GRID.split(), "=", "grid.nc"], cwd=folder, check=True)
        _cost([*_OURS[:-1], "import-grid", "grid.nc", "grid.tif", "--crs=EPSG:3857"], folder)
        for name, (flag, option) in _FILTERS.items():
            commands = {
                "`gmt grdfft`, from netCDF": ["gmt", "grdfft", "grid.nc", option, "-Gout.nc"],
                "Ours, from a GeoTIFF": [*_OURS, "grid.tif", "out.tif", flag],
                "Ours, from netCDF": [*_OURS, "grid.nc", "out.tif", flag, "--crs=EPSG:3857"],
            }
            runs = [[_cost(each, folder) for each in commands.values()] for _ in range(2)]
            least = np.min(runs, axis=0)
            for label, (seconds, memory) in zip(commands, least):
                ratio = seconds / least[0, 0]
                yield name, label, f"{seconds:.1f} s", f"{memory:.0f} MB", f"{ratio:.2f}"
