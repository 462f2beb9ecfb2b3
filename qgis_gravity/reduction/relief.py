"""A DEM that gives the mean and the scatter of the ground over a patch of any size.

It is read once, into a pyramid of blocks that double in width from each level to the next. A patch
then costs the same however many cells it covers.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from scipy.ndimage import map_coordinates

from ..arrays import Array
from ..interruption import report
from ..sampling.grid import Grid
from ..sampling.ground import Ellipsoid, Projector
from ..sampling.surface import Surface

#: Blocks in the finest level that is kept, which then takes 160 MB. Patches narrower than those
#: blocks are sampled from the DEM itself.
_MOST_BLOCKS = 4_000_000
_CELLS_AT_ONCE = 1_000_000


class Relief:
    """A DEM about some stations, which are rows of x and y in `crs`.

    Its elevations are in a unit of so many `metres`. `under` is the ground at each station, or NaN.
    """

    def __init__(
        self, grid: Grid, metres: float, stations: Array, crs: Any, projector: Projector
    ) -> None:
        surface = Surface(grid, crs, projector)
        self.grid, self._metres, self._ground = grid, metres, Ellipsoid(grid.crs, projector)
        self.cell_size = surface.cell_size(np.median(stations, axis=0))
        self._origins = self._ground.to_space(*projector.transform(crs, grid.crs)(*stations.T)).T
        self._axes = np.array([self._ground.east_and_north(each) for each in self._origins])
        self.under = self._elevations(*surface.to_cell(stations).T)
        self._corner = np.zeros(2, dtype=int)
        self._levels: dict[int, Array] = {}

    def cells_about(self, stations: Array, offsets: Array) -> Array:
        """Rows and columns, of shape (2, stations, offsets), at metres east and north of each."""
        space = self._origins[stations, None] + offsets @ self._axes[stations]
        cells = self.grid.to_cell(*self._ground.to_map(space.reshape(-1, 3).T))
        return np.reshape(cells, (2, len(stations), -1))

    def covers(self, cells: Array) -> Array:
        rows, columns = self.grid.shape
        row, column = cells + 0.5
        return (row >= 0) & (row < rows) & (column >= 0) & (column < columns)

    def load(self, low: Array, high: Array) -> None:
        """Make the pyramid of the cells from one row and column to another."""
        self._corner = np.clip(np.floor(low), 0, np.subtract(self.grid.shape, 1)).astype(int)
        end = np.clip(np.ceil(high) + 1, self._corner + 1, self.grid.shape).astype(int)
        (top, left), (rows, columns) = self._corner.tolist(), (end - self._corner).tolist()
        level = max(1, math.ceil(math.log(rows * columns / _MOST_BLOCKS, 4)))
        step, strips = 2**level * math.ceil(_CELLS_AT_ONCE / (2**level * columns)), []
        for row in range(0, rows, step):
            report(row / rows)
            window = self.grid.read(top + row, left, min(step, rows - row), columns)
            strip = _moments(window.astype(float) * self._metres)
            for _ in range(level):
                strip = _halved(strip)
            strips.append(strip)
        self._levels = {level: np.concatenate(strips, axis=1)}
        while self._levels[level][0].size > 1:
            self._levels[level + 1] = _halved(self._levels[level])
            level += 1

    def moments(self, cells: Array, widths: Array) -> Array:
        """`_moments`, averaged over patches of these widths in metres, at rows and columns."""
        found = np.zeros((5, len(widths)))
        levels = np.minimum(np.floor(np.log2(widths / self.cell_size)), max(self._levels))
        is_fine = levels < min(self._levels)
        found[:, is_fine] = _moments(self._elevations(*cells[:, is_fine]))
        for level, blocks in self._levels.items():
            own = np.flatnonzero(levels == level)
            places = (cells[:, own] - self._corner[:, None] + 0.5) / 2**level - 0.5
            for values, plane in zip(found, blocks):
                values[own] = map_coordinates(plane, places, order=1, mode="nearest")
        return found

    def _elevations(self, row: Array, column: Array) -> Array:
        """Bilinear, since a staircase of flat cells would put a cliff beside every station."""
        values = self.grid.values_at(row, column)
        beside_gap = np.isnan(values)
        values[beside_gap] = self.grid.values_at(row[beside_gap], column[beside_gap], "nearest")
        return values * self._metres


def _moments(elevations: Array) -> Array:
    """1 where there is data; the elevation and its square; and those with the sea filled in.

    All five are 0 where there is no data, so that their means can be divided by the first.
    """
    is_known = np.isfinite(elevations)
    solid = np.where(is_known, elevations, 0.0)
    flooded = np.maximum(solid, 0.0)
    return np.array([is_known, solid, solid**2, flooded, flooded**2])


def _halved(blocks: Array) -> Array:
    _, rows, columns = blocks.shape
    even = np.pad(blocks, ((0, 0), (0, rows % 2), (0, columns % 2)), mode="edge")
    pairs = even[:, ::2] + even[:, 1::2]
    return (pairs[:, :, ::2] + pairs[:, :, 1::2]) / 4
