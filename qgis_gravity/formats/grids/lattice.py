"""The size and the placing of a grid that one of our own readers has read."""

from __future__ import annotations

import math

from ...errors import InputError
from ...limits import MOST_BYTES, MOST_CELLS


def check_size(name: str, rows: int, columns: int, bytes_per_cell: int = 0) -> None:
    """Refuse an impossible or an enormous grid. Give `bytes_per_cell` if it is read whole."""
    if rows < 1 or columns < 1:
        raise InputError(f"The grid {name} claims {columns} by {rows} cells: it is damaged.")
    if rows * columns > MOST_CELLS:
        raise InputError(
            f"The grid {name} has {columns:,} by {rows:,} cells, and the limit is {MOST_CELLS:,} "
            "in all. Cut out the area that you need."
        )
    if rows * columns * bytes_per_cell > MOST_BYTES:
        raise InputError(
            f"The grid {name} unpacks to {rows * columns * bytes_per_cell >> 20:,} MB, and the "
            f"limit is {MOST_BYTES >> 20:,} MB. Cut out the area that you need."
        )


def lattice_transform(
    x: float, y: float, east: float, north: float, rows: int, rotation: float = 0.0
) -> tuple[float, ...]:
    """GDAL's geotransform for a grid whose top row comes first.

    `x` and `y` place its bottom left node, `east` and `north` are its spacings, and `rotation`
    turns it counter-clockwise about that node, in degrees.
    """
    cos, sin = math.cos(math.radians(rotation)), math.sin(math.radians(rotation))
    right, up = -east / 2, north * (rows - 0.5)
    return (
        x + right * cos - up * sin,
        east * cos,
        north * sin,
        y + right * sin + up * cos,
        east * sin,
        -north * cos,
    )
