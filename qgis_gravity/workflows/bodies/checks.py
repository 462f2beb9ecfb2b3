"""Whether one body explains the data, so that its intervals can be trusted."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ...errors import InterpretationError
from ...inversion.bodies.fit import BodyFit
from ...inversion.bodies.window import has_data, outside_by
from ..shared.frame import Frame
from ..shared.knowledge import check_hills, check_knowledge
from ..shared.line_checks import check_cells, check_coverage, check_detection, say_assumed
from ..shared.verdict import TRY_CONTACT, Verdict, doubt, metres, remark
from .location import BodyPlace

if TYPE_CHECKING:
    from .job import BodyJob

_MOST_OFF_DATA = 0.25  # of the outline
_ON_FLANK = 0.6  # of the peak
_LEAST_COVER = 2 / 3  # of the body's area

#: A flank lies between these shares of the peak. The data must show this share of its fall or, on a
#: sloping regional, of its curve. One with fewer samples is not judged.
_FOOT, _SHOULDER, _LEAST_FLANK, _FEWEST_ON_FLANK = 0.1, 0.75, 0.35, 5

#: Standard deviations of the background. A body that is shaped to one of the background's own
#: bumps reaches 5 or 6, and this under one time in a hundred.
_CLEAR = 7.0

#: RMS misfit over the peak. Up to this it is clutter, which the intervals allow for.
_POOR_FIT = 0.15


def judge(job: BodyJob, frame: Frame, fit: BodyFit, place: BodyPlace) -> Verdict:
    """Raises if there is no anomaly, or no body in the crust that gives it."""
    verdict = check_detection(fit.significance, clear=_CLEAR)
    if fit.solid.leaves_crust:
        raise InterpretationError(
            "Only a body that reaches below the crust gives this anomaly. Try a larger contrast, "
            "and check the units."
        )
    verdict += _check_contrast(job, fit) + frame.check_level()
    verdict += check_knowledge(job, fit.holes, fit.worst_miss, "body")
    verdict += _check_data(frame, fit, place) + _check_model(job, fit) + _check_flanks(frame, fit)
    verdict += check_hills(fit.background, fit.residual, fit.peak)
    if not job.density_contrast:
        verdict += say_assumed()
    if not fit.solid.form.on_map:
        verdict += remark("It is taken as a section through the middle of a long body.")
    if place.runs_off:
        verdict += remark("The body runs off the data, so its length and volume are not known.")
    if abs(fit.solid.gravity(fit.cells.nearest(*place.crest))[0]) < _ON_FLANK * fit.peak:
        verdict += remark("The top is a dipping body's thin edge.", is_essential=True)
    if place.below_ground(fit.top_interval[0]) == 0 < place.below_ground(fit.top_interval[1]):
        advice = "" if fit.holes else "If it crops out or was drilled, say so."
        verdict += remark("The top may reach the surface.", advice)
    if np.isinf(fit.base_interval[1]):
        verdict += remark("The data set no limit on the depth of its base.")
    if fit.neighbours:
        count = len(fit.neighbours)
        verdict += remark(
            f"{count} neighbours were fitted with it."
            if count > 1
            else "A neighbour was fitted with it."
        )
    return verdict


def _check_contrast(job: BodyJob, fit: BodyFit) -> Verdict:
    if job.density_contrast and job.density_contrast * fit.solid.contrast < 0:
        return doubt(
            f"The anomaly is a {'high' if fit.solid.contrast > 0 else 'low'}, so the contrast was "
            f"taken as {fit.solid.contrast:+g} g/cm3.",
            "Check its sign.",
        )
    return Verdict()


def _check_data(frame: Frame, fit: BodyFit, place: BodyPlace) -> Verdict:
    solid, profile = fit.solid, frame.profile
    half_width = max(solid.axes[1] / 2, min(solid.form.scale, solid.centre_depth))
    if not solid.form.on_map:
        if place.off_data:
            return doubt("The body reaches past the end of the data.", "Extend the line.")
        return check_coverage(profile, place.distance, half_width, False, least_length=2.6)
    verdict = check_cells(profile, half_width)
    if place.runs_off and place.off_data:
        verdict += doubt("The body reaches past the end of the line's data.", "Extend the line.")
    elif place.off_data > _MOST_OFF_DATA:
        verdict += doubt(
            f"{place.off_data:.0%} of the body's outline lies in a gap or beyond the grid's edge.",
            "Use a grid that covers it.",
        )
    elif not place.runs_off and _cover(fit) < _LEAST_COVER:
        verdict += doubt("A gap in the data covers much of the body.", "Use a grid that covers it.")
    if outside_by(solid.widest, frame.along, frame.across).min() > half_width + profile.cell_size:
        verdict += doubt(
            "The body that fits the map lies well off the line.", "Draw the line across it."
        )
    return verdict


def _check_flanks(frame: Frame, fit: BodyFit) -> Verdict:
    """A body on a background that cancels one of its flanks would explain any step."""
    line, own = frame.samples, fit.solid.gravity(frame.samples)
    strength, shares = np.abs(own) / np.abs(own).max(), []
    is_flank = (strength > _FOOT) & (strength < _SHOULDER)
    for side in np.split(np.arange(len(line)), [int(strength.argmax())]):
        flank = side[is_flank[side] & np.isfinite(line.gravity[side])]
        if len(flank) >= _FEWEST_ON_FLANK:
            slope = np.vander(frame.profile.distance[flank], 2)
            curve = own[flank] - slope @ np.linalg.lstsq(slope, own[flank], rcond=None)[0]
            fall = own[flank] - own[flank].mean()
            shares.append(max(each @ line.gravity[flank] / (each @ each) for each in (fall, curve)))
    if min(shares, default=1.0) < _LEAST_FLANK:
        return doubt(
            "Only one of the body's flanks shows on the line, so the anomaly may be a step.",
            TRY_CONTACT,
        )
    return Verdict()


def _cover(fit: BodyFit) -> float:
    """The share of the body's middle that has data."""
    outline, centre = fit.solid.widest, fit.solid.widest.mean(axis=0)
    probes = centre + np.multiply.outer([0.2, 0.5, 0.8], outline - centre)
    return float(has_data(fit.cells, probes.reshape(-1, 2)).mean())


def _check_model(job: BodyJob, fit: BodyFit) -> Verdict:
    solid = fit.solid
    if fit.rmse > _POOR_FIT * fit.peak:
        advice = "Model the section by hand."
        if job.density_contrast and solid.top < 0.01 * solid.form.scale:
            advice = "Even at the surface it is too weak, so try a larger contrast."
        elif job.top_depth:
            advice = f"Check that its top is as deep as {metres(job.top_depth)}."
        return doubt(
            f"One body misses the data by {fit.rmse / fit.peak:.0%} of its anomaly.", advice
        )
    if solid.is_bottomless:
        return doubt(
            "No thickness gives so strong an anomaly at this contrast.",
            "Try a larger contrast, and check the units.",
        )
    return Verdict()
