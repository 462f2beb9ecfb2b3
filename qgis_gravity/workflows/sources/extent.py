"""Whether a simple body has a size that shows, and how far that would move its depth.

A channel or a dyke gives nearly the anomaly of a cylinder at another depth. The rival here spreads
the simple source between two foci, c to each side of its centre. A real c is a vertical sheet or
rod, and an imaginary one a horizontal ribbon or disc, so the one parameter c^2 covers both. For a
pipe the rival has a base and a width.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from ...arrays import Array
from ...inversion.fitting.noise import estimate_noise
from ...inversion.fitting.separable import numerical_kernel, solve
from ...inversion.sources.joint import JointFit
from ...inversion.sources.shapes import FORMS, HORIZONTAL_CYLINDER, THIN_FAULT, VERTICAL_CYLINDER


class Extent(NamedTuple):
    """`evidence` is the rival's size in its standard errors; `interval` is that of its depth."""

    evidence: float
    interval: tuple[float, float]


def fit_extent(fit: JointFit) -> Extent | None:
    search, body = fit.model.search, fit.body
    data = search.data
    if body.shape == THIN_FAULT or len(data) < fit.model.solution.unknowns + 6:
        return None
    is_round, is_pipe = FORMS[body.shape].round, body.shape == VERTICAL_CYLINDER
    along, across = (
        (data.along - body.position) / body.depth,
        (data.beside - body.offset) / body.depth,
    )

    def curve(parameters: Array) -> Array:
        log_depth, spread, shift, sideways, *more = parameters.T[..., None]
        depth = np.exp(log_depth)
        focus = depth * np.sqrt(spread + 1e-9j)
        if body.shape == HORIZONTAL_CYLINDER:
            turn = math.radians(body.turn) + sideways
            place = depth + 1j * ((along - shift) * np.cos(turn) + across * np.sin(turn))
            return (np.arctanh(focus / place) / focus).real
        in_plan = (along - shift) ** 2 + (across - sideways) ** 2
        upper, lower = (1 / np.sqrt(in_plan + (depth + side * focus) ** 2) for side in (-1, 1))
        if is_pipe:  # `more` holds the top's depth over the base's
            return (upper + lower).real / 2 - more[0] / np.sqrt(in_plan * more[0] ** 2 + depth**2)
        return ((upper - lower) / focus).real

    beside = (2.0 if is_round else 0.5) * search.on_map
    limits = np.array(
        [(-1.5, 1.5), (-4, 0 if is_pipe else 0.9), (-2, 2), (-beside, beside), (0, 0.8)]
    )
    start = np.array([[0.0, -0.05, 0.0, 0.0, 0.01]])
    count = 4 + is_pipe
    (rival,) = solve(
        numerical_kernel(curve),
        start[:, :count],
        (limits[:count, 0], limits[:count, 1]),
        data.gravity - fit.companion_gravity(data.along, data.beside),
        search.basis,
        [fit.regional_order],
    )
    kept = np.ones(len(rival.jacobian), dtype=bool)
    kept[4] = search.on_map  # on a line nothing tells how far to the side it is
    rival = replace(rival, jacobian=rival.jacobian[kept])
    noise, influence = estimate_noise(data.lattice, rival, data.relief), rival.influence()
    errors = np.sqrt(noise.variance_of(influence[[1, 2, -1]]))
    sizes = np.abs(rival.parameters[[1, -1]]) / errors[1:]
    reach = stdtrit(noise.freedom, 0.975) * errors[0]
    low, high = body.depth * np.exp(np.clip(rival.parameters[0] + np.array([-reach, reach]), -3, 3))
    return Extent(float(sizes[: 1 + is_pipe].max()), (float(low), float(high)))
