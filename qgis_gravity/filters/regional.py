"""The regional field of a whole map, under the account in `inversion.background`.

The map is a plane, layers of random sources at several depths, and white noise, with the sizes of
greatest marginal likelihood. The regional is what the plane and the deep layers most probably give.
Bodies are few and strong, which a layer is not, so the shallow layers are made stronger where the
last residual was. The regional then passes under an anomaly, where a linear filter would follow
part of it and leave a moat of the other sign.
"""

from __future__ import annotations

import math

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.spatial.distance import cdist

from ..arrays import Array, rms
from ..inversion.background.covariance import Covariance, likelier_variances, sum_of
from ..inversion.background.layers import layer_correlation

_READINGS = 600  # the map is averaged into about so many blocks of data
_KNOTS = 40  # along each side, at which the regional is worked out

#: As shares of the map's size: the depths of the shallow layers and of the deep ones.
_SHALLOW, _DEEP = (0.02, 0.05, 0.1), (0.25, 0.6)

#: As a share of its size too: the distance over which the strength of the residual is averaged.
_NEAR = 0.04

_ROUNDS, _STEPS = 6, 3
_FREE, _LEAST_NOISE = 10.0, 1e-3  # of the map's range: the plane's deviation, and the least noise


def regional_field(values: Array, steps: Array) -> tuple[Array, float]:
    """The regional in every cell, and the depth in metres of the shallowest sources in it.

    `steps` are the metres from row to row and from column to column.
    """
    size = math.sqrt(np.isfinite(values).sum() * steps[0] * steps[1])
    scales = steps / size
    cells, readings = _block_means(values, np.maximum(1 / (scales * math.sqrt(_READINGS)), 1))
    middle, level, relief = cells.mean(axis=0), readings.mean(), np.ptp(readings) or 1.0
    places, readings = (cells - middle) * scales, (readings - level) / relief
    squared = cdist(places, places, "sqeuclidean")
    deep, shallow = ([layer_correlation(squared, d) for d in each] for each in (_DEEP, _SHALLOW))
    plane, white = _FREE**2 * (1 + places @ places.T), np.eye(len(places))
    near = np.exp(-squared / (2 * _NEAR**2))
    variances = np.full(len(deep) + 2 * len(shallow) + 1, 0.01)
    least, strength = np.append(0 * variances[1:], _LEAST_NOISE**2), np.ones(len(places))
    for _ in range(_ROUNDS):
        bodies = [each * np.outer(strength, strength) for each in shallow]
        parts = np.array([*deep, *shallow, *bodies, white])
        variances = likelier_variances(parts, variances, least, plane, readings, _STEPS)
        weights = Covariance.of(plane + sum_of(parts, variances)).weights(readings)
        residual = readings - (plane + sum_of(parts[: len(deep)], variances[: len(deep)])) @ weights
        strength = np.sqrt(near @ residual**2 / near.sum(axis=1))
        strength /= rms(strength) or 1.0

    axes = [np.linspace(0, n - 1, min(n, _KNOTS)) for n in values.shape]
    knots = (np.stack(np.meshgrid(*axes, indexing="ij"), -1).reshape(-1, 2) - middle) * scales
    squared = cdist(knots, places, "sqeuclidean")
    covariance = _FREE**2 * (1 + knots @ places.T)
    for depth, variance in zip(_DEEP, variances):
        covariance += variance * layer_correlation(squared, depth)
    at_knots = level + relief * (covariance @ weights).reshape(len(axes[0]), -1)
    down, along = (CubicSpline(at, np.eye(len(at)))(np.arange(at[-1] + 1)) for at in axes)
    return (down @ at_knots @ along.T).astype(np.float32), _DEEP[0] * size


def _block_means(values: Array, sides: Array) -> tuple[Array, Array]:
    """The mean row and column, and the mean value, of the data in each block of so many cells."""
    known = np.isfinite(values)
    starts = [np.arange(0, n, side).astype(int) for n, side in zip(values.shape, sides)]

    def sums(each: Array | np.float32) -> Array:
        across = np.add.reduceat(np.where(known, each, 0), starts[1], axis=1, dtype=float)
        return np.add.reduceat(across, starts[0], axis=0).ravel()

    rows, columns = (np.arange(n, dtype=np.float32) for n in values.shape)
    counts = sums(np.float32(1))
    totals = [sums(each) for each in (rows[:, None], columns, values)]
    row, column, mean = np.array(totals)[:, counts > 0] / counts[counts > 0]
    return np.column_stack([row, column]), mean
