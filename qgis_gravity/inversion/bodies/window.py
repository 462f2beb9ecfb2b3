"""Which cells of the map a body is fitted to."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Array
from ...errors import InterpretationError
from ..fitting.observations import CellReader, Observations
from .solid import Solid

#: In flanks: how far beyond its outline a body's background is read. It is the body that sets the
#: window, and not the line, so that two lines over it see the same data.
_REACH = 6.0
_FEWEST_CELLS = 40

#: How densely cells are taken over a neighbour, and far from any body, beside over the target.
_ON_NEIGHBOUR, _ELSEWHERE = 0.4, 0.03


def cells_about(solid: Solid, read: CellReader) -> Observations:
    margin = _REACH * solid.flank
    low, high = solid.widest.min(axis=0) - margin, solid.widest.max(axis=0) + margin
    cells = read(low[0], high[0], max(-low[1], high[1]))
    cells = cells.chosen(outside_by(solid.widest, *cells.places.T) <= margin)
    if len(cells) < _FEWEST_CELLS:
        raise InterpretationError("Too few cells about the anomaly hold data. Use a finer grid.")
    return cells


def most_telling(cells: Observations, solids: Sequence[Solid], most: int) -> Observations:
    """Dense over the bodies, of which the target is first, and sparse between them."""
    apart = [outside_by(each.widest, *cells.places.T) / each.flank for each in solids]
    weights = 1 / (1 + np.maximum(apart, 0) ** 2)
    weights[1:] *= _ON_NEIGHBOUR
    return cells.spread_evenly(most, weights.max(axis=0) + _ELSEWHERE)


def has_data(cells: Observations, points: Array) -> Array:
    """Whether each point, a row of along and across, is within a spacing and a half of a cell."""
    tree = cKDTree(np.column_stack([cells.along, cells.beside]))
    spacing = float(np.median(tree.query(tree.data[::10], 2)[0][:, 1]))
    return tree.query(points)[0] < 1.5 * spacing


def outside_by(outline: Array, along: Array, across: Array | float) -> Array:
    """How far each point is from a polygon; negative inside it.

    The `outline` has the shape (vertices, 2), or (..., points, vertices, 2) for one to each point.
    """
    corner_x, corner_y = outline[..., 0], outline[..., 1]
    x, y = along[:, None] - corner_x, (across + 0 * along)[:, None] - corner_y
    dx, dy = (np.roll(each, -1, axis=-1) - each for each in (corner_x, corner_y))
    share = np.clip((x * dx + y * dy) / (dx * dx + dy * dy + 1e-30), 0, 1)
    distance = np.sqrt(((x - share * dx) ** 2 + (y - share * dy) ** 2).min(axis=-1))
    crossings = ((y > 0) != (y > dy)) & ((x * dy < y * dx) == (dy > 0))
    return np.where(crossings.sum(axis=-1) % 2, -distance, distance)
