"""Stations from a table: gravity, with a distance or a position for each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array
from ..choices import DISTANCE_UNITS, check_choice
from ..errors import InputError
from ..sampling.blanks import blank_warnings, mask_blanks
from ..sampling.ground import LONLAT
from ..units import choose_gravity_unit
from .headings import DISTANCE, EAST, GRAVITY, LINE, NORTH, PART, split_heading
from .table import Table


@dataclass(frozen=True)
class Stations:
    """A value for each row that has gravity and a place. Either `distance` or `points` is None.

    `groups` holds each row's line and part; `crs` is None for plain metres.
    """

    gravity: Array
    distance: Array | None
    points: Array | None
    crs: Any
    groups: list[tuple[str, str]]
    summary: str


def read_stations(
    table: Table,
    columns: Sequence[str] = (),
    units: str = "auto",
    distance_unit: str = "auto",
    crs: Any = None,
    on_map: bool = False,
) -> Stations:
    """`columns` chooses gravity; distance and gravity; or x, y and gravity.

    A table with both distances and positions gives its distances, unless `on_map`.
    """
    check_choice("distance units", distance_unit, DISTANCE_UNITS)
    if len(columns) > 3:
        raise InputError(f"Expected at most 3 columns (x, y, gravity); found {len(columns)}.")
    line, part = table.find(LINE), table.find(PART)
    has_xy = table.points is not None or table.find(NORTH) is not None
    if len(columns) > 1:
        by_distance = len(columns) == 2
    else:
        two_columns = table.points is None and len(set(table.numeric_columns) - {line, part}) == 2
        by_distance = two_columns or not (on_map or (has_xy and table.find(DISTANCE) is None))

    distance = points = None
    chosen = ["", "", *columns] if columns else ["", "", ""]
    if by_distance:
        role = (
            EAST
            if not chosen[-2] and table.find(DISTANCE) is None and table.find(EAST) is not None
            else DISTANCE
        )
        used = table.assign([role._replace(label="distance"), GRAVITY], chosen[-2:], (line, part))
        unit = "" if distance_unit == "auto" else distance_unit
        distance = table.lengths(used[0], unit)
        place = (
            f"distance from {table.label(used[0])}, in "
            f"{unit or table.unit(used[0]) or 'm, as no unit is stated'}"
        )
    elif table.points is not None and len(columns) < 3:
        used = table.assign([GRAVITY], chosen[-1:], (line, part))
        points, crs, place = table.points, crs or table.crs, "positions from its points"
    else:
        used = table.assign([EAST, NORTH, GRAVITY], chosen[-3:], (line, part))
        points, crs = read_positions(table, used[0], used[1], crs)
        place = f"positions from {table.label(used[0])} and {table.label(used[1])}"

    gravity = table.numbers(used[-1])
    table.notes += blank_warnings(table.name, mask_blanks(gravity))
    gravity_unit, unit_message = choose_gravity_unit(units, table.unit(used[-1]))
    places = np.column_stack([each for each in (distance, points) if each is not None])
    kept = np.isfinite(gravity) & (np.abs(places) < 1e9).all(axis=1)
    if not kept.any():
        raise InputError(f"No row of {table.name} has both gravity and a place.")
    if not kept.all():
        first = table.row_numbers[int(np.argmin(kept))]
        table.notes.append(
            f"{(~kept).sum()} row(s) of {table.name} lack a value and were left out, the first "
            f"being row {first}."
        )
    lines, parts = (
        [""] * len(kept) if column is None else filled_down(table.texts(column))
        for column in (line, part)
    )
    return Stations(
        gravity[kept] * gravity_unit.in_mgal,
        None if distance is None else distance[kept],
        None if points is None else points[kept],
        None if points is None else crs,
        [group for group, keep in zip(zip(lines, parts), kept) if keep],
        f"{table.name}: {place}; gravity from {table.label(used[-1])}. {unit_message}",
    )


def read_positions(table: Table, east: int, north: int, crs: Any) -> tuple[Array, Any]:
    """Points of shape (n, 2), and their CRS: the given one, or WGS 84 under a longitude heading."""
    points = np.column_stack([table.numbers(east), table.numbers(north)])
    if split_heading(table.headings[east])[0].startswith(("lon", "lng")):
        return points, crs or LONLAT
    if table.unit(east).lower() == "km" or (crs is None and table.unit(east)):
        points = np.column_stack([table.lengths(east), table.lengths(north)])
    return points, crs


def filled_down(cells: Sequence[str]) -> list[str]:
    """A name that is written once for a run of rows, as under merged cells, on each of them."""
    filled: list[str] = []
    for cell in cells:
        filled.append(cell or (filled[-1] if filled else ""))
    return filled
