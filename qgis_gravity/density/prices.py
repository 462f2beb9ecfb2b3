"""New prices from a model's `cells`, which hold shares of the greatest contrast."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from ..arrays import Array
from .mesh import Mesh

#: A cell is half the price if the others within about so many cells of it hold this much.
_AMONG, _FAINT = 2.0, 0.1

#: In cells: a body lies where its mass, smoothed this widely, would make a full layer this thick.
_SMOOTHED, _THINNEST = 1.5, 0.2

#: A wide body's anomaly is about as strong as that of a point at the hypotenuse of its depth and
#: this share of its half-width.
_OF_WIDTH = 0.3


def by_fullness(cells: Array, strengths: Sequence[float]) -> Array:
    """Factors that leave the price of these `cells` as it was, given each layer's `strengths`.

    If each were priced by its own contrast, a body could not grow back the roof or the root that
    the first model gave to the regional.
    """
    sizes = np.abs(cells)
    factors = _FAINT / (ndimage.gaussian_filter(sizes, _AMONG) + _FAINT)
    before = sizes.sum(axis=(1, 2)) @ strengths
    if before:
        sizes *= factors
        factors *= before / (sizes.sum(axis=(1, 2)) @ strengths)
    return np.asarray(factors)


def half_widths(mesh: Mesh, cells: Array) -> Array:
    """A map, in metres, of the radius of the largest circle in each body. It is 0 between them."""
    mass = ndimage.gaussian_filter(np.tensordot(mesh.thicknesses, cells, 1), _SMOOTHED)
    dense, light = (ndimage.binary_fill_holes(e > _THINNEST * mesh.cell) for e in (mass, -mass))
    bodies, count = ndimage.label(dense | light)
    inside = ndimage.distance_transform_edt(bodies > 0, mesh.steps)
    return np.array(ndimage.maximum(inside, bodies, np.arange(count + 1)))[bodies]


def by_width(mesh: Mesh, half_widths: Array, clearance: float) -> Array:
    """Factors that price a wide body by its own anomaly, which hardly weakens with depth.

    At the price of single cells its mass is cheaper lower down, so it would sink into a cup.
    """
    depths = np.hypot(mesh.middles + clearance, mesh.cell).astype(np.float32)[:, None, None]
    return np.asarray(depths / np.hypot(depths, (_OF_WIDTH * half_widths).astype(np.float32)))
