"""Depth from the characteristic points of least-squares residuals: Abdelrahman and El-Araby,
"Depth determination using the characteristic points of the least-squares residual gravity anomaly
profiles"."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq

from ...arrays import Array
from ...choices import regional_order
from ...errors import InterpretationError
from ..fitting.observations import Observations, misfit
from ..fitting.regional import RegionalBasis
from .anomaly import bell_of, is_even, unbroken
from .joint import JointFit, fit_joint
from .result import SourceFit
from .shapes import FORMS, THIN_FAULT, Body, candidate_shapes

ORDERS = (1, 2, 3)
_AGREEMENT = 0.01
_FEWEST_PER_FLANK = 3


@dataclass(frozen=True, eq=False)
class Residual:
    """One least-squares residual and what it gives.

    Attributes
    ----------
    values
        At `CharacteristicPointsFit.window`. mGal; for a fault, mGal/m.
    half, zeros
        Metres from the peak to half the maximum and to the zeros (one for order 1, else two),
        each the mean of both flanks. NaN where a flank has no such point.
    depth
        NaN if no depth fits.
    """

    values: Array
    half: float
    zeros: tuple[float, ...]
    depth: float


@dataclass(frozen=True, eq=False)
class CharacteristicPointsFit(SourceFit):
    """A `SourceFit`, with the symmetric `window` (distances) and the `residuals` by order.

    `order` is the residual that gave the depth. For a fault it is one less than `regional_order`,
    because the residuals are those of the derivative.
    """

    window: Array
    residuals: Mapping[int, Residual]
    order: int


def fit_characteristic_points(
    distance: Any,
    gravity: Any,
    shape: str = "auto",
    regional: str = "auto",
    *,
    guide: JointFit | None = None,
) -> CharacteristicPointsFit:
    """Estimate the depth from where polynomial residuals reach half their maximum, and zero.

    Residuals of order 1, 2 and 3 are taken over the longest window that is symmetric about the
    sample at the peak. Eq. 14 gives a depth from the first, and Eq. 19 from the others. The paper
    gives no amplitude: that, and the regional's curve, are least-squares fits at the depth found.

    Parameters
    ----------
    distance, gravity
        As for `fit_joint`. Uneven stations are resampled.
    shape
        The method cannot choose one, so ``auto`` takes the joint fit's. ``thin-fault`` works on
        the horizontal derivative.
    regional
        ``auto`` takes the lowest order whose depth agrees with the next within 1%, else the lower
        of the closest pair. ``none`` and ``constant`` are the same as ``linear``, since a
        symmetric window cannot tell them apart.
    guide
        A joint fit of the same profile, to save making one. It locates the peak.
    """
    asked = regional_order(regional)
    guide = guide or fit_joint(distance, gravity, shape, "linear" if asked in (-1, 0) else regional)
    shape = guide.shape if shape == "auto" else candidate_shapes(shape)[0]
    distance = np.asarray(distance, dtype=float)
    neighbours = guide.companion_gravity(distance)
    gravity = np.ma.filled(gravity, np.nan) - neighbours

    window = _symmetric_window(bell_of(distance, gravity, shape), guide.position)
    basis = RegionalBasis(window, max(ORDERS))
    q, spacing = FORMS[shape].q, window.spacing
    residuals = {p: _read_residual(basis.remove(window.gravity, p), spacing, p, q) for p in ORDERS}
    derivatives = 1 if shape == THIN_FAULT else 0
    depths = {order: residual.depth for order, residual in residuals.items()}
    order = choose_order(depths) if asked is None else max(asked - derivatives, 1)
    if np.isnan(depths[order]):
        raise InterpretationError(
            "No depth fits the characteristic points: the residual is not one peak that falls "
            "through zero on both sides. Centre a longer line on the anomaly, or try the joint "
            "method."
        )

    centre = float(window.along[len(window) // 2])
    body = Body(shape, q, centre, depths[order], 1.0)
    inside = np.abs(distance - centre) <= window.span / 2 * (1 + 1e-9)
    data = Observations.on_line(distance[inside], gravity[inside])
    basis = RegionalBasis(data, order + derivatives)
    curve = basis.remove(body.gravity(data.along), order + derivatives)
    body = replace(body, peak=float(curve @ data.gravity / (curve @ curve)))
    polynomial = basis.fit(data.gravity - body.gravity(data.along), order + derivatives)
    trend, computed = np.where(inside, polynomial(distance), np.nan), body.gravity(distance)
    return CharacteristicPointsFit(
        body,
        polynomial.order,
        trend,
        trend + computed + neighbours,
        *misfit(gravity - trend, computed),
        window=window.along,
        residuals=residuals,
        order=order,
    )


def choose_order(depths: Mapping[int, float]) -> int:
    """The regional's order, from the depths that successive orders give (NaN for none)."""
    gaps = {order: abs(depths[order + 1] / depths[order] - 1) for order in ORDERS[:-1]}
    pairs = [order for order, gap in gaps.items() if np.isfinite(gap)]
    if not pairs:
        return next((order for order in ORDERS if np.isfinite(depths[order])), ORDERS[0])
    agreeing = [order for order in pairs if gaps[order] <= _AGREEMENT]
    return agreeing[0] if agreeing else min(pairs, key=gaps.__getitem__)


def _symmetric_window(bell: Observations, peak: float) -> Observations:
    """Even samples are used as they are, about the one nearest to the peak."""
    centre = bell.along[np.argmin(np.abs(bell.along - peak))] if is_even(bell.along) else peak
    start, end = unbroken(bell, centre)
    spacing = np.median(np.diff(bell.along))
    steps = int(min(centre - start, end - centre) / spacing + 1e-6)
    if steps < _FEWEST_PER_FLANK:
        raise InterpretationError(
            f"The characteristic points need {_FEWEST_PER_FLANK} samples or more on each side of "
            f"the peak, without a gap, and one side has {steps}. Centre the line on the anomaly."
        )
    along = centre + spacing * np.arange(-steps, steps + 1)
    return Observations(along, CubicSpline(bell.along, bell.gravity)(np.clip(along, start, end)))


def _read_residual(values: Array, spacing: float, order: int, q: float) -> Residual:
    middle = len(values) // 2
    points = np.full(3, np.nan)
    if values[middle]:
        flanks = values[middle:] / values[middle], values[middle::-1] / values[middle]
        points = spacing * np.mean([_flank_points(flank) for flank in flanks], axis=0)
    half, *zeros = points[: 2 if order == 1 else 3].tolist()
    return Residual(values, half, tuple(zeros), _solve_depth(half, zeros, q))


def _flank_points(flank: Array) -> list[float]:
    """In samples from the peak: half the maximum, the fall through zero, and the rise back."""
    trough = int(np.argmin(flank))
    return [_first_fall(flank - 0.5), _first_fall(flank), trough + _first_fall(-flank[trough:])]


def _first_fall(values: Array) -> float:
    falls = np.flatnonzero((values[:-1] > 0) & (values[1:] <= 0))
    if not len(falls):
        return np.nan
    before, after = values[falls[0] : falls[0] + 2]
    return float(falls[0] + before / (before - after))


def _solve_depth(half: float, zeros: list[float], q: float) -> float:
    """The root of Eq. 14 or Eq. 19, cleared of fractions. Iterating z = f(z) stops short of it."""
    if np.isnan([half, *zeros]).any():
        return np.nan

    def imbalance(depth: Any) -> Any:
        at_half, at_first, *at_second = ((1 + (x / depth) ** 2) ** -q for x in (half, *zeros))
        total = 2 * at_half - 1 - at_first
        if at_second:
            f = (2 * half**2 - zeros[0] ** 2) / (zeros[1] ** 2 - zeros[0] ** 2)
            total -= f * (at_second[0] - at_first)
        return total

    trials = half * np.geomspace(0.01, 50, 100)
    rise = _first_fall(-imbalance(trials))
    if np.isnan(rise):
        return np.nan
    last = int(np.ceil(rise))
    return float(brentq(imbalance, trials[last - 1], trials[last], xtol=1e-12 * half))
