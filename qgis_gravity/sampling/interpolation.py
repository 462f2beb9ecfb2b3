"""Interpolation between the nodes of an array."""

from __future__ import annotations

import numpy as np

from ..arrays import Array

#: Nodes that the array must have beyond any point, on every side.
MARGIN = 3

#: A point this close to a row or column of nodes (in cells) is on it, and needs no neighbour.
_ON_NODE = 1e-6


def interpolate(nodes: Array, row: Array, column: Array, method: str) -> Array:
    """Values at fractional rows and columns. A NaN node spoils every point that depends on it.

    ``cubic`` is Keys' cubic convolution. Where its 16 nodes are not all there, it is bilinear.
    """
    if method == "nearest":
        return nodes[(row + 0.5).astype(int), (column + 0.5).astype(int)]
    top, left = (row + _ON_NODE).astype(int), (column + _ON_NODE).astype(int)
    down, right = row - top, column - left
    width, flat = nodes.shape[1], nodes.ravel()
    corner = top * width + left
    if method == "bilinear":
        return _bilinear(flat, width, corner, down, right)

    offsets = np.arange(-1, 3)
    block = flat[corner + (offsets[:, None] * width + offsets)[:, :, None]]
    values = np.einsum("ijn,in,jn->n", block, _cubic_weights(down), _cubic_weights(right))
    edge = np.isnan(values)
    if edge.any():
        values[edge] = _bilinear(flat, width, corner[edge], down[edge], right[edge])
    return values


def _bilinear(flat: Array, width: int, corner: Array, down: Array, right: Array) -> Array:
    below, beside = corner + width * (down > _ON_NODE), right > _ON_NODE
    left = 1 - right
    upper = flat[corner] * left + flat[corner + beside] * right
    lower = flat[below] * left + flat[below + beside] * right
    return upper + (lower - upper) * down


def _cubic_weights(t: Array) -> Array:
    s = 1 - t
    return np.array(
        [
            -0.5 * t * s * s,
            1 + t * t * (1.5 * t - 2.5),
            1 + s * s * (1.5 * s - 2.5),
            -0.5 * s * t * t,
        ]
    )
