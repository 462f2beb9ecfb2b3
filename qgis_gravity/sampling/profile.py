"""Gravity sampled along a line."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Array
from ..errors import InterpretationError
from .surface import Surface
from .track import Track


@dataclass(frozen=True)
class Profile:
    """Gravity (mGal, NaN for no data) against increasing ground distance (m).

    Attributes
    ----------
    track
        Where the profile lies. None if the line is unusable; `problem` then says why.
    points
        The samples' map coordinates, of shape (n, 2).
    surface, cell_size
        The grid that was sampled and its cell size in metres; None and 0 for a table.
    problem
        Why there is nothing to interpret; empty if there is something.
    """

    line_id: str
    part: int
    distance: Array = field(default_factory=lambda: np.empty(0))
    gravity: Array = field(default_factory=lambda: np.empty(0))
    points: Array = field(default_factory=lambda: np.empty((0, 2)))
    track: Track | None = None
    surface: Surface | None = None
    cell_size: float = 0.0
    dem: Surface | None = None
    problem: str = ""

    @classmethod
    def from_table(cls, line_id: str, distance: Array, gravity: Array) -> Profile:
        """A profile with no place on a map: x is its distance, and y is 0."""
        track = Track.unmapped(float(distance[0]), float(distance[-1]))
        return cls(line_id, 1, distance, gravity, track.locate(distance), track)

    @property
    def name(self) -> str:
        return f"Line {self.line_id}" + (f", part {self.part}" if self.part > 1 else "")

    @property
    def route(self) -> Track:
        """The track of a profile that is known to be usable."""
        if self.track is None:
            raise InterpretationError(self.problem)
        return self.track

    def between(self, start: float, end: float) -> Profile:
        """The stretch between two distances, which keep their origin."""
        kept = (self.distance >= start) & (self.distance <= end)
        return replace(
            self, distance=self.distance[kept], gravity=self.gravity[kept], points=self.points[kept]
        )
