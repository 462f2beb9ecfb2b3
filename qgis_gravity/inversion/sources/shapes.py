"""Simple bodies and their gravity: g = k / (r^2 + z^2)^q, r being the distance in plan."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...choices import SHAPES, check_choice
from ...units import GRAVITATIONAL_CONSTANT
from ..fitting.separable import Kernel

SPHERE, HORIZONTAL_CYLINDER, VERTICAL_CYLINDER, THIN_FAULT = SHAPES[1:5]


class Form(NamedTuple):
    q: float
    round: bool  # in plan; otherwise it runs on along a strike
    depth_to: str


FORMS = {
    SPHERE: Form(1.5, True, "centre"),
    HORIZONTAL_CYLINDER: Form(1.0, False, "centre"),
    VERTICAL_CYLINDER: Form(0.5, True, "top"),
    THIN_FAULT: Form(1.0, False, "centre"),  # q is that of its horizontal derivative
}
CLOSED_SHAPES = (SPHERE, HORIZONTAL_CYLINDER, VERTICAL_CYLINDER)
_SAME_WIDTH = 0.65  # the power of q that the depth follows, among anomalies of about one width


def candidate_shapes(shape: str) -> tuple[str, ...]:
    """The shapes to try for a user's choice. A fault is tried only when asked for."""
    return CLOSED_SHAPES if check_choice("shape", shape, SHAPES) == "auto" else (shape,)


def half_width_ratio(q: float) -> float:
    """The distance from the peak at which an anomaly has halved, as a multiple of the depth."""
    return math.sqrt(2 ** (1 / q) - 1)


@dataclass(frozen=True)
class Body:
    """A simple body. Lengths are metres, gravity mGal.

    Attributes
    ----------
    q
        The shape factor.
    position
        Distance along the line of the centre, or of where the axis crosses the line.
    peak
        The anomaly straight above the body. For a thin fault, the rise across it.
    offset
        Of a round body from the line, positive to the right.
    turn
        Of a long body's axis from square to the line, in degrees clockwise.
    """

    shape: str
    q: float
    position: float
    depth: float
    peak: float
    offset: float = 0.0
    turn: float = 0.0

    @property
    def amplitude(self) -> float:
        """k, in mGal x m^(2q). For a thin fault, 2 G x contrast x thickness, in mGal."""
        if self.shape == THIN_FAULT:
            return self.peak / math.pi
        return self.peak * self.depth ** (2 * self.q)

    @property
    def half_width(self) -> float:
        return self.depth * half_width_ratio(self.q)

    def beyond(self, along: Array, across: Array | float = 0.0) -> Array:
        """How far points lie past the body, measured square to its axis if it has one."""
        angle = math.radians(self.turn)
        return (along - self.position) * math.cos(angle) + across * math.sin(angle)

    def gravity(self, along: Array, across: Array | float = 0.0) -> Array:
        """The body's anomaly on the line, or beside it."""
        forward = self.beyond(along, across)
        if self.shape == THIN_FAULT:
            return self.peak * (0.5 + np.arctan(forward / self.depth) / math.pi)
        sideways = across - self.offset if FORMS[self.shape].round else 0.0
        return self.peak * (1 + (forward**2 + sideways**2) / self.depth**2) ** -self.q

    def radius(self, density_contrast: float) -> float | None:
        """The radius that gives this peak with a contrast of this size, in g/cm3."""
        strength = abs(self.peak / density_contrast) / (math.pi * GRAVITATIONAL_CONSTANT)
        if self.shape == SPHERE:
            return float((0.75 * strength * self.depth**2) ** (1 / 3))
        if self.shape == THIN_FAULT:
            return None
        return math.sqrt(strength * self.depth / (2 if self.shape == HORIZONTAL_CYLINDER else 1))

    def reshaped(self, shape: str) -> Body:
        """A body of another shape whose anomaly is about as wide: a start for a fit."""
        if shape == self.shape:
            return self
        q = FORMS[shape].q
        offset = self.offset if FORMS[shape].round else 0.0
        depth = self.depth * (q / self.q) ** _SAME_WIDTH
        return Body(shape, q, self.position, depth, self.peak, offset)


def to_parameters(body: Body, on_map: bool) -> list[float]:
    """Position and log depth; on the map, then the offset or the turn in radians."""
    parameters = [body.position, math.log(body.depth)]
    if on_map:
        parameters.append(body.offset if FORMS[body.shape].round else math.radians(body.turn))
    return parameters


def from_parameters(shape: str, parameters: Array, peak: float) -> Body:
    position, log_depth, third = (*map(float, parameters), 0.0)[:3]
    offset, turn = (third, 0.0) if FORMS[shape].round else (0.0, math.degrees(third))
    return Body(shape, FORMS[shape].q, position, math.exp(log_depth), float(peak), offset, turn)


def body_kernel(shapes: Sequence[Sequence[str]], along: Array, across: Array | None) -> Kernel:
    """`Body.gravity` and its derivatives by `to_parameters`, for models of one body or several.

    Inside the kernel an array's axes are model, body and observation. The result has, for each
    model, a row for each body's curve and then a row for each parameter, body by body.
    """
    exponents = np.array([[FORMS[shape].q for shape in model] for model in shapes])[..., None]
    rounds = np.array([[FORMS[shape].round for shape in model] for model in shapes])[..., None]
    faults = np.array([[shape == THIN_FAULT for shape in model] for model in shapes])
    any_fault, bodies = bool(faults.any()), exponents.shape[1]

    def kernel(parameters: Array, which: Array) -> Array:
        parameters = parameters.reshape(len(which), bodies, -1, 1)
        q, depth = exponents[which], np.exp(parameters[:, :, 1])
        forward = ahead = along - parameters[:, :, 0]
        if across is None:
            in_plan = forward * forward
        else:
            is_round, third = rounds[which], parameters[:, :, 2]
            turn, sideways = np.where(is_round, 0.0, third), np.where(is_round, across - third, 0.0)
            cos, sin = np.cos(turn), np.sin(turn)
            forward = ahead * cos + across * sin
            in_plan = forward * forward + sideways * sideways
        inverse = 1 / (in_plan + depth**2)
        curve = np.exp(q * np.log(inverse * depth**2))
        slope = 2 * q * curve * inverse
        # Moving the body ahead lessens `forward`, so by_forward is minus the derivative by that.
        by_forward, by_depth = slope * forward, slope * in_plan
        if any_fault:
            fault = faults[which]
            by_forward[fault] = (-depth * inverse / np.pi)[fault]
            by_depth[fault] = (by_forward * forward)[fault]
            curve[fault] = 0.5 + np.arctan((forward / depth)[fault]) / np.pi

        stack = np.empty((len(which), bodies * (1 + parameters.shape[2]), len(along)))
        each = parameters.shape[2]
        stack[:, :bodies], stack[:, bodies + 1 :: each] = curve, by_depth
        if across is None:
            stack[:, bodies::each] = by_forward
        else:
            stack[:, bodies::each] = by_forward * cos
            by_turn = by_forward * (ahead * sin - across * cos)
            stack[:, bodies + 2 :: each] = np.where(is_round, slope * sideways, by_turn)
        return stack

    return kernel
