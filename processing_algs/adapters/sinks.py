"""Adding rows to anything that takes features."""

from __future__ import annotations

from typing import Any, Callable

from qgis.core import QgsFeatureSink, QgsFields

from ...qgis_gravity.workflows.shared.rows import Rows
from .features import features_from


class Sink:
    """`formations` has the rank of each formation that has passed, for the layer's style."""

    def __init__(
        self, sink: Any, fields: QgsFields, guard: Callable[[str], str] | None = None
    ) -> None:
        self._sink, self._fields, self._guard = sink, fields, guard
        self.formations: dict[str, int] = {}

    def add(self, rows: Rows) -> None:
        if "rank" in rows.values:
            self.formations[rows.values["formation"]] = rows.values["rank"]
        for feature in features_from(rows, self._fields, self._guard):
            if not self._sink.addFeature(feature, QgsFeatureSink.Flag.FastInsert):
                raise OSError(self._sink.lastError() or f"a row of {rows.layer.name} was refused")

    def close(self) -> None:
        self._sink = None  # QGIS finishes a sink when it is deleted
