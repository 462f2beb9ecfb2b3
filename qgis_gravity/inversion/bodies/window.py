"""Which cells of the map a body is fitted to."""

from __future__ import annotations

from typing import Callable

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Array
from ..fitting.observations import Observations
from .model import solid_gravity
from .solid import TOP, Solid

#: Gives the cells from a start to an end along the line, and within a reach to each side of it.
CellReader = Callable[[float, float, float], Observations]


def margin_of(solid: Solid, ends: tuple[float, float]) -> float:
    """How far beyond the outline the data are fitted.

    The line's ends say how much of the map belongs to the anomaly. But the regional cannot be told
    from less than the body's own flanks, and beyond its tails there are only other bodies.
    """
    (_, width, _), depth = solid.axes, solid.centre_depth
    along = solid.widest[:, 0]
    drawn = max((ends[1] - ends[0] - min(np.ptp(along), 1.5 * width)) / 2, 0.0)
    return float(np.clip(drawn, _flank(solid), 0.8 * width + 6 * depth))


def _flank(solid: Solid) -> float:
    return 0.2 * solid.axes[1] + 1.5 * solid.centre_depth


def has_data(cells: Observations, points: Array) -> Array:
    """Whether each point, a row of along and across, is within a spacing and a half of a cell."""
    tree = cKDTree(np.column_stack([cells.along, cells.beside]))
    spacing = float(np.median(tree.query(tree.data[::10], 2)[0][:, 1]))
    return tree.query(points)[0] < 1.5 * spacing


def stops_short(cells: Observations, solid: Solid) -> bool:
    """Whether the survey ends on the body's flanks, around more than a third of it."""
    outward = solid.widest - solid.widest.mean(axis=0)
    outward *= 0.8 * _flank(solid) / np.linalg.norm(outward, axis=1)[:, None]
    return bool(has_data(cells, solid.widest + outward).mean() < 2 / 3)


def cells_about(solid: Solid, margin: float, read: CellReader) -> Observations:
    low, high = solid.widest.min(axis=0) - margin, solid.widest.max(axis=0) + margin
    cells = read(low[0], high[0], max(-low[1], high[1]))
    return cells.chosen(outside_by(solid.widest, cells.along, cells.beside) <= margin)


def outside_by(outline: Array, along: Array, across: Array | float) -> Array:
    """How far each point is from a polygon; negative inside it."""
    x, y = along - outline[:, :1], across + 0 * along - outline[:, 1:]
    dx, dy = (np.roll(outline, -1, axis=0) - outline).T[..., None]
    share = np.clip((x * dx + y * dy) / (dx * dx + dy * dy + 1e-30), 0, 1)
    distance = np.sqrt(((x - share * dx) ** 2 + (y - share * dy) ** 2).min(axis=0))
    crossings = ((y > 0) != (y > dy)) & ((x * dy < y * dx) == (dy > 0))
    return np.where(crossings.sum(axis=0) % 2, -distance, distance)


def most_telling(cells: Observations, solid: Solid, most: int) -> Observations:
    """Half of them spread evenly, and half where gravity responds most to the body's depth."""
    deeper = solid.parameters.copy()
    deeper[TOP] += 0.2
    form = solid.form.coarse()
    now, then = (
        solid_gravity(Solid(form, each), cells.along, cells.beside)
        for each in (solid.parameters, deeper)
    )
    response = np.abs(now - then)
    return cells.spread_evenly(most, 1 + response / (response.mean() or 1.0))
