"""Preparing a raw Bouguer profile for the published methods, which start from a clean anomaly."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

from ...arrays import Array
from ..fitting.observations import Observations, misfit
from .joint import JointFit, fit_joint
from .shapes import THIN_FAULT, Body

#: No published method bridges a gap. Among uneven stations, a step counts as a gap if it is longer
#: than so many usual steps, than this share of the line, and than its own distance from the peak.
_GAP_STEPS, _GAP_SHARE = 4.0, 0.1

#: Stations closer than this share of a neighbouring step are averaged, because a spline through so
#: close a pair would magnify their noise.
_CLOSE = 0.25


@dataclass(frozen=True)
class Anomaly:
    """One body's share of a profile.

    Attributes
    ----------
    distance, gravity
        As they were given.
    regional, neighbours
        What was removed: the polynomial, and the gravity of any other bodies.
    bell
        The peak that the methods work on: what is left, or for a fault its horizontal derivative.
    origin
        Where the joint fit has the peak; None if it was not needed.
    """

    distance: Array
    gravity: Array
    regional: Array
    neighbours: Array | float
    regional_order: int
    bell: Observations
    origin: float | None

    def explained_by(self, body: Body) -> tuple[Body, int, Array, Array, float, float]:
        """The fields of a `SourceFit`, for a body that was fitted to `bell`."""
        if body.shape == THIN_FAULT:
            body = replace(body, peak=math.pi * body.peak * body.depth)
        computed = body.gravity(self.distance)
        background = self.regional + self.neighbours
        scores = misfit(self.gravity - background, computed)
        return body, self.regional_order, self.regional, background + computed, *scores


def isolate(
    distance: Any, gravity: Any, shape: str, regional: str, guide: JointFit | None
) -> Anomaly:
    """Remove the regional.

    A polynomial fitted through an anomaly takes part of it away, and one fitted to the flanks
    takes the anomaly's tails. So the regional is the joint fit's, which is the one that the
    flanks give once the tails are allowed for. ``none`` leaves the profile as it is.
    """
    data = Observations.on_line(distance, gravity)
    distance, gravity = np.asarray(distance, dtype=float), np.ma.filled(gravity, np.nan)
    if guide is None and regional == "none" and shape != THIN_FAULT:
        no_regional = np.zeros(len(distance))
        return Anomaly(distance, gravity, no_regional, 0.0, -1, spline_knots(data), None)
    guide = guide or fit_joint(distance, gravity, shape, regional)
    polynomial, neighbours = guide.polynomial(distance), guide.companion_gravity(distance)
    bell = bell_of(distance, gravity - polynomial - neighbours, shape)
    return Anomaly(
        distance, gravity, polynomial, neighbours, guide.regional_order, bell, guide.position
    )


def bell_of(distance: Array, gravity: Array, shape: str) -> Observations:
    """The profile without repeated stations, differentiated if the source is a fault."""
    data = spline_knots(Observations.on_line(distance, gravity))
    if shape == THIN_FAULT:
        return Observations(data.along, CubicSpline(data.along, data.gravity)(data.along, 1))
    return data


def unbroken(data: Observations, origin: float) -> tuple[float, float]:
    """The ends of the stretch without gaps about the sample nearest to `origin`."""
    steps = np.diff(data.along)
    from_peak = np.abs(data.along[1:] - steps / 2 - origin) - steps / 2
    usual = np.median(steps)
    longest = np.maximum(max(_GAP_STEPS * usual, _GAP_SHARE * data.span), from_peak)
    gaps = np.flatnonzero(steps > (1.5 * usual if is_even(data.along) else longest))
    nearest = int(np.argmin(np.abs(data.along - origin)))
    before, after = gaps[gaps < nearest], gaps[gaps >= nearest]
    return (
        float(data.along[before[-1] + 1 if len(before) else 0]),
        float(data.along[after[0] if len(after) else -1]),
    )


def is_even(along: Array) -> bool:
    """Whether these are samples at one spacing, but for gaps, and not scattered stations."""
    steps = np.diff(along)
    return bool(np.mean(np.abs(steps / np.median(steps) - 1) < 1e-3) > 0.75)


def spline_knots(data: Observations) -> Observations:
    """With repeated stations averaged, and those that are nearly repeats."""
    data = data.merged()
    if is_even(data.along):
        return data
    steps = np.pad(np.diff(data.along), 1)
    apart = steps[1:-1] > _CLOSE * np.maximum(steps[:-2], steps[2:])
    group = np.append(0, np.cumsum(apart))
    means = np.bincount(group, data.along) / np.bincount(group)
    return Observations(means[group], data.gravity).merged()
