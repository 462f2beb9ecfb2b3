"""A whole grid, or an extent of it, in memory."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...filters.field import Field
from ...interruption import checkpoint
from ...limits import MOST_FILTERED_CELLS
from ...sampling.absolute import check_is_anomaly
from ...sampling.surface import Surface
from ..basins.window import Window, corners_of
from ..prepare.raster import Raster, tags_of

_FEWEST = 36  # cells with data
_ROWS = 256  # read at a time
_MEASURED = 33  # rows at which the cells are measured on the ground
_NARROWEST = 0.05  # of a cell's length: its least width, which matters only beside a pole


@dataclass(frozen=True, eq=False)
class WholeMap:
    """`values` are the grid's own cells in mGal, in single precision, with NaN in the gaps."""

    window: Window
    values: Array

    @classmethod
    def of(cls, gravity: Surface, extent: Sequence[float] | None = None) -> WholeMap:
        """`extent` is xmin, ymin, xmax and ymax, in the CRS from which `gravity` is seen."""
        window, name = (
            Window.over(gravity, corners_of(extent), MOST_FILTERED_CELLS),
            gravity.grid.name,
        )
        if window.stride > 1:
            raise InputError(
                f"The grid {name} has over {MOST_FILTERED_CELLS:,} cells, which is too many to "
                "read whole. Give an extent, or resample it."
            )
        values = np.empty(window.lattice.shape, np.float32)
        top, left = window.first.astype(int).tolist()
        for row in range(0, len(values), _ROWS):
            checkpoint()
            some = values[row : row + _ROWS]
            some[:] = gravity.read(top + row, left, *some.shape)
        count = np.isfinite(values).sum()
        if count < _FEWEST:
            raise InputError(f"Only {count} cells of {name} hold data here; {_FEWEST} are needed.")
        check_is_anomaly(values.ravel()[:: values.size // 100_000 + 1])
        return cls(window, values)

    @cached_property
    def steps(self) -> Array:
        """For each row, the ground metres to the next row and to the next column."""
        rows, columns = self.values.shape
        some = np.linspace(0, rows - 1, min(rows, _MEASURED))
        cells = self.window.first + np.column_stack([some, 0 * some + (columns - 1) / 2])
        steps = np.array([self.window.surface.steps_at(cell) for cell in cells])
        known = np.isfinite(steps).all(axis=1)
        if not known.any():
            raise InputError(
                f"The cells of the grid {self.window.surface.grid.name} lie nowhere on Earth in "
                "its CRS. Check that the CRS is the one the grid was made in."
            )
        steps = np.maximum(steps, _NARROWEST * steps.max(axis=1, keepdims=True))[known]
        return np.column_stack([np.interp(np.arange(rows), some[known], each) for each in steps.T])

    @cached_property
    def field(self) -> Field:
        return Field(self.values, self.steps)

    @property
    def lowest(self) -> float:
        """The least height at which to look for detail: half the spacing of cells or stations."""
        return float(f"{max(self.field.cell, self.window.surface.grid.station_spacing) / 2:.2g}")

    def points_of(self, cells: Array) -> Array:
        """Map coordinates, from rows of the fractional row and column in `values`."""
        return self.window.surface.from_cell(self.window.first + cells)

    def raster(self, values: Array, band: str, unit: str, tags: Mapping[str, str]) -> Raster:
        """On the input's cells, and with its gaps."""
        tags = {**tags_of(self.window.surface.grid), **tags}
        values = np.where(np.isnan(self.values), np.nan, values).astype(np.float32, copy=False)
        blocks = [(row, 0, values[row : row + _ROWS]) for row in range(0, len(values), _ROWS)]
        return Raster(self.values.shape, self.window.geotransform, blocks, [band], unit, tags)
