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
from ..fitting.intervals import CRUST, leaves_crust
from ..fitting.observations import Observations
from ..fitting.posterior import Prior, by_parameter
from .laminae import Laminae, laminae_gravity

# The parameters. THICKNESS, SIZE and CONTRAST are logarithms, and lengths are in units of
# `Form.scale`. LEAN is the centre's shift from top to base, over the size.
TOP, THICKNESS, CONTRAST, SIZE, X, LEAN_X, ROOF, FLOOR = range(8)
Y, LEAN_Y, STRETCH, SHEAR, HARMONICS = range(8, 13)  # on a map
RIGHT_ROOF, RIGHT_FLOOR = range(8, 10)  # in a section

#: Of the way from the top to the base: the outline there is taken for that of the top.
NEAR_TOP = 0.02

_FIRST_ORDER = 3  # of the harmonics: the ellipse and its centre stand for the lower ones
_THICKEST = 12.0  # half-widths. Gravity does not see a base that is any deeper.
_ENDLESS = 1e3  # half-widths
_LONG = 3.0  # times as long as it is wide

# The prior, as a mean, a deviation and any bounds. It is wide enough for a sill, a pipe or a dyke.
_TOP = 0.2, 0.6
_THICKNESS = -0.2, 1.2, -7.0
_SIZE = -0.2, 1.0, -4.0, 3.0
_LEAN = 0.0, 0.25
_TAPER = 0.2, 0.25, 0.0, 2.0
_STRAIN = 0.0, 0.6, -2.5, 2.5
_RAGGED = 0.25  # over a harmonic's order, its deviation

#: Metres. Bodies lie in the upper crust, so an anomaly that is wider than this is taken to be of a
#: wider body, and not of a deeper one.
_WIDEST = 5000.0


@dataclass(frozen=True)
class Form:
    """How parameters become a shape.

    Attributes
    ----------
    scale
        The anomaly's half-width, in metres.
    sign
        Of the contrast.
    summit, relief
        The elevation of the highest ground over the body, from which its depths are measured; and
        by how much the ground there varies.
    elongation
        In a section, the body's length over its width; None on a map.
    harmonics
        How many orders its outline has.
    """

    scale: float
    sign: float
    summit: float = 0.0
    relief: float = 0.0
    elongation: float | None = None
    laminae: int = 6
    vertices: int = 32
    harmonics: int = 6

    def in_section(self) -> Form:
        return replace(self, elongation=_ENDLESS, laminae=12, vertices=4)

    def coarse(self) -> Form:
        """The same shape, computed more quickly."""
        return replace(self, laminae=4, vertices=18) if self.on_map else self

    def fine(self) -> Form:
        return replace(self, laminae=Form.laminae, vertices=Form.vertices) if self.on_map else self

    def simple(self) -> Form:
        """A plainer shape, which is enough for a neighbour."""
        return replace(self, laminae=3, vertices=14, harmonics=2) if self.on_map else self

    @property
    def on_map(self) -> bool:
        return self.elongation is None

    @property
    def count(self) -> int:
        """Of its parameters."""
        return HARMONICS + 2 * self.harmonics if self.on_map else RIGHT_FLOOR + 1

    @property
    def precision(self) -> type:
        """Single precision is twice as fast, but cannot hold the endless edges of a section."""
        return np.float32 if self.on_map else float

    @property
    def roofs(self) -> list[int]:
        """Which parameters shape the roof. In a section each side has its own."""
        return [ROOF] if self.on_map else [ROOF, RIGHT_ROOF]

    @property
    def floors(self) -> list[int]:
        return [FLOOR] if self.on_map else [FLOOR, RIGHT_FLOOR]

    @property
    def leans(self) -> list[int]:
        return [LEAN_X, LEAN_Y] if self.on_map else [LEAN_X]

    @property
    def thickest(self) -> float:
        return math.log(min(_THICKEST, CRUST / self.scale))

    def prior(self, along: float, across: float, contrast: tuple[float, float]) -> Prior:
        """For a body within a half-width or so of this place. Under hills its top is less sure."""
        hills, shrunk = self.relief / self.scale / 2, min(_WIDEST / self.scale, 1.0)
        top = _TOP[0] * shrunk + hills, _TOP[1] * shrunk + hills, 0.0, np.inf
        thickness = _THICKNESS[0] + math.log(shrunk), *_THICKNESS[1:], self.thickest
        rows = [top, thickness, contrast, _SIZE, (along / self.scale, 1.0)]
        rows += [_LEAN, _TAPER, _TAPER]
        if not self.on_map:
            return Prior.of(*rows, _TAPER, _TAPER)
        rows += [(across / self.scale, 1.0), _LEAN, _STRAIN, _STRAIN]
        ragged = ((0.0, _RAGGED / order, -0.4, 0.4) for order in np.repeat(self._orders, 2))
        return Prior.of(*rows, *ragged)

    def depths(self, parameters: Array) -> tuple[Array, Array]:
        """The top and the base. Here and below, `parameters` may have a row for each of several."""
        top = self.scale * parameters[..., TOP]
        return top, top + self.scale * np.exp(by_parameter(parameters)[THICKNESS])

    def outlines(self, parameters: Array, shares: Array) -> tuple[Array, Array]:
        """x and y, of shape (..., shares, vertices), at these shares of the way down."""
        each, t = by_parameter(parameters)[..., None, None], shares[..., None]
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
        each, (nodes, weights) = by_parameter(parameters)[..., None], self._quadrature
        near = top + 0.3 * self.scale * np.exp(each[SIZE])
        span = np.log1p((base - top) / near)
        below = near * np.expm1(span * nodes)
        load = self.sign * np.exp(each[CONTRAST]) * (near + below) * span * weights
        depth = top + below - self.summit
        return Laminae(*self.outlines(parameters, below / (base - top)), depth, load)

    @property
    def _orders(self) -> Array:
        return _FIRST_ORDER + np.arange(self.harmonics)

    @cached_property
    def _quadrature(self) -> tuple[Array, Array]:
        nodes, weights = np.polynomial.legendre.leggauss(self.laminae)
        return (nodes + 1) / 2, weights / 2

    @cached_property
    def _directions(self) -> tuple[Array, Array, Array]:
        angle = 2 * np.pi * np.arange(self.vertices) / self.vertices
        waves = [wave(order * angle) for order in self._orders for wave in (np.cos, np.sin)]
        to_area = math.sqrt(angle[1] / math.sin(angle[1]))  # a polygon with the circle's area
        return to_area * np.cos(angle), to_area * np.sin(angle), np.reshape(waves, (-1, len(angle)))


def _taper(share: Array, roof: Array, floor: Array) -> Array:
    """t^roof (1 - t)^floor, scaled so that changing an exponent hardly changes the volume."""
    share = np.clip(share, 1e-12, 1 - 1e-12)
    return np.exp(roof * (np.log(share) + 0.8) + floor * (np.log1p(-share) + 0.8))


def areas(x: Array, y: Array) -> Array:
    return (x * np.roll(y, -1, axis=-1) - y * np.roll(x, -1, axis=-1)).sum(axis=-1) / 2


@dataclass(frozen=True, eq=False)
class Solid:
    """One body. Lengths are metres along and across the line, and below `Form.summit`."""

    form: Form
    parameters: Array

    @property
    def top(self) -> float:
        return float(self.form.depths(self.parameters)[0])

    @property
    def base(self) -> float:
        return float(self.form.depths(self.parameters)[1])

    @property
    def contrast(self) -> float:
        return self.form.sign * math.exp(self.parameters[CONTRAST])

    @property
    def is_bottomless(self) -> bool:
        """Whether it is as thick as the search allows."""
        return bool(self.parameters[THICKNESS] >= self.form.thickest)

    @property
    def leaves_crust(self) -> bool:
        return leaves_crust(self.base)

    @property
    def flank(self) -> float:
        """How far beyond its outline its anomaly has mostly faded."""
        return 0.2 * self.axes[1] + max(self.centre_depth - self.form.relief / 2, self.base / 10)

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
        return float(self._volumes @ self.stack.depth / self.volume) + self.form.summit

    def gravity(self, stations: Observations) -> Array:
        return laminae_gravity(self.stack, stations, kind=self.form.precision)[0]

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
