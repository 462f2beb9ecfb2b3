"""The gravity of a body and of its neighbours, with derivatives, as `posterior` needs them."""

from __future__ import annotations

import math

import numpy as np

from ...arrays import Array
from ..fitting.observations import Observations
from ..fitting.posterior import Model, Prior
from ..fitting.products import product
from .laminae import Laminae, laminae_gravity
from .solid import Form, Solid

#: A neighbour is a point mass, or in a section a line mass: its peak, x, y and log depth.
PER_NEIGHBOUR = 4
_NUDGE = 1e-6


def solid_gravity(solid: Solid, along: Array, across: Array | float = 0.0) -> Array:
    kind = np.float32 if solid.form.on_map else float
    return laminae_gravity(solid.stack, along, across + 0 * along, kind=kind)[0]


def neighbours_gravity(
    parameters: Array, along: Array, across: Array | None
) -> tuple[Array, Array]:
    peak, x, y, log_depth = parameters.reshape(-1, PER_NEIGHBOUR).T[..., None]
    power, depth = 1.0 if across is None else 1.5, np.exp(log_depth)
    forward = along - x
    sideways = 0 * forward if across is None else across - y
    in_plan = forward**2 + sideways**2
    inverse = 1 / (in_plan + depth**2)
    curve = (inverse * depth**2) ** power
    rate = 2 * power * peak * curve * inverse
    slopes = np.stack([curve, rate * forward, rate * sideways, rate * in_plan], axis=1)
    return (peak * curve).sum(axis=0), slopes.reshape(-1, len(along))


def neighbour_prior(peak: float, x: float, y: float, depth: float) -> Prior:
    """It stays near where it was found, so that it cannot take the body's place."""
    return Prior.of(
        (peak, abs(peak), *sorted((0.0, 3 * peak))),
        *((place, depth / 3, place - depth, place + depth) for place in (x, y)),
        (math.log(depth), 0.4, math.log(depth / 4), math.log(2 * depth)),
    )


def body_model(form: Form, count: int, data: Observations) -> Model:
    """For the body's `count` parameters, followed by those of any neighbours.

    The attraction is differentiated exactly by the laminae's numbers, and those by the parameters
    in small steps, which costs little.
    """
    across, kind = np.zeros(len(data)) + data.beside, np.float32 if form.on_map else float
    nudges = _NUDGE * np.eye(count + 1, count, -1)

    def model(parameters: Array) -> tuple[Array, Array]:
        stacks = form.stack(parameters[:count] + nudges)
        numbers = stacks.flat()
        stack = Laminae(*(each[0] for each in stacks))
        gravity, slopes = laminae_gravity(stack, data.along, across, True, kind)
        others, their_slopes = neighbours_gravity(parameters[count:], data.along, data.across)
        by_parameters = product((numbers[1:] - numbers[0]) / _NUDGE, slopes)
        return gravity + others, np.vstack([by_parameters, their_slopes])

    return model
