"""Table parameters as the library's tables."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, Callable

import numpy as np
from osgeo import ogr
from qgis.core import (
    QgsProcessingFeatureSourceDefinition,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
    QgsWkbTypes,
)

from ...qgis_gravity.errors import InputError
from ...qgis_gravity.formats.tables.table import Table
from ...qgis_gravity.formats.tables.table_file import (
    SHEET_OPTIONS,
    WORKBOOKS,
    check_row_count,
    is_table_file,
    read_table,
)
from ..inputs import Inputs, file_of
from .gdal_calls import call, configured
from .lines import features_of, plain
from .projector import known


def table_reader(inputs: Inputs, name: str) -> Callable[[], Table]:
    """The reading waits for the call, which any thread may make."""
    path = _plain_file(inputs, name)
    if path:
        inputs.files.append((str(path), ""))
        return partial(read_table, path, _read_sheets)
    return _layer_reader(inputs, name)


def _layer_reader(inputs: Inputs, name: str) -> Callable[[], Table]:
    source = inputs.source(name)
    kind = QgsWkbTypes.geometryType(source.wkbType())
    if kind in (QgsWkbTypes.GeometryType.LineGeometry, QgsWkbTypes.GeometryType.PolygonGeometry):
        raise InputError(
            f"Expected points or a plain table, but {source.sourceName()} holds lines or polygons."
        )
    check_row_count(source.sourceName(), source.featureCount())
    layer, title, crs = inputs.vector_layer(name), source.sourceName(), known(source.sourceCrs())
    keys = layer.primaryKeyAttributes() if layer else []  # a GeoPackage's fid is no data
    kept = {at: field for at, field in enumerate(source.fields().names()) if at not in keys}

    def table_of(features: list[Any]) -> Table:
        points = (
            None
            if kind == QgsWkbTypes.GeometryType.NullGeometry
            else np.array([_point(each.geometry()) for each in features])
        )
        rows = ([plain(feature[index]) for index in kept] for feature in features)
        return Table.from_layer(title, list(kept.values()), rows, points, crs)

    if isinstance(inputs.parameters[name], QgsVectorLayer):
        whole = QgsVectorLayerFeatureSource(layer)  # which outlives the layer
        return lambda: table_of(list(whole.getFeatures()))
    return partial(table_of, list(features_of(source)))


def _plain_file(inputs: Inputs, name: str) -> Path | None:
    """The file, if the parameter is all of a text table or names a workbook. QGIS's own reading of
    these stumbles on titles, decimal commas and encodings."""
    value = inputs.parameters.get(name)
    if isinstance(value, str) and Path(value).is_file():
        return Path(value) if is_table_file(Path(value)) else None
    layer = (
        None
        if isinstance(value, QgsProcessingFeatureSourceDefinition)
        else inputs.vector_layer(name)
    )
    if (
        layer is None
        or layer.isSpatial()
        or layer.subsetString()
        or layer.isModified()
        or layer.vectorJoins()
        or not file_of(layer)
    ):
        return None
    path = Path(file_of(layer))
    return path if is_table_file(path) and path.suffix.lower() not in WORKBOOKS else None


def _point(geometry: Any) -> tuple[float, float, float]:
    if geometry.isEmpty():
        return np.nan, np.nan, np.nan
    point = geometry.centroid().asPoint()
    return point.x(), point.y(), geometry.vertexAt(0).z()


def _read_sheets(path: Path) -> Iterator[tuple[str, list[list[str]]]]:
    with configured(SHEET_OPTIONS):
        try:
            book = call(ogr.Open, str(path))
        except OSError as error:
            raise InputError(f"Cannot read the workbook {path.name}: {error}") from error
        for sheet in map(book.GetLayer, range(book.GetLayerCount())):
            yield (
                sheet.GetName(),
                [
                    [row.GetFieldAsString(index) for index in range(row.GetFieldCount())]
                    for row in sheet
                ],
            )
