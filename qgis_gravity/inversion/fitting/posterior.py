"""Least squares with priors, under a background, for models with many loosely fixed parameters.

Each parameter has a Gaussian prior, and the result is the most probable set with its linearised
covariance (Tarantola, 2005, chapter 3).
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Callable, NamedTuple

import numpy as np

from ...arrays import Array
from ...interruption import checkpoint
from ..background.covariance import Covariance
from ..background.model import Background
from .products import product

#: Takes parameters to gravity at the readings, and its derivatives (parameters, readings).
Model = Callable[[Array], "tuple[Array, Array]"]

#: Takes rows of parameters to rows of quantities.
Measures = Callable[[Array], Array]

_SETTLED = 0.3  # a fall in chi squared that is not worth another step
_NUDGE = 1e-6


class Prior(NamedTuple):
    """For each parameter. One whose deviation is 0 is held at its mean."""

    mean: Array
    deviation: Array
    lower: Array
    upper: Array

    @classmethod
    def of(cls, *rows: tuple[float, ...]) -> Prior:
        """From a mean and a deviation for each, and if it has them its bounds."""
        return cls(*np.array([(*row, -np.inf, np.inf)[:4] for row in rows], float).reshape(-1, 4).T)

    def joined(self, *others: Prior) -> Prior:
        return Prior(*map(np.concatenate, zip(self, *others)))

    def about(
        self, index: int | list[int], mean: float | Array, deviation: float | Array = 0.0
    ) -> Prior:
        """With another mean and deviation for some parameters, which by default holds them."""
        other = Prior(*(each.copy() for each in self))
        other.mean[index], other.deviation[index] = mean, deviation
        return other


def by_parameter(rows: Array) -> Array:
    """A copy with the parameters on the first axis.

    On a strided view, numpy's exponential takes one of two paths by where its result lies in
    memory. They differ in the last bit, and a fit magnifies that until two runs disagree.
    """
    return np.moveaxis(rows, -1, 0).copy()


def linearised(measures: Measures, parameters: Array) -> tuple[Array, Array]:
    """Their values, and their derivatives of shape (parameters, measures)."""
    values = measures(parameters + _NUDGE * np.eye(len(parameters) + 1, len(parameters), -1))
    return values[0], (values[1:] - values[0]) / _NUDGE


@dataclass(frozen=True)
class Problem:
    """`gravity` is to be fitted by the `model`, beside noise of this `covariance`.

    `known` measures by how many standard errors the model misses what wells and outcrop show.
    """

    gravity: Array
    covariance: Covariance
    model: Model
    prior: Prior
    known: Measures | None = None

    @classmethod
    def under(
        cls, background: Background, model: Model, prior: Prior, known: Measures | None = None
    ) -> Problem:
        gravity = background.data.gravity - background.level
        return cls(gravity, Covariance.of(background.beside_target), model, prior, known)

    def at(self, parameters: Array) -> Estimate:
        prior, is_free = self.prior, self.prior.deviation > 0
        parameters = np.where(is_free, np.clip(parameters, prior.lower, prior.upper), prior.mean)
        gravity, slopes = self.model(parameters)
        residual, scaled = self.gravity - gravity, slopes[is_free] * prior.deviation[is_free, None]
        white = self.covariance.whiten(np.vstack([residual, scaled]))
        if self.known:
            misses, rates = linearised(self.known, parameters)
            rates = rates[is_free] * prior.deviation[is_free, None]
            white = np.hstack([white, np.vstack([-misses, rates])])
        shifts = (parameters - prior.mean)[is_free] / prior.deviation[is_free]
        return Estimate(self, parameters, shifts, residual, scaled, white)

    def solve(self, start: Array, most_steps: int = 25) -> Estimate:
        """Levenberg-Marquardt steps from `start`."""
        prior, is_free = self.prior, self.prior.deviation > 0
        best, damping = self.at(start), 1e-3
        for _ in range(most_steps):
            checkpoint()
            downhill = best.white[1:] @ best.white[0] - best.shifts
            may_rise, may_fall = best.parameters < prior.upper, best.parameters > prior.lower
            moving = np.where(downhill > 0, may_rise[is_free], may_fall[is_free])
            # Damping is in the priors' deviations, so that loosely fixed parameters move last.
            damped = best.normal + damping * np.median(np.diag(best.normal)) * np.eye(len(moving))
            step = np.zeros(len(moving))
            step[moving] = np.linalg.solve(damped[moving][:, moving], downhill[moving])
            promised = float(step @ downhill)
            if promised < _SETTLED and damping < 0.01:
                break
            parameters = best.parameters.copy()
            parameters[is_free] += step * prior.deviation[is_free]
            trial = self.at(parameters)
            gain = (best.cost - trial.cost) / max(promised, 1e-30)
            if gain > 0:
                best = trial
            if gain > 0.6:
                damping /= 6
            elif not gain > 0.2:
                damping = 6 * damping + 1e-5
        return best


@dataclass(frozen=True, eq=False)
class Estimate:
    """Parameters, and how they fit.

    Attributes
    ----------
    shifts
        Of the free parameters from their prior's mean, in its deviations.
    slopes
        The gravity's derivatives by those shifts.
    white
        The residual and then the slopes, whitened, and continued by those of what is known.
    """

    problem: Problem
    parameters: Array
    shifts: Array
    residual: Array
    slopes: Array
    white: Array

    @cached_property
    def cost(self) -> float:
        """Chi squared, with the prior's part."""
        return float(self.white[0] @ self.white[0] + self.shifts @ self.shifts)

    @cached_property
    def normal(self) -> Array:
        return product(self.white[1:], self.white[1:].T) + np.eye(len(self.shifts))

    def deviance(self, inflation: float = 1.0) -> float:
        """-2 log evidence by Laplace's method, with the noise's variance times `inflation`.

        It compares fits under one covariance.
        """
        unit, misfit = np.eye(len(self.shifts)), self.white[0]
        normal = unit + (self.normal - unit) / inflation
        relaxing = (1 - 1 / inflation) * self.shifts  # the slope of the cost that inflation leaves
        cost = misfit @ misfit / inflation + self.shifts @ self.shifts
        return cost - relaxing @ np.linalg.solve(normal, relaxing) + np.linalg.slogdet(normal)[1]

    @cached_property
    def spread(self) -> Array:
        """The parameters' covariance."""
        deviation = self.problem.prior.deviation
        scale = np.diag(deviation)[deviation > 0]
        return scale.T @ np.linalg.solve(self.normal, scale)

    @property
    def gravity(self) -> Array:
        """The model's, at the readings."""
        return self.problem.gravity - self.residual

    @property
    def worst_miss(self) -> float:
        """Of what wells and outcrop show, in standard errors."""
        return float(np.abs(self.white[0, len(self.residual) :]).max(initial=0.0))

    def likelier(self, background: Background, roughness: Array, steps: int = 3) -> Background:
        """The background that suits what this fit leaves, allowing for what it has absorbed."""
        left = self.residual + self.shifts @ self.slopes
        return background.updated(left, self.slopes, roughness, steps)


def significance(anomaly: Array, rivals: Array) -> float:
    """How many standard deviations an `anomaly` stands above the background, beyond what the
    `rivals` can imitate. Both are whitened, and each of those has a deviation of 1."""
    shared = rivals @ anomaly
    taken = shared @ np.linalg.solve(product(rivals, rivals.T) + np.eye(len(rivals)), shared)
    return math.sqrt(max(anomaly @ anomaly - taken, 0.0))
