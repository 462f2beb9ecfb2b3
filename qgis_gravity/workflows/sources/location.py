"""Joint fits for a profile, on the line and then on the map, and where their bodies lie."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array
from ...inversion.sources.joint import JointFit
from ...inversion.sources.joint_map import fit_on_map
from ...inversion.sources.shapes import FORMS, Body
from ...sampling.profile import Profile
from ..shared.swath import Swath, crossing, read_swath, undirected

_MOST_TURN = 70.0  # degrees: a start well within the turn that a fit allows


@dataclass(frozen=True)
class Place:
    """Where a body is. `offset` and `strike` are None unless the map measured them.

    Attributes
    ----------
    point
        Map coordinates, of shape (1, 2).
    turn
        Of a long body's axis from square to the line, in degrees clockwise.
    """

    point: Array
    distance: float
    offset: float | None = None
    strike: float | None = None
    turn: float = 0.0

    def apparent_depth(self, depth: float) -> float:
        """What the line alone would give for a body here."""
        return math.hypot(depth, self.offset or 0.0) / abs(math.cos(math.radians(self.turn)))


def place_on_line(profile: Profile, body: Body) -> Place:
    return Place(profile.route.locate(body.position), body.position)


def refit_on_map(
    profile: Profile, on_line: Sequence[JointFit], shape: str, regional: str
) -> list[tuple[JointFit, Place]]:
    """The map's version of each fit. Raises if the grid beside the line is of no use."""
    bodies = [fit.body for fit in on_line]
    size = max(max(body.depth, body.half_width) for body in bodies)
    swath = read_swath(profile, [body.position for body in bodies], size)
    starts = [_into_swath(profile, swath, body) for body in bodies]
    fits = fit_on_map(swath.cells, starts, shape, regional, swath.along, swath.across)
    return [(fit, _place(profile, swath, fit.body, body)) for fit, body in zip(fits, bodies)]


def _into_swath(profile: Profile, swath: Swath, body: Body) -> Body:
    along, across = swath.plane.from_map(*profile.route.locate(body.position).T)[:, 0]
    if FORMS[body.shape].round:
        return replace(body, position=along, offset=across)
    bend = undirected(profile.route.plane(body.position).azimuth - swath.plane.azimuth)
    turn = np.clip(bend, -_MOST_TURN, _MOST_TURN)
    return replace(body, position=along + across * math.tan(math.radians(turn)), turn=float(turn))


def _place(profile: Profile, swath: Swath, body: Body, on_line: Body) -> Place:
    if FORMS[body.shape].round:
        point = swath.plane.to_map(body.position, body.offset)
        return Place(point, *profile.route.project(*point[0]))
    distance = crossing(profile, body.beyond(swath.along, swath.across), on_line.position)
    strike = (swath.plane.azimuth + 90 + body.turn) % 180
    turn = undirected(strike - 90 - profile.route.plane(distance).azimuth)
    return Place(profile.route.locate(distance), distance, 0.0, strike, turn)
