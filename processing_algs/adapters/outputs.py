"""An algorithm's output layers: where they go, and how they are loaded."""

from __future__ import annotations

import os
import uuid
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, Callable, ClassVar

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsDataSourceUri,
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingOutputLayerDefinition,
)

from ...qgis_gravity.errors import InputError
from ...qgis_gravity.files import check_destination
from ...qgis_gravity.layers.schema import Layer
from ...qgis_gravity.workflows.shared.rows import Rows
from ..inputs import Inputs
from ..styles import apply_style
from . import geopackage
from .features import fields_of, geometry_type
from .layer_files import FileTarget, file_sinks
from .roles import RUN
from .sinks import Sink


class _Styler(QgsProcessingLayerPostProcessorInterface):
    #: QGIS calls a post-processor only if Python still holds it.
    waiting: ClassVar[list[_Styler]] = []

    def __init__(self, style: Callable[[Any], None]) -> None:
        super().__init__()
        self._style = style
        _Styler.waiting.append(self)

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        self._style(layer)


def style_on_loading(context: Any, source: str, style: Callable[[Any], None]) -> Any:
    """Returns the details of the output's loading, or None if it is not to be loaded."""
    if not context.willLoadLayerOnCompletion(source):
        return None
    details = context.layerToLoadOnCompletionDetails(source)
    details.setPostProcessor(_Styler(style))
    return details


def _style_of_run(run: str, layer: Layer, formations: Mapping[str, int], target: Any) -> None:
    apply_style(target, layer, formations)
    target.setCustomProperty(RUN, run)


class Outputs:
    """The outputs that were asked for, of those in `layers` (by parameter name).

    Files are written by `file_sinks`. Temporary layers and databases are left to QGIS.
    """

    def __init__(self, inputs: Inputs, layers: Mapping[str, Layer]) -> None:
        self._inputs, self._run = inputs, uuid.uuid4().hex
        self._layers = {name: layer for name, layer in layers.items() if inputs.is_given(name)}
        found = {name: self._file(name) for name in self._layers}
        files = {name: file for name, file in found.items() if file}
        sharing = Counter(path for path, _ in files.values())
        self._targets = {
            name: FileTarget(
                path,
                table or (self._layers[name].name if sharing[path] > 1 else path.stem),
                self._layers[name],
            )
            for name, (path, table) in files.items()
        }
        places = [
            (each.path, each.is_geopackage and each.name.casefold())
            for each in self._targets.values()
        ]
        for target, place in zip(self._targets.values(), places):
            if places.count(place) > 1:
                raise InputError(
                    f"Two outputs go to {target.path}. Give each its own file, or use a GeoPackage."
                )
            self._check(target)

    def _file(self, name: str) -> tuple[Path, str] | None:
        """The file of an output, and the name of its layer if one is given."""
        value = self._inputs.parameters[name]
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            if value.useRemapping():
                return None
            value = value.sink
        if hasattr(value, "valueAsString"):
            value = value.valueAsString(self._inputs.context.expressionContext())[0]
        text, table = str(value), ""
        if text.startswith("ogr:"):
            uri = QgsDataSourceUri(text[4:])
            text, table = uri.database() or text[4:], uri.table()
        elif "|layername=" in text:
            text, table = text.split("|layername=", 1)
        is_other = (
            text == "TEMPORARY_OUTPUT"
            or ":" in text[2:].split("/")[0].split("\\")[0]
            or text.startswith("/vsi")
        )
        path = Path(os.path.abspath(text))
        if is_other or (table and path.suffix.lower() != ".gpkg"):
            return None
        return path if path.suffix else path.with_suffix(".gpkg"), table

    def _check(self, target: FileTarget) -> None:
        """A GeoPackage may hold an input too, in another layer."""
        files = self._inputs.files
        check_destination(target.path, [] if target.is_geopackage else [file for file, _ in files])
        if target.is_geopackage:
            held = geopackage.layer_names(target.path)
            read = [
                table or "".join(held[:1])
                for file, table in files
                if held and target.path.samefile(file)
            ]
            if target.name.casefold() in map(str.casefold, read):
                raise InputError(
                    f"The output {target.path}, layer {target.name}, is also an input. Choose "
                    "another file."
                )

    def widen(self, name: str, layer: Layer) -> None:
        """Give an output the fields that only the run can tell."""
        self._layers[name] = layer
        if name in self._targets:
            self._targets[name] = self._targets[name]._replace(layer=layer)

    def write(self, rows: Iterable[Rows], crs: Any, context: Any, feedback: Any) -> dict[str, Any]:
        results: dict[str, Any] = {}
        statuses: Counter[str] = Counter()
        main = self._layers.get("OUTPUT")
        with file_sinks(list(self._targets.values()), crs) as opened:
            sinks: dict[str, Sink] = dict(zip(self._targets, opened))
            for name in self._layers.keys() - sinks.keys():
                sinks[name], results[name] = self._open_sink(name, crs, context)
            by_layer = {self._layers[name].name: sink for name, sink in sinks.items()}
            for each in rows:
                if each.layer.name in by_layer:
                    by_layer[each.layer.name].add(each)
                if each.layer == main and "status" in each.values:
                    statuses.update(np.atleast_1d(each.values["status"]).tolist())
        for name, sink in sinks.items():
            sink.close()
            if name in self._targets:
                results[name] = self._source_of(name, context)
            style = partial(_style_of_run, self._run, self._layers[name], sink.formations)
            details = style_on_loading(context, results[name], style)
            if details and (name in self._targets or not details.name):
                details.name, details.forceName = self._layers[name].title, True
        if statuses:
            feedback.pushInfo(
                "Rows: "
                + ", ".join(f"{count} {status}" for status, count in statuses.items())
                + "."
            )
        if statuses.keys() - {"ok"}:
            feedback.pushWarning("Read the note of each row that is not ok before you use it.")
        feedback.setProgress(100)
        return results

    def _open_sink(self, name: str, crs: Any, context: Any) -> tuple[Sink, str]:
        algorithm, parameters, layer = (
            self._inputs.algorithm,
            self._inputs.parameters,
            self._layers[name],
        )
        fields = fields_of(layer)
        sink, source = algorithm.parameterAsSink(
            parameters,
            name,
            context,
            fields,
            geometry_type(layer),
            crs or QgsCoordinateReferenceSystem(),
        )
        if sink is None:
            raise InputError(algorithm.invalidSinkError(parameters, name))
        return Sink(sink, fields), source

    def _source_of(self, name: str, context: Any) -> str:
        """How QGIS finds a written layer. It is also put down for loading, if asked for."""
        target, value = self._targets[name], self._inputs.parameters[name]
        source = str(target.path)
        if target.is_geopackage and geopackage.layer_names(target.path) != [target.path.stem]:
            source += f"|layername={target.name}"
        if isinstance(value, QgsProcessingOutputLayerDefinition) and value.destinationProject:
            context.addLayerToLoadOnCompletion(
                source, context.LayerDetails(value.destinationName, value.destinationProject, name)
            )
        return source
