"""Fitting a few hundred stations exactly, with the smoothing that cross-validation prefers.

A kernel is the field of a source under each station, above a free plane. For a `depth` above 0 that
is a continuous sheet of equivalent sources, which is harmonic and so uses the stations' heights.
For 0 it is the thin-plate spline, which suits a field that is rough at every scale.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh
from scipy.spatial.distance import cdist

from ...arrays import Array


class Smoothing(NamedTuple):
    """Points are rows of x, y and height, in units of the stations' spacing, as is `depth`."""

    depth: float
    damping: float
    uses_heights: bool = False

    def kernel(self, points: Array, stations: Array) -> Array:
        squared = cdist(points[:, :2], stations[:, :2], "sqeuclidean")
        if not self.depth:
            return 0.5 * squared * np.log(squared + 1e-300)
        heights = points[:, 2:] + stations[:, 2] if self.uses_heights else 0.0
        apart = np.maximum(self.depth + heights, self.depth / 4)
        # The covariance of a field whose power falls as 1 / k^3, continued up from the sheet.
        distance = np.sqrt(squared + apart**2)
        return apart * np.log(apart + distance) - distance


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


def fit_patch(stations: Array, values: Array, smoothing: Smoothing) -> Patch:
    centred, count = stations - stations.mean(axis=0), len(values)
    matrix = np.zeros((count + 3, count + 3))
    matrix[:count, :count] = smoothing.kernel(centred, centred) + smoothing.damping * np.eye(count)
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
    stations: Array, values: Array, smoothing: Smoothing, dampings: Array
) -> Array:
    """`Patch.left_out` for each damping, from one eigendecomposition."""
    centred = stations - stations.mean(axis=0)
    free = np.linalg.qr(_plane(centred), "complete")[0][:, 3:]
    strengths, modes = eigh(free.T @ smoothing.kernel(centred, centred) @ free, check_finite=False)
    modes, gains = free @ modes, 1 / (np.maximum(strengths, 0) + dampings[:, None])
    return (gains * (values @ modes)) @ modes.T / (gains @ (modes**2).T)


def _plane(points: Array) -> Array:
    return np.column_stack([np.ones(len(points)), points[:, :2]])
