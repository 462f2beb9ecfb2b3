"""Line features as the library's lines."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from typing import Any

from qgis.core import QgsFeatureRequest, QgsProcessingFeatureSource, QgsWkbTypes

from ...qgis_gravity.arrays import Array
from ...qgis_gravity.errors import InputError
from ...qgis_gravity.formats.drawings import is_drawing, name_field
from ...qgis_gravity.sampling.lines import Line, naming_field, split_parts
from ...qgis_gravity.text import as_text
from ...qgis_gravity.workflows.shared.log import Log
from ...qgis_gravity.workflows.shared.shapes import Shapes, oriented
from ..inputs import Inputs, file_of
from .drawings import Drawing
from .projector import known, vertices_of

_ARC_STEP = math.radians(0.25)


def plain(value: Any) -> Any:
    """An attribute, with None for NULL."""
    if hasattr(value, "isNull"):
        return None if value.isNull() else getattr(value, "toString", lambda _: value)("yyyy-MM-dd")
    return value


def features_of(source: Any) -> Any:
    """A line of no length is invalid to QGIS, and would stop the run."""
    return source.getFeatures(
        QgsFeatureRequest(), QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    )


def parts_of(geometry: Any) -> list[Array]:
    """The vertices of each part, with arcs as short chords."""
    if geometry.isNull():
        return []
    if geometry.type() != QgsWkbTypes.GeometryType.LineGeometry:
        raise InputError(
            f"Expected lines, but found a {QgsWkbTypes.displayString(geometry.wkbType())}. Draw "
            "each profile as a line."
        )
    return [vertices_of(part.curveToLine(_ARC_STEP)) for part in geometry.constParts()]


class LineSource:
    """The lines of a parameter, named by a chosen field, else by `line_id`, else by feature id.

    With `is_main` they are the profile lines, to which ID_FIELD and LINES_CRS apply.
    """

    def __init__(self, inputs: Inputs, name: str, log: Log, is_main: bool = True) -> None:
        value = inputs.parameters.get(name)
        if isinstance(value, str) and is_drawing(value) and os.path.isfile(value):
            inputs.files.append((value, ""))
            source, file = Drawing(value, log), value
        else:
            source, layer = inputs.source(name), inputs.vector_layer(name)
            file = file_of(layer) if layer else ""
        self._source, self.count = source, source.featureCount()
        self.crs = (inputs.crs("LINES_CRS") if is_main else None) or known(source.sourceCrs())
        chosen = inputs.read("String", "ID_FIELD") if is_main else ""
        names = source.fields().names()
        naming = naming_field(names, chosen, name_field(file, names))
        self._id_index = names.index(naming) if naming else -1
        if QgsWkbTypes.geometryType(source.wkbType()) == QgsWkbTypes.GeometryType.NullGeometry:
            raise InputError("Expected lines, but found a table without geometry.")

    def __iter__(self) -> Iterator[Line]:
        if not self.count:
            raise InputError("There are no lines: the layer, or its selection, is empty.")
        return split_parts(
            (self._name(feature), parts_of(feature.geometry()))
            for feature in features_of(self._source)
        )

    def _name(self, feature: Any) -> str:
        name = as_text(plain(feature[self._id_index])) if self._id_index >= 0 else ""
        return name or str(feature.id())


def read_shapes(inputs: Inputs, name: str, log: Log) -> Shapes:
    lines = LineSource(inputs, name, log, is_main=False)
    return Shapes([line.vertices for line in lines], lines.crs)


def read_polygons(inputs: Inputs, name: str) -> Shapes:
    source, rings = inputs.source(name), []
    for feature in features_of(source):
        if feature.geometry().type() == QgsWkbTypes.GeometryType.PolygonGeometry:
            for part in feature.geometry().constParts():
                curves = (
                    part.exteriorRing(),
                    *map(part.interiorRing, range(part.numInteriorRings())),
                )
                rings += oriented([vertices_of(each.curveToLine()) for each in curves if each])
    if not rings:
        raise InputError("Expected polygons, but the layer has none.")
    return Shapes(rings, known(source.sourceCrs()))
