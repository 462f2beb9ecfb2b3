"""Euler deconvolution (Thompson, 1982; Reid and others, 1990), at the peaks of the total gradient.

The gravity g of a source at (x0, y0, z0) whose field falls off with the power N obeys

    (x - x0) dg/dx + (y - y0) dg/dy + (z - z0) dg/dz = -N g + a plane

where the plane stands for the regional. A window in every place gives a spray of solutions, so
there is one only about each peak. It is solved at several heights: continuation quietens the noise
and leaves the equation true, so a depth that changes with the height is not to be trusted.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..interruption import checkpoint, report
from .field import Field

_INDICES = -1, 0, 1, 2  # a thick contact, a sheet's edge, a pipe or a cylinder, and a sphere

#: Times the median: the least peak that is tried. Noise seldom reaches it.
_PEAK = 3.5
_APART = 4.0  # times the height and a cell: the side of a block, in which only the best is tried
_MOST_PEAKS = 500  # at each height

#: A window's half-width over the source's distance below it. The wider one averages more noise
#: away, and the narrower one sees less of the neighbours.
_REACHES = 1.75, 0.9
LEAST_REACH = 3.0  # cells
_DEEPEST = 4.0  # half-widths, below which a window cannot see
_SAMPLES = 10  # on each side of a window's centre, at most
_LEAST_COVER = 0.7  # of a window: the share that must hold data

#: As shares of the depth. An index that is given may fit badly, which only widens the error.
_WORST_ERROR, _WORST_SCATTER, _FINEST = 0.3, 0.15, 1e-3

_ROUNDS = 3  # in which the window follows the depth
_HELD = 1e-3

#: Continuation smooths the noise, so a window holds only about so many independent equations.
_INDEPENDENT = 20


class Solution(NamedTuple):
    """`cell` is a fractional row and column, and lengths are metres. `depth` is below the map.

    `free_index` is the index that fits best, and `strength` the peak in mGal/m.
    """

    cell: Array
    depth: float
    error: float
    structural_index: float
    free_index: float
    window: float
    height: float
    strength: float


class _Level(NamedTuple):
    """The map at one height: gravity, and its gradient by rows, by columns and downward."""

    height: float
    fields: list[Array]

    @classmethod
    def of(cls, field: Field, height: float) -> _Level:
        return cls(height, [field.filtered(height, axis) for axis in ("", *"rcz")])


def euler_solutions(
    field: Field, lowest: float, index: float | None, window: float | None
) -> list[Solution]:
    """One for each source, the strongest first. `window` is the side of a square, in metres."""
    found: list[Solution] = []
    heights = field.heights(lowest)
    level = _Level.of(field, heights[0])
    for done, height in enumerate(heights):
        report(done / len(heights))
        higher = _Level.of(field, 2 * height)
        for peak, reach in product(_peaks(field, level, higher), _REACHES[: 1 if window else 2]):
            checkpoint()
            solution = _about(field, (level, higher), peak, index, window, reach)
            if solution:
                found.append(solution)
        level = higher
    return sorted(_merged(field, found), key=lambda solution: -solution.strength)


def _merged(field: Field, found: list[Solution]) -> Iterator[Solution]:
    """The surest solution about each source, at the mean depth of those with its index."""
    found = sorted(found, key=lambda solution: solution.error / solution.depth)
    table = [(*each.cell, each.depth, each.error, each.structural_index) for each in found]
    rows, columns, depths, errors, indices = np.reshape(table, (-1, 5)).T
    is_left = np.ones(len(found), dtype=bool)
    for number, best in enumerate(found):
        if is_left[number]:
            down, along = field.steps[int(best.cell[0])]
            apart = np.hypot((rows - best.cell[0]) * down, (columns - best.cell[1]) * along)
            near = apart <= np.maximum(np.minimum(2 * depths, best.depth), LEAST_REACH * field.cell)
            alike = near & is_left & (indices == best.structural_index)
            is_left &= ~near
            yield best._replace(depth=np.average(depths[alike], weights=errors[alike] ** -2))


def _peaks(field: Field, level: _Level, higher: _Level) -> Array:
    """Of the gradient's change with height, in which a regional has hardly any part."""
    changes = (low - high for low, high in zip(level.fields[1:], higher.fields[1:]))
    total, inside = np.sqrt(sum(each**2 for each in changes)), field.inside(level.height)
    if not inside.any():
        return np.empty((0, 2))
    least = max(_PEAK * np.median(total[inside]), 10 * field.precision / field.cell)
    # A cell on a crest is above both its neighbours in at least two of the four directions.
    crests = sum(
        (total > np.roll(total, step, (0, 1)))
        & (total >= np.roll(total, np.negative(step), (0, 1)))
        for step in ((0, 1), (1, 0), (1, 1), (1, -1))
    )
    cells = np.argwhere(inside & (total > least) & (crests >= 2))
    cells = cells[np.argsort(-total[tuple(cells.T)], kind="stable")]
    blocks = cells * field.usual_steps // (_APART * (level.height + field.cell))
    firsts = np.sort(np.unique(blocks @ [total.size, 1], return_index=True)[1])
    return cells[firsts[:_MOST_PEAKS]]


def _about(
    field: Field,
    levels: tuple[_Level, _Level],
    peak: Array,
    index: float | None,
    window: float | None,
    share: float,
) -> Solution | None:
    """The solution at the first level, whose error includes its change at the second."""
    height, steps, least = levels[0].height, field.steps[peak[0]], LEAST_REACH * field.cell
    reach, wanted = 0.0, max(window / 2 if window else 3 * height, least)
    for _ in range(1 if window else _ROUNDS):
        found = _window(field, peak, wanted / steps)
        if found is None:
            return None
        reach, cells, offsets = wanted, found, (found - peak) * steps
        _, free, _ = _solve(levels[0], cells, offsets, None)
        taken = min(_INDICES, key=lambda each: abs(each - free)) if index is None else index
        place, _, error = _solve(levels[0], cells, offsets, taken)
        wanted = float(np.clip(share * place[2], max(reach / 2, least), 2 * reach))
    cell = peak + place[:2] / steps
    is_on_map = ((cell >= 0) & (cell + 1 <= field.values.shape)).all()
    if not is_on_map or np.hypot(*place[:2]) > reach / 2 or place[2] > _DEEPEST * reach:
        return None
    higher = _solve(levels[1], cells, offsets, taken)[0][2]
    depth = place[2] - height
    scatter = math.hypot(error, higher - levels[1].height - depth, _FINEST * place[2])
    # Each unit of the index adds about this much depth, so one that fits badly is an error too.
    error = math.hypot(scatter, (free - taken) * place[2] / (taken + 2))
    is_good = error < _WORST_ERROR * depth if index is None else scatter < _WORST_SCATTER * depth
    if not is_good:
        return None
    strength = math.hypot(*(each[tuple(peak)] for each in levels[0].fields[1:]))
    return Solution(cell, depth, error, taken, free, 2 * reach, height, strength)


def _window(field: Field, peak: Array, reach: Array) -> Array | None:
    """Rows of the row and column of cells with data, within so many rows and columns of a peak."""
    strides = np.ceil(reach / _SAMPLES).astype(int)
    counts = np.maximum(reach // strides, 2).astype(int)
    axes = [at + stride * np.arange(-n, n + 1) for at, stride, n in zip(peak, strides, counts)]
    every = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
    cells = every[((every >= 0) & (every < field.values.shape)).all(axis=1)]
    cells = cells[np.isfinite(field.values[tuple(cells.T)])]
    return cells if len(cells) >= _LEAST_COVER * len(every) else None


def _solve(
    level: _Level, cells: Array, offsets: Array, index: float | None
) -> tuple[Array, float, float]:
    """The source's place from the window's centre, the index, and the error of its depth."""
    gravity, *gradient = (each[tuple(cells.T)].astype(float) for each in level.fields)
    known = offsets[:, 0] * gradient[0] + offsets[:, 1] * gradient[1] + (index or 0) * gravity
    columns = np.column_stack([known, *gradient, *([-gravity] if index is None else [])])
    plane = np.linalg.qr(np.column_stack([np.ones(len(cells)), offsets]))[0]
    columns -= plane @ (plane.T @ columns)
    known, terms = columns[:, 0], columns[:, 1:]
    normal = terms.T @ terms
    # Along a long body the place is not fixed, so it is held gently at the window's centre.
    normal[[0, 1], [0, 1]] += _HELD * (normal[0, 0] + normal[1, 1])
    scales = np.sqrt(np.diag(normal)) + 1e-30
    inverse = np.linalg.pinv(normal / np.outer(scales, scales)) / np.outer(scales, scales)
    answer = inverse @ (terms.T @ known)
    variance = np.sum((known - terms @ answer) ** 2) / _INDEPENDENT
    return answer[:3], answer[3] if index is None else index, math.sqrt(variance * inverse[2, 2])
