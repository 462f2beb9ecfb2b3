"""A block, the ground above it, and what makes a block impossible."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...interruption import checkpoint

#: Metres. A block that runs on beyond an end of the line goes this far.
FAR = 1e9

_BUMP, _BUMP_SHARE = 0.5, 0.02  # metres, and of the relief: what a drawn edge may cut off a DEM
_PAIRS = 200_000  # of edges, or of an edge and a station, that are held in memory at once
_GROUP = 16  # edges, or groups of them, in a group: few levels, and little waste in each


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
        return 1e-6 * float(np.ptp(self.along)) + (_BUMP + _BUMP_SHARE * relief if relief else 0.0)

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
    lengths = np.linalg.norm(step, axis=1)

    def cross(a: Array, b: Array) -> Array:
        return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]

    for one, other in _overlapping(edges):
        apart, turn = start[other] - start[one], cross(step[one], step[other])
        with np.errstate(divide="ignore", invalid="ignore"):
            shares = np.array([cross(apart, step[other]), cross(apart, step[one])]) / turn
        is_skew = np.abs(turn) > 1e-9 * lengths[one] * lengths[other]
        found = np.flatnonzero(is_skew & (np.abs(shares - 0.5) < 0.5 - 1e-7).all(axis=0))
        if len(found):
            edge = one[found[0]]
            return float(start[edge, 0] + shares[0, found[0]] * step[edge, 0])
    return None


def _overlapping(edges: Array) -> Iterator[tuple[Array, Array]]:
    """Batches of the pairs of edges whose boxes overlap.

    Edges that follow one another lie close together. So they are grouped, and the groups likewise,
    and only the members of groups whose boxes overlap are compared.
    """
    levels = [(edges.min(axis=1), edges.max(axis=1))]
    while len(levels[-1][0]) > _GROUP:
        (low, high), firsts = levels[-1], np.arange(0, len(levels[-1][0]), _GROUP)
        levels.append((np.minimum.reduceat(low, firsts), np.maximum.reduceat(high, firsts)))
    members = np.indices((_GROUP, _GROUP)).reshape(2, 1, -1)

    def within(level: int, groups: Array) -> Iterator[tuple[Array, Array]]:
        checkpoint()
        low, high = levels[level]
        pairs = (_GROUP * groups[..., None] + members).reshape(2, -1)
        one, other = pairs = pairs[:, (pairs[0] <= pairs[1]) & (pairs[1] < len(low))]
        pairs = pairs[:, ((low[one] <= high[other]) & (low[other] <= high[one])).all(axis=1)]
        if level == 0:
            yield pairs[0], pairs[1]
        else:
            for some in np.array_split(pairs, pairs.shape[1] * _GROUP**2 // _PAIRS + 1, axis=1):
                yield from within(level - 1, some)

    return within(len(levels) - 1, np.zeros((2, 1), dtype=int))


def in_pieces(edges: Array, ground: Ground) -> list[Array]:
    """Each few enough to be paired with every station at once."""
    size = max(_PAIRS // len(ground.along), 1)
    return np.split(edges, np.arange(size, len(edges), size))


def _highest(block: Block, ground: Ground) -> tuple[float, float]:
    """Where under the line it is furthest above the ground, and by how much."""
    x, z = block.vertices.T
    if not np.ptp(ground.z):
        return float(x[z.argmin()]), float(ground.z[0] - z.min())
    found = [(0.0, 0.0)]
    for edges in in_pieces(block.edges, ground):
        (x, z), (next_x, next_z) = edges.transpose(1, 2, 0)
        edge, station = np.nonzero((x[:, None] < ground.along) != (next_x[:, None] < ground.along))
        share = (ground.along[station] - x[edge]) / (next_x - x)[edge]
        between = ground.z[station] - z[edge] - share * (next_z - z)[edge]
        is_under = (x >= ground.along[0]) & (x <= ground.along[-1])
        along = np.concatenate([x[is_under], ground.along[station], [0.0]])
        height = np.concatenate([(ground.at(x) - z)[is_under], between, [0.0]])
        found.append((float(along[height.argmax()]), float(height.max())))
    return max(found, key=lambda pair: pair[1])
