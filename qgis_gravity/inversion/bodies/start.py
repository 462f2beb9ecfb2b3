"""Where a body's fit starts: the main anomaly on the line, and shapes that would give it."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter

from ...arrays import Array
from ...errors import InterpretationError
from ..fitting.observations import Observations, has_relief
from ..fitting.regional import RegionalBasis
from .model import Member
from .solid import (
    CONTRAST,
    FLOOR,
    HARMONICS,
    LEAN_X,
    LEAN_Y,
    RIGHT_FLOOR,
    RIGHT_ROOF,
    ROOF,
    SHEAR,
    SIZE,
    STRETCH,
    THICKNESS,
    TOP,
    Form,
    Solid,
    X,
    Y,
)

#: In half-widths of the anomaly: the radius and the top of a wide, shallow body and of a deep one.
WIDE, DEEP = (0.95, 0.2), (0.55, 0.6)
_DRAWN_OUT = 0.6  # half the logarithm of a long body's length over its width
_CLEARLY = 2.0  # times as much explained
_SHEET_LEAN = 4.0  # the deviation of the lean of a sheet that may dip gently
_FLANKS = 2.5  # half-widths from a bump's middle to where they end
_SKEWED = 0.1  # half-widths from an anomaly's crest to the middle of its foot


class Bump(NamedTuple):
    along: float
    across: float
    half_width: float
    peak: float


def bell(squared: Array) -> Array:
    """A typical body's anomaly, at these squared distances in half-widths."""
    return 1 / (1 + 0.3 * squared + 0.7 * squared**2)


def main_bump(line: Observations, order: int, sign: float) -> Bump:
    """The bell that explains most of the line, beside a regional of this order.

    With a `sign` other than 0 it is of that sign, unless one of the other explains clearly more.
    A running median keeps one bad reading from being taken for it.
    """
    line = replace(line, gravity=median_filter(line.gravity, 3)).averaged(200)
    if not has_relief(line.gravity):
        raise InterpretationError(
            "Only single readings stand out on this line, so there is no body."
        )
    basis = RegionalBasis(line, order)
    places = np.linspace(*line.ends, 81)[4:-4]
    widths = np.geomspace(max(line.spacing, line.span / 100), line.span / 3, 16)
    scaled = ((line.along - places[:, None]) / widths[:, None, None]) ** 2
    bells = basis.remove(bell(scaled), order)
    overlap = bells @ basis.remove(line.gravity, order)
    peaks = overlap / np.maximum((bells**2).sum(axis=2), 1e-9)
    # The user draws the line across what they want, so the middle counts for more than the ends.
    explained = overlap * peaks * (1 - 0.7 * np.linspace(-1, 1, len(places)) ** 2)
    wanted = np.where(peaks * sign > 0, explained, 0.0)
    width, place = np.unravel_index(
        np.argmax(wanted if _CLEARLY * wanted.max() > explained.max() else explained), peaks.shape
    )
    return Bump(float(places[place]), 0.0, float(widths[width]), float(peaks[width, place]))


def under(bump: Bump, data: Observations, contrast: tuple[float, float], is_simple: bool) -> Member:
    """A body of the usual shape under a bump."""
    near = np.hypot(*(data.places - bump[:2]).T)
    ground = data.grounds[near <= max(1.5 * bump.half_width, near.min())]
    form = Form(bump.half_width, math.copysign(1, bump.peak), ground.max(), float(np.ptp(ground)))
    form = form.in_section() if data.across is None else form
    form = form.simple() if is_simple else form
    prior = form.prior(bump.along, bump.across, contrast)
    return shaped(Member(Solid(form, prior.mean), prior), bump, data, WIDE)


def starts_from(member: Member, bump: Bump, data: Observations) -> list[Member]:
    """Itself, a deep body, and on a map one that is long across the line.

    Without the last, the background may take a trough, and leave the body only a bump in it.
    """
    starts = [member, shaped(member, bump, data, DEEP)]
    if member.solid.form.on_map:
        long = member.solid.parameters.copy()
        long[[SIZE, STRETCH]] += _DRAWN_OUT, -_DRAWN_OUT
        starts.append(member.at(long))
    return starts


def shaped(member: Member, bump: Bump, data: Observations, shape: tuple[float, float]) -> Member:
    """With this radius and top, and as thick as gives the bump's peak."""
    form, parameters = member.solid.form, member.prior.mean.copy()
    over = data.nearest(bump.along, bump.across)
    parameters[SIZE] = math.log(shape[0])
    parameters[TOP] = shape[1] + (form.summit - over.grounds[0]) / form.scale
    for _ in range(4):
        peak = max(abs(Solid(form, parameters).gravity(over)[0]), 1e-3 * abs(bump.peak))
        parameters[THICKNESS] = min(parameters[THICKNESS] + math.log(abs(bump.peak) / peak), 0.7)
    return member.at(parameters)


def bump_of(solid: Solid) -> Bump:
    """The body's own anomaly across its width, which does not depend on how the line was drawn."""
    turn = math.radians(solid.axes[2] + 90) if solid.form.on_map else 0.0
    steps = np.linspace(-1, 1, 201) * (solid.axes[1] + 2 * solid.flank)
    along, across = (solid.widest.mean(axis=0) + np.outer(steps, [np.cos(turn), np.sin(turn)])).T
    ground = np.full(len(steps), solid.form.summit)
    gravity = solid.gravity(Observations(along, 0 * along, across, ground))
    peak = gravity[np.abs(gravity).argmax()]
    half_width = np.mean(gravity / peak > 0.5) * steps[-1]
    return Bump(along[100], across[100], float(half_width), float(peak))


def gauge_of(solid: Solid, data: Observations) -> Array:
    """Weights that give the peak of a bell over the body, fitted with a plane to its flanks."""
    places = (data.places - solid.widest.mean(axis=0)) / solid.form.scale
    squared = (places**2).sum(axis=1)
    nearness = (1 + (squared / _FLANKS**2) ** 3) ** -0.5
    terms = np.column_stack([bell(squared), np.ones(len(data)), places])
    return np.linalg.pinv(terms * nearness[:, None])[0] * nearness


def rescaled(member: Member, bump: Bump, data: Observations) -> Member:
    """The same body, under the prior that suits this bump."""
    form, parameters = member.solid.form, member.solid.parameters.copy()
    new = under(bump, data, (member.prior.mean[CONTRAST], 0.0), False)
    ratio = form.scale / bump.half_width
    parameters[TOP] += (new.solid.form.summit - form.summit) / form.scale
    parameters[[TOP, X, Y] if form.on_map else [TOP, X]] *= ratio
    parameters[[THICKNESS, SIZE]] += math.log(ratio)
    return new.at(parameters)


def tapered(solid: Solid, roof: float, floor: float) -> Array:
    """The parameters of a body with these exponents, and much the same gravity.

    A body's mass is spread in depth as a beta distribution, whose mean and deviation are kept.
    """

    def moments(roof: float, floor: float) -> tuple[float, float]:
        mean = (2 * roof + 1) / (2 * roof + 2 * floor + 2)
        return mean, math.sqrt(mean * (1 - mean) / (2 * roof + 2 * floor + 3))

    form, start = solid.form, solid.parameters.copy()
    old, new = moments(start[form.roofs].mean(), start[form.floors].mean()), moments(roof, floor)
    thickness, stretch = math.exp(start[THICKNESS]), old[1] / new[1]
    start[form.roofs], start[form.floors] = roof, floor
    start[TOP] = max(start[TOP] + thickness * (old[0] - stretch * new[0]), 0.0)
    start[THICKNESS] += math.log(stretch)
    start[SIZE] += math.log(solid.volume / Solid(form, start).volume) / 2
    return start


def dipping_sheet(member: Member, data: Observations) -> Member | None:
    """A sheet in place of this body, dipping towards its anomaly's gentler flank if it has one."""
    solid, form, start = member.solid, member.solid.form, member.solid.parameters.copy()
    sheet = Member(solid, member.prior.about(form.leans, 0.0, _SHEET_LEAN))
    crest, skew = _skew_of(solid, data)
    size = float(np.hypot(*skew))
    if size < _SKEWED * form.scale:
        return None
    down, run = skew / size, min(2 * form.scale + 4 * size, 5 * form.scale)
    middle = (crest + 0.4 * run * down) / form.scale
    start[[ROOF, FLOOR]] = 0.0
    start[THICKNESS] = max(start[THICKNESS], 0.0)
    start[SIZE] -= 0.5 if form.on_map else 1.0
    lean = down * run / (form.scale * math.exp(start[SIZE]))
    if not form.on_map:
        start[[X, LEAN_X, RIGHT_ROOF, RIGHT_FLOOR]] = middle[0], lean[0], 0.0, 0.0
        return sheet.at(start)
    # The outline keeps its length along the strike, and is narrowed down the dip.
    start[[STRETCH, SHEAR]] -= (down[0] ** 2 - down[1] ** 2) / 2, down[0] * down[1]
    start[[X, Y]] += down * (down @ (middle - start[[X, Y]]))
    start[[LEAN_X, LEAN_Y]], start[HARMONICS:] = lean, 0.0
    return sheet.at(start)


def _skew_of(solid: Solid, data: Observations) -> tuple[Array, Array]:
    """The middle of the anomaly's crest, and the step from there to the middle of its foot."""
    places, own = data.places, np.abs(solid.gravity(data))
    crest, foot = (
        np.average(places, 0, np.maximum(own - share * own.max(), 0)) for share in (0.8, 0.1)
    )
    if not solid.is_long:
        return crest, foot - crest
    angle = math.radians(solid.axes[2])
    square = np.array([-math.sin(angle), math.cos(angle)])
    return crest, square * (square @ (foot - crest))
