"""Shapes below the ground, which a figure and a DXF file can both draw."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from .palette import GREY
from .section import Record

#: Stands for the bottom of the section in a depth.
BOTTOM = np.inf

#: Times the depth of what was found. A section is not stretched to hold a deeper interval.
FURTHEST = 2.0

GROUND = "Ground"


class Shape(NamedTuple):
    """`kind` is line, dashed, slab, interval, area, band, block, rival, text, or a marker.

    `points` are rows of distance and depth, and NaN breaks a line. Those of an area or a band are
    rows of distance, top and base. `label` is for the legend, or is the text itself.
    """

    kind: str
    points: Array
    colour: str
    label: str = ""
    hollow: bool = False


def deepest(shapes: list[Shape]) -> float:
    """The depth to draw down to. An interval that dwarfs its depth runs off the bottom."""

    def reach(kinds: list[Shape]) -> float:
        depths = np.concatenate([[0.0], *(shape.points[:, 1:].ravel() for shape in kinds)])
        return float(depths[np.isfinite(depths)].max())

    solid = reach([shape for shape in shapes if shape.kind not in ("interval", "band", "rival")])
    return 1.25 * min(reach(shapes), FURTHEST * solid) or 1.0


def interval_of(row: Record, name: str, distance: float) -> Iterator[Shape]:
    """One that has no greatest depth runs off the bottom."""
    low, high = row.get(f"{name}_lo"), row.get(f"{name}_hi")
    if low != high:
        points = np.array([[distance, low or 0.0], [distance, BOTTOM if high is None else high]])
        yield Shape("interval", points, GREY, "95% interval")


def ends_of(distance: Array, centre: float, depth: float) -> tuple[float, float]:
    return (
        (distance[0], distance[-1]) if len(distance) else (centre - 4 * depth, centre + 4 * depth)
    )


def depth_range(shapes: list[Shape], ground: Array | None) -> tuple[float, float]:
    """The top and the bottom of a section. With a `ground`, these are minus elevations."""
    if ground is None:
        return 0.0, deepest(shapes)
    grounds = [each.points[:, 1] for each in shapes if each.label.startswith(GROUND)]
    top = float(np.nanmin(np.concatenate([ground[:, 1], *grounds])))
    below = deepest(
        [
            each._replace(points=each.points - np.eye(each.points.shape[1])[1] * top)
            for each in shapes
        ]
    )
    return top - 0.05 * below, top + below


def within(points: Array, box: Array) -> Array:
    """A line or a ring, with what lies outside a box moved onto its frame.

    The box is its least and its greatest corner. What is inside keeps its course.
    """
    points = np.minimum(points, box[1] + 1e6 * (box[1] - box[0]))  # in place of BOTTOM
    for axis in (0, 1):
        for side in box[:, axis]:
            apart = points[:, axis] - side
            at = np.flatnonzero(apart[:-1] * apart[1:] < 0)
            share = (apart[at] / (apart[at] - apart[at + 1]))[:, None]
            crossings = points[at] + share * (points[at + 1] - points[at])
            points = np.insert(points, at + 1, crossings, axis=0)
    return np.asarray(points.clip(*box))
