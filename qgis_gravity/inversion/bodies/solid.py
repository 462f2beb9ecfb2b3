"""The shape of a body, from its parameters.

At a share t of the way from its top to its base, the body's outline is one curve scaled by
t^roof x (1 - t)^floor. Exponents of 0 give a flat roof or floor, 1/2 a dome or a bowl, and 1 a
cone. The outline's centre may move with depth. On a map the curve is an ellipse whose radius
varies by a few harmonics. In a section it is a strip, whose two sides have exponents of their own.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Array
from ..fitting.posterior import Prior
from .laminae import Laminae

# The parameters. TOP is log(top + `Form.offset`), and THICKNESS, SIZE and CONTRAST are logarithms
# too. Lengths in plan are in units of `Form.scale`. LEAN is the centre's shift from top to base.
TOP, THICKNESS, CONTRAST, SIZE, X, LEAN_X, ROOF, FLOOR = range(8)
Y, LEAN_Y, STRETCH, SHEAR, HARMONICS = range(8, 13)  # on a map
RIGHT_ROOF, RIGHT_FLOOR = range(8, 10)  # in a section

_ORDERS = np.arange(3, 9)  # of the harmonics: the ellipse and its centre stand for the lower ones
_THICKEST = 2.5  # the logarithm of the greatest thickness, in half-widths
_ENDLESS = 1e3  # half-widths
_LONG = 3.0  # times as long as it is wide


@dataclass(frozen=True)
class Form:
    """How parameters become a shape.

    Attributes
    ----------
    scale
        The anomaly's half-width, in metres.
    sign
        Of the contrast.
    elongation
        In a section, the body's length over its width; None on a map.
    """

    scale: float
    sign: float
    elongation: float | None = None
    laminae: int = 6
    vertices: int = 36

    @classmethod
    def in_section(cls, scale: float, sign: float) -> Form:
        return cls(scale, sign, _ENDLESS, 12, 4)

    @property
    def on_map(self) -> bool:
        return self.elongation is None

    @property
    def offset(self) -> float:
        """Lets the top reach the surface although its logarithm is fitted."""
        return 0.05 * self.scale

    def coarse(self) -> Form:
        return replace(self, laminae=4, vertices=18) if self.on_map else self

    def prior(self, position: float, contrast: tuple[float, ...], top: float | None) -> Prior:
        """Wide enough for a sill, a pipe or a dyke. Flat roofs are commoner than flat floors."""
        unit, surface = math.log(self.scale), math.log(self.offset)
        roof, floor, lean = (0.1, 0.25, 0.0, 1.5), (0.2, 0.25, 0.0, 1.5), (0.0, 0.25, -2.0, 2.0)
        rows = [
            (unit - 1, 1.5, surface, unit + 2)
            if top is None
            else (math.log(top + self.offset), 0.0),
            (unit - 0.5, 1.5, unit - 7, unit + _THICKEST),
            contrast,
            (-0.2, 1.0, -4.0, 3.0),
            (position / self.scale, 1.5),
            lean,
            roof,
            floor,
        ]
        if not self.on_map:
            return Prior.of(*rows, roof, floor)
        rows += [(0.0, 1.5), lean, *[(0.0, 0.6, -2.5, 2.5)] * 2]
        return Prior.of(*rows, *((0.0, 0.3 / order, -0.4, 0.4) for order in np.repeat(_ORDERS, 2)))

    def free_to_lean(self, prior: Prior) -> Prior:
        free = Prior(*(each.copy() for each in prior))
        leans = [LEAN_X, LEAN_Y] if self.on_map else [LEAN_X]
        free.deviation[leans], free.lower[leans], free.upper[leans] = 4.0, -20.0, 20.0
        return free

    def depths(self, parameters: Array) -> tuple[Array, Array]:
        """The top and the base. Here and below, `parameters` may have a row for each of several."""
        top = np.exp(parameters[..., TOP]) - self.offset
        return top, top + np.exp(parameters[..., THICKNESS])

    def outlines(self, parameters: Array, shares: Array) -> tuple[Array, Array]:
        """x and y, of shape (..., shares, vertices), at these shares of the way down."""
        each, t = np.moveaxis(parameters, -1, 0)[..., None, None], shares[..., None]
        size, drift = self.scale * np.exp(each[SIZE]), t - 0.5
        width, x = (
            size * _taper(t, each[ROOF], each[FLOOR]),
            self.scale * each[X] + size * each[LEAN_X] * drift,
        )
        if self.elongation is not None:
            right = size * _taper(t, each[RIGHT_ROOF], each[RIGHT_FLOOR])
            x = x + np.concatenate([-width, right, right, -width], axis=-1)
            return x, self.elongation * size * np.array([-1, -1, 1, 1]) + 0 * x
        cos, sin, waves = self._directions
        radius = np.exp(parameters[..., None, HARMONICS:] @ waves)
        u, v = radius * cos, radius * sin
        # The ellipse is the exponential of [[stretch, shear], [shear, -stretch]], which keeps
        # areas.
        strain = np.sqrt(each[STRETCH] ** 2 + each[SHEAR] ** 2 + 1e-18)
        even, odd = np.cosh(strain), np.sinh(strain) / strain
        along = even * u + odd * (each[STRETCH] * u + each[SHEAR] * v)
        across = even * v + odd * (each[SHEAR] * u - each[STRETCH] * v)
        y = self.scale * each[Y] + size * each[LEAN_Y] * drift
        return x + width * along, y + width * across

    def stack(self, parameters: Array) -> Laminae:
        """Gauss-Legendre laminae, closer together near the top, whose attraction varies fastest."""
        top, base = (each[..., None] for each in self.depths(parameters))
        nodes, weights = self._quadrature
        near = top + 0.3 * self.scale * np.exp(parameters[..., SIZE, None])
        span = np.log1p((base - top) / near)
        below = near * np.expm1(span * nodes)
        load = self.sign * np.exp(parameters[..., CONTRAST, None]) * (near + below) * span * weights
        return Laminae(*self.outlines(parameters, below / (base - top)), top + below, load)

    @cached_property
    def _quadrature(self) -> tuple[Array, Array]:
        nodes, weights = np.polynomial.legendre.leggauss(self.laminae)
        return (nodes + 1) / 2, weights / 2

    @cached_property
    def _directions(self) -> tuple[Array, Array, Array]:
        angle = 2 * np.pi * np.arange(self.vertices) / self.vertices
        waves = np.array([wave(order * angle) for order in _ORDERS for wave in (np.cos, np.sin)])
        to_area = math.sqrt(angle[1] / math.sin(angle[1]))  # a polygon with the circle's area
        return to_area * np.cos(angle), to_area * np.sin(angle), waves


def _taper(share: Array, roof: Array, floor: Array) -> Array:
    """t^roof (1 - t)^floor, scaled so that changing an exponent hardly changes the volume."""
    share = np.clip(share, 1e-12, 1 - 1e-12)
    return np.exp(roof * (np.log(share) + 0.8) + floor * (np.log1p(-share) + 0.8))


def areas(x: Array, y: Array) -> Array:
    return (x * np.roll(y, -1, axis=-1) - y * np.roll(x, -1, axis=-1)).sum(axis=-1) / 2


@dataclass(frozen=True, eq=False)
class Solid:
    """One body. Lengths are metres along and across the line, and the contrast is in g/cm3."""

    form: Form
    parameters: Array

    @property
    def top(self) -> float:
        return max(float(self.form.depths(self.parameters)[0]), 0.0)

    @property
    def base(self) -> float:
        return float(self.form.depths(self.parameters)[1])

    @property
    def contrast(self) -> float:
        return self.form.sign * math.exp(self.parameters[CONTRAST])

    @property
    def is_bottomless(self) -> bool:
        """Whether it is as thick as the search allows."""
        return bool(self.parameters[THICKNESS] > math.log(self.form.scale) + _THICKEST - 0.01)

    @cached_property
    def stack(self) -> Laminae:
        return self.form.stack(self.parameters)

    @cached_property
    def _volumes(self) -> Array:
        return areas(self.stack.x, self.stack.y) * self.stack.load / self.contrast

    @property
    def volume(self) -> float:
        return float(self._volumes.sum())

    @property
    def centre_depth(self) -> float:
        return float(self._volumes @ self.stack.depth / self.volume)

    @property
    def depth_spread(self) -> float:
        """The standard deviation of the depth of its mass."""
        return math.sqrt(self._volumes @ (self.stack.depth - self.centre_depth) ** 2 / self.volume)

    @cached_property
    def widest(self) -> Array:
        """The outline where it is largest, as rows of along and across."""
        x, y = self.form.outlines(self.parameters, np.linspace(0.02, 0.98, 25))
        level = int(areas(x, y).argmax())
        return np.column_stack([x[level], y[level]])

    @cached_property
    def axes(self) -> tuple[float, float, float]:
        """Its length and its width, and the angle of its length from the line towards `across`."""
        centred = self.widest - self.widest.mean(axis=0)
        directions = np.linalg.svd(centred, full_matrices=False)[2]
        length, width = np.ptp(centred @ directions.T, axis=0).tolist()
        return length, width, math.degrees(math.atan2(*directions[0, ::-1]))

    @property
    def is_long(self) -> bool:
        return self.axes[0] > _LONG * self.axes[1]

    def outline_at(self, share: float) -> Array:
        return np.column_stack(
            [each[0] for each in self.form.outlines(self.parameters, np.array([share]))]
        )
