"""The even cells on which a basin is modelled."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ...arrays import Array


@dataclass(frozen=True)
class Lattice:
    """`steps` are the metres from row to row and from column to column.

    A place is a row of two distances from the first cell's centre, in that order. A profile has one
    row, which is endless across the line.
    """

    shape: tuple[int, int]
    steps: tuple[float, float]

    @property
    def is_profile(self) -> bool:
        return self.shape[0] == 1

    @property
    def cell(self) -> float:
        return math.sqrt(self.steps[0] * self.steps[1])

    @property
    def size(self) -> float:
        """Of its longer side, in metres."""
        return max(count * step for count, step in zip(self.shape, self.steps))

    @property
    def places(self) -> Array:
        return np.indices(self.shape).reshape(2, -1).T * self.steps

    def at(self, values: Array, places: Array) -> Array:
        """Bilinear. Beyond an edge, the edge's value."""
        return ndimage.map_coordinates(values, (places / self.steps).T, order=1, mode="nearest")

    def smoothed(self, values: Array, length: float) -> Array:
        """By a Gaussian with this deviation in metres."""
        cells = [length / step if n > 1 else 0.0 for n, step in zip(self.shape, self.steps)]
        return ndimage.gaussian_filter(values, cells, mode="nearest", truncate=3.0)

    def filled(self, values: Array) -> Array:
        """With each gap given its nearest value, and then relaxed towards a harmonic surface."""
        blank = np.isnan(values)
        if not blank.any():
            return values
        distance, nearest = ndimage.distance_transform_edt(blank, self.steps, return_indices=True)
        values, length = values[tuple(nearest)], distance.max() / 2
        while length > self.cell / 2:
            for _ in range(3):
                values = np.where(blank, self.smoothed(values, length), values)
            length /= 2
        return values
