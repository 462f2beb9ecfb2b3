"""Telling a map's noise from its signal, by its spectrum.

The account is that of `inversion.background`: a layer of random sources at the depth d has the
power exp(-2 k d), and a map is a few such layers plus white noise.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from ..arrays import Array

_RINGS = 60
_MOST_WAVES = 400  # along each axis: a larger transform is thinned
_LAYERS = 14


class Spectrum(NamedTuple):
    """At each of the `wavenumbers`, in radians per metre, the `power` of the sources.

    It is scaled like `white`, which is the noise's variance in mGal squared.
    """

    wavenumbers: Array
    power: Array
    white: float

    @classmethod
    def of(cls, transform: Array, wavenumbers: Array, cells: int, cell: float) -> Spectrum:
        """From the transform of a map with so many `cells` of data, each `cell` metres wide."""
        thinned = tuple(slice(None, None, math.ceil(n / _MOST_WAVES)) for n in transform.shape)
        waves = wavenumbers[thinned].ravel()[1:].astype(float)
        power = np.abs(transform[thinned].ravel()[1:].astype(complex)) ** 2 / cells
        ring = (_RINGS * np.sqrt(waves / waves.max())).astype(int)
        counts = np.bincount(ring)
        waves, power = (np.bincount(ring, each)[counts > 0] for each in (waves, power))
        counts = counts[counts > 0]
        waves, power = waves / counts, power / counts
        depths = np.geomspace(cell, max(1 / waves[0], cell), _LAYERS)
        sizes = np.zeros(_LAYERS + 1)
        if power.min() > 0:
            parts, expected = np.exp(-2 * np.outer(waves, np.append(depths, 0))), power
            for _ in range(5):  # reweighting leads to the greatest likelihood (Whittle's)
                weighted = parts * (np.sqrt(counts) / expected)[:, None]
                scales = np.linalg.norm(weighted, axis=0)
                sizes = nnls(weighted / scales, power * np.sqrt(counts) / expected)[0] / scales
                expected = np.sqrt(expected * np.maximum(parts @ sizes, 1e-3 * power))
        fine = np.linspace(0, wavenumbers.max(), 500)
        return cls(fine, np.exp(-2 * np.outer(fine, depths)) @ sizes[:-1], float(sizes[-1]))

    def gain(self, wavenumbers: Array) -> Array:
        """Wiener's filter: the share of the power that comes from the sources."""
        shares = self.power / (self.power + self.white) if self.white else 1 + 0 * self.power
        return np.interp(wavenumbers, self.wavenumbers, shares).astype(np.float32)


def deviation(values: Array) -> float:
    """The standard deviation of normal noise, from its median, so that anomalies do not count."""
    some = values[:: len(values) // 200_000 + 1]
    return 1.4826 * float(np.median(np.abs(some - np.median(some))))
