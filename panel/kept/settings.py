"""Settings as they are stored, in a form that survives a moved folder.

A layer is stored by its id, which Processing accepts within the project. Its file is stored beside
that, relative to the project, in case the layer is removed. Release 0.1.0 stored absolute paths.
"""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from qgis.core import QgsMapLayer, QgsProject, QgsRasterLayer, QgsVectorLayer

from ...qgis_gravity.errors import InputError

_RASTERS = "RASTER", "DEM"
_LAYERS = *_RASTERS, "WELLS", "FAULT_TRACES", "OUTCROP"


def stored_settings(project: QgsProject, parameters: Mapping[str, Any]) -> dict[str, str]:
    """The fields `settings` and `files`, as JSON."""
    layers = {name: each for name, each in parameters.items() if isinstance(each, QgsMapLayer)}
    files = {name: project.writePath(each.publicSource()) for name, each in layers.items()}
    ids = {name: each.id() for name, each in layers.items()}
    return {"settings": json.dumps({**parameters, **ids}), "files": json.dumps(files)}


def read_settings(
    project: QgsProject, record: Mapping[str, Any], may_load: bool = True
) -> tuple[dict[str, Any], list[str]]:
    """The parameters, with layers; and a sentence about each layer that cannot be found.

    With `may_load`, one that is not in the project is added to it, if its file is there.
    """
    parameters, files = (_mapping(record.get(name)) for name in ("settings", "files"))
    missing = []
    for name in (name for name in _LAYERS if isinstance(parameters.get(name), str)):
        source = project.readPath(str(files[name])) if name in files else parameters[name]
        layer = project.mapLayer(parameters[name])
        is_usable = layer is not None and layer.isValid()
        parameters[name] = layer if is_usable else _in_project(project, source)
        if parameters[name] is None and may_load:
            parameters[name] = _loaded(project, source, name in _RASTERS)
        if parameters[name] is None and layer is not None:
            missing.append(f"The file of its layer {layer.name()} is missing.")
        elif parameters[name] is None:
            missing.append(
                f"Its layer {' '.join(filter(None, _key(source)))} is not in the project."
            )
    return parameters, missing


def _mapping(text: Any) -> dict[str, Any]:
    try:
        found = json.loads(text or "{}")
    except (TypeError, ValueError) as error:
        raise InputError(
            "The line's settings are damaged. Set them again, and update it."
        ) from error
    return found if isinstance(found, dict) else {}


def _key(source: str) -> tuple[str, str]:
    """The file's name and the layer's in it, which a move leaves as they are."""
    path, _, options = source.partition("|")
    layer = re.search(r"layername=([^|]*)", options)
    return re.split(r"[/\\]", path)[-1], layer[1] if layer else ""


def _in_project(project: QgsProject, source: str) -> Any:
    layers = [each for each in project.mapLayers().values() if each.isValid()]
    same = [each for each in layers if each.publicSource() == source]
    alike = [each for each in layers if _key(each.publicSource()) == _key(source)]
    return same[0] if same else alike[0] if len({each.source() for each in alike}) == 1 else None


def _loaded(project: QgsProject, source: str, is_raster: bool) -> Any:
    (name, inner), (path, bar, options) = _key(source), source.partition("|")
    for file in (Path(path), Path(project.homePath(), name)):
        if file.is_file():
            kind = QgsRasterLayer if is_raster else QgsVectorLayer
            return project.addMapLayer(kind(f"{file}{bar}{options}", inner or file.stem))
    return None
