"""Where the kept layers are stored: in memory until the project is saved, and then beside it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsDataProvider,
    QgsProject,
    QgsReadWriteContext,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from ...qgis_gravity.errors import InputError
from ...qgis_gravity.files import scratch_folder, staged
from ...qgis_gravity.text import for_file_name

#: A custom property, saved with the project: which of the kept layers this is.
ROLE = "gravity_profiler/layer"
LINES = "lines"

#: Without this QGIS opens a GeoPackage without locks, and gives it a write-ahead log only when a
#: layer is edited. The other layers cannot read that log: "unable to open database file".
_WITH_LOG = "|option:QGIS_FORCE_WAL=ON"


def kept_layers(project: QgsProject, role: str | None = None) -> list[Any]:
    """All of them, or those with one role."""
    return [
        layer
        for layer in project.mapLayers().values()
        if layer.customProperty(ROLE) and role in (None, layer.customProperty(ROLE))
        if layer.isValid() and layer.fields().lookupField("line_id") >= 0
    ]


def give_log(layer: QgsVectorLayer) -> None:
    """To a layer that release 0.1.0 stored, before its file is changed."""
    if layer.storageType() == "GPKG" and _WITH_LOG not in layer.source() and not layer.isEditable():
        _point_at(layer, re.sub(r"(?s)\|subset=.*", "", layer.source()) + _WITH_LOG)


def is_unsaved(layer: Any) -> bool:
    return bool(layer.customProperty(ROLE)) and layer.providerType() == "memory"


def package_of(project: QgsProject) -> Path:
    """A project that is stored in a database has no folder, so the user's profile stands in."""
    storage = project.projectStorage()
    file = storage.filePath(project.fileName()) if storage else project.absoluteFilePath()
    if not storage:
        return Path(file).with_name(f"{project.baseName()}_gravity.gpkg")
    folder = Path(file).parent if file else Path(QgsApplication.qgisSettingsDirPath())
    return folder / f"{for_file_name(project.baseName())}_gravity.gpkg"


def store_unsaved(project: QgsProject) -> None:
    """Move every kept layer that is in memory to the project's GeoPackage, all or none.

    The layers stay the same objects, with their styles and any fields that the user added.
    """
    from ...processing_algs.adapters import geopackage  # the plugin must load without GDAL

    layers = [layer for layer in project.mapLayers().values() if is_unsaved(layer)]
    if not layers:
        return
    path = package_of(project)
    names = _free_names(
        geopackage.layer_names(path), [layer.customProperty(ROLE) for layer in layers]
    )
    editing = [layer for layer in layers if layer.isEditable()]
    try:
        for layer in editing:
            if not layer.commitChanges():
                raise InputError(f"Cannot save the edits to it: {layer.commitErrors()[0]}")
        with staged(path) as stand_in, scratch_folder(stand_in.parent) as folder:
            files = {name: folder / f"{name}.gpkg" for name in names}
            for layer, file in zip(layers, files.values()):
                _write(layer, file, project)
            geopackage.gather(path, stand_in, files, {})
        for layer, name in zip(layers, names):
            _point_at(layer, f"{path}|layername={name}{_WITH_LOG}")
    finally:
        for layer in editing:
            layer.startEditing()


def store_while_saving(project: QgsProject, layer: Any, element: Any, document: Any) -> None:
    """For `QgsProject.writeMapLayer`, which comes after the layer was described as in memory.

    QGIS has no signal before a project is written, and one after it would come too late when the
    project is saved on quitting.
    """
    store_unsaved(project)
    while element.hasChildNodes():
        element.removeChild(element.firstChild())
    context = QgsReadWriteContext()
    context.setPathResolver(project.pathResolver())
    layer.writeLayerXml(element, document, context)


def _free_names(held: Sequence[str], wanted: Sequence[str]) -> list[str]:
    """Another project may have left layers in the file, and those are never replaced."""
    taken = [name.casefold() for name in held]
    for name in wanted:
        choices = (name, *(f"{name}_{number}" for number in range(2, len(taken) + 2)))
        taken.append(next(choice for choice in choices if choice not in taken))
    return taken[-len(wanted) :]


def _write(layer: QgsVectorLayer, file: Path, project: QgsProject) -> None:
    """From the provider, so that a filter or a join on the layer changes nothing."""
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.layerName = "GPKG", file.stem
    provider, subset = layer.dataProvider(), layer.subsetString()
    writer = QgsVectorFileWriter.create(
        str(file),
        provider.fields(),
        layer.wkbType(),
        layer.crs(),
        project.transformContext(),
        options,
    )
    provider.setSubsetString("")
    features = list(provider.getFeatures())
    provider.setSubsetString(subset)
    if writer.hasError() or (features and not writer.addFeatures(features)):
        raise OSError(writer.errorMessage())


def _point_at(layer: QgsVectorLayer, source: str) -> None:
    crs, subset = layer.crs(), layer.subsetString()
    layer.setDataSource(source, layer.name(), "ogr", QgsDataProvider.ProviderOptions())
    layer.setCrs(crs)
    layer.setSubsetString(subset)
