"""Blanks that a file holds without declaring them."""

from __future__ import annotations

import numpy as np

from ..arrays import Array

#: Surfer's 1.70141e38, Geosoft's -1e32 and the ends of single precision all lie beyond this.
_HUGE = 1e30


def mask_blanks(values: Array) -> set[float]:
    """Set blanks to NaN, in place, and return the finite ones that were found."""
    blank = np.abs(values) >= _HUGE
    found = {float(value) for value in np.unique(values[blank]) if np.isfinite(value)}
    values[blank] = np.nan
    return found
