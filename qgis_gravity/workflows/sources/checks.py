"""Whether a simple body is the right model, and how far its depth can be trusted."""

from __future__ import annotations

import numpy as np

from ...inversion.sources.joint import JointFit
from ...inversion.sources.misfits import Outline, further_body, looks_like_step
from ...inversion.sources.result import SourceFit
from ...inversion.sources.shapes import FORMS, VERTICAL_CYLINDER, Body
from ..shared.line_checks import DIFFERENT, MISLEADING, NOTICEABLE, WIDE_INTERVAL
from ..shared.verdict import TRY_BODIES, Verdict, doubt, metres, remark
from .extent import fit_extent
from .location import Place

_FLAT_TOPPED, _SPIKED = 1.15, 0.8
_OVAL, _ENDLESS = 1.35, 5.0  # length over width
_POOR_FIT = 0.08  # RMS misfit over the peak
_SURE_OF_SHAPE = 0.95
_ODD_Q = 0.25  # from that of the nearest shape: half the step from one shape to the next

#: A ratio of two methods' depths that casts doubt on the joint fit too, since noise alone seldom
#: drives the published methods that far.
VERY_DIFFERENT = 1.6

#: The Bayes factors from which the interval allows for a size. They are below 1 because most real
#: bodies have a size, and lower for a line, which shows little of one.
_MAY_HAVE_SIZE_ON_LINE, _MAY_HAVE_SIZE_ON_MAP = 0.1, 0.2
_HAS_SIZE = 4.0  # standard errors, from which the simple shape is doubted
_MOVED, _MUCH_WIDER = 0.03, 0.15  # of the depth


def check_step(fit: JointFit) -> Verdict:
    if not looks_like_step(fit):
        return Verdict()
    return doubt("The profile looks more like a step than a closed high or low.", "Use Fit faults.")


def check_residual(fit: JointFit, max_sources: int) -> Verdict:
    """Whether the line shows another body."""
    other = further_body(fit)
    if other is None:
        return Verdict()
    return doubt(
        f"The residual shows a second body near {metres(other.position)} along the line.",
        "Allow more sources on the line." if max_sources == 1 else "Shorten the line.",
    )


def is_too_wide(outline: Outline | None) -> bool:
    return outline is not None and outline.flatness > _FLAT_TOPPED


def check_model(fit: JointFit, outline: Outline | None) -> Verdict:
    """Whether the anomaly has the form of its shape."""
    verdict = Verdict()
    if is_too_wide(outline):
        verdict += doubt(
            "The body is too wide for a simple shape, so this depth is only a maximum: its top may "
            "be far shallower.",
            TRY_BODIES,
        )
    elif outline and outline.flatness < _SPIKED:
        verdict += doubt(
            f"The peak is sharper than that of a {_spoken(fit.shape)}: part of the body is "
            "shallower than this depth.",
            TRY_BODIES,
        )
    if outline and (
        outline.elongation > _OVAL if FORMS[fit.shape].round else outline.elongation < _ENDLESS
    ):
        verdict += doubt(
            f"The anomaly is {outline.elongation:.1f} times as long as it is wide, which fits "
            "neither a round body nor an endless one.",
            TRY_BODIES,
        )
    if fit.rmse > _POOR_FIT * abs(fit.body.peak):
        verdict += doubt(
            f"The misfit is {fit.rmse / abs(fit.body.peak):.0%} of the anomaly: the data are noisy "
            "or the model is wrong.",
            TRY_BODIES,
        )
    return verdict


def allow_for_size(fit: JointFit) -> tuple[tuple[float, float], Verdict]:
    """The depth's interval, widened if the body seems to have a size of its own."""
    extent, (low, high) = fit_extent(fit), fit.depth_interval
    least = _MAY_HAVE_SIZE_ON_MAP if fit.model.search.on_map else _MAY_HAVE_SIZE_ON_LINE
    if extent is None or extent.likelihood < least:
        return (low, high), Verdict()
    interval = min(low, extent.interval[0]), max(high, extent.interval[1])
    if extent.evidence > _HAS_SIZE and abs(extent.depth / fit.depth - 1) > _MOVED:
        return interval, doubt(
            f"The body is too wide or too tall for a {_spoken(fit.shape)}, which shifts this "
            "depth.",
            TRY_BODIES,
        )
    if interval[1] - interval[0] > high - low + _MUCH_WIDER * fit.depth:
        return interval, remark(
            "A wide or a tall body fits as well, and the interval allows for it.", TRY_BODIES
        )
    return interval, Verdict()


def check_resolution(fit: JointFit, used_map: bool) -> Verdict:
    """Whether the data fix the depth and the shape."""
    verdict = Verdict()
    low, high = fit.depth_interval
    if high > WIDE_INTERVAL * low:
        verdict += doubt(
            f"The depth is poorly fixed: {metres(low)} to {metres(high)} below the readings, and a "
            "wide body could be shallower still.",
            "Set the shape if geology tells you it." if len(fit.shape_weights) > 1 else TRY_BODIES,
        )
    if not used_map:
        verdict += remark(
            "The depth is too great if the line misses the centre or is oblique.", is_essential=True
        )
    if fit.shape_weights[fit.shape] < _SURE_OF_SHAPE:
        rival = max(fit.shape_weights.keys() - {fit.shape}, key=fit.shape_weights.__getitem__)
        verdict += remark(
            f"The {'map' if used_map else 'line alone'} does not fix the shape: a "
            f"{_spoken(fit.shape)} and a {_spoken(rival)} both fit."
        )
    elif not used_map and len(fit.shape_weights) > 1:
        verdict += remark(
            "One line is weak evidence of shape: a broad body could be much shallower."
        )
    return verdict


def check_regional(fit: JointFit) -> Verdict:
    """Whether a curved regional, and not the body, explains the main feature of the line."""
    trend = fit.regional[np.isfinite(fit.regional)]
    if fit.regional_order < 2 or len(trend) < 3:
        return Verdict()
    bulge = np.ptp(trend - np.linspace(trend[0], trend[-1], len(trend)))
    if bulge < abs(fit.body.peak) / 2:
        return Verdict()
    return remark(
        f"The regional curves by {bulge:.2g} mGal.",
        "If that broad feature is what you are after, choose a linear regional.",
    )


def check_size(body: Body, depth: float, density_contrast: float | None) -> Verdict:
    """Whether a body with this contrast fits at this `depth` below the ground."""
    radius = body.radius(density_contrast) if density_contrast else None
    if radius is None or density_contrast is None:
        return Verdict()
    verdict = Verdict()
    if radius > depth:
        fault = (
            "is too wide to be a thin pipe"
            if body.shape == VERTICAL_CYLINDER
            else "would break the surface"
        )
        verdict += doubt(
            f"With a contrast of {abs(density_contrast):g} g/cm3 the radius, {metres(radius)}, "
            f"exceeds the depth, so the body {fault}.",
            TRY_BODIES,
        )
    if body.peak * density_contrast < 0:
        verdict += remark(
            f"The anomaly is a {'high' if body.peak > 0 else 'low'}, so the radius is for a "
            f"contrast of {-density_contrast:+g} g/cm3.",
            is_essential=True,
        )
    return verdict


def check_published(fit: SourceFit, joint: JointFit, place: Place) -> Verdict:
    """A published method's result against the joint fit, and its assumptions against the map."""
    verdict = Verdict()
    apparent = place.apparent_depth(joint.depth)
    excess = apparent / joint.depth - 1
    if excess > NOTICEABLE:
        how = (
            f"passes {metres(abs(place.offset))} from the centre"
            if place.offset
            else f"crosses the strike {abs(place.turn):.0f} degrees from square"
        )
        verdict += (doubt if excess > MISLEADING else remark)(
            f"The map shows that the line {how}, which makes this method about {excess:.0%} too "
            "deep.",
            "Use the joint method.",
        )
    if disagreement(fit, joint, place) > DIFFERENT:
        verdict += doubt(
            f"The methods disagree: this one gives {metres(fit.depth)}, and the joint fit a "
            f"{_spoken(joint.shape)} at {metres(joint.depth)}.",
            "Trust neither without other evidence.",
        )
    elif fit.shape != joint.shape:
        verdict += doubt(
            f"The methods disagree on the shape: the joint fit finds a {_spoken(joint.shape)}."
        )
    if abs(fit.body.q - FORMS[fit.shape].q) > _ODD_Q:
        verdict += doubt(f"A shape factor of {fit.body.q:.2f} is that of no simple body.")
    return verdict


def disagreement(fit: SourceFit, joint: JointFit, place: Place) -> float:
    """The larger over the smaller depth, once the line's offset or obliquity is allowed for."""
    ratio = fit.depth / place.apparent_depth(joint.depth)
    return max(ratio, 1 / ratio)


def _spoken(shape: str) -> str:
    return shape.replace("-", " ")
