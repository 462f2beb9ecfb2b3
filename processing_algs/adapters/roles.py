"""What ties a project's layers of results together, and reading all the rows of a line."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any, Callable

from qgis.core import QgsExpression, QgsFeature, QgsFeatureRequest, QgsVectorLayerFeatureSource

#: Custom properties, saved with the project: which of the kept layers this is; and, for a layer
#: that Processing loaded, the run that made it.
ROLE, RUN = "gravity_profiler/layer", "gravity_profiler/run"


@contextmanager
def unfiltered(layer: Any) -> Iterator[None]:
    """A filter that the user set must not hide rows that belong to a line."""
    subset = "" if layer.isEditable() else layer.subsetString()
    if subset:
        layer.dataProvider().setSubsetString("")
    try:
        yield
    finally:
        if subset:
            layer.dataProvider().setSubsetString(subset)


def reader_of(layer: Any) -> Callable[[Collection[str] | None], list[QgsFeature]]:
    """Gives the features of the lines with some names, or with None of all, to any thread."""
    with unfiltered(layer):
        source = QgsVectorLayerFeatureSource(layer)

    def read(names: Collection[str] | None) -> list[QgsFeature]:
        request = QgsFeatureRequest()
        if names is not None:
            if not names:
                return []
            listed = ", ".join(map(QgsExpression.quotedString, names))
            request.setFilterExpression(f'"line_id" IN ({listed})')
        return sorted(source.getFeatures(request), key=QgsFeature.id)

    return read
