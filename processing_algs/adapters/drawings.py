"""The lines of a whole KML, GPX or DXF file. QGIS would open only its first layer."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from osgeo import ogr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFields,
    QgsGeometry,
    QgsWkbTypes,
)

from ...qgis_gravity.errors import InputError
from ...qgis_gravity.formats.drawings import layers_to_read, report
from ...qgis_gravity.layers.schema import Field, Layer
from ...qgis_gravity.workflows.shared.log import Log
from .features import fields_of
from .gdal_calls import call


class Drawing:
    """As much of a feature source as `LineSource` uses. Every field is text."""

    def __init__(self, path: str, log: Log) -> None:
        try:
            dataset = call(ogr.Open, path)
        except OSError as error:
            raise InputError(f"Cannot read {path} as a vector layer: {error}") from error
        layers = list(map(dataset.GetLayer, range(dataset.GetLayerCount())))
        held = [[*layer] for layer in layers if layers_to_read([layer.GetName()])]
        rows = [row for layer in held for row in layer]
        names = dict.fromkeys(name for layer in held for row in layer[:1] for name in row.keys())  # noqa: SIM118
        self._fields = fields_of(Layer("", "", "", tuple(Field(name, str, "") for name in names)))
        self._features = []
        for number, row in enumerate(rows, 1):
            lines = ogr.Geometry(ogr.wkbMultiLineString)
            for line in _lines_in(row.GetGeometryRef()):
                lines.AddGeometry(line)
            if lines.GetGeometryCount():
                feature = QgsFeature(
                    self._fields, number if sum(map(bool, held)) > 1 else row.GetFID()
                )
                feature.setGeometry(QgsGeometry.fromWkt(lines.ExportToIsoWkt()))
                values = row.items()
                feature.setAttributes([str(values.get(name) or "") for name in names])
                self._features.append(feature)
        log.info(report(path, len(self._features), len(rows) - len(self._features)))
        is_placed = layers[0].GetSpatialRef() is not None  # KML and GPX are always in WGS 84
        self._crs = QgsCoordinateReferenceSystem("EPSG:4326" if is_placed else "")

    def fields(self) -> QgsFields:
        return self._fields

    def featureCount(self) -> int:
        return len(self._features)

    def sourceCrs(self) -> QgsCoordinateReferenceSystem:
        return self._crs

    def wkbType(self) -> Any:
        return QgsWkbTypes.Type.MultiLineString

    def getFeatures(self, *_: Any) -> list[QgsFeature]:
        return self._features


def _lines_in(geometry: Any) -> Iterator[Any]:
    kind = ogr.GT_Flatten(geometry.GetGeometryType()) if geometry else None
    if kind == ogr.wkbLineString:
        yield geometry
    elif kind in (ogr.wkbMultiLineString, ogr.wkbGeometryCollection):
        for index in range(geometry.GetGeometryCount()):
            yield from _lines_in(geometry.GetGeometryRef(index))
