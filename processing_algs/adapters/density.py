"""A density model as a raster layer: reading one, and writing one with its regional."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, Callable

import numpy as np
from osgeo import gdal

from ...qgis_gravity.arrays import Array
from ...qgis_gravity.formats.grids.band import unreadable
from ...qgis_gravity.workflows.density.outputs import Destinations, ModelledMap
from ...qgis_gravity.workflows.density.stored import DensityModel, edges_of
from ...qgis_gravity.workflows.shared.log import Log
from ..inputs import Inputs
from ..styles.density import style_model
from ..styles.raster import style_filtered
from .gdal_calls import call
from .grid_files import staged_geotiff
from .outputs import style_on_loading
from .projector import known, wkt_of

_RASTERS: dict[str, Callable[[Any], None]] = {
    "Density model (g/cm\N{SUPERSCRIPT THREE})": style_model,
    "Regional (mGal)": partial(style_filtered, kind="regional"),
    "Residual (mGal)": partial(style_filtered, kind="residual"),
}


def depths_of(layer: Any) -> Array | None:
    """The depths that bound the bands of a layer; None unless it is a density model."""
    if not hasattr(layer, "bandCount") or layer.providerType() != "gdal" or layer.bandCount() < 2:
        return None
    try:
        return edges_of(_tags(call(gdal.Open, layer.source())))
    except OSError:
        return None


def model_reader(layer: Any) -> partial[DensityModel]:
    """Call this on the layer's own thread, and its result on any."""
    return partial(_read, layer.name(), layer.source(), known(layer.crs()))


def _read(name: str, source: str, crs: Any) -> DensityModel:
    def values() -> Array:
        stored = np.frombuffer(call(dataset.ReadRaster, buf_type=gdal.GDT_Float32), "f4")
        blank = dataset.GetRasterBand(1).GetNoDataValue()
        found = np.where(stored == np.float32(np.nan if blank is None else blank), np.nan, stored)
        return found.reshape(-1, dataset.RasterYSize, dataset.RasterXSize)

    try:
        dataset = call(gdal.Open, source)
        return DensityModel.of_bands(name, _tags(dataset), values, dataset.GetGeoTransform(), crs)
    except OSError as error:
        raise unreadable(name, error) from error


def _tags(dataset: Any) -> list[dict[str, str]]:
    return [dataset.GetRasterBand(index + 1).GetMetadata() for index in range(dataset.RasterCount)]


class ModelOutputs:
    """The model, the regional, the residual and the export, by their parameters in that order."""

    def __init__(self, inputs: Inputs, context: Any, *names: str) -> None:
        self._context, self._files = context, {}
        for name in names:
            kind = "FileOutput" if name == "EXPORT" else "OutputLayer"
            read = getattr(inputs.algorithm, f"parameterAs{kind}")
            self._files[name] = (
                read(inputs.parameters, name, context) if inputs.is_given(name) else ""
            )
        self._destinations = Destinations.of(*self._files.values())
        self._destinations.check([file for file, _ in inputs.files])

    @contextmanager
    def staged(self, found: ModelledMap, crs: Any, log: Log) -> Iterator[dict[str, str]]:
        """Yields the results. The files appear when the block ends well."""
        with self._destinations.staged(found, wkt_of(crs), staged_geotiff, log):
            yield {name: file for name, file in self._files.items() if file}
        for file, (title, style) in zip(self._files.values(), _RASTERS.items()):
            details = style_on_loading(self._context, file, style) if file else None
            if details:
                details.name = title
