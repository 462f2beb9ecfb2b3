"""The method that fits a thick step: the edge of a basin."""

from __future__ import annotations

import math
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ...errors import InterpretationError
from ...inversion.background.bad_readings import without_bad_readings
from ...inversion.faults.contact import ContactFit, fit_contact
from ...inversion.fitting.intervals import leaves_crust
from ...inversion.fitting.observations import Observations
from ...sampling.profile import Profile
from ..shared.frame import Frame, NoMap
from ..shared.knowledge import check_hills, check_knowledge, given_to, name_bad_readings
from ..shared.line_checks import check_coverage, check_detection, say_assumed
from ..shared.rows import Rows
from ..shared.swath import crossing, undirected
from ..shared.verdict import Verdict, doubt, remark
from . import checks
from .location import FaultPlace, choose_origin, place_on_line
from .rows import fault_row

if TYPE_CHECKING:
    from .job import FaultJob

#: RMS misfit over the anomaly's range. Up to this it is clutter, which the intervals allow for.
_POOR_FIT = 0.1

#: Standard deviations of the background. A step that is fitted to smooth noise seldom passes 5.
_CLEAR = 6.0


def by_contact(job: FaultJob, profile: Profile) -> tuple[ContactFit, Rows]:
    line = Frame.of_line(profile, job.observation_height)

    def seen() -> float:
        return _fit(job, line, None, line.line).fault.origin

    origin, verdict = choose_origin(job, profile, seen)
    found = None
    if job.use_map and profile.surface:
        try:
            found = _on_map(job, profile, origin)
        except InterpretationError as error:
            reason = error if isinstance(error, NoMap) else "no step on it crosses the line"
            verdict += doubt(
                f"The map could not be used, as {reason}.", "Draw the line square to the strike."
            )
    if found is None:
        fit, bad = without_bad_readings(line.line, partial(_fit, job, line, origin))
        found, verdict = (fit, place_on_line(profile, fit.fault)), verdict + name_bad_readings(bad)
    fit, place = found
    fault = fit.fault
    middle = (fault.upper + fault.lower) / 2
    if leaves_crust(fault.lower):
        raise InterpretationError(
            "Only a step that reaches below the crust gives this anomaly. Try a larger contrast, "
            "and check the units."
        )
    verdict = check_detection(fit.significance, "step", _CLEAR) + verdict
    # A step that is sharper than the cells needs no doubt, as its upper interval then reaches 0.
    half_width, position = max(middle, 2 * profile.resolution), place.distance_at(fault, middle)
    verdict += check_coverage(profile, position, half_width, place.turn is not None)
    verdict += checks.check_misfit(fit, fit.relief, _POOR_FIT) + _remarks(job, fit, place)
    verdict += check_knowledge(job, fit.holes, fit.worst_miss, "step")
    verdict += check_hills(fit.background, fit.residual, fit.relief)
    return fit, fault_row(profile, job.method, fit, place, verdict + line.check_level())


def _fit(job: FaultJob, frame: Frame, origin: float | None, line: Observations) -> ContactFit:
    if origin is not None:
        origin = float(np.interp(origin, frame.profile.distance, frame.along))
    read = frame.read if frame.plane else None
    return fit_contact(line, read, given_to(job, frame), frame.samples, job.compaction, origin)


def _on_map(job: FaultJob, profile: Profile, origin: float | None) -> tuple[ContactFit, FaultPlace]:
    frame = Frame.of_map(profile, job.observation_height)
    fit = _fit(job, frame, origin, frame.line)
    fault = fit.fault
    past_edge = fault.beyond(frame.along, frame.across) - fault.upper * fault.lean
    edge = crossing(profile, past_edge, float(profile.distance.mean()))
    ahead = (frame.plane.azimuth if frame.plane else 0.0) + fault.turn
    return fit, FaultPlace(edge, ahead % 360, undirected(ahead - profile.route.plane(edge).azimuth))


def _remarks(job: FaultJob, fit: ContactFit, place: FaultPlace) -> Verdict:
    verdict = Verdict()
    if fit.throw_interval[0] == 0:
        verdict += remark(
            "A change of density within the basement fits as well, so there may be no throw.",
            "" if fit.holes else "A well or outcrop on each side would tell.",
            is_essential=True,
        )
    if not job.density_contrast:
        verdict += say_assumed()
    verdict += remark(
        "The fill is taken to be lighter than the basement, which decides the sense.",
        is_essential=True,
    )
    if math.isinf(fit.lower_interval[1]):
        verdict += remark("The data set no limit on the depth of the lower side.")
    verdict += checks.check_dip(fit.angle_interval)
    if place.turn is None:
        verdict += remark("Depths are too great if the line is oblique to the strike.")
    return verdict
