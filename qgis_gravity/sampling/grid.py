"""A grid that is read a tile at a time, only where values are asked for."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Iterator, Sequence
from typing import Any, Callable

import numpy as np

from ..arrays import Array
from ..errors import InputError
from .blanks import blank_warnings, mask_blanks
from .ground import nearest_longitude
from .interpolation import MARGIN, interpolate

#: (row, column, rows, columns), always inside the grid, to floats with scale and offset applied
#: and NaN for no data. The array is the caller's to change.
WindowReader = Callable[[int, int, int, int], Array]

#: The item of a file's metadata that holds `Grid.station_spacing`.
STATION_SPACING = "STATION_SPACING_M"

#: Those that name the filter that made it, and hold `Grid.lift`.
FILTER, CONTINUED = "GRAVITY_FILTER", "CONTINUED_M"

_TILE = 256
_TILES_KEPT = 256  # 70 MB of single-precision values


class Grid:
    """One band of a raster.

    Parameters
    ----------
    shape
        Rows and columns.
    geotransform
        GDAL's six numbers, from the outer corner of the first cell. Any rotation or flip is fine.
    crs
        Whatever the `Projector` in use takes for a CRS; None if unknown.
    unit
        The unit of the values as the file spells it; empty if it does not.
    """

    def __init__(
        self,
        name: str,
        shape: tuple[int, int],
        geotransform: Sequence[float],
        read: WindowReader,
        crs: Any = None,
        unit: str = "",
    ) -> None:
        self.name, self.shape, self.crs, self.unit = name, shape, crs, unit
        #: The metres in a unit of the coordinates, if the file states it apart from any CRS.
        self.metres: float | None = None
        #: In metres, if the grid records how far apart the stations behind it are.
        self.station_spacing = 0.0
        #: In metres, if the grid records that it was continued upward.
        self.lift = 0.0
        #: Which of `choices.DERIVATIVES` it holds, if it records that it is not gravity.
        self.derivative = ""
        #: What the reader had to assume about the CRS, which matters only if none is given.
        self.crs_note = ""
        #: For the log: which of the file's columns or variables were read, if it has several.
        self.summary = ""
        #: What else it had to assume or change.
        self.notes: list[str] = []
        #: The least and greatest of further values that the user calls no data; NaN is no bound.
        self.blank_ranges: Sequence[tuple[float, float]] = ()
        self._read = read
        self._undeclared_blanks: set[float] = set()
        self._middle_x: float | None = None
        self._period = 0  # columns in 360 degrees, for a grid that goes round the Earth
        self._tiles: OrderedDict[tuple[int, int], Array] = OrderedDict()
        self.place(geotransform)

    def place(self, geotransform: Sequence[float]) -> None:
        self.geotransform = tuple(float(number) for number in geotransform)
        x0, a, b, y0, c, d = self.geotransform
        determinant = a * d - b * c
        if not (np.isfinite(self.geotransform).all() and determinant):
            raise InputError(
                f"The grid {self.name} has cells of no size: its georeferencing is broken."
            )
        self._first_node = x0 + (a + b) / 2, y0 + (c + d) / 2
        self._inverse = d / determinant, -b / determinant, -c / determinant, a / determinant

    @classmethod
    def from_array(
        cls,
        name: str,
        values: Array,
        geotransform: Sequence[float],
        crs: Any = None,
        unit: str = "",
    ) -> Grid:
        """A grid held in memory, with NaN for no data."""

        def read(row: int, column: int, rows: int, columns: int) -> Array:
            window = values[row : row + rows, column : column + columns]
            return window.astype(np.promote_types(window.dtype, np.float32))

        return cls(name, (values.shape[0], values.shape[1]), geotransform, read, crs, unit)

    def read(self, row: int, column: int, rows: int, columns: int) -> Array:
        """A window inside the grid, with NaN for no data, declared or not."""
        window = self._read(row, column, rows, columns)
        for low, high in np.array(self.blank_ranges, dtype=window.dtype):
            window[~((window < low) | (window > high))] = np.nan
        self._undeclared_blanks |= mask_blanks(window)
        return window

    def warnings(self) -> list[str]:
        """What the user should know about the parts that have been read."""
        return self.notes + blank_warnings(self.name, self._undeclared_blanks)

    def wrap_longitudes(self) -> None:
        """Treat x as a longitude, so that -170 and 190 find the same cell."""
        rows, columns = self.shape
        self._middle_x = float(self.to_map((rows - 1) / 2, (columns - 1) / 2)[0])
        _, step, skew, _, tilt, _ = self.geotransform
        if not skew and not tilt:
            period = 360 / abs(step)
            if abs(period - round(period)) < 0.01 and round(period) <= columns:
                self._period = round(period)

    def to_map(self, row: Any, column: Any) -> tuple[Array, Array]:
        """Coordinates of cell centres."""
        _, a, b, _, c, d = self.geotransform
        x0, y0 = self._first_node
        return x0 + a * column + b * row, y0 + c * column + d * row

    def to_cell(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Fractional row and column; whole numbers are cell centres."""
        with np.errstate(invalid="ignore"):  # points that could not be transformed are infinite
            if self._middle_x is not None:
                x = nearest_longitude(x, self._middle_x)
            a, b, c, d = self._inverse
            x, y = x - self._first_node[0], y - self._first_node[1]
            return c * x + d * y, a * x + b * y

    def values_at(self, row: Array, column: Array, method: str = "bilinear") -> Array:
        """Values at fractional rows and columns: NaN outside the grid and beside no data."""
        values = np.full(len(row), np.nan)
        if self._period:
            with np.errstate(invalid="ignore"):
                column = (column + 0.5) % self._period - 0.5
        for tile_row, tile_column, points in self._by_tile(row, column):
            values[points] = interpolate(
                self._tile(tile_row, tile_column),
                row[points] - (tile_row * _TILE - MARGIN),
                column[points] - (tile_column * _TILE - MARGIN),
                method,
            )
        return values

    def _by_tile(self, row: Array, column: Array) -> Iterator[tuple[int, int, Array]]:
        rows, columns = self.shape
        inside = (row >= -0.5) & (row < rows - 0.5) & (column >= -0.5) & (column < columns - 0.5)
        points = np.flatnonzero(inside)
        tiles_across = columns // _TILE + 1
        tiles = (row[points] / _TILE).astype(int) * tiles_across
        tiles += (column[points] / _TILE).astype(int)
        order = np.argsort(tiles, kind="stable")
        points, tiles = points[order], tiles[order]
        starts = np.flatnonzero(np.diff(tiles, prepend=-1))
        for start, end in zip(starts, [*starts[1:], len(points)]):
            yield (*divmod(int(tiles[start]), tiles_across), points[start:end])

    def _tile(self, tile_row: int, tile_column: int) -> Array:
        key = tile_row, tile_column
        if key not in self._tiles:
            if len(self._tiles) >= _TILES_KEPT:
                self._tiles.popitem(last=False)
            self._tiles[key] = self._read_tile(tile_row * _TILE, tile_column * _TILE)
        self._tiles.move_to_end(key)
        return self._tiles[key]

    def _read_tile(self, row: int, column: int) -> Array:
        """A tile with the margin that interpolation needs, NaN where that is off the grid."""
        size = _TILE + 2 * MARGIN
        top, left = row - MARGIN, column - MARGIN
        first_row, end_row = max(top, 0), min(top + size, self.shape[0])
        tile = None
        for shift in {0, self._period, -self._period}:
            first = max(left + shift, 0)
            end = min(left + shift + size, self._period or self.shape[1])
            if first < end:
                window = self.read(first_row, first, end_row - first_row, end - first)
                if window.shape == (size, size):
                    return window
                if tile is None:
                    tile = np.full((size, size), np.nan, dtype=window.dtype)
                tile[first_row - top : end_row - top, first - shift - left : end - shift - left] = (
                    window
                )
        return np.full((size, size), np.nan) if tile is None else tile
