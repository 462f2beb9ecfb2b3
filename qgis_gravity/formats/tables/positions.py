"""The columns that place a table's rows on the map."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...sampling.ground import LONLAT, Projector, unit_factor
from ...units import parse_length_unit
from .headings import EAST, LATITUDE, LONGITUDE, NORTH, matching
from .numbers import is_missing, sexagesimal
from .table import Table

#: The datums that headings name, as in "Latitude_NAD27".
_DATUMS = {
    "NAD27": 4267,
    "NAD83": 4269,
    "AGD66": 4202,
    "AGD84": 4203,
    "GDA94": 4283,
    "GDA2020": 7844,
    "ED50": 4230,
    "ETRS89": 4258,
    "OSGB36": 4277,
    "NZGD49": 4272,
    "NZGD2000": 4167,
    "SAD69": 4618,
    "WGS84": 4326,
}
_TOPIC = r"\bx\b|\bxy\b|easting|coord"


class Positions(NamedTuple):
    """Points of shape (n, 2).

    `crs` is None if it is not known. `metres` is the length of their unit if the table states it,
    which may differ from that of a CRS that is given to them.
    """

    points: Array
    crs: Any = None
    metres: float | None = None

    def in_crs(self, crs: Any, projector: Projector) -> Array:
        """Points with no CRS of their own are taken to be in this one. With None, in metres."""
        own = self.crs if self.crs is not None else crs
        if own is None:
            return self.points * (self.metres or 1.0)
        points = self.points * unit_factor(self.metres, own, projector)
        if crs is None or own is crs:
            return points
        return np.column_stack(projector.transform(own, crs)(*points.T))


def find_positions(
    table: Table, chosen: Sequence[str | None] = (None, None), prefer_degrees: bool = False
) -> tuple[int, int] | None:
    """The columns of x and y. Degrees are preferred where a grid's x and y would need a CRS."""
    pairs = [(EAST, NORTH), (LONGITUDE, LATITUDE)][:: -1 if prefer_degrees else 1]
    for roles in pairs:
        found = [
            [table.chosen(name)] if name else matching(role, table.headings)
            for role, name in zip(roles, chosen)
        ]
        if all(found) and found[0] != found[1]:
            x, y = (_one(table, columns, label) for columns, label in zip(found, "xy"))
            return x, y
    return None


def position_columns(table: Table) -> list[int]:
    """Every column that is headed as a coordinate."""
    roles = EAST, NORTH, LONGITUDE, LATITUDE
    return [column for role in roles for column in matching(role, table.headings)]


def _one(table: Table, columns: list[int], label: str) -> int:
    """A deviated well has a place at the surface and another at its bottom."""
    upper = [column for column in columns if re.search(r"\bsurf|head", table.heading(column).words)]
    if len(upper or columns) > 1:
        raise table.unclear(label, candidates=columns)
    return (upper or columns)[0]


def read_positions(
    table: Table, east: int, north: int, crs: Any = None, units: str = "auto"
) -> tuple[Positions, str]:
    """The positions, and a line for the log if a datum or a unit had to be decided."""
    if not (matching(LONGITUDE, [table.headings[east]]) or table.heading(east).in_degrees):
        points = np.column_stack([table.measurements(each, 1e5) for each in (east, north)])
        stated = table.length_unit(east, _TOPIC)
        metres = parse_length_unit(units) or parse_length_unit(stated)
        return Positions(points, crs, metres), (
            "" if metres is None else f"x and y are in {stated if units == 'auto' else units}."
        )
    points = np.column_stack([_degrees(table, east, "W"), _degrees(table, north, "S")])
    if crs is not None:
        return Positions(points, crs), ""
    words = re.sub(r"[\W_]", "", " ".join([table.headings[east], *table.preamble]).upper())
    named = sorted((words.index(name), name) for name in _DATUMS if name in words)
    if named:
        datum = named[0][1]
        return Positions(points, f"EPSG:{_DATUMS[datum]}"), f"Degrees are on {datum}, as it states."
    return Positions(points, LONLAT), "Degrees are taken as WGS 84 unless a CRS is given."


def _degrees(table: Table, column: int, negative: str) -> Array:
    """A heading such as "Longitude (W)" says that its positive values are west."""
    try:
        degrees = table.measurements(column, 361)
    except InputError:
        angles = [np.nan if is_missing(cell) else sexagesimal(cell) for cell in table.texts(column)]
        if None in angles:
            raise
        return np.array(angles)
    words = table.heading(column).all_words.upper().split()
    is_reversed = {negative, "WEST" if negative == "W" else "SOUTH"} & set(words)
    return -degrees if is_reversed and not (degrees < 0).any() else degrees
