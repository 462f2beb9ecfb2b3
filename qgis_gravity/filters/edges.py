"""Edges: the crests of the horizontal gradient, as lines.

On a crest the second derivative of gravity along its own slope is zero, and the third, which is the
crest's sharpness, is negative (Canny, 1986). Every map has such lines all over it. Those are kept
that are clearer, for longer, than noise as rough as this map would make them. Clarity is the
geometric mean of the sharpness and the strength, each in deviations of the map's own.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from ..arrays import Array
from ..interruption import checkpoint
from .field import Field
from .noise import deviation

#: A line ends at this share of its median clarity.
_TAIL = 0.5

#: The log-likelihood against noise that a line needs, beyond the logarithm of the number of places
#: where it could have been. The best line of a map of noise reaches about 2, and seldom 7.
_EVIDENCE = 9.0

#: Strength counts up to so many times the sharpness, since on a steep flank every ripple is strong.
_STRONGER = 3.0

#: Of the sharpest crest: the least roughness. The fill's own ripples would count on an exact map.
_LEAST = 0.02

#: A greater height is chosen if its lines are so much longer or clearer, up to this clarity.
_BETTER, _CLEAR = 1.3, 8.0

_RAYLEIGH = math.sqrt(
    math.log(4)
)  # the median size of a gradient whose parts have a deviation of 1
_FEWEST_POINTS = 6


class Edge(NamedTuple):
    """A line with the dense side on its right, if rows are drawn downward and columns rightward.

    `cells` has the row and column of each vertex. `strength` is the mean gradient in mGal/m.
    """

    cells: Array
    length: float
    strength: float
    clarity: float


def best_edges(field: Field, lowest: float, least: float) -> tuple[float, list[Edge]]:
    """The lowest height at which noise no longer breaks the lines up, and the edges there."""
    best: tuple[float, float, list[Edge]] = 0.0, lowest, []
    for height in field.heights(lowest):
        checkpoint()
        edges = edges_at(field, height, least)
        joined = math.hypot(*(edge.length * min(edge.clarity, _CLEAR) for edge in edges))
        if joined > _BETTER * best[0]:
            best = joined, height, edges
    return best[1:]


def edges_at(field: Field, height: float, least: float) -> list[Edge]:
    """Of the map continued upward by so many metres. The strongest comes first.

    A line ends where its clarity falls to `least`. Below 2, noise may give lines.
    """
    inside = field.inside(height)
    if not inside.any():
        return []
    slopes = field.gradient(height, "rc")
    strength = np.hypot(*slopes)
    down, along = (each - np.median(each[inside]) for each in slopes)  # without the map's trend
    bend, clarity, grain = _crests(field, down, along, inside)
    needed = _EVIDENCE + math.log(1 + inside.sum() * (field.cell / grain) ** 2)
    edges = []
    for line in _zero_lines(bend, inside & (clarity > least)):
        # Where an edge ends, its crest wanders on through the noise.
        clear = ndimage.map_coordinates(clarity, line.T, order=1)
        first, last = np.flatnonzero(clear >= _TAIL * np.median(clear))[[0, -1]]
        cells = line[first : last + 1]
        steps = np.diff(cells, axis=0) * field.steps[cells[1:, 0].astype(int)]
        clear, strong, to_row, to_column, room = (
            ndimage.map_coordinates(each, (cells[1:] + cells[:-1]).T / 2, order=1)
            for each in (clarity, strength, down, along, field.clearance)
        )
        lengths = np.hypot(*steps.T)
        # The fill levels off, which can make a crest along the border, so none counts there.
        counted = lengths * (room > 2 * field.border(height))
        if counted @ (clear**2 - least**2) / (2 * grain) > needed:
            is_right = steps[:, 1] @ to_row > steps[:, 0] @ to_column
            means = (float(np.average(each, weights=lengths)) for each in (strong, clear))
            edges.append(Edge(cells if is_right else cells[::-1], lengths.sum(), *means))
    return sorted(edges, key=lambda edge: -edge.strength)


def _crests(field: Field, down: Array, along: Array, inside: Array) -> tuple[Array, Array, float]:
    """From the gradient: the second derivative along it, the clarity of a crest in each cell, and
    the metres over which the map's noise keeps its value."""

    def derivative(values: Array, axis: int) -> Array:
        return np.gradient(values, axis=axis) / field.steps[:, axis, None].astype(np.float32)

    second = derivative(down, 0), derivative(down, 1), derivative(along, 1)
    third = [derivative(each, axis) for each in second[::2] for axis in (0, 1)]
    size = np.hypot(down, along) + field.precision / field.cell
    down, along = down / size, along / size
    bend = second[0] * down**2 + 2 * second[1] * down * along + second[2] * along**2
    sharpness = -(down**2) * (third[0] * down + 3 * third[1] * along)
    sharpness -= along**2 * (3 * third[2] * down + third[3] * along)
    least = field.precision / field.cell**3
    roughness = max(least, *(deviation(each[inside]) for each in third[::3]))
    # Noise that a Gaussian has smoothed keeps its value over four times this ratio.
    grain = 4 * max(field.cell, *(deviation(each[inside]) / roughness for each in second[::2]))
    sharpness = np.maximum(sharpness, 0) / max(roughness, _LEAST * sharpness[inside].max())
    size *= _RAYLEIGH / np.median(size[inside])
    return bend, np.sqrt(sharpness * np.minimum(size, _STRONGER * sharpness)), grain


def _zero_lines(values: Array, wanted: Array) -> Iterator[Array]:
    """The rows and columns along each contour of zero, as far as it runs beside wanted cells."""
    positive, columns = values > 0, values.shape[1]
    points, squares = [], []
    for step in (0, 1), (1, 0):  # a point lies between a cell and the next in its row or column
        here = np.s_[: len(values) - step[0], : columns - step[1]]
        there = np.s_[step[0] :, step[1] :]
        crossed = (positive[here] != positive[there]) & (wanted[here] | wanted[there])
        first, second, cells = values[here][crossed], values[there][crossed], np.argwhere(crossed)
        points.append(cells + np.outer(first / (first - second), step))
        squares.append(
            np.column_stack([cells, cells - step[::-1]]).reshape(-1, 2) @ [columns + 1, 1]
        )
    # Each point is on the side of two squares of cells. The two points of a square are joined.
    places, square = np.concatenate(points), np.concatenate(squares)
    order = np.argsort(square, kind="stable")
    _, starts, counts = np.unique(square[order], return_index=True, return_counts=True)
    one, other = order[starts[counts == 2]], order[starts[counts == 2] + 1]
    joined = np.full(len(square), -1)
    joined[one], joined[other] = other, one

    # Sides 2i and 2i + 1 belong to point i. Open lines are walked from an end, and then the rings.
    across, seen = joined.tolist(), bytearray(len(places))
    for side in [*np.flatnonzero(joined < 0).tolist(), *range(0, len(across), 2)]:
        path = []
        while side >= 0 and not seen[side // 2]:
            seen[side // 2] = True
            path.append(side // 2)
            side = across[side ^ 1]
        if len(path) >= _FEWEST_POINTS:
            checkpoint()
            yield places[path + path[:1] if side >= 0 else path]
