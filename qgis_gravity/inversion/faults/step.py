"""A thick dipping step in the basement, under a fill whose contrast may fade with depth.

Above the basement's higher side the fill is level and only adds a constant. So the anomaly is that
of the basement between the two depths, as a stack of horizontal half-planes:

    g(x) = 2 G integral of contrast(z) [pi/2 + atan((x - edge(z)) / z)] dz

Below the step the basement's own density may change across the same face.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...units import GRAVITATIONAL_CONSTANT
from ..bodies.laminae import eroded
from ..fitting.given import Known
from ..fitting.observations import Observations
from ..fitting.posterior import Measures, Model, by_parameter, linearised
from .slab import Fault

# The parameters. Lengths are in units of the scale, and angles in radians. THROW, CONTRAST and ROOT
# are logarithms. POSITION is the origin if that is known, and otherwise the face at half its
# height, which the data fix even when they say nothing of the dip. The face may BEND, as a listric
# one does. FADING is the fall in the contrast's logarithm over one scale of depth. CHANGE is that
# of the basement's density, in g/cm3, and ROOT is how far below the step it goes on.
POSITION, UPPER, THROW, CONTRAST, TILT, TURN, BEND, FADING, CHANGE, ROOT = range(10)

#: Gauss-Legendre nodes and weights from 0 to 1, down the step and down the root.
_STEP, _ROOT = (np.add(np.polynomial.legendre.leggauss(n), [[1], [0]]) / 2 for n in (12, 5))

#: How far a real basement stands from its level: in scales, and as a share of its depth.
_UNEVEN, _DEEPER = 0.01, 0.05


@dataclass(frozen=True)
class Step:
    """`scale` is the anomaly's half-width, and `side` is 1 if the basement is higher ahead.

    Depths are below the `summit`, the elevation of the highest ground near the step.
    """

    scale: float
    side: int
    summit: float
    from_origin: bool

    def depths(self, rows: Array) -> tuple[Array, Array]:
        """Of the basement's upper side, and its throw."""
        return self.scale * rows[..., UPPER], self.scale * np.exp(by_parameter(rows)[THROW])

    def gravity(self, rows: Array, data: Observations) -> Array:
        """For each row of parameters. The half-planes are closer together near the top."""
        each = by_parameter(rows)[..., None, None]
        upper, throw = self.depths(rows[:, None, None])
        below, thick = _levels(upper + 0.1 * self.scale, throw, _STEP)
        under, deep = _levels(upper + throw + self.scale, self.scale * np.exp(each[ROOT]), _ROOT)
        fill = np.exp(each[CONTRAST] - each[FADING] * (upper + below) / self.scale)
        load = np.concatenate([thick * fill, deep * each[CHANGE]], axis=1)
        below = np.concatenate([below, throw + under], axis=1)
        beyond = self._beyond(each, data.along, data.beside) - self._face(each, below)
        depth = upper + below + data.heights - self.summit
        half = np.concatenate([thick, deep], axis=1) / 3
        angles = np.pi / 2 + np.arctan2(self.side * beyond, np.maximum(np.abs(depth), half))
        if (depth < half).any():
            angles = eroded(angles, depth / half)[0]
        return 2 * GRAVITATIONAL_CONSTANT * (load * angles).sum(axis=1)

    def model(self, data: Observations) -> Model:
        return lambda parameters: linearised(lambda rows: self.gravity(rows, data), parameters)

    def misses(self, known: Known) -> Measures:
        """In standard errors: how far the basement is from where the holes meet it, or above the
        ends of those that stop short."""
        depth = self.summit - np.where(known.meets, known.top, known.end)
        cover = known.ground - self.summit + depth
        error = _UNEVEN * self.scale + _DEEPER * cover

        def misses(rows: Array) -> Array:
            each, (upper, throw) = by_parameter(rows)[..., None], self.depths(rows[:, None])
            middle = self._beyond(each, known.along, known.across) - self._face(each, throw / 2)
            run = np.abs(throw * np.tan(each[TILT])) + 0.1 * self.scale
            basement = upper + throw * np.clip(0.5 - self.side * middle / run, 0, 1)
            deeper = (np.maximum(basement, self.summit - known.ground) - depth) / error
            return np.where(known.meets, deeper, np.minimum(deeper, 0.0))

        return misses

    def fault(self, parameters: Array, ground: float) -> Fault:
        """With its face made straight, and its depths below the elevation `ground`."""
        (upper, throw), tilt, turn = self.depths(parameters), parameters[TILT], parameters[TURN]
        to_ground = self.summit - ground - upper
        to_origin = self._face(parameters, throw) + (to_ground - throw) * math.tan(tilt)
        origin = self.scale * parameters[POSITION] + to_origin / math.cos(turn)
        upper, lower = np.maximum(
            [-to_ground, throw - to_ground], [0.0, 1e-6 * self.scale]
        ).tolist()
        angle = 90 + self.side * math.degrees(tilt)
        return Fault(math.nan, float(origin), upper, lower, angle, self.side, math.degrees(turn))

    def _beyond(self, each: Array, along: Array, across: Array) -> Array:
        ahead = along - each[POSITION] * self.scale
        return ahead * np.cos(each[TURN]) + across * np.sin(each[TURN])

    def _face(self, each: Array, below: Array) -> Array:
        """How far ahead of the POSITION the face is, so far below the upper side."""
        upper, throw = self.scale * each[UPPER], self.scale * np.exp(each[THROW])
        share = np.minimum(below / throw, 1.0)
        straight = (upper + below if self.from_origin else below - throw / 2) * np.tan(each[TILT])
        return straight + each[BEND] * throw * share * (1 - share)


def _levels(near: Array, thickness: Array, quadrature: Array) -> tuple[Array, Array]:
    """Depths down a layer, and their thicknesses. They grow as the distance from `near` above."""
    nodes, weights = quadrature[..., None]
    span = np.log1p(thickness / near)
    below = near * np.expm1(span * nodes)
    return below, (near + below) * span * weights
