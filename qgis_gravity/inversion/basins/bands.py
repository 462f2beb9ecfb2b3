"""A map cut into bands of wavelength: one for each layer of the background, and its plane."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy import fft, ndimage
from scipy.special import chdtri

from ...arrays import Array
from ..background.layers import DEEPER, layer_correlation, layer_depths
from ..fitting.regional import monomials
from .lattice import Lattice

#: A map is too small to measure its broadest bands, so none gets under this share of a finer one.
_LEAST_SHARE = 0.3
_LEAST_EVEN = 1e-3  # no ground is free of clutter, however flat its map
_CLUTTER = 1 / 16  # of the map's size: under a polynomial regional, only shallower layers remain
_FREE = 100.0  # of the map's range: the deviation of a polynomial's terms, which leaves them free


class Bands(NamedTuple):
    """`maps` are in mGal, from fine to broad and then the plane, and `variances` are theirs.

    `depths` are the layers', and `terms` a polynomial's, each times its deviation. `order` is that
    of a regional that the user chose, -1 for none, and None to leave it to the bands. `evenness`
    is as in `_plane_of`.
    """

    depths: Array
    maps: Array
    variances: Array
    terms: Array
    order: int | None
    evenness: float

    @classmethod
    def of(cls, lattice: Lattice, gravity: Array, outcrop: Array, order: int | None) -> Bands:
        """NaN marks a gap in the `gravity`."""
        has_data, gravity = np.isfinite(gravity), lattice.filled(gravity)
        depths = layer_depths(2 * lattice.cell, lattice.size)
        down, along = (lattice.places - lattice.places.mean(axis=0)).T / lattice.size
        across = None if lattice.is_profile else down
        terms = monomials(along, across, 1).reshape(-1, *lattice.shape)
        plane, evenness = _plane_of(lattice, gravity, has_data)
        rest = gravity - gravity.mean() - plane
        waves = np.ix_(*(np.pi * np.arange(n) / (n * d) for n, d in zip(rest.shape, lattice.steps)))
        spectrum, wavenumber = fft.dctn(rest), np.hypot(*waves)
        # A layer's power peaks at the wavenumber 1 / depth, and the cuts lie midway between those.
        cuts = math.sqrt(DEEPER) * depths[:-1]
        smooth = [fft.idctn(spectrum / (1 + (wavenumber * cut) ** 4)) for cut in cuts]
        maps = np.array([*-np.diff([rest, *smooth, 0 * rest], axis=0), plane])
        variances = np.append((maps[:-1] * rest).mean(axis=(1, 2)), np.var(plane))
        variances = np.maximum(variances, _LEAST_SHARE * np.maximum.accumulate(np.abs(variances)))
        free, breadths = _FREE * max(np.ptp(gravity), 1e-3), np.append(depths, lattice.size)
        if order is not None:
            terms = free * monomials(along, across, order).reshape(-1, *lattice.shape)
            variances = np.where(breadths < _CLUTTER * lattice.size, variances, 0.0)
            return cls(depths, 0 * maps, variances, terms, order, evenness)
        terms[0] *= free
        terms[1:] *= math.sqrt(variances[-1] / terms[1:].var(axis=(1, 2)).sum())
        if outcrop.any():
            # On outcrop the background is measured, and a layer stays known for some way from it.
            squared = ndimage.distance_transform_edt(~outcrop, lattice.steps) ** 2
            maps *= [1 - layer_correlation(squared, each) ** 2 for each in breadths]
        return cls(depths, maps, variances, terms, order, evenness)


def _plane_of(lattice: Lattice, gravity: Array, has_data: Array) -> tuple[Array, float]:
    """The map's plane; and how far its quietest quarter departs from its usual slope, beside the
    whole. That evenness is about 1 for a random field, and near 0 for a lone anomaly on a plane."""
    axes = [axis for axis in range(2) if lattice.shape[axis] > 1]
    smooth = lattice.smoothed(gravity, lattice.cell)
    slopes = np.array([np.gradient(smooth, lattice.steps[a], axis=a)[has_data] for a in axes])
    usual = np.median(slopes, axis=1)
    energy = ((slopes.T - usual) ** 2).sum(axis=1) + 1e-30
    evenness = np.quantile(energy, 0.25) / energy.mean() / (chdtri(len(axes), 0.75) / len(axes))
    # A basin hardly tilts a map's median slope. But most of a line may lie on one of its flanks.
    if lattice.is_profile:
        usual = np.polyfit(lattice.places[:, 1], gravity[0], 1)[:1]
    plane = (lattice.places[:, axes] @ usual).reshape(lattice.shape)
    return plane - plane.mean(), max(float(evenness), _LEAST_EVEN)
