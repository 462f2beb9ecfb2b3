"""A model of density contrast in layers that follow the ground."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Array

TITLE = "Density contrast (g/cm3): one of many models that fit the gravity"

_TRUE_TO_SCALE = 0.005  # the most by which a map's metre may differ from the ground's


@dataclass(frozen=True, eq=False)
class Volume:
    """
    Attributes
    ----------
    contrast
        In g/cm3, by layer, row and column; NaN far from any data.
    edges
        The depths of the layers' tops, and of the last one's base.
    ground
        The elevation of each column's top.
    steps
        The ground metres from row to row and from column to column.
    """

    contrast: Array
    edges: Array
    ground: Array
    geotransform: Sequence[float]
    steps: tuple[float, float]
    wkt: str

    @property
    def is_turned(self) -> bool:
        return bool(self.geotransform[2] or self.geotransform[4])

    @property
    def is_metric(self) -> bool:
        """Whether the map's coordinates are ground metres along its rows and columns."""
        sides = np.abs([self.geotransform[5], self.geotransform[1]])
        return not self.is_turned and bool(np.abs(sides / self.steps - 1).max() < _TRUE_TO_SCALE)

    def from_south_west(self) -> Volume:
        """With columns that run east and rows that run north, as near as they do."""
        x, a, b, y, c, d = self.geotransform
        (rows, columns), contrast, ground = self.ground.shape, self.contrast, self.ground
        if a < 0:
            x, a, y, c = x + a * columns, -a, y + c * columns, -c
            contrast, ground = contrast[..., ::-1], ground[:, ::-1]
        if d < 0:
            x, b, y, d = x + b * rows, -b, y + d * rows, -d
            contrast, ground = contrast[:, ::-1], ground[::-1]
        return Volume(contrast, self.edges, ground, (x, a, b, y, c, d), self.steps, self.wkt)

    def walls(self) -> tuple[Array, Array]:
        """The x and the y between the cells, in metres: the map's, or else from its corner."""
        x, a, _, y, _, d = self.geotransform
        if not self.is_metric:
            x, y, (d, a) = 0.0, 0.0, self.steps
        rows, columns = self.ground.shape
        return x + a * np.arange(columns + 1), y + d * np.arange(rows + 1)
