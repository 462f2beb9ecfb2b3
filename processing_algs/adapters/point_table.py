"""Adding points to a new GeoPackage through SQLite, several times faster than through QGIS."""

from __future__ import annotations

import sqlite3
import struct
from pathlib import Path

import numpy as np

from ...qgis_gravity.workflows.shared.rows import Rows
from .packed_index import PackedIndex, insert, quoted

#: A GeoPackage's header (no envelope, little-endian, the CRS), and then the start of a WKB point.
_START = struct.Struct("<2sBBiBI")
_POINT = np.dtype([("start", f"S{_START.size}"), ("xy", "<f8", 2)])


class PointTable:
    """The one layer, still empty, of a file that nothing else has open."""

    def __init__(self, file: Path) -> None:
        self._database = database = sqlite3.connect(file)
        database.execute("PRAGMA journal_mode = OFF")  # a file that is not finished is thrown away
        self._table, column, crs = database.execute(
            "SELECT table_name, column_name, srs_id FROM gpkg_geometry_columns"
        ).fetchone()
        # The triggers keep the index and the count, by functions that only GDAL has.
        self._triggers = database.execute(
            "SELECT name, sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name = ?",
            [self._table],
        ).fetchall()
        for name, _ in self._triggers:
            database.execute(f"DROP TRIGGER {quoted(name)}")
        self._index = PackedIndex(database, f"rtree_{self._table}_{column}")
        self._start, self._count = _START.pack(b"GP", 0, 1, crs, 1, 1), 0
        self._low, self._high = np.full(2, np.inf), np.full(2, -np.inf)

    def add(self, rows: Rows) -> None:
        points, ids = np.asarray(rows.coordinates), self._count + 1 + np.arange(len(rows))
        blobs = np.empty(len(rows), _POINT)
        blobs["start"], blobs["xy"] = self._start, points
        geometries = blobs.view(f"V{_POINT.itemsize}").tolist()
        insert(self._database, self._table, ids.tolist(), geometries, *rows.columns())
        self._index.add(ids, points)
        self._count += len(rows)
        self._low, self._high = (
            np.fmin(self._low, points.min(0)),
            np.fmax(self._high, points.max(0)),
        )

    def finish(self) -> None:
        database = self._database
        self._index.finish()
        database.execute("UPDATE gpkg_ogr_contents SET feature_count = ?", [self._count])
        if self._count:
            database.execute(
                "UPDATE gpkg_contents SET min_x = ?, min_y = ?, max_x = ?, max_y = ?",
                [*self._low.tolist(), *self._high.tolist()],
            )
        for _, definition in self._triggers:
            database.execute(definition)
        database.commit()

    def close(self) -> None:
        self._database.close()
