"""What a fit is told besides the gravity."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...arrays import Array

_MOST_HOLES = 20  # of each kind

#: g/cm3, in size. Most intrusions, salt and sediments differ from their host by this much.
USUAL, PLAUSIBLE = 0.25, (0.1, 0.6)

#: Percent. Samples of one rock scatter by more than this, so a given contrast is never exact.
USUAL_ERROR = 5.0


class Contrast(NamedTuple):
    """Its size in g/cm3, or None if it is not known; and its error in percent."""

    size: float | None = None
    error: float | None = None

    @property
    def usual(self) -> float:
        """The logarithm of its likeliest size."""
        return math.log(self.size or USUAL)

    @property
    def ends(self) -> tuple[float, float]:
        if not self.size:
            return PLAUSIBLE
        factor = 1 - (USUAL_ERROR if self.error is None else self.error) / 100
        return self.size * factor, self.size / factor

    @property
    def cases(self) -> list[tuple[float, float]]:
        """Means and deviations of its logarithm, which together cover its range.

        A wide range is cut in three, because depths are far from linear in it.
        """
        reach = math.log(self.ends[1] / self.ends[0]) / 2
        if reach < 0.15:
            return [(self.usual, reach / 2)]
        return [(self.usual + side * reach * 2 / 3, reach / 4) for side in (0, -1, 1)]


class Known(NamedTuple):
    """Upright holes, each with a value in every array. Outcrop is a hole that starts in the rock.

    Attributes
    ----------
    ground, end
        The elevations at which it starts and ends.
    top, base
        The elevations at which it enters the rock and leaves it; NaN if it does not.
    """

    along: Array
    across: Array
    ground: Array
    top: Array
    base: Array
    end: Array

    def chosen(self, which: Array) -> Known:
        return Known(*(each[which] for each in self))

    def thinned(self, is_wanted: Array) -> Known | None:
        """As many of those wanted as a fit can carry, of both the wells and the outcrop."""
        is_well = self.end < self.ground
        kinds = (np.flatnonzero(is_wanted & each) for each in (is_well, ~is_well))
        some = np.concatenate([each[:: len(each) // _MOST_HOLES + 1] for each in kinds])
        return self.chosen(some) if len(some) else None

    @property
    def meets(self) -> Array:
        return np.isfinite(self.top)

    @property
    def lowest(self) -> Array:
        """The elevation of the deepest of the rock that each shows; NaN if it shows none."""
        return np.where(self.meets, np.fmax(self.base, self.end), np.nan)


class Given(NamedTuple):
    """
    Attributes
    ----------
    order
        Of a polynomial regional; None for the background's own.
    sign
        Of the contrast; 0 if it is not known.
    top
        In metres below the ground, if it is known.
    resolution
        The spacing in metres of the stations behind a grid, or else of its cells.
    """

    order: int | None = None
    contrast: Contrast = Contrast()
    sign: float = 0.0
    top: float | None = None
    known: Known | None = None
    resolution: float = 0.0
