"""What the wells and the outcrop leave unexplained, carried between them by kriging.

At each tie, gravity less the basin's attraction is taken as the sum of:

- the regional: a polynomial, and a smooth field with Matern's covariance;
- an error in the contrast, and one in how much the inversion sharpened the relief;
- an error in depth that is local to a well, and the survey's noise on outcrop.

Only the first is a regional. The rest corrects the depths, and all of it sets their variance.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_solve, cholesky, solve_triangular
from scipy.spatial.distance import cdist

from ...arrays import Array

#: Of the gravity's range: the usual size of the regional's slope over the map, and of its bends.
_SLOPE, _BENDS, _FREED = 0.4, 0.16, 10.0
_IN_A_ROW = 0.01  # of the map's size: ties with no more spread than this fix no slope that way
_FEW = 12  # ties
_MOST_JUDGED = 250  # ties, in choosing the sizes


class Sites(NamedTuple):
    """Places, and at each in mGal one standard error of: the `drifts`, which are the same error
    everywhere, of shape (sites, drifts); the `local` error; and the `noise`."""

    places: Array
    drifts: Array
    local: Array
    noise: Array

    def part(self, index: Array | slice) -> Sites:
        return Sites(*(each[index] for each in self))


class Sizes(NamedTuple):
    """The smooth field's deviation over the gravity's range, and its length over the map's; and
    the factors on the local errors, on the noise and on the first drift."""

    bends: float = _BENDS
    length: float = 0.25
    local: float = 1.0
    noise: float = 1.0
    contrast: float = 1.0


#: For each size: the deviation of its logarithm before the data are seen, and the values tried.
_DOUBTS = 1.3, 0.7, 0.6, 1.5, 1.3
_TRIED = (
    _BENDS * 2.0 ** np.arange(-6, 2.6, 0.5),
    2.0 ** np.arange(-4, 0.1, 0.5),
    2.0 ** np.arange(-0.25, 3.6, 0.5),
    2.0 ** np.arange(-1, 7),
    2.0 ** np.arange(5),
)


@dataclass(frozen=True)
class Kriging:
    """`order` is that of a polynomial regional, -1 for none, and None for the smooth one.

    `slack` is a further standard error of each tie, which the regional need not follow.
    `relief` is the gravity's range, `span` the map's size, and `reach` that of a local error.
    `is_plane` says whether the ties leave little unexplained.
    """

    ties: Sites
    slack: Array
    order: int | None
    relief: float
    span: float
    reach: float
    sizes: Sizes
    is_plane: bool

    def regional(self, places: Array) -> Array:
        """The regional's covariance between these places and the ties."""
        own = self._terms(places) @ self._terms(self.ties.places).T
        if self.order is not None:
            return own
        apart = cdist(places, self.ties.places) * (math.sqrt(3) / (self.sizes.length * self.span))
        return own + (self.sizes.bends * self.relief) ** 2 * (1 + apart) * np.exp(-apart)

    def weights(self, values: Array) -> Array:
        """Refined once, to take out the jitter that keeps the matrix invertible."""
        first = cho_solve((self._root, True), values, check_finite=False)
        return first + cho_solve((self._root, True), self._jitter * first, check_finite=False)

    def predict(self, sites: Sites, weights: Array) -> tuple[Array, Array]:
        """The sum of all the parts, and its standard error."""
        shared = self._covariance(sites)
        known = solve_triangular(self._root, shared.T, lower=True, check_finite=False)
        whole = (self._terms(sites.places) ** 2).sum(axis=1) + (self._drifts(sites) ** 2).sum(
            axis=1
        )
        if self.order is None:
            whole += (self.sizes.bends * self.relief) ** 2
        whole += (self.sizes.local * sites.local) ** 2 + (self.sizes.noise * sites.noise) ** 2
        return shared @ weights, np.sqrt(np.maximum(whole - (known**2).sum(axis=0), 0.0))

    def left_out(self, values: Array) -> tuple[Array, Array]:
        """By how much each tie's value exceeds what the others predict; and the standard error."""
        inverse = solve_triangular(self._root, np.eye(len(values)), lower=True, check_finite=False)
        precision = (inverse**2).sum(axis=0)
        return self.weights(values) / precision, precision**-0.5

    @property
    def spare(self) -> int:
        """How many more ties there are than a plane through them needs. Of a few, those that share
        a local error count as one."""
        places = self.ties.places
        if not 0 < len(places) <= _FEW:
            return max(len(places) - 3, 0)
        places = places[~np.tril(cdist(places, places) < self.reach / 2, -1).any(axis=1)]
        spread = np.linalg.svd(places - places.mean(axis=0), compute_uv=False)
        return len(places) - 1 - int(np.sum(spread > _IN_A_ROW * self.span))

    def unexplained(self, values: Array) -> float:
        """The RMS of the values that neither a plane nor their neighbours account for."""
        terms = self._terms(self.ties.places)[:, : 3 if self.order is None else None]
        if not len(values) or not terms.size:
            return 0.0
        plane, _, rank, _ = np.linalg.lstsq(terms, values, rcond=None)
        off_plane = np.sum((values - terms @ plane) ** 2) / max(len(values) - int(rank), 1)
        return math.sqrt(min(off_plane, np.mean(self.left_out(values)[0] ** 2)))

    def drift(self, weights: Array) -> tuple[float, float]:
        """The first drift's estimate and its standard error, in its own deviations."""
        first, size = self._drifts(self.ties)[:, 0], self.sizes.contrast
        left = math.sqrt(max(1 - first @ self.weights(first), 0.0))
        return size * float(first @ weights), size * left

    def likeliest(self, values: Array) -> Kriging:
        """With the sizes that are most probable, given the values at the ties."""
        if len(values) < 3:
            return self
        some = np.unique(np.linspace(0, len(values) - 1, _MOST_JUDGED).astype(int))
        fewer = replace(self, ties=self.ties.part(some), slack=self.slack[some])
        costs: dict[Sizes, float] = {}

        def cost(sizes: Sizes) -> float:
            if sizes not in costs:
                root = replace(fewer, sizes=sizes)._root
                white = solve_triangular(root, values[some], lower=True, check_finite=False)
                unusual = np.log(np.divide(sizes, Sizes())) / _DOUBTS
                costs[sizes] = white @ white + 2 * np.log(np.diag(root)).sum() + unusual @ unusual
            return costs[sizes]

        best = self.sizes
        for _, (name, tried) in product(range(2), zip(Sizes._fields, _TRIED)):
            best = min((best._replace(**{name: each}) for each in tried), key=cost)
        return replace(self, sizes=best)

    def _terms(self, places: Array) -> Array:
        """Those of the polynomial, each times its deviation. The level is as good as free."""
        middle, axes, (low, high) = self._frame
        both = axes @ (places - middle).T / self.span
        x, y = both
        terms = [] if self.order == -1 else [100 + 0 * x]
        if self.order is None:
            # Ties that lie far apart find a slope. It runs on beyond them if they bear it out.
            beyond = (high - low) / 2 if self.is_plane else 0.0
            within = np.clip(both, low - beyond, high + beyond)
            terms += [*_SLOPE * both, *_FREED * (high - low) * within]
        for degree in range(1, (self.order or 0) + 1):
            terms += [30 * x ** (degree - power) * y**power for power in range(degree + 1)]
        return self.relief * np.array(terms).reshape(len(terms), len(places)).T

    @cached_property
    def _frame(self) -> tuple[Array, Array, Array]:
        """The middle of the ties, their principal axes, and their ends along each, in spans."""
        places = self.ties.places if len(self.ties.places) else np.zeros((1, 2))
        middle = places.mean(axis=0)
        axes = np.linalg.eigh((places - middle).T @ (places - middle))[1].T
        both = axes @ (places - middle).T / self.span
        return middle, axes, np.array([both.min(axis=1), both.max(axis=1)])[..., None]

    @cached_property
    def _jitter(self) -> Array:
        return (0.003 * self.sizes.local * self.ties.local) ** 2 + (3e-5 * self.relief) ** 2

    def _drifts(self, sites: Sites) -> Array:
        return sites.drifts * [self.sizes.contrast, 1.0]

    def _covariance(self, sites: Sites) -> Array:
        apart = np.minimum(cdist(sites.places, self.ties.places) / self.reach, 1.0)
        near = (1 - apart) ** 3  # Askey's, which does not overshoot between wells that disagree
        near *= self.sizes.local**2 * np.outer(sites.local, self.ties.local)
        return self.regional(sites.places) + self._drifts(sites) @ self._drifts(self.ties).T + near

    @cached_property
    def _root(self) -> Array:
        matrix = self._covariance(self.ties)
        noise = (self.sizes.noise * self.ties.noise) ** 2 + self.slack**2
        matrix[np.diag_indices_from(matrix)] += noise + self._jitter
        return cholesky(matrix, lower=True, check_finite=False)
