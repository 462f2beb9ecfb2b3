"""The cheapest model that fits a map to its noise, by the alternating direction method (ADMM).

A cell's first price is its contrast times the strength of its anomaly, which favours no depth.
The map is padded and taken to repeat, and each round has three steps, all in closed form:

1. For each wavenumber, share the misfit among the layers and the regional.
2. Shrink each cell by its price, and clip it to its bounds.
3. Move the fitted gravity to within the noise of the cells that have data.

The method is that of Boyd and others (2011), and the reweighting that of Candes, Wakin and Boyd
(2008). The padding holds the sources that lie off the map.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy import fft

from ..arrays import Array, rms
from ..interruption import checkpoint, report
from . import prices
from .forward import layer_spectra, padded, wavenumbers
from .mesh import Mesh

#: The padding is as wide as the regional's sources are deep, but at most this share of the map.
_MOST_PADDING = 0.5

#: The share of a cell's price that goes as the square of its contrast. It holds a body together.
_QUADRATIC = 0.3

#: The price of the regional's sources, beside that of cells that are spread as widely; and how
#: many times that it may become. With no limit a strong regional could die out in the first rounds.
_REGIONAL_PRICE, _DEAREST = 0.016, 5.0

#: These set how fast the method converges, and not what to: the over-relaxation, and how tightly
#: the steps are tied in the model and in the data.
_RELAXATION, _MODEL_TIE, _DATA_TIE = 1.7, 6.0, 0.008


class Held(NamedTuple):
    """Cells with bounds of their own. `cells` has a row each of layers, rows and columns."""

    cells: Array
    least: Array
    greatest: Array


class Solver:
    """A fit in progress.

    Parameters
    ----------
    gravity
        In mGal, with NaN for no data.
    trends
        Maps of which any amount may be added to the regional, such as a plane's three.
    clearance
        The height of the readings above the ground.
    regional_depth
        Of the layer of sources that gives the rest of the regional.
    """

    def __init__(
        self,
        mesh: Mesh,
        gravity: Array,
        trends: Array,
        noise: float,
        bounds: tuple[float, float],
        clearance: float,
        regional_depth: float,
    ) -> None:
        self.mesh, self._noise, self._clearance = mesh, float(noise), clearance
        rows, columns = (
            min((regional_depth + clearance) / step, _MOST_PADDING * max(mesh.shape))
            for step in mesh.steps
        )
        self._size = padded(mesh.shape, (rows, columns))
        self._known = np.nonzero(np.isfinite(gravity))
        left, strengths, _ = np.linalg.svd(trends[:, np.isfinite(gravity)].T, False)
        self._trends = left[:, strengths > 1e-9 * strengths[0]]
        self._gravity = self._target = self._detrended(gravity[self._known])

        # Contrasts are held in units of the greatest, and kernels with a norm of 1.
        self._unit = float(max(-bounds[0], bounds[1]))
        self._bounds = float(bounds[0] / self._unit), float(bounds[1] / self._unit)
        self._kernels = layer_spectra(mesh, self._size, clearance)
        norms = np.array([self._norm(each) for each in self._kernels])
        self._kernels /= norms[:, None, None]
        self._strengths = (norms * self._unit).tolist()
        self._response = sum(s * k**2 for s, k in zip(self._strengths, self._kernels)) / _MODEL_TIE
        decay = wavenumbers(mesh.steps, self._size) * (regional_depth + clearance)
        deep = np.where(decay < 20, np.exp(-decay), 0.0)
        self._deep = (deep / self._norm(deep)).astype(np.float32)
        self._regional_size = rms(self._gravity) / _REGIONAL_PRICE / float(self._deep.max())

        # Each step keeps what it was last given, and what it made of that.
        self._unshrunk = np.zeros((len(norms), *self._size), np.float32)
        self._cells = np.zeros_like(self._unshrunk)
        self._unmoved = np.zeros(self._size, np.float32)
        self._unmoved[self._known] = self._gravity
        self._regional = np.zeros(self._deep.shape, np.complex64)
        self._prices: Array = np.ones((len(norms), 1, 1), np.float32)
        self._half_widths: Array = np.zeros((1, 1))
        self._quadratic = _QUADRATIC
        self._held = Held(np.empty((3, 0), int), np.empty(0), np.empty(0))

    @property
    def contrast(self) -> Array:
        """In g/cm3, under the map."""
        return self._cells[:, : self.mesh.shape[0], : self.mesh.shape[1]] * self._unit

    def misfit(self) -> Array:
        """What the model and the regional leave of the gravity; NaN where there is none."""
        misfit = np.full(self.mesh.shape, np.nan)
        fitted = fft.irfft2(self._spectrum(self._cells) + self._regional, self._size)
        misfit[self._known] = self._detrended(self._target - fitted[self._known])
        return misfit

    def allow_for(self, gravity: Array) -> None:
        """Take this gravity as explained, in place of any that was given before."""
        self._target = self._gravity - self._detrended(gravity[self._known])

    def hold(self, held: Held) -> None:
        self._held = Held(held.cells, held.least / self._unit, held.greatest / self._unit)

    def allow_for_widths(self) -> None:
        """Price each cell as a part of the body that it now lies in, or over or under."""
        self._half_widths = prices.half_widths(self.mesh, self._cells)
        self._prices = prices.by_width(self.mesh, self._half_widths, self._clearance)

    def favour_compact(self) -> None:
        """Make the cells in and about a body cheap and others dear, at one price for the whole."""
        self._prices = prices.by_fullness(self._cells, self._strengths)
        self._prices *= prices.by_width(self.mesh, self._half_widths, self._clearance)

    def favour_smooth(self) -> None:
        """Price the square of the contrast alone, over the regional as it stands."""
        regional = self._detrended(fft.irfft2(self._regional, self._size)[self._known])
        self._gravity, self._target = self._gravity - regional, self._target - regional
        self._unmoved -= fft.irfft2(self._regional, self._size)
        self._regional, self._regional_size = np.zeros_like(self._regional), 0.0
        self._prices, self._quadratic = np.ones_like(self._prices[:, :1, :1]), 1.0

    def run(self, rounds: int) -> None:
        slack = self._noise / _DATA_TIE
        reflected = self._spectrum(2 * cells - q for cells, q in zip(self._cells, self._unshrunk))
        for done in range(rounds):
            report(done / rounds)
            moved = self._within_noise(self._unmoved)
            wanted = fft.rfft2(2 * moved - self._unmoved)
            deep = self._regional_size * self._deep
            share = (wanted - reflected) / (self._response + deep * self._deep + slack)
            self._unmoved += _RELAXATION * (fft.irfft2(wanted - slack * share, self._size) - moved)
            self._regional = deep * self._deep * share
            # The regional's price goes as its size and not as its square, as the cells' does.
            spread = self._norm(deep * share) / math.sqrt(self._size[0] * self._size[1])
            self._regional_size = spread / self._regional_price(reflected)
            share /= _MODEL_TIE
            reflected = self._spectrum(
                self._step(layer, share) for layer in range(len(self._cells))
            )

    def _regional_price(self, own: Array) -> float:
        """It is dearer the fainter it is beside the model's `own` gravity, as a cell is.

        At an even price it would take the broad part of every anomaly, even where there is none.
        """
        model, regional = (
            rms(self._detrended(fft.irfft2(each, self._size)[self._known]))
            for each in (own, self._regional)
        )
        return _REGIONAL_PRICE * min(1 + model / (regional + 1e-30), _DEAREST)

    def _step(self, layer: int, share: Array) -> Array:
        """Give a layer its share of the misfit, and shrink it. Returns its reflection."""
        unshrunk, cells = self._unshrunk[layer], self._cells[layer]
        change = fft.irfft2(self._kernels[layer] * share, self._size, overwrite_x=True)
        change += cells
        change -= unshrunk
        change *= _RELAXATION
        unshrunk += change
        price = self._prices[layer] / _MODEL_TIE
        cut = price * (1 - self._quadratic)
        np.subtract(unshrunk, np.minimum(np.maximum(unshrunk, -cut), cut), out=change)
        change /= 1 + price * (2 * self._quadratic)
        np.clip(change, *self._bounds, out=cells)
        here = self._held.cells[0] == layer
        if here.any():
            place = tuple(self._held.cells[1:, here])
            cells[place] = np.clip(change[place], self._held.least[here], self._held.greatest[here])
        return np.asarray(2 * cells - unshrunk)

    def _within_noise(self, fitted: Array) -> Array:
        misfit = self._detrended(self._target - fitted[self._known])
        moved = fitted.copy()
        moved[self._known] += misfit * (1 - self._noise / max(rms(misfit), self._noise))
        return moved

    def _spectrum(self, layers: Iterable[Array]) -> Array:
        """Of the gravity of these layers."""
        total = np.zeros(self._deep.shape, np.complex64)
        for layer, kernel, strength in zip(layers, self._kernels, self._strengths):
            checkpoint()
            spectrum = fft.rfft2(layer)
            spectrum *= strength * kernel
            total += spectrum
        return total

    def _detrended(self, values: Array) -> Array:
        return np.asarray(values - self._trends @ (values @ self._trends))

    def _norm(self, spectrum: Array) -> float:
        return float(np.linalg.norm(fft.irfft2(spectrum, self._size)))
