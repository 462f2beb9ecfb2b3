"""Changes to a section's blocks. Each returns new blocks, and keeps shared vertices shared."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...errors import InputError
from .block import FAR, Block, Ground

Blocks = tuple[Block, ...]
_SAME = 1e-3  # metres within which two vertices are one


def positions_of(block: Block, point: Array) -> Array:
    return np.flatnonzero((np.abs(block.vertices - point) < _SAME).all(axis=1))


def moved(blocks: Sequence[Block], points: Array, places: Array) -> Blocks:
    """With every vertex that is at one of the `points` at the matching one of the `places`."""

    def move(block: Block) -> Block:
        own, which = np.nonzero((np.abs(block.vertices[:, None] - points) < _SAME).all(axis=2))
        vertices = block.vertices.copy()
        vertices[own] = places[which]
        return replace(block, vertices=vertices) if len(own) else block

    return tuple(map(move, blocks))


def nearest_on_edges(
    block: Block, point: Array, scale: Array | float = 1.0
) -> tuple[int, Array, float]:
    """The nearest edge, the nearest place on it, and how far that is with the axes scaled."""
    start, end = block.edges.transpose(1, 0, 2)
    step, apart = (end - start) * scale, (point - start) * scale
    share = np.clip((apart * step).sum(axis=1) / ((step**2).sum(axis=1) + 1e-300), 0, 1)
    distance = np.linalg.norm(apart - share[:, None] * step, axis=1)
    edge = int(distance.argmin())
    return edge, start[edge] + share[edge] * (end - start)[edge], float(distance[edge])


def with_vertex(blocks: Sequence[Block], point: Array) -> Blocks:
    """Added to every block on whose edge the point lies."""

    def insert(block: Block) -> Block:
        edge, _, distance = nearest_on_edges(block, point)
        if distance > _SAME or len(positions_of(block, point)):
            return block
        order = np.insert(np.arange(len(block.vertices)), edge + 1, -1)
        return _picked(block, order, np.insert(block.vertices, edge + 1, point, axis=0))

    return tuple(map(insert, blocks))


def without_vertex(blocks: Sequence[Block], point: Array) -> Blocks:
    def remove(block: Block) -> Block:
        order = np.delete(np.arange(len(block.vertices)), positions_of(block, point))
        if len(order) < 3:
            raise InputError(
                f"The block {block.name} needs three vertices. Delete the block instead."
            )
        return _picked(block, order)

    return tuple(map(remove, blocks))


def freed(blocks: Sequence[Block], points: Array, is_free: bool) -> Blocks:
    def mark(block: Block) -> Block:
        own = {int(index) for point in points for index in positions_of(block, point)}
        return replace(block, free=block.free | own if is_free else block.free - own)

    return tuple(map(mark, blocks))


def split(blocks: Sequence[Block], index: int, start: Array, end: Array) -> Blocks:
    """Cut one in two along a straight line, where the stroke from `start` to `end` is inside it."""
    block, way = blocks[index], end - start
    side = (block.edges - start) @ [way[1], -way[0]]
    cut = (side[:, 0] > 0) != (side[:, 1] > 0)
    first, second = block.edges[cut].transpose(1, 0, 2)
    points = first + (side[cut, 0] / (side[cut, 0] - side[cut, 1]))[:, None] * (second - first)
    shares = (points - start) @ way / (way @ way + 1e-300)
    chords = np.argsort(shares).reshape(-1, 2)
    within = np.diff(np.clip(shares[chords], 0, 1)).ravel()
    if not (within > 0).any():
        raise InputError(f"To split the block {block.name}, draw the cut across it.")
    ends = points[chords[within.argmax()]]
    every = with_vertex(with_vertex(blocks, ends[0]), ends[1])
    block = every[index]
    low, high = sorted(int(positions_of(block, each)[0]) for each in ends)
    one = _picked(block, np.arange(low, high + 1))
    other = _picked(block, np.r_[high : len(block.vertices), : low + 1])
    if min(len(one.vertices), len(other.vertices)) < 3:
        raise InputError(f"To split the block {block.name}, draw the cut across it.")
    return (
        *every[:index],
        one,
        replace(other, name=free_name(blocks, block.name)),
        *every[index + 1 :],
    )


def free_name(blocks: Sequence[Block], stem: str) -> str:
    stem, taken = stem.rstrip("0123456789 ") or "Block", {each.name for each in blocks}
    names = (f"{stem} {number}" for number in range(2 if stem in taken else 1, len(taken) + 3))
    return next(name for name in names if name not in taken)


def simplified(points: Array, tolerance: float) -> Array:
    """The positions of the points to keep, so that none is further than this above or below."""
    kept = [0, len(points) - 1]
    while True:
        apart = np.abs(np.interp(points[:, 0], *points[kept].T) - points[:, 1])
        if apart.max() <= tolerance:
            return np.array(kept)
        kept = sorted([*kept, int(apart.argmax())])


def draped(vertices: Array, ground: Ground) -> Array:
    """With each edge whose ends are both on the ground made to follow it."""
    result = []
    for start, end in zip(vertices, np.roll(vertices, -1, axis=0)):
        result.append(start[None])
        low, high = sorted((start[0], end[0]))
        if high > low and all(abs(ground.at(x) - z) < _SAME for x, z in (start, end)):
            along = np.r_[low, ground.along[(ground.along > low) & (ground.along < high)], high]
            points = np.column_stack([along, ground.at(along)])
            between = points[simplified(points, ground.tolerance / 2)[1:-1]]
            result.append(between if end[0] > start[0] else between[::-1])
    return np.vstack(result)


def run_on(block: Block, ground: Ground, reach: float = FAR) -> Array:
    """The vertices, with the sides that run on beyond the line carried so far past its ends."""
    result = []
    sides = ground.beyond(block.edges[..., 0]).min(axis=2).T
    if not any(block.runs_on):
        return block.vertices
    for edge, is_past in zip(block.edges, sides):
        result.append(edge[0])
        for way, end, is_side in zip((-1, 1), ground.along[[0, -1]], is_past & block.runs_on):
            if is_side:
                far = end + way * max(reach, (way * (block.vertices[:, 0] - end)).max())
                result += [[far, edge[0, 1]], [far, edge[1, 1]]]
    return np.array(result)


def clipped(block: Block, low: float, high: float) -> Block:
    """Cut off at two distances, beyond which it runs on. For a block too long to put on a map."""
    for side, (way, limit) in enumerate(((-1, low), (1, high))):
        past = way * (block.edges[..., 0] - limit)
        if (past > 0).any() and not (past > 0).all():
            kept = []
            for (start, end), (first, second) in zip(block.edges, past):
                if first <= 0:
                    kept.append(start)
                if first * second < 0:
                    kept.append(start + first / (first - second) * (end - start))
            runs_on = block.runs_on[0] or side == 0, block.runs_on[1] or side == 1
            block = replace(block, vertices=np.array(kept), runs_on=runs_on, free=frozenset())
    return block


def _picked(block: Block, order: Array, vertices: Array | None = None) -> Block:
    """`order` has the old position of each vertex, which carries whether it is free."""
    free = frozenset(new for new, old in enumerate(order.tolist()) if old in block.free)
    return replace(
        block, vertices=block.vertices[order] if vertices is None else vertices, free=free
    )
