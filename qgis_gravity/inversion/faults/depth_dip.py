"""The depth-dip curves method: Abdelrahman, Gobashy, Abo-Ezz and El-Araby (2019),
doi:10.2478/congeo-2019-0007."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Callable, NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import minimize_scalar

from ...arrays import Array
from ...errors import InterpretationError
from ..fitting.observations import Observations, misfit
from ..sources.anomaly import spline_knots, unbroken
from .joint import FaultFit
from .slab import Fault

_ANGLES = np.radians(np.arange(5.5, 175, 1.0))
_DEPTHS = np.geomspace(0.02, 10, 90)  # as multiples of M
_NEAR = np.linspace(0.15, 0.55, 5)  # each N, as a share of M
_FEWEST_CURVES = 3
_TOGETHER = 2.0  # degrees: curves within this much of their closest approach still meet


class DepthDipCurve(NamedTuple):
    """The angle a (degrees; NaN for none) that `n` and `m` give at each trial depth."""

    n: float
    m: float
    angles: Array


@dataclass(frozen=True, eq=False)
class DepthDipFit(FaultFit):
    """A `FaultFit`, with the `curves` at the trial `depths` (m) of the lower slab.

    `spread` is the standard deviation of the curves, in degrees, at the depth that was taken.
    """

    depths: Array
    curves: tuple[DepthDipCurve, ...]
    spread: float


def fit_depth_dip(distance: Any, gravity: Any, origin: float) -> DepthDipFit:
    """Find the lower depth and the dip where the depth-dip curves meet; then the upper depth and K.

    Each pair of distances N and M from the origin gives a curve, on which the left sides of
    Eqs. 11 and 12 are equal. The upper depth minimises Eq. 16, and K comes from Eq. 20.

    The paper reads the meeting point by eye, and accepts it by its fit. With noise the curves
    meet over a range of depths, and for a vertical fault they all are the line a = 90. So of the
    depths at which they meet, the one that minimises Eq. 16 is taken.

    Parameters
    ----------
    distance, gravity
        Metres and mGal. The gravity must be the slab's alone, with its true level: pi K at the
        origin. A Bouguer profile has an arbitrary level, which changes the result.
    origin
        The distance of the fault's surface trace.
    """
    data = spline_knots(Observations.on_line(distance, gravity))
    start, end = unbroken(data, origin)
    spacing = float(np.median(np.diff(data.along)))
    if not min(origin - start, end - origin) >= 4 * spacing * (1 - 1e-9):
        raise InterpretationError(
            "The depth-dip method needs 4 samples or more on each side of the fault's trace, "
            "without a gap. Check the origin, or extend the line."
        )
    curve = CubicSpline(data.along - origin, data.gravity)
    level = float(curve(0.0))
    if np.ptp(data.gravity) >= 2 * abs(level):
        raise InterpretationError(
            f"Gravity at the fault's trace is {level:.3g} mGal, which cannot be the slab's own "
            "level, pi K. Give the density contrast and the thickness, or use the joint method."
        )
    reaches = _distances(data, origin, min(origin - start, end - origin), spacing)
    side = 1 if np.sum(curve(reaches) - curve(-reaches)) / level > 0 else -1
    x = np.array([reaches, -reaches])
    phase = np.pi * (curve(side * x) / level - 1)  # pi D(N) and pi D(-N)

    def angles_at(lower: float) -> Array:
        return _curves(x, phase, np.array([lower]))[:, 0]

    def trial(lower: float, angles: Array) -> Fault:
        angle = float(np.nanmedian(angles)) if np.isfinite(angles).any() else np.nan
        return Fault(level / np.pi, origin, lower, lower, angle, side)

    def complete(lower: float) -> tuple[float, Fault]:
        return _upper_slab(data, trial(lower, angles_at(lower)))

    depths = _DEPTHS * reaches[-1]
    angles = _curves(x, phase, depths)
    spreads = np.array([_spread(column) for column in angles.T])
    meeting = np.isfinite(spreads) & (spreads <= spreads.min() + _TOGETHER)
    meeting[1:-1] |= (spreads[1:-1] < spreads[:-2]) & (spreads[1:-1] < spreads[2:])
    misfits = [
        _upper_slab(data, trial(depth, column))[0] if met else np.inf
        for depth, column, met in zip(depths, angles.T, meeting)
    ]
    best = int(np.argmin(misfits))
    if best in (0, len(depths) - 1):
        raise InterpretationError(
            "The depth-dip curves do not meet. The origin or the level is wrong, the data are too "
            "noisy, or the anomaly is a plain step. Try the joint method."
        )

    lower = _least(lambda lower: complete(lower)[0], depths[best - 1], depths[best + 1])
    _, fault = min(complete(lower), complete(depths[best]), key=lambda pair: pair[0])
    unit = fault.gravity(data.along) / fault.amplitude
    fault = replace(fault, amplitude=float(unit @ data.gravity / (unit @ unit)))
    distance = np.asarray(distance, dtype=float)
    return DepthDipFit(
        fault,
        -1,
        np.zeros(len(distance)),
        fault.gravity(distance),
        misfit(data.gravity, fault.gravity(data.along))[0],
        depths=depths,
        curves=tuple(DepthDipCurve(n, reaches[-1], row) for n, row in zip(reaches, angles)),
        spread=_spread(angles_at(fault.lower)),
    )


def _distances(data: Observations, origin: float, room: float, spacing: float) -> Array:
    """The Ns and then M, in whole samples, spread over the anomaly."""
    extremes = data.along[[np.argmin(data.gravity), np.argmax(data.gravity)]]
    steps = max(int(min(room, 2 * np.abs(extremes - origin).max()) / spacing + 1e-6), 4)
    near = np.clip(np.round(steps * _NEAR), 1, steps - 1)
    return spacing * np.append(np.union1d(near, [1, 2, 3] if steps < 8 else []), steps)


def _sums(x: Array, phase: Array, lower: Array, angle: Array) -> Array:
    """The left side of Eq. 11, with x and phase by flank first. NaN past a pole of the tangent."""
    total = phase + np.arctan(x / lower + 1 / np.tan(angle))
    return np.where(np.abs(total) < np.pi / 2, np.tan(total), np.nan).sum(axis=0)


def _curves(x: Array, phase: Array, depths: Array) -> Array:
    """Degrees, by N and depth. Of several roots, the one that best obeys Eq. 11 itself is kept."""
    x, phase, lower = x[..., None, None], phase[..., None, None], depths[:, None]

    def sides(angle: Array) -> tuple[Array, Array]:
        at_n = _sums(x[:, :-1], phase[:, :-1], lower, angle)
        return at_n - _sums(x[:, -1:], phase[:, -1:], lower, angle), at_n

    difference, at_n = sides(_ANGLES)
    error = np.abs(np.arctan2(2, at_n) - _ANGLES)[..., 1:]
    error[~(difference[..., :-1] * difference[..., 1:] <= 0)] = np.inf
    index = np.argmin(error, axis=-1)[..., None]
    low, high = _ANGLES[index], _ANGLES[index + 1]
    at_low, at_high = sides(low)[0], sides(high)[0]
    with np.errstate(invalid="ignore", divide="ignore"):
        for _ in range(4):  # false position
            root = np.where(
                at_low == at_high, low, low - at_low * (high - low) / (at_high - at_low)
            )
            at_root = sides(root)[0]
            above = at_root * at_low > 0
            low, at_low = np.where(above, root, low), np.where(above, at_root, at_low)
            high, at_high = np.where(above, high, root), np.where(above, at_high, at_root)
    return np.where(np.isfinite(error.min(axis=-1)), np.degrees(root[..., 0]), np.nan)


def _spread(angles: Array) -> float:
    known = angles[np.isfinite(angles)]
    return float(known.std()) if len(known) >= max(_FEWEST_CURVES, len(angles) - 1) else np.inf


def _least(function: Callable[[float], float], low: float, high: float) -> float:
    search = {"bounds": (low, high), "method": "bounded", "options": {"xatol": 1e-7 * high}}
    return float(minimize_scalar(lambda at: min(function(at), 1e30), **search).x)


def _upper_slab(data: Observations, fault: Fault) -> tuple[float, Fault]:
    """Eq. 16 at its least, and the fault with that upper depth."""

    def rss(upper: float) -> float:
        return float(np.sum((data.gravity - replace(fault, upper=upper).gravity(data.along)) ** 2))

    if np.isnan(fault.angle):
        return np.inf, fault
    upper = _least(rss, 1e-3 * fault.lower, fault.lower)
    return rss(upper), replace(fault, upper=upper)
