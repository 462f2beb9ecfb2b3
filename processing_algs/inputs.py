"""The values of an algorithm's parameters."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Any

from qgis.core import (
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingUtils,
    QgsProviderRegistry,
)

from ..qgis_gravity.errors import InputError


class Inputs:
    """Reads parameters, on the thread that owns the layers, and remembers which files they are in.

    `files` holds each one's path and, if it is one layer of several in a file, its name.
    """

    def __init__(self, algorithm: Any, parameters: Mapping[str, Any], context: Any) -> None:
        self.algorithm, self.parameters, self.context = algorithm, parameters, context
        self.files: list[tuple[str, str]] = []

    def read(self, kind: str, name: str) -> Any:
        return getattr(self.algorithm, f"parameterAs{kind}")(self.parameters, name, self.context)

    def is_given(self, name: str) -> bool:
        value = self.parameters.get(name)
        return (
            value is not None
            and not getattr(value, "isNull", bool)()
            and not (isinstance(value, str) and not value)
        )

    def choice(self, name: str, options: Sequence[str]) -> str:
        return options[self.read("Enum", name)]

    def optional_number(self, name: str) -> float | None:
        return self.read("Double", name) if self.is_given(name) else None

    def crs(self, name: str) -> Any:
        if not self.is_given(name):
            return None
        crs, value = self.read("Crs", name), self.parameters[name]
        if not crs.isValid() and isinstance(value, str) and not crs.createFromProj(value):
            raise InputError(f"{value[:80]!r} is not a CRS. Give a code such as EPSG:32735.")
        return crs if crs.isValid() else None

    def source(self, name: str) -> Any:
        """A feature source, which may be read from any thread; None if it is not given."""
        if not self.is_given(name):
            return None
        source = self.read("Source", name)
        if source is None:
            raise InputError(self.algorithm.invalidSourceError(self.parameters, name))
        self._remember(self.vector_layer(name))
        return source

    def vector_layer(self, name: str) -> Any:
        value = self.parameters.get(name)
        if isinstance(value, QgsProcessingFeatureSourceDefinition):
            return QgsProcessingUtils.mapLayerFromString(
                str(value.source.staticValue()), self.context
            )
        return self.read("VectorLayer", name)

    def raster(self, name: str) -> Any:
        if not self.is_given(name):
            return None
        layer = self.read("RasterLayer", name)
        if layer is None or not layer.isValid():
            given = self.parameters[name] if layer is None else layer.name()
            raise InputError(
                f"QGIS cannot open the raster {given}. Check that its file is there. If it is a "
                "Geosoft, GXF or XYZ grid, use Import grid first."
            )
        self._remember(layer)
        return layer

    def _remember(self, layer: Any) -> None:
        if layer is not None and file_of(layer):
            self.files.append((file_of(layer), _parts(layer).get("layerName") or ""))


def file_of(layer: Any) -> str:
    """The file that a layer is in; empty if it is in none."""
    path = _parts(layer).get("path") or ""
    return path if os.path.isfile(path) else ""


def _parts(layer: Any) -> dict[str, Any]:
    return QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
