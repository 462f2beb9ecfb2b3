"""The gravity of a stack of horizontal polygonal laminae (Talwani and Ewing, 1960).

A lamina attracts by G x its surface density x the solid angle that it subtends. That angle is the
sum, over its edges, of the triangle between the edge and the point under the station (Van Oosterom
and Strackee, 1983).
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ...arrays import Array
from ...units import GRAVITATIONAL_CONSTANT
from ..fitting.observations import Observations

_AT_ONCE = 96  # stations, so that the arrays stay in the processor's cache

#: Half the solid angle that a hillside can fill, as seen from its foot.
_HILLSIDE = 0.4


class Laminae(NamedTuple):
    """Vertices of shape (..., laminae, vertices), anticlockwise; and for each lamina its depth
    below sea level and its surface density, in metres x g/cm3."""

    x: Array
    y: Array
    depth: Array
    load: Array

    def flat(self) -> Array:
        """All the numbers of each stack in one row, in the order of `laminae_gravity`'s slopes."""
        return np.concatenate([each.reshape(*self.depth.shape[:-1], -1) for each in self], axis=-1)


def laminae_gravity(
    stack: Laminae, stations: Observations, with_slopes: bool = False, kind: Any = np.float32
) -> tuple[Array, Array]:
    """mGal at each station; and if asked, the derivatives by `stack.flat()`, (numbers, stations).

    Single precision is good to a millionth of the peak, unless edges are thousands of depths long.
    """
    closed = [
        np.concatenate([each, each[:, :1]], axis=1)[..., None].astype(kind) for each in stack[:2]
    ]
    along, across = stations.along.astype(kind), stations.beside.astype(kind)
    below = (stack.depth[:, None] + stations.heights).astype(kind)
    load = (2 * GRAVITATIONAL_CONSTANT * stack.load[:, None]).astype(kind)
    half = (np.gradient(stack.depth)[:, None] / 5).astype(kind)
    is_buried = bool((below >= half).all())
    gravity = np.empty(len(along))
    slopes = np.empty((2 * stack.x.size + 2 * len(load), len(along) * with_slopes))
    for start in range(0, len(along), _AT_ONCE):
        some = slice(start, start + _AT_ONCE)
        x, y = closed[0] - along[some], closed[1] - across[some]
        down = below[:, some]
        depth = (down if is_buried else np.maximum(np.abs(down), half))[:, None]
        distance = np.sqrt(x * x + y * y + depth * depth)
        reach = distance + depth
        (x1, x2), (y1, y2), (r1, r2) = ((each[:, :-1], each[:, 1:]) for each in (x, y, reach))
        sine, both = x1 * y2 - x2 * y1, r1 * r2
        cosine = both + x1 * x2 + y1 * y2
        angles = np.arctan2(sine, cosine).sum(axis=1)
        rate = load
        if not is_buried:
            angles, by_angle, by_level = eroded(angles, down / half)
            rate = load * by_angle
        gravity[some] = (load * angles).sum(axis=0)
        if with_slopes:
            weight = rate[:, None] / (sine * sine + cosine * cosine)
            by_sine, by_cosine = cosine * weight, sine * weight  # the second with its sign reversed
            first, second = by_cosine * r2 / distance[:, :-1], by_cosine * r1 / distance[:, 1:]
            by_x = _at_vertices(
                by_sine * y2 - first * x1 - by_cosine * x2,
                -by_sine * y1 - second * x2 - by_cosine * x1,
            )
            by_y = _at_vertices(
                -by_sine * x2 - first * y1 - by_cosine * y2,
                by_sine * x1 - second * y2 - by_cosine * y1,
            )
            by_depth = -(first * r1 + second * r2).sum(axis=1)
            if not is_buried:
                by_depth = by_depth * np.trunc(down / half).clip(-1, 1) + load * by_level / half
            slopes[:, some] = np.concatenate(
                [by_x, by_y, by_depth, 2 * GRAVITATIONAL_CONSTANT * angles]
            )
    return gravity, slopes


def eroded(angles: Array, level: Array) -> tuple[Array, Array, Array]:
    """The angles of laminae that may be higher than a station, with their two derivatives.

    `level` is 1 or more for a lamina that is wholly below, and -1 or less for one wholly above.
    Rock in a hill pulls upward, from a low angle. A lamina that would fill more of the sky than a
    hillside can has been eroded there, and pulls nothing.
    """
    below = np.clip((level + 1) / 2, 0, 1)
    steep = (angles / _HILLSIDE) ** 2
    in_hill = np.exp(-steep)
    return (
        angles * (below - (1 - below) * in_hill),
        below - (1 - below) * in_hill * (1 - 2 * steep),
        np.where(np.abs(level) < 1, angles * (1 + in_hill) / 2, 0),
    )


def _at_vertices(as_start: Array, as_end: Array) -> Array:
    """Each vertex starts one edge and ends the one before."""
    as_start[:, 1:] += as_end[:, :-1]
    as_start[:, 0] += as_end[:, -1]
    return as_start.reshape(-1, as_start.shape[-1])
