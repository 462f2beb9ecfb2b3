"""Where a body's fit starts: the main anomaly on the line, and shapes that would give it."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ..fitting.observations import Observations
from ..fitting.regional import RegionalBasis
from .model import solid_gravity
from .solid import (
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
_SHAPES = (0.95, 0.15), (0.55, 0.6)
_CLEARLY = 2.0  # times as much explained
_SKEWED = 0.1  # half-widths from an anomaly's crest to the middle of its foot


class Bump(NamedTuple):
    position: float
    half_width: float
    peak: float


def main_bump(line: Observations, order: int, sign: float) -> Bump:
    """The bell that explains most of the line, beside a regional of this order.

    With a `sign` other than 0 it is of that sign, unless one of the other explains clearly more.
    """
    line = line.averaged(200)
    basis = RegionalBasis(line, order)
    places = np.linspace(*line.ends, 81)[4:-4]
    widths = np.geomspace(max(line.spacing, line.span / 100), line.span / 3, 16)
    scaled = ((line.along - places[:, None]) / widths[:, None, None]) ** 2
    bells = basis.remove(1 / (1 + 0.3 * scaled + 0.7 * scaled**2), order)
    overlap = bells @ basis.remove(line.gravity, order)
    peaks = overlap / np.maximum((bells**2).sum(axis=2), 1e-9)
    # The user draws the line across what they want, so the middle counts for more than the ends.
    explained = overlap * peaks * (1 - 0.7 * np.linspace(-1, 1, len(places)) ** 2)
    wanted = np.where(peaks * sign > 0, explained, 0.0)
    width, place = np.unravel_index(
        np.argmax(wanted if _CLEARLY * wanted.max() > explained.max() else explained), peaks.shape
    )
    return Bump(float(places[place]), float(widths[width]), float(peaks[width, place]))


def starts(form: Form, usual: Array, bump: Bump, holds_top: bool) -> list[Array]:
    """From the prior's `usual` parameters, each as thick as gives the bump's peak."""
    found = []
    for radius, top in _SHAPES:
        parameters = usual.copy()
        parameters[SIZE] = math.log(radius)
        if not holds_top:
            parameters[TOP] = math.log(top * form.scale + form.offset)
        for _ in range(4):
            peak = solid_gravity(Solid(form, parameters), np.array([bump.position]))[0]
            parameters[THICKNESS] = min(
                parameters[THICKNESS] + math.log(bump.peak / peak), math.log(2 * form.scale)
            )
        found.append(parameters)
    return found


def dipping_start(solid: Solid, data: Observations) -> Array | None:
    """A sheet in place of this body, dipping towards its anomaly's gentler flank if it has one."""
    form, start = solid.form, solid.parameters.copy()
    crest, skew = _skew_of(solid, data)
    size = float(np.hypot(*skew))
    if size < _SKEWED * form.scale:
        return None
    down, run = skew / size, min(2 * form.scale + 4 * size, 5 * form.scale)
    middle = (crest + 0.4 * run * down) / form.scale
    start[[ROOF, FLOOR]] = 0.0
    start[THICKNESS] = math.log(max(form.scale, solid.base - solid.top))
    start[SIZE] -= 0.5 if form.on_map else 1.0
    lean = down * run / (form.scale * math.exp(start[SIZE]))
    if not form.on_map:
        start[[X, LEAN_X, RIGHT_ROOF, RIGHT_FLOOR]] = middle[0], lean[0], 0.0, 0.0
        return start
    # The outline keeps its length along the strike, and is narrowed down the dip.
    start[[STRETCH, SHEAR]] -= (down[0] ** 2 - down[1] ** 2) / 2, down[0] * down[1]
    start[[X, Y]] += down * (down @ (middle - start[[X, Y]]))
    start[[LEAN_X, LEAN_Y]], start[HARMONICS:] = lean, 0.0
    return start


def _skew_of(solid: Solid, data: Observations) -> tuple[Array, Array]:
    """The middle of the anomaly's crest, and the step from there to the middle of its foot."""
    places = np.column_stack([data.along, data.beside + 0 * data.along])
    own = np.abs(solid_gravity(solid, *places.T))
    crest, foot = (
        np.average(places, 0, np.maximum(own - share * own.max(), 0)) for share in (0.8, 0.1)
    )
    if not solid.is_long:
        return crest, foot - crest
    angle = math.radians(solid.axes[2])
    square = np.array([-math.sin(angle), math.cos(angle)])
    return crest, square * (square @ (foot - crest))
