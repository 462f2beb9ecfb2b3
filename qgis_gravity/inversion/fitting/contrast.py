"""Intervals that allow for what is not known: the density contrast, and the grid's smoothing."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Callable, NamedTuple

import numpy as np

from ...arrays import Array
from .posterior import NEARLY_AS_CLOSE, Estimate

#: g/cm3, in size. Most intrusions, salt and sediments differ from their host by this much.
USUAL, PLAUSIBLE = 0.25, (0.1, 0.6)

#: Percent. Samples of one rock scatter by more than this, so a given contrast is never exact.
USUAL_ERROR = 5.0

#: Standard errors to each side. The noise's correlation is itself estimated, and no real body has
#: the model's shape, so this is above the 1.96 of a Gaussian. The accuracy benchmark checks it.
REACH = 2.6

#: A rise in chi squared beyond which a contrast is ruled out by the data.
_RULED_OUT = 25.0


class Contrast(NamedTuple):
    """Its size in g/cm3, or None if it is not known; and its error in percent."""

    size: float | None = None
    error: float | None = None

    @property
    def prior(self) -> tuple[float, ...]:
        """Of its logarithm. One that is not known leaves the usual value only if it must."""
        return (math.log(self.size), 0.0) if self.size else (math.log(USUAL), 0.12, -4.0, 1.2)

    def ends(self, fitted: float) -> tuple[float, float]:
        if not self.size:
            return min(PLAUSIBLE[0], fitted / 1.5), max(PLAUSIBLE[1], fitted * 1.5)
        factor = 1 - (USUAL_ERROR if self.error is None else self.error) / 100
        return self.size * factor, self.size / factor

    def rivals(self, best: Estimate, index: int) -> list[Estimate]:
        """The fits at the two ends of its range. Parameter `index` is its logarithm.

        An end of an assumed range that the data rule out is drawn in.
        """
        middle, rivals = best.unknowns[index], []
        # The other parameters' response to the contrast gives each fit its start.
        loose = best.problem.prior.deviation.copy()
        loose[index] = 1.0
        spread = best.spread(best.problem.prior._replace(deviation=loose))
        response = spread @ spread[index] / (spread[index] @ spread[index])
        for end in (
            np.log(self.ends(math.exp(middle))) if self.size is None or self.error != 0 else ()
        ):
            for _ in range(2):
                rival = best.holding(
                    index, end, best.unknowns + response * np.clip(end - middle, -0.3, 0.3)
                )
                is_close = rival.rmse < NEARLY_AS_CLOSE * best.rmse
                if self.size or is_close or rival.cost - best.cost < 2 * _RULED_OUT:
                    break
                end = middle + (end - middle) * max(
                    math.sqrt(_RULED_OUT / (rival.cost - best.cost)), 0.3
                )
            rivals.append(rival)
        return rivals


def unsmoothed(top: float, resolution: float) -> float:
    """The least depth that gridding could have made look like this one.

    Smoothing over a length widens an anomaly as depth does, and the two add as squares.
    """
    return math.sqrt(max(top**2 - resolution**2, 0.0))


def extremes(
    estimates: Sequence[Estimate], measures: Callable[[Array], Array], size: float
) -> tuple[Array, Array]:
    """The 95% interval of each measure, over all the estimates; and the parameters at its ends.

    `measures` takes rows of parameters to rows of quantities that are about linear in them.
    `size` is that of the anomaly, in mGal.

    Returns
    -------
    Of shapes (2, measures) and (2, measures, parameters), the lower ends first.
    """
    ends, models = [], []
    for estimate in estimates:
        parameters = estimate.parameters
        spread = estimate.spread(estimate.with_curvature(size))[: len(parameters)]
        values = measures(parameters + 1e-6 * np.eye(len(parameters) + 1, len(parameters), -1))
        rates = (values[1:] - values[0]).T / 1e-6 @ spread
        errors = np.sqrt((rates**2).sum(axis=1))
        shifts = REACH * (rates @ spread.T) / np.maximum(errors, 1e-12)[:, None]
        ends.append([values[0] - REACH * errors, values[0] + REACH * errors])
        models.append([parameters - shifts, parameters + shifts])
    every = np.array(ends)
    widest = np.array([every[:, 0].argmin(axis=0), every[:, 1].argmax(axis=0)])
    place = widest, np.arange(2)[:, None], np.arange(every.shape[2])
    return every[place], np.array(models)[place]
