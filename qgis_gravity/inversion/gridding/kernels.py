"""Fitting a few hundred stations exactly, with the smoothing that cross-validation prefers.

The field is a background with no target: `layers_below` some depth, a free plane, and the readings'
errors. Fitting each layer's size, as under a body, predicts real stations less well than this.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh
from scipy.spatial.distance import cdist

from ...arrays import Array
from ..background.layers import layers_below


class Smoothing(NamedTuple):
    """Points are rows of x, y and height, in units of the stations' spacing, as is `depth`."""

    depth: float
    damping: float
    uses_heights: bool = False

    def kernel(self, points: Array, stations: Array) -> Array:
        lift = points[:, 2:] + stations[:, 2] if self.uses_heights else 0.0
        return layers_below(cdist(points[:, :2], stations[:, :2], "sqeuclidean"), self.depth, lift)


class Patch(NamedTuple):
    """`left_out` is by how much each station exceeds what the others predict.

    `spread` is in proportion to the standard error of that, so it is large for a lonely station.
    """

    stations: Array
    weights: Array
    plane: Array
    left_out: Array
    spread: Array

    def at(self, points: Array, smoothing: Smoothing) -> Array:
        points = points - self.middle
        return (
            smoothing.kernel(points, self.stations - self.middle) @ self.weights
            + _plane(points) @ self.plane
        )

    @property
    def middle(self) -> Array:
        return self.stations.mean(axis=0)


def fit_patch(stations: Array, values: Array, errors: Array, smoothing: Smoothing) -> Patch:
    """Here and below, `errors` are each station's over that of a good one."""
    centred, count = stations - stations.mean(axis=0), len(values)
    matrix = np.zeros((count + 3, count + 3))
    matrix[:count, :count] = smoothing.kernel(centred, centred) + np.diag(
        smoothing.damping * errors**2
    )
    matrix[:count, count:] = _plane(centred)
    matrix[count:, :count] = matrix[:count, count:].T
    matrix[-2:, -2:] = -1e-6 * np.eye(2)  # stations in one row fix no slope across it
    inverse = np.linalg.inv(matrix)
    unknowns = inverse[:, :count] @ values
    precision = np.abs(np.diag(inverse)[:count])
    return Patch(
        stations, unknowns[:count], unknowns[count:], unknowns[:count] / precision, precision**-0.5
    )


def left_out_by_damping(
    stations: Array, values: Array, errors: Array, smoothing: Smoothing, dampings: Array
) -> Array:
    """`Patch.left_out` over the `errors`, for each damping, from one eigendecomposition."""
    centred = stations - stations.mean(axis=0)
    free = np.linalg.qr(_plane(centred) / errors[:, None], "complete")[0][:, 3:]
    kernel = smoothing.kernel(centred, centred) / np.outer(errors, errors)
    strengths, modes = eigh(free.T @ kernel @ free, check_finite=False)
    modes, gains = free @ modes, 1 / (np.maximum(strengths, 0) + dampings[:, None])
    return (gains * (values / errors @ modes)) @ modes.T / (gains @ (modes**2).T)


def _plane(points: Array) -> Array:
    return np.column_stack([np.ones(len(points)), points[:, :2]])
