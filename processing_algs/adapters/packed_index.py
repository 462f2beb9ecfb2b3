"""Filling an empty SQLite R-tree from the bottom up.

SQLite adds one box at a time, which takes most of the time of writing a survey's samples. GDAL 3.8
and later write the tree's nodes whole, but only for features that pass through GDAL one by one.
A node is big-endian: the tree's depth (in the root, node 1), a count, and then the entries.
"""

from __future__ import annotations

import sqlite3
import struct
from contextlib import closing

import numpy as np

from ...qgis_gravity.arrays import Array

#: A row or a node, and its least x, greatest x, least y and greatest y.
_ENTRY = np.dtype([("id", ">i8"), ("box", ">f4", 4)])
_HEADER = struct.Struct(">HH")
_ROOT = 1


def is_possible() -> bool:
    """Some builds of SQLite lack R-trees, or forbid writing their nodes."""
    with closing(sqlite3.connect(":memory:")) as database:
        try:
            database.execute("CREATE VIRTUAL TABLE trial USING rtree(id, low, high)")
            database.execute("UPDATE trial_node SET data = data")
        except sqlite3.Error:
            return False
    return True


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def insert(database: sqlite3.Connection, table: str, *columns: list) -> None:
    marks = ", ".join("?" * len(columns))
    database.executemany(f"REPLACE INTO {quoted(table)} VALUES ({marks})", zip(*columns))  # nosec


class PackedIndex:
    """Neighbours on a line are neighbours on the map, so each run of points makes a leaf."""

    def __init__(self, database: sqlite3.Connection, name: str) -> None:
        self._database, self._name = database, name
        size = f"SELECT length(data) FROM {quoted(name + '_node')}"  # nosec
        (self._bytes,) = database.execute(size).fetchone()
        self._capacity = (self._bytes - _HEADER.size) // _ENTRY.itemsize
        self._last_node = _ROOT
        self._leaves: list[Array] = []

    def add(self, ids: Array, points: Array) -> None:
        entries = np.empty(len(ids), _ENTRY)
        outwards = np.array([-np.inf, np.inf] * 2, "f4")  # a box must not round inwards
        entries["id"], entries["box"] = (
            ids,
            np.nextafter(points.repeat(2, 1).astype("f4"), outwards),
        )
        self._leaves.append(self._pack(entries, "rowid"))

    def finish(self) -> None:
        if not self._leaves:
            return
        entries, depth = np.concatenate(self._leaves).astype(_ENTRY), 1
        while len(entries) > self._capacity:
            entries, depth = self._pack(self._in_strips(entries), "parent"), depth + 1
        self._write([_ROOT], entries, "parent", depth)

    def _in_strips(self, entries: Array) -> Array:
        """Ordered so that neighbours share a node: by x into strips, and in those by y."""
        per_strip = self._capacity * int(np.sqrt(len(entries) / self._capacity) + 1)
        strips = entries["box"][:, 0].argsort().argsort() // per_strip
        return entries[np.lexsort([entries["box"][:, 2], strips])]

    def _pack(self, entries: Array, links: str) -> Array:
        """Write new nodes for the entries, and return an entry for each node."""
        starts = np.arange(0, len(entries), self._capacity)
        nodes = np.empty(len(starts), _ENTRY)
        nodes["id"] = self._last_node + 1 + np.arange(len(starts))
        nodes["box"][:, ::2] = np.minimum.reduceat(entries["box"][:, ::2], starts)
        nodes["box"][:, 1::2] = np.maximum.reduceat(entries["box"][:, 1::2], starts)
        self._last_node += len(starts)
        self._write(nodes["id"].tolist(), entries, links)
        return nodes

    def _write(self, nodes: list[int], entries: Array, links: str, depth: int = 0) -> None:
        """`links` names the table that tells which node an entry is in."""
        runs = np.split(entries, range(self._capacity, len(entries), self._capacity))
        blobs = [
            (_HEADER.pack(depth, len(run)) + run.tobytes()).ljust(self._bytes, b"\0")
            for run in runs
        ]
        insert(self._database, f"{self._name}_node", nodes, blobs)
        homes = np.repeat(nodes, self._capacity).tolist()
        insert(self._database, f"{self._name}_{links}", entries["id"].tolist(), homes)
