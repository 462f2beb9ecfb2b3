"""Which cells of a density model the data resolve.

By Gauss's theorem a mass is measured by summing its pull over an endless map. The share that falls
on the data is the solid angle that they subtend at it, over a half sphere. It is small at depth,
near an edge and under a gap, and there a cell can be traded for the regional.
"""

from __future__ import annotations

import math

import numpy as np
from scipy import fft, ndimage

from ..arrays import Array
from ..units import GRAVITATIONAL_CONSTANT
from .forward import column_pull, padded, spectrum_of
from .mesh import Mesh
from .survey import block_means

#: A cell is resolved if this share of its pull, and of that of every cell above it, is measured.
_SEEN = 2 / 3
_MOST_CELLS = 100**2


def resolved_depths(mesh: Mesh, has_data: Array) -> Array:
    """For each cell of the map, the depth in metres down to which the model is resolved."""
    stride = math.ceil(math.sqrt(has_data.size / _MOST_CELLS))
    cover, steps = block_means(has_data, stride), (mesh.steps[0] * stride, mesh.steps[1] * stride)
    size = padded(cover.shape, cover.shape)
    spectrum, (rows, columns) = fft.rfft2(cover, size), cover.shape
    pulls = np.array(
        [
            fft.irfft2(spectrum * spectrum_of(column_pull(steps, size, each)), size)
            for each in mesh.edges
        ]
    )
    slabs = 2 * np.pi * GRAVITATIONAL_CONSTANT * mesh.thicknesses[:, None, None]
    shares = np.minimum.accumulate(-np.diff(pulls[:, :rows, :columns], axis=0) / slabs)
    # The limit lies between two layers' middles, where the share falls through `_SEEN`.
    shares = np.concatenate([shares[:1], shares, shares[-1:]])
    fall = np.maximum(-np.diff(shares, axis=0), 1e-9)
    spans = np.diff([0.0, *mesh.middles, mesh.depth])
    depths = np.tensordot(spans, np.clip((shares[:-1] - _SEEN) / fall, 0, 1), 1)
    scale, offset = np.eye(2) / stride, (1 / stride - 1) / 2
    return ndimage.affine_transform(depths, scale, offset, mesh.shape, order=1, mode="nearest")
