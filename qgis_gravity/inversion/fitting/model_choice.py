"""Choosing among fitted models, and intervals that allow for having had to choose."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr, stdtrit

from ...arrays import Array
from .noise import Noise, estimate_noise
from .observations import Observations
from .separable import Solution

#: A model with less weight than this changes no interval.
_NEGLIGIBLE = 1e-3


@dataclass(frozen=True)
class Ranking:
    """Rival models of the same data, with the weight of evidence for each. Weights sum to 1."""

    solutions: Sequence[Solution]
    weights: Array
    noise: Noise

    @property
    def best_index(self) -> int:
        return int(np.argmax(self.weights))

    @property
    def best(self) -> Solution:
        return self.solutions[self.best_index]

    def uncertainty(self, parameter: int) -> tuple[float, tuple[float, float]]:
        """Of a non-linear parameter: its standard error if the best model is true, and its 95%
        interval over all the models by their weights."""
        kept = np.flatnonzero(self.weights > _NEGLIGIBLE)
        rivals, weights = [self.solutions[index] for index in kept.tolist()], self.weights[kept]
        centres = np.array([rival.parameters[parameter] for rival in rivals])
        rows = [rival.influence()[parameter - len(rival.parameters)] for rival in rivals]
        errors = np.sqrt(self.noise.variance_of(np.array(rows)))
        interval = mixture_interval(centres, errors, weights, self.noise.freedom)
        return float(errors[weights.argmax()]), interval


def rank(
    solutions: Sequence[Solution], data: Observations, handicaps: Array | float = 0.0
) -> Ranking:
    """Weigh models by the Bayesian information criterion, counting independent data only.

    With white noise the weights are the usual exp(-BIC / 2). The noise is first taken from the
    closest fit, and then from the model which that favours. `handicaps` are -2 log of each model's
    prior probability.
    """
    rss = np.array([solution.rss for solution in solutions])
    unknowns = np.array([solution.unknowns for solution in solutions])
    favoured = int(np.argmin(rss))
    for _ in range(2):
        noise, source = estimate_noise(data.lattice, solutions[favoured], data.relief), favoured
        excess = (rss - rss.min()) / noise.power
        criterion = (noise.freedom + 1) * np.log1p(excess / noise.freedom)
        criterion += handicaps + unknowns * np.log(noise.freedom + unknowns[source])
        favoured = int(np.argmin(criterion))
        if favoured == source:
            break
    weights = np.exp((criterion.min() - criterion) / 2)
    return Ranking(solutions, weights / weights.sum(), noise)


def mixture_interval(
    centres: Array, errors: Array, weights: Array, freedom: float
) -> tuple[float, float]:
    """The central 95% of a weighted mixture of Student's t distributions."""
    errors = np.maximum(errors, 1e-12)
    reach = stdtrit(freedom, 0.975) * errors
    if len(centres) == 1:
        return float(centres[0] - reach[0]), float(centres[0] + reach[0])
    points = np.sort((centres + np.linspace(-1.5, 1.5, 31)[:, None] * reach).ravel())
    below = stdtr(freedom, (points[:, None] - centres) / errors) @ (weights / weights.sum())
    low, high = np.interp([0.025, 0.975], below, points)
    return float(low), float(high)
