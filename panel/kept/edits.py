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
from .storage import give_logs, table_of


class Edit(NamedTuple):
    """Features to add to a layer, and the ids of those to remove. Fields are matched by name, since
    the user may have added fields or saved the layer elsewhere.

    With `keeps_ids` the features were once in this table of a GeoPackage, and take their old ids.
    """

    layer: QgsVectorLayer
    added: Sequence[QgsFeature]
    removed: Sequence[int] = ()
    keeps_ids: bool = False


class Writer:
    """Makes edits to some of `layers`, in two steps. Any thread may `write`, which is the slow one.

    Layers that share a GeoPackage change in one transaction, which a crash cannot halve.
    """

    def __init__(self, layers: Sequence[QgsVectorLayer]) -> None:
        give_logs(layers)
        self._in_use = {layer: layer.name() for layer in layers if layer.isEditable()}
        self._tables = {layer: table_of(layer) for layer in layers}
        self._fields = {
            layer: (layer.dataProvider().fields(), layer.primaryKeyAttributes()) for layer in layers
        }
        self._written: Sequence[Edit] = ()
        self._left: Sequence[Edit] = ()

    def write(self, edits: Sequence[Edit]) -> None:
        for edit in (each for each in edits if each.layer in self._in_use):
            name = self._in_use[edit.layer]
            raise InputError(f"The layer {name} is being edited. Save or stop the edits first.")
        tables = [table for edit in edits if (table := self._tables[edit.layer])]
        if len(tables) == len(edits) and len({table.path for table in tables}) == 1:
            _in_geopackage(tables[0].path, [table.name for table in tables], edits)
        else:
            self._left = [
                each._replace(added=_matched(each.added, *self._fields[each.layer]))
                for each in edits
            ]
        self._written = edits

    def finish(self) -> None:
        _through_providers(self._left)
        for edit in self._written:
            edit.layer.reload()
            edit.layer.updateExtents()
            edit.layer.triggerRepaint()


def apply(edits: Sequence[Edit], may_join_edits: bool = False) -> None:
    """A layer that is being edited is refused, or with `may_join_edits` takes the change among
    those edits."""
    joining = [each for each in edits if may_join_edits and each.layer.isEditable()]
    for layer, added, removed, _ in joining:
        layer.deleteFeatures(list(removed))
        layer.addFeatures(_matched(added, layer.fields(), layer.primaryKeyAttributes()))
    edits = [each for each in edits if not (may_join_edits and each.layer.isEditable())]
    writer = Writer([each.layer for each in edits])
    writer.write(edits)
    writer.finish()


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
    added: list[tuple[Any, list[QgsFeature]]] = []
    for edit in edits:
        done, features = edit.layer.dataProvider().addFeatures(edit.added)
        if not done:
            for provider, own in added:
                provider.deleteFeatures([feature.id() for feature in own])
            raise InputError(
                f"Cannot add to the layer {edit.layer.name()}. Check that its file can be written."
            )
        added.append((edit.layer.dataProvider(), features))
    for edit in (each for each in edits if each.removed):  # last, so that nothing is lost
        if not edit.layer.dataProvider().deleteFeatures(list(edit.removed)):
            raise InputError(f"Cannot remove rows from the layer {edit.layer.name()}.")


def _matched(features: Sequence[QgsFeature], fields: Any, keys: Sequence[int]) -> list[QgsFeature]:
    """Copies that have these `fields`, with nothing in those that are `keys`."""
    places = {name.lower(): at for at, name in enumerate(fields.names()) if at not in keys}
    copies = []
    for feature in features:
        copies.append(QgsFeature(fields))
        copies[-1].setGeometry(feature.geometry())
        for name, value in zip(feature.fields().names(), feature.attributes()):
            if name.lower() in places:
                copies[-1].setAttribute(places[name.lower()], value)
    return copies
