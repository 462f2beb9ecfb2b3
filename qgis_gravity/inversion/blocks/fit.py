"""Adjusting the vertices and the contrasts that are free, while staying near the drawing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...errors import InterpretationError
from ...limits import MOST_UNKNOWNS
from ..background.covariance import Covariance
from ..background.model import polynomial_rows
from ..fitting.observations import Observations
from ..fitting.posterior import Prior, Problem
from .block import Block, Ground, first_fault
from .forward import edge_gravity, signed, summed_gravity

#: How far each is expected to move: a vertex, as a share of its block's size; and a contrast.
_VERTEX, _CONTRAST = 0.15, 0.4
_FROM_ZERO = 0.2  # g/cm3: how far a contrast of 0 is expected to move
_LEAST_HEIGHT = 0.3  # of its depth: the height that a thinner block is taken to have
_FEW_VERTICES = 8  # with more, each moves less, or the outline would turn ragged

#: Of the gravity's range: the misfit that is not worth bending the drawing for, on so many
#: stations. More stations than that do not make it worth more.
_NOISE, _USUAL_STATIONS = 0.01, 50
_MOST_STATIONS, _MOST_STEPS = 300, 40


def fit_blocks(
    blocks: Sequence[Block],
    ground: Ground,
    gravity: Array,
    order: int,
    stations: Ground | None = None,
) -> list[Block]:
    """With a regional of this order. No step is taken that makes a block impossible.

    A vertex that blocks share moves only if it is free in all of them. One on the ground slides
    along it, and one at an end of the line, in a block that runs on, only up and down.
    The `stations` are by default on the ground.
    """
    unknowns = _Unknowns(blocks, ground)
    known = np.flatnonzero(np.isfinite(gravity))
    some = known[np.unique(np.linspace(0, len(known) - 1, _MOST_STATIONS).astype(int))]
    data = Observations.on_line(ground.along[some], gravity[some])
    ends = Ground(*(np.r_[each[0], each[some], each[-1]] for each in stations or ground))

    def model(parameters: Array) -> tuple[Array, Array]:
        trial = unknowns.blocks(parameters)
        is_turned = any(new.area * old.area <= 0 for new, old in zip(trial, blocks))
        if is_turned or first_fault(trial, ground):
            return np.full(len(some), np.nan), np.zeros((len(parameters), len(some)))
        total, slopes = unknowns.gravity(trial, ends)
        return total[1:-1], slopes[:, 1:-1]

    if not unknowns.prior.deviation.any():
        return list(blocks)
    terms = polynomial_rows(data, order, data)
    noise = (_NOISE * data.relief) ** 2 * len(data) / _USUAL_STATIONS * np.eye(len(data))
    level = np.median(data.gravity) if order >= 0 else 0.0
    problem = Problem(
        data.gravity - level, Covariance.of(noise + terms.T @ terms), model, unknowns.prior
    )
    return unknowns.blocks(problem.solve(unknowns.prior.mean, _MOST_STEPS).parameters)


class _Unknowns:
    """The x and z of each distinct vertex that is free, and then every block's contrast."""

    def __init__(self, blocks: Sequence[Block], ground: Ground) -> None:
        self._blocks, self._ground = blocks, ground
        every = np.vstack([each.vertices for each in blocks])
        _, first, owners = np.unique(every.round(2) + 0.0, True, True, axis=0)
        ends = np.cumsum([len(each.vertices) for each in blocks])
        self._owners = np.split(owners.ravel(), ends[:-1])
        self._points = every[first]
        sizes, is_free = np.full(self._points.shape, np.inf), np.ones(self._points.shape, bool)
        for block, own in zip(blocks, self._owners):
            size = np.minimum(np.ptp(block.vertices, axis=0), np.ptp(ground.along))
            size = np.maximum(size, [0, _LEAST_HEIGHT * block.vertices[:, 1].max()])
            sizes[own] = np.minimum(sizes[own], size * min(1.0, (_FEW_VERTICES / len(own)) ** 0.5))
            is_free[np.delete(own, sorted(block.free))] = False
            at_open_end = (ground.beyond(block.vertices[:, 0]).T & block.runs_on).any(axis=1)
            is_free[own[at_open_end], 0] = False
        x, z = self._points.T
        self._on_ground = z - ground.at(x) < ground.tolerance
        is_free[self._on_ground, 1] = False
        self._moving = np.flatnonzero(is_free.any(axis=1))
        if 2 * len(self._moving) + len(blocks) > MOST_UNKNOWNS:
            raise InterpretationError(
                f"A fit may have {MOST_UNKNOWNS:,} unknowns: two for a free vertex, and one for a "
                f"block. This has {len(self._moving):,} free vertices in {len(blocks):,} block(s). "
                "Simplify the model, or free less of it."
            )
        # The position of each point among those that move, or -1.
        self._slots = np.full(len(self._points), -1)
        self._slots[self._moving] = np.arange(len(self._moving))
        self._still: dict[int, Array] = {}
        rows: list[tuple[float, ...]] = []
        for index in self._moving:
            sideways, down = np.where(is_free[index], _VERTEX * sizes[index], 0.0)
            rows += [
                (x[index], sideways),
                (z[index], down, min(float(ground.at(x[index])), z[index]), np.inf),
            ]
        for block in blocks:
            change = _CONTRAST * abs(block.contrast) or _FROM_ZERO
            rows.append((block.contrast, change if block.is_contrast_free else 0.0))
        self.prior = Prior.of(*rows)

    def blocks(self, parameters: Array) -> list[Block]:
        points = self._points.copy()
        points[self._moving] = parameters[: 2 * len(self._moving)].reshape(-1, 2)
        sliding = self._moving[self._on_ground[self._moving]]
        points[sliding, 1] = self._ground.at(points[sliding, 0])
        return [
            replace(
                block,
                vertices=np.where(self._slots[own, None] >= 0, points[own], block.vertices),
                contrast=float(contrast),
            )
            for block, own, contrast in zip(
                self._blocks, self._owners, parameters[-len(self._blocks) :]
            )
        ]

    def gravity(self, blocks: Sequence[Block], stations: Ground) -> tuple[Array, Array]:
        """And its derivatives, for which only the two edges at a vertex are moved.

        The other edges never move, so their gravity is computed once.
        """
        count, nudge = len(stations.along), 1e-6 * float(np.ptp(stations.along))
        by_point, by_contrast = np.zeros((len(self._moving), 2, count)), []
        for index, (block, own) in enumerate(zip(blocks, self._owners)):
            ends = self._slots[np.array([own, np.roll(own, -1)])]
            is_loose = (ends >= 0).any(axis=0)
            if index not in self._still:
                self._still[index] = summed_gravity(block.edges[~is_loose], block, stations)
            loose = block.edges[is_loose]
            parts = edge_gravity(loose, block, stations)
            by_contrast.append(np.sign(block.area) * (self._still[index] + parts.sum(axis=0)))
            for end, slots in enumerate(ends[:, is_loose]):
                chosen = slots >= 0
                for axis in (0, 1) if chosen.any() else ():
                    edges = loose[chosen]
                    edges[:, end, axis] += nudge
                    change = edge_gravity(edges, block, stations) - parts[chosen]
                    np.add.at(by_point[:, axis], slots[chosen], signed(block) * change / nudge)
        total = np.array([each.contrast for each in blocks]) @ by_contrast
        return total, np.vstack([by_point.reshape(-1, count), by_contrast])
