"""Gaussian correlations among observations: the K_j of `noise`, for j above 0."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...arrays import Array
from .products import product

_MOST_NODES = 200  # along one axis of the lattice
_LONGEST = 1 / 6  # correlation length as a fraction of the line; a regional takes up longer ones


class Lattice:
    """Observations gathered on a regular lattice, where each K_j is two small matrix products."""

    def __init__(self, along: Array, across: Array, spacing: float) -> None:
        extent = float(max(np.ptp(along), np.ptp(across)))
        step = max(spacing, extent / (_MOST_NODES - 1))
        steps = round(extent / step)
        row, rows = _nodes(along, extent / steps)
        column, columns = _nodes(across, extent / steps)
        self._shape = rows, columns
        self._node = row * columns + column
        self.counts = np.bincount(self._node, minlength=rows * columns).astype(float)

        lengths = (
            _LONGEST * steps / 2.0 ** np.arange(max(int(np.log2(_LONGEST * steps / 0.6)), 0) + 1)
        )
        self._by_lag = np.exp(-0.5 * (np.arange(max(rows, columns)) / lengths[:, None]) ** 2)
        self._by_lag[self._by_lag < 1e-12] = 0.0  # subnormal numbers are slow
        self._down, self._sideways = (self._by_lag.take(_lags(size), 1) for size in self._shape)

    def gather(self, vectors: Array) -> Array:
        """Sum each row of `vectors` onto the nodes."""
        return np.array([np.bincount(self._node, row, len(self.counts)) for row in vectors])

    def correlate(self, gathered: Array) -> Array:
        """Apply each Gaussian K_j to each row: (lengths, rows, nodes)."""
        if self._shape[1] == 1:
            return gathered @ self._down
        planes = gathered.reshape(-1, *self._shape)
        smooth = np.empty((len(self._down), *planes.shape))
        for each, down, sideways in zip(smooth, self._down, self._sideways):
            each[:] = product(product(planes, sideways).swapaxes(1, 2), down).swapaxes(1, 2)
        return smooth.reshape(len(smooth), len(planes), -1)

    @cached_property
    def overlaps(self) -> Array:
        """The trace of K_i K_j for the Gaussian kernels, from the count of pairs at each lag."""
        rows, columns = self._shape
        spectrum = np.fft.rfft2(self.counts.reshape(rows, columns).T, (2 * columns, 2 * rows))
        pairs = np.fft.irfft2(np.abs(spectrum) ** 2)[:columns, :rows].T
        pairs[1:] *= 2  # lags of either sign; the two diagonals are taken to hold as many
        pairs[:, 1:] *= 2
        products = self._by_lag[:, None] * self._by_lag
        return ((products[..., :rows] @ pairs) * products[..., :columns]).sum(axis=-1)


def _nodes(position: Array, step: float) -> tuple[Array, int]:
    """Nodes laid symmetrically over the positions, so that direction makes no difference."""
    low, high = position.min(), position.max()
    last = round((high - low) / step)
    return np.rint((position - low) * (last / (high - low) if last else 0)).astype(int), last + 1


def _lags(size: int) -> Array:
    index = np.arange(size)
    return np.abs(index[:, None] - index)
