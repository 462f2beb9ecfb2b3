"""Wells on a profile, and the one column of formations that they share."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...errors import InputError

#: g/cm3. A column whose mean contrast with the basement is smaller has no gravity to trace.
LEAST_CONTRAST = 0.01


@dataclass(frozen=True)
class Well:
    """A well at a distance along the line, with a top (m) and a density (g/cm3) for each formation.

    The last formation is the basement. Wells that are fitted together list the same formations,
    and one that is absent from a well has the top of the next. Whatever lies above the first top
    is given the first density.
    """

    position: float
    tops: Sequence[float]
    densities: Sequence[float]

    def __post_init__(self) -> None:
        if len(self.tops) != len(self.densities) or len(self.tops) < 2:
            raise InputError(
                "A well needs a top and a density for the basement and for each formation above "
                f"it; found {len(self.tops)} tops and {len(self.densities)} densities."
            )
        if not np.isfinite([self.position, *self.tops, *self.densities]).all():
            raise InputError("A well's position, tops and densities must all be numbers.")
        if (np.diff([0, *self.tops]) < 0).any():
            raise InputError(
                f"A well's tops must go down from 0 in order; found {list(self.tops)}."
            )

    @property
    def basement(self) -> float:
        return float(self.tops[-1])

    @property
    def thicknesses(self) -> Array:
        """Of the formations above the basement."""
        return np.diff([0.0, *self.tops[1:]])

    @property
    def contrasts(self) -> Array:
        """Of the formations above the basement, against it."""
        return np.array(self.densities[:-1], dtype=float) - self.densities[-1]


def mean_contrasts(wells: Sequence[Well]) -> Array:
    """Each formation's contrast, weighted by its thickness in each well."""
    if len({len(well.tops) for well in wells}) != 1:
        raise InputError("Expected one well or more, all with the same number of formations.")
    weights = np.array([well.thicknesses for well in wells]) + 1e-9
    return np.average([well.contrasts for well in wells], axis=0, weights=weights)


def proportions(wells: Sequence[Well], along: Array) -> Array:
    """Each top as a share of the basement's depth, (formations, points), linear between wells.

    A well on outcropping basement has no proportions, and takes its neighbours'.
    """
    deep = sorted((well for well in wells if well.basement > 0), key=lambda well: well.position)
    if not deep:
        raise InputError(
            "The basement is at the surface in every well, so there is no column to trace."
        )
    shares = np.array([np.array(well.tops) / well.basement for well in deep])
    return np.array([np.interp(along, [well.position for well in deep], top) for top in shares.T])
