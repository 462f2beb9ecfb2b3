"""Telling the Earth's whole gravity from an anomaly."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..errors import InputError

_LEAST, _MOST = 9.76, 9.84  # m/s2: on a mountain at the equator, and at a pole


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


def check_is_anomaly(gravity: Array) -> None:
    if is_absolute(gravity):
        raise InputError(
            f"These values, about {np.nanmedian(gravity):,.6g}, are absolute gravity and not an "
            "anomaly: they follow height and latitude, and not the rocks. Reduce them to a Bouguer "
            "anomaly first, or choose the column or band that holds one."
        )
