"""Gravity sampled along a line."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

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
    surface
        The grid that was sampled; None for a table.
    scatter
        For stations that were projected onto the line, their RMS distance from it.
    has_positions
        False for a table of distances, whose x is the distance itself.
    problem
        Why there is nothing to interpret; empty if there is something.
    errors, heights
        Each station's standard error (mGal, above 0) and height (m), if its table gives them.
    """

    line_id: str
    part: int
    distance: Array = field(default_factory=lambda: np.empty(0))
    gravity: Array = field(default_factory=lambda: np.empty(0))
    points: Array = field(default_factory=lambda: np.empty((0, 2)))
    track: Track | None = None
    surface: Surface | None = None
    dem: Surface | None = None
    scatter: float = 0.0
    has_positions: bool = True
    problem: str = ""
    errors: Array | None = None
    heights: Array | None = None

    @property
    def name(self) -> str:
        return f"Line {self.line_id}" + (f", part {self.part}" if self.part > 1 else "")

    @property
    def route(self) -> Track:
        """The track of a profile that is known to be usable."""
        if self.track is None:
            raise InterpretationError(self.problem)
        return self.track

    @cached_property
    def cell_size(self) -> float:
        """In metres; 0 for a table."""
        return self.surface.cell_size_under(self.route) if self.surface else 0.0

    @property
    def resolution(self) -> float:
        """In metres: the spacing of the stations behind a grid if it records that, else its cells'.

        Stations are not smoothed, so a table's is 0.
        """
        return max(self.cell_size, self.surface.grid.station_spacing) if self.surface else 0.0

    def between(self, start: float, end: float) -> Profile:
        """The stretch between two distances, which keep their origin."""
        kept = (self.distance >= start) & (self.distance <= end)
        if kept.all():
            return self
        problem = self.problem
        if not problem and np.isnan(self.gravity[kept]).all():
            problem = "No data lie on the chosen stretch of the line."
        return replace(
            self,
            distance=self.distance[kept],
            gravity=self.gravity[kept],
            points=self.points[kept],
            problem=problem,
            errors=None if self.errors is None else self.errors[kept],
            heights=None if self.heights is None else self.heights[kept],
        )
