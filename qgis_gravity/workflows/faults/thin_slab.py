"""The two methods that fit a faulted thin slab."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ...errors import InterpretationError
from ...inversion.faults.depth_dip import DepthDipFit, fit_depth_dip
from ...inversion.faults.joint import FaultFit, JointFaultFit, fit_fault, known_amplitude
from ...sampling.profile import Profile
from ..shared.line_checks import WIDE_INTERVAL, check_coverage, check_detection
from ..shared.rows import Rows
from ..shared.verdict import Verdict, doubt, metres, remark, sentences
from . import checks
from .location import FaultPlace, choose_origin, place_on_line, refit_on_map
from .rows import fault_row

if TYPE_CHECKING:
    from .job import FaultJob

#: A known origin that raises the RMS misfit by more than this factor is at odds with the gravity.
_AT_ODDS = 1.5


def by_joint(job: FaultJob, profile: Profile) -> tuple[FaultFit, Rows]:
    free = fit_fault(profile.distance, profile.gravity, job.regional, **job.slab)
    origin, verdict = _origin(job, profile, free)
    fit = free
    if origin is not None:
        fit = fit_fault(profile.distance, profile.gravity, job.regional, origin=origin, **job.slab)
        if fit.rmse > _AT_ODDS * free.rmse + 1e-3 * free.relief:
            verdict += doubt(
                "The gravity fits much better without the given trace, with the slab's edge "
                f"at {metres(free.fault.position_at(free.fault.upper))} along the line.",
                "Check that it is the same fault.",
            )
    fit, place, of_map = _locate(job, profile, fit, origin)
    verdict = (
        check_detection(fit.significance, "step")
        + verdict
        + of_map
        + checks.check_joint(fit, checks.ask_for_slab(**job.slab))
    )
    return fit, _row(job, profile, fit, place, fit.relief, verdict)


def by_depth_dip(job: FaultJob, profile: Profile) -> tuple[FaultFit, Rows]:
    """The joint fit supplies what the method is not given, and is the check on its result."""
    free = fit_fault(profile.distance, profile.gravity, job.regional, **job.slab)
    origin, verdict = _origin(job, profile, free)
    joint, place, of_map = _locate(job, profile, free, None)
    fit, own = _depth_dip(job, profile, free, origin)
    verdict += of_map + own + checks.check_depth_dip(fit, joint, place) + _detected(joint)
    return fit, _row(job, profile, fit, place_on_line(profile, fit.fault), joint.relief, verdict)


def _locate(
    job: FaultJob, profile: Profile, fit: JointFaultFit, origin: float | None
) -> tuple[JointFaultFit, FaultPlace, Verdict]:
    """The fit to the map if that can be used, or else the one to the line."""
    verdict = Verdict()
    if job.use_map and profile.surface:
        try:
            return (*refit_on_map(profile, fit, job.regional, origin, **job.slab), verdict)
        except InterpretationError as error:
            verdict += doubt(
                f"The map could not be used, as {error}.",
                "Draw the line square to the strike.",
            )
    return fit, place_on_line(profile, fit.fault), verdict


def _row(
    job: FaultJob,
    profile: Profile,
    fit: FaultFit,
    place: FaultPlace,
    relief: float,
    verdict: Verdict,
) -> Rows:
    verdict = check_coverage(profile, place.edge, fit.fault.upper, place.turn is not None) + verdict
    verdict += checks.check_misfit(fit, relief) + checks.check_slab(fit.fault, **job.slab)
    return fault_row(profile, job.method, fit, place, verdict)


def _origin(job: FaultJob, profile: Profile, free: JointFaultFit) -> tuple[float | None, Verdict]:
    depth = 0.0 if free.angle_interval else free.fault.upper
    return choose_origin(job, profile, lambda: free.fault.position_at(depth))


def _depth_dip(
    job: FaultJob, profile: Profile, joint: JointFaultFit, origin: float | None
) -> tuple[DepthDipFit, Verdict]:
    verdict = Verdict()
    if origin is None:
        if joint.angle_interval is None:
            raise InterpretationError(
                "The depth-dip method needs the origin, and the gravity does not show it. "
                "Give mapped faults or the origin, or use the joint method."
            )
        origin = joint.fault.origin
        verdict += doubt(
            "No origin was given, so the joint fit's was taken.",
            "Give mapped faults, or the origin.",
        )

    # The method needs the slab's own level, pi K, which a Bouguer map does not have.
    sizes = joint.amplitude_interval
    knows_level = sizes is not None and sizes[1] <= WIDE_INTERVAL * sizes[0]
    trend, order = joint.regional, joint.regional_order
    if job.regional == "none":
        verdict += remark("The level of the data is taken as the slab's own, pi K.")
    elif known_amplitude(**job.slab):
        verdict += remark("The level was set from the density contrast and the thickness.")
    elif knows_level:
        verdict += remark(
            "A Bouguer map's level is arbitrary, so the joint fit's level and regional were taken."
        )
    else:
        if job.regional == "auto":
            trend, order = np.zeros(len(trend)), -1
        verdict += doubt(
            "This method needs the slab's own level, but a Bouguer map's is arbitrary and "
            "these data do not fix it.",
            checks.ask_for_slab(**job.slab),
        )
    fit = fit_depth_dip(profile.distance, profile.gravity - trend, origin)
    return replace(fit, regional_order=order, regional=trend, fitted=fit.fitted + trend), verdict


def _detected(joint: JointFaultFit) -> Verdict:
    """The published method is given its origin, so a weak anomaly is a doubt and not a failure."""
    try:
        return check_detection(joint.significance, "step")
    except InterpretationError as error:
        return doubt(*sentences(str(error)))
