"""Sampling a grid along lines."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Array
from ..choices import INTERPOLATIONS, check_choice
from ..errors import InputError, InterpretationError
from ..limits import MOST_SAMPLES
from ..units import choose_elevation_unit, choose_gravity_unit
from .absolute import check_is_gravity
from .grid import Grid
from .ground import Ellipsoid, Projector
from .lines import Line
from .profile import Profile
from .surface import Surface
from .track import Track

#: Lines are sampled together, up to this many samples, so that a tile serves many at once.
_BATCH = 200_000


def ground_of(crs: Any, projector: Projector) -> Ellipsoid:
    """The ground under lines in `crs`."""
    if crs is None:
        raise InputError(
            "The lines have no CRS. Set the one they were drawn in: in QGIS, under Layer "
            "Properties > Source or as LINES_CRS; on the command line, with --lines-crs; in "
            "Python, as lines_crs."
        )
    return Ellipsoid(crs, projector)


def gravity_surface(grid: Grid, units: str, crs: Any, projector: Projector) -> tuple[Surface, str]:
    """Gravity in mGal, and a line for the log. A derivative is refused."""
    check_is_gravity(grid)
    return _surface(grid, units, crs, projector)


def _surface(grid: Grid, units: str, crs: Any, projector: Projector) -> tuple[Surface, str]:
    if grid.derivative:
        return Surface(grid, crs, projector), f"The values are a {grid.derivative}, in {grid.unit}."
    unit, message = choose_gravity_unit(units, grid.unit)
    surface = Surface(grid, crs, projector, unit.in_mgal)
    surface.label += f", read in {unit.label}"
    return surface, f"{grid.summary} {message}".strip()


def dem_surface(dem: Grid, units: str, crs: Any, projector: Projector) -> tuple[Surface, str]:
    """The ground's elevation in metres, and a line for the log."""
    metres, message = choose_elevation_unit(units, dem.unit)
    return Surface(dem, crs, projector, metres), f"{dem.summary} {message}".strip()


class Sampler:
    """Turns lines in one CRS into profiles of a gravity grid.

    Parameters
    ----------
    spacing
        Ground metres between samples, which then lie at its multiples and at the line's end.
        With 0, the line is divided evenly into steps as near to the cell size as can be, so
        that it gives the same samples whichever way it was drawn.
    """

    def __init__(
        self,
        grid: Grid,
        crs: Any,
        projector: Projector,
        *,
        units: str = "auto",
        spacing: float = 0.0,
        interpolation: str = "bilinear",
        dem: Grid | None = None,
        dem_units: str = "auto",
    ) -> None:
        if not (math.isfinite(spacing) and spacing >= 0):
            raise InputError(f"The spacing must be 0 or a length in metres; found {spacing:g}.")
        self._spacing = spacing
        self._interpolation = check_choice("interpolation", interpolation, INTERPOLATIONS)
        self.ground = ground_of(crs, projector)
        self.surface, self.unit_message = _surface(grid, units, crs, projector)
        self.dem = None
        if dem:
            self.dem, message = dem_surface(dem, dem_units, crs, projector)
            self.unit_message += f" {message}"

    def profiles(self, lines: Iterable[Line]) -> Iterator[Profile]:
        """A profile for every line, in order. One that holds no gravity has a `problem`."""
        batch: list[Profile] = []
        count = 0
        for line in lines:
            batch.append(self._lay_out(line))
            count += len(batch[-1].distance) + 1
            if count >= _BATCH:
                yield from self._fill(batch)
                batch, count = [], 0
        if batch:
            yield from self._fill(batch)

    def warnings(self) -> list[str]:
        """What the user should know about the parts of the grid that have been read."""
        return self.surface.grid.warnings() + (self.dem.grid.warnings() if self.dem else [])

    def _lay_out(self, line: Line) -> Profile:
        try:
            track = Track(line.vertices, self.ground)
        except InterpretationError as error:
            return Profile(line.line_id, line.part, problem=str(error))
        distance = self._distances(line, track)
        return Profile(
            line.line_id,
            line.part,
            distance,
            points=track.locate(distance),
            track=track,
            surface=self.surface,
            dem=self.dem,
        )

    def _distances(self, line: Line, track: Track) -> Array:
        length = track.length
        steps = length / (self._spacing or self.surface.cell_size_under(track))
        if steps > MOST_SAMPLES:
            raise InputError(
                f"Line {line.line_id} is {length:,.0f} m long and would have {steps:,.0f} samples; "
                f"the limit is {MOST_SAMPLES:,}. Use a wider spacing or a shorter line."
            )
        if not self._spacing:
            whole = max(round(steps), 1)
            return np.arange(whole + 1) * (length / whole)
        return np.append(np.arange(max(math.ceil(steps - 0.01), 1)) * self._spacing, length)

    def _fill(self, batch: list[Profile]) -> Iterator[Profile]:
        points = np.concatenate([profile.points for profile in batch])
        values = self.surface.at(points, self._interpolation)
        start = 0
        for profile in batch:
            gravity = values[start : start + len(profile.distance)]
            start += len(gravity)
            problem = profile.problem
            if not problem and np.isnan(gravity).all():
                problem = (
                    "The line lies outside the grid, or wholly over no data. Move it onto the "
                    "grid, or check the CRS of both."
                )
            yield replace(profile, gravity=gravity, problem=problem)
