"""A thin slab cut by a dipping fault, and its gravity (Telford et al., 1976)."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...units import GRAVITATIONAL_CONSTANT
from ..fitting.separable import Kernel


def slab_amplitude(density_contrast: float, thickness: float) -> float:
    """K in mGal, from g/cm3 and metres."""
    return 2 * GRAVITATIONAL_CONSTANT * density_contrast * thickness


@dataclass(frozen=True)
class Fault:
    """g = K [pi + atan(x / z + cot a) - atan(x / h + cot a)], with x towards the upthrown side.

    Attributes
    ----------
    amplitude
        K = 2 G x contrast x thickness, in mGal. Negative for a light slab.
    origin
        Distance along the line at which the fault plane, carried up, meets the surface.
    upper, lower
        z and h: metres to the middle of the slab on the upthrown and the downthrown side.
    angle
        a, in degrees: the dip of a normal fault, or 180 less the dip of a reverse one.
    side
        1 if the upthrown side is ahead on the line, -1 if it is behind.
    turn
        Of the strike from square to the line, in degrees clockwise.

    Examples
    --------
    >>> fault = Fault(amplitude=100, origin=0, upper=8000, lower=12000, angle=75)
    >>> fault.gravity(np.array([-10000, 0, 10000])).round(4).tolist()
    [287.9828, 314.1593, 329.6303]
    """

    amplitude: float
    origin: float
    upper: float
    lower: float
    angle: float
    side: int = 1
    turn: float = 0.0

    @property
    def dip(self) -> float:
        return min(self.angle, 180 - self.angle)

    @property
    def is_normal(self) -> bool:
        return self.angle <= 90

    @property
    def throw(self) -> float:
        return self.lower - self.upper

    @property
    def lean(self) -> float:
        """How far the plane moves ahead for each metre down, measured square to the strike."""
        return -self.side / math.tan(math.radians(self.angle))

    def beyond(self, along: Array, across: Array | float = 0.0) -> Array:
        """How far points lie ahead of the surface trace, square to the strike."""
        turn = math.radians(self.turn)
        return (along - self.origin) * math.cos(turn) + across * math.sin(turn)

    def position_at(self, depth: float) -> float:
        """The distance along the line above which the plane is at this depth."""
        return self.origin + depth * self.lean / math.cos(math.radians(self.turn))

    def gravity(self, along: Array, across: Array | float = 0.0) -> Array:
        x, cot = self.side * self.beyond(along, across), -self.side * self.lean
        return self.amplitude * (
            np.pi + np.arctan(x / self.upper + cot) - np.arctan(x / self.lower + cot)
        )

    def mirrored(self) -> Fault:
        """The slab of opposite contrast, raised on the other side: the same curve, shifted."""
        return replace(self, amplitude=-self.amplitude, angle=180 - self.angle, side=-self.side)


class Trace(NamedTuple):
    """Where a fault is known to meet the ground: along the line, and how far below the readings."""

    distance: float
    depth: float = 0.0


# The parameters of a fit. POSITION is that of the trace if that is known, and otherwise the edge of
# the upper slab, which the data fix even when they say nothing of the dip. DEPTH is log(upper),
# THROW is log(throw / upper), TILT is atan(lean), and TURN is in radians.
POSITION, DEPTH, THROW, TILT, TURN = range(5)


def fault_of(parameters: Array, amplitude: float, side: int, trace: Trace | None) -> Fault:
    position, log_upper, log_throw, tilt, turn = map(float, parameters)
    upper = math.exp(log_upper)
    origin = position - (trace.depth if trace else upper) * math.tan(tilt) / math.cos(turn)
    lower, angle = upper * (1 + math.exp(log_throw)), 90 + side * math.degrees(tilt)
    return Fault(float(amplitude), origin, upper, lower, angle, side, math.degrees(turn))


def parameters_of(fault: Fault, trace: Trace | None) -> Array:
    position = trace.distance if trace else fault.position_at(fault.upper)
    logs = np.log([fault.upper, fault.throw / fault.upper])
    return np.array([position, *logs, math.atan(fault.lean), math.radians(fault.turn)])


def fault_kernel(sides: Array, along: Array, across: Array | float, trace: Trace | None) -> Kernel:
    """`Fault.gravity` for unit amplitude, and its derivatives by the parameters."""

    def kernel(parameters: Array, which: Array) -> Array:
        position, log_upper, log_throw, tilt, turn = parameters.T[..., None]
        upper, lean = np.exp(log_upper), np.tan(tilt)
        throw = upper * np.exp(log_throw)
        lower, cos, sin = upper + throw, np.cos(turn), np.sin(turn)
        # The depth from `position` down to the upper edge, and its derivative by DEPTH.
        reach, by_depth = (upper - trace.depth, upper) if trace else (0.0, 0.0)
        past_upper = (along - position) * cos + across * sin - reach * lean
        past_lower = past_upper - throw * lean
        near, far = 1 / (past_upper**2 + upper**2), 1 / (past_lower**2 + lower**2)
        by_lower_shift = lower * far
        by_shift = upper * near - by_lower_shift
        stack = np.empty((len(which), 6, len(along)))
        stack[:, 0] = np.arctan(past_upper / upper) - np.arctan(past_lower / lower)
        stack[:, 1 + POSITION] = -cos * by_shift
        stack[:, 1 + THROW] = throw * (lean * by_lower_shift + past_lower * far)
        stack[:, 1 + DEPTH] = (
            stack[:, 1 + THROW]
            + upper * (past_lower * far - past_upper * near)
            - by_depth * lean * by_shift
        )
        stack[:, 1 + TILT] = (1 + lean**2) * (throw * by_lower_shift - reach * by_shift)
        stack[:, 1 + TURN] = by_shift * (across * cos - (along - position) * sin)
        stack *= sides[which, None, None]
        stack[:, 0] += np.pi
        return stack

    return kernel
