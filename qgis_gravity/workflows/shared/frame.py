"""A line and the map about it in one plane, for the fits that choose their own window."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Array
from ...errors import InterpretationError
from ...inversion.fitting.observations import Observations
from ...sampling.ground import Plane
from ...sampling.profile import Profile
from .swath import width_of
from .verdict import Verdict, doubt, metres

_FEWEST_CELLS = 40
_THINNED = 0.02  # of a window: the most by which its thinned cells fall short of its data
_FEWEST_ROWS = 3.0  # cells from one side of a window to the other


class NoMap(InterpretationError):
    """The grid beside the line is of no use, so the line must be fitted alone."""


@dataclass(frozen=True)
class Frame:
    """`along` and `across` place the profile's samples. Without a map `along` is their distance.

    `level` is the elevation at which the gravity was observed; None for on the ground.
    """

    profile: Profile
    plane: Plane | None
    along: Array
    across: Array
    level: float | None = None

    @classmethod
    def of_line(cls, profile: Profile, level: float | None = None) -> Frame:
        return cls(profile, None, profile.distance, np.zeros(len(profile.distance)), level)

    @classmethod
    def of_map(cls, profile: Profile, level: float | None = None) -> Frame:
        plane = profile.route.plane(float(profile.distance[[0, -1]].mean()))
        along, across = plane.from_map(*profile.points.T)
        return cls(profile, plane, along, across, level)

    @cached_property
    def samples(self) -> Observations:
        """All of the profile's, with or without gravity."""
        profile = self.profile
        ground = self.ground_at(profile.points)
        if profile.heights is not None and not profile.dem and self.level is None:
            ground = profile.heights
        height = self._height_over(ground) if profile.heights is None else profile.heights
        across = self.across if self.plane else None
        return Observations(self.along, profile.gravity, across, height, ground, profile.errors)

    @property
    def line(self) -> Observations:
        """The samples that hold gravity, as if on a straight line."""
        known = np.flatnonzero(np.isfinite(self.along + self.profile.gravity))
        line = self.samples.chosen(known[np.argsort(self.along[known], kind="stable")])
        return replace(line, across=None).checked("samples")

    def ground_at(self, points: Array) -> Array:
        """Elevations at map points. A gap in the DEM takes that of the nearest point beside it."""
        ground = self.profile.dem.at(points) if self.profile.dem else np.zeros(len(points))
        known = np.isfinite(ground)
        if known.any() and not known.all():
            ground = ground[known][cKDTree(points[known]).query(points)[1]]
        return np.nan_to_num(ground)

    def places_of(self, points: Array) -> tuple[Array, Array, Array]:
        """Along, across and the ground's elevation, of map points. Off the DEM it is the line's."""
        project = self.profile.route.project_all
        along, across = self.plane.from_map(*points.T) if self.plane else project(points)[:2]
        ground = self.profile.dem.at(points) if self.profile.dem else np.full(len(points), np.nan)
        nearest = cKDTree(self.samples.places).query(np.nan_to_num([along, across]).T)[1]
        return along, across, np.where(np.isnan(ground), self.samples.grounds[nearest], ground)

    def check_level(self) -> Verdict:
        highest = self.samples.grounds.max()
        if self.level is None or self.level >= highest:
            return Verdict()
        return doubt(
            f"The ground rises to {metres(highest)}, above the level of the observations.",
            "Give that level as an elevation, and not as a height above the ground.",
        )

    def _height_over(self, ground: Array) -> Array:
        return ground if self.level is None else np.maximum(ground, self.level)

    def read(self, start: float, end: float, reach: float) -> Observations:
        """The grid's cells from `start` to `end` along the plane, and within `reach` across it."""
        surface, cell = self.profile.surface, self.profile.cell_size
        if surface is None or self.plane is None:
            raise NoMap("there is no grid")
        margin = max(cell / 4, (8 * cell - (end - start)) / 2)
        start, end, reach = start - margin, end + margin, max(reach, 4 * cell) + cell / 4
        cells = surface.swath(self.plane, start, end, reach)
        if cells.size:  # a window that runs far past the grid was thinned more than it need be
            slack = _THINNED * (end - start + 2 * reach)
            start, end = max(start, cells[0].min() - slack), min(end, cells[0].max() + slack)
            cells = surface.swath(
                self.plane, start, end, min(reach, np.abs(cells[1]).max() + slack)
            )
        if cells.shape[1] < _FEWEST_CELLS or width_of(cells) < _FEWEST_ROWS * cell:
            raise NoMap("too few cells beside the line hold data")
        data = Observations.on_map(*cells)
        ground = np.zeros(len(data))
        if self.profile.dem:
            ground = self.ground_at(self.plane.to_map(data.along, data.beside))
        return replace(data, height=self._height_over(ground), ground=ground)
