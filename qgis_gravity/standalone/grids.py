"""Opening grids through rasterio."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from rasterio.enums import MaskFlags
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.windows import Window

from ..arrays import Array
from ..errors import InputError
from ..formats.band import Packing, check_band, finish_gdal_grid, several_grids, unreadable
from ..formats.grid_file import read_own_format
from ..sampling.grid import Grid
from .projector import parse_crs

#: MB. `Grid` keeps its own tiles; GDAL's default, a twentieth of the memory, would keep them twice.
_GDAL_CACHE = 64


@contextmanager
def open_grid(
    source: Any, band: int = 1, crs: Any = None, columns: Sequence[str] = ()
) -> Iterator[Grid]:
    """One band of a file or of an open rasterio dataset. `crs` overrides the file's own."""
    with ExitStack() as stack:
        stack.enter_context(rasterio.Env(GDAL_CACHEMAX=_GDAL_CACHE << 20))
        grid = None
        if isinstance(source, (str, os.PathLike)):
            grid = read_own_format(Path(source), band, columns, _crs_of_file)
            source = None if grid else stack.enter_context(_open_dataset(os.fspath(source)))
        elif not hasattr(source, "read_masks"):
            raise InputError(
                f"Expected a grid's file name or a rasterio dataset; found {type(source).__name__}."
            )
        grid = grid or _from_dataset(source, band)
        if crs is not None:
            grid.crs = parse_crs(crs)
        yield grid


def _crs_of_file(source: str) -> str | None:
    try:
        with _open_dataset(source) as dataset:
            return dataset.crs.to_wkt() if dataset.crs else None
    except InputError:
        return None


def _open_dataset(source: str) -> Any:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", NotGeoreferencedWarning)
            return rasterio.open(source)
    except (RasterioError, OSError, ValueError) as error:
        if not os.path.exists(source):
            raise InputError(f"The grid {source} does not exist.") from error
        raise unreadable(Path(source).name, error) from error


def _from_dataset(dataset: Any, band: int) -> Grid:
    name = Path(dataset.name).name
    if not dataset.count and dataset.subdatasets:
        raise several_grids(name, dataset.subdatasets)
    check_band(name, band, [colour.name for colour in dataset.colorinterp], dataset.dtypes)
    index = band - 1
    packing = Packing(dataset.nodatavals[index], dataset.scales[index], dataset.offsets[index])
    has_mask = MaskFlags.per_dataset in dataset.mask_flag_enums[index]

    def read(row: int, column: int, rows: int, columns: int) -> Array:
        window = Window(column, row, columns, rows)
        try:
            values = packing.unpack(dataset.read(band, window=window))
            if has_mask:
                values[dataset.read_masks(band, window=window) == 0] = np.nan
        except (RasterioError, OSError) as error:
            raise unreadable(name, error.__cause__ or error) from error
        return values

    crs = dataset.crs.to_wkt() if dataset.crs else None
    unit = dataset.units[index] or dataset.tags(band).get("units", "")
    grid = Grid(name, dataset.shape, dataset.transform.to_gdal(), read, crs, unit)
    return finish_gdal_grid(
        grid, dataset.driver, dataset.files, dataset.dtypes[index], dataset.tags()
    )
