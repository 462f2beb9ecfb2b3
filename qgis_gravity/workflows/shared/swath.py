"""The part of the grid about an anomaly, for the fits that use the map."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...errors import InterpretationError
from ...inversion.fitting.observations import Observations
from ...sampling.ground import Plane
from ...sampling.profile import Profile

#: How far the swath reaches from an anomaly, in units of its size. Beyond these there is little
#: left of the anomaly to fit, and more and more of its neighbours.
_ALONG, _ACROSS = 8.0, 3.0
_FEWEST_CELLS = 40
_FEWEST_ROWS = 3.0  # cells from one side of the swath to the other


@dataclass(frozen=True)
class Swath:
    """Cells in the coordinates of `plane`, and the profile's samples in the same coordinates.

    `along` and `across` are NaN for samples outside the swath, and so is any curve made from them.
    """

    plane: Plane
    cells: Observations
    along: Array
    across: Array


def read_swath(
    profile: Profile, positions: Sequence[float], size: float, length: float = 0.0
) -> Swath:
    """The swath about anomalies at the given distances, `size` metres deep or half-wide.

    `length` stands in for `size` along the line, if it is greater.
    It never runs past the ends of the line, nor is it wider than the line is long: the user's
    line says how much of the map belongs to the anomaly.
    """
    if profile.surface is None or profile.track is None:
        raise InterpretationError("there is no grid")
    size = max(size, 1.5 * profile.cell_size)
    first, last = min(positions), max(positions)
    plane = profile.track.plane((first + last) / 2)
    along, across = plane.from_map(*profile.points.T)
    length = _ALONG * max(size, length)
    near = (profile.distance >= first - length) & (profile.distance <= last + length)
    near[np.argmin(np.abs(profile.distance - first))] = True
    start, end = along[near].min(), along[near].max()
    bends = np.abs(plane.from_map(*profile.track.locate(np.array(positions)).T)[1]).max()
    reach = bends + min(_ACROSS * size, np.ptp(profile.distance) / 2)

    # A quarter of a cell more keeps the edges off the nodes when a line runs along the grid.
    margin = profile.cell_size / 4
    cells = profile.surface.swath(plane, start - margin, end + margin, reach + margin)
    if cells.shape[1] < _FEWEST_CELLS or width_of(cells) < _FEWEST_ROWS * profile.cell_size:
        raise InterpretationError("too few cells beside the line hold data")
    outside = np.where(near & (np.abs(across) <= reach), 0.0, np.nan)
    return Swath(plane, Observations.on_map(*cells), along + outside, across + outside)


def width_of(cells: Array) -> float:
    """Of a strip that spreads as much as the cells do in their narrowest direction."""
    return float(np.sqrt(12 * max(np.linalg.eigvalsh(np.cov(cells[:2]))[0], 0.0)))


def crossing(profile: Profile, beyond: Array, near: float) -> float:
    """The distance, nearest to `near`, at which `beyond` (a value for each sample) is zero."""
    changes = np.flatnonzero((beyond[:-1] * beyond[1:] <= 0) & (beyond[:-1] != beyond[1:]))
    if not len(changes):
        raise InterpretationError("the structure that fits the map does not cross the line")
    before, after = beyond[changes], beyond[changes + 1]
    zeros = profile.distance[changes] + np.diff(profile.distance)[changes] * before / (
        before - after
    )
    return float(zeros[np.argmin(np.abs(zeros - near))])


def undirected(angle: float) -> float:
    """The angle between two undirected lines, from -90 to 90 degrees."""
    return (angle + 90) % 180 - 90
