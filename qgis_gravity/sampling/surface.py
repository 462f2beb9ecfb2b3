"""A grid as seen from the CRS of the lines."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError
from .grid import Grid
from .ground import Ellipsoid, Plane, Projector, nearest_longitude
from .track import Track

#: A swath with more cells than this takes every second, third, ... row and column.
_MOST_CELLS = 4000


class Surface:
    """Gravity or elevation, at coordinates in the lines' CRS. `label` names it for a figure."""

    def __init__(self, grid: Grid, crs: Any, projector: Projector, factor: float = 1.0) -> None:
        check_has_crs(grid)
        self.grid, self._factor, self.label = grid, factor, grid.name
        self._to_grid = projector.transform(crs, grid.crs)
        self._from_grid = projector.transform(grid.crs, crs)
        self.ground = Ellipsoid(grid.crs, projector)
        if self.ground.in_degrees:
            grid.wrap_longitudes()

    def at(self, points: Array, method: str = "bilinear") -> Array:
        """Values at points of shape (n, 2); NaN where there are none."""
        row, column = self.grid.to_cell(*self._to_grid(points[:, 0], points[:, 1]))
        return self.in_cells(row, column, method)

    def to_cell(self, points: Array) -> Array:
        """Rows of the grid's fractional row and column."""
        return np.column_stack(self.grid.to_cell(*self._to_grid(points[:, 0], points[:, 1])))

    def from_cell(self, cells: Array) -> Array:
        return np.column_stack(self._from_grid(*self.grid.to_map(cells[:, 0], cells[:, 1])))

    def in_cells(self, row: Array, column: Array, method: str) -> Array:
        return self.grid.values_at(row, column, method) * self._factor

    def read(self, row: int, column: int, rows: int, columns: int) -> Array:
        """The grid's own cells, in a window that lies inside it."""
        return self.grid.read(row, column, rows, columns) * self._factor

    def steps_at(self, cell: Array) -> Array:
        """The ground metres from row to row and from column to column, at a row and a column."""
        steps = np.array([[-0.25, 0.25, 0, 0], [0, 0, -0.25, 0.25]])
        around = self.ground.to_space(*self.grid.to_map(*(cell.reshape(2, 1) + steps)))
        return 2 * np.sqrt(((around[:, ::2] - around[:, 1::2]) ** 2).sum(axis=0))

    def cell_size(self, point: Array) -> float:
        """The side in ground metres of a square as large as the cell nearest to a point.

        A cell far longer than wide, as near a pole, counts as a quarter as wide as it is long.
        """
        cell = np.array(self.grid.to_cell(*self._to_grid(point[:1], point[1:])))
        last = np.array(self.grid.shape)[:, None] - 1
        cell = np.minimum(np.maximum(cell, 0), last) if np.isfinite(cell).all() else last / 2
        narrow, long = sorted(self.steps_at(cell))
        size = float(np.sqrt(max(narrow, long / 4) * long))
        if not size > 0:
            raise InputError(
                f"The cells of the grid {self.grid.name} lie nowhere on Earth in its CRS. "
                "Check that the CRS is the one the grid was made in."
            )
        return size

    def cell_size_under(self, track: Track) -> float:
        return self.cell_size(track.locate(track.length / 2)[0])

    def swath(self, plane: Plane, start: float, end: float, reach: float) -> Array:
        """The cells from `start` to `end` along a plane and within `reach` across it.

        Returns
        -------
        Rows of along, across and value, for the cells that hold data. These are the grid's own
        values: nothing is interpolated.
        """
        along, across = np.meshgrid(np.linspace(start, end, 9), [-reach, 0.0, reach])
        x, y = self._to_grid(*plane.to_map(along.ravel(), across.ravel()).T)
        known = np.isfinite(x) & np.isfinite(y)
        if not known.any():
            return np.empty((3, 0))
        row, column = self._cells_in_one_piece(x[known], y[known])
        cell = self.cell_size(plane.to_map(0.0, 0.0)[0])
        stride = int(np.ceil(np.sqrt((end - start) * 2 * reach / _MOST_CELLS) / cell))
        row, column = (
            axis.ravel()
            for axis in np.meshgrid(_multiples(row, stride), _multiples(column, stride))
        )
        # By way of the lines' CRS, as the samples go: another route may shift the datum otherwise.
        along, across = plane.from_map(*self._from_grid(*self.grid.to_map(row, column)))
        inside = (along >= start) & (along <= end) & (np.abs(across) <= reach)
        values = self.grid.values_at(row[inside], column[inside], "nearest") * self._factor
        return np.array([along[inside], across[inside], values])[:, np.isfinite(values)]

    def _cells_in_one_piece(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Rows and columns of nearby points, running on past the seam of a global grid."""
        row, column = self.grid.to_cell(x, y)
        step = self.grid.geotransform[1]
        if self.ground.in_degrees and step:
            middle = column[len(column) // 2]
            column = nearest_longitude(column * step, middle * step) / step
        return row, column


def check_has_crs(grid: Grid) -> None:
    if grid.crs is None:
        raise InputError(
            f"The grid {grid.name} has no CRS. Set the one it was made in: in QGIS, under "
            "Layer Properties > Source; on the command line, with import-grid --crs."
        )


def _multiples(index: Array, stride: int) -> Array:
    return np.arange(np.floor(index.min() / stride), np.ceil(index.max() / stride) + 1) * stride
