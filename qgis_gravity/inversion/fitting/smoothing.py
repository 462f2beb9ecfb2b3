"""A linear inverse problem whose smoothing is matched to the noise."""

from __future__ import annotations

import numpy as np
from scipy.linalg import eigh

from ...arrays import Array

_EDGE = 0.3  # mean slopes or curvatures, beyond which the penalty stops growing as a square
_WEIGHTS = 10.0 ** np.arange(-11, 2, 0.1)  # against the strongest direction of the data


def roughness(nodes: Array, length: float, model: Array) -> Array:
    """The matrix P for which b' P b is the integral of slope^2 + (length x curvature)^2.

    Each term counts for less where that of `model` is large, so that the penalty
    grows as the size and not as its square. A faulted margin then stays sharp and does not ring.
    """
    steps = np.diff(nodes)
    slope = np.diff(np.eye(len(nodes)), axis=0) / steps[:, None]
    widths = (steps[1:] + steps[:-1]) / 2
    penalty = np.zeros((len(nodes), len(nodes)))
    for rows, weights in (
        (slope, steps),
        (length * np.diff(slope, axis=0) / widths[:, None], widths),
    ):
        size = np.abs(rows @ model)
        penalty += (rows.T * (weights / np.hypot(1, size / (_EDGE * size.mean() + 1e-6)))) @ rows
    return penalty


def held_solve(matrix: Array, right: Array, values: Array, held: Array) -> Array:
    """The minimum of b' matrix b - 2 b' right, with the `held` elements at their `values`."""
    solved = np.where(held, values, 0.0)
    solved[~held] = np.linalg.solve(matrix[~held][:, ~held], (right - matrix @ solved)[~held])
    return solved


def bounded_solve(matrix: Array, right: Array, values: Array, tied: Array, most: float) -> Array:
    """`held_solve`, kept between 0 and `most` by an active set."""
    held = tied
    for _ in range(20):
        solved = held_solve(matrix, right, values, held)
        values = np.clip(solved, 0.0, most)
        pull = right - matrix @ solved
        pressed = held & np.where(values > 0, pull > 0, pull < 0)
        held, before = tied | pressed | (values != solved), held
        if (held == before).all():
            break
    return values


def equivalent_noise(residual: Array) -> float:
    """The white noise that would mislead a fit as much as the smooth part of these residuals.

    Medians keep a local misfit, as over a fault, from counting as noise.
    """
    total, step, white = (1.48 * float(np.median(np.abs(np.diff(residual, n)))) for n in range(3))
    smooth = max(total**2 - white**2 / 6, 0.0)
    samples_alike = min(2.5 * total / max(step, 1e-12), len(residual) / 8)
    return float(np.sqrt(smooth * samples_alike))


def smoothing_weight(
    jacobian: Array, data: Array, penalty: Array, values: Array, held: Array, least_noise: float
) -> float:
    """The weight w of the penalty in |data - jacobian b|^2 + w b' penalty b.

    It is the one that makes the data most probable (restricted maximum likelihood), with
    independent noise of at least `least_noise`.
    """
    left = data - jacobian @ held_solve(penalty, np.zeros(len(values)), values, held)
    free = jacobian[:, ~held]
    strengths, axes = eigh(free.T @ free, penalty[~held][:, ~held])
    strengths = np.maximum(strengths, 0.0)
    weights = _WEIGHTS * strengths.max()
    explained = ((axes.T @ (free.T @ left)) ** 2 / (strengths + weights[:, None])).sum(axis=1)
    cost = np.maximum(left @ left - explained, 0.0)
    variance = np.maximum(cost / len(data), least_noise**2)
    deviance = (
        len(data) * np.log(variance)
        + cost / variance
        + np.log1p(strengths / weights[:, None]).sum(axis=1)
    )
    return float(weights[np.argmin(deviance)])
