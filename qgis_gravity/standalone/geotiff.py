"""Importing a grid as a GeoTIFF, through rasterio."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from rasterio.errors import RasterioError
from rasterio.windows import Window

from ..files import check_destination, staged
from ..workflows.prepare.grid_import import GEOTIFF_OPTIONS, blocks_in_mgal, check_geotiff_name
from ..workflows.shared.log import Log
from .grids import open_grid
from .projector import parse_crs


def write_geotiff(
    source: Any, path: Path, crs: Any, units: str, columns: Sequence[str], band: int, log: Log
) -> None:
    check_geotiff_name(path)
    check_destination(path, [source])
    with open_grid(source, band, crs, columns) as grid:
        blocks = blocks_in_mgal(grid, units, log)
        layout = {
            "driver": "GTiff",
            "height": grid.shape[0],
            "width": grid.shape[1],
            "count": 1,
            "dtype": "float32",
            "nodata": np.nan,
            "crs": None if grid.crs is None else parse_crs(grid.crs).to_wkt(),
            "transform": rasterio.Affine.from_gdal(*grid.geotransform),
        }
        with staged(path, (RasterioError,)) as stand_in:
            with rasterio.open(stand_in, "w", **layout, **GEOTIFF_OPTIONS) as output:
                output.units = ["mGal"]
                for row, column, values in blocks:
                    output.write(values, 1, window=Window(column, row, *values.shape[::-1]))
            with rasterio.open(stand_in) as written:  # GDAL does not report a failure on closing
                written.checksum(1)
