"""Changing several of a project's layers together, so that all of them change or none does."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from osgeo import ogr
from qgis.core import QgsFeature, QgsVectorLayer

from ...processing_algs.adapters.gdal_calls import call, perform
from ...processing_algs.adapters.geopackage import transaction
from ...processing_algs.adapters.lines import plain
from ...qgis_gravity.errors import InputError
from .storage import give_log, table_of


class Edit(NamedTuple):
    """Features to add to a layer, and the ids of those to remove. Fields are matched by name, since
    the user may have added fields or saved the layer elsewhere.

    With `keeps_ids` the features were once in this table of a GeoPackage, and take their old ids.
    """

    layer: QgsVectorLayer
    added: Sequence[QgsFeature]
    removed: Sequence[int] = ()
    keeps_ids: bool = False


def apply(edits: Sequence[Edit], may_join_edits: bool = False) -> None:
    """Layers that share a GeoPackage change in one transaction, which a crash cannot halve.

    A layer that is being edited is refused, or with `may_join_edits` takes the change among those.
    """
    for edit in (each for each in edits if each.layer.isEditable()):
        if not may_join_edits:
            raise InputError(
                f"The layer {edit.layer.name()} is being edited. Save or stop the edits first."
            )
        edit.layer.deleteFeatures(list(edit.removed))
        edit.layer.addFeatures(
            [_for_layer(each, edit.layer.fields(), edit.layer) for each in edit.added]
        )
    edits = [each for each in edits if not each.layer.isEditable()]
    for edit in edits:
        give_log(edit.layer)
    tables = [table for edit in edits if (table := table_of(edit.layer))]
    if len(tables) == len(edits) and len({table.path for table in tables}) == 1:
        _in_geopackage(tables[0].path, [table.name for table in tables], edits)
    else:
        _through_providers(edits)
    for edit in edits:
        edit.layer.reload()
        edit.layer.updateExtents()
        edit.layer.triggerRepaint()


def _in_geopackage(path: Path, names: Sequence[str], edits: Sequence[Edit]) -> None:
    try:
        with transaction(path) as dataset:
            for name, edit in zip(names, edits):
                table = call(dataset.GetLayerByName, name)
                for key in edit.removed:
                    perform(table.DeleteFeature, key)
                for feature in edit.added:
                    row = _for_gdal(feature, table.GetLayerDefn())
                    if edit.keeps_ids:
                        row.SetFID(feature.id())
                    perform(table.CreateFeature, row)
    except OSError as error:
        raise InputError(f"Cannot write to {path}: {error}") from error


def _for_gdal(feature: QgsFeature, definition: Any) -> Any:
    row = ogr.Feature(definition)
    for name, value in zip(feature.fields().names(), map(plain, feature.attributes())):
        if value is not None and (index := definition.GetFieldIndex(name)) >= 0:
            row.SetField(index, value)
    if feature.hasGeometry():
        row.SetGeometry(ogr.CreateGeometryFromWkb(bytes(feature.geometry().asWkb())))
    return row


def _through_providers(edits: Sequence[Edit]) -> None:
    added: list[tuple[Any, list[int]]] = []
    for edit in edits:
        done, features = edit.layer.dataProvider().addFeatures(
            [
                _for_layer(feature, edit.layer.dataProvider().fields(), edit.layer)
                for feature in edit.added
            ]
        )
        if not done:
            for provider, ids in added:
                provider.deleteFeatures(ids)
            raise InputError(
                f"Cannot add to the layer {edit.layer.name()}. Check that its file can be written."
            )
        added.append((edit.layer.dataProvider(), [feature.id() for feature in features]))
    for edit in (each for each in edits if each.removed):  # last, so that nothing is lost
        if not edit.layer.dataProvider().deleteFeatures(list(edit.removed)):
            raise InputError(f"Cannot remove rows from the layer {edit.layer.name()}.")


def _for_layer(feature: QgsFeature, fields: Any, layer: QgsVectorLayer) -> QgsFeature:
    matched = QgsFeature(fields)
    matched.setGeometry(feature.geometry())
    for name, value in zip(feature.fields().names(), feature.attributes()):
        if fields.lookupField(name) not in (-1, *layer.primaryKeyAttributes()):
            matched.setAttribute(fields.lookupField(name), value)
    return matched
