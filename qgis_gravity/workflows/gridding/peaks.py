"""Whether a station that disagrees with its neighbours stands on a body, or is a blunder.

A body moves the neighbours too, less with distance, and a blunder does not. So two accounts of the
readings are compared: a buried sphere, and an error at that one station.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Array
from ...units import GRAVITATIONAL_CONSTANT

#: The spheres that are tried. One shallower than a tenth of the spacing moves no neighbour, and one
#: deeper than three makes no sharp peak. Their offsets from the station are in depths.
_DEPTHS, _OFFSETS = np.geomspace(0.1, 3.0, 24), np.linspace(-0.5, 0.5, 7)

#: mGal for each metre of depth: the peak of a cave in limestone that reaches the surface.
_STRONGEST = 4 / 3 * np.pi * GRAVITATIONAL_CONSTANT * 2.7

#: A fall in chi squared of two standard errors, by which one account is clearly the better.
_CLEARLY = 4.0

#: Depths, at which a sphere's gravity has fallen to a thousandth of its peak.
_REACH = 10.0


class Sphere(NamedTuple):
    """In metres, and its peak in mGal."""

    centre: Array
    depth: float
    peak: float


def sphere_under(places: Array, gravity: Array, precision: Array, spacing: float) -> Sphere | None:
    """The sphere that accounts for the first of some stations clearly better than a blunder does.

    `precision` is the inverse of the covariance that their gravity would have without either, to
    any scale. It is all that is needed of the method of gridding.
    """
    depth, east, north = (a.ravel() for a in np.meshgrid(spacing * _DEPTHS, _OFFSETS, _OFFSETS))
    x, y = (places - places[0]).T[..., None] / depth
    shapes, weights = _shape((x - east) ** 2 + (y - north) ** 2), precision @ gravity
    pull, stiffness = weights @ shapes, (shapes * (precision @ shapes)).sum(axis=0)
    peaks = np.clip(pull / stiffness, -_STRONGEST * depth, _STRONGEST * depth)
    misfits = gravity @ weights - peaks * (2 * pull - peaks * stiffness)
    as_blunder = gravity @ weights - weights[0] ** 2 / precision[0, 0]
    margin = _CLEARLY * abs(misfits.min()) / len(gravity)
    if not misfits.min() + margin < as_blunder:
        return None
    # Of those that fit about as well the weakest is taken, so that no higher peak is invented.
    best = np.where(misfits <= misfits.min() + margin, np.abs(peaks), np.inf).argmin()
    centre = places[0] + depth[best] * np.array([east[best], north[best]])
    return Sphere(centre, float(depth[best]), float(peaks[best]))


def gravity_of(spheres: Sequence[Sphere], places: Array) -> Array:
    """Each is lowered to end at its reach, so that it need only be computed near itself."""
    total = np.zeros(len(places))
    if spheres:
        centres, depths, _ = zip(*spheres)
        tree = cKDTree(places, balanced_tree=False)
        found = tree.query_ball_point(centres, _REACH * np.array(depths))
        for (centre, depth, peak), near in (each for each in zip(spheres, found) if each[1]):
            squared = ((places[near] - centre) ** 2).sum(axis=1) / depth**2
            total[near] += peak * (_shape(squared) - _shape(np.array(_REACH**2)))
    return total


def _shape(squared: Array) -> Array:
    """At this square of the distance from its centre, in depths."""
    return (1 + squared) ** -1.5
