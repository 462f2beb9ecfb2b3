"""The two methods that fit a faulted thin slab."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ...arrays import Array
from ...errors import InterpretationError
from ...inversion.faults.depth_dip import DepthDipFit, fit_depth_dip
from ...inversion.faults.joint import (
    FaultFit,
    JointFaultFit,
    fit_fault_on_line,
    known_amplitude,
)
from ...inversion.faults.slab import Trace
from ...inversion.fitting.observations import Observations
from ...sampling.profile import Profile
from ..shared.frame import Frame
from ..shared.knowledge import screened
from ..shared.line_checks import WIDE_INTERVAL, check_coverage, check_detection
from ..shared.rows import Rows
from ..shared.verdict import TRY_CONTACT, Verdict, doubt, metres, remark, sentences
from ..sources.level import Level, for_placing
from . import checks
from .location import FaultPlace, choose_origin, place_on_line, refit_on_map
from .rows import fault_row

if TYPE_CHECKING:
    from .job import FaultJob

#: A known origin that raises the RMS misfit by more than this factor is at odds with the gravity.
_AT_ODDS = 1.5
_EXACT = 1e-3  # of the anomaly's range: a misfit too small to be at odds with anything


def by_joint(job: FaultJob, profile: Profile) -> tuple[FaultFit, Rows]:
    profile, free, of_data = _free_fit(job, profile)
    trace, verdict = _trace(job, profile, free)
    fit = free
    if trace:
        fit = _on_line(job, profile, trace)
        if fit.rmse > _AT_ODDS * free.rmse + _EXACT * free.relief:
            verdict += doubt(
                "The gravity fits much better without the given trace, with the slab's edge "
                f"at {metres(free.fault.position_at(free.fault.upper))} along the line.",
                "Check that it is the same fault.",
            )
    fit, place, of_map = _locate(job, profile, fit, trace)
    verdict = (
        check_detection(fit.significance, "step")
        + verdict
        + of_map
        + of_data
        + checks.check_joint(fit, checks.ask_for_slab(**job.slab))
    )
    return fit, _row(job, profile, fit, place, fit.relief, verdict)


def by_depth_dip(job: FaultJob, profile: Profile) -> tuple[FaultFit, Rows]:
    """The joint fit supplies what the method is not given, and is the check on its result."""
    profile, free, of_data = _free_fit(job, profile)
    trace, verdict = _trace(job, profile, free)
    joint, place, of_map = _locate(job, profile, free, None)
    fit, own = _depth_dip(job, profile, free, trace)
    verdict += of_map + own + checks.check_depth_dip(fit, joint, place) + _detected(joint) + of_data
    return fit, _row(job, profile, fit, place_on_line(profile, fit.fault), joint.relief, verdict)


def _free_fit(job: FaultJob, profile: Profile) -> tuple[Profile, JointFaultFit, Verdict]:
    """The profile without its bad readings, and its fit with no trace given."""

    def fitted(line: Observations) -> Array:
        return fit_fault_on_line(line, line.along, job.regional, None, **job.slab).fitted

    profile, verdict = screened(profile, fitted)
    return profile, _on_line(job, profile, None), verdict


def _on_line(job: FaultJob, profile: Profile, trace: Trace | None) -> JointFaultFit:
    line = Observations.on_line(profile.distance, profile.gravity, profile.errors)
    return fit_fault_on_line(line, profile.distance, job.regional, trace, **job.slab)


def _locate(
    job: FaultJob, profile: Profile, fit: JointFaultFit, trace: Trace | None
) -> tuple[JointFaultFit, FaultPlace, Verdict]:
    """The fit to the map if that can be used, or else the one to the line."""
    verdict = Verdict()
    if job.use_map and profile.surface:
        try:
            return (*refit_on_map(job, profile, fit, trace), verdict)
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
    frame = Frame.of_line(profile, job.observation_height)
    level = _level_at(frame, fit, place)
    verdict = frame.check_level() + level.check(fit.fault.upper, TRY_CONTACT) + verdict
    fit = _below_ground(fit, level)
    verdict += checks.check_misfit(fit, relief) + checks.check_slab(fit.fault, **job.slab)
    return fault_row(for_placing(frame), job.method, fit, place, verdict)


def _level_at(frame: Frame, fit: FaultFit, place: FaultPlace) -> Level:
    """With the clearance at the row's point: the trace, or the edge if the dip is not resolved."""
    fault, locate = fit.fault, frame.profile.route.locate
    level = Level.about(frame, locate(place.edge), fault.upper, on_map=place.turn is not None)
    if isinstance(fit, JointFaultFit) and fit.angle_interval is None:
        return level
    # The trace is where the plane is as far below the readings as the ground is.
    depths = np.linspace(0, fault.upper)
    clearances = _clearance(frame, np.array([place.distance_at(fault, each) for each in depths]))
    return level._replace(clearance=float(clearances[np.argmin(np.abs(clearances - depths))]))


def _clearance(frame: Frame, distance: Array | float) -> Array:
    samples = frame.samples
    return np.asarray(np.interp(distance, samples.along, samples.heights - samples.grounds))


def _below_ground(fit: FaultFit, level: Level) -> FaultFit:
    """The same fit, with its depths from the ground and not from the readings."""
    fault, clearance = fit.fault, level.clearance
    if isinstance(fit, JointFaultFit):
        lower = fit.lower_interval and level.interval(fault.lower, fit.lower_interval)
        upper = level.interval(fault.upper, fit.upper_interval)
        fit = replace(fit, upper_interval=upper, lower_interval=lower)
    moved = replace(fault, upper=fault.upper - clearance, lower=fault.lower - clearance)
    return replace(fit, fault=replace(moved, origin=fault.position_at(clearance)))


def _trace(job: FaultJob, profile: Profile, free: JointFaultFit) -> tuple[Trace | None, Verdict]:
    depth = 0.0 if free.angle_interval else free.fault.upper
    origin, verdict = choose_origin(job, profile, lambda: free.fault.position_at(depth))
    if origin is None:
        return None, verdict
    frame = Frame.of_line(profile, job.observation_height)
    return Trace(origin, float(_clearance(frame, origin))), verdict


def _depth_dip(
    job: FaultJob, profile: Profile, joint: JointFaultFit, trace: Trace | None
) -> tuple[DepthDipFit, Verdict]:
    verdict = Verdict()
    if trace and trace.depth:
        # The method needs the place where the fault's plane, carried up, meets the readings.
        origin = _on_line(job, profile, trace).fault.origin
        verdict += remark("The trace was carried up to the readings along the joint fit's dip.")
    elif trace:
        origin = trace.distance
    else:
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
