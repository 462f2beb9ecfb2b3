"""Intervals over several accounts of one anomaly, each weighted by its evidence.

A flat-topped body and a domed one, or a light one and a dense one, may fit alike and lie too far
apart for one linearised spread to span. So each is fitted, and their spreads are pooled.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from ...arrays import Array
from .posterior import Estimate, Measures, linearised

Interval = tuple[float, float]

TAIL = 0.025  # the probability beyond each end of an interval

#: Metres. A source below the crust is a regional, and never a fit.
CRUST = 45_000.0

#: The background is itself estimated, and a model's errors are not random. So variances are
#: multiplied by this, and differences in chi squared divided. The accuracy benchmark checks it.
CAUTION = 2.0

#: No model has a real body's shape to better than this share of its gravity. So however precise
#: the data, a difference in fit of that size says little about which account is right.
_SHAPE_ERROR = 0.02


class Account(NamedTuple):
    """A fit, and how probable its assumptions were before the data were seen."""

    estimate: Estimate
    chance: float = 1.0


class Pooled(NamedTuple):
    """
    Attributes
    ----------
    ends
        The 95% interval of each measure, of shape (measures, 2).
    models
        The parameters of a model at each of those ends.
    """

    ends: Array
    models: Array

    def spanning(self, values: Array) -> Array:
        """The `ends`, widened if need be to hold these rows of values of the measures."""
        every = np.vstack([self.ends.T, values])
        return np.column_stack([every.min(axis=0), every.max(axis=0)])


def likeliest(accounts: Sequence[Account]) -> Estimate:
    """The one to draw. Caution widens the intervals, and has no say in this."""
    return min(accounts, key=lambda a: a.estimate.deviance() - 2 * math.log(a.chance)).estimate


def weights_of(accounts: Sequence[Account]) -> Array:
    """The probability of each."""
    best = min((each.estimate for each in accounts), key=lambda each: each.cost)
    strength = np.sum(best.problem.covariance.whiten(best.gravity[None]) ** 2)
    inflation = 1 + _SHAPE_ERROR**2 * strength / CAUTION
    deviances = np.array([each.estimate.deviance(inflation) for each in accounts])
    weights = np.exp((deviances.min() - deviances) / (2 * CAUTION))
    weights *= [each.chance for each in accounts]
    return weights / weights.sum()


def pooled(accounts: Sequence[Account], measures: Measures) -> Pooled:
    """`measures` should be about linear in the parameters."""
    weights, estimates = weights_of(accounts), [each.estimate for each in accounts]
    values, rates = map(np.array, zip(*(linearised(measures, e.parameters) for e in estimates)))
    responses = np.array([each.spread for each in estimates]) @ rates
    variances = (rates * responses).sum(axis=1) + 1e-18
    errors = np.sqrt(CAUTION * variances)
    low, high = (
        np.array([_quantile(share, weights, *each) for each in zip(values.T, errors.T)])
        for share in (TAIL, 1 - TAIL)
    )

    def model_at(end: float, measure: int) -> Array:
        shifts = end - values[:, measure]
        best = np.argmax(np.log(weights + 1e-300) - (shifts / errors[:, measure]) ** 2 / 2)
        response = responses[best, :, measure] / variances[best, measure]
        prior = estimates[best].problem.prior
        return np.clip(estimates[best].parameters + shifts[best] * response, *prior[2:])

    ends = np.column_stack([low, high])
    models = np.array([[model_at(end, index) for end in each] for index, each in enumerate(ends)])
    return Pooled(ends, models)


def _quantile(share: float, weights: Array, means: Array, errors: Array) -> float:
    """Of a weighted sum of Gaussians."""
    bracket = (means - 5 * errors).min(), (means + 5 * errors).max()
    return brentq(lambda value: weights @ ndtr((value - means) / errors) - share, *bracket)


def leaves_crust(depth: float) -> bool:
    """Also for a depth that a search has stopped just short of the crust's base."""
    return depth > 0.999 * CRUST


def unsmoothed(top: float, resolution: float) -> float:
    """The least depth that gridding could have made look like this one.

    Smoothing over a length widens an anomaly as depth does, and the two add as squares.
    """
    return math.sqrt(max(max(top, 0.0) ** 2 - resolution**2, 0.0))
