"""What a basin's attraction leaves of the gravity at its ties, carried between them by kriging.

That is the sum of the background's layers of random sources; of drifts, which are known maps times
unknown factors; of an error in depth that is local to a well; and of noise.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from ...arrays import Array
from ..background.covariance import Covariance
from ..background.layers import layer_correlation


class Sites(NamedTuple):
    """Places, and at each in mGal: the `drifts`, of shape (sites, drifts); and the standard errors
    that are `local`, and that are shared with no other site."""

    places: Array
    drifts: Array
    local: Array
    noise: Array

    def part(self, index: Array) -> Sites:
        return Sites(*(each[index] for each in self))


class Sizes(NamedTuple):
    """The variance of each layer; the mean and the variance of each drift's factor; and the factor
    on the variance of the local errors. A first axis may run over several guesses at them."""

    layers: Array
    means: Array
    drifts: Array
    local: Array


def local_covariance(here: Sites, there: Sites, reach: float) -> Array:
    """Askey's, which does not overshoot between wells that disagree."""
    near = np.maximum(1 - cdist(here.places, there.places) / reach, 0.0)
    return near * near * near * np.outer(here.local, there.local)


@dataclass(frozen=True, eq=False)
class Kriging:
    """`values` are at the `ties`. `depths` are the layers', and `reach` a local error's."""

    ties: Sites
    values: Array
    depths: Array
    reach: float
    sizes: Sizes

    @cached_property
    def covariance(self) -> Covariance:
        matrix = self.shared(self.ties) + np.diag(self.ties.noise**2)
        return Covariance.of(matrix) if matrix.size else Covariance(matrix)

    @cached_property
    def surprise(self) -> Array:
        """The values, less what was expected of them."""
        return self.values - self.ties.drifts @ self.sizes.means

    @cached_property
    def weights(self) -> Array:
        return self.covariance.weights(self.surprise)

    @property
    def factors(self) -> Array:
        """The estimate of each drift's factor."""
        return self.sizes.means + self.sizes.drifts * (self.weights @ self.ties.drifts)

    def layers(self, places: Array, shallowest: float = 0.0) -> Array:
        """The covariance between these places and the ties, of the layers below some depth."""
        squared = cdist(places, self.ties.places, "sqeuclidean")
        total = np.zeros(squared.shape)
        for depth, variance in zip(self.depths, self.sizes.layers):
            if depth >= shallowest:
                total += variance * layer_correlation(squared, depth)
        return total

    def shared(self, sites: Sites) -> Array:
        """The covariance of all but the noise, between these sites and the ties."""
        local = self.sizes.local * local_covariance(sites, self.ties, self.reach)
        drifts = (sites.drifts * self.sizes.drifts) @ self.ties.drifts.T
        return self.layers(sites.places) + drifts + local

    def predict(self, sites: Sites) -> tuple[Array, Array, Array]:
        """The sum of the parts; its standard error; and its covariance with the whitened ties."""
        sizes, root = self.sizes, self.covariance.inverse_root
        known = self.shared(sites) @ root.T
        whole = sizes.layers.sum() + sites.drifts**2 @ sizes.drifts + sizes.local * sites.local**2
        error = np.sqrt(np.maximum(whole - (known**2).sum(axis=1), 0.0) + sites.noise**2)
        return sites.drifts @ sizes.means + known @ (root @ self.surprise), error, known
