"""A thick dipping step in the basement, under a fill whose contrast may fade with depth.

Above the basement's higher side the fill is level and only adds a constant. So the anomaly is that
of the basement between the two depths, as a stack of horizontal half-planes:

    g(x) = 2 G integral of contrast(z) [pi/2 + atan((x - edge(z)) / z)] dz
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

from ...arrays import Array, rms
from ...choices import regional_order
from ...units import GRAVITATIONAL_CONSTANT
from ..fitting.contrast import Contrast, extremes, unsmoothed
from ..fitting.covariance import Covariance
from ..fitting.observations import Observations
from ..fitting.posterior import CURVATURES, Estimate, Prior, Problem, Trend
from ..fitting.regional import RegionalBasis
from .joint import FaultFit, Interval
from .slab import Fault

# The parameters. UPPER is log(upper + `_Step.offset`), THROW and CONTRAST are logarithms too, and
# the angles are in radians. POSITION, in units of the scale, is the origin if that is known, and
# otherwise the face at half its height, which the data fix even when they say nothing of the dip.
POSITION, UPPER, THROW, CONTRAST, TILT, TURN = range(6)

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(14)
_MOST_SAMPLES, _MOST_CELLS = 240, 480
_MOST_TILT = math.radians(82)
_WIDEST_DIP = 60.0  # degrees: an interval wider than this says nothing of the dip

#: In units of the scale, the upper depth of each start; and its tilt.
_STARTS = (0.15, -0.7), (0.15, 0.7), (0.6, 0.0)


@dataclass(frozen=True, eq=False)
class ContactFit(FaultFit):
    """A `FaultFit` whose `fault` holds the basement's depth on each side, and its face.

    The intervals are 95%, and an end that the data do not bound is infinite. `angle_interval` is
    None if the dip is not resolved. The other fields are as in `JointFaultFit` and `BodyFit`.
    """

    contrast: float
    contrasts: Interval
    upper_interval: Interval
    lower_interval: Interval
    throw_interval: Interval
    angle_interval: Interval | None
    significance: float
    relief: float


@dataclass(frozen=True)
class _Step:
    """`scale` is the anomaly's half-width, and `side` is 1 if the basement is higher ahead."""

    scale: float
    side: int
    compaction: float | None
    from_origin: bool

    @property
    def offset(self) -> float:
        return 0.05 * self.scale

    def gravity(self, rows: Array, along: Array, across: Array | float) -> Array:
        """For each row of parameters. The half-planes are closer together near the top."""
        position, log_upper, log_throw, log_contrast, tilt, turn = rows.T[..., None, None]
        upper, throw = np.exp(log_upper) - self.offset, np.exp(log_throw)
        near = upper + 2 * self.offset
        span = np.log1p(throw / near)
        below = near * np.expm1(span * (_NODES[:, None] + 1) / 2)
        depth, weight = upper + below, (near + below) * span * _WEIGHTS[:, None] / 2
        weight = weight * np.exp(log_contrast - depth / (self.compaction or np.inf))
        face = (depth if self.from_origin else below - throw / 2) * np.tan(tilt)
        beyond = (along - position * self.scale) * np.cos(turn) + across * np.sin(turn) - face
        angles = np.pi / 2 + np.arctan2(self.side * beyond, depth)
        return 2 * GRAVITATIONAL_CONSTANT * (weight * angles).sum(axis=1)

    def model(self, data: Observations) -> Callable[[Array], tuple[Array, Array]]:
        def model(parameters: Array) -> tuple[Array, Array]:
            curves = self.gravity(parameters + 1e-7 * np.eye(7, 6, -1), data.along, data.beside)
            return curves[0], (curves[1:] - curves[0]) / 1e-7

        return model

    def fault(self, parameters: Array) -> Fault:
        position, log_upper, log_throw, _, tilt, turn = parameters.tolist()
        upper, throw = max(math.exp(log_upper) - self.offset, 0.0), math.exp(log_throw)
        to_origin = (
            0.0 if self.from_origin else (upper + throw / 2) * math.tan(tilt) / math.cos(turn)
        )
        angle = 90 + self.side * math.degrees(tilt)
        origin = position * self.scale - to_origin
        return Fault(math.nan, origin, upper, upper + throw, angle, self.side, math.degrees(turn))


def fit_contact(
    line: Observations,
    read: Callable[[float, float, float], Observations] | None,
    along: Array,
    across: Array | float = 0.0,
    *,
    regional: str = "auto",
    density_contrast: float | None = None,
    contrast_error: float | None = None,
    compaction: float | None = None,
    top: float | None = None,
    origin: float | None = None,
    resolution: float = 0.0,
) -> ContactFit:
    """Fit the main step on a line, and then with its strike to the map if its cells can be `read`.

    The basement is taken to be denser than the fill, whatever the sign of `density_contrast`.
    The curves of the result are at `along` and `across`. See `fit_body` for `resolution`.
    """
    order = regional_order(regional)
    order = None if order is None else max(order, 0)  # the fill's own slab is an unknown level
    position, scale, rise = _main_step(line, 1 if order is None else min(order, 1))
    step = _Step(scale, 1 if rise > 0 else -1, compaction or None, origin is not None)
    contrast = Contrast(abs(density_contrast) if density_contrast else None, contrast_error)
    unit, surface = math.log(scale), math.log(step.offset)
    rows = [
        (position / scale, 2.0) if origin is None else (origin / scale, 0.0),
        (unit - 1, 1.5, surface, unit + 2) if top is None else (math.log(top + step.offset), 0.0),
        (unit, 1.5, unit - 7, unit + 3),
        contrast.prior,
        (0.0, 0.8, -_MOST_TILT, _MOST_TILT),
    ]

    def priors(data: Observations) -> list[Prior]:
        own = Prior.of(*rows, (0.0, 0.0 if data.across is None else 0.8, -1.4, 1.4))
        return [
            own.joined(trend(data).prior(data, None if order is not None else each * abs(rise)))
            for each in CURVATURES
        ]

    def trend(data: Observations) -> Trend:
        return Trend.over(data, 2 if order is None else order)

    def problem(data: Observations) -> Problem:
        return Problem(
            data, step.model(data), trend(data), priors(data)[0], Covariance(0.01 * abs(rise))
        )

    data = line.averaged(_MOST_SAMPLES)
    slab = abs(rise) / (2 * np.pi * GRAVITATIONAL_CONSTANT * math.exp(contrast.prior[0]))
    starts = [
        np.array(
            [
                rows[0][0],
                math.log(upper * scale + step.offset),
                math.log(slab),
                contrast.prior[0],
                tilt,
                0,
            ]
        )
        for upper, tilt in _STARTS
    ]
    best = min((problem(data).solve(start, 40) for start in starts), key=lambda each: each.cost)
    if read:
        reach = min(line.span / 4, 1.5 * max(step.fault(best.parameters).lower, scale))
        data = read(*line.ends, reach).spread_evenly(_MOST_CELLS)
        best = problem(data).solve(best.parameters, 40)
    for _ in range(2):
        best = best.with_likeliest_noise(priors(data), min(scale, data.span / 6)).solve(
            best.parameters
        )
    return _summarise(step, best, contrast, order, abs(rise), top, resolution, along, across)


def _main_step(line: Observations, order: int) -> tuple[float, float, float]:
    """The place, the half-width and the rise of the arc tangent that explains most of the line."""
    line = line.averaged(200)
    basis = RegionalBasis(line, order)
    places = np.linspace(*line.ends, 81)[6:-6]
    widths = np.geomspace(max(line.spacing / 2, line.span / 200), line.span / 6, 14)
    steps = basis.remove(
        np.arctan((line.along - places[:, None]) / widths[:, None, None]) / np.pi, order
    )
    overlap = steps @ basis.remove(line.gravity, order)
    rises = overlap / np.maximum((steps**2).sum(axis=2), 1e-12)
    width, place = np.unravel_index(np.argmax(overlap * rises), rises.shape)
    return float(places[place]), float(widths[width]), float(rises[width, place])


def _summarise(
    step: _Step,
    best: Estimate,
    contrast: Contrast,
    order: int | None,
    rise: float,
    top: float | None,
    resolution: float,
    along: Array,
    across: Array | float,
) -> ContactFit:
    data, fault = best.problem.data, step.fault(best.parameters)
    # A face that leans the other way can fit nearly as well, with other depths.
    other = best.problem.solve(best.parameters * np.where(np.arange(6) == TILT, -1, 1), 15)
    estimates = [best, *contrast.rivals(best, CONTRAST), *([other] if best.admits(other) else [])]

    def measures(rows: Array) -> Array:
        lower = np.exp(rows[:, UPPER]) - step.offset + np.exp(rows[:, THROW])
        return np.column_stack([rows[:, UPPER], np.log(lower), rows[:, THROW], rows[:, TILT]])

    ends = extremes(estimates, measures, rise)[0].T
    uppers, lowers, throws = np.exp(np.minimum(ends[:3], 50))
    uppers = np.maximum(uppers - step.offset, 0.0)
    if lowers[1] > data.span:  # so deep a side is no different from a regional
        lowers[1] = throws[1] = np.inf
    low, high = sorted(90 + step.side * np.degrees(np.clip(ends[3], -_MOST_TILT, _MOST_TILT)))
    anomaly = step.gravity(best.parameters[None], data.along, data.beside)[0]
    trend = best.coefficients @ best.problem.trend.rows(along, across)
    sizes = [math.exp(each.unknowns[CONTRAST]) for each in estimates]
    return ContactFit(
        replace(fault, upper=fault.upper if top is None else top),
        best.regional_order(rise) if order is None else order,
        trend,
        trend + step.gravity(best.parameters[None], along, across)[0],
        rms(best.residual),
        -sizes[0],
        (min(sizes), max(sizes)),
        (unsmoothed(uppers[0], resolution), uppers[1]) if top is None else (top, top),
        (lowers[0], lowers[1]),
        (throws[0], throws[1]),
        (low, high) if high - low < _WIDEST_DIP else None,
        best.significance(anomaly),
        float(np.ptp(anomaly)),
    )
