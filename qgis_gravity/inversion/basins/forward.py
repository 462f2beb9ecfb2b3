"""The gravity of a basin whose cells are upright prisms.

A prism's attraction is exact at a ladder of depths, and is interpolated between them. So the whole
is a sum of convolutions, one for each rung, which the FFT does.
"""

from __future__ import annotations

import math
from typing import Any, Callable, NamedTuple

import numpy as np
from scipy import fft
from scipy.special import exprel

from ...arrays import Array
from ...units import GRAVITATIONAL_CONSTANT
from .lattice import Lattice

_SLAB = 2 * math.pi * GRAVITATIONAL_CONSTANT
_RUNG = 1.28  # the ratio of one rung's depth to the last one's, from a cell or so down
_MOST_STEPS = 10


class Fill(NamedTuple):
    """Formations above the basement.

    Attributes
    ----------
    contrasts
        Of each against the basement at the surface, in g/cm3.
    shares
        The base of each as a share of the basement's depth, of shape (formations, rows, columns)
        or one that broadcasts to it. The last is 1.
    compaction
        The depth in metres over which the contrasts fall by a factor of e; infinite for none.
    is_parabolic
        Whether they fall instead as 1 / (1 + depth / compaction)^2.
    """

    contrasts: Array
    shares: Array
    compaction: float = math.inf
    is_parabolic: bool = False

    @classmethod
    def uniform(cls, contrast: float, compaction: float = math.inf) -> Fill:
        return cls(np.array([contrast]), np.ones((1, 1, 1)), compaction)

    @property
    def jumps(self) -> Array:
        """In contrast, across the base of each formation."""
        return -np.diff(self.contrasts, append=0.0)

    def load(self, depth: Array | float) -> Array:
        """The integral down to a depth of the share of the contrast that is left."""
        if self.is_parabolic:
            return np.asarray(depth / (1 + depth / self.compaction))
        return depth * exprel(-depth / self.compaction)

    def slab(self, basement: Array) -> Array:
        """mGal, if the layers went on level from each cell."""
        return _SLAB * np.tensordot(self.jumps, self.load(self.shares * basement), 1)

    def rate(self, basement: Array) -> Array:
        """The derivative of `slab`, in mGal for each metre."""
        lengths = self.shares * basement / self.compaction
        left = (1 + lengths) ** -2 if self.is_parabolic else np.exp(-lengths)
        return _SLAB * np.tensordot(self.jumps, self.shares * left, 1)

    def depth_of(self, slab: Array, deepest: float) -> Array:
        """The inverse of `slab`, by Newton's steps, from the surface down to the `deepest`."""
        surface = self.rate(0 * slab)
        depth = np.clip(slab / surface, 0.0, deepest)
        for _ in range(_MOST_STEPS if math.isfinite(self.compaction) else 0):
            rate = surface * np.maximum(self.rate(depth) / surface, 1e-6)
            before, depth = depth, np.clip(depth + (slab - self.slab(depth)) / rate, 0.0, deepest)
            if np.allclose(depth, before, atol=1.0):
                break
        return depth

    def at(self, lattice: Lattice, places: Array) -> Fill:
        return self._replace(shares=np.array([lattice.at(each, places) for each in self.shares]))

    def changed(self, scale: float, fading: Any) -> Fill:
        """With the contrasts times exp(`scale`), and 1 / compaction raised by any `fading`."""
        with np.errstate(divide="ignore"):
            length = 1 / (1 / self.compaction + np.maximum(fading, 0.0))
        return self._replace(contrasts=self.contrasts * math.exp(scale), compaction=length)


class Attraction:
    """Beyond its edges a basin goes on level for a while, and then at its edges' mean depth.

    It compacts as the `fill` does, and is observed from a `height` above its surface.
    """

    def __init__(self, lattice: Lattice, fill: Fill, height: float = 0.0) -> None:
        self._lattice, self._law, self._height = lattice, fill, height
        longer = max(lattice.shape)
        self._margins = (0, 2 * longer) if lattice.is_profile else [longer // 4] * 2
        self._sizes = [
            fft.next_fast_len(2 * (count + margin) - 1, True)
            for count, margin in zip(lattice.shape, self._margins)
        ]
        self._near = 0.5 * min(lattice.steps)
        # Corners of the cells in one quadrant, from a station at a cell's centre.
        self._corners = np.ix_(
            *((np.arange(n // 2 + 2) - 0.5) * step for n, step in zip(self._sizes, lattice.steps))
        )
        self._column = self._prisms(height)
        self._kernels = [np.zeros((self._sizes[0], self._sizes[1] // 2 + 1), np.float32)]

    def __call__(self, basement: Array, fill: Fill) -> Array:
        """mGal at the cells' centres."""
        pads = [(0, 0), *((each, each) for each in self._margins)]
        bases = np.pad(fill.shares * basement, pads, "edge")
        rim = bases[:, :, [0, -1]] if self._lattice.is_profile else _rim(bases)
        beyond = rim.mean(axis=(1, 2), keepdims=True)
        spectrum = np.zeros(self._kernels[0].shape, np.complex64)
        inside, outside = self._rung_of(bases), self._rung_of(beyond)
        jumps = fill.jumps.astype(np.float32)[:, None, None]
        for rung in range(max(int(inside.min()), 1), int(inside.max()) + 2):
            weights = np.maximum(1 - np.abs(inside - rung), 0)
            weights -= np.maximum(1 - np.abs(outside - rung), 0)
            spectrum += self._kernel(rung) * fft.rfft2((jumps * weights).sum(axis=0), self._sizes)
        (top, left), (rows, columns) = self._margins, self._lattice.shape
        gravity = fft.irfft2(spectrum, self._sizes)[top : top + rows, left : left + columns]
        return gravity + _SLAB * float(fill.jumps @ self._law.load(beyond.ravel()))

    def _depth(self, rung: Array | int) -> Array:
        return self._near * (_RUNG ** np.asarray(rung, dtype=float) - 1)

    def _rung_of(self, depth: Array) -> Array:
        """Fractional, and linear in the load, so that a level layer is exact."""
        count = int(math.log1p(depth.max() / self._near) / math.log(_RUNG)) + 2
        loads = self._law.load(self._depth(np.arange(count)))
        return np.interp(self._law.load(depth), loads, np.arange(count)).astype(np.float32)

    def _kernel(self, rung: int) -> Array:
        """The spectrum of the attraction of a cell's prism, from the surface down to a rung."""
        while len(self._kernels) <= rung:
            top, base = self._depth(np.arange(2) + len(self._kernels) - 1)
            above, self._column = self._column, self._prisms(base + self._height)
            density = (self._law.load(base) - self._law.load(top)) / (base - top)
            folds = (np.minimum(np.arange(n), n - np.arange(n)) for n in self._sizes)
            whole = (density * (self._column - above))[np.ix_(*folds)]
            self._kernels.append(self._kernels[-1] + fft.rfft2(whole).real.astype(np.float32))
        return self._kernels[rung]

    def _prisms(self, depth: float) -> Array:
        """The integral over depth, up to a constant, of each cell's attraction (Nagy, 1966)."""
        y, x = self._corners
        if self._lattice.is_profile:
            corner = x * np.log(x * x + depth**2) + 2 * depth * np.arctan2(x, depth)
            return GRAVITATIONAL_CONSTANT * np.diff(corner)
        corner = depth * np.arctan2(x * y, depth * np.sqrt(x * x + y * y + depth**2))
        corner -= x * np.arcsinh(y / np.hypot(x, depth)) + y * np.arcsinh(x / np.hypot(y, depth))
        return GRAVITATIONAL_CONSTANT * np.diff(np.diff(corner, axis=0), axis=1)


def attraction_from(
    lattice: Lattice, fill: Fill, heights: Array | float
) -> Callable[[Array, Fill], Array]:
    """As `Attraction`, where the fill's top is uneven. It is taken as level about each station."""
    lifted = np.log2(heights + lattice.cell)
    levels = np.linspace(np.min(lifted), np.max(lifted), math.ceil(2 * np.ptp(lifted)) + 1)
    parts = [
        (np.interp(lifted, levels, hat), Attraction(lattice, fill, max(2**level - lattice.cell, 0)))
        for hat, level in zip(np.eye(len(levels)), levels)
    ]
    return lambda basement, now: np.sum([share * each(basement, now) for share, each in parts], 0)


def _rim(bases: Array) -> Array:
    return np.concatenate([bases[:, [0, -1]], bases[:, :, [0, -1]].transpose(0, 2, 1)], axis=2)
