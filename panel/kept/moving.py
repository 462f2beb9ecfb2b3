"""Moving layers into files beside the project. They stay the same objects, with their styles."""

from __future__ import annotations

import shutil
from collections.abc import Sequence
from itertools import count
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsDataProvider,
    QgsProcessingUtils,
    QgsProject,
    QgsRasterLayer,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from ...processing_algs.adapters import geopackage
from ...processing_algs.adapters.roles import unfiltered
from ...processing_algs.inputs import file_of
from ...qgis_gravity.errors import InputError
from ...qgis_gravity.files import scratch_folder, staged
from ...qgis_gravity.text import for_file_name
from .storage import ROLE, Table, package_of, point_at, table_of


def is_temporary(layer: Any) -> bool:
    """Whether it is in memory, or in the folder that Processing empties when QGIS quits."""
    folder = Path(QgsProcessingUtils.tempFolder()).resolve()
    return layer.providerType() == "memory" or folder in Path(file_of(layer)).resolve().parents


def move_vectors(project: QgsProject, layers: Sequence[QgsVectorLayer]) -> list[Table]:
    """Copy them to new tables of the project's GeoPackage, all or none, and show those instead.

    Rows keep their ids, so edits that are under way in a GeoPackage's layer carry on in the copy.
    Those in any other layer are saved first.
    """
    path = package_of(project)
    sharing: dict[Any, list[QgsVectorLayer]] = {}  # the user may have duplicated a layer
    for layer in layers:
        sharing.setdefault(table_of(layer) or layer.id(), []).append(layer)
    firsts = [each[0] for each in sharing.values()]
    wanted = [each.customProperty(ROLE) or for_file_name(each.name()).lower() for each in firsts]
    tables = [Table(path, name) for name in _free_names(geopackage.layer_names(path), wanted)]
    editing = [layer for layer in layers if layer.isEditable() and not table_of(layer)]
    try:
        for layer in editing:
            if not layer.commitChanges():
                raise InputError(
                    f"Cannot save the edits to {layer.name()}: {layer.commitErrors()[0]}"
                )
        with staged(path) as stand_in, scratch_folder(stand_in.parent) as folder:
            files = {table.name: folder / f"{table.name}.gpkg" for table in tables}
            for layer, file in zip(firsts, files.values()):
                _write(layer, file, project)
            geopackage.gather(path, stand_in, files, {})
        for table, own in zip(tables, sharing.values()):
            for layer in own:
                point_at(layer, table)
    finally:
        for layer in editing:
            layer.startEditing()
    return tables


def move_raster(project: QgsProject, layer: QgsRasterLayer) -> list[QgsRasterLayer]:
    """Copy its file and sidecars, under a free name. Returns the layers that now show the copy."""
    old, package = Path(file_of(layer)), package_of(project)
    stem = f"{package.stem}_{for_file_name(layer.name())}"
    (stem,) = _free_names([each.stem for each in package.parent.iterdir()], [stem])
    new = package.with_name(stem + old.suffix)
    with staged(new) as stand_in:
        for file in old.parent.iterdir():
            if file.name.startswith(f"{old.stem}."):
                shutil.copyfile(file, stand_in.with_name(stem + file.name[len(old.stem) :]))
    showing = [each for each in project.mapLayers().values() if file_of(each) == file_of(layer)]
    for each in showing:
        crs, source = each.crs(), each.source().replace(file_of(each), str(new))
        each.setDataSource(
            source, each.name(), each.providerType(), QgsDataProvider.ProviderOptions()
        )
        each.setCrs(crs)
    return showing


def _free_names(held: Sequence[str], wanted: Sequence[str]) -> list[str]:
    """What is there already may belong to another project, and is never replaced."""
    taken, names = {name.casefold() for name in held}, []
    for name in wanted:
        choices = (name if number == 1 else f"{name}_{number}" for number in count(1))
        names.append(next(choice for choice in choices if choice.casefold() not in taken))
        taken.add(names[-1].casefold())
    return names


def _write(layer: QgsVectorLayer, file: Path, project: QgsProject) -> None:
    """From the provider, so that a filter or a join on the layer changes nothing."""
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.layerName = "GPKG", file.stem
    # A layer that is being edited cannot have its filter lifted, so its table is opened again.
    stored = QgsVectorLayer(layer.source()) if layer.isEditable() else layer
    provider = stored.dataProvider()
    writer = QgsVectorFileWriter.create(
        str(file),
        provider.fields(),
        layer.wkbType(),
        layer.crs(),
        project.transformContext(),
        options,
    )
    with unfiltered(stored):
        features = list(provider.getFeatures())
    if writer.hasError() or (features and not writer.addFeatures(features)):
        raise OSError(writer.errorMessage())
