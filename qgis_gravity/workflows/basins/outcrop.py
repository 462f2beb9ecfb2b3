"""Which cells and points lie in polygons. Outer rings run one way round, and holes the other."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...arrays import Array


def cells_inside(rings: Sequence[Array], shape: tuple[int, int]) -> Array:
    """The rings are in fractional rows and columns. One smaller than a cell marks its nearest."""
    winding, specks = np.zeros((shape[0], shape[1] + 1), dtype=np.int32), []
    for ring in rings:
        ring = ring[np.isfinite(ring).all(axis=1)]
        (row, column), (next_row, next_column) = ring.T, np.roll(ring, -1, axis=0).T
        first, end = (
            np.clip(np.ceil(each), 0, shape[0]).astype(int)
            for each in np.sort([row, next_row], axis=0)
        )
        edge = np.repeat(np.arange(len(ring)), end - first)
        rows = np.arange(len(edge)) - np.repeat(np.cumsum(end - first) - end, end - first)
        rise = (next_row - row)[edge]
        crossing = column[edge] + (rows - row[edge]) / rise * (next_column - column)[edge]
        columns = np.clip(np.ceil(crossing), 0, shape[1]).astype(int)
        np.add.at(winding, (rows, columns), np.sign(rise).astype(np.int32))
        if len(ring) and np.ptp(ring, axis=0).max() < 1.5:
            specks.append(np.round(ring.mean(axis=0)).astype(int))
    inside = np.cumsum(winding, axis=1)[:, :-1] != 0
    for speck in specks:
        if (speck >= 0).all() and (speck < shape).all():
            inside[tuple(speck)] = True
    return inside


def points_inside(rings: Sequence[Array], points: Array) -> Array:
    winding = np.zeros(len(points))
    for ring in rings:
        for piece in np.array_split(np.arange(len(ring)), len(ring) // 1000 + 1):
            (x, y), (next_x, next_y) = (
                np.moveaxis(ring[each, None] - points, 2, 0) for each in (piece - 1, piece)
            )
            turn = np.sign(x * next_y - y * next_x)
            winding += np.sum(turn * ((y > 0) != (next_y > 0)) * (turn * (next_y - y) > 0), axis=0)
    return winding != 0
