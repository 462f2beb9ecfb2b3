"""Blanks that a file holds without declaring them."""

from __future__ import annotations

import numpy as np

from ..arrays import Array

#: Surfer's 1.70141e38, Geosoft's -1e32 and the ends of the 32-bit types all lie beyond this.
_HUGE = 1e9

_NINES = [10.0**digits - last for digits in range(3, 10) for last in (1, 0.1, 0.01, 0.001)]
_USUAL_BLANKS = np.array([*_NINES, 999.25, 32767, 32768, 65535], dtype=np.float32)
_ALWAYS_BLANK = 99999  # smaller ones could be gravity in uGal, or an elevation

#: These are ordinary values in mGal, so they are blanks only if they stand far apart from the rest.
_SMALL_BLANKS = np.array([-99, -99.9, -99.99, -99.999, 99.9, 99.99, 99.999], dtype=np.float32)
_APART = 3.0  # times the widest gap among the other values
_FEWEST_OTHERS = 5


def mask_blanks(values: Array, least: float = 0.0) -> set[float]:
    """Set blanks to NaN, in place, and return the finite ones that were found.

    A number such as -9999 is a blank if it lies outside the range of the other values. One whose
    size is below `least`, or a positive one below ten times that, never is: 999 m is a usual depth.
    """
    size = np.abs(values)
    if not (size >= 99).any():
        return set()
    with np.errstate(over="ignore"):
        blank = (size >= _HUGE) | np.isin(size.astype(np.float32), _USUAL_BLANKS)
        small = np.isin(values.astype(np.float32), _SMALL_BLANKS)
    others = values[~blank & ~small & ~np.isnan(values)]
    if len(others):
        blank &= (size >= _ALWAYS_BLANK) | (values < others.min()) | (values > others.max())
    levels = np.unique(others if small.any() else [])
    if len(levels) >= _FEWEST_OTHERS:
        margin = max(_APART * np.diff(levels).max(), 0.1 * np.ptp(levels))
        blank |= small & ((values < levels[0] - margin) | (values > levels[-1] + margin))
    blank &= (values <= -least) | (values >= 10 * least)
    found = {float(value) for value in np.unique(values[blank]) if np.isfinite(value)}
    values[blank] = np.nan
    return found


def blank_warnings(name: str, found: set[float]) -> list[str]:
    if not found:
        return []
    listed = ", ".join(f"{value:g}" for value in sorted(found)[:5])
    return [f"{name} holds {listed} without declaring it a blank. It was taken as no data."]
