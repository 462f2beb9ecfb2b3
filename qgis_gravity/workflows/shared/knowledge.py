"""What a geologist knows of a body or a contact, as its fit takes it; and what came of that."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Callable, Protocol

import numpy as np

from ...arrays import Array
from ...choices import regional_order
from ...errors import InterpretationError
from ...formats.wells.boreholes import Wells
from ...inversion.background.bad_readings import BadReading, Left, without_bad_readings
from ...inversion.background.model import Background
from ...inversion.fitting.given import Contrast, Given, Known
from ...inversion.fitting.observations import Observations
from ...sampling.ground import Projector
from ...sampling.profile import Profile
from ...units import GRAVITATIONAL_CONSTANT
from ..basins.outcrop import points_inside
from ..tops.well_ties import on_ground, take_wells
from .frame import Frame
from .log import Log
from .verdict import Verdict, doubt, metres, remark

_CONTRADICTED = 4.0  # standard errors
_WRONG_DENSITY = 0.1  # g/cm3: rocks differ by less than this from one hill to the next


class Informed(Protocol):
    """The settings that the two jobs share."""

    @property
    def regional(self) -> str: ...

    @property
    def density_contrast(self) -> float | None: ...

    @property
    def contrast_error(self) -> float | None: ...

    @property
    def top_depth(self) -> float | None: ...

    @property
    def wells(self) -> Wells | None: ...

    @property
    def outcrop(self) -> Sequence[Array] | None: ...


def place_knowledge(
    values: Mapping[str, Any], crs: Any, projector: Projector, log: Log, of_body: bool = False
) -> dict[str, Any]:
    """The settings, with the wells and the outcrop read and in `crs`."""
    values = dict(values)
    values["wells"] = take_wells(values, crs, projector, log, of_body)
    if values.get("outcrop") is not None:
        values["outcrop"] = values["outcrop"].in_crs(crs, projector, log, "outcrop polygons")
    return values


def given_to(job: Informed, frame: Frame) -> Given:
    contrast = job.density_contrast or 0.0
    holes = np.hstack([_wells(job.wells, frame), _outcrop(job.outcrop, frame)])
    holes = holes[:, np.isfinite(holes[[0, 1, 5]]).all(axis=0)]
    return Given(
        regional_order(job.regional),
        Contrast(abs(contrast) or None, job.contrast_error),
        contrast,
        job.top_depth,
        Known(*holes) if holes.size else None,
        frame.profile.resolution,
    )


def _wells(wells: Wells | None, frame: Frame) -> Array:
    """The rows of a `Known`. The rock is the last of the wells' formations."""
    if not wells or not wells.boreholes:
        return np.empty((6, 0))
    profile, holes = frame.profile, wells.boreholes
    if holes[0].point and not profile.has_positions:
        raise InterpretationError(
            "The profile has no place on the map, so the wells need a column dist_m, not x and y."
        )
    points = np.array([each.point or profile.route.locate(each.distance)[0] for each in holes])
    depths = [
        (each.picks[-1], each.exit, each.end) if each else (np.nan,) * 3
        for each in on_ground(holes, points, profile.dem)
    ]
    along, across, ground = frame.places_of(points)
    return np.vstack([along, across, ground, ground - np.transpose(depths)])


def _outcrop(rings: Sequence[Array] | None, frame: Frame) -> Array:
    """Its corners, and the samples on it."""
    if not rings:
        return np.empty((6, 0))
    samples = frame.profile.points
    along, across, ground = frame.places_of(
        np.vstack([*rings, samples[points_inside(rings, samples)]])
    )
    return np.array([along, across, ground, ground, np.nan * ground, ground])


def check_knowledge(job: Informed, holes: int, worst_miss: float, what: str) -> Verdict:
    """`holes` bore on the fit, which is of `what`."""
    if worst_miss > _CONTRADICTED:
        return doubt(
            f"No {what} fits both the gravity and what the wells or the outcrop show.",
            "Check the contrast, and that they show the same rock.",
        )
    if not holes and (job.wells or job.outcrop):
        return remark(f"No well or outcrop lies near the {what}, so none was used.", "", True)
    return Verdict()


def check_hills(background: Background, residual: Array, peak: float) -> Verdict:
    """Whether the gravity follows the ground, by enough to matter beside an anomaly's `peak`."""
    gradient = background.hill_gradient(residual)
    excess = gradient / (2 * np.pi * GRAVITATIONAL_CONSTANT)
    if abs(excess) < _WRONG_DENSITY or abs(gradient) * np.ptp(background.data.grounds) < peak / 10:
        return Verdict()
    return remark(
        f"The gravity follows the ground, as if it were reduced with a density {abs(excess):.2f} "
        f"g/cm3 too {'low' if excess > 0 else 'high'}. The fit allows for that.",
        is_essential=True,
    )


def screened(profile: Profile, fitted: Callable[[Observations], Array]) -> tuple[Profile, Verdict]:
    """A table with gaps in place of its bad readings, as a model's `fitted` gravity shows them."""
    if profile.surface:
        return profile, Verdict()
    line = Observations.on_line(profile.distance, profile.gravity, profile.errors)
    bad = without_bad_readings(line, lambda rest: Left.by(fitted(rest), rest))[1]
    gravity = profile.gravity.copy()
    for each in bad:
        gravity[(profile.distance == each.along) & (gravity == each.gravity)] = np.nan
    return replace(profile, gravity=gravity), name_bad_readings(bad)


def name_bad_readings(readings: Sequence[BadReading]) -> Verdict:
    if not readings:
        return Verdict()
    named = " and ".join(f"{metres(each.along)} ({each.miss:+.2g} mGal out)" for each in readings)
    what = "The reading at {} was" if len(readings) == 1 else "The readings at {} were"
    return remark(f"{what.format(named)} left out.", is_essential=True)
