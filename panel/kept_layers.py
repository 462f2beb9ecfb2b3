"""The project's layers that lines and their results are added to."""

from __future__ import annotations

import json
from dataclasses import replace
from typing import Any

from qgis.core import QgsFeature, QgsProject, QgsVectorLayer

from ..processing_algs.adapters.features import features_from, fields_of, memory_layer
from ..processing_algs.styles import apply_style
from ..qgis_gravity.layers.lines import KEPT_LINES
from ..qgis_gravity.layers.schema import Layer
from ..qgis_gravity.workflows.shared.rows import Rows
from .fitter import Result
from .kept_storage import ROLE, is_unsaved, store_unsaved
from .layer_edits import Edit, apply

#: A custom property, saved with the project: the ranks of the formations in a layer.
_FORMATIONS = "gravity_profiler/formations"
_GROUP = "Gravity Profiler"
_HIDDEN = "samples", "top_points", "rivals"


def kept_layer(project: QgsProject, layer: Layer, crs: Any = None) -> QgsVectorLayer | None:
    marked = (
        each for each in project.mapLayers().values() if each.customProperty(ROLE) == layer.name
    )
    return next(
        (each for each in marked if each.isValid() and (crs is None or each.crs() == crs)), None
    )


def next_name(project: QgsProject) -> str:
    """P1, P2 and so on: one that no kept layer has, even if the lines themselves were removed."""
    layers = [
        each
        for each in project.mapLayers().values()
        if each.customProperty(ROLE) and each.isValid()
    ]
    names = {
        str(name)
        for each in layers
        for name in each.uniqueValues(each.fields().lookupField("line_id"))
    }
    numbers = (int(name[1:]) for name in names if name[:1] == "P" and name[1:].isdecimal())
    return f"P{max(numbers, default=0) + 1}"


def keep(project: QgsProject, result: Result) -> str:
    """Add the line and all its rows, or none of them, and say what was done."""
    request, name = result.request, next_name(project)
    record = {"part": 1, "algorithm": request.algorithm, "settings": json.dumps(request.settings)}
    line = Rows(KEPT_LINES, record, request.line.vertices)
    by_layer: dict[Layer, list[Rows]] = {}
    for rows in [line, *reversed(result.rows)]:
        by_layer.setdefault(rows.layer, []).insert(
            0, replace(rows, values={**rows.values, "line_id": name})
        )

    targets = {
        layer: kept_layer(project, layer, request.crs) or _create(project, layer, request.crs)
        for layer in by_layer
    }
    if project.lastModified().isValid():  # it has been saved
        store_unsaved(project)
    for layer, target in targets.items():
        _add_missing_fields(target, layer)
    apply([Edit(target, _features(by_layer[layer])) for layer, target in targets.items()])
    for layer, target in targets.items():
        _note_formations(target, layer, by_layer[layer])
    project.setDirty()
    if any(map(is_unsaved, targets.values())):
        return f"Added line {name}. It will be stored when you save the project."
    return f"Added line {name}."


def _add_missing_fields(target: QgsVectorLayer, layer: Layer) -> None:
    """A layer that an earlier release made lacks the fields that have been added since."""
    missing = [each for each in fields_of(layer) if target.fields().lookupField(each.name()) < 0]
    if missing and not target.isEditable():
        target.dataProvider().addAttributes(missing)
        target.updateFields()


def _features(all_rows: list[Rows]) -> list[QgsFeature]:
    return [each for rows in all_rows for each in features_from(rows, fields_of(rows.layer))]


def _create(project: QgsProject, layer: Layer, crs: Any) -> QgsVectorLayer:
    made = memory_layer(layer, crs)
    apply_style(made, layer, {})
    made.setCustomProperty(ROLE, layer.name)
    project.addMapLayer(made, False)
    root = project.layerTreeRoot()
    node = (root.findGroup(_GROUP) or root.insertGroup(0, _GROUP)).insertLayer(0, made)
    node.setItemVisibilityChecked(layer.name not in _HIDDEN)
    node.setExpanded(False)
    node.parent().setExpanded(True)
    return made


def _note_formations(target: QgsVectorLayer, layer: Layer, all_rows: list[Rows]) -> None:
    """Style the layer afresh only when it gains a formation, so the user's own style lasts."""
    known = json.loads(target.customProperty(_FORMATIONS, "{}"))
    found = {
        rows.values["formation"]: rows.values["rank"] for rows in all_rows if "rank" in rows.values
    }
    if found.keys() - known.keys():
        target.setCustomProperty(_FORMATIONS, json.dumps({**known, **found}))
        apply_style(target, layer, {**known, **found})
