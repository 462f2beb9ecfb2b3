"""Least squares for models that are linear in most of their unknowns.

gravity = sum of (amplitude x curve(parameters)) + polynomial. The amplitudes and the polynomial
are projected out (variable projection, with Kaufman's approximation of the Jacobian) and
Levenberg-Marquardt steps move the parameters. Several models, say each shape with each regional
order, take their steps together, because numpy's cost per call dwarfs the arithmetic of one.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Callable

import numpy as np

from ...arrays import Array
from ...interruption import checkpoint
from .products import product
from .regional import RegionalBasis

#: Takes parameters (models, parameters) and the positions of those models among all that are
#: being fitted. Returns (models, curves + parameters, observations): each curve for unit
#: amplitude, then the derivatives by each parameter of the curve that it belongs to. Each curve
#: has the same number of parameters, and they are listed curve by curve.
Kernel = Callable[[Array, Array], Array]

_MOST_STEPS = 60
_TOLERANCE = 1e-7  # stop when a step promises to lower the misfit by less than this fraction
#: A model whose misfit is not this close to the least also stops when a step would close less than
#: `_HOPELESS` of the gap. Wrong models converge slowly, and would take most of the time.
_CLOSE, _HOPELESS = 1.15, 5e-3
_RIDGE, _TINY = 1e-13, 1e-300  # added to a diagonal, as a share and outright, to keep it regular
#: A step that gains this share of what it promised divides the damping by this; others multiply it.
_GOOD_GAIN, _FACTOR = 0.25, 5.0
_FIRST_DAMPING, _LEAST_RISE, _NUDGE = 1e-4, 1e-3, 1e-7


@dataclass(frozen=True)
class Solution:
    """The optimum of one model.

    `jacobian` has a row for each fitted amplitude and then for each parameter, with the regional
    projected out. `regional` is the orthonormal basis that was projected out.
    """

    parameters: Array
    amplitudes: Array
    order: int
    residual: Array
    jacobian: Array
    regional: Array

    @property
    def rss(self) -> float:
        return float(self.residual @ self.residual)

    @property
    def unknowns(self) -> int:
        return len(self.jacobian) + len(self.regional)

    def influence(self) -> Array:
        """How each unknown of `jacobian` responds to a change in each observation."""
        norms = np.sqrt((self.jacobian**2).sum(axis=1))[:, None] + 1e-150
        rows = self.jacobian / norms
        return np.linalg.solve(rows @ rows.T + _RIDGE * np.eye(len(rows)), rows) / norms


def solve(
    kernel: Kernel,
    start: Array,
    bounds: tuple[Array, Array],
    gravity: Array,
    basis: RegionalBasis,
    orders: Sequence[int],
    amplitudes: Array | None = None,
) -> list[Solution]:
    """Fit one model for each row of `start`, with the regional order at the same position.

    `bounds` broadcast against `start`. Give `amplitudes` (models, curves) to hold them fixed.
    If `gravity` has several rows, each goes with an equal run of the models.
    """
    models, count = start.shape
    lower, upper = bounds
    terms = np.array([basis.terms(order) for order in orders])
    rows = basis.rows[: terms.max()]
    in_model = (np.arange(len(rows)) < terms[:, None]).astype(float)
    sets = len(np.atleast_2d(gravity))
    data = np.repeat(np.atleast_2d(basis.weighted(gravity)), models // sets, axis=0)
    data -= ((data @ rows.T) * in_model) @ rows
    exact = 1e-24 * (data**2).sum(axis=1)

    def evaluate(parameters: Array, which: Array) -> list[Array]:
        stack = basis.weighted(kernel(parameters, which))
        stack -= product(product(stack, rows.T) * in_model[which, None], rows)
        gram = stack @ stack.transpose(0, 2, 1)
        curves = stack[:, :-count]
        if amplitudes is None:
            fitted = _solve_damped(gram[:, :-count, :-count], curves @ data[which, :, None], _RIDGE)
        else:
            fitted = amplitudes[which]
        residual = data[which] - (fitted[:, None] @ curves)[:, 0]
        rss = np.einsum("mn,mn->m", residual, residual)
        return [parameters, fitted, residual, rss, stack, gram, stack @ residual[:, :, None]]

    active = np.arange(models)
    state = evaluate(np.minimum(np.maximum(start, lower), upper), active)
    parameters, fitted, residual, rss, stack, gram, gradient = state
    curves = fitted.shape[1]
    owner = np.arange(count) // (count // curves)
    free = np.ones((models, curves + count))
    free[:, :curves] = 1.0 if amplitudes is None else 0.0
    damping = np.zeros((models, curves + count))
    damping[:, curves:] = _FIRST_DAMPING

    for _ in range(_MOST_STEPS):
        checkpoint()
        scale = fitted[:, owner]
        downhill = gradient[:, curves:, 0] * scale
        free[:, curves:] = np.where(downhill > 0, parameters < upper, parameters > lower)
        step = _solve_damped(
            gram * free[:, :, None] * free[:, None], gradient * free[:, :, None], damping + _RIDGE
        )
        promised = (step * gradient[:, :, 0]).sum(axis=1)
        by_set = rss.reshape(sets, -1)
        behind = np.maximum(by_set - _CLOSE * by_set.min(axis=1, keepdims=True), 0.0).ravel()
        worthwhile = promised > _TOLERANCE * rss + _HOPELESS * behind + exact
        active = np.flatnonzero(worthwhile & (scale != 0).all(axis=1))
        if not len(active):
            break
        moved = parameters.copy()
        moved[active] += step[active, curves:] / scale[active]
        trial = evaluate(np.minimum(np.maximum(moved, lower), upper)[active], active)
        gain = (rss[active] - trial[3]) / promised[active]
        better = gain > 0
        accepted = active[better]
        for kept, tried in zip(state, trial):
            kept[accepted] = tried[better]
        old, is_good = damping[active, curves:], gain[:, None] > _GOOD_GAIN
        damping[active, curves:] = np.where(is_good, old / _FACTOR, old * _FACTOR + _LEAST_RISE)

    stack[:, curves:] *= fitted[:, owner, None]
    first = 0 if amplitudes is None else curves
    return [
        Solution(parameters[m], fitted[m], order, residual[m], stack[m, first:], rows[: terms[m]])
        for m, order in enumerate(orders)
    ]


def numerical_kernel(curve: Callable[[Array], Array]) -> Kernel:
    """A kernel by finite differences, for one curve whose parameters are all of order 1.

    `curve` takes parameters (models, parameters) to values (models, observations).
    """

    def kernel(parameters: Array, _: Array) -> Array:
        models, count = parameters.shape
        nudged = parameters[:, None] + _NUDGE * np.eye(count + 1, count, -1)
        stack = curve(nudged.reshape(-1, count)).reshape(models, count + 1, -1)
        stack[:, 1:] = (stack[:, 1:] - stack[:, :1]) / _NUDGE
        return stack

    return kernel


def _solve_damped(gram: Array, right: Array, damping: Array | float) -> Array:
    """Solve a stack of normal equations whose diagonals are raised by the fraction `damping`."""
    damped = gram.copy()
    diagonal = np.einsum("mii->mi", damped)
    diagonal += diagonal * damping + _TINY
    return np.linalg.solve(damped, right)[:, :, 0]
