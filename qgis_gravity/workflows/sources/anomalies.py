"""The anomalies on a line as the joint fit sees them. Every method's verdict starts from that."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...arrays import Array
from ...errors import InterpretationError
from ...inversion.fitting.observations import Observations
from ...inversion.sources.joint import JointFit, search_line
from ...inversion.sources.misfits import distorted_outline, is_poor
from ...inversion.sources.several import fit_several
from ...inversion.sources.shapes import candidate_shapes
from ...sampling.profile import Profile
from ..shared.knowledge import screened
from ..shared.line_checks import check_coverage, check_detection
from ..shared.verdict import Verdict, doubt, remark
from . import checks
from .location import Place, place_on_line, refit_on_map

if TYPE_CHECKING:
    from .job import SourceJob

_PLAIN_TO_SEE = 0.8  # R squared


@dataclass(frozen=True)
class Anomaly:
    on_line: JointFit
    fit: JointFit  # on the map if that was used, else `on_line`
    place: Place
    verdict: Verdict
    interval: tuple[float, float]


def sound_readings(job: SourceJob, profile: Profile) -> tuple[Profile, Verdict]:
    """They are judged beside one body, since a second would be fitted to a bad one."""
    if profile.problem:
        raise InterpretationError(profile.problem)

    def fitted(line: Observations) -> Array:
        search = search_line(line.along, line.gravity, job.shape, job.regional, line.error)
        return fit_several(search, candidate_shapes(job.shape), 1, line.along)[0].fitted

    return screened(profile, fitted)


def find_anomalies(job: SourceJob, profile: Profile) -> list[Anomaly]:
    line = search_line(profile.distance, profile.gravity, job.shape, job.regional, profile.errors)
    on_line = fit_several(line, candidate_shapes(job.shape), job.max_sources, profile.distance)
    located, of_map = _locate(job, profile, on_line)
    strongest = max(on_line, key=lambda fit: abs(fit.body.peak))
    step = checks.check_step(strongest)
    other = Verdict() if step.doubts else checks.check_residual(strongest, job.max_sources)

    anomalies = []
    for line_fit, (fit, place) in zip(on_line, located):
        coverage = check_coverage(profile, place.distance, fit.body.half_width, fit is not line_fit)
        verdict, interval = _judge(line_fit, fit, step, other, coverage)
        verdict += of_map + checks.check_regional(fit)
        if len(fit.companions) >= len(on_line):
            verdict += remark(
                "A neighbouring anomaly on the map was fitted too, to keep it out of this depth."
            )
        anomalies.append(Anomaly(line_fit, fit, place, verdict, interval))
    return anomalies


def _locate(
    job: SourceJob, profile: Profile, on_line: Sequence[JointFit]
) -> tuple[list[tuple[JointFit, Place]], Verdict]:
    """The fits to the map if it can be used, or else those to the line."""
    verdict = Verdict()
    if job.use_map and profile.surface:
        try:
            return refit_on_map(profile, on_line, job.shape, job.regional), verdict
        except InterpretationError as error:
            verdict += doubt(
                f"The map could not be used, as {error}.",
                "Draw the line square across the centre.",
            )
    return [(fit, place_on_line(profile, fit.body)) for fit in on_line], verdict


def _judge(
    line_fit: JointFit, fit: JointFit, step: Verdict, other: Verdict, coverage: Verdict
) -> tuple[Verdict, tuple[float, float]]:
    """The verdict on one body's model, and the interval of its depth.

    `step` and `other` say whether the line shows a step, or a further body; `coverage`, whether it
    spans the anomaly.
    """
    used_map = fit is not line_fit
    try:
        weak = check_detection(max(line_fit.significance, fit.significance))
    except InterpretationError as error:
        raise InterpretationError(step.note or str(error)) from error
    outline = distorted_outline(fit)
    if used_map and not outline and is_poor(fit):
        # On the map, neighbouring anomalies may hide a flat top that the line alone shows.
        outline = distorted_outline(line_fit)
    model = checks.check_model(fit, outline)
    if checks.is_too_wide(outline):
        # A simple shape leaves a wide body's edges in the residual. They would be reported as
        # noise or as a second body, so those checks are left out.
        verdict = step + model + (Verdict() if line_fit.r2 > _PLAIN_TO_SEE else weak) + coverage
        return verdict, (0.0, fit.depth_interval[1])
    interval, size = checks.allow_for_size(fit)
    verdict = step + weak + coverage + other + model + size
    return verdict + checks.check_resolution(fit, used_map), interval
