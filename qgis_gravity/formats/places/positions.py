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
from ..tables.column_units import length_unit
from ..tables.headings import EAST, LATITUDE, LONGITUDE, NORTH, matching
from ..tables.table import Table
from .angles import LATITUDES, LONGITUDES, degrees_columns, hemisphere_columns, read_degrees
from .systems import DATUMS, Systems, Warn, read_systems

_TOPIC = r"\bx\b|\bxy\b|easting|coord"
_LEAST_BLANK = 1e5  # see `mask_blanks`


class Positions(NamedTuple):
    """Points of shape (n, 2).

    `crs` is None if it is not known. `metres` is the length of their unit if the table states it,
    which may differ from that of a CRS that is given to them. With `systems`, each point is in a
    CRS of its own, and `crs` is the one to bring them all into.
    """

    points: Array
    crs: Any = None
    metres: float | None = None
    systems: Systems | None = None
    in_degrees: bool = False

    def of(self, rows: Array) -> Positions:
        systems = None if self.systems is None else self.systems.of(rows)
        return self._replace(points=self.points[rows], systems=systems)

    def in_crs(self, crs: Any, projector: Projector, warn: Warn) -> Array:
        """Points with no CRS of their own are taken to be in this one. With None, in metres."""
        own = self.crs if self.crs is not None else crs
        if own is None:
            if self.systems is not None:
                warn(f"{self.systems.label} is not enough to place x and y. Give their CRS.")
            return self.points * (self.metres or 1.0)
        points = self.points * unit_factor(self.metres, own, projector)
        is_projected = self.in_degrees and projector.metres_per_unit(own) is not None
        base = projector.geodetic(own) if is_projected else None
        if base is not None:  # a projected CRS can say of degrees only what their datum is
            warn("The positions are in degrees, and were projected into the CRS that was given.")
            crs, own = own if crs is None else crs, base.crs
        elif self.systems is not None:
            crs = own if crs is None else crs
            points, own = self.systems.place(points, crs, projector, warn)
        if crs is None or own is crs:
            return points
        return np.column_stack(projector.transform(own, crs)(*points.T))


def find_positions(
    table: Table, chosen: Sequence[str | None] = (None, None), prefer_degrees: bool = False
) -> tuple[int, int] | None:
    """The columns of x and y. Degrees are preferred where a grid's x and y would need a CRS."""
    for pair in _candidates(table)[:: -1 if prefer_degrees else 1]:
        found = [[table.chosen(name)] if name else columns for columns, name in zip(pair, chosen)]
        if all(found) and found[0] != found[1]:
            x, y = (_one(table, columns, label) for columns, label in zip(found, "xy"))
            return x, y
    return None


def _candidates(table: Table) -> list[list[list[int]]]:
    """The columns that could be x and y in lengths, and those that could be so in degrees."""
    lengths, angles = [], []
    for role, axis in ((EAST, LONGITUDES), (NORTH, LATITUDES)):
        degrees, letters = degrees_columns(table, axis), hemisphere_columns(table, axis)
        headings = [
            "" if at in degrees + letters else text for at, text in enumerate(table.headings)
        ]
        in_degrees = [at for at in matching(role, headings) if table.heading(at).in_degrees]
        lengths.append(
            matching(role, ["" if at in in_degrees else text for at, text in enumerate(headings)])
        )
        angles.append(degrees or in_degrees)
    return [lengths, angles]


def position_columns(table: Table) -> list[int]:
    """Every column that is headed as a coordinate."""
    roles = EAST, NORTH, LONGITUDE, LATITUDE
    return [column for role in roles for column in matching(role, table.headings)]


def other_positions(table: Table) -> list[int]:
    """Whole pairs of coordinates. One that was not taken only says the same in another way."""
    return [column for x, y in _candidates(table) if x and y for column in x + y]


def _one(table: Table, columns: list[int], label: str) -> int:
    """A deviated well has a place at the surface and another at its bottom."""
    upper = [
        each for each in columns if re.search(r"\bsurf|head|collar", table.heading(each).words)
    ]
    if len({_contents(table, each) for each in upper or columns}) > 1:
        raise table.unclear(label, candidates=columns)
    return (upper or columns)[0]


def _contents(table: Table, column: int) -> tuple[str, ...]:
    """A layer that is saved as CSV repeats its own x and y, perhaps with other final zeros."""
    return tuple(re.sub(r"\.0*$|(\.\d*?)0+$", r"\1", cell) for cell in table.texts(column))


def read_positions(
    table: Table,
    east: int,
    north: int,
    crs: Any = None,
    units: str = "auto",
    has_other_lengths: bool = False,
) -> tuple[Positions, str]:
    """The positions, and a line for the log if a datum or a unit had to be decided.

    If the table `has_other_lengths`, such as depths, a column headed only "units" is about those.
    """
    table.take("positions", east, north)
    in_degrees = bool(matching(LONGITUDE, [table.headings[east]])) or table.heading(east).in_degrees
    metres, message = None, ""
    if in_degrees:
        columns = [read_degrees(table, east, LONGITUDES), read_degrees(table, north, LATITUDES)]
        table.take("positions", detail="in degrees")
    else:
        stated, of_y = (
            length_unit(table, column, topic, is_alone=not has_other_lengths)
            for column, topic in ((east, _TOPIC), (north, r"\by\b|northing"))
        )
        columns = [table.measurements(each, _LEAST_BLANK) * stated.ratios for each in (east, north)]
        metres, y_metres = parse_length_unit(stated.unit), parse_length_unit(of_y.unit)
        if metres and y_metres and metres != y_metres and units == "auto":
            raise InputError(f"{table.name} has x in {stated.unit}, but y in {of_y.unit}.")
        metres = parse_length_unit(units) or metres
        if metres is not None:
            message = f"x and y are in {stated.unit if units == 'auto' else units}."
    points = np.column_stack(columns)
    systems = read_systems(table, points * (metres or 1.0), in_degrees, crs)
    if systems is not None:
        points[systems.numbers == 0] = np.nan
        crs = systems.own_crs if crs is None else crs
    elif in_degrees and crs is None:
        crs, message = _datum(table, east)
    return Positions(points, crs, metres, systems, in_degrees), message


def _datum(table: Table, column: int) -> tuple[str, str]:
    words = re.sub(r"[\W_]", "", " ".join([table.headings[column], *table.preamble]).upper())
    named = sorted((words.index(name), name) for name in DATUMS if name in words)
    if named:
        datum = named[0][1]
        return f"EPSG:{DATUMS[datum]}", f"Degrees are on {datum}, as it states."
    return LONLAT, "Degrees are taken as WGS 84 unless a CRS is given."


def check_order(table: Table, used: Sequence[int], x: Array, y: Array) -> None:
    """Without telling headings, refuse to take as x what looks like a UTM northing or a latitude.

    Where a heading is there but is not understood, any small angles might be either way round.
    """
    northing_first = x.min() > 1e6 and y.min() > 1e5 and y.max() < 1e6
    are_angles = np.abs(x).max() <= 90 and np.ptp(x) < 20 > np.ptp(y) and (x % 1).any()
    is_unsure = np.abs(y).max() > 90 or any(table.headings[column] for column in used[:2])
    if northing_first or (are_angles and np.abs(y).max() <= 360 and is_unsure):
        first, second, value = (column + 1 for column in used)
        raise InputError(
            f"{table.name} may have {'northing' if northing_first else 'latitude'} first. If "
            f"so, give the columns as {second},{first},{value}; if not, as "
            f"{first},{second},{value}."
        )
