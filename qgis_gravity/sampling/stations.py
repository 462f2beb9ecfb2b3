"""Profiles from stations, with no grid."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Array, rms
from ..errors import InterpretationError
from .ground import Ground
from .lines import Line
from .profile import Profile
from .track import Track
from .traverse import traverse_through

#: Unless told otherwise, a line takes the stations within this share of its length.
_DEFAULT_REACH = 0.1


class Readings(NamedTuple):
    """Stations' gravity and its standard errors in mGal, and their heights in metres."""

    gravity: Array
    errors: Array | None = None
    heights: Array | None = None

    def of(self, rows: Array | list[int]) -> Readings:
        errors, heights = (None if each is None else each[rows] for each in self[1:])
        return Readings(self.gravity[rows], errors, heights)


def by_group(groups: Sequence[tuple[str, str]]) -> Iterator[tuple[str, int, list[int]]]:
    """The id, part and rows of each line in a table. A table that names no lines is line 1."""
    rows: dict[tuple[str, str], list[int]] = {}
    for index, group in enumerate(groups):
        rows.setdefault(group, []).append(index)
    parts: Counter[str] = Counter()
    for (line, _), indices in rows.items():
        parts[line] += 1
        yield line or "1", parts[line], indices


def from_distances(line_id: str, part: int, distance: Array, readings: Readings) -> Profile:
    """A profile with no place on a map: x is its distance, and y is 0."""
    try:
        track = Track.unmapped(float(distance.min()), float(distance.max()))
    except InterpretationError:
        return Profile(line_id, part, problem="All the stations are at one distance.")
    return replace(_on_track(line_id, part, track, distance, readings), has_positions=False)


def along_line(
    line: Line, ground: Ground, points: Array, readings: Readings, reach: float
) -> tuple[Profile, Array]:
    """The stations within `reach` metres of a line and between its ends, projected onto it; and
    which those are."""
    near = np.zeros(len(points), dtype=bool)
    try:
        track = Track(line.vertices, ground)
        limit = reach or _DEFAULT_REACH * track.length
        distance, offset, beyond = track.project_all(points)
        near = (np.abs(offset) <= limit) & ~beyond
        if not near.any():
            raise InterpretationError(
                f"No station lies within {limit:,.0f} m of the line. Allow a greater offset, "
                "or check the CRS of both."
            )
    except InterpretationError as error:
        return Profile(line.line_id, line.part, problem=str(error)), near
    profile = _on_track(line.line_id, line.part, track, distance[near], readings.of(near))
    return replace(profile, scatter=rms(offset[near])), near


def along_themselves(
    line_id: str, part: int, ground: Ground, points: Array, readings: Readings, reach: float
) -> tuple[Profile, Array]:
    """`along_line` for the stations' own straight trend; or for their path, if that bends."""
    trend = _trend_line(line_id, part, ground, points)
    profile, near = along_line(trend, ground, points, readings, reach)
    is_straight = near.all() or reach or profile.track is None
    path = None if is_straight else traverse_through(ground.to_space(*points.T).T)
    if path is None:
        return profile, near
    return along_line(Line(line_id, part, points[path]), ground, points, readings, np.inf)


def _trend_line(line_id: str, part: int, ground: Ground, points: Array) -> Line:
    """The straight line that best fits some stations, from the end nearer to the first of them."""
    space = ground.to_space(*points.T)
    if not np.isfinite(space).all():
        return Line(line_id, part, points)  # which `Track` reports
    middle = space.mean(axis=1, keepdims=True)
    direction = np.linalg.svd(space - middle, full_matrices=False)[0][:, :1]
    along = (direction.T @ (space - middle))[0]
    ends = np.sort([along.min(), along.max()])[:: 1 if along[0] <= 0 else -1]
    return Line(line_id, part, np.column_stack(ground.to_map(middle + direction * ends)))


def _on_track(
    line_id: str, part: int, track: Track, distance: Array, readings: Readings
) -> Profile:
    """Sorted, with repeated stations averaged as independent readings."""
    distance, which, counts = np.unique(distance, return_inverse=True, return_counts=True)
    gravity, errors, heights = readings
    return Profile(
        line_id,
        part,
        distance,
        np.bincount(which, gravity) / counts,
        track.locate(distance),
        track,
        errors=None if errors is None else np.sqrt(np.bincount(which, errors**2)) / counts,
        heights=None if heights is None else np.bincount(which, heights) / counts,
    )
