"""The depth to basement with its interval, under a map or a profile."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Callable, NamedTuple

import numpy as np
from scipy.spatial import cKDTree
from scipy.special import stdtrit

from ...arrays import Array
from ...errors import InterpretationError
from ...interruption import checkpoint
from ..fitting.given import USUAL_ERROR
from .forward import Fill
from .kriging import Kriging
from .lattice import Lattice
from .search import Search
from .ties import Ties
from .trust import UNKNOWN, Trust

#: A standard error in the logarithm of the contrast at which the wells told next to nothing.
_UNFIXED = 0.6

#: The standard error that wells may find in a contrast whose own error is not stated. It is the
#: whole fill's contrast that counts, which a figure from a table seldom gives any closer.
_UNTESTED = 0.15

#: Metres. If compaction is not given, its inverse has the inverse of this as its standard error.
_USUAL_COMPACTION = 3000.0

#: An interval allows for a compaction that is not given until it leaves this share of the contrast.
_MOST_COMPACTED = 0.1
_MANY = 10  # wells: one among more hardly moves the trust, which is slow to find
_GRANTED = 8  # degrees of freedom in the sizes of the errors, before the ties add theirs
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
        is_outcrop = search.lattice.at(search.ties.outcrop.astype(float), places) > 0.99
        found = self._predicted(search.kriging, search.trust, places)
        depths = Depths(*np.where(is_outcrop, 0.0, found))
        if not search.ties.is_short.any():
            return depths
        short = search.ties.is_short
        apart, nearest = cKDTree(search.ties.places[short]).query(places)
        least = search.ties.depths[short][nearest] * np.maximum(1 - apart / search.belief.reach, 0)
        best = np.maximum(depths.best, least)
        high = np.maximum(depths.high, np.maximum(best, (1 + _BELOW_SHORT) * least))
        return Depths(best, np.maximum(depths.low, least), high)

    @cached_property
    def depths(self) -> Depths:
        """At every cell."""
        lattice = self.search.lattice
        return Depths(*(each.reshape(lattice.shape) for each in self.depths_at(lattice.places)))

    @cached_property
    def folds(self) -> list[Array]:
        """The wells that are left out together, as a test: one at a time if they are few."""
        tied = np.flatnonzero(self.search.is_tied)
        groups = self.search.ties.groups[tied]
        return [tied[groups == each] for each in np.unique(groups)]

    @cached_property
    def blind(self) -> Depths:
        """At each well, as the other ties predict it; NaN if there are none."""
        search, ties = self.search, self.search.ties
        found = self._predicted(search.kriging, search.trust, ties.places)
        trust = search.trust if search.is_tied.sum() > _MANY else None
        for fold in self.folds:
            others = np.setdiff1d(np.flatnonzero(search.is_tied), fold)
            if len(search.kriging.values) > len(fold) or search.bands.order == -1:
                found[:, fold] = self._predicted(*search.tied_to(others, trust), ties.places[fold])
            else:
                found[:, fold] = np.nan
        return Depths(*found)

    @cached_property
    def regional(self) -> Array:
        """The polynomial that was asked for; or else what the fill leaves, smoothed."""
        search = self.search
        if search.bands.order is not None:
            return search.level + search.regional
        return search.level + search.lattice.smoothed(
            search.data - self.own, search.belief.reach / 4
        )

    @cached_property
    def own(self) -> Array:
        """The attraction of the depths that meet the ties."""
        return self.search.attraction(self.depths.best, self.search.fill)

    @property
    def share(self) -> float:
        """Of the gravity's variation, how much is read as depth."""
        bands = self.search.bands
        other = self.search.kriging.factors[2 : 2 + len(bands.maps)]
        return 1 - float(np.average(other, weights=bands.maps.var(axis=(1, 2)) + 1e-12))

    @property
    def fitted(self) -> Array:
        return self.regional + self.own

    def _predicted(self, kriging: Kriging, trust: Trust, places: Array) -> Array:
        """As rows: the depth, and the two ends of its interval."""
        search, lattice = self.search, self.search.lattice
        (scale, scale_error), (fading, fading_error) = trust.scale, trust.fading
        fill = search.given.changed(scale, fading)
        deepest = search.deepest(fill)
        at_ties = lattice.at(search.sharp, kriging.ties.places) - kriging.values
        deep = fill.at(lattice, kriging.ties.places).depth_of(at_ties, deepest)
        shown = np.array([at_ties, at_ties * deep]) @ kriging.covariance.inverse_root.T
        changes = np.maximum(fading + np.array([[2], [-2]]) * fading_error, 0.0) - max(fading, 0.0)
        found, wide = [], stdtrit(_GRANTED + len(at_ties), 0.975)
        for piece in np.array_split(places, len(places) * (len(at_ties) + 1) // 50_000 + 1):
            checkpoint()
            background, error, known = kriging.predict(search.sites(piece))
            own, column = lattice.at(search.sharp, piece) - background, fill.at(lattice, piece)
            best = column.depth_of(own, deepest)
            # An error in the contrast or the fading matters as far as the ties do not take it out.
            by_scale, by_fading = np.array([own, own * best]) - shown @ known.T
            reach = wide * np.hypot(error, scale_error * by_scale) * np.sign(column.rate(best))
            low, high = (column.depth_of(own + each, deepest) for each in (-reach, reach))
            high = np.where(high < deepest, high, np.inf)
            moves = changes * by_fading / (2 * column.rate(best))
            up = np.hypot(best - low, moves.min(axis=0))
            down = np.hypot(high - best, _compounded(moves.max(axis=0), best))
            found.append([best, np.maximum(best - up, 0.0), best + down])
        return np.hstack(found)


def _compounded(move: Array, depth: Array) -> Array:
    """The whole of a deepening by compaction, of which `move` is the linear part. The deeper fill
    has still less contrast, so it takes more of it again."""
    lost = np.clip(2 * move / np.maximum(depth, 1.0), 1e-9, 1 - _MOST_COMPACTED)
    return np.maximum(depth * (-np.log1p(-lost) / lost - 1), move)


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
    is_parabolic: bool = False,
    height: Array | float = 0.0,
) -> Basin:
    """Fit the basement under gravity in mGal, in which NaN marks a gap.

    Parameters
    ----------
    contrasts, shares, is_parabolic
        As in `Fill`. Without `contrasts`, the fill has one, which the wells must fix.
    order
        Of a polynomial regional; -1 for none, and None for the background's layers.
    contrast_error
        In percent, as the half-width of a 95% interval.
    compaction
        In metres; 0 for none, and None if it is not known.
    progress
        Is told the share that is done, and may raise to cancel.
    height
        Of the observations above the fill, in metres.
    """
    error = (USUAL_ERROR if contrast_error is None else contrast_error) / 200
    is_found = contrasts is None
    if contrasts is None:
        contrasts, shares = np.array([_first_contrast(lattice, gravity, ties)]), np.ones((1, 1, 1))
    fill = Fill(contrasts, shares, compaction or math.inf, is_parabolic and bool(compaction))
    error = UNKNOWN if is_found else error
    may_compact = compaction is None and np.abs(fill.contrasts).max() < _FLUID
    if contrast_error is None and np.count_nonzero(ties.depths) > 1:
        error = max(error, _UNTESTED)
    # A fill that still shows at the deepest well cannot fade much faster than that is deep.
    fading = 1 / max(_USUAL_COMPACTION, 2 * ties.depths.max(initial=0.0)) if may_compact else 0.0
    search = Search(lattice, gravity, fill, ties, order, np.array([error, fading]), height)
    search.solve(progress)
    size = float(np.abs(search.fill.contrasts).max())
    if is_found and not (search.trust.scale[1] < _UNFIXED and 0.02 < size < 3):
        raise _unfixed()
    return Basin(search, may_compact)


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
