"""Cutting a block off at the ground."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...inversion.blocks.block import Block, Ground
from ...inversion.blocks.editing import simplified

_SAME = 1e-3  # metres


def buried(block: Block, ground: Ground) -> Block:
    """With what stands above the ground taken off, as where a valley cuts between two vertices.

    Every edge is cut along the same few stretches of the ground, so no two come to cross.
    """
    surface = np.column_stack(ground)
    along, z = surface[simplified(surface, ground.tolerance / 2)].T
    points = []
    for start, end in block.edges:
        between = along[(along > min(start[0], end[0])) & (along < max(start[0], end[0]))]
        shares = np.r_[0.0, np.sort((between - start[0]) / (end[0] - start[0] or 1.0)), 1.0]
        edge = start + shares[:, None] * (end - start)
        height = np.interp(edge[:, 0], along, z) - edge[:, 1]
        for at in range(len(edge) - 1):
            if at == 0 or height[at] > -_SAME:
                points.append(edge[at] + [0.0, max(height[at], 0.0)])
            if height[at] * height[at + 1] < 0:
                share = height[at] / (height[at] - height[at + 1])
                points.append(edge[at] + share * (edge[at + 1] - edge[at]))
    vertices = np.array(points)
    is_new = (np.abs(vertices - np.roll(vertices, 1, axis=0)) > _SAME).any(axis=1)
    return replace(block, vertices=vertices[is_new])
