"""Correlated noise for `posterior`: its covariance, and the size and length that the data show.

What a model of a real body leaves over is mostly other geology, which is smooth. The correlation
is Matern's with a smoothness of 3/2, beside a share of white noise.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.linalg.lapack import dtrtri

from ...arrays import Array
from .observations import Observations
from .products import product

#: The least share of the variance that is white. A smooth grid has none, and without it a fit
#: would follow the interpolation between stations and not the anomaly.
_LEAST_WHITE = 0.1

#: No grid is trusted beyond this share of its range, however well a model fits it.
_LEAST_NOISE = 2e-3


class Covariance(NamedTuple):
    """`inverse_root` is that of the correlation matrix; None for white noise."""

    deviation: float
    inverse_root: Array | None = None

    def whiten(self, rows: Array) -> Array:
        if self.inverse_root is None:
            return rows / self.deviation
        return product(rows, self.inverse_root.T) / self.deviation


def likeliest_covariance(
    data: Observations, left: Array, jacobian: Array, priors: Sequence[Array], longest: float
) -> tuple[Covariance, int]:
    """The noise, and which of the `priors`, that give the greatest marginal likelihood.

    `left` is the data less the linearised model at the priors' mean, and each of the `priors` has
    the deviations of the unknowns. So the noise that the fit absorbed is allowed for.
    """
    across = np.zeros(len(data)) + data.beside
    apart = np.hypot(data.along[:, None] - data.along, across[:, None] - across).astype(np.float32)
    deviations = data.relief * np.geomspace(_LEAST_NOISE, 1, 120)

    def judge(length: float, white: float) -> tuple[float, float, int, Array]:
        scaled = apart * np.float32(np.sqrt(3) / length)
        matrix = ((1 - white) * (1 + scaled) * np.exp(-np.minimum(scaled, 30))).astype(float)
        np.fill_diagonal(matrix, 1.0)
        root = cholesky(matrix.T, lower=True, overwrite_a=True, check_finite=False)
        both = solve_triangular(root, np.vstack([left, jacobian]).T, lower=True, check_finite=False)
        gram = product(both.T, both)
        scores = np.array([_deviances(gram, prior, deviations, len(data)) for prior in priors])
        which, level = np.unravel_index(np.argmin(scores), scores.shape)
        return scores.min() + 2 * np.log(np.diag(root)).sum(), deviations[level], int(which), root

    # From the longest length down, until the likelihood falls; then with more white noise.
    length, best = longest, judge(longest, _LEAST_WHITE)
    while length > data.spacing / 8:
        shorter = judge(length / 2, _LEAST_WHITE)
        if shorter[0] > best[0]:
            break
        length, best = length / 2, shorter
    _, deviation, which, root = min(
        best, judge(min(2 * length, longest), 0.6), key=lambda each: each[0]
    )
    return Covariance(float(deviation), dtrtri(root, lower=1)[0]), which


def _deviances(gram: Array, prior: Array, deviations: Array, count: int) -> Array:
    """-2 log likelihood for each deviation of the noise, from the whitened data's Gram matrix."""
    strengths, axes = np.linalg.eigh(gram[1:, 1:] * prior * prior[:, None])
    strengths, variances = np.maximum(strengths, 0.0), deviations[:, None] ** 2
    explained = ((gram[0, 1:] * prior) @ axes) ** 2 / (strengths + variances)
    return (
        2 * count * np.log(deviations)
        + np.log1p(strengths / variances).sum(axis=1)
        + np.maximum(gram[0, 0] - explained.sum(axis=1), 0.0) / deviations**2
    )
