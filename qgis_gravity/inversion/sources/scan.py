"""A coarse search of every position and depth, to start a fit from.

Trial depths double; at each, trial positions lie about one depth apart.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...arrays import Array
from ..fitting.observations import Observations
from ..fitting.regional import RegionalBasis
from .shapes import FORMS, HORIZONTAL_CYLINDER, SPHERE, THIN_FAULT, Body

_MOST_SAMPLES, _MOST_CELLS, _FEWEST_STEPS = 250, 500, 3

#: The least step between trials, in spacings; and their depth, in steps. A map's trials cost more.
_ON_LINE, _ON_MAP = (0.6, 1.5), (1.2, 1.0)


class Scan:
    """The curves of trial bodies, or of trial steps, at the places of some observations."""

    def __init__(self, places: Observations, highest_order: int, step: bool) -> None:
        self._places = places
        data = self._fewer(places.gravity)
        self._basis = RegionalBasis(data, highest_order)
        self._trials = _trial_bodies(data)
        position, offset, depth = self._trials[:, :, None]
        curves = data.along - position
        curves /= depth
        if step:
            self._shape, curves = THIN_FAULT, 0.5 + np.arctan(curves) / np.pi
        elif data.across is None:
            self._shape, curves = HORIZONTAL_CYLINDER, 1 / (1 + curves * curves)
        else:
            curves = 1 / (1 + curves**2 + ((data.across - offset) / depth) ** 2)
            self._shape, curves = SPHERE, curves * np.sqrt(curves)
        self._curves = curves
        # What is left of each curve's sum of squares after 0, 1, 2, ... terms of the regional
        energy = np.einsum("tn,tn->t", curves, curves)
        left = np.cumsum([energy, *-((self._basis.rows @ curves.T) ** 2)], axis=0)
        self._left = np.maximum(left, 1e-9 * energy)

    def _fewer(self, gravity: Array) -> Observations:
        data = Observations(self._places.along, gravity, self._places.across)
        return data.averaged(_MOST_SAMPLES) if data.across is None else data.thinned(_MOST_CELLS)

    def best(self, gravity: Array, orders: Sequence[int]) -> list[Body]:
        """For each order, the trial that explains most of `gravity`."""
        gravity, found = self._fewer(gravity).gravity, []
        for order in orders:
            match = self._curves @ self._basis.remove(gravity, order)
            peaks = match / self._left[self._basis.terms(order)]
            index = np.argmax(match * peaks)
            position, offset, depth = self._trials[:, index].tolist()
            q, peak = FORMS[self._shape].q, float(peaks[index])
            found.append(Body(self._shape, q, position, depth, peak, offset))
        return found


def _trial_bodies(data: Observations) -> Array:
    """Rows of position, offset and depth."""
    low, span = data.ends[0], data.span
    closest, deeper = _ON_LINE if data.across is None else _ON_MAP
    trials: list[Array] = []
    count = _FEWEST_STEPS
    while not trials or span / count > closest * data.spacing:
        depth = deeper * span / count
        position, offset = low + np.arange(count + 1) * (span / count), np.zeros(1)
        if data.across is not None:
            rows = int(np.ptp(data.across) / depth) + 2
            offset = np.linspace(data.across.min(), data.across.max(), rows)
        level = np.empty((3, len(position), len(offset)))
        level[0], level[1], level[2] = position[:, None], offset, depth
        trials.append(level.reshape(3, -1))
        count *= 2
    return np.concatenate(trials, axis=1)
