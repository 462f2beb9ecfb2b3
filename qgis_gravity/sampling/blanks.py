"""Blanks that a file holds without declaring them."""

from __future__ import annotations

import numpy as np

from ..arrays import Array

#: Surfer's 1.70141e38, Geosoft's -1e32 and the ends of the 32-bit types all lie beyond this.
_HUGE = 1e9

_NINES = [10.0**digits - last for digits in range(3, 10) for last in (1, 0.1, 0.01, 0.001)]
_USUAL_BLANKS = np.array([*_NINES, 999.25, 32767, 32768, 65535], dtype=np.float32)
_ALWAYS_BLANK = 99999  # smaller ones could be gravity in uGal, or an elevation


def mask_blanks(values: Array) -> set[float]:
    """Set blanks to NaN, in place, and return the finite ones that were found.

    A number such as -9999 is a blank if it lies outside the range of the other values.
    """
    size = np.abs(values)
    if not (size >= _USUAL_BLANKS.min()).any():
        return set()
    with np.errstate(over="ignore"):
        blank = (size >= _HUGE) | np.isin(size.astype(np.float32), _USUAL_BLANKS)
    others = values[~blank & ~np.isnan(values)]
    if len(others):
        blank &= (size >= _ALWAYS_BLANK) | (values < others.min()) | (values > others.max())
    found = {float(value) for value in np.unique(values[blank]) if np.isfinite(value)}
    values[blank] = np.nan
    return found


def blank_warnings(name: str, found: set[float]) -> list[str]:
    if not found:
        return []
    listed = ", ".join(f"{value:g}" for value in sorted(found)[:5])
    return [f"{name} holds {listed} without declaring it a blank. It was taken as no data."]
