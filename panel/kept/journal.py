"""The kept lines as they were when the project was last saved, so that changes can be discarded.

Each change is written to the GeoPackage at once, so a crash loses none. Only the lines that the
panel changed are put back: what the user edited and saved in a layer itself stays saved.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from typing import Callable, Union

from qgis.core import QgsFeature, QgsVectorLayer

from ...qgis_gravity.errors import InputError
from .storage import Table, table_of

#: Where a layer's rows are: a table, or else its source and its provider.
Place = Union[Table, tuple[str, str]]


def place_of(layer: QgsVectorLayer) -> Place:
    return table_of(layer) or (re.sub(r"(?s)\|subset=.*", "", layer.source()), layer.providerType())


class Journal:
    """It holds no layer, since a project's layers are gone by the time that it is discarded."""

    def __init__(self) -> None:
        self._saved: dict[Place, dict[str, list[QgsFeature]]] = {}
        self._made: set[Table] = set()

    def note_tables(self, tables: Iterable[Table]) -> None:
        """These are new since the project was saved."""
        self._made.update(tables)

    def note_lines(
        self, layer: QgsVectorLayer, names: Collection[str], rows: Sequence[QgsFeature]
    ) -> None:
        """These lines have changed in a layer, where they had these rows."""
        if layer.providerType() == "memory":
            return
        before: dict[str, list[QgsFeature]] = {name: [] for name in names}
        for row in rows:
            before[str(row["line_id"])].append(row)
        self._saved[place_of(layer)] = {**before, **self._saved.get(place_of(layer), {})}

    def accept_lines(self, names: Collection[str]) -> None:
        """These lines stay as they now are."""
        for lines in self._saved.values():
            for name in names:
                lines.pop(name, None)

    def accept(self, is_saved: Callable[[Place], bool]) -> None:
        """Some places stay as they now are."""
        self._saved = {place: each for place, each in self._saved.items() if not is_saved(place)}
        self._made = {table for table in self._made if not is_saved(table)}

    def roll_back(self) -> None:
        """Undo every change that has not been accepted. A file that is gone needs nothing."""
        saved, made = self._saved, self._made
        self._saved, self._made = {}, set()
        if not saved and not made:
            return
        from ...processing_algs.adapters import geopackage  # the plugin must load without GDAL
        from .edits import Edit, apply
        from .lines import features_named

        edits = []
        for place in saved.keys() - made:
            source, provider = (place.source, "ogr") if isinstance(place, Table) else place
            layer, lines = QgsVectorLayer(source, source, provider), saved[place]
            if layer.isValid() and lines:
                rows = [row for own in lines.values() for row in own]
                now = [each.id() for each in features_named(layer, lines)]
                edits.append(Edit(layer, rows, now, keeps_ids=True))
        apply(edits)
        for path in {table.path for table in made if table.path.exists()}:
            try:
                geopackage.drop(path, [table.name for table in made if table.path == path])
            except OSError as error:
                raise InputError(f"Cannot write to {path}: {error}") from error
