"""A GeoTIFF that is yet to be written, by GDAL in QGIS and by rasterio outside it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...sampling.grid import CONTINUED, STATION_SPACING, Grid

Blocks = Iterable[tuple[int, int, Array]]


class Raster(NamedTuple):
    """`blocks` gives a row, a column, and single-precision values for one band or for all."""

    shape: tuple[int, int]
    geotransform: Sequence[float]
    blocks: Blocks
    bands: Sequence[str] = ("",)
    unit: str = "mGal"
    tags: Mapping[str, str] = {}
    band_tags: Sequence[Mapping[str, str]] = ()

    @classmethod
    def of(
        cls,
        bands: Mapping[str, Array],
        geotransform: Sequence[float],
        unit: str,
        tags: Mapping[str, str],
    ) -> Raster:
        values = np.array(list(bands.values()), dtype=np.float32)
        return cls(values.shape[1:], geotransform, [(0, 0, values)], list(bands), unit, tags)

    @classmethod
    def like(cls, grid: Grid, blocks: Blocks | None = None) -> Raster:
        """By default with the grid's own values."""
        blocks = [(0, 0, grid.read(0, 0, *grid.shape))] if blocks is None else blocks
        return cls(grid.shape, grid.geotransform, blocks, tags=tags_of(grid))


def tags_of(grid: Grid) -> dict[str, str]:
    """What a grid records about itself, for one that is made from it."""
    lengths = {STATION_SPACING: grid.station_spacing, CONTINUED: grid.lift}
    return {name: f"{length:.6g}" for name, length in lengths.items() if length}
