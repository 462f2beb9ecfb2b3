"""Writing layers to files, so that all of them appear or none does."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from osgeo import ogr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsVectorFileWriter,
)

from ...qgis_gravity.errors import InputError
from ...qgis_gravity.files import scratch_folder, staged
from ...qgis_gravity.layers.samples import SAMPLES
from ...qgis_gravity.layers.schema import Layer
from ...qgis_gravity.text import TEXT_GUARDS
from ...qgis_gravity.workflows.shared.rows import Rows
from ..styles import style_as_qml
from . import geopackage, packed_index
from .features import fields_of, geometry_type
from .gdal_calls import call
from .point_table import PointTable
from .sinks import Sink


class FileTarget(NamedTuple):
    path: Path
    name: str  # of the layer, in the file
    layer: Layer

    @property
    def is_geopackage(self) -> bool:
        return self.path.suffix.lower() == ".gpkg"


class FileSink(Sink):
    """Writes a target's layer to `file`, which stands in for it."""

    def __init__(self, target: FileTarget, file: Path, crs: Any) -> None:
        self.target, self.file, self._count = target, file, 0
        suffix = file.suffix.lower()
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName = QgsVectorFileWriter.driverForExtension(suffix[1:])
        options.layerName, options.fileEncoding = target.name, "UTF-8"
        if not options.driverName:
            raise InputError(
                f"Cannot write {target.path}: QGIS knows no vector format that ends in {suffix}."
            )
        if suffix == ".csv":
            options.layerOptions = [
                f"{name}={value}" for name, value in target.layer.csv_options.items()
            ]
        elif suffix == ".geojson" and crs is not None and not crs.authid().startswith("EPSG:"):
            options.layerOptions = ["RFC7946=YES"]  # GeoJSON can name a CRS only by its code
        fields = fields_of(target.layer)
        writer = QgsVectorFileWriter.create(
            str(file),
            fields,
            geometry_type(target.layer),
            crs or QgsCoordinateReferenceSystem(),
            QgsCoordinateTransformContext(),
            options,
        )
        if writer.hasError():
            raise OSError(writer.errorMessage())
        super().__init__(writer, fields, TEXT_GUARDS.get(suffix))

    def add(self, rows: Rows) -> None:
        super().add(rows)
        self._count += len(rows)

    def finish(self) -> None:
        """Close the file and read it back, since a failure on closing is not reported."""
        self.close()
        if self._count and self.file.suffix.lower() in (".gpkg", ".shp", ".geojson", ".csv"):
            written = call(ogr.Open, str(self.file))
            if not written.GetLayerCount() or written.GetLayer(0).GetFeatureCount() != self._count:
                raise OSError(f"the layer {self.target.name} came out incomplete")


class SamplesSink(FileSink):
    """For the samples of a survey, which run to millions. QGIS only makes the empty layer."""

    def __init__(self, target: FileTarget, file: Path, crs: Any) -> None:
        super().__init__(target, file, crs)
        super().close()
        self._table = PointTable(file)

    @staticmethod
    def suits(target: FileTarget) -> bool:
        return (
            target.is_geopackage
            and target.layer.name == SAMPLES.name
            and packed_index.is_possible()
        )

    def add(self, rows: Rows) -> None:
        self._table.add(rows)

    def finish(self) -> None:
        self._table.finish()
        self.close()

    def close(self) -> None:
        self._table.close()


@contextmanager
def file_sinks(targets: Sequence[FileTarget], crs: Any) -> Iterator[list[FileSink]]:
    """A sink for each target. The files change only when the block ends well."""
    with ExitStack() as stack:
        stand_ins = {
            path: stack.enter_context(staged(path, (sqlite3.Error,)))
            for path in dict.fromkeys(target.path for target in targets)
        }
        sinks: list[FileSink] = []
        for target in targets:
            file = stand_ins[target.path]
            if target.is_geopackage:  # it takes one writer at a time, so each layer is made apart
                file = stack.enter_context(scratch_folder(file.parent)) / file.name
            sinks.append(
                (SamplesSink if SamplesSink.suits(target) else FileSink)(target, file, crs)
            )
            stack.callback(sinks[-1].close)
        yield sinks

        for sink in sinks:
            sink.finish()
        for path, stand_in in stand_ins.items():
            held = [
                sink for sink in sinks if sink.target.path == path and sink.target.is_geopackage
            ]
            if held:
                files = {sink.target.name: sink.file for sink in held}
                styles = {
                    sink.target.name: style_as_qml(sink.target.layer, sink.formations)
                    for sink in held
                }
                geopackage.gather(path, stand_in, files, styles)


def write_rows(path: Path, layers: Mapping[str, tuple[Layer, Iterable[Rows]]], crs: Any) -> None:
    """Write layers, by name, to one GeoPackage."""
    with file_sinks(
        [FileTarget(path, name, layer) for name, (layer, _) in layers.items()], crs
    ) as sinks:
        for sink, (_, all_rows) in zip(sinks, layers.values()):
            for rows in all_rows:
                sink.add(rows)
