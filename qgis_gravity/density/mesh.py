"""The cells of a density model: those of the map, in layers that thicken downwards."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from ..arrays import Array

#: Gravity resolves ever less with depth, so each layer is thicker than the last by at least this
#: factor. It is more if there would be too many, so that the cost follows the map's cells alone.
_GROWTH = 1.09
FEWEST_LAYERS, MOST_LAYERS = 4, 24


@dataclass(frozen=True, eq=False)
class Mesh:
    """`steps` are the metres from row to row and from column to column.

    `edges` are the depths below the ground of the layers' tops, and of the last one's base.
    """

    shape: tuple[int, int]
    steps: tuple[float, float]
    edges: Array

    @classmethod
    def graded(cls, shape: tuple[int, int], steps: tuple[float, float], depth: float) -> Mesh:
        """Down to `depth`, from a first layer that is about half a cell thick."""
        firsts = 2 * depth / math.sqrt(steps[0] * steps[1])
        count, growth = round(math.log(1 + firsts * (_GROWTH - 1), _GROWTH)), _GROWTH
        if count > MOST_LAYERS:
            growth = brentq(lambda each: np.polyval(np.ones(MOST_LAYERS), each) - firsts, 1, 10)
        edges = np.cumsum(growth ** np.arange(np.clip(count, FEWEST_LAYERS, MOST_LAYERS)))
        edges = np.append(0.0, edges * depth / edges[-1])
        # Round depths are easier to read, and are stored exactly.
        return cls(shape, steps, np.array([*(float(f"{e:.3g}") for e in edges[:-1]), depth]))

    @property
    def cell(self) -> float:
        return math.sqrt(self.steps[0] * self.steps[1])

    @property
    def depth(self) -> float:
        return float(self.edges[-1])

    @property
    def middles(self) -> Array:
        return (self.edges[:-1] + self.edges[1:]) / 2

    @property
    def thicknesses(self) -> Array:
        return np.diff(self.edges)
