"""Finding and refining a fault by least squares, on a line or over an area."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ..fitting.observations import Observations
from ..fitting.regional import RegionalBasis, candidate_orders
from ..fitting.separable import Solution, solve
from ..sources.search import BodySearch
from .slab import POSITION, THROW, TILT, TURN, Fault, Trace, fault_kernel, fault_of, parameters_of

#: The range of the THROW parameter: from a fiftieth of the upper depth to fifty times it.
LEAST_THROW, MOST_THROW = -math.log(50), math.log(50)

#: THROW for a plain step, whose lower slab is out of sight.
STEP = math.log(1e7)

MOST_TILT = math.radians(80)
_MOST_TURN = math.radians(80)
_START_THROWS = 0.2, 1.0, 5.0
_START_ANGLES = 35.0, 90.0, 145.0


class Start(NamedTuple):
    parameters: Array
    side: int
    order: int
    hold_throw: bool = False

    def with_throw(self, log_throw: float, hold: bool = True) -> Start:
        parameters = self.parameters.copy()
        parameters[THROW] = log_throw
        return self._replace(parameters=parameters, hold_throw=hold)


@dataclass(frozen=True)
class FaultModel:
    """A fault at its optimum. Its Jacobian has rows for the `free` parameters only."""

    fault: Fault
    solution: Solution
    free: Array

    @property
    def is_step(self) -> bool:
        return bool(self.solution.parameters[THROW] > MOST_THROW + 1)

    @property
    def start(self) -> Start:
        return Start(self.solution.parameters, self.fault.side, self.solution.order)

    def influence(self) -> Array:
        """How each parameter responds to each observation: not at all if it is held."""
        rows = np.zeros((len(self.free), len(self.solution.residual)))
        rows[self.free] = self.solution.influence()[-self.free.sum() :]
        return rows


class FaultSearch:
    """Fits a fault to one set of observations. `trace` and `amplitude` are held if given."""

    def __init__(
        self, data: Observations, regional: str, trace: Trace | None, amplitude: float | None
    ) -> None:
        self.data, self.trace, self.amplitude = data, trace, amplitude
        self.orders = candidate_orders(regional, data, unknowns=5)
        self.basis = RegionalBasis(data, max(*self.orders, 0))

    def scan(self) -> list[Fault]:
        """Rough faults, for each place where a step explains most of a line."""
        steps = BodySearch(self.data, [0, 1, 2]).scan(self.data.gravity, [0, 1, 2], step=True)
        edges = {(step.position, step.depth) for step in steps}
        # A fault of small throw and low dip gives a high or a low more than a step.
        bell = BodySearch(self.data, [1]).scan(self.data.gravity, [1])[0]
        return [
            Fault(1.0, edge + z / math.tan(math.radians(angle)), z, z * (1 + throw), angle)
            for edge, z in sorted({*edges, (bell.position, bell.depth)})
            for throw in _START_THROWS
            for angle in _START_ANGLES
        ]

    def optima(self, guesses: Sequence[Fault]) -> list[FaultModel]:
        """For each regional order the best fault, and then the best plain step."""
        # While both the level and K are free, one side stands for both: see `Fault.mirrored`.
        sides = (1,) if self.amplitude is None and min(self.orders) >= 0 else (1, -1)
        points = [parameters_of(guess, self.trace) for guess in guesses]
        first = [Start(*each) for each in product(points, sides, self.orders[:2])]
        rough = _best_of_each_order(self.refine(first))
        starts = [model.start._replace(order=order) for model in rough for order in self.orders]
        faults = _best_of_each_order(self.refine(starts))
        # A step has no level of its own, so it always gets a constant.
        steps = [
            model.start._replace(order=max(model.solution.order, 0), side=side).with_throw(STEP)
            for model in faults
            for side in sides
        ]
        return faults + _best_of_each_order(self.refine(steps))

    def refine(self, starts: Sequence[Start]) -> list[FaultModel]:
        data, sides = self.data, np.array([start.side for start in starts])
        low, high = np.array([self._limits(start) for start in starts]).transpose(2, 0, 1)
        solutions = solve(
            fault_kernel(sides, data.along, data.beside, self.trace),
            np.array([start.parameters for start in starts]),
            (low, high),
            data.gravity,
            self.basis,
            [start.order for start in starts],
            None if self.amplitude is None else np.full((len(starts), 1), self.amplitude),
        )
        models = []
        for start, solution, free in zip(starts, solutions, low < high):
            rows = np.append(np.ones(len(solution.jacobian) - len(free), bool), free)
            fault = fault_of(solution.parameters, solution.amplitudes[0], start.side, self.trace)
            solved = replace(solution, jacobian=solution.jacobian[rows])
            models.append(FaultModel(fault, solved, free))
        return models

    def _limits(self, start: Start) -> list[tuple[float, float]]:
        data = self.data
        limits = [
            data.ends,
            data.log_depths,
            (LEAST_THROW, MOST_THROW),
            (-MOST_TILT, MOST_TILT),
            (-_MOST_TURN, _MOST_TURN),
        ]
        if self.trace:
            limits[POSITION] = self.trace.distance, self.trace.distance
        elif start.parameters[THROW] == STEP:  # only a known origin gives a step a dip
            limits[TILT] = 0.0, 0.0
        if start.hold_throw:
            limits[THROW] = start.parameters[THROW], start.parameters[THROW]
        if data.across is None:
            limits[TURN] = 0.0, 0.0
        return limits


def _best_of_each_order(models: Sequence[FaultModel]) -> list[FaultModel]:
    best: dict[int, FaultModel] = {}
    for model in sorted(models, key=lambda model: model.solution.rss):
        best.setdefault(model.solution.order, model)
    return [best[order] for order in sorted(best)]
