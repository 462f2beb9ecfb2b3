"""The method that fits a thick step: the edge of a basin."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from ...errors import InterpretationError
from ...inversion.faults.contact import ContactFit, fit_contact
from ...sampling.profile import Profile
from ..shared.frame import Frame, NoMap
from ..shared.line_checks import check_coverage, check_detection, say_assumed
from ..shared.rows import Rows
from ..shared.swath import crossing, undirected
from ..shared.verdict import Verdict, doubt, remark
from . import checks
from .location import FaultPlace, choose_origin, place_on_line
from .rows import fault_row

if TYPE_CHECKING:
    from .job import FaultJob


def by_contact(job: FaultJob, profile: Profile) -> tuple[ContactFit, Rows]:
    def seen() -> float:
        return _fit(job, Frame.of_line(profile), None).fault.origin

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
        fit = _fit(job, Frame.of_line(profile), origin)
        found = fit, place_on_line(profile, fit.fault)
    fit, place = found
    fault = fit.fault
    middle = (fault.upper + fault.lower) / 2
    verdict = check_detection(fit.significance, "step") + verdict
    verdict += check_coverage(
        profile, place.distance_at(fault, middle), middle, place.turn is not None
    )
    verdict += checks.check_misfit(fit, fit.relief) + _remarks(job, fit, place)
    return fit, fault_row(profile, job.method, fit, place, verdict)


def _fit(job: FaultJob, frame: Frame, origin: float | None) -> ContactFit:
    profile = frame.profile
    return fit_contact(
        frame.line,
        frame.read if frame.plane else None,
        frame.along,
        frame.across,
        regional=job.regional,
        density_contrast=job.density_contrast,
        contrast_error=job.contrast_error,
        compaction=job.compaction,
        top=job.top_depth,
        origin=None if origin is None else float(np.interp(origin, profile.distance, frame.along)),
        resolution=profile.resolution,
    )


def _on_map(job: FaultJob, profile: Profile, origin: float | None) -> tuple[ContactFit, FaultPlace]:
    frame = Frame.of_map(profile)
    fit = _fit(job, frame, origin)
    fault = fit.fault
    past_edge = fault.beyond(frame.along, frame.across) - fault.upper * fault.lean
    edge = crossing(profile, past_edge, float(profile.distance.mean()))
    ahead = (frame.plane.azimuth if frame.plane else 0.0) + fault.turn
    return fit, FaultPlace(edge, ahead % 360, undirected(ahead - profile.route.plane(edge).azimuth))


def _remarks(job: FaultJob, fit: ContactFit, place: FaultPlace) -> Verdict:
    verdict = Verdict()
    if not job.density_contrast:
        verdict += say_assumed(fit.contrasts)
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
