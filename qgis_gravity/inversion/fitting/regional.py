"""Polynomial regional fields, along a line or over an area."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...choices import regional_name, regional_order
from ...errors import InterpretationError
from .observations import Observations

#: Observations that a model must leave over, to judge its misfit by.
_SPARE = 2


@dataclass(frozen=True)
class Regional:
    """A polynomial of the given order; order -1 is no regional at all."""

    order: int
    centre: float
    scale: float
    coefficients: Array
    over_area: bool

    def __call__(self, along: Array, across: Array | float = 0.0) -> Array:
        sideways = across / self.scale + 0 * along if self.over_area else None
        return self.coefficients @ monomials(
            (along - self.centre) / self.scale, sideways, self.order
        )


class RegionalBasis:
    """Orthonormal polynomials at the observations. The first `terms(order)` span that order.

    They are `weighted`, and so is all that they are taken from.
    """

    def __init__(self, data: Observations, highest_order: int) -> None:
        self._over_area, self.weighted = data.across is not None, data.weighted
        self._scale = data.span / 2
        self._centre = data.ends[0] + self._scale
        sideways = None if data.across is None else data.across / self._scale
        along = (data.along - self._centre) / self._scale
        self._powers = data.weighted(monomials(along, sideways, highest_order))
        self.rows: Array = self._powers
        if highest_order >= 0:
            self.rows = np.ascontiguousarray(np.linalg.qr(self._powers.T)[0].T)

    def terms(self, order: int) -> int:
        return _terms(order, self._over_area)

    def remove(self, values: Array, order: int) -> Array:
        """What is left of each row of `values` once its best polynomial is subtracted."""
        rows, values = self.rows[: self.terms(order)], self.weighted(values)
        return values - (values @ rows.T) @ rows

    def fit(self, values: Array, order: int) -> Regional:
        terms = self.terms(order)
        rows, coefficients = self.rows[:terms], np.empty(0)
        if terms:
            coefficients = np.linalg.lstsq(
                rows @ self._powers[:terms].T, rows @ self.weighted(values), rcond=None
            )[0]
        return Regional(order, self._centre, self._scale, coefficients, self._over_area)


def candidate_orders(regional: str, data: Observations, unknowns: int) -> list[int]:
    """The orders to try for a named regional, beside a source with so many unknowns.

    ``auto`` never tries no regional, since the level of a Bouguer map is arbitrary.
    """
    order = regional_order(regional)
    orders = [0, 1, 2, 3] if order is None else [order]
    room = len(data) - unknowns - _SPARE
    fitting = [each for each in orders if _terms(each, data.across is not None) <= room]
    if not fitting:
        raise InterpretationError(
            f"{len(data)} samples are too few for a source with a {regional_name(orders[0])} "
            "regional. Draw a longer line, or choose a simpler regional."
        )
    return fitting


def _terms(order: int, over_area: bool) -> int:
    return (order + 1) * (order + 2) // 2 if over_area else order + 1


def monomials(along: Array, across: Array | None, order: int) -> Array:
    """As rows, by rising degree."""
    degree = [np.ones_like(along)]
    rows = []
    for _ in range(order + 1):
        rows += degree
        degree = [row * along for row in degree] + ([] if across is None else [degree[-1] * across])
    return np.array(rows).reshape(len(rows), len(along))
