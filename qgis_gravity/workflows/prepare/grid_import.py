"""Turning any grid that can be read into values for a GeoTIFF in mGal."""

from __future__ import annotations

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...formats.grids.lattice import check_size
from ...sampling.absolute import check_is_gravity
from ...sampling.grid import Grid
from ...units import choose_gravity_unit
from ..shared.log import Log

#: How the GeoTIFF is made. No data is NaN, which no later change of units can turn into a value.
GEOTIFF_OPTIONS = {
    "TILED": "YES",
    "COMPRESS": "DEFLATE",
    "ZLEVEL": "1",  # twice as fast as the default, for a file that is a twentieth larger
    "PREDICTOR": "3",
    "BIGTIFF": "IF_SAFER",
}
_ROWS, _COLUMNS = 256, 4096  # whole tiles of the output


def check_geotiff_name(path: Path) -> None:
    if path.suffix.lower() not in (".tif", ".tiff"):
        raise InputError(f"Cannot write {path}: a GeoTIFF's name must end in .tif.")


def blocks_in_mgal(grid: Grid, units: str, log: Log) -> Iterator[tuple[int, int, Array]]:
    """The row, column and single-precision values of each block. The checks come at once."""
    check_size(grid.name, *grid.shape)
    check_is_gravity(grid)
    unit, message = choose_gravity_unit(units, grid.unit)
    log.info(f"{grid.summary} {message}".strip())
    if grid.crs is None:
        log.warn(
            f"{grid.name} states no CRS, and none was given. Set one before drawing lines over it."
        )
    return _blocks(grid, unit.in_mgal, log)


def block_count(grid: Grid) -> int:
    return math.ceil(grid.shape[0] / _ROWS) * math.ceil(grid.shape[1] / _COLUMNS)


def _blocks(grid: Grid, factor: float, log: Log) -> Iterator[tuple[int, int, Array]]:
    rows, columns = grid.shape
    has_data = False
    for row in range(0, rows, _ROWS):
        for column in range(0, columns, _COLUMNS):
            values = grid.read(row, column, min(_ROWS, rows - row), min(_COLUMNS, columns - column))
            has_data = has_data or not np.isnan(values).all()
            yield row, column, (values.astype(float) * factor).astype(np.float32)
    if not has_data:
        raise InputError(f"Every cell of {grid.name} is blank.")
    for warning in grid.warnings():
        log.warn(warning)
