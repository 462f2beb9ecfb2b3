"""Telling the Earth's whole gravity, and a derivative, from an anomaly."""

from __future__ import annotations

import re

import numpy as np

from ..arrays import Array, rms
from ..errors import InputError
from .grid import Grid

REDUCE_IT = "Reduce stations (qgis-gravity reduce) makes a Bouguer anomaly of it."

_LEAST, _MOST = 9.76, 9.84  # m/s2: on a mountain at the equator, and at a pole
LARGEST_ANOMALY = 1000.0  # mGal: none on Earth reaches this

#: mGal/m. Observed gravity falls with height by the free-air gradient, less the rock's attraction.
#: A Bouguer anomaly over mountains that float falls too, but by no more than that attraction, 0.11.
_OBSERVED_GRADIENTS = -0.33, -0.15
_LEAST_CORRELATION = 0.8  # with height, below which the gradient may be chance
_FEWEST = 8  # stations
_LEAST_RELIEF = 1.0  # m RMS, below which a body's own anomaly may follow the ground as steeply

_GRADIENT_UNIT = re.compile(r"(?i).*gals? ?(/|per) ?k?m|e[o\u00f6]tv[o\u00f6]s")


def is_absolute(gravity: Array) -> bool:
    """Whether the values are about 9.8 m/s2, in any usual unit.

    An anomaly could be 9.8 or 980 too, but would not then be level to a thousandth.
    """
    known = gravity[np.isfinite(gravity)]
    if not len(known):
        return False
    middle = float(np.median(known))
    is_level = 0 < np.ptp(known) < 1e-3 * middle
    powers = (5, 6, 8, *((0, 2) if is_level else ()))
    return any(_LEAST < middle / 10**power < _MOST for power in powers)


def unreduced_warning(gravity: Array, places: Array, heights: Array | None) -> str:
    """Why these may be readings that have lost their leading digits, or are relative to a base.

    Empty if nothing suggests it. `places` has a row for each station. The text needs a subject.
    """
    advice = "Reduce it to a Bouguer anomaly first, or the depths will be wrong."
    gradient = None if heights is None else _observed_gradient(gravity, places, heights)
    if is_absolute(gravity):  # which a fit refuses
        return ""
    if gradient is not None:
        return (
            f"falls by {-gradient:.2f} mGal for each metre of height, as observed gravity does and "
            f"an anomaly does not. {advice}"
        )
    if abs(np.median(gravity)) > LARGEST_ANOMALY:
        return (
            f"is about {np.median(gravity):,.0f} mGal, which no anomaly is. Either its unit is "
            f"wrong, or it is observed gravity without its leading digits. {advice}"
        )
    return ""


def _observed_gradient(gravity: Array, places: Array, heights: Array) -> float | None:
    """The gradient with height, as it is or beside a regional slope, if it is that of readings."""
    known = np.isfinite(gravity + heights)
    if known.sum() < _FEWEST:
        return None
    both, places = np.column_stack([heights, gravity])[known], places[known]
    both, places = both - both.mean(axis=0), places - places.mean(axis=0)
    for height, value in (both.T, (both - places @ np.linalg.lstsq(places, both, None)[0]).T):
        if rms(height) > _LEAST_RELIEF:
            gradient = float(height @ value / (height @ height))
            is_close = -gradient * rms(height) > _LEAST_CORRELATION * rms(value)
            if is_close and _OBSERVED_GRADIENTS[0] < gradient < _OBSERVED_GRADIENTS[1]:
                return gradient
    return None


def check_is_anomaly(gravity: Array) -> None:
    if is_absolute(gravity):
        raise InputError(
            f"These values, about {np.nanmedian(gravity):,.6g}, are absolute gravity and not an "
            f"anomaly: they follow height and latitude, and not the rocks. {REDUCE_IT} Or choose "
            "the column or band that holds one."
        )


def check_is_gravity(grid: Grid) -> None:
    """Refuse a grid that says that it holds a derivative, or densities."""
    if grid.unit == "g/cm3":
        raise InputError(
            f"The grid {grid.name} holds densities, and not gravity. Use a Bouguer grid."
        )
    if grid.derivative or _GRADIENT_UNIT.fullmatch(grid.unit.strip()):
        what = grid.derivative.replace("-", " ") or f"gradient, in {grid.unit}"
        raise InputError(
            f"The grid {grid.name} is a {what}, and not gravity, so any depth from it would be "
            "wrong. Use the Bouguer grid that it was made from."
        )
