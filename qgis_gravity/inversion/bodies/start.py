"""Where a body's fit starts: the main anomaly on the line, and shapes that would give it."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ..fitting.observations import Observations
from ..fitting.regional import RegionalBasis
from .model import solid_gravity
from .solid import SIZE, THICKNESS, TOP, Form, Solid

#: In half-widths of the anomaly: the radius and the top of a wide, shallow body and of a deep one.
_SHAPES = (0.95, 0.15), (0.55, 0.6)
_CLEARLY = 2.0  # times as much explained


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
