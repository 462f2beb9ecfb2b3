"""Raster layers as grids."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from qgis.core import Qgis, QgsRectangle

from ...qgis_gravity.arrays import Array
from ...qgis_gravity.formats.band import check_band, unreadable
from ...qgis_gravity.sampling.grid import Grid
from ..inputs import file_of
from .grid_files import open_grid
from .projector import known


@dataclass(frozen=True)
class RasterSource:
    """What is needed to read a layer from another thread. Equal ones give equal grids.

    Files are read through GDAL itself, because QGIS resamples a rotated or south-up grid.
    `blanks` holds the ranges that the user made no data in the layer's properties.
    """

    name: str
    source: str
    modified: float
    band: int
    crs: Any
    use_no_data: bool
    blanks: tuple[tuple[float, float], ...]
    provider: Any = field(compare=False)  # a clone, for a layer that is not GDAL's

    @classmethod
    def of(cls, layer: Any, band: int = 1) -> RasterSource:
        provider = layer.dataProvider()
        check_band(layer.name(), band, ["gray"] * layer.bandCount(), ["float"] * layer.bandCount())
        return cls(
            layer.name(),
            layer.source(),
            os.path.getmtime(file_of(layer)) if file_of(layer) else 0.0,
            band,
            layer.crs(),
            provider.useSourceNoDataValue(band),
            tuple((each.min(), each.max()) for each in provider.userNoDataValues(band)),
            None
            if layer.providerType() == "gdal" and "|" not in layer.source()
            else provider.clone(),
        )

    def open(self) -> Grid:
        if self.provider:
            grid = _from_provider(self.name, self.provider, self.band)
        else:
            grid = open_grid(self.source, self.band, use_no_data=self.use_no_data)
        if known(self.crs):
            grid.crs = self.crs
        grid.blank_ranges = self.blanks
        return grid


def _from_provider(name: str, provider: Any, band: int) -> Grid:
    is_image = provider.dataType(band) in (Qgis.DataType.ARGB32, Qgis.DataType.ARGB32_Premultiplied)
    check_band(name, 1, ["red" if is_image else "gray"], ["byte"])
    if not provider.xSize() or not provider.ySize():
        raise unreadable(name, "it has no cells of its own; save it as a GeoTIFF")
    extent = provider.extent()
    left, top = extent.xMinimum(), extent.yMaximum()
    width, height = extent.width() / provider.xSize(), extent.height() / provider.ySize()

    def read(row: int, column: int, rows: int, columns: int) -> Array:
        window = QgsRectangle(
            left + column * width,
            top - (row + rows) * height,
            left + (column + columns) * width,
            top - row * height,
        )
        block = provider.block(band, window, columns, rows)
        if not block.isValid():
            raise unreadable(name, "its provider gave no data")
        blank = (
            [block.isNoData(index) for index in range(rows * columns)]
            if block.hasNoData()
            else False
        )
        block.convert(Qgis.DataType.Float64)
        return np.where(blank, np.nan, np.frombuffer(bytes(block.data()), float)).reshape(
            rows, columns
        )

    return Grid(name, (provider.ySize(), provider.xSize()), (left, width, 0, top, 0, -height), read)
