"""The anomalies on a line as the joint fit sees them. Every method's verdict starts from that."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...errors import InterpretationError
from ...inversion.sources.joint import JointFit, search_line
from ...inversion.sources.misfits import distorted_outline, is_poor
from ...inversion.sources.several import fit_several
from ...inversion.sources.shapes import candidate_shapes
from ...sampling.profile import Profile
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
    too_wide: bool


def find_anomalies(job: SourceJob, profile: Profile) -> list[Anomaly]:
    if profile.problem:
        raise InterpretationError(profile.problem)
    line = search_line(profile.distance, profile.gravity, job.shape, job.regional)
    on_line = fit_several(line, candidate_shapes(job.shape), job.max_sources, profile.distance)
    located, of_map = _locate(job, profile, on_line)
    strongest = max(on_line, key=lambda fit: abs(fit.body.peak))
    step = checks.check_step(strongest)
    other = Verdict() if step.doubts else checks.check_residual(strongest)

    anomalies = []
    for line_fit, (fit, place) in zip(on_line, located):
        verdict, too_wide = _judge(line_fit, fit, step, other)
        verdict += check_coverage(profile, place.distance, fit.body.half_width, fit is not line_fit)
        verdict += of_map + checks.check_regional(fit)
        if len(fit.companions) >= len(on_line):
            verdict += remark(
                "A neighbouring anomaly on the map was fitted too, to keep it out of this depth."
            )
        anomalies.append(Anomaly(line_fit, fit, place, verdict, too_wide))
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
                f"The map could not be used, as {error}. The depth is too great if the line "
                "misses the centre or is oblique."
            )
    return [(fit, place_on_line(profile, fit.body)) for fit in on_line], verdict


def _judge(
    line_fit: JointFit, fit: JointFit, step: Verdict, other: Verdict
) -> tuple[Verdict, bool]:
    """The verdict on one body's model, and whether the body is too wide for a simple shape.

    `step` and `other` say whether the line shows a step, or a further body.
    """
    used_map = fit is not line_fit
    try:
        weak = check_detection(max(line_fit.significance, fit.significance))
    except InterpretationError as error:
        raise InterpretationError(" ".join([str(error), *step.doubts])) from error
    outline = distorted_outline(fit)
    if used_map and not outline and is_poor(fit):
        # On the map, neighbouring anomalies may hide a flat top that the line alone shows.
        outline = distorted_outline(line_fit)
    model = checks.check_model(fit, outline)
    if checks.is_too_wide(outline):
        # A simple shape leaves a wide body's edges in the residual. They would be reported as
        # noise or as a second body, so those checks are left out.
        return step + model + (Verdict() if line_fit.r2 > _PLAIN_TO_SEE else weak), True
    return step + weak + model + other + checks.check_resolution(fit, used_map), False
