"""The part of a grid on which a basin is modelled, at a size of cell that can be afforded."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...errors import InputError, InterpretationError
from ...interruption import checkpoint
from ...inversion.basins.lattice import Lattice
from ...sampling.surface import Surface
from .outcrop import cells_inside

_FEWEST = 6  # cells along a side


@dataclass(frozen=True)
class Window:
    """`first` is the grid's row and column at the first cell's centre, and `stride` the grid's
    cells to one of the lattice's. Points are in the CRS from which `surface` is seen."""

    surface: Surface
    first: Array
    stride: float
    lattice: Lattice

    @classmethod
    def over(cls, surface: Surface, points: Array | None, most: int, cell: float = 0.0) -> Window:
        """The box about some points, or the whole grid, in at most so many cells.

        They are the grid's own, or `cell` metres wide, unless that makes too many.
        """
        low, high = np.zeros(2), np.array(surface.grid.shape, dtype=float)
        if points is not None:
            cells = surface.to_cell(points)
            cells = cells[np.isfinite(cells).all(axis=1)]
            low = np.maximum(low, np.round(cells.min(axis=0, initial=np.inf) + 0.5))
            high = np.minimum(high, np.round(cells.max(axis=0, initial=-np.inf) + 0.5))
        if not (high > low).all():
            raise InterpretationError("The extent lies outside the grid. Check its CRS.")
        steps = surface.steps_at((low + high - 1) / 2)
        stride = cell / math.sqrt(steps.prod()) or 1.0
        stride = 1.0 if abs(stride - 1) < 0.01 else stride
        needed = math.sqrt((high - low).prod() / most)
        stride = stride if needed <= stride else math.ceil(needed)
        rows, columns = np.floor((high - low) / stride + 0.5).astype(int).tolist()
        if min(rows, columns) < _FEWEST:
            raise InterpretationError(
                f"The map would be only {rows} by {columns} cells, and needs {_FEWEST} each way. "
                "Use a wider extent or smaller cells."
            )
        lattice = Lattice((rows, columns), (steps[0] * stride, steps[1] * stride))
        return cls(surface, low + (stride - 1) / 2, stride, lattice)

    @property
    def geotransform(self) -> tuple[float, ...]:
        _, a, b, _, c, d = np.multiply(self.surface.grid.geotransform, self.stride).tolist()
        x, y = self.surface.grid.to_map(*(self.first - self.stride / 2))
        return float(x), a, b, float(y), c, d

    def places_of(self, points: Array) -> Array:
        return (self.surface.to_cell(points) - self.first) / self.stride * self.lattice.steps

    def points_of(self, places: Array) -> Array:
        return self.surface.from_cell(self.first + places / self.lattice.steps * self.stride)

    def holds(self, places: Array) -> Array:
        cells = places / self.lattice.steps + 0.5
        return np.asarray(((cells >= 0) & (cells <= self.lattice.shape)).all(axis=1))

    def inside(self, rings: Sequence[Array]) -> Array:
        cells = [self.places_of(ring) / self.lattice.steps for ring in rings]
        return cells_inside(cells, self.lattice.shape)

    def read(self) -> Array:
        """mGal. A cell that spans several of the grid's is the mean of up to nine points in it."""
        count = min(math.ceil(self.stride), 3)
        shifts = (np.arange(count) + 0.5) / count - 0.5
        rows, columns = (
            first + self.stride * (np.arange(size)[:, None] + shifts).ravel()
            for first, size in zip(self.first, self.lattice.shape)
        )
        pieces = []
        for some in np.array_split(rows, math.ceil(len(rows) * self.stride / count / 200)):
            checkpoint()
            row, column = np.meshgrid(some, columns, indexing="ij")
            method = "nearest" if self.stride == count else "bilinear"
            pieces.append(self.surface.in_cells(row.ravel(), column.ravel(), method))
        values = np.concatenate(pieces).reshape(self.lattice.shape[0], count, -1, count)
        known = np.isfinite(values).sum(axis=(1, 3))
        return np.nansum(values, axis=(1, 3)) / np.where(known, known, np.nan)


def corners_of(extent: Sequence[float] | None) -> Array | None:
    if extent is None:
        return None
    if len(extent) != 4 or not (extent[0] < extent[2] and extent[1] < extent[3]):
        raise InputError("The extent must be four numbers: xmin, ymin, xmax, ymax.")
    return np.array([(x, y) for x in extent[::2] for y in extent[1::2]], dtype=float)
