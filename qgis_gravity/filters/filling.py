"""Filling a map's gaps and carrying it on beyond its edges, so that it can be transformed.

A Fourier transform takes the map for one tile of an endless pattern, and any step or kink in that
pattern rings through the result. So the gaps and a margin are filled together, with the surface of
least curvature (Briggs, 1974) that meets the data and wraps round. Far from the data it relaxes to
zero, so the map's trend is taken out first.
"""

from __future__ import annotations

import math
from itertools import product

import numpy as np
from scipy import fft, sparse

from ..arrays import Array
from ..interruption import checkpoint

Steps = tuple[float, float]  # metres from row to row, and from column to column

#: As a share of the map's size: the distance over which the fill forgets the data.
_MEMORY = 0.1

#: The margin is as wide as the map, but on a large one only so many cells, or this share of it.
_MARGIN_CELLS, _MARGIN_SHARE = 400, 0.125

_REWEIGHTINGS = 20
_RIM = 500  # points along each side
_BLOCK = 128
_COARSEST = 16  # cells along the shorter side, at least
_BAND = 4  # of the next coarser cells: further from the data than this, their fill is kept
_STEPS = 60  # of conjugate gradients, which is enough to cross the band several times


def rim_plane(values: Array) -> tuple[float, float, float]:
    """The level at the first cell, and the rise per row and per column, of the map's outline.

    A plane through every cell would be tilted by the anomalies, and leave a false slope outside.
    So would a body that the edge cuts, but the fit is robust (Cauchy's) and passes it by.
    """
    known = np.isfinite(values)
    rows, columns = (np.flatnonzero(known.any(axis=axis)) for axis in (1, 0))
    rows, columns = (each[:: len(each) // _RIM + 1] for each in (rows, columns))
    (left, right), (top, bottom) = (
        (lines.argmax(axis=1), lines.shape[1] - 1 - lines[:, ::-1].argmax(axis=1))
        for lines in (known[rows], known.T[columns])
    )
    row = np.concatenate([rows, rows, top, bottom])
    column = np.concatenate([left, right, columns, columns])
    rim = values[row, column].astype(float)
    terms = np.column_stack([np.ones(len(rim)), row - row.mean(), column - column.mean()])
    weights = np.ones(len(rim))
    for _ in range(_REWEIGHTINGS):
        plane = np.linalg.lstsq(terms * weights[:, None], rim * weights, rcond=None)[0]
        misses = np.abs(rim - terms @ plane)
        weights = 1 / np.hypot(1, misses / (2 * np.median(misses) or 1.0))
    level, down, along = plane
    return level - down * row.mean() - along * column.mean(), down, along


def extended(values: Array, steps: Steps) -> Array:
    """A larger array that wraps round smoothly, with the map in its first rows and columns."""
    wanted = [n + max(min(n, _MARGIN_CELLS), _MARGIN_SHARE * n) for n in values.shape]
    halvings = max(int(math.log2(min(wanted) / _COARSEST)), 0)
    shape = [fft.next_fast_len(math.ceil(n / 2**halvings), real=True) << halvings for n in wanted]
    tile = np.full(shape, np.nan, dtype=np.float32)
    tile[: values.shape[0], : values.shape[1]] = values
    size = math.sqrt(values.size * steps[0] * steps[1])
    return _filled(tile, np.array(steps) / (_MEMORY * size), halvings)


def _filled(tile: Array, steps: Array, halvings: int) -> Array:
    """In place. Each level starts from a coarser one, and is solved only near the data."""
    checkpoint()
    blank = np.isnan(tile)
    if halvings:
        np.copyto(tile, 0, where=blank)
        counts = _sums_of_four((~blank).view(np.uint8))
        with np.errstate(invalid="ignore"):
            coarse = _filled(_sums_of_four(tile) / counts, 2 * steps, halvings - 1)
        _copy_from_coarse(tile, blank, coarse)
        blank &= _widened(counts > 0).repeat(2, axis=1).repeat(2, axis=0)
    else:
        tile[blank] = 0
    _relax(tile, np.flatnonzero(blank), steps, _STEPS if halvings else 10 * _STEPS)
    return tile


def _sums_of_four(values: Array) -> Array:
    pairs = values[::2] + values[1::2]
    return pairs[:, ::2] + pairs[:, 1::2]


def _copy_from_coarse(tile: Array, blank: Array, coarse: Array) -> None:
    """Interpolate linearly into the blanks, a block at a time since most blocks have none."""
    coarse = np.pad(coarse, 1, "wrap")
    for row, column in product(*(range(0, n, 2 * _BLOCK) for n in tile.shape)):
        here = np.s_[row : row + 2 * _BLOCK, column : column + 2 * _BLOCK]
        if blank[here].any():
            part = coarse[row // 2 :, column // 2 :][: _BLOCK + 2, : _BLOCK + 2]
            for _ in range(2):
                middle = 3 * part[1:-1]
                halves = np.stack([middle + part[:-2], middle + part[2:]], axis=1) / 4
                part = halves.reshape(-1, part.shape[1]).T
            np.copyto(tile[here], part, where=blank[here])


def _widened(mask: Array) -> Array:
    for axis in (0, 1) * _BAND:
        mask = mask | np.roll(mask, 1, axis) | np.roll(mask, -1, axis)
    return mask


def _relax(tile: Array, free: Array, steps: Array, count: int) -> None:
    """Move the `free` cells towards the least sum of squares of (1 - Laplacian) of the tile."""
    if not len(free):
        return
    columns = tile.shape[1]
    down, along = steps**-2.0
    weights = np.array([1 + 2 * (down + along), -down, -down, -along, -along], np.float32)
    weights /= weights[0]

    def stencil(cells: Array) -> Array:
        column = cells % columns
        beside = [cells - column + (column + step) % columns for step in (1, -1)]
        return np.array([cells, *((cells + s * columns) % tile.size for s in (1, -1)), *beside])

    # Only the equations that hold a free cell matter, and they are numbered in order.
    own, numbers = stencil(free), np.zeros(tile.size, np.int32)
    touched = np.zeros(tile.size, bool)
    touched[own] = True
    equations = np.flatnonzero(touched)
    numbers[equations] = np.arange(len(equations))
    spread = sparse.csr_matrix(
        (np.tile(weights, len(free)), numbers[own].T.ravel(), 5 * np.arange(len(free) + 1)),
        (len(free), len(equations)),
    )
    flat = tile.reshape(-1)
    left = -(spread @ (weights @ flat[stencil(equations)]))
    gather, change, direction = spread.T, np.zeros_like(left), left.copy()
    size = first = float(left @ left)
    for _ in range(count):
        if size <= 1e-10 * first:
            break
        checkpoint()
        curvature = gather @ direction
        length = size / float(curvature @ curvature)
        change += length * direction
        left -= length * (spread @ curvature)
        last, size = size, float(left @ left)
        direction = left + size / last * direction
    flat[free] += change
