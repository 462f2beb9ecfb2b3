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
from ..formats.grids.band import Packing, check_band, finish_gdal_grid, several_grids, unreadable
from ..formats.grids.grid_file import Backend, open_grid_file, with_crs
from ..sampling.grid import Grid
from .netcdf import read_variables
from .projector import PyprojProjector, epsg_codes, parse_crs

#: MB. `Grid` keeps its own tiles; GDAL's default, a twentieth of the memory, would keep them twice.
_GDAL_CACHE = 64


@contextmanager
def open_grid(
    source: Any, band: int = 1, crs: Any = None, columns: Sequence[str] = ()
) -> Iterator[Grid]:
    """One band of a file or of an open rasterio dataset. `crs` overrides the file's own."""
    with ExitStack() as stack:
        stack.enter_context(rasterio.Env(GDAL_CACHEMAX=_GDAL_CACHE << 20))
        crs, projector = None if crs is None else parse_crs(crs), PyprojProjector()
        if isinstance(source, (str, os.PathLike)):
            backend = Backend(
                lambda name, number: _from_dataset(stack.enter_context(open_dataset(name)), number),
                lambda path: read_variables(path, stack),
                epsg_codes,
                projector,
            )
            yield open_grid_file(os.fspath(source), band, crs, columns, backend)
        elif hasattr(source, "read_masks"):
            yield with_crs(_from_dataset(source, band), crs, projector)
        else:
            raise InputError(
                f"Expected a grid's file name or a rasterio dataset; found {type(source).__name__}."
            )


def open_dataset(source: str) -> Any:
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
    grid = Grid(
        name, dataset.shape, dataset.transform.to_gdal(), read, crs, dataset.units[index] or ""
    )
    metadata = {
        **dataset.tags(),
        **dataset.tags(band),
        "description": dataset.descriptions[index] or "",
    }
    return finish_gdal_grid(grid, dataset.driver, dataset.files, dataset.dtypes[index], metadata)
