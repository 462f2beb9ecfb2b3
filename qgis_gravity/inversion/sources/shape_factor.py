"""The shape-factor method: Essa (2014), Journal of Advanced Research 5, 57-65."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq

from ...arrays import Array
from ...errors import InterpretationError
from ..fitting.observations import Observations
from .anomaly import isolate, unbroken
from .joint import JointFit
from .result import SourceFit
from .shapes import FORMS, VERTICAL_CYLINDER, Body, candidate_shapes

_Q_RANGE = 0.1, 5.0
_MOST_DISTANCES = 50


class ShapeFactorRow(NamedTuple):
    """The solution for one distance N (m): q, depth (m), the paper's A, and the misfit (mGal)."""

    distance: float
    q: float
    depth: float
    coefficient: float
    rmse: float


@dataclass(frozen=True, eq=False)
class ShapeFactorFit(SourceFit):
    """A `SourceFit` for the N of least misfit, with the `table` of every N and its `mean`."""

    table: tuple[ShapeFactorRow, ...]

    @property
    def mean(self) -> ShapeFactorRow:
        return ShapeFactorRow(*np.mean(self.table, axis=0).tolist())


def fit_shape_factor(
    distance: Any,
    gravity: Any,
    shape: str = "auto",
    regional: str = "auto",
    *,
    guide: JointFit | None = None,
) -> ShapeFactorFit:
    """Estimate a continuous shape factor q, and the depth, from the normalised anomaly.

    For each distance N from the peak, T = g(N) / g(0), the mean of both flanks, ties the depth to
    q (Eq. 5). That leaves one equation for q (Eq. 8). The N of least misfit (Eq. 10) is kept, and
    the shape is the named one nearest to q. The paper's A is g(0) z^(2q - m), with m = 0 for a
    vertical cylinder and 1 otherwise.

    Parameters
    ----------
    distance, gravity
        As for `fit_joint`.
    shape
        ``auto`` solves for q; a named shape holds q at its value.
    regional
        ``none`` takes the profile as it is; otherwise the joint fit's regional is removed.
    guide
        A joint fit of the same profile, to save making one.
    """
    shapes = candidate_shapes(shape)
    anomaly = isolate(distance, gravity, shape, regional, guide)
    bell = anomaly.bell
    curve = CubicSpline(bell.along, bell.gravity)
    origin = _peak_position(bell, curve) if anomaly.origin is None else anomaly.origin
    peak = float(curve(origin))
    x = bell.along - origin

    fits, table = [], []
    for n in _distances(bell, origin) if peak else ():
        ratio = float(curve(origin - n) + curve(origin + n)) / (2 * peak)
        if not 0 < ratio < 1:
            continue
        q = _solve_q(x / n, bell.gravity / peak, ratio) if shape == "auto" else FORMS[shape].q
        if q is None:
            continue
        depth = n / math.sqrt(ratio ** (-1 / q) - 1)
        name = shapes[int(np.argmin([abs(FORMS[each].q - q) for each in shapes]))]
        fits.append(SourceFit(*anomaly.explained_by(Body(name, q, origin, depth, peak))))
        m = 0 if name == VERTICAL_CYLINDER else 1
        table.append(ShapeFactorRow(n, q, depth, peak * depth ** (2 * q - m), fits[-1].rmse))
    if not fits:
        raise InterpretationError(
            "The shape-factor method found no solution: it needs an anomaly that falls away on "
            "both sides of its peak. Centre the line on the anomaly, or try the joint method."
        )
    return ShapeFactorFit(**vars(min(fits, key=lambda fit: fit.rmse)), table=tuple(table))


def _peak_position(bell: Observations, curve: CubicSpline) -> float:
    candidates = np.append(curve.derivative().roots(extrapolate=False), bell.along[[0, -1]])
    return float(candidates[np.nanargmax(np.abs(curve(candidates)))])


def _distances(bell: Observations, origin: float) -> list[float]:
    """Multiples of the spacing that lie within the data on both flanks."""
    start, end = unbroken(bell, origin)
    spacing = float(np.median(np.diff(bell.along)))
    most = int(min(origin - start, end - origin) / spacing + 1e-6)
    if most <= _MOST_DISTANCES:
        return [spacing * step for step in range(1, most + 1)]
    return list(spacing * np.unique(np.geomspace(1, most, _MOST_DISTANCES).round()))


def _solve_q(x_over_n: Array, observed: Array, ratio: float) -> float | None:
    squared = x_over_n**2

    def misfit_slope(q: float) -> float:  # Eq. 8
        inverse_p = ratio ** (-1 / q)
        base = 1 + squared * (inverse_p - 1)
        computed = base**-q  # Eq. 6
        by_q = -computed * (np.log(base) + squared * inverse_p * math.log(ratio) / (q * base))
        return float((computed - observed) @ by_q)

    low, high = _Q_RANGE
    if ratio < 1e-20 or not misfit_slope(low) < 0 < misfit_slope(high):
        return None
    return float(brentq(misfit_slope, low, high, xtol=1e-10))
