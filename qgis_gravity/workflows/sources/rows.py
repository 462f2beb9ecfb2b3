"""The rows of `sources` and `outlines` for one fitted body."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ...arrays import Array
from ...inversion.sources.result import SourceFit
from ...inversion.sources.shapes import FORMS, Body
from ...layers.sources import OUTLINES, SOURCES
from ...sampling.profile import Profile
from ..shared.frame import Frame
from ..shared.rows import Rows, line_values
from ..shared.verdict import TRY_BODIES, Verdict, placed
from .checks import check_size
from .level import Level, for_placing
from .location import Place

_AXIS_REACH = 2.0  # depths on each side of the line: the part of a long body that the line sees


def source_rows(
    frame: Frame,
    fit: SourceFit,
    place: Place,
    verdict: Verdict,
    density_contrast: float | None,
    labels: dict[str, Any],
    interval: tuple[float, float] | None = None,
) -> list[Rows]:
    """`labels` holds the row's `method` and `source`. `interval` is below the readings."""
    profile, body = for_placing(frame), fit.body
    level = Level.about(frame, place.point, body.depth, on_map=place.offset is not None)
    depth = body.depth - level.clearance
    low, high = level.interval(body.depth, interval) if interval else (None, None)
    radius = body.radius(density_contrast) if density_contrast else None
    centre, on_ground = placed(profile, place.point, depth)
    verdict = frame.check_level() + level.check(body.depth, TRY_BODIES) + verdict
    verdict += check_size(body, depth, density_contrast) + on_ground
    shared = {
        **line_values(profile),
        **labels,
        **verdict.values(),
        "shape": body.shape,
        "depth_m": depth,
        "radius_m": radius,
    }
    source = {
        "q": body.q,
        "dist_m": place.distance,
        "depth_lo": low,
        "depth_hi": high,
        "depth_to": FORMS[body.shape].depth_to,
        "peak_mgal": body.peak,
        "amplitude": body.amplitude,
        "offset_m": place.offset,
        "strike_deg": place.strike,
        "reg_order": fit.regional_order if fit.regional_order >= 0 else None,
        "rmse_mgal": fit.rmse,
        "r2": fit.r2,
        "contrast": density_contrast,
        "reasons": verdict.reasons,
    }
    kind, outline = _outline(profile, body, place, radius)
    outline = np.column_stack([outline, np.full(len(outline), centre[0, 2])])
    return [
        Rows(SOURCES, {**shared, **source}, centre),
        Rows(OUTLINES, {**shared, "outline": kind}, outline),
    ]


def _outline(profile: Profile, body: Body, place: Place, radius: float | None) -> tuple[str, Array]:
    """Without a density contrast a round body has no size, so its anomaly's half-peak is drawn."""
    plane = profile.route.plane(place.distance)
    along, across = plane.from_map(*place.point.T)[:, 0]
    if FORMS[body.shape].round:
        angle, size = np.radians(np.arange(0, 361, 5) % 360), radius or body.half_width
        circle = plane.to_map(along + size * np.cos(angle), across + size * np.sin(angle))
        return "body" if radius else "half-peak", circle
    reach, turn = _AXIS_REACH * body.depth * np.array([-1.0, 0.0, 1.0]), math.radians(place.turn)
    return "axis", plane.to_map(along - reach * math.sin(turn), across + reach * math.cos(turn))
