"""The gravity of blocks, endless (Talwani and others, 1959) or of finite length.

The integral over a block's depth is done first, which leaves the potential of each of its faces.
That is finite everywhere, so a station may lie on an edge or a vertex.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...arrays import Array
from ...interruption import report, stage
from ...units import GRAVITATIONAL_CONSTANT
from .block import FAR, Block, Ground, in_pieces


def edge_gravity(edges: Array, block: Block, ground: Ground) -> Array:
    """Of shape (edges, stations), in mGal for 1 g/cm3, if the block's area is positive."""
    gravity = np.vstack([_faces(each, block, ground) for each in in_pieces(edges, ground)])
    for way, runs_on, is_past in zip((-1, 1), block.runs_on, ground.beyond(edges[..., 0])):
        side = is_past.all(axis=1) & runs_on
        if side.any():  # the side gives way to two level faces
            out, back = edges[side].copy(), edges[side].copy()
            out[:, 1], back[:, 0] = out[:, 0], back[:, 1]
            out[:, 1, 0] = back[:, 0, 0] = way * FAR
            gravity[side] = _faces(out, block, ground) + _faces(back, block, ground)
    return gravity


def summed_gravity(edges: Array, block: Block, ground: Ground) -> Array:
    """The sum of `edge_gravity`, in memory that does not grow with the number of edges."""
    total, pieces = np.zeros(len(ground.along)), in_pieces(edges, ground)
    for done, piece in enumerate(pieces):
        report(done / len(pieces))
        total += edge_gravity(piece, block, ground).sum(axis=0)
    return total


def blocks_gravity(blocks: Sequence[Block], ground: Ground) -> Array:
    total, ends = np.zeros(len(ground.along)), np.cumsum([0, *(len(b.vertices) for b in blocks)])
    for block, start, end in zip(blocks, ends, ends[1:]):
        with stage(start / ends[-1], end / ends[-1]):
            total += signed(block) * summed_gravity(block.edges, block, ground)
    return total


def signed(block: Block) -> float:
    return block.contrast * float(np.sign(block.area))


class LiveGravity:
    """`blocks_gravity` for blocks that change a little at a time: only moved edges are computed."""

    def __init__(self, ground: Ground) -> None:
        self._ground = ground
        self._known: dict[int, tuple[Block, Array]] = {}

    def __call__(self, blocks: Sequence[Block]) -> Array:
        total = np.zeros(len(self._ground.along))
        for index, block in enumerate(blocks):
            before, parts = self._known.get(index, (None, np.empty(0)))
            if before is None or _form(before) != _form(block):
                parts = edge_gravity(block.edges, block, self._ground)
            elif before is not block:
                moved = (before.edges != block.edges).any(axis=(1, 2))
                parts[moved] = edge_gravity(block.edges[moved], block, self._ground)
            self._known[index] = block, parts
            total += signed(block) * parts.sum(axis=0)
        return total


def _form(block: Block) -> tuple[object, ...]:
    return len(block.vertices), block.left, block.right, block.runs_on


def _faces(edges: Array, block: Block, ground: Ground) -> Array:
    step = edges[:, 1] - edges[:, 0]
    cos, sin = (step / (np.linalg.norm(step, axis=1, keepdims=True) + 1e-300)).T[..., None]
    x, z = edges[..., :1] - ground.along, edges[..., 1:] - ground.z
    along = x * cos[:, None] + z * sin[:, None]  # of each end, from the foot of the perpendicular
    height = np.abs(x[:, :1] * sin[:, None] - z[:, :1] * cos[:, None]) + 1e-9
    if block.left == block.right:
        both = 2 * _half_face(along, height, block.left)
    else:
        both = _half_face(along, height, block.left) + _half_face(along, height, block.right)
    return GRAVITATIONAL_CONSTANT * cos * (both[:, 1] - both[:, 0])


def _half_face(along: Array, height: Array, reach: float | None) -> Array:
    """The integral of 1 / r over a face, from the line out to a reach, less what cancels."""
    squared = along * along + height * height
    if reach is None:
        return -0.5 * along * np.log(squared) - height * np.arctan2(along, height)
    return (
        along * np.arcsinh(reach / np.sqrt(squared))
        + reach * np.arcsinh(along / np.hypot(reach, height))
        - height * np.arctan2(along * reach, height * np.sqrt(squared + reach * reach))
    )
