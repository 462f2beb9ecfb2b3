"""The density of the hills, from the gravity measured over them.

Nettleton (1939) chose the density at which the Bouguer anomaly least follows the ground. Done over
a whole survey that fails, since a body or a regional field follows the hills by chance. So the
anomaly is taken for a smooth random field with noise, and the density is fitted by generalised
least squares. That weighs the small hills, which geology imitates least.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist
from scipy.stats import t as student

from ..arrays import Array, rms
from ..errors import InterpretationError
from ..interruption import checkpoint, report

_FEWEST = 12  # stations, which leaves a few beyond the six numbers that are fitted
_PATCH = 300  # stations that are fitted together, at a cost that grows as their cube
_MOST_PATCHES = 12  # beyond which the rocks' own variety limits the answer, and not the noise
_DEPTHS = np.geomspace(0.003, 1.0, 8)  # of the field's sources, in widths of the patch
_NOISES = np.geomspace(1e-8, 10.0, 28)  # variances, over that of the field
_BLUNDER = 5.0  # times the usual miss, from which a station is left out
_LEAST_RELIEF = 1e-3  # mGal per g/cm3, RMS about a plane, which is 2 cm of ground


class DensityEstimate(NamedTuple):
    """In g/cm3, with its 95% interval.

    `gravity` and `hills` are what the `used` stations' neighbours do not predict of each, scaled
    alike. At the estimate, `gravity` less the density times `hills` is uncorrelated with `hills`.
    """

    density: float
    low: float
    high: float
    used: Array
    gravity: Array
    hills: Array

    def correlation(self, density: float) -> float:
        """Of the Bouguer anomaly with the hills, once the smooth field is taken from both."""
        anomaly = self.gravity - density * self.hills
        return float(np.mean(anomaly * self.hills)) / (rms(anomaly) * rms(self.hills) or 1.0)


class _Fit(NamedTuple):
    """`misses` is each station's, from the others, over its standard error."""

    cost: float
    hills: Array
    gravity: Array
    misses: Array


def estimate_density(
    places: Array, gravity: Array, hills: Array, guessed: float = 0.0
) -> DensityEstimate:
    """`places` has rows of east, north and height in metres. `gravity` is the free-air anomaly, and
    `hills` the attraction of the ground at 1 g/cm3, which may be out by the share `guessed`."""
    if len(np.unique(places, axis=0)) < _FEWEST:
        raise InterpretationError(f"it needs at least {_FEWEST} stations")
    patches = _patches(places, np.arange(len(places)))
    patches = [patches[each] for each in _evenly(len(patches))]
    fits, used = [], []
    for done, patch in enumerate(patches):
        report(done / len(patches))
        fit = _fit(places[patch], gravity[patch], hills[patch])
        if fit and (np.abs(fit.misses) > _BLUNDER).any():
            patch = patch[np.abs(fit.misses) <= _BLUNDER]
            fit = _fit(places[patch], gravity[patch], hills[patch])
        if fit:
            fits.append(fit)
            used.append(patch)
    if not fits:
        raise InterpretationError("the ground at the stations is level, or an even slope")
    return _combined(fits, np.concatenate(used), guessed)


def _evenly(count: int) -> Array:
    return np.linspace(0, count - 1, min(count, _MOST_PATCHES)).round().astype(int)


def _patches(places: Array, stations: Array) -> list[Array]:
    if len(stations) <= _PATCH:
        return [stations]
    plan = places[stations, :2]
    ordered = stations[np.argsort(plan[:, np.ptp(plan, axis=0).argmax()])]
    return [patch for half in np.array_split(ordered, 2) for patch in _patches(places, half)]


def _combined(fits: Sequence[_Fit], used: Array, guessed: float) -> DensityEstimate:
    """If patches disagree beyond their errors, the rocks differ and the interval widens."""
    weights = np.array([each.hills @ each.hills for each in fits])
    densities = np.array([each.hills @ each.gravity for each in fits]) / weights
    density = float(weights @ densities / weights.sum())
    hills, gravity = np.hstack([(each.hills, each.gravity) for each in fits])
    disagreement = weights @ (densities - density) ** 2 / max(len(fits) - 1, 1)
    margin = float(
        student.ppf(0.975, len(hills) - 1) * np.sqrt(max(disagreement, 1) / weights.sum())
    )
    margin = float(np.hypot(margin, guessed * density))
    return DensityEstimate(density, density - margin, density + margin, used, gravity, hills)


def _fit(places: Array, gravity: Array, hills: Array) -> _Fit | None:
    """With the field and the noise of greatest restricted likelihood. None without hills."""
    places = places - [*places[:, :2].mean(axis=0), places[:, 2].min()]
    places = places / (np.ptp(places[:, :2], axis=0).max() or 1.0)
    # Only what no plane explains is fitted, so that a regional slope has no say.
    basis, sizes, _ = np.linalg.svd(np.column_stack([np.ones(len(places)), places[:, :2]]))
    free = basis[:, np.count_nonzero(sizes > 1e-6 * sizes[0]) :]
    data = free.T @ np.column_stack([hills, gravity])
    if rms(data[:, 0]) < _LEAST_RELIEF:
        return None
    apart, rise = cdist(places[:, :2], places[:, :2]), np.add.outer(places[:, 2], places[:, 2])
    # Sources below the valleys fade with a station's height, and those within the hills do not.
    depths = (depth + lift for lift in (0.0, rise) for depth in _DEPTHS)
    return min((_fit_field(apart, each, free, data) for each in depths), key=lambda fit: fit.cost)


def _fit_field(apart: Array, depth: Array | float, free: Array, data: Array) -> _Fit:
    """The covariance is the logarithmic one of Forsberg (1987), which has power at every scale."""
    checkpoint()
    variances, modes = np.linalg.eigh(-free.T @ np.log(depth + np.hypot(apart, depth)) @ free)
    hills, gravity = (modes.T @ data).T
    weights = 1 / (np.maximum(variances, 0) + _NOISES[:, None])
    precision, freedom = weights @ hills**2, len(hills) - 1
    residuals = gravity - np.outer(weights @ (hills * gravity) / precision, hills)
    scale = np.maximum((weights * residuals**2).sum(axis=1) / freedom, np.finfo(float).eps)
    costs = freedom * np.log(scale) - np.log(weights).sum(axis=1) + np.log(precision)
    best = costs.argmin()
    weight, modes = weights[best] / scale[best], free @ modes
    misses = modes @ (weight * residuals[best]) / np.sqrt(modes**2 @ weight + np.finfo(float).eps)
    root = np.sqrt(weight)
    return _Fit(float(costs[best]), modes @ (root * hills), modes @ (root * gravity), misses)
