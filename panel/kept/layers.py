"""The project's layers that lines and their results are added to."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from qgis.core import QgsFeature, QgsFields, QgsProject, QgsVectorLayer

from ...processing_algs.adapters.features import features_from, fields_of, memory_layer
from ...processing_algs.styles import apply_style
from ...qgis_gravity.layers.bodies import BLOCKS
from ...qgis_gravity.layers.lines import KEPT_LINES
from ...qgis_gravity.layers.samples import FITTED_SAMPLES, SAMPLES
from ...qgis_gravity.layers.schema import Layer
from ...qgis_gravity.workflows.shared.rows import Rows
from ..tasks import Result
from .storage import ROLE, give_log, kept_layers

#: A custom property, saved with the project: the ranks of the formations in a layer.
_FORMATIONS = "gravity_profiler/formations"
_GROUP = "Gravity Profiler"
_HIDDEN = "samples", "top_points", "rivals"


def taken_names(project: QgsProject) -> set[str]:
    """Even if the lines themselves were removed."""
    return {
        str(name)
        for each in kept_layers(project)
        for name in each.uniqueValues(each.fields().lookupField("line_id"))
    }


def next_name(project: QgsProject) -> str:
    """P1, P2 and so on."""
    numbers = (
        int(name[1:]) for name in taken_names(project) if name[:1] == "P" and name[1:].isdecimal()
    )
    return f"P{max(numbers, default=0) + 1}"


def features_of_results(
    project: QgsProject,
    results: Mapping[str, Result],
    before: Mapping[str, Sequence[QgsFeature]] | None = None,
) -> dict[str, list[QgsFeature]]:
    """For lines by name, the features to add, by the id of their layer. Missing layers are made.

    The fields that the user added are carried over from the features that these replace.
    """
    for layer in kept_layers(project):
        give_log(layer)
    replaced: dict[tuple[str, str], list[QgsFeature]] = {}
    for key, features in (before or {}).items():
        for each in features:
            replaced.setdefault((key, str(each["line_id"])), []).append(each)
    contents: dict[str, list[QgsFeature]] = {}
    for name, result in results.items():
        for layer, (target, rows) in _by_layer(project, result).items():
            features = _features(
                [replace(each, values={**each.values, "line_id": name}) for each in rows]
            )
            old = replaced.get((target.id(), name), ())
            if len(old) == len(features) and layer is not FITTED_SAMPLES:
                features = list(map(_over, features, old))
            contents.setdefault(target.id(), []).extend(features)
            _note_formations(target, layer, rows)
    return contents


def _by_layer(project: QgsProject, result: Result) -> dict[Layer, tuple[Any, list[Rows]]]:
    request = result.request
    if request is None:
        return {}
    found: dict[Layer, tuple[Any, list[Rows]]] = {}
    for rows in [Rows(KEPT_LINES, {}, None), *reversed(result.rows)]:
        layer = FITTED_SAMPLES if rows.layer is SAMPLES else rows.layer
        if layer not in found:
            own = [each for each in kept_layers(project, layer.name) if each.crs() == request.crs]
            found[layer] = own[0] if own else _create(project, layer, request.crs), []
            _add_missing_fields(found[layer][0], layer)
        found[layer][1].insert(0, rows)
    record = {"part": 1, **request.record}
    if request.job.type.name == "model" and BLOCKS in found:
        record["settings"] = json.dumps(
            {**json.loads(record["settings"]), "MODEL": found[BLOCKS][0].id()}
        )
    found[KEPT_LINES][1][:] = [Rows(KEPT_LINES, record, request.line.vertices)]
    return found


def _over(new: QgsFeature, old: QgsFeature) -> QgsFeature:
    fields = QgsFields(new.fields())
    extra = [each for each in old.fields() if fields.lookupField(each.name()) < 0]
    for field in extra:
        fields.append(field)
    merged = QgsFeature(fields)
    merged.setGeometry(new.geometry())
    merged.setAttributes([*new.attributes(), *(old[each.name()] for each in extra)])
    return merged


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
    # Saving stores this layer, so QGIS should not warn on quitting that it will be lost.
    made.setCustomProperty("skipMemoryLayersCheck", 1)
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
