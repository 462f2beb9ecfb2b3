"""A line and the map about it in one plane, for the fits that choose their own window."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...errors import InterpretationError
from ...inversion.fitting.observations import Observations
from ...sampling.ground import Plane
from ...sampling.profile import Profile
from .swath import width_of

_FEWEST_CELLS = 40
_FEWEST_ROWS = 3.0  # cells from one side of a window to the other


class NoMap(InterpretationError):
    """The grid beside the line is of no use, so the line must be fitted alone."""


@dataclass(frozen=True)
class Frame:
    """`along` and `across` place the profile's samples. Without a map `along` is their distance."""

    profile: Profile
    plane: Plane | None
    along: Array
    across: Array

    @classmethod
    def of_line(cls, profile: Profile) -> Frame:
        return cls(profile, None, profile.distance, np.zeros(len(profile.distance)))

    @classmethod
    def of_map(cls, profile: Profile) -> Frame:
        plane = profile.route.plane(float(profile.distance[[0, -1]].mean()))
        return cls(profile, plane, *plane.from_map(*profile.points.T))

    @property
    def line(self) -> Observations:
        return Observations.on_line(self.along, self.profile.gravity)

    def read(self, start: float, end: float, reach: float) -> Observations:
        """The grid's cells from `start` to `end` along the plane, and within `reach` across it."""
        surface, cell = self.profile.surface, self.profile.cell_size
        if surface is None or self.plane is None:
            raise NoMap("there is no grid")
        margin = max(cell / 4, (8 * cell - (end - start)) / 2)
        cells = surface.swath(
            self.plane, start - margin, end + margin, max(reach, 4 * cell) + cell / 4
        )
        if cells.shape[1] < _FEWEST_CELLS or width_of(cells) < _FEWEST_ROWS * cell:
            raise NoMap("too few cells beside the line hold data")
        return Observations.on_map(*cells)
