"""The formations above the basement, as shares of its depth that are blended between wells."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Array
from ...formats.wells.boreholes import Borehole

_NEAREST = 8  # wells that a place takes its shares from


@dataclass(frozen=True)
class Columns:
    """`shares` has, for each well at `places`, every top over the basement's depth."""

    places: Array
    shares: Array
    is_profile: bool

    @classmethod
    def of(
        cls,
        wells: Sequence[Borehole],
        places: Array,
        basements: Array,
        count: int,
        is_profile: bool,
    ) -> Columns:
        """A top that a short well did not reach lies below its end, as in the wells about it."""
        deep = basements > 0
        if not deep.any():
            return cls(np.zeros((1, 2)), np.linspace(0, 1, count)[None], is_profile)
        shares = np.array([each.tops for each in wells])[deep] / basements[deep, None]
        places, whole = places[deep], np.isfinite(shares).all(axis=1)
        usual = np.tile(np.linspace(0, 1, count), (len(shares), 1))
        if whole.any() and not whole.all():
            usual = cls(places[whole], shares[whole], is_profile).at(places).T
        ends = np.array([each.least_basement for each in wells])[deep] / basements[deep]
        shares = np.where(np.isnan(shares), np.maximum(usual, ends[:, None]), shares)
        return cls(places, np.minimum(shares, 1.0), is_profile)

    def at(self, places: Array) -> Array:
        """Of shape (formations, places): linear on a profile, else by inverse square distance."""
        if self.is_profile:
            order = np.argsort(self.places[:, 1])
            along = self.places[order, 1]
            return np.array([np.interp(places[:, 1], along, top) for top in self.shares[order].T])
        apart, nearest = cKDTree(self.places).query(
            places, 1 + np.arange(min(_NEAREST, len(self.places)))
        )
        weights = 1 / (apart**2 + 1e-6)
        weights /= weights.sum(axis=1, keepdims=True)
        return np.array([(top[nearest] * weights).sum(axis=1) for top in self.shares.T])

    def without(self, place: Array) -> Columns:
        others = (self.places != place).any(axis=1)
        return (
            Columns(self.places[others], self.shares[others], self.is_profile)
            if others.any()
            else self
        )
