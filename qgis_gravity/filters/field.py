"""A map as a potential field, which can be continued upward and differentiated."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np
from scipy import fft, ndimage

from ..arrays import Array
from ..interruption import checkpoint
from .filling import extended, rim_plane
from .noise import Spectrum

#: Where cells change in size from row to row, as in degrees, a filter is worked out for several
#: sizes that differ by this share, but for no more than so many, and blended.
_SIZE_STEP, _MOST_SIZES = 0.06, 16

_HIGHEST = 0.1  # of the map's width
_BORDER = 2.0  # cells


class Field:
    """Gravity on a level surface.

    Every result has the map's shape, and in its gaps a value that only the fill supports.

    Parameters
    ----------
    values
        In mGal, with NaN in the gaps.
    steps
        For each row, the ground metres to the next row and to the next column.
    """

    def __init__(self, values: Array, steps: Array) -> None:
        self.values, self.steps = values, steps
        self.usual_steps: tuple[float, float] = tuple(np.median(steps, axis=0).tolist())
        self.cell = math.sqrt(self.usual_steps[0] * self.usual_steps[1])
        self._level, *self._slopes = rim_plane(values)
        tile = extended(values - self._plane(), self.usual_steps)
        self._shape, self._transform = tile.shape, fft.rfft2(tile)
        self._phases = [
            (2 * np.pi * each).astype(np.float32)
            for each in (fft.fftfreq(tile.shape[0])[:, None], fft.rfftfreq(tile.shape[1]))
        ]

    @cached_property
    def spectrum(self) -> Spectrum:
        share = np.isfinite(self.values).sum()
        return Spectrum.of(self._transform, self._wavenumbers(self.usual_steps), share, self.cell)

    @cached_property
    def precision(self) -> float:
        """In mGal, what may be lost to rounding."""
        return 1e-6 * max(float(np.nanmax(np.abs(self.values))), 1.0)

    def heights(self, lowest: float) -> list[float]:
        """Heights that double, until the map would be too small for them."""
        count = math.log2(_HIGHEST * min(self.values.shape * np.array(self.usual_steps)) / lowest)
        return [lowest * 2**n for n in range(min(max(int(count), 1), 5) + 1)]

    def border(self, height: float) -> float:
        """The `clearance` beyond which the field at this height owes little to the fill."""
        return _BORDER * self.cell + height / 2

    def inside(self, height: float) -> Array:
        return np.asarray(self.clearance > self.border(height))

    @cached_property
    def clearance(self) -> Array:
        """Metres to the edge or to a gap. One that is under three cells wide is filled well."""
        blank = ndimage.maximum_filter(ndimage.minimum_filter(np.isnan(self.values), 3), 3)
        metres = ndimage.distance_transform_edt(np.pad(~blank, 1), self.usual_steps)
        return metres[1:-1, 1:-1].astype(np.float32)

    def continued(self, height: float) -> Array:
        return self.filtered(height) + self._plane()

    def gradient(self, height: float | None, axes: str = "rcz") -> list[Array]:
        """In mGal/m: towards the next row (r), the next column (c), and downward (z)."""
        found = {axis: self.filtered(height, axis) for axis in axes}
        for axis, slope, step in zip("rc", self._slopes, self.steps.T):
            if axis in found:
                found[axis] += (slope / step[:, None]).astype(np.float32)
        return list(found.values())

    def filtered(self, height: float | None, derivatives: str = "") -> Array:
        """The map without its plane, so many metres higher, and differentiated along these axes.

        With no height it stays at its own level, and its white noise is filtered out.
        """
        rows, columns = self.values.shape
        result = np.zeros((rows, columns), np.float32)
        for steps, weights in self._sizes():
            checkpoint()
            response = self.response(height, derivatives, steps)
            used = slice(*np.flatnonzero(weights)[[0, -1]] + [0, 1])
            part = fft.ifft(self._transform * response, axis=0, overwrite_x=True)[used]
            part = fft.irfft(part, self._shape[1], overwrite_x=True)[:, :columns]
            part *= weights[used, None]
            result[used] += part
        return result

    def response(self, height: float | None, derivatives: str, steps: tuple[float, float]) -> Array:
        """What `filtered` multiplies the transform by."""
        wavenumber = self._wavenumbers(steps)
        response = (
            self.spectrum.gain(wavenumber) if height is None else np.exp(-height * wavenumber)
        )
        for axis in derivatives:
            if axis == "z":
                response = response * wavenumber
            else:
                # A central difference of the sixth order. The exact response breaks off at the
                # shortest wave, and would draw stripes along the whole row of any sharp feature.
                phase, step = self._phases["rc".index(axis)], steps["rc".index(axis)]
                slope = (45 * np.sin(phase) - 9 * np.sin(2 * phase) + np.sin(3 * phase)) / 30
                response = response * (1j * slope / step).astype(np.complex64)
        return response

    def _wavenumbers(self, steps: tuple[float, float]) -> Array:
        return np.sqrt((self._phases[0] / steps[0]) ** 2 + (self._phases[1] / steps[1]) ** 2)

    def _plane(self) -> Array:
        down, along = (s * np.arange(n) for s, n in zip(self._slopes, self.values.shape))
        return (self._level + down).astype(np.float32)[:, None] + along.astype(np.float32)

    def _sizes(self) -> list[tuple[tuple[float, float], Array]]:
        """Some sizes of cell, each with its weight in each row."""
        change = np.append(0, np.abs(np.diff(np.log(self.steps), axis=0)).max(axis=1).cumsum())
        if change[-1] < _SIZE_STEP / 10:
            return [(self.usual_steps, np.ones(len(change), np.float32))]
        count = min(math.ceil(change[-1] / _SIZE_STEP) + 1, _MOST_SIZES)
        knots = np.unique(np.searchsorted(change, np.linspace(0, change[-1], count)))
        return [
            (tuple(self.steps[row].tolist()), np.interp(change, change[knots], knots == row))
            for row in knots
        ]
