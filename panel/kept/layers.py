"""The project's layers that lines and their results are added to."""

from __future__ import annotations

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, Callable

from qgis.core import QgsFeature, QgsFields, QgsProject, QgsVectorLayer

from ...processing_algs.adapters.features import features_from, fields_of, memory_layer
from ...processing_algs.styles import apply_style
from ...qgis_gravity.layers.bodies import BLOCKS
from ...qgis_gravity.layers.lines import KEPT_LINES
from ...qgis_gravity.layers.samples import FITTED_SAMPLES, SAMPLES
from ...qgis_gravity.layers.schema import Layer
from ...qgis_gravity.workflows.shared.rows import Rows
from ..tasks import Result
from .storage import ROLE, give_logs, kept_layers

#: Features, by the id of their layer.
Contents = Mapping[str, Sequence[QgsFeature]]

#: A custom property, saved with the project: the ranks of the formations in a layer.
_FORMATIONS = "gravity_profiler/formations"
_GROUP = "Gravity Profiler"
_HIDDEN = "samples", "top_points", "rivals", "neighbours"


def taken_names(project: QgsProject) -> set[str]:
    """Even if the lines themselves were removed."""
    return {
        str(name)
        for each in kept_layers(project)
        for name in each.uniqueValues(each.fields().lookupField("line_id"))
    }


def next_name(project: QgsProject) -> str:
    return next_names(taken_names(project), 1)[0]


def next_names(taken: Collection[str], count: int, prefix: str = "P") -> list[str]:
    """P1, P2 and so on."""
    numbers = (int(name[1:]) for name in taken if name[:1] == prefix and name[1:].isdecimal())
    first = max(numbers, default=0) + 1
    return [f"{prefix}{number}" for number in range(first, first + count)]


def features_maker(
    project: QgsProject, results: Mapping[str, Result]
) -> Callable[[Contents], Contents]:
    """For lines by name, this makes the layers that are missing. The call then makes the features,
    on any thread. It is given those that they replace, and carries the user's own fields over."""
    give_logs(kept_layers(project))
    targets = _Targets(project)
    placed = {name: _by_layer(targets, result) for name, result in results.items()}

    def make(before: Contents) -> Contents:
        replaced: dict[tuple[str, str], list[QgsFeature]] = {}
        for key, features in before.items():
            for each in features:
                replaced.setdefault((key, str(each["line_id"])), []).append(each)
        contents: dict[str, list[QgsFeature]] = {}
        for name, own in placed.items():
            for key, rows in own.items():
                new = _features(
                    [replace(each, values={**each.values, "line_id": name}) for each in rows]
                )
                old = replaced.get((key, name), ())
                if len(old) == len(new) and rows[0].layer.name != SAMPLES.name:
                    new = list(map(_over, new, old))
                contents.setdefault(key, []).extend(new)
        return contents

    return make


class _Targets:
    """The project's layer for each kind of row in each CRS, looked for once."""

    def __init__(self, project: QgsProject) -> None:
        self._project = project
        self._found: dict[str, list[tuple[Any, QgsVectorLayer]]] = {}

    def __call__(self, layer: Layer, crs: Any) -> QgsVectorLayer:
        found = self._found.setdefault(layer.name, [])
        target = next((target for own, target in found if own == crs), None)
        if target is None:
            own = [each for each in kept_layers(self._project, layer.name) if each.crs() == crs]
            target = own[0] if own else _create(self._project, layer, crs)
            _add_missing_fields(target, layer)
            found.append((crs, target))
        return target


def _by_layer(targets: _Targets, result: Result) -> dict[str, list[Rows]]:
    """By the id of the layer that they go to."""
    request = result.request
    if request is None:
        return {}
    lines, groups = targets(KEPT_LINES, request.crs), dict[str, list[Rows]]()
    for rows in reversed(result.rows):  # so that a new layer of main results lies on top
        groups.setdefault(rows.layer.name, []).insert(0, rows)
    found, record = {}, {"part": 1, **request.record}
    for name, own in groups.items():
        layer = FITTED_SAMPLES if name == SAMPLES.name else own[0].layer
        target = targets(layer, request.crs)
        found[target.id()] = own
        _note_formations(target, layer, own)
        if layer is BLOCKS and request.job.type.name == "model":
            record["settings"] = json.dumps(
                {**json.loads(record["settings"]), "MODEL": target.id()}
            )
    return {lines.id(): [Rows(KEPT_LINES, record, request.line.vertices)], **found}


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
    found = {
        rows.values["formation"]: rows.values["rank"] for rows in all_rows if "rank" in rows.values
    }
    known = json.loads(target.customProperty(_FORMATIONS, "{}")) if found else {}
    if found.keys() - known.keys():
        target.setCustomProperty(_FORMATIONS, json.dumps({**known, **found}))
        apply_style(target, layer, {**known, **found})
