"""A drawn line, measured in ground metres."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..errors import InterpretationError
from ..interruption import checkpoint
from .ground import Ground, Plane

#: Knots are at most this many metres apart. Between them, map and ground distance are
#: proportional to within a few centimetres in any usual projection.
_KNOT_SPACING = 1000.0
_SHORTEST = 1e-6
_PAIRS = 200_000  # of a point and a piece of the line, compared at once


class Track:
    """Converts between distance along a line and position on the map.

    Segments are straight in the line's own CRS, as QGIS draws them. The one exception is a jump
    of more than 180 degrees of longitude, which is taken the short way, over the antimeridian.
    """

    def __init__(self, vertices: Array, ground: Ground) -> None:
        if len(vertices) < 2:
            raise InterpretationError("The line is empty. Draw it with two points or more.")
        x, y = np.asarray(vertices, dtype=float).T[:2]
        if ground.in_degrees and np.isfinite(x).all():
            x = np.degrees(np.unwrap(np.radians(x))) if np.ptp(x) > 180 else x
        self.ground = ground
        self.vertices = np.column_stack([x, y])

        pieces = np.ceil(_chords(ground.to_space(x, y)) / _KNOT_SPACING)
        vertex_knots = np.concatenate([[0.0], np.cumsum(np.maximum(pieces, 1))])
        knots = np.arange(vertex_knots[-1] + 1)
        self._x = np.interp(knots, vertex_knots, x)
        self._y = np.interp(knots, vertex_knots, y)
        self._points = ground.to_space(self._x, self._y)
        self._distance = np.concatenate([[0.0], np.cumsum(_chords(self._points))])
        self.length = float(self._distance[-1])
        if self.length < _SHORTEST:
            raise InterpretationError("The line has no length: all its points coincide.")

    @classmethod
    def unmapped(cls, start: float, end: float) -> Track:
        """The x axis from `start` to `end`, for a table: x is the distance itself."""
        track = cls(np.array([[start, 0.0], [end, 0.0]]), Ground())
        track._distance = track._distance + start
        return track

    def locate(self, distance: Array | float) -> Array:
        """Map coordinates, of shape (n, 2). Distances beyond an end stop at that end."""
        return np.column_stack([np.interp(distance, self._distance, c) for c in (self._x, self._y)])

    def locate_beyond(self, distance: Array) -> Array:
        """`locate`, but going straight on past the ends, in the line's CRS."""
        points = self.locate(distance)
        for end, inward in ((self._distance[0], 1), (self._distance[-1], -1)):
            step = inward * min(self.length, _KNOT_SPACING) / 100
            past = np.minimum((distance - end) * inward, 0.0) * inward
            points += np.outer(past / step, self.locate(end + step) - self.locate(end))
        return points

    def distances_of(self, points: Array) -> Array:
        """The inverse of `locate_beyond`."""
        return distances_along(np.column_stack([self._x, self._y]), self._distance, points)

    def plane(self, distance: float) -> Plane:
        """Local ground coordinates at a distance, turned to the line's direction there."""
        step = 1e-3 * min(self.length, _KNOT_SPACING)
        x, y = self.locate(distance + np.array([-step, 0.0, step])).T
        behind, origin, ahead = self.ground.to_space(x, y).T
        east, north = self.ground.east_and_north(origin)
        heading = np.arctan2((ahead - behind) @ east, (ahead - behind) @ north)
        sin, cos = np.sin(heading), np.cos(heading)
        axes = np.array([sin * east + cos * north, cos * east - sin * north])
        return Plane(self.ground, origin, float(x[1]), float(np.degrees(heading) % 360), axes)

    def project(self, x: float, y: float) -> tuple[float, float]:
        """The distance of the line's nearest point, and the offset from it (right is positive)."""
        distance, offset, _ = self.project_all(np.array([[x, y]]))
        return float(distance[0]), float(offset[0])

    def project_all(self, points: Array) -> tuple[Array, Array, Array]:
        """`project` for points of shape (n, 2), and whether each lies beyond an end of the line."""
        targets = self.ground.to_space(*points.T)
        up = np.cross(*self.ground.east_and_north(self._points[:, 0]))
        knots = np.flatnonzero(np.diff(self._distance) >= _SHORTEST)
        lengths, starts = np.diff(self._distance)[knots], self._points[:, knots]
        directions = (self._points[:, knots + 1] - starts) / lengths
        found = []
        for some in np.array_split(targets.T, len(points) * len(knots) // _PAIRS + 1):
            relative = some[:, :, None] - starts
            ahead = (relative * directions).sum(axis=1)
            foot = np.clip(ahead, 0, lengths)
            gap = np.linalg.norm(relative - directions * foot[:, None], axis=1)
            row, knot = np.arange(len(some)), np.argmin(gap, axis=1)
            side = (np.cross(directions.T[knot], up) * relative[row, :, knot]).sum(axis=1)
            along = self._distance[knots[knot]] + foot[row, knot]
            found.append(
                [along, np.copysign(gap[row, knot], side), np.abs(ahead - foot)[row, knot]]
            )
        distance, offset, overshoot = np.concatenate(found, axis=1)
        at_end = np.minimum(distance - self._distance[0], self._distance[-1] - distance) < _SHORTEST
        return distance, offset, at_end & (overshoot > 1e-3 * self.length)

    def turning(self, start: float, end: float) -> float:
        """How far the line's direction ranges between two distances, in degrees."""
        low, high = np.clip([start, end], self._distance[0], self._distance[-1])
        if high - low < _SHORTEST:
            return 0.0
        x, y = self.locate(np.linspace(low, high, 9)).T
        along, across = np.diff(self.plane((low + high) / 2).from_map(x, y))
        return float(np.degrees(np.ptp(np.unwrap(np.arctan2(across, along)))))


def distances_along(line: Array, distance: Array, points: Array, overrun: float = 0.0) -> Array:
    """For points that lie on a line or straight beyond its ends, from its vertices' distances.

    Samples of a line cut its corners. With an `overrun` of 1 each piece goes on for its own length
    at both ends, so that a point in a corner is still found on one of the two legs.
    """
    (x, y), (step_x, step_y) = line[:-1].T, np.diff(line, axis=0).T
    squared = np.maximum(step_x**2 + step_y**2, 1e-300)
    low, high = np.full(len(x), -overrun), np.full(len(x), 1 + overrun)
    low[0], high[-1] = -np.inf, np.inf
    found = []
    for some in np.array_split(points, len(points) * len(x) // _PAIRS + 1):
        checkpoint()
        east, north = some[:, :1] - x, some[:, 1:] - y
        share = np.clip((east * step_x + north * step_y) / squared, low, high)
        nearest = ((east - share * step_x) ** 2 + (north - share * step_y) ** 2).argmin(axis=1)
        own = share[np.arange(len(some)), nearest]
        found.append(distance[nearest] + own * (distance[nearest + 1] - distance[nearest]))
    return np.concatenate(found)


def _chords(points: Array) -> Array:
    chords = np.sqrt(((points[:, 1:] - points[:, :-1]) ** 2).sum(axis=0))
    if not np.isfinite(chords).all():
        raise InterpretationError(
            "The line has points that lie nowhere on Earth in its CRS. Check the layer's CRS."
        )
    return chords
