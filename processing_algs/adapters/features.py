"""Rows as QGIS features."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Callable

from qgis.core import (
    Qgis,
    QgsFeature,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsPoint,
    QgsPolygon,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QMetaType, QVariant

from ...qgis_gravity.layers.schema import Layer
from ...qgis_gravity.workflows.shared.rows import Rows
from .projector import line_geometry

if Qgis.QGIS_VERSION_INT >= 33800:
    _TYPES = {str: QMetaType.Type.QString, int: QMetaType.Type.Int, float: QMetaType.Type.Double}
else:
    _TYPES = {str: QVariant.Type.String, int: QVariant.Type.Int, float: QVariant.Type.Double}


def fields_of(layer: Layer) -> QgsFields:
    fields = QgsFields()
    for field in layer.fields:
        fields.append(QgsField(field.name, _TYPES[field.type]))
    return fields


def geometry_type(layer: Layer) -> Any:
    return QgsWkbTypes.parseType(layer.geometry)


def memory_layer(layer: Layer, crs: Any = None) -> QgsVectorLayer:
    made = QgsVectorLayer(layer.geometry, layer.title, "memory")
    made.dataProvider().addAttributes(fields_of(layer).toList())
    made.updateFields()
    if crs is not None:
        made.setCrs(crs)
    return made


def features_from(
    rows: Rows, fields: QgsFields, guard: Callable[[str], str] | None = None
) -> Iterator[QgsFeature]:
    """`guard` is applied to every text."""
    columns = rows.columns()
    if guard:
        columns = [[guard(v) if isinstance(v, str) else v for v in column] for column in columns]
    if rows.coordinates is None:
        geometries: Any = [QgsGeometry()]
    elif rows.layer.geometry.startswith("Point"):
        geometries = (QgsGeometry(QgsPoint(*point)) for point in rows.coordinates.tolist())
    elif rows.layer.geometry.startswith("Polygon"):
        ring = line_geometry(rows.coordinates)
        polygon = QgsPolygon()
        polygon.setExteriorRing(ring.constGet().clone())
        geometries = [QgsGeometry(polygon)]
    else:
        geometries = [line_geometry(rows.coordinates)]
    for attributes, geometry in zip(zip(*columns), geometries):
        feature = QgsFeature(fields)
        feature.setAttributes(list(attributes))
        feature.setGeometry(geometry)
        yield feature
