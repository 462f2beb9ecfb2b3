"""A map that is to be inverted, and what it tells of its own noise and of its rocks."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage

from ..arrays import Array
from ..errors import InterpretationError
from ..units import GRAVITATIONAL_CONSTANT
from .forward import Heights

#: In cells: the deviation of the Gaussian that parts noise from anomalies. Gridding smooths noise
#: over a cell or two.
_NOISE_WIDTH = 3.0

#: Of the map's standard deviation about a plane. No grid is trusted beyond this.
_LEAST_NOISE = 0.01

#: g/cm3. Few large bodies differ from their host by more.
_USUAL_CONTRAST = 0.3

#: The gradient over the edge of a thick, shallow body, in units of G times its contrast.
_STEEP = 3.0

_FEWEST_CELLS = 36


@dataclass(frozen=True, eq=False)
class Survey:
    """`gravity` is in mGal, with NaN for no data. `steps` are as for a `Mesh`."""

    gravity: Array
    steps: tuple[float, float]
    heights: Heights

    @cached_property
    def known(self) -> Array:
        return np.isfinite(self.gravity)

    @property
    def width(self) -> float:
        """In metres, of a square as large as the box about the data, or twice its narrow side."""
        sides = [np.ptp(each) * step + step for each, step in zip(self.known.nonzero(), self.steps)]
        return float(min(math.sqrt(sides[0] * sides[1]), 2 * min(sides)))

    @property
    def trends(self) -> Array:
        """A plane, and the ground's height, which a wrong Bouguer density leaves in the gravity."""
        shape = self.gravity.shape
        return np.array([np.ones(shape), *np.indices(shape), self.heights.ground])

    @cached_property
    def detrended(self) -> Array:
        trends = self.trends
        amounts = np.linalg.lstsq(trends[:, self.known].T, self.gravity[self.known], rcond=None)[0]
        return np.asarray(self.gravity - np.tensordot(amounts, trends, 1))

    def checked(self) -> Survey:
        """Raises if there is nothing to invert."""
        if self.known.sum() < _FEWEST_CELLS:
            raise InterpretationError(
                f"Only {self.known.sum()} cells hold gravity, and a model needs {_FEWEST_CELLS}."
            )
        if np.nanstd(self.detrended) <= 1e-7 * np.nanmax(np.abs(self.gravity)):
            raise InterpretationError("The gravity here is a plane, so there is nothing to model.")
        return self

    def noise(self) -> float:
        """In mGal: the usual size of the finest detail, by a median that anomalies hardly move."""
        detail = self.detrended
        for _ in range(3):
            detail = detail - self._smoothed(detail, _NOISE_WIDTH)
        deviation = 1.4826 * np.nanmedian(np.abs(detail))
        return float(max(deviation, _LEAST_NOISE * np.nanstd(self.detrended)))

    def likely_contrast(self) -> float:
        """In g/cm3: the usual one, unless the map's steepest slopes need more."""
        slopes = np.hypot(*np.gradient(self._smoothed(self.detrended, 1.0), *self.steps))
        needed = np.percentile(slopes[self.known], 99.5) / (_STEEP * GRAVITATIONAL_CONSTANT)
        return max(round(float(needed), 1), _USUAL_CONTRAST)

    def coarsened(self, cells: int) -> Survey:
        """To about so many cells, each the mean of a square of them."""
        stride = round(math.sqrt(self.gravity.size / cells))
        stride = max(min(stride, min(self.gravity.shape) // 8), 1)
        share = block_means(self.known, stride)
        gravity = block_means(np.nan_to_num(self.gravity), stride) / np.where(share, share, np.nan)
        heights = (block_means(e, stride) for e in (self.heights.ground, self.heights.readings))
        return Survey(gravity, (self.steps[0] * stride, self.steps[1] * stride), Heights(*heights))

    def _smoothed(self, values: Array, cells: float) -> Array:
        weights = ndimage.gaussian_filter(self.known.astype(float), cells)
        return ndimage.gaussian_filter(np.nan_to_num(values), cells) / np.maximum(weights, 1e-9)


def block_means(values: Array, stride: int) -> Array:
    """Over squares of cells. The last row and column of them may be smaller."""
    for axis, count in enumerate(values.shape):
        starts = np.arange(0, count, stride)
        sizes = np.expand_dims(np.diff(starts, append=count), 1 - axis)
        values = np.add.reduceat(values.astype(float), starts, axis) / sizes
    return values
