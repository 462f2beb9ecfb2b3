"""The gravity of 2D layers whose tops are straight between nodes (Talwani et al., 1959)."""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from ...units import GRAVITATIONAL_CONSTANT

_SHALLOWEST = 1e-3  # m: keeps an outcrop off the point of observation
_PAIRS = 250_000  # of a point and a node, computed at once


def layer_gravity(along: Array, nodes: Array, tops: Array, contrasts: Array) -> Array:
    """mGal at the surface, from layers that go on level beyond the first and the last node.

    Parameters
    ----------
    along
        Where to compute, in metres.
    nodes, tops
        Increasing distances, and the depths there, of shape (formations, nodes). The last row is
        the basement. The first formation reaches up to the surface.
    contrasts
        Of each formation above the basement, against it, in g/cm3.

    Examples
    --------
    Level layers attract as an infinite slab does: 2 pi G x contrast x thickness.

    >>> tops = np.array([[0.0, 0.0], [1000.0, 1000.0]])
    >>> layer_gravity(np.array([50.0]), np.array([0.0, 100.0]), tops, np.array([-0.3])).round(2)
    array([-12.58])
    """
    pieces = np.array_split(along, len(along) * len(nodes) // _PAIRS + 1)
    return np.concatenate(
        [gravity_and_slopes(piece, nodes, tops, contrasts)[0] for piece in pieces]
    )


def gravity_and_slopes(
    along: Array, nodes: Array, tops: Array, contrasts: Array, rates: Array | None = None
) -> tuple[Array, Array]:
    """`layer_gravity`, and its derivative (points, nodes) as each node's tops sink at `rates`."""
    x = nodes - along[:, None]
    gravity, slopes = np.zeros(len(along)), np.zeros(x.shape)
    jumps = 2 * GRAVITATIONAL_CONSTANT * (contrasts - np.append(contrasts[1:], 0.0))
    dx = np.diff(nodes)
    for index, jump in enumerate(jumps, 1):
        # The attraction of all that lies above one top is the integral of z d(angle) along it.
        z = np.maximum(tops[index], _SHALLOWEST)
        dz = np.diff(z)
        angle = np.arctan2(z, x)
        turn, stretch = np.diff(angle), 0.5 * np.diff(np.log(x * x + z * z))
        real = (stretch * dx + turn * dz) / (dx * dx + dz * dz)  # of log(w2 / w1) / (w2 - w1),
        imaginary = (turn * dx - stretch * dz) / (dx * dx + dz * dz)  # with w = x + i z
        before, after = np.pi - angle[:, 0], angle[:, -1]
        segments = ((x[:, :-1] * dz - z[:-1] * dx) * imaginary).sum(axis=1)
        gravity += jump * (segments + z[0] * before + z[-1] * after)
        if rates is not None:
            # Sinking a node adds a sliver that tapers to its two neighbours.
            ratio = (
                real * (z[:-1] * dx - x[:, :-1] * dz)
                + imaginary * (x[:, :-1] * dx + z[:-1] * dz)
                + dz
            )
            far = ratio * (dx / (dx * dx + dz * dz))
            sliver = np.column_stack([-imaginary * dx - far, after])
            sliver[:, 1:] += far
            sliver[:, 0] += before
            slopes += sliver * (jump * rates[index])
    return gravity, slopes
