"""Raster layers as grids."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from qgis.core import Qgis, QgsProcessingUtils, QgsRectangle

from ...qgis_gravity.arrays import Array
from ...qgis_gravity.formats.grids.band import check_band, unreadable
from ...qgis_gravity.sampling.grid import Grid
from ..inputs import file_of
from .grid_files import open_grid
from .projector import as_crs, known


@dataclass(frozen=True)
class RasterSource:
    """What is needed to read a layer from another thread. Equal ones give equal grids.

    Files are read through GDAL itself, because QGIS resamples a rotated or south-up grid.
    The layer's `crs` is used if the user assigned it or GDAL reads the file, but not where our own
    reader knows better. `blanks` holds the ranges that the user made no data in the layer's
    properties.
    """

    name: str
    source: str
    modified: float
    band: int
    crs: Any
    is_crs_assigned: bool
    extent: tuple[float, ...]
    use_no_data: bool
    blanks: tuple[tuple[float, float], ...]
    provider: Any = field(compare=False)  # a clone, for a layer that is not GDAL's

    @classmethod
    def of(cls, layer: Any, band: int = 1) -> RasterSource:
        provider = layer.dataProvider()
        check_band(layer.name(), band, ["gray"] * layer.bandCount(), ["float"] * layer.bandCount())
        known(layer.crs())
        return cls(
            layer.name(),
            layer.source(),
            os.path.getmtime(file_of(layer)) if file_of(layer) else 0.0,
            band,
            layer.crs(),
            layer.crs() != provider.crs(),
            layer.extent().toRectF().getCoords(),
            provider.useSourceNoDataValue(band),
            tuple((each.min(), each.max()) for each in provider.userNoDataValues(band)),
            None
            if layer.providerType() == "gdal" and "|" not in layer.source()
            else provider.clone(),
        )

    def open(self) -> Grid:
        crs = known(self.crs)
        if self.provider:
            grid = _from_provider(self.name, self.provider, self.band)
            grid.crs = crs
        else:
            assigned = crs if self.is_crs_assigned else None
            grid = open_grid(self.source, self.band, assigned, (), self.use_no_data, crs)
            if self.source.startswith(QgsProcessingUtils.tempFolder()):
                grid.name = self.name  # since every such file is OUTPUT.tif
            if not self._is_drawn_in_place(grid):
                grid.notes.append(
                    f"QGIS draws {self.name} out of place. It was read correctly, but use Import "
                    "grid before you draw lines on it."
                )
        grid.blank_ranges = self.blanks
        return grid

    def _is_drawn_in_place(self, grid: Grid) -> bool:
        """Whether the layer's outline is within a quarter of a cell of the grid's, in its CRS."""
        _, width, skew, _, tilt, height = grid.geotransform
        if skew or tilt:  # QGIS shows a warped copy
            return True
        rows, columns = grid.shape
        x, y = np.sort(grid.to_map(np.array([-0.5, rows - 0.5]), np.array([-0.5, columns - 0.5])))
        apart = np.abs(
            np.subtract(self.extent, [x[0], y[0], x[1], y[1]]) / [width, height, width, height]
        )
        has_same_crs = grid.crs is None or not known(self.crs) or as_crs(grid.crs) == self.crs
        return bool(apart.max() < 0.25 and has_same_crs)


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
