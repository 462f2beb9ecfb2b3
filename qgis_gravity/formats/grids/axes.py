"""Even spacings for the coordinates of a grid's rows or columns."""

from __future__ import annotations

import numpy as np

from ...arrays import Array

_ON_LATTICE = 0.06  # of a cell: coordinates are often printed with few decimals

#: The first node, the spacing, and the place of each level counted in spacings.
Axis = tuple[float, float, Array]


def even_axis(levels: Array) -> Axis | None:
    """The even spacing that the levels lie on, perhaps with some missing."""
    gaps = np.diff(levels)
    step = gaps[gaps < 1.5 * gaps.min()].mean()
    index = np.concatenate([[0], np.cumsum(np.round(gaps / step))])
    step = (levels[-1] - levels[0]) / index[-1]
    if np.abs(levels[0] + step * index - levels).max() > _ON_LATTICE * step:
        return None
    return float(levels[0]), float(step), index


def uneven_axis(levels: Array) -> Axis:
    """A spacing as fine as the levels' finest, within reason, to interpolate them to."""
    gaps = np.diff(levels)
    steps = np.ceil((levels[-1] - levels[0]) / max(gaps.min(), np.median(gaps) / 4))
    step = float((levels[-1] - levels[0]) / steps)
    return float(levels[0]), step, (levels - levels[0]) / step


def neighbours(places: Array) -> tuple[Array, Array, Array]:
    """For each even node: the levels before and after it, and its share of the way between."""
    nodes = np.arange(round(places[-1]) + 1)
    between = np.round(np.interp(nodes, places, np.arange(len(places))), 9)
    before = np.floor(between).astype(int)
    return before, np.ceil(between).astype(int), between - before
