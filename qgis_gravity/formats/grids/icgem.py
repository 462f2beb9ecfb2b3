"""Grids from ICGEM's calculation service (.gdf).

A header of keywords and values ends with `end_of_head`. Then each line has a longitude, a latitude,
perhaps a height, and the value.
"""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...limits import MOST_BYTES
from ...sampling.grid import Grid
from ...sampling.ground import LONLAT
from ...units import parse_gravity_unit
from ..decoding import check_file_size, decode, read_bytes
from .band import unreadable
from .xyz import to_grid

_END = re.compile(r"(?m)^\s*end_of_head.*$")


def is_icgem(start: bytes) -> bool:
    return b"end_of_head" in start and b"latlimit" in start


def read_icgem(path: Path) -> Grid:
    check_file_size(path, MOST_BYTES)
    start = decode(path.name, read_bytes(path, 1 << 14, whole=False))
    end = _END.search(start)
    if not end or not re.search(r"(?m)^\s*[-+\d]", start[end.end() :]):
        raise unreadable(path.name, "it has no values after an end_of_head")
    header = dict(re.findall(r"(?m)^\s*(\w+)[ \t]+(\S+)", start[: end.start()]))
    try:
        skipped = start.count("\n", 0, end.end()) + 1
        table = np.loadtxt(path, skiprows=skipped, encoding="latin-1", ndmin=2)
        longitude, latitude, *_, values = table.T
        values[values == float(header.get("gapvalue", "nan"))] = np.nan
        claimed = int(header.get("latitude_parallels", 0)) * int(
            header.get("longitude_parallels", 0)
        )
        if len(values) < claimed:
            raise ValueError(f"its header claims {claimed:,} values and it holds {len(values):,}")
        grid = to_grid(path.name, longitude, latitude, values)
    except InputError:
        raise
    except ValueError as error:
        raise unreadable(path.name, error) from error
    grid.crs, grid.unit = LONLAT, header.get("unit", "")
    functional = header.get("functional", "")
    if parse_gravity_unit(grid.unit) and not functional.endswith("_bg"):
        grid.notes.append(
            f"{path.name} holds {functional}, and not the Bouguer gravity_anomaly_bg."
        )
    return grid
