"""Joint fits of a fault, on the line and then on the map, and where the fault lies."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Callable

import numpy as np

from ...arrays import Array
from ...errors import InterpretationError
from ...inversion.faults.joint import JointFaultFit, fit_from, known_amplitude
from ...inversion.faults.search import FaultSearch
from ...inversion.faults.slab import Fault, Trace
from ...sampling.profile import Profile
from ..shared.swath import crossing, read_swath, undirected
from ..shared.verdict import Verdict, metres, remark

if TYPE_CHECKING:
    from .job import FaultJob

#: Degrees from square to the line: the strikes from which a fit to the map starts.
_START_TURNS = -45.0, 0.0, 45.0


@dataclass(frozen=True)
class FaultPlace:
    """A fault in relation to the line.

    Attributes
    ----------
    edge
        The distance along the line of the edge of the upthrown slab.
    ahead
        The azimuth square to the strike, on the side to which the line runs.
    turn
        Of that from the line's own azimuth, in degrees; None unless the map measured it.
    """

    edge: float
    ahead: float
    turn: float | None = None

    def distance_at(self, fault: Fault, depth: float) -> float:
        """Along the line, of the point above which the fault plane is at this depth."""
        return self.edge + (depth - fault.upper) * fault.lean / math.cos(
            math.radians(self.turn or 0.0)
        )


def place_on_line(profile: Profile, fault: Fault) -> FaultPlace:
    edge = fault.position_at(fault.upper)
    return FaultPlace(edge, profile.route.plane(edge).azimuth)


def refit_on_map(
    job: FaultJob, profile: Profile, on_line: JointFaultFit, trace: Trace | None
) -> tuple[JointFaultFit, FaultPlace]:
    """The map's version of a fit. Raises if the grid beside the line is of no use."""
    start = on_line.finite
    edge = on_line.fault.position_at(on_line.fault.upper)
    centre = trace.distance if trace else edge
    length = abs(edge - centre) + (start.lower + start.throw * abs(start.lean))
    swath = read_swath(profile, [centre], on_line.fault.upper, length)
    start = replace(start, origin=start.origin - centre)
    guesses = [
        replace(start, upper=start.upper * cos, lower=start.lower * cos, turn=turn)
        for turn, cos in zip(_START_TURNS, np.cos(np.radians(_START_TURNS)))
    ]
    in_swath = Trace(0.0, trace.depth) if trace else None
    search = FaultSearch(swath.cells, job.regional, in_swath, known_amplitude(**job.slab))
    fit = fit_from(search, guesses, job.density_contrast, swath.along, swath.across)
    fault = fit.fault
    edge = crossing(
        profile, fault.beyond(swath.along, swath.across) - fault.upper * fault.lean, edge
    )
    ahead = swath.plane.azimuth + fault.turn
    return fit, FaultPlace(edge, ahead % 360, undirected(ahead - profile.route.plane(edge).azimuth))


def choose_origin(
    job: FaultJob, profile: Profile, seen: Callable[[], float]
) -> tuple[float | None, Verdict]:
    """Of several mapped faults, the one nearest to where the gravity has it, as `seen`."""
    if job.origin is not None:
        if not profile.distance[0] <= job.origin <= profile.distance[-1]:
            raise InterpretationError(
                f"The origin, {metres(job.origin)}, is off the line, which runs from "
                f"{metres(profile.distance[0])} to {metres(profile.distance[-1])}."
            )
        return job.origin, Verdict()
    if not len(job.traces):
        return None, Verdict()
    found = crossings(profile, job.traces)
    if not found:
        return None, remark(
            "No mapped fault crosses this line, so the origin comes from the gravity."
        )
    near = seen() if len(found) > 1 else 0.0
    return min(found, key=lambda distance: abs(distance - near)), Verdict()


def crossings(profile: Profile, traces: Sequence[Array]) -> list[float]:
    """The distances at which mapped faults (vertices in the lines' CRS) cut the line."""
    line = profile.route.vertices
    low, high = line.min(axis=0), line.max(axis=0)
    found = []
    for trace in traces:
        if len(trace) < 2 or (trace.min(axis=0) > high).any() or (trace.max(axis=0) < low).any():
            continue
        steps = np.diff(trace, axis=0)
        for start, step in zip(line, np.diff(line, axis=0)):
            apart = trace[:-1] - start
            with np.errstate(divide="ignore", invalid="ignore"):
                on_line, on_trace = (
                    _cross(apart, steps) / _cross(step, steps),
                    _cross(apart, step) / _cross(step, steps),
                )
            cut = (np.abs(on_line - 0.5) <= 0.5 + 1e-9) & (np.abs(on_trace - 0.5) <= 0.5 + 1e-9)
            found += [profile.route.project(*(start + share * step))[0] for share in on_line[cut]]
    return found


def _cross(one: Array, other: Array) -> Array:
    return one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0]
