"""Finding and refining bodies by least squares, on a line or over an area."""

from __future__ import annotations

import math
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ..fitting.model_choice import Ranking, rank
from ..fitting.observations import Observations
from ..fitting.regional import RegionalBasis
from ..fitting.separable import Solution, solve
from .scan import Scan
from .shapes import FORMS, THIN_FAULT, Body, body_kernel, from_parameters, to_parameters

#: Bodies, and a regional order.
Start = tuple[Sequence[Body], int]

_UNLIKELY = 12.0  # -2 log of a prior probability
_MOST_TURN = math.radians(80)
_MOST_SHIFT = 1.5  # of its depth or its half-width, from where a body starts on the map


@dataclass(frozen=True)
class Model:
    """Bodies at their least-squares optimum."""

    bodies: tuple[Body, ...]
    solution: Solution
    search: BodySearch


class BodySearch:
    """Fits bodies to one set of observations, with any of the given regional orders."""

    def __init__(self, data: Observations, orders: Sequence[int]) -> None:
        self.data, self.orders = data, orders
        self.basis = RegionalBasis(data, max(orders))
        self.on_map = data.across is not None
        self._scans: dict[bool, Scan] = {}

    def with_gravity(self, gravity: Array) -> BodySearch:
        """A search of other values at the same places, which shares what depends on those alone."""
        other = copy(self)
        other.data = self.data.with_gravity(gravity)
        return other

    def refine(self, starts: Sequence[Start]) -> list[Model]:
        """Take each start to the nearest optimum."""
        return refine_together([self], starts)

    def rank(self, models: Sequence[Model]) -> Ranking:
        handicaps = [sum(map(self._handicap, model.bodies)) for model in models]
        return rank([model.solution for model in models], self.data, np.array(handicaps))

    def _handicap(self, body: Body) -> float:
        """-2 log of a body's prior probability. A line is drawn across its anomaly, so a body is
        unlikely if it lies at an end of the line, or if the regional cancels most of it."""
        data, hidden = self.data, 0.0
        if not self.on_map and body.shape != THIN_FAULT:
            room = min(body.position - data.ends[0], data.ends[1] - body.position)
            hidden = max(1 - max(room, 0.0) / body.half_width, 0.0)
        cancelled = math.log(max(abs(body.peak) / (2 * data.relief), 1.0))
        return _UNLIKELY * (hidden + cancelled)

    def limits(self, start: Body) -> list[tuple[float, float]]:
        """On a line a body may be anywhere. On the map it stays near its start, so that a
        stronger neighbour cannot draw it away."""
        depths = self.data.log_depths
        if not self.on_map:
            return [self.data.ends, depths]
        reach = _MOST_SHIFT * max(start.depth, start.half_width)
        third = (start.offset - reach, start.offset + reach)
        return [
            (start.position - reach, start.position + reach),
            depths,
            third if FORMS[start.shape].round else (-_MOST_TURN, _MOST_TURN),
        ]

    def scan(self, gravity: Array, orders: Sequence[int], step: bool = False) -> list[Body]:
        """For each order, the trial body that explains most of `gravity`: a start for `refine`."""
        if step not in self._scans:
            self._scans[step] = Scan(self.data, max(self.orders), step)
        return self._scans[step].best(gravity, orders)


def refine_together(searches: Sequence[BodySearch], starts: Sequence[Start]) -> list[Model]:
    """`BodySearch.refine` for searches at the same places. Each has an equal run of `starts`."""
    first, each = searches[0], len(starts) // len(searches)
    shapes = [[body.shape for body in bodies] for bodies, _ in starts]
    limits = np.array([[first.limits(body) for body in bodies] for bodies, _ in starts])
    parameters = np.array(
        [[to_parameters(body, first.on_map) for body in bodies] for bodies, _ in starts]
    )
    solutions = solve(
        body_kernel(shapes, first.data.along, first.data.across),
        parameters.reshape(len(starts), -1),
        (limits[..., 0].reshape(len(starts), -1), limits[..., 1].reshape(len(starts), -1)),
        np.array([search.data.gravity for search in searches]),
        first.basis,
        [order for _, order in starts],
    )
    models = []
    for index, (names, fit) in enumerate(zip(shapes, solutions)):
        bodies = map(from_parameters, names, fit.parameters.reshape(len(names), -1), fit.amplitudes)
        models.append(Model(tuple(bodies), fit, searches[index // each]))
    return models
