"""The project's layers that lines and their results are added to."""

from __future__ import annotations

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from qgis.core import QgsFeature, QgsProject, QgsVectorLayer

from ...processing_algs.adapters import geopackage
from ...processing_algs.adapters.features import features_from, fields_of, memory_layer
from ...processing_algs.adapters.layer_files import write_rows
from ...processing_algs.styles import apply_style
from ..errors import InputError
from ..layers.lines import KEPT_LINES
from ..layers.schema import Layer
from ..workflows.rows import Rows
from .fitter import Result

#: Custom properties, saved with the project: which layer this is, and its formations' ranks.
_ROLE, _FORMATIONS = "gravity_profiler/layer", "gravity_profiler/formations"
_GROUP = "Gravity Profiler"
_HIDDEN = "samples", "top_points"


def kept_layer(project: QgsProject, layer: Layer, crs: Any = None) -> QgsVectorLayer | None:
    marked = (
        each for each in project.mapLayers().values() if each.customProperty(_ROLE) == layer.name
    )
    return next(
        (each for each in marked if each.isValid() and (crs is None or each.crs() == crs)), None
    )


def next_name(project: QgsProject) -> str:
    """P1, P2 and so on: one that no kept layer has, even if the lines themselves were removed."""
    layers = [
        each
        for each in project.mapLayers().values()
        if each.customProperty(_ROLE) and each.isValid()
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
    added: list[tuple[Any, list[int]]] = []
    for target in targets.values():
        if target.isEditable():
            raise InputError(
                f"The layer {target.name()} is being edited. Save or stop the edits, then add the "
                "line again."
            )
    for layer, target in targets.items():
        done, features = target.dataProvider().addFeatures(_features(by_layer[layer], target))
        if not done:
            for provider, ids in added:
                provider.deleteFeatures(ids)
            raise InputError(
                f"Cannot add to the layer {target.name()}. Check that its file can be written."
            )
        added.append((target.dataProvider(), [feature.id() for feature in features]))
    for layer, target in targets.items():
        _note_formations(target, layer, by_layer[layer])
        target.updateExtents()
        target.triggerRepaint()
    project.setDirty()
    if any(target.isTemporary() for target in targets.values()):
        return f"Added line {name} to temporary layers. Use Make Permanent on them to keep them."
    return f"Added line {name}."


def _features(all_rows: list[Rows], target: QgsVectorLayer) -> list[QgsFeature]:
    """Matched by name, since the user may have added fields or saved the layer elsewhere."""
    fields, features = target.dataProvider().fields(), []
    for rows in all_rows:
        places = [fields.lookupField(field.name) for field in rows.layer.fields]
        for made in features_from(rows, fields_of(rows.layer)):
            feature = QgsFeature(fields)
            feature.setGeometry(made.geometry())
            for place, value in zip(places, made.attributes()):
                if place >= 0:
                    feature.setAttribute(place, value)
            features.append(feature)
    return features


def _create(project: QgsProject, layer: Layer, crs: Any) -> QgsVectorLayer:
    """In a GeoPackage beside the project, if that has been saved; else temporary."""
    made = memory_layer(layer, crs)
    if Path(project.absoluteFilePath()).is_file():
        path = Path(project.absolutePath()) / f"{project.baseName()}_gravity.gpkg"
        taken = geopackage.layer_names(path)
        names = (layer.name, *(f"{layer.name}_{number}" for number in range(2, len(taken) + 2)))
        name = next(name for name in names if name not in taken)
        write_rows(path, {name: (layer, [])}, crs)
        made = QgsVectorLayer(f"{path}|layername={name}", layer.title)
    apply_style(made, layer, {})
    made.setCustomProperty(_ROLE, layer.name)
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
