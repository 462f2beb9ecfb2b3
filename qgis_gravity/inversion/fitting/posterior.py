"""Least squares with priors and correlated noise, for models with many loosely fixed unknowns.

The unknowns are a model's parameters followed by the coefficients of a regional. Each has a
Gaussian prior, and the result is the most probable set with its linearised covariance (Tarantola,
2005, chapter 3).
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Callable, NamedTuple

import numpy as np

from ...arrays import Array, rms
from ...interruption import checkpoint
from .covariance import Covariance, likeliest_covariance
from .observations import Observations
from .products import product

#: Takes parameters to gravity at the observations, and its derivatives (parameters, observations).
Model = Callable[[Array], "tuple[Array, Array]"]

#: The deviation of a regional's free terms, as a multiple of the data's range.
_FREE = 30.0
_SETTLED = 0.05  # a fall in chi squared
_AS_GOOD = 12.0  # a rise in chi squared within which another model fits as well

#: A ratio of RMS misfits within which another model is not ruled out. Where the misfit is the
#: model's own error, chi squared overstates every difference.
NEARLY_AS_CLOSE = 1.5

#: Of the anomaly's size: how much an automatic regional may curve, if the data show no curvature
#: and if they do. Intervals allow for at least the third, since a regional and a deep part of the
#: source cannot be told apart.
CURVATURES, _LEAST_CURVATURE = (0.002, 0.15), 0.03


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

    def joined(self, other: Prior) -> Prior:
        return Prior(*map(np.concatenate, zip(self, other)))

    def holding(self, index: int, value: float) -> Prior:
        held = Prior(*(each.copy() for each in self))
        held.mean[index], held.deviation[index] = value, 0.0
        return held


class Trend(NamedTuple):
    """A polynomial regional over a window, whose terms above the linear may be restrained."""

    order: int
    centre: tuple[float, float]
    scale: tuple[float, float]
    over_area: bool

    @classmethod
    def over(cls, data: Observations, order: int) -> Trend:
        across = np.atleast_1d(data.beside)
        centre = sum(data.ends) / 2, float(across.min() + across.max()) / 2
        return cls(
            order, centre, (data.span / 2, np.ptp(across) / 2 or 1.0), data.across is not None
        )

    @property
    def powers(self) -> list[tuple[int, int]]:
        return [
            (degree - sideways, sideways)
            for degree in range(self.order + 1)
            for sideways in range(degree + 1 if self.over_area else 1)
        ]

    def rows(self, along: Array, across: Array | float) -> Array:
        x, y = (along - self.centre[0]) / self.scale[0], (across - self.centre[1]) / self.scale[1]
        return np.array([x**i * y**j for i, j in self.powers]).reshape(-1, len(along))

    def prior(self, data: Observations, curvature: float | None) -> Prior:
        """`curvature` is the deviation in mGal of each higher term; None leaves those free too."""
        level, free = float(np.median(data.gravity)), _FREE * data.relief
        return Prior.of(
            *(
                (level * (i + j == 0), free if i + j < 2 or curvature is None else curvature)
                for i, j in self.powers
            )
        )


@dataclass(frozen=True)
class Estimate:
    """`cost` is chi squared, with the priors' part."""

    problem: Problem
    unknowns: Array
    residual: Array
    jacobian: Array
    cost: float

    @property
    def parameters(self) -> Array:
        return self.unknowns[: len(self.unknowns) - len(self.problem.trend.powers)]

    @property
    def coefficients(self) -> Array:
        return self.unknowns[len(self.parameters) :]

    @property
    def rmse(self) -> float:
        return rms(self.residual)

    def spread(self, prior: Prior | None = None) -> Array:
        """A square root of the unknowns' covariance: each column is an independent way to vary."""
        deviation = (prior or self.problem.prior).deviation
        scaled = self.problem.noise.whiten(self.jacobian * deviation[:, None])
        strengths, axes = np.linalg.eigh(product(scaled, scaled.T))
        return deviation[:, None] * axes / np.sqrt(1 + np.maximum(strengths, 0))

    def with_curvature(self, size: float) -> Prior:
        """The prior for intervals, about an anomaly of this size in mGal."""
        prior, first = self.problem.prior, len(self.parameters)
        deviation = prior.deviation.copy()
        deviation[first:] = np.maximum(deviation[first:], _LEAST_CURVATURE * size)
        return prior._replace(deviation=deviation)

    def regional_order(self, size: float) -> int:
        """Of an automatic regional: 2 if the data showed that it curves, and otherwise 1."""
        return 1 + int(self.problem.prior.deviation[-1] > _LEAST_CURVATURE * size)

    def holding(self, index: int, value: float, start: Array | None = None) -> Estimate:
        """The best fit with one parameter at another value."""
        problem = replace(self.problem, prior=self.problem.prior.holding(index, value))
        return problem.solve(self.parameters if start is None else start, 12)

    def admits(self, rival: Estimate) -> bool:
        return rival.cost - self.cost < _AS_GOOD

    def significance(self, anomaly: Array) -> float:
        """The part of an anomaly that the regional cannot imitate, in deviations of the noise."""
        problem, first = self.problem, len(self.parameters)
        own = problem.noise.whiten(anomaly[None])[0]
        rows = problem.noise.whiten(self.jacobian[first:]) * problem.prior.deviation[first:, None]
        shared = rows @ own
        taken = shared @ np.linalg.solve(rows @ rows.T + np.eye(len(rows)), shared)
        return math.sqrt(max(own @ own - taken, 0.0))

    def with_likeliest_noise(self, priors: list[Prior], longest: float) -> Problem:
        """The problem with the noise, and the one of `priors`, that make the data most probable."""
        problem = self.problem
        left = self.residual + (self.unknowns - problem.prior.mean) @ self.jacobian
        noise, best = likeliest_covariance(
            problem.data, left, self.jacobian, [each.deviation for each in priors], longest
        )
        return replace(problem, noise=noise, prior=priors[best])


@dataclass(frozen=True)
class Problem:
    """`prior` covers the model's parameters and then the trend's coefficients."""

    data: Observations
    model: Model
    trend: Trend
    prior: Prior
    noise: Covariance

    def solve(self, start: Array, most_steps: int = 25) -> Estimate:
        """Levenberg-Marquardt steps from `start`, which may leave out the trend's coefficients."""
        prior, rows = self.prior, self.trend.rows(self.data.along, self.data.beside)
        count, free = len(prior.mean) - len(rows), prior.deviation > 0
        scale = np.where(free, prior.deviation, 1.0)
        white_rows = self.noise.whiten(rows) * scale[count:, None]
        to_trend = np.linalg.solve(white_rows @ white_rows.T + np.eye(len(rows)), white_rows)

        def evaluate(parameters: Array) -> tuple[Estimate, Array, Array]:
            """With the best trend for these parameters; and the whitened residual and Jacobian."""
            parameters = np.where(free[:count], parameters, prior.mean[:count])
            parameters = np.clip(parameters, prior.lower[:count], prior.upper[:count])
            gravity, slopes = self.model(parameters)
            left = self.data.gravity - gravity - prior.mean[count:] @ rows
            white = self.noise.whiten(np.vstack([left, slopes * prior.deviation[:count, None]]))
            shares = to_trend @ white[0]
            misfit = white[0] - shares @ white_rows
            unknowns = np.append(parameters, prior.mean[count:] + shares * scale[count:])
            cost = float(misfit @ misfit + np.sum(((unknowns - prior.mean) / scale) ** 2))
            residual = left - (shares * scale[count:]) @ rows
            estimate = Estimate(self, unknowns, residual, np.vstack([slopes, rows]), cost)
            return estimate, misfit, np.vstack([white[1:], white_rows])

        (best, misfit, jacobian), damping = evaluate(start[:count]), 1e-3
        for _ in range(most_steps):
            checkpoint()
            downhill = jacobian @ misfit - (best.unknowns - prior.mean) / scale
            moving = free & np.where(
                downhill > 0, best.unknowns < prior.upper, best.unknowns > prior.lower
            )
            normal = product(jacobian, jacobian.T) + np.eye(len(scale))
            # Damping is in the priors' deviations, so that loosely fixed unknowns move last.
            typical = np.median(np.diag(normal)[:count][free[:count]])
            normal[range(count), range(count)] += damping * typical
            step = np.zeros(len(scale))
            step[moving] = np.linalg.solve(normal[moving][:, moving], downhill[moving])
            promised = float(step @ downhill)
            if promised < _SETTLED + 1e-4 * best.cost and damping < 0.01:
                break
            trial = evaluate((best.unknowns + step * scale)[:count])
            gain = (best.cost - trial[0].cost) / max(promised, 1e-30)
            if gain > 0:
                best, misfit, jacobian = trial
            damping = damping / 6 if gain > 0.6 else damping if gain > 0.2 else 6 * damping + 1e-5
        return best
