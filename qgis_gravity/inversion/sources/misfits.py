"""Signs that a simple body is the wrong model: rival models that fit clearly better."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ..fitting.model_choice import rank
from ..fitting.separable import numerical_kernel, solve
from .joint import JointFit, fit_one_body, summarise
from .joint_map import NEIGHBOUR_SHARE
from .several import DETECTED, add_body
from .shapes import FORMS, THIN_FAULT, Body

#: The weight of evidence at which a rival counts as clearly better.
_CLEARLY = 0.99

#: Shares of the sum of squares that a rival leaves if it is far, somewhat and a little better.
_FAR, _SOMEWHAT, _A_LITTLE = 0.5, 0.8, 0.9

#: A misfit, over the peak, that calls for an explanation even from a rival a little better.
_POOR = 0.025

#: Of an outline's log p, shift and stretch; and on the map of its slide, shear and squeeze.
_LIMITS = np.array([[-1, 2], [-2, 2], [0.05, 10], [-4, 4], [-10, 10], [1e-3, 10]])
_LONG, _NARROWER = 0.1, 1.6  # at the start: a long body's squeeze, and a flat top's stretch


@dataclass(frozen=True)
class Outline:
    """How an anomaly departs from that of its simple shape.

    Attributes
    ----------
    flatness
        1 for the simple shape. More: a flat top and steep flanks. Less: a spike on broad flanks.
    elongation
        Length over width in plan; NaN on a line.
    """

    flatness: float
    elongation: float


def is_poor(fit: JointFit) -> bool:
    return fit.rmse > _POOR * abs(fit.body.peak)


def looks_like_step(fit: JointFit) -> bool:
    """Whether a fault's step explains the line better than the one body that was fitted."""
    line = fit.model.search
    # A step on a curved regional can imitate any closed anomaly, so only low orders are tried.
    orders = [order for order in line.orders if order in (0, 1)]
    if fit.shape == THIN_FAULT or fit.companions or not orders:
        return False
    rise = line.data.gravity[-1] - line.data.gravity[0]
    steps = [
        step
        for step in (model.solution for model in fit_one_body(line, [THIN_FAULT], orders))
        if 0 < step.amplitudes[0] * rise < 2 * rise**2
        and step.rss < _SOMEWHAT * fit.model.solution.rss
    ]
    return bool(steps) and bool(rank([fit.model.solution, *steps], line.data).weights[0] < 0.5)


def further_body(fit: JointFit) -> Body | None:
    """A sizeable body that the line shows beside those fitted, if there is one."""
    least = NEIGHBOUR_SHARE * abs(fit.body.peak)
    line, solution = fit.model.search, fit.model.solution
    if np.abs(solution.residual).max() < least / 4 or len(line.data) < solution.unknowns + 9:
        return None
    model = add_body(line, [fit.model.bodies], [fit.shape])
    new = summarise(line, [model], len(model.bodies) - 1, line.data.along[:1])
    if new.significance < DETECTED or abs(new.body.peak) < least:
        return None
    if rank([model.solution, solution], line.data).weights[0] <= _CLEARLY:
        return None
    known = np.array([body.position for body in fit.model.bodies])
    return max(model.bodies, key=lambda body: np.abs(known - body.position).min())


def distorted_outline(fit: JointFit) -> Outline | None:
    """The anomaly's outline, if letting it vary fits clearly better than the simple shape.

    The rival is (1 + rho^(2 p))^(-q / p), where rho is the distance from the centre in depths,
    stretched in plan to any ellipse. It fades as the simple shape does, and is it if p is 1.
    """
    search = fit.model.search
    body, data = fit.body, search.data
    if body.shape == THIN_FAULT or len(data) < fit.model.solution.unknowns + 6:
        return None
    along = (data.along - body.position) / body.depth
    across = (data.beside - body.offset) / body.depth

    def curve(parameters: Array) -> Array:
        log_p, shift, stretch, *in_plan = parameters.T[..., None]
        forward, sideways = stretch * (along - shift), 0.0
        if in_plan:
            slide, shear, squeeze = in_plan
            forward, sideways = forward + shear * (across - slide), squeeze * (across - slide)
        p = np.exp(log_p)
        rho_squared = forward * forward + sideways * sideways + 1e-30
        return np.exp(-body.q / p * np.log(1 + np.exp(p * np.log(rho_squared))))  # ** is slower

    angle, squeeze = math.radians(body.turn), 1.0 if FORMS[body.shape].round else _LONG
    start = np.array([0.0, 0.0, math.cos(angle), 0.0, math.sin(angle), squeeze])
    # A wide body is often fitted as a deep one on a strong regional, so start also from a flat top.
    flat = np.append(1.0, _NARROWER * start[1:])
    count = len(start) if search.on_map else 3
    orders = [order for order in search.orders if order <= fit.regional_order]
    rivals = solve(
        numerical_kernel(curve),
        np.array([start[:count]] * len(orders) + [flat[:count]]),
        (_LIMITS[:count, 0], _LIMITS[:count, 1]),
        data.gravity - fit.companion_gravity(data.along, data.beside),
        search.basis,
        [*orders, orders[0]],
    )
    weights = rank([fit.model.solution, *rivals], data).weights
    best = rivals[int(np.argmax(weights[1:]))]
    # Smooth residuals count as only a few independent data, so the weights may not favour even a
    # far better fit. A rival is therefore also accepted if it cuts the sum of squares enough.
    share = _FAR if weights[0] < 0.5 else 0.0
    enough = (_A_LITTLE if is_poor(fit) else share) * fit.model.solution.rss
    if weights[0] > 1 - _CLEARLY and best.rss >= enough:
        return None
    log_p, _, stretch, *in_plan = best.parameters
    elongation = np.linalg.cond([[stretch, in_plan[1]], [0, in_plan[2]]]) if in_plan else math.nan
    return Outline(math.exp(log_p), float(elongation))
