"""Where the kept layers are stored: in memory until the project is saved, and then beside it."""

from __future__ import annotations

import html
import re
import zipfile
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

from qgis.core import (
    QgsApplication,
    QgsDataProvider,
    QgsProject,
    QgsProviderRegistry,
    QgsVectorLayer,
)

from ...processing_algs.adapters.roles import ROLE
from ...qgis_gravity.text import for_file_name
from .drawing import stop_drawing

LINES = "lines"

#: The project's entry for work in the panel that is not kept yet.
DRAFT = "gravity_profiler", "draft"

#: Without this QGIS opens a GeoPackage without locks, and gives it a write-ahead log only when a
#: layer is edited. The other layers cannot read that log: "unable to open database file".
_WITH_LOG = "|option:QGIS_FORCE_WAL=ON"
_ENDING = "_gravity.gpkg"


class Table(NamedTuple):
    """One layer of a GeoPackage."""

    path: Path
    name: str

    @property
    def source(self) -> str:
        return f"{self.path}|layername={self.name}{_WITH_LOG}"


def kept_layers(project: QgsProject, role: str | None = None) -> list[Any]:
    """All of them, or those with one role."""
    return [
        layer
        for layer in project.mapLayers().values()
        if layer.customProperty(ROLE) and role in (None, layer.customProperty(ROLE))
        if layer.isValid() and layer.fields().lookupField("line_id") >= 0
    ]


def table_of(layer: QgsVectorLayer) -> Table | None:
    """None for a layer that is stored in another way."""
    if layer.providerType() != "ogr" or layer.storageType() != "GPKG":
        return None
    parts = QgsProviderRegistry.instance().decodeUri("ogr", layer.source())
    return Table(Path(parts["path"]), parts["layerName"]) if parts.get("layerName") else None


def point_at(layer: QgsVectorLayer, table: Table) -> None:
    crs, subset = layer.crs(), layer.subsetString()
    layer.setDataSource(table.source, layer.name(), "ogr", QgsDataProvider.ProviderOptions())
    layer.setCrs(crs)
    layer.setSubsetString(subset)


def give_logs(layers: Iterable[QgsVectorLayer]) -> None:
    """To the layers that release 0.1.0 stored, before their file is changed.

    The threads that draw them hold no locks, and would fail if the log came while they read.
    """
    without = [
        (layer, table)
        for layer in layers
        if (table := table_of(layer)) and _WITH_LOG not in layer.source() and not layer.isEditable()
    ]
    if without:
        stop_drawing(longest_ms=2000)
    for layer, table in without:
        point_at(layer, table)


def package_of(project: QgsProject) -> Path:
    """A project that is stored in a database has no folder, so the user's profile stands in."""
    storage = project.projectStorage()
    file = storage.filePath(project.fileName()) if storage else project.absoluteFilePath()
    if not storage:
        return Path(file).with_name(f"{project.baseName()}{_ENDING}")
    folder = Path(file).parent if file else Path(QgsApplication.qgisSettingsDirPath())
    # A database knows the project's name only once it holds the project, but the address has it.
    named = re.search(r"[?&]project(?:Name)?=([^&]+)", project.fileName())
    return folder / f"{for_file_name(unquote(named[1]) if named else project.baseName())}{_ENDING}"


def is_own(project: QgsProject, table: Table) -> bool:
    """Whether it is in the project's GeoPackage, and no other project in that folder shows it.

    A copy of a project's file shows the same tables, as does a project that release 0.2.0 saved
    under a new name.
    """
    path, own_file = table.path.resolve(), Path(project.absoluteFilePath()).resolve()
    if path != package_of(project).resolve():
        return False
    others = (file for file in path.parent.glob("*.[qQ][gG][sSzZ]") if file.resolve() != own_file)
    return not any(
        Table(path, table.name) in _tables_in(file, file.stat().st_mtime_ns)
        for file in others
        if file.is_file()
    )


def homeless_layers(project: QgsProject) -> list[Any]:
    """The kept layers that are in memory, or in tables that another project shows too.

    A layer that the user has put somewhere else stays there.
    """

    def is_homeless(layer: Any) -> bool:
        table = table_of(layer)
        if table and table.path.name.endswith(_ENDING):
            return not is_own(project, table) and not project.layerIsEmbedded(layer.id())
        return layer.providerType() == "memory"

    return list(filter(is_homeless, kept_layers(project)))


@lru_cache(maxsize=256)
def _tables_in(project_file: Path, modified: int) -> set[Table]:
    """Those that a project's layers are in. `modified` serves only to renew the cache."""
    try:
        if zipfile.is_zipfile(project_file):
            with zipfile.ZipFile(project_file) as archive:
                names = (name for name in archive.namelist() if name.lower().endswith(".qgs"))
                text = b"".join(map(archive.read, names))
        else:
            text = project_file.read_bytes()
    except (OSError, zipfile.BadZipFile):
        return set()
    found = re.findall(r"<datasource>([^<|]*)\|layername=([^<|]*)", text.decode(errors="replace"))
    return {
        Table((project_file.parent / html.unescape(file)).resolve(), html.unescape(name))
        for file, name in found
        if file.endswith(_ENDING)
    }
