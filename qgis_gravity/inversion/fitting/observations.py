"""The data that a method is given, checked once."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Callable

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Array, rms
from ...errors import InputError, InterpretationError
from .correlations import Lattice

FEWEST_SAMPLES = 7


@dataclass(frozen=True)
class Observations:
    """Gravity without gaps, on a line (`across` is None, `along` increases) or over an area.

    `height` is the elevation of each reading and `ground` that of the ground under it, both 0 by
    default. `error` is its standard error, if one is stated.
    """

    along: Array
    gravity: Array
    across: Array | None = None
    height: Array | None = None
    ground: Array | None = None
    error: Array | None = None

    @classmethod
    def on_line(cls, distance: Any, gravity: Any, error: Array | None = None) -> Observations:
        """Sort by distance, and drop samples that are NaN."""
        distance, gravity = as_columns(distance=distance, gravity=gravity)
        kept = np.flatnonzero(np.isfinite(distance) & np.isfinite(gravity))
        kept = kept[np.argsort(distance[kept], kind="stable")]
        return cls(distance, gravity, error=error).chosen(kept).checked("samples")

    @classmethod
    def on_map(cls, along: Any, across: Any, gravity: Any) -> Observations:
        """Drop cells that are NaN."""
        along, across, gravity = as_columns(along=along, across=across, gravity=gravity)
        kept = np.isfinite(along + across + gravity)
        return cls(along[kept], gravity[kept], across[kept]).checked("cells")

    def checked(self, noun: str) -> Observations:
        """Itself, unless no fit could use it."""
        count = len(np.unique(self.along))
        if count < FEWEST_SAMPLES:
            raise InterpretationError(
                f"Only {count} {noun} hold gravity, and a fit needs at least {FEWEST_SAMPLES}. "
                "Draw a longer line over the data."
            )
        if not has_relief(self.gravity):
            raise InterpretationError(
                "Gravity is the same all along the line: there is no anomaly."
            )
        return self

    def __len__(self) -> int:
        return len(self.along)

    @property
    def beside(self) -> Array:
        """`across`, or 0 on a line."""
        return self._or_zeros(self.across)

    @property
    def heights(self) -> Array:
        return self._or_zeros(self.height)

    @property
    def grounds(self) -> Array:
        return self._or_zeros(self.ground)

    @property
    def errors(self) -> Array:
        return self._or_zeros(self.error)

    def weighted(self, values: Array) -> Array:
        """Rows of values at the readings, each times its weight in a plain least-squares fit."""
        return values if self.error is None else values / excess_errors(self.error)

    def _or_zeros(self, column: Array | None) -> Array:
        return np.zeros(len(self)) if column is None else column

    @cached_property
    def places(self) -> Array:
        return np.column_stack([self.along, self.beside])

    @property
    def extent(self) -> float:
        """The span along the line or across it, whichever is greater."""
        return float(np.ptp(self.places, axis=0).max())

    @cached_property
    def closest(self) -> float:
        """The distance between neighbours where the readings are dense."""
        places = np.unique(self.places, axis=0)
        return float(np.percentile(cKDTree(places).query(places, 2)[0][:, 1], 25))

    @cached_property
    def ends(self) -> tuple[float, float]:
        return float(self.along.min()), float(self.along.max())

    @property
    def span(self) -> float:
        return self.ends[1] - self.ends[0]

    @cached_property
    def relief(self) -> float:
        return float(np.ptp(self.gravity))

    @cached_property
    def spacing(self) -> float:
        """The mean distance between neighbours."""
        if self.across is None:
            return self.span / (len(self) - 1)
        return max(
            float(np.sqrt(self.span * np.ptp(self.across) / len(self))), self.span / len(self)
        )

    @cached_property
    def log_depths(self) -> tuple[float, float]:
        """The logarithms of the least and the greatest depth that these data could show."""
        return math.log(self.spacing / 5), math.log(2 * self.span)

    @cached_property
    def lattice(self) -> Lattice:
        return Lattice(self.along, self.beside, self.spacing)

    def with_gravity(self, gravity: Array) -> Observations:
        """Other values at the same places."""
        other = replace(self, gravity=gravity)
        vars(other).update(
            {name: getattr(self, name) for name in ("ends", "spacing", "log_depths", "lattice")}
        )
        return other

    def merged(self) -> Observations:
        """On a line, with repeated stations averaged."""
        along, which, counts = np.unique(self.along, return_inverse=True, return_counts=True)
        return Observations(along, np.bincount(which, self.gravity) / counts)

    def nearest(self, along: float, across: float = 0.0) -> Observations:
        return self.chosen(np.hypot(self.along - along, self.beside - across).argsort()[:1])

    def thinned(self, most: int) -> Observations:
        """At most `most` observations, spread evenly."""
        if len(self) <= most:
            return self
        return self.chosen(np.round(np.linspace(0, len(self) - 1, most)).astype(int))

    def chosen(self, which: Array) -> Observations:
        columns: list[Any] = [None if each is None else each[which] for each in self._columns]
        return Observations(*columns)

    @property
    def _columns(self) -> list[Any]:
        return [self.along, self.gravity, self.across, self.height, self.ground, self.error]

    def spread_evenly(self, most: int, weights: Array | float = 1.0) -> Observations:
        """At most `most` cells of a map, denser where their `weights` are greater.

        Multiples of the golden ratio spread the choice evenly, and never in step with the rows.
        """
        turns = (np.arange(1, len(self) + 1) * 0.6180339887498949) % 1
        return self.chosen(np.sort(np.argsort(turns / weights)[:most]))

    def averaged(self, most: int) -> Observations:
        """On a line, means over runs of samples, so that a narrow anomaly still shows."""
        if len(self) <= most:
            return self
        edges = np.round(np.linspace(0, len(self), most + 1)).astype(int)
        weights = np.ones(len(self)) if self.error is None else self.error**-2.0
        totals = np.add.reduceat(weights, edges[:-1])
        means: list[Any] = [
            None if each is None else np.add.reduceat(weights * each, edges[:-1]) / totals
            for each in self._columns
        ]
        return replace(Observations(*means), error=None if self.error is None else totals**-0.5)


#: Gives a map's cells from a start to an end along the line, and within a reach to each side of it.
CellReader = Callable[[float, float, float], Observations]


def excess_errors(errors: Array) -> Array:
    """Each over that of a good reading, and at least 1: clutter limits even the best of them."""
    return np.maximum(errors / np.percentile(errors, 25), 1.0)


def has_relief(gravity: Array) -> bool:
    """False for level gravity, and for gravity with a gap."""
    return bool(np.ptp(gravity) > 1e-11 * np.abs(gravity).max())


def as_columns(**named: Any) -> list[Array]:
    """One-dimensional float arrays of one length. Masked values become NaN."""
    columns = [
        np.ma.filled(values.astype(float), np.nan)
        if isinstance(values, np.ma.MaskedArray)
        else np.asarray(values, dtype=float)
        for values in named.values()
    ]
    if any(column.ndim != 1 or column.shape != columns[0].shape for column in columns):
        found = ", ".join(f"{name} {column.shape}" for name, column in zip(named, columns))
        raise InputError(f"Expected one-dimensional arrays of one length; found {found}.")
    return columns


def misfit(observed: Array, computed: Array) -> tuple[float, float]:
    """The RMS difference and the squared correlation, over the samples that both have."""
    both = np.isfinite(observed + computed)
    observed, computed = observed[both], computed[both]
    rmse = rms(observed - computed)
    observed, computed = observed - observed.mean(), computed - computed.mean()
    spread = (observed @ observed) * (computed @ computed)
    return rmse, float((observed @ computed) ** 2 / spread) if spread else 0.0
