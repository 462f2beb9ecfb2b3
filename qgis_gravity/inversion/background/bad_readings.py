"""Readings on a line that the others, and the fit, cannot account for."""

from __future__ import annotations

from dataclasses import replace
from typing import Callable, NamedTuple, Protocol, TypeVar

import numpy as np

from ...arrays import Array
from ..fitting.observations import Observations
from .model import Background

#: How far out a bad reading is: in the usual misses of the others, and at least in the
#: background's own standard errors, which it has inflated.
_FAR_OUT, _AT_LEAST = 6.0, 3.0
_MOST = 5  # A line that has more is noisy, and the background allows for that.
_MOST_SAMPLES = 240
_MEDIAN_MISS = 0.6745  # of Gaussian noise, in standard deviations


class HasResidual(Protocol):
    @property
    def background(self) -> Background: ...

    @property
    def residual(self) -> Array: ...


Fit = TypeVar("Fit", bound=HasResidual)


class Left(NamedTuple):
    """What a fit that has no background of its own leaves of a line."""

    background: Background
    residual: Array

    @classmethod
    def by(cls, fitted: Array, line: Observations) -> Left:
        data = line.averaged(_MOST_SAMPLES)
        residual = data.gravity - replace(line, gravity=fitted).averaged(_MOST_SAMPLES).gravity
        return cls(Background.about(data, None, data.span).alone(residual), residual)


class BadReading(NamedTuple):
    along: float
    gravity: float
    miss: float  # mGal


def without_bad_readings(
    line: Observations, fit: Callable[[Observations], Fit]
) -> tuple[Fit, list[BadReading]]:
    """The `fit` of the line once they are left out, the worst first."""
    found: list[BadReading] = []
    while True:
        result = fit(line)
        misses, errors = result.background.covariance.left_out(result.residual)
        scores, fitted = np.abs(misses) / errors, result.background.data
        worst = int(scores.argmax())
        limit = max(_FAR_OUT * np.median(scores) / _MEDIAN_MISS, _AT_LEAST)
        if scores[worst] < limit or len(found) == _MOST:
            return result, found
        # A long line was averaged in runs, so the culprit is the reading that its run hides.
        run = np.argsort(np.abs(line.along - fitted.along[worst]))[: -(-len(line) // len(fitted))]
        others = fitted.chosen(np.arange(len(fitted)) != worst)
        apart = line.gravity[run] - np.interp(line.along[run], others.along, others.gravity)
        culprit = run[np.argmax(apart * misses[worst])]
        miss = misses[worst] * len(line) / len(fitted)
        found.append(BadReading(line.along[culprit], line.gravity[culprit], miss))
        line = line.chosen(np.arange(len(line)) != culprit).checked("samples")
