"""Whether one body explains the data, so that its intervals can be trusted."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ...inversion.bodies.fit import BodyFit
from ...inversion.bodies.search import MOST_AT_EDGE, POOR_FIT
from ...inversion.bodies.window import has_data, outside_by
from ..shared.frame import Frame
from ..shared.line_checks import check_cells, check_coverage, check_detection, say_assumed
from ..shared.verdict import Verdict, doubt, metres, remark
from .location import BodyPlace

if TYPE_CHECKING:
    from .job import BodyJob

_MOST_OFF_DATA = 0.25  # of the outline
_MOST_CLUTTER = 0.15  # RMS over the peak. The largest bump of noise is 3 to 5 times its RMS.
_ON_FLANK = 0.6  # of the peak
_LEAST_COVER = 2 / 3  # of the body's area
_MOST_BACKGROUND = 0.6  # of the peak: the regional's and the neighbours' bulge over the body


def judge(job: BodyJob, frame: Frame, fit: BodyFit, place: BodyPlace) -> Verdict:
    """Raises if there is no anomaly."""
    verdict = check_detection(fit.significance) + _check_contrast(job, fit)
    verdict += _check_rest_of_line(frame, fit)
    verdict += _check_data(frame, fit, place) + _check_model(job, frame, fit, place)
    if not job.density_contrast:
        verdict += say_assumed(fit.contrasts)
    if not fit.solid.form.on_map:
        verdict += remark("It is taken as a section through the middle of a long body.")
    if fit.is_strip and not fit.solid.is_long:
        verdict += doubt(
            "No one body explains the map about the anomaly, so only a strip was fitted.",
            "Check it on a second line.",
        )
    elif fit.is_strip:
        verdict += remark(
            "The belt varies along its length, so only a strip along the line was fitted.",
            is_essential=True,
        )
    elif place.runs_off:
        verdict += remark("The body runs off the data, so its length and volume are not known.")
    if abs(fit.anomaly(*place.crest[:, None])[0]) < _ON_FLANK * fit.peak:
        verdict += remark("The top is a dipping body's thin edge.", is_essential=True)
    if fit.top_interval[0] == 0 < fit.top_interval[1]:
        verdict += remark(
            "The top may reach the surface.", "If it crops out or was drilled, give its depth."
        )
    if fit.stops_short:
        verdict += remark(
            "The survey stops short of the background, so the body may be deeper and larger.",
            is_essential=True,
        )
    elif np.isinf(fit.base_interval[1]):
        verdict += remark("The data set no limit on the depth of its base.")
    if fit.neighbours:
        verdict += remark(
            f"{fit.neighbours} neighbouring anomalies were fitted with the regional."
            if fit.neighbours > 1
            else "A neighbouring anomaly was fitted with the regional."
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


def _check_rest_of_line(frame: Frame, fit: BodyFit) -> Verdict:
    """The window may hold only one bump of smooth noise, which any body fits well."""
    known = np.isfinite(frame.profile.gravity)
    along, own = frame.along[known], fit.anomaly(frame.along, frame.across)[known]
    left = frame.profile.gravity[known] - own
    left -= np.polynomial.Polynomial.fit(along, left, 2)(along)
    if left.std() > _MOST_CLUTTER * np.ptp(own):
        return doubt(
            "Other features on the line are nearly as strong as this anomaly, so it may be noise.",
            "Draw the line across one distinct anomaly.",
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


def _cover(fit: BodyFit) -> float:
    """The share of the body's middle that has data."""
    outline, centre = fit.solid.widest, fit.solid.widest.mean(axis=0)
    probes = centre + np.multiply.outer([0.2, 0.5, 0.8], outline - centre)
    return float(has_data(fit.cells, probes.reshape(-1, 2)).mean())


def _check_model(job: BodyJob, frame: Frame, fit: BodyFit, place: BodyPlace) -> Verdict:
    solid, cells, verdict = fit.solid, fit.cells, Verdict()
    if fit.rmse > POOR_FIT * fit.peak:
        advice = "Shorten the line to one anomaly, or model the section by hand."
        if job.density_contrast and solid.top < 0.01 * solid.form.scale:
            advice = "Even at the surface it is too weak, so try a larger contrast."
        elif job.top_depth:
            advice = f"Check that its top is as deep as {metres(job.top_depth)}."
        verdict += doubt(
            f"One body misses the data by {fit.rmse / fit.peak:.0%} of its anomaly.", advice
        )
    elif solid.is_bottomless:
        verdict += doubt(
            "No thickness gives so strong an anomaly at this contrast.",
            "Try a larger contrast, and check the units.",
        )
    own = np.abs(fit.anomaly(cells.along, cells.beside))
    if own.min() > MOST_AT_EDGE * own.max():
        verdict += doubt("The data do not reach the background on any side.", "Extend the line.")
    # What the background adds over the body, beyond a plane, is gravity that may be the body's own.
    plane = np.column_stack([np.ones(len(cells)), cells.along, cells.beside + 0 * cells.along])
    background = fit.background(cells.along, cells.beside)
    bulge = background - plane @ np.linalg.lstsq(plane, background, rcond=None)[0]
    over = outside_by(solid.widest, cells.along, cells.beside) < solid.centre_depth / 2
    if over.any() and np.abs(bulge[over]).max() > _MOST_BACKGROUND * fit.peak:
        verdict += doubt(
            "The regional and the neighbours are nearly as strong as the body's own anomaly.",
            "Choose a linear regional."
            if job.regional != "linear"
            else "Model the section by hand.",
        )
    return verdict
