"""The faults that the data allow: a 95% confidence region.

Throw and amplitude trade against each other along a long, bent valley of the misfit, which
standard errors at the optimum do not describe. So the throw is held at a series of values and the
rest is refitted at each (a profile likelihood). About each refit the problem is nearly linear.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from ..fitting.model_choice import Ranking
from .search import LEAST_THROW, MOST_THROW, MOST_TILT, FaultModel, FaultSearch
from .slab import DEPTH, THROW, TILT

_THROWS = np.linspace(LEAST_THROW, MOST_THROW, 13)
_STEPS = np.array([-1.6, -1.25, -0.95, -0.6, 0.0, 0.6, 0.95, 1.25, 1.6])  # linear half-intervals
_WIDEST = math.log(100)
_NEARLY_LINEAR = 0.5  # the range of log throw beyond which the whole valley is searched


@dataclass(frozen=True)
class Region:
    """The least and greatest of each quantity. `tilt` is in degrees from the vertical."""

    upper: tuple[float, float]
    lower: tuple[float, float]
    tilt: tuple[float, float]
    amplitude: tuple[float, float]  # its size
    allows_step: bool
    allows_no_throw: bool


def confidence_region(
    search: FaultSearch, models: Sequence[FaultModel], ranking: Ranking
) -> Region:
    """`ranking` is that of `models`. A model less favoured than the best has less room."""
    freedom = ranking.noise.freedom
    limit = float(stdtrit(freedom, 0.975)) ** 2
    odds = ranking.weights.max() / np.maximum(ranking.weights, 1e-100)
    handicaps = freedom * (odds ** (2 / (freedom + 1)) - 1)  # as chi-squared: see `rank`
    best = models[ranking.best_index]
    members: list[tuple[FaultModel, float]] = []
    for model, handicap in zip(models, handicaps):
        # A step is the limit of a fault with a great throw. So if a step is the best model, the
        # fault is not handicapped for its further unknowns.
        if best.is_step and model.solution.order == best.solution.order:
            handicap = 0.0
        if handicap < limit:
            members += _along_valley(search, model, ranking, limit - handicap)

    reaches = []
    for model, room in members:
        parameters, influence = model.solution.parameters, model.influence()
        errors = np.sqrt(room * ranking.noise.variance_of(influence[[DEPTH, TILT]]))
        depth, tilt = min(errors[0], _WIDEST), errors[1] if model.free[TILT] else math.pi
        centres = np.array([parameters[DEPTH], math.log(model.fault.lower), parameters[TILT]])
        reaches.append([centres - [depth, depth, tilt], centres + np.array([depth, depth, tilt])])
    ends = np.array([np.min(reaches, axis=(0, 1)), np.max(reaches, axis=(0, 1))])
    ends[:, 0] = np.clip(ends[:, 0], *search.data.log_depths)
    upper, lower = np.exp(ends[:, :2]).T.tolist()
    tilts = np.degrees(np.clip(ends[:, 2], -MOST_TILT, MOST_TILT)).tolist()
    throws = [model.solution.parameters[THROW] for model, _ in members]
    sizes = [abs(model.fault.amplitude) for model, _ in members]
    return Region(
        (upper[0], upper[1]),
        (lower[0], lower[1]),
        (tilts[0], tilts[1]),
        (min(sizes), max(sizes)),
        allows_step=bool(max(throws) >= MOST_THROW - 1e-9),
        allows_no_throw=bool(min(throws) <= LEAST_THROW + 1e-9),
    )


def _along_valley(
    search: FaultSearch, model: FaultModel, ranking: Ranking, room: float
) -> list[tuple[FaultModel, float]]:
    """The refits that stay within `room` of the model's chi-squared, and the room each has left."""
    if model.is_step:
        return [(model, room)]
    row = model.influence()[THROW]
    variance = float(ranking.noise.variance_of(row[None])[0])
    power = variance / float(row @ row) if variance > 0 else ranking.noise.power
    near = model.solution.parameters[THROW] + _STEPS * math.sqrt(room * variance)
    throws = np.clip(near, LEAST_THROW, MOST_THROW)
    if np.ptp(near) > _NEARLY_LINEAR:
        throws = np.append(throws, _THROWS)
    refits = search.refine([model.start.with_throw(throw) for throw in np.unique(throws)])
    left = [room - max(refit.solution.rss - model.solution.rss, 0.0) / power for refit in refits]
    return [(refit, each) for refit, each in zip(refits, left) if each > 0] or [(model, room)]
