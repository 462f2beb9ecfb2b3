"""Copying finished layers into an existing GeoPackage, in one SQLite transaction.

QGIS may have the file open, with saved edits that are still in its write-ahead log. Replacing the
file would lose those and damage the rest, whereas SQLite's own locks let both programs write.
pyogrio commits each layer by itself, so the copying is done in SQL (OGC 12-128, version 1.2).
"""

from __future__ import annotations

import sqlite3
import struct
from contextlib import closing
from pathlib import Path

from ..errors import InputError

_PATIENCE = 30.0  # seconds to wait while another program writes
_STAGED = "staged"

#: The tables that hold a row about each layer, which is copied with it.
_CATALOGUES = "gpkg_contents", "gpkg_geometry_columns", "gpkg_ogr_contents", "gpkg_extensions"
#: Those that may hold further rows about a layer that is replaced.
_DESCRIPTIONS = "gpkg_data_columns", "gpkg_metadata_reference"


def check_geopackage(path: Path) -> None:
    try:
        with closing(sqlite3.connect(path, _PATIENCE)) as database:
            database.execute("SELECT count(*) FROM gpkg_contents")
    except sqlite3.Error as error:
        raise InputError(
            f"Cannot add layers to {path}: it is not a GeoPackage that can be read ({error})."
        ) from error


def merge(path: Path, staged: Path) -> None:
    """Copy every layer of `staged` into `path`, over any of the same name: all of them or none."""
    check_geopackage(path)
    with closing(sqlite3.connect(path, _PATIENCE, isolation_level=None)) as database:
        database.create_function("with_srs", 2, _with_srs)
        database.execute(f"ATTACH ? AS {_STAGED}", [str(staged)])
        try:
            database.execute("BEGIN IMMEDIATE")
        except sqlite3.OperationalError as error:
            raise InputError(
                f"Cannot write {path}: another program is writing to it ({error}). Save or stop "
                "the edits there, and run this again."
            ) from error
        with database:  # commits, or rolls back
            for catalogue in _CATALOGUES:
                if not _columns(database, catalogue):
                    _create(database, "table", "name", catalogue)
            for name, column, srs in _rows(
                database, "SELECT table_name, column_name, srs_id FROM staged.gpkg_geometry_columns"
            ):
                _drop(database, name)
                _copy(database, name, column, _srs_in_target(database, srs))


def _rows(database: sqlite3.Connection, query: str, *values: object) -> list[tuple]:
    return database.execute(query, values).fetchall()


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _columns(database: sqlite3.Connection, table: str, schema: str = "main") -> list[str]:
    """Empty if there is no such table."""
    return [row[1] for row in _rows(database, f"PRAGMA {schema}.table_info({_quoted(table)})")]


def _create(database: sqlite3.Connection, kind: str, key: str, name: str) -> None:
    """Run the staged file's own definitions of a table or of its triggers."""
    query = f"SELECT sql FROM staged.sqlite_master WHERE type = ? AND {key} = ?"  # nosec
    for (definition,) in _rows(database, query, kind, name):
        database.execute(definition)


def _drop(database: sqlite3.Connection, name: str) -> None:
    named = "WHERE lower(table_name) = lower(?)"
    for (kind,) in _rows(database, f"SELECT data_type FROM main.gpkg_contents {named}", name):  # nosec
        if kind not in ("features", "attributes", "aspatial"):
            raise OSError(f"it has a raster named {name}")
    geometries = f"SELECT table_name, column_name FROM main.gpkg_geometry_columns {named}"  # nosec
    for table, column in _rows(database, geometries, name):
        database.execute(f"DROP TABLE IF EXISTS main.{_quoted(f'rtree_{table}_{column}')}")
    database.execute(f"DROP TABLE IF EXISTS main.{_quoted(name)}")
    for catalogue in (*_DESCRIPTIONS, *reversed(_CATALOGUES)):
        if _columns(database, catalogue):
            database.execute(f"DELETE FROM main.{catalogue} {named}", [name])  # nosec


def _copy(database: sqlite3.Connection, name: str, geometry: str, srs: int) -> None:
    """The triggers come last, since they call functions that only GDAL has."""
    renumbered = {geometry: f"with_srs({_quoted(geometry)}, {srs})", "srs_id": str(srs)}
    for table in (name, f"rtree_{name}_{geometry}"):
        _create(database, "table", "name", table)
        _copy_rows(database, table, renumbered)
    for catalogue in _CATALOGUES:
        _copy_rows(database, catalogue, renumbered, "table_name", name)
    _create(database, "trigger", "tbl_name", name)


def _copy_rows(
    database: sqlite3.Connection,
    table: str,
    changed: dict[str, str],
    key: str = "1",
    value: object = 1,
) -> None:
    """The rows whose `key` is `value`. `changed` has SQL for the columns that differ."""
    staged = _columns(database, table, _STAGED)
    columns = [name for name in _columns(database, table) if name in staged or name in changed]
    database.execute(
        f"INSERT INTO main.{_quoted(table)} ({', '.join(map(_quoted, columns))}) "  # nosec
        f"SELECT {', '.join(changed.get(name, _quoted(name)) for name in columns)} "
        f"FROM staged.{_quoted(table)} WHERE {key} = ?",
        [value],
    )


def _srs_in_target(database: sqlite3.Connection, srs: int) -> int:
    """The target's number for one of the staged file's CRSs, which is added if need be."""
    table = "gpkg_spatial_ref_sys"
    same = _rows(
        database,
        "SELECT old.srs_id FROM main.gpkg_spatial_ref_sys old, staged.gpkg_spatial_ref_sys new "
        "WHERE new.srs_id = ? AND CASE WHEN upper(new.organization) IN ('NONE', 'GDAL') "
        "THEN old.definition = new.definition AND old.srs_name = new.srs_name "
        "ELSE upper(old.organization) = upper(new.organization) "
        "AND old.organization_coordsys_id = new.organization_coordsys_id END",
        srs,
    )
    if same:
        return int(same[0][0])
    taken = [row[0] for row in _rows(database, "SELECT srs_id FROM main.gpkg_spatial_ref_sys")]
    number = max(100_000, *taken) + 1 if srs in taken else srs
    changed = {"srs_id": str(number)}
    if "definition_12_063" not in _columns(database, table, _STAGED):  # an extension's column
        changed["definition_12_063"] = "'undefined'"
    _copy_rows(database, table, changed, "srs_id", srs)
    return number


def _with_srs(blob: bytes | None, srs: int) -> bytes | None:
    """A geometry's header repeats the number of its CRS, in the byte order that its flags give."""
    return blob and blob[:4] + struct.pack("<i" if blob[3] & 1 else ">i", srs) + blob[8:]
