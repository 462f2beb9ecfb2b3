"""Writing GeoTIFFs, through rasterio."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from rasterio.errors import RasterioError
from rasterio.windows import Window

from ..files import check_destination, staged
from ..workflows.prepare.grid_import import GEOTIFF_OPTIONS, blocks_in_mgal, check_geotiff_name
from ..workflows.prepare.raster import Raster
from ..workflows.shared.log import Log
from .grids import open_grid
from .projector import parse_crs


def import_as_geotiff(
    source: Any, path: Path, crs: Any, units: str, columns: Sequence[str], band: int, log: Log
) -> None:
    check_geotiff_name(path)
    check_destination(path, [source])
    with open_grid(source, band, crs, columns) as grid:
        write_geotiff(path, Raster.like(grid, blocks_in_mgal(grid, units, log)), grid.crs)


def write_geotiff(path: Path, raster: Raster, crs: Any) -> None:
    with staged_geotiff(path, raster, crs):
        pass


@contextmanager
def staged_geotiff(path: Path, raster: Raster, crs: Any) -> Iterator[None]:
    """The file appears when the block ends well."""
    layout = {
        "driver": "GTiff",
        "height": raster.shape[0],
        "width": raster.shape[1],
        "count": len(raster.bands),
        "dtype": "float32",
        "nodata": np.nan,
        "crs": None if crs is None else parse_crs(crs).to_wkt(),
        "transform": rasterio.Affine.from_gdal(*raster.geotransform),
    }
    with staged(path, (RasterioError,)) as stand_in:
        with rasterio.open(stand_in, "w", **layout, **GEOTIFF_OPTIONS) as output:
            output.units, output.descriptions = [raster.unit] * len(raster.bands), raster.bands
            output.update_tags(**raster.tags)
            for number, tags in enumerate(raster.band_tags, 1):
                output.update_tags(number, **tags)
            for row, column, values in raster.blocks:
                rows, columns = values.shape[-2:]
                window = Window(column, row, columns, rows)
                output.write(values.reshape(-1, rows, columns), window=window)
        with rasterio.open(stand_in) as written:  # GDAL does not report a failure on closing
            written.checksum(len(raster.bands))
        yield
