"""The steps from a layer of stations to a grid: reducing them if need be, and gridding them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from qgis import processing
from qgis.core import (
    QgsFeatureRequest,
    QgsProcessingContext,
    QgsProcessingUtils,
    QgsProject,
    QgsVectorLayer,
)

from ..processing_algs.adapters.lines import plain
from ..qgis_gravity.formats.tables.gravity_column import is_unreduced
from ..qgis_gravity.formats.tables.table import Table
from .answer import GRID_THEM, REDUCE_THEM

_ROWS = 50  # which is enough to tell what a column holds, and is read at once


def needs_reducing(layer: Any) -> bool:
    if not isinstance(layer, QgsVectorLayer):
        return False
    features = layer.getFeatures(QgsFeatureRequest().setLimit(_ROWS))
    rows = [list(map(plain, each.attributes())) for each in features]
    names = layer.fields().names()
    return bool(rows) and is_unreduced(Table.from_layer(layer.name(), names, rows, None, None))


def next_step(layer: Any) -> tuple[str, tuple[str, str]]:
    """What to say of a layer of stations, and the button to offer."""
    if needs_reducing(layer):
        return f"{layer.name()} has no Bouguer anomaly yet.", REDUCE_THEM
    return f"{layer.name()} is a layer of points. Grid it to go on.", GRID_THEM


def open_dialog(algorithm: str, fields: Mapping[str, Any]) -> Any:
    """For the stations that are chosen among the panel's `fields`, if any are."""
    layer = fields["RASTER"].currentLayer()
    given = {"INPUT": layer} if isinstance(layer, QgsVectorLayer) else {}
    if algorithm == REDUCE_THEM[1]:
        given.update(DEM=fields["DEM"].currentLayer(), DEM_UNITS=fields["DEM_UNITS"].currentIndex())
    dialog = processing.createAlgorithmDialog(f"gravity:{algorithm}", given)
    if algorithm == REDUCE_THEM[1]:
        dialog.algorithmFinished.connect(lambda _, results: _follow(dialog, results, fields))
    dialog.show()
    return dialog


def _follow(dialog: Any, results: Mapping[str, Any], fields: Mapping[str, Any]) -> None:
    """Turn to the reduced stations, and to their DEM, on which the fits will stand."""
    stations = _in_project(results.get("OUTPUT"))
    if stations is not None:
        used = dialog.createProcessingParameters()
        if _in_project(used["DEM"]) is not None:
            fields["DEM"].setLayer(_in_project(used["DEM"]))
            fields["DEM_UNITS"].setCurrentIndex(used["DEM_UNITS"])
        fields["RASTER"].setLayer(stations)


def _in_project(source: Any) -> Any:
    context = QgsProcessingContext()
    context.setProject(QgsProject.instance())
    return QgsProcessingUtils.mapLayerFromString(str(source or ""), context, False)
