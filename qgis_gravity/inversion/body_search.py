"""Finding and refining bodies by least squares, on a line or over an area."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from .bodies import (
    FORMS,
    HORIZONTAL_CYLINDER,
    SPHERE,
    THIN_FAULT,
    Body,
    body_kernel,
    from_parameters,
    to_parameters,
)
from .model_choice import Ranking, rank
from .observations import Observations
from .regional import RegionalBasis
from .separable import Solution, solve

_SCAN_SAMPLES = 250
_SCAN_CELLS = 500
_UNLIKELY = 12.0  # -2 log of a prior probability
_MOST_TURN = math.radians(80)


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

    def refine(self, starts: Sequence[tuple[Sequence[Body], int]]) -> list[Model]:
        """Take each start, its bodies and its regional order, to the nearest optimum."""
        shapes = [[body.shape for body in bodies] for bodies, _ in starts]
        limits = np.array([[self._limits(body) for body in bodies] for bodies, _ in starts])
        solutions = solve(
            body_kernel(shapes, self.data.along, self.data.across),
            np.array(
                [
                    [p for body in bodies for p in to_parameters(body, self.on_map)]
                    for bodies, _ in starts
                ]
            ),
            (limits[..., 0].reshape(len(starts), -1), limits[..., 1].reshape(len(starts), -1)),
            self.data.gravity,
            self.basis,
            [order for _, order in starts],
        )
        return [
            Model(
                tuple(
                    map(
                        from_parameters,
                        names,
                        fit.parameters.reshape(len(names), -1),
                        fit.amplitudes,
                    )
                ),
                fit,
                self,
            )
            for names, fit in zip(shapes, solutions)
        ]

    def rank(self, models: Sequence[Model]) -> Ranking:
        handicaps = [sum(map(self._handicap, model.bodies)) for model in models]
        return rank([model.solution for model in models], self.data, np.array(handicaps))

    def _handicap(self, body: Body) -> float:
        """A line is drawn across its anomaly. So, unless the data insist, prefer a body that the
        line shows to one that stands in for a regional at its end, or that a regional mostly
        cancels."""
        data = self.data
        room = min(body.position - data.along.min(), data.along.max() - body.position)
        hidden = (
            0.0
            if self.on_map or body.shape == THIN_FAULT
            else max(1 - max(room, 0.0) / body.half_width, 0.0)
        )
        cancelled = math.log(max(abs(body.peak) / (2 * data.relief), 1.0))
        return _UNLIKELY * (hidden + cancelled)

    def _limits(self, start: Body) -> list[tuple[float, float]]:
        """On a line a body may be anywhere. On the map it stays near its start, so that a
        stronger neighbour cannot draw it away."""
        depths = self.data.log_depths
        if not self.on_map:
            return [(self.data.along[0], self.data.along[-1]), depths]
        reach = 1.5 * max(start.depth, start.half_width)
        third = (start.offset - reach, start.offset + reach)
        return [
            (start.position - reach, start.position + reach),
            depths,
            third if FORMS[start.shape].round else (-_MOST_TURN, _MOST_TURN),
        ]

    def scan(self, gravity: Array, orders: Sequence[int], step: bool = False) -> list[Body]:
        """For each order, the trial body that explains most of `gravity`: a start for `refine`.

        Trial depths double; at each, trial positions lie about one depth apart.
        """
        data, basis = Observations(self.data.along, gravity, self.data.across), self.basis
        if len(data) > (_SCAN_CELLS if self.on_map else _SCAN_SAMPLES):
            data = data.thinned(_SCAN_CELLS) if self.on_map else data.averaged(_SCAN_SAMPLES)
            basis = RegionalBasis(data, max(orders))
        position, offset, depth = _trial_bodies(data)
        ratio = (data.along - position[:, None]) / depth[:, None]
        if step:
            shape, curves = THIN_FAULT, 0.5 + np.arctan(ratio) / np.pi
        elif data.across is None:
            shape, curves = HORIZONTAL_CYLINDER, 1 / (1 + ratio * ratio)
        else:
            curves = 1 / (1 + ratio**2 + ((data.across - offset[:, None]) / depth[:, None]) ** 2)
            shape, curves = SPHERE, curves * np.sqrt(curves)

        energy, in_regional = np.einsum("tn,tn->t", curves, curves), (curves @ basis.rows.T) ** 2
        found = []
        for order in orders:
            left = np.maximum(
                energy - in_regional[:, : basis.terms(order)].sum(axis=1), 1e-9 * energy
            )
            match = curves @ basis.remove(data.gravity, order)
            best = int(np.argmax(match**2 / left))
            peak = match[best] / left[best]
            found.append(
                Body(shape, FORMS[shape].q, position[best], depth[best], peak, offset[best])
            )
        return found


def _trial_bodies(data: Observations) -> Array:
    """Rows of position, offset and depth."""
    low, span = data.along.min(), data.span
    trials = []
    count = 3
    while count == 3 or span / count > (0.6 if data.across is None else 1.2) * data.spacing:
        depth = span / count * (1.5 if data.across is None else 1.0)
        position, offset = low + np.arange(count + 1) * (span / count), np.zeros(1)
        if data.across is not None:
            offset = np.linspace(
                data.across.min(), data.across.max(), int(np.ptp(data.across) / depth) + 2
            )
        level = np.empty((3, len(position), len(offset)))
        level[0], level[1], level[2] = position[:, None], offset, depth
        trials.append(level.reshape(3, -1))
        count *= 2
    return np.concatenate(trials, axis=1)
