"""Opening grids through rasterio."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from rasterio.enums import MaskFlags
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.windows import Window

from ..arrays import Array
from ..errors import InputError
from ..formats.band import Packing, check_band, unreadable
from ..sampling.grid import Grid

#: MB. `Grid` keeps its own tiles; GDAL's default, a twentieth of the memory, would keep them twice.
_GDAL_CACHE = 128


@contextmanager
def open_grid(source: Any, band: int = 1, crs: Any = None) -> Iterator[Grid]:
    """One band of a file or of an open rasterio dataset. `crs` overrides the file's own."""
    with rasterio.Env(GDAL_CACHEMAX=_GDAL_CACHE << 20):
        if not isinstance(source, (str, os.PathLike)):
            yield _from_dataset(source, band, crs)
            return
        with _open_dataset(os.fspath(source)) as dataset:
            yield _from_dataset(dataset, band, crs)


def _open_dataset(source: str) -> Any:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", NotGeoreferencedWarning)
            return rasterio.open(source)
    except (RasterioError, ValueError) as error:
        if not os.path.exists(source):
            raise InputError(f"The grid {source} does not exist.") from error
        raise unreadable(Path(source).name, error) from error


def _from_dataset(dataset: Any, band: int, crs: Any) -> Grid:
    name = Path(dataset.name).name
    if not dataset.count and dataset.subdatasets:
        raise InputError(f"{name} holds several grids. Name one: {', '.join(dataset.subdatasets)}")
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
        except RasterioError as error:
            raise unreadable(name, error.__cause__ or error) from error
        return values

    crs = crs or (dataset.crs.to_wkt() if dataset.crs else None)
    unit = dataset.units[index] or dataset.tags(band).get("units", "")
    return Grid(name, dataset.shape, dataset.transform.to_gdal(), read, crs, unit)
