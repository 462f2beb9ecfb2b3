"""The depth to basement with its interval, under a map or a profile."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Callable, NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Array
from ...errors import InterpretationError
from ..fitting.given import USUAL_ERROR
from .forward import Fill
from .lattice import Lattice
from .search import Search
from .ties import Ties

#: Of the contrast, as standard errors: before the wells are seen, and the most that they may leave.
_UNKNOWN, _UNFIXED = 0.7, 0.45

#: If compaction is not stated, the basement may be deeper by d^2 over this many metres, where d is
#: how far it goes below the wells. That is about the effect of a length of 2 km.
_COMPACTED, _MOST_COMPACTED = 1800.0, 1.5
_FLUID = 0.9  # g/cm3: a greater contrast is that of water or ice, which do not compact
_BELOW_SHORT = 0.4  # of its depth: how far below a well that stops short the basement may be


class Depths(NamedTuple):
    """In metres, with the 95% interval. Its deep end is infinite where the data set none."""

    best: Array
    low: Array
    high: Array


@dataclass(frozen=True, eq=False)
class Basin:
    """`may_compact` says whether the intervals allow for a compaction that is not known."""

    search: Search
    may_compact: bool

    def depths_at(self, places: Array) -> Depths:
        search = self.search
        best, error = search.corrected(places)
        is_outcrop = search.lattice.at(search.ties.outcrop * 1.0, places) > 0.99
        depths = self._ranged(np.where(is_outcrop, 0.0, best), error * ~is_outcrop)
        if not search.ties.is_short.any():
            return depths
        short = search.ties.is_short
        apart, nearest = cKDTree(search.ties.places[short]).query(places)
        least = search.ties.depths[short][nearest] * np.maximum(1 - apart / search.kriging.reach, 0)
        best = np.maximum(depths.best, least)
        high = np.maximum(depths.high, np.maximum(best, (1 + _BELOW_SHORT) * least))
        return Depths(best, np.maximum(depths.low, least), high)

    @cached_property
    def depths(self) -> Depths:
        """At every cell."""
        lattice = self.search.lattice
        return Depths(*(each.reshape(lattice.shape) for each in self.depths_at(lattice.places)))

    @cached_property
    def blind(self) -> Depths:
        """At each well, as the other ties predict it; NaN if there are none."""
        search, ties = self.search, self.search.ties
        best, error = search.corrected(ties.places)
        tied, count = search.is_tied, int(search.is_tied.sum())
        if count:
            excess, spread = (each[:count] for each in search.kriging.left_out(search.values))
            rate = search.lattice.at(search.rate, ties.places[tied])
            best[tied], error[tied] = ties.depths[tied] + excess / rate, spread / np.abs(rate)
            if len(search.values) == 1 and search.kriging.order != -1:
                best[tied] = np.nan
        return self._ranged(best, error)

    @property
    def contrast_scale(self) -> tuple[float, float]:
        """The factor on the fill's contrasts that the ties prefer, and its standard error."""
        shift, error = self.search.kriging.drift(self.search.weights)
        return 1 + shift * self.search.contrast_error, error * self.search.contrast_error

    @cached_property
    def regional(self) -> Array:
        return self.search.level + self.search.kriged_regional()

    @cached_property
    def fitted(self) -> Array:
        """The regional, and the attraction of the depths that meet the ties."""
        own = self.search.attraction(self.depths.best, self.search.fill)
        return self.regional + self.contrast_scale[0] * own

    def _ranged(self, best: Array, error: Array) -> Depths:
        search = self.search
        best = np.clip(best, 0.0, search.deepest)
        # The sizes of the errors are themselves estimated from the ties, so few ties reach further.
        up = down = (2 + 3 / max(len(search.values), 3)) * error
        length = search.fill.compaction
        if math.isfinite(length):
            with np.errstate(divide="ignore"):
                up, down = (
                    length * np.log1p(up / length),
                    -length * np.log1p(-np.minimum(down / length, 1)),
                )
        if self.may_compact:
            below = np.maximum(best - search.ties.depths.max(initial=0.0), 0.0)
            down = np.hypot(down, below * np.minimum(below / _COMPACTED, _MOST_COMPACTED))
        high = np.where(best + down < search.deepest, best + down, np.inf)
        return Depths(best, np.maximum(best - up, 0.0), high)


def fit_basin(
    lattice: Lattice,
    gravity: Array,
    ties: Ties,
    contrasts: Array | None,
    shares: Array,
    order: int | None = None,
    contrast_error: float | None = None,
    compaction: float | None = None,
    progress: Callable[[float], None] = lambda _: None,
) -> Basin:
    """Fit the basement under gravity in mGal, in which NaN marks a gap.

    Parameters
    ----------
    contrasts, shares
        As in `Fill`. Without `contrasts`, the fill has one, which the wells must fix.
    order
        Of a polynomial regional; -1 for none, and None for one that is smooth between the ties.
    contrast_error
        In percent, as the half-width of a 95% interval.
    compaction
        In metres; 0 for none, and None if it is not known.
    progress
        Is told the share that is done, and may raise to cancel.
    """
    error = (USUAL_ERROR if contrast_error is None else contrast_error) / 200
    if contrasts is None:
        fill = Fill.uniform(_first_contrast(lattice, gravity, ties), compaction or math.inf)
    else:
        fill = Fill(contrasts, shares, compaction or math.inf)
    is_found = contrasts is None
    search = Search(lattice, gravity, fill, ties, order, _UNKNOWN if is_found else error, is_found)
    search.solve(progress)
    size = float(np.abs(search.fill.contrasts).max())
    basin = Basin(search, compaction is None and size < _FLUID)
    if is_found and not (basin.contrast_scale[1] < _UNFIXED and 0.02 < size < 3):
        raise _unfixed()
    return basin


def _first_contrast(lattice: Lattice, gravity: Array, ties: Ties) -> float:
    """From the slope of gravity against depth at the ties. A light fill is much the commoner."""
    deep, on_outcrop = ~ties.is_short, gravity[ties.outcrop & np.isfinite(gravity)]
    depths, values = ties.depths[deep], lattice.at(lattice.filled(gravity), ties.places[deep])
    if len(on_outcrop):
        depths, values = np.append(depths, 0.0), np.append(values, np.median(on_outcrop))
    if len(depths) < 2 or np.ptp(depths) <= 0.2 * depths.max():
        raise _unfixed()
    slope = np.polyfit(depths, values, 1)[0] / Fill.uniform(1.0).rate(np.zeros((1, 1))).item()
    is_dense = len(depths) > 2 and np.corrcoef(depths, values)[0, 1] > 0.7
    return float(np.clip(abs(slope), 0.1, 2.0)) * (1 if is_dense else -1)


def _unfixed() -> InterpretationError:
    return InterpretationError(
        "The wells have no densities, and too few of unlike depth to tell the contrast. Give the "
        "density contrast."
    )
