"""Stations from a table: gravity, with a distance or a position for each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Array
from ...choices import DISTANCE_UNITS, check_choice
from ...errors import InputError
from ...sampling.absolute import unreduced_warning
from ...units import choose_gravity_unit
from ..places.positions import (
    Positions,
    check_order,
    find_positions,
    other_positions,
    position_columns,
    read_positions,
)
from .account import account
from .column_units import metres_in
from .gravity_column import (
    describe_gravity,
    find_gravity,
    gravity_unit,
    is_reduced_here,
    may_be_a_place,
)
from .headings import DISTANCE, EAST, ELEVATION, NORTH, PART, matching
from .station_details import read_errors, read_heights
from .survey_lines import Group, line_column, marked_groups, unmarked_starts
from .table import Table


@dataclass(frozen=True)
class Stations:
    """A value for each row that has gravity and a place. Either `distance` or `positions` is None.

    `groups` holds each row's line and part, and `rows` its position in the table. `errors`, in
    mGal, and `heights`, in metres, are None if the table has none; otherwise every station has one.
    """

    gravity: Array
    distance: Array | None
    positions: Positions | None
    groups: list[Group]
    rows: Array
    summary: str
    errors: Array | None = None
    heights: Array | None = None


def read_stations(
    table: Table,
    columns: Sequence[str] = (),
    units: str = "auto",
    distance_unit: str = "auto",
    crs: Any = None,
    on_map: bool = False,
    height_field: str | None = None,
    height_units: str | None = None,
) -> Stations:
    """`columns` chooses gravity; distance and gravity; or x, y and gravity.

    A table with both distances and positions gives its distances, unless `on_map`. With
    `height_units`, a station that has no height is not given one: see `read_heights`.
    """
    check_choice("distance units", distance_unit, DISTANCE_UNITS)
    if len(columns) > 3:
        raise InputError(f"Expected at most 3 columns (x, y, gravity); found {len(columns)}.")
    table.taken.clear()
    line, part = line_column(table, on_map), table.find(PART)
    *chosen, chosen_gravity = columns or [""]
    placing = _place_columns(table, chosen, chosen_gravity, (line, part), on_map, crs is None)
    distance = positions = None
    if len(placing) == 1:
        table.take("distance", *placing)
        metres, message = metres_in(table, placing[0], distance_unit, r"dist|\bx\b", "Distances")
        distance = table.numbers(placing[0]) * metres
        places = distance[:, None]
    else:
        positions, message = _read_positions(table, placing, crs, distance_unit)
        if positions.crs is None and not (message or on_map):
            message = "x and y are taken to be in m; set the units or a CRS if that is wrong."
        places = positions.points

    others = [line, part, *(each for taken, _ in table.taken.values() for each in taken)]
    if len(set(table.numeric_columns) - {line, part}) > 2 or table.points is not None:
        others += position_columns(table) + matching(DISTANCE, table.headings)
    column = find_gravity(table, chosen_gravity, others)
    if column in placing or len(set(placing)) < len(placing):
        raise table.unclear("the place", "gravity")
    table.take("gravity", column, detail=describe_gravity(table, column))
    stated = gravity_unit(table, column)
    unit, unit_message = choose_gravity_unit(units, stated.unit)
    ratios = stated.ratios if units == "auto" else 1.0
    if np.ndim(ratios):
        unit_message = "Gravity is in the unit that each row states."
    gravity = table.measurements(column) * ratios * unit.in_mgal

    kept = np.isfinite(gravity) & (np.abs(places) < 1e9).all(axis=1)
    if not kept.any():
        raise InputError(f"No row of {table.name} has both gravity and a place.")
    rows = np.flatnonzero(kept)
    table.left_out(np.array(table.row_numbers)[~kept].tolist(), "lack a value")
    if len(placing) == 2 and not (any(chosen) or find_positions(table)):
        check_order(table, [*placing, column], *places[rows].T)
    table.take("lines", line, part)
    marked = marked_groups(table, line, part)
    groups = [marked[row] for row in rows]
    if len(set(groups)) == 1 and line is None and not on_map:
        groups = _unmarked_groups(table, places[rows], gravity[rows], rows) or groups
    errors = read_errors(table, column, unit, ratios, rows)
    heights = read_heights(table, height_field or "", rows, height_units)
    doubt = unreduced_warning(gravity[rows], places[rows], heights)
    if doubt:
        table.note(f"{table.name}, {table.label(column)}, {doubt}")

    found = f"{len(rows)} stations" + ("" if placing else "; positions from its points")
    understood = other_positions(table)
    if is_reduced_here(table):
        understood += table.spare
    elif height_field:
        understood += matching(ELEVATION, table.headings)
    return Stations(
        gravity[rows],
        None if distance is None else distance[rows],
        None if positions is None else positions.of(rows),
        groups,
        rows,
        account(table, found, message, unit_message, understood=understood),
        errors,
        heights,
    )


def _read_positions(
    table: Table, placing: Sequence[int], crs: Any, units: str
) -> tuple[Positions, str]:
    if not placing:
        return Positions(np.asarray(table.points), crs or table.crs), ""
    has_heights = any(not table.unit(each) for each in matching(ELEVATION, table.headings))
    return read_positions(table, placing[0], placing[1], crs, units, has_heights)


def _place_columns(
    table: Table,
    chosen: Sequence[str],
    chosen_gravity: str,
    skipped: Sequence[int | None],
    on_map: bool,
    lacks_crs: bool,
) -> list[int]:
    """The column of distances, those of x and y, or none for a layer's own points."""
    if chosen and all(chosen):
        return list(map(table.chosen, chosen))
    by_position = on_map or len(chosen) == 2
    distance = None if by_position else table.find(DISTANCE)
    if distance is not None:
        return [distance]
    if table.points is not None and not any(chosen):
        return []
    is_pair = len({*table.numeric_columns, *position_columns(table)} - set(skipped)) == 2
    if len(chosen) != 1 and not is_pair:  # two columns are a profile, even if headed x and y
        pair = find_positions(table, chosen or (None, None), on_map and lacks_crs)
        if pair:
            return list(pair)
    lone = matching(EAST, table.headings) or matching(NORTH, table.headings)
    if len(lone) == 1 and not by_position:
        return lone

    # Columns without telling headings are taken in order, if exactly enough are left.
    gravity = table.chosen(chosen_gravity) if chosen_gravity else None
    spare = [column for column in table.numeric_columns if column not in (*skipped, gravity)]
    unnamed = [column for column in spare if may_be_a_place(table, column)]
    wanted = 2 if by_position else 1
    takes_gravity_too = gravity is None and unnamed == spare
    if len(unnamed) == (wanted + 1 if takes_gravity_too else wanted):
        if not table.unread_header:
            return unnamed[:wanted]
        if not by_position:  # over two columns such a line is more often a title
            table.note(
                f"The line {table.unread_header[:100]!r} of {table.name} was taken for a title, "
                "and the first column for the distance."
            )
            return unnamed[:wanted]
    raise table.unclear(*(("x", "y") if by_position else ("distance",)), "gravity")


def _unmarked_groups(table: Table, places: Array, gravity: Array, rows: Array) -> list[Group]:
    numbers = np.array(table.row_numbers)[rows]
    starts = unmarked_starts(places, gravity, numbers)
    if not starts:
        return []
    table.notes.append(
        f"{table.name} names no lines, but its stations start afresh at row {numbers[starts[0]]}, "
        f"so it was taken as {len(starts) + 1} profiles. A column named line would decide this."
    )
    lines = np.searchsorted(starts, np.arange(len(rows)), side="right") + 1
    return [(str(line), "") for line in lines]
