"""A block, the ground above it, and what makes a block impossible."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Array

#: Metres. A block that runs on beyond an end of the line goes this far.
FAR = 1e9


@dataclass(frozen=True, eq=False)
class Block:
    """A polygon in the section, whose `vertices` are rows of distance and of z, which is down.

    Attributes
    ----------
    left, right
        Its reach in metres to each side of the line; None is endless.
    runs_on
        Whether its sides at the start and at the end of the line go on level beyond them.
    free, is_contrast_free
        The positions of the vertices that a fit may move, and whether it may change the contrast.
    """

    name: str
    contrast: float
    vertices: Array
    left: float | None = None
    right: float | None = None
    colour: str | None = None
    runs_on: tuple[bool, bool] = (False, False)
    free: frozenset[int] = frozenset()
    is_contrast_free: bool = False

    @property
    def edges(self) -> Array:
        """Of shape (edges, 2, 2): the two ends of each."""
        return np.stack([self.vertices, np.roll(self.vertices, -1, axis=0)], axis=1)

    @property
    def area(self) -> float:
        """Its sign tells which way round the vertices go."""
        x, z = (self.vertices - self.vertices[0]).T
        return float(x @ np.roll(z, -1) - z @ np.roll(x, -1)) / 2

    def contains(self, point: Array) -> bool:
        (x, z), (next_x, next_z) = (self.edges - point).transpose(1, 2, 0)
        crossed = ((z > 0) != (next_z > 0)) & ((x * next_z > z * next_x) == (next_z > z))
        return bool(crossed.sum() % 2)


class Ground(NamedTuple):
    """The stations: their increasing distances, and their z, which is minus their elevation."""

    along: Array
    z: Array

    def at(self, along: Array | float) -> Array:
        return np.asarray(np.interp(along, self.along, self.z))

    @property
    def tolerance(self) -> float:
        """How far above it a block may be. A drawn edge cannot follow every bump of a DEM."""
        relief = float(np.ptp(self.z))
        return 1e-6 * float(np.ptp(self.along)) + (0.5 + 0.02 * relief if relief else 0.0)

    def beyond(self, along: Array) -> Array:
        """Of shape (2, ...): whether each distance is at or past the start, and the end."""
        near = 1e-4 * np.ptp(self.along)
        return np.array([along <= self.along[0] + near, along >= self.along[-1] - near])


def fault_in(block: Block, ground: Ground) -> str:
    """What is wrong with a block, as the end of a sentence about it; empty if nothing is."""
    if len(block.vertices) < 3 or not np.isfinite(block.vertices).all():
        return "has fewer than three vertices with a place"
    crossing = _crossing(block.edges)
    if crossing is not None:
        return f"crosses itself at {crossing:,.0f} m along the line"
    if not block.area:
        return "has no area"
    if block.left is not None and block.right is not None and block.left + block.right <= 0:
        return "has no length across the line"
    along, height = _highest(block, ground)
    if height > ground.tolerance:
        return f"rises {height:,.3g} m above the ground at {along:,.0f} m along the line"
    return ""


def first_fault(blocks: Sequence[Block], ground: Ground) -> str:
    """A sentence, or nothing."""
    faults = ((block, fault_in(block, ground)) for block in blocks)
    return next((f"The block {block.name} {fault}." for block, fault in faults if fault), "")


def _crossing(edges: Array) -> float | None:
    """The distance at which two edges cross. Those that only touch do not."""
    start, step = edges[:, 0], edges[:, 1] - edges[:, 0]
    low, high = edges.min(axis=1), edges.max(axis=1)
    overlap = (low[:, None, 0] <= high[:, 0]) & (low[:, None, 1] <= high[:, 1])
    one, other = np.nonzero(np.triu(overlap & overlap.T, 2))

    def cross(a: Array, b: Array) -> Array:
        return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]

    apart, turn = start[other] - start[one], cross(step[one], step[other])
    with np.errstate(divide="ignore", invalid="ignore"):
        shares = np.array([cross(apart, step[other]), cross(apart, step[one])]) / turn
    lengths = np.linalg.norm(step, axis=1)
    is_skew = np.abs(turn) > 1e-9 * lengths[one] * lengths[other]
    found = np.flatnonzero(is_skew & (np.abs(shares - 0.5) < 0.5 - 1e-7).all(axis=0))
    if not len(found):
        return None
    edge = one[found[0]]
    return float(start[edge, 0] + shares[0, found[0]] * step[edge, 0])


def _highest(block: Block, ground: Ground) -> tuple[float, float]:
    """Where under the line it is furthest above the ground, and by how much."""
    (x, z), (next_x, next_z) = block.edges.transpose(1, 2, 0)
    along, height = x, ground.at(x) - z
    if np.ptp(ground.z):
        edge, station = np.nonzero((x[:, None] < ground.along) != (next_x[:, None] < ground.along))
        share = (ground.along[station] - x[edge]) / (next_x - x)[edge]
        between = ground.z[station] - z[edge] - share * (next_z - z)[edge]
        is_under = (x >= ground.along[0]) & (x <= ground.along[-1])
        along = np.concatenate([x[is_under], ground.along[station], [0.0]])
        height = np.concatenate([height[is_under], between, [0.0]])
    return float(along[height.argmax()]), float(height.max())
