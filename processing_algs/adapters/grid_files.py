"""Reading and writing grid files through QGIS's own GDAL."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal
from qgis.core import QgsCoordinateTransformContext

from ...qgis_gravity.arrays import Array
from ...qgis_gravity.errors import InputError
from ...qgis_gravity.files import staged
from ...qgis_gravity.formats.grids.band import (
    Packing,
    check_band,
    finish_gdal_grid,
    several_grids,
    unreadable,
)
from ...qgis_gravity.formats.grids.grid_file import Backend, open_grid_file
from ...qgis_gravity.sampling.grid import Grid
from ...qgis_gravity.workflows.prepare.grid_import import GEOTIFF_OPTIONS
from ...qgis_gravity.workflows.prepare.raster import Raster
from .gdal_calls import call, perform
from .netcdf import read_variables
from .projector import QgisProjector, epsg_codes

#: Bytes read between flushes. `Grid` keeps its own tiles, and GDAL's cache, which QGIS shares,
#: would keep them again up to a twentieth of the memory.
_FLUSH_AFTER = 24 << 20


def open_grid(
    source: str,
    band: int = 1,
    crs: Any = None,
    columns: Sequence[str] = (),
    use_no_data: bool = True,
    gdal_crs: Any = None,
) -> Grid:
    """`crs` overrides the file's own. `gdal_crs` is QGIS's form of the one that GDAL finds."""

    def open_raster(name: str, number: int) -> Grid:
        try:
            dataset = call(gdal.Open, name)
        except OSError as error:
            if not os.path.exists(name):
                raise InputError(f"The grid {name} does not exist.") from error
            raise unreadable(Path(name).name, error) from error
        grid = _from_dataset(Path(name).name, dataset, number, use_no_data)
        grid.crs = gdal_crs or grid.crs
        return grid

    projector = QgisProjector(QgsCoordinateTransformContext())
    backend = Backend(open_raster, read_variables, epsg_codes, projector)
    return open_grid_file(source, band, crs, columns, backend)


def _from_dataset(name: str, dataset: Any, number: int, use_no_data: bool) -> Grid:
    if not dataset.RasterCount and dataset.GetSubDatasets():
        raise several_grids(name, [source for source, _ in dataset.GetSubDatasets()])
    bands = [dataset.GetRasterBand(index + 1) for index in range(dataset.RasterCount)]
    types = [gdal.GetDataTypeName(band.DataType) for band in bands]
    check_band(
        name,
        number,
        [gdal.GetColorInterpretationName(band.GetColorInterpretation()) for band in bands],
        types,
    )
    band = bands[number - 1]
    packing = Packing(
        band.GetNoDataValue() if use_no_data else None,
        band.GetScale() or 1.0,
        band.GetOffset() or 0.0,
    )
    wanted, dtype = (
        (band.DataType, "f4") if band.DataType == gdal.GDT_Float32 else (gdal.GDT_Float64, "f8")
    )
    if (
        band.DataType == gdal.GDT_Byte
        and band.GetMetadata("IMAGE_STRUCTURE").get("PIXELTYPE") == "SIGNEDBYTE"
    ):
        wanted, dtype = gdal.GDT_Byte, "i1"
    has_mask = bool(band.GetMaskFlags() & gdal.GMF_PER_DATASET)
    unflushed = 0

    def read(row: int, column: int, rows: int, columns: int) -> Array:
        nonlocal unflushed
        window = column, row, columns, rows
        try:
            stored = np.frombuffer(call(band.ReadRaster, *window, buf_type=wanted), dtype)
            values = packing.unpack(stored.reshape(rows, columns))
            if has_mask:
                values[
                    np.frombuffer(call(band.GetMaskBand().ReadRaster, *window), "u1").reshape(
                        rows, columns
                    )
                    == 0
                ] = np.nan
        except OSError as error:
            raise unreadable(name, error) from error
        unflushed += _bytes_touched(window, band.GetBlockSize())
        if unflushed > _FLUSH_AFTER:
            dataset.FlushCache()
            unflushed = 0
        return values

    unit = band.GetUnitType() or ""
    shape = dataset.RasterYSize, dataset.RasterXSize
    grid = Grid(name, shape, dataset.GetGeoTransform(), read, dataset.GetProjection() or None, unit)
    return finish_gdal_grid(
        grid,
        dataset.GetDriver().ShortName,
        dataset.GetFileList() or [],
        types[number - 1],
        {**dataset.GetMetadata(), **band.GetMetadata(), "description": band.GetDescription()},
    )


def _bytes_touched(window: Sequence[int], block: Sequence[int]) -> int:
    """Roughly what reading a window leaves in the cache, if the file is in tiles."""
    return 4 * (window[2] + min(block[0], 1024)) * (window[3] + min(block[1], 1024))


def write_geotiff(path: Path, raster: Raster, wkt: str) -> None:
    with staged_geotiff(path, raster, wkt):
        pass


@contextmanager
def staged_geotiff(path: Path, raster: Raster, wkt: str) -> Iterator[None]:
    """The file appears when the block ends well."""
    options = [f"{name}={value}" for name, value in GEOTIFF_OPTIONS.items()]
    size = *raster.shape[::-1], len(raster.bands)
    with staged(path) as stand_in:
        create = gdal.GetDriverByName("GTiff").Create
        output = call(create, str(stand_in), *size, gdal.GDT_Float32, options)
        try:
            output.SetGeoTransform(raster.geotransform)
            output.SetProjection(wkt)
            output.SetMetadata(dict(raster.tags))
            for number, name in enumerate(raster.bands, 1):
                output.GetRasterBand(number).SetNoDataValue(np.nan)
                output.GetRasterBand(number).SetUnitType(raster.unit)
                output.GetRasterBand(number).SetDescription(name)
            for number, tags in enumerate(raster.band_tags, 1):
                output.GetRasterBand(number).SetMetadata(dict(tags))
            for row, column, values in raster.blocks:
                perform(output.WriteRaster, column, row, *values.shape[:-3:-1], values.tobytes())
                perform(output.FlushCache)
        finally:
            del output  # closes the file
        written = open_grid(str(stand_in))  # GDAL does not report a failure on closing
        written.read(raster.shape[0] - 1, raster.shape[1] - 1, 1, 1)
        del written
        yield
