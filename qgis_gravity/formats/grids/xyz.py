"""Grids written as a table of x, y and value."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...limits import MOST_BYTES, MOST_TABLE_BYTES
from ...sampling.blanks import blank_warnings, mask_blanks
from ...sampling.grid import Grid
from ..decoding import check_file_size, read_bytes
from ..places.positions import (
    check_order,
    find_positions,
    other_positions,
    position_columns,
    read_positions,
)
from ..tables.account import account
from ..tables.aseg import definitions_of
from ..tables.delimited import find_separator
from ..tables.gravity_column import find_gravity, gravity_unit, may_be_a_place
from ..tables.headings import ELEVATION, matching
from ..tables.survey_lines import line_column
from ..tables.table import Table
from ..tables.table_file import parse_table
from .axes import even_axis, neighbours, uneven_axis
from .lattice import check_size, lattice_transform

_LEAST_FILL = 0.02
_HEAD = 1 << 16


def read_xyz(path: Path, columns: Sequence[str] = ()) -> Grid:
    """`columns` names x, y and the value, or gives their positions."""
    data = read_bytes(path, _HEAD, whole=False)
    large = path.stat().st_size > MOST_TABLE_BYTES
    data = data[: data.rfind(b"\n") + 1] if large else read_bytes(path, MOST_TABLE_BYTES)
    table = parse_table(path.name, data, definitions_of(path))
    used = _columns(table, columns)
    positions, crs_note = read_positions(table, used[0], used[1])
    stated = gravity_unit(table, used[2])
    table.take("values", used[2])
    x, y, values = *positions.points.T, table.declared_numbers(used[2]) * stated.ratios
    if positions.systems and len(set(positions.systems.numbers.tolist()) - {0}) > 1:
        raise InputError(
            f"{path.name} is not one grid: {positions.systems.label} holds several zones or CRSs. "
            "Use Grid stations (the command grid-stations) first."
        )
    if large:
        x, y, values = _read_large(path, data, table, used, np.array([x, y, values]))
    placed = np.isfinite(x) & np.isfinite(y)
    if not placed.any():
        raise InputError(f"No row of {path.name} has both x and y.")
    if not large:
        table.left_out(np.array(table.row_numbers)[~placed].tolist(), "have no place")
    x, y, values = x[placed], y[placed], values[placed]
    if not columns and not find_positions(table):
        check_order(table, used, x, y)

    grid = to_grid(path.name, x, y, values)
    grid.unit, grid.crs, grid.metres = stated.unit, positions.crs, positions.metres
    if positions.crs:
        source = positions.systems and f"Its CRS is taken as {positions.crs} unless one is given."
        grid.crs_note = f"{path.name}: {source or crs_note}"
    found = f"a grid of {grid.shape[1]:,} by {grid.shape[0]:,} nodes"
    understood = other_positions(table) + matching(ELEVATION, table.headings)
    grid.summary = account(table, found, "" if positions.crs else crs_note, understood=understood)
    grid.notes += table.notes
    return grid


def _columns(table: Table, chosen: Sequence[str]) -> tuple[int, int, int]:
    """Of x, y and the value. Three columns are a grid of whatever the third holds, a DEM too."""
    if len(chosen) not in (0, 3):
        raise InputError(f"Expected 3 columns (x, y, gravity); found {len(chosen)}.")
    *chosen_place, chosen_value = chosen or ("", "", "")
    line = line_column(table, on_map=True)
    spare = [column for column in table.numeric_columns if column != line]
    place = find_positions(table, chosen_place)
    if place is None:
        unnamed = [column for column in spare if may_be_a_place(table, column)]
        wanted = 3 if unnamed == spare else 2
        if len(unnamed) != wanted or position_columns(table) or table.unread_header:
            raise table.unclear("x", "y", "gravity")
        place = unnamed[0], unnamed[1]
    spare = [column for column in spare if column not in place]
    is_plain = len(spare) == 1 and not chosen_value
    if is_plain and matching(ELEVATION, [table.headings[spare[0]]]):
        return (*place, spare[0])
    return (*place, find_gravity(table, chosen_value, (*place, *position_columns(table))))


def _read_large(path: Path, head: bytes, table: Table, used: Sequence[int], first: Array) -> Array:
    """Too large to hold as text, so it must be plain numbers below its header.

    `first` has x, y and the values of the rows in `head`, as the reader of tables found them.
    """
    check_file_size(path, MOST_BYTES)
    separator = find_separator(head.decode("latin-1")).strip() or None
    try:
        values = np.loadtxt(
            path,
            delimiter=separator,
            skiprows=table.row_numbers[0] - 1,
            encoding="latin-1",
            ndmin=2,
        )
    except ValueError as error:
        raise InputError(
            f"A table of more than {MOST_TABLE_BYTES >> 20} MB must hold only plain numbers with "
            f"decimal points, and {path.name} does not: {error}"
        ) from error
    values = values.T[list(used)]
    if (np.abs(values[:, : first.shape[1]] - first) > 1e-9).any():
        raise InputError(
            f"A table of more than {MOST_TABLE_BYTES >> 20} MB must hold each coordinate as one "
            f"signed number, and {path.name} does not."
        )
    return values


def to_grid(name: str, x: Array, y: Array, values: Array) -> Grid:
    (xs, column), (ys, row) = _levels(x), _levels(y)
    if min(len(xs), len(ys)) < 2:
        raise InputError(f"{name} is not a grid: its points lie on one line.")
    fill = len(values) / (len(xs) * len(ys))
    east, north = even_axis(xs), even_axis(ys)
    if fill < (_LEAST_FILL if east and north else 0.5) or len(values) < 1.3 * max(len(xs), len(ys)):
        raise InputError(
            f"{name} is not a grid: its points are not in rows and columns. For scattered "
            "stations, use Grid stations (the command grid-stations) first."
        )
    check_size(name, len(ys), len(xs), 8)
    nodes = np.full((len(ys), len(xs)), np.nan)
    known = ~np.isnan(values)
    row, column, values = row[known], column[known], values[known]
    nodes[row, column] = values
    clash = np.flatnonzero(nodes[row, column] != values)
    if len(clash):
        raise InputError(
            f"{name} has two different values at {xs[column[clash[0]]]:.10g}, "
            f"{ys[row[clash[0]]]:.10g}."
        )

    (x0, dx, across), (y0, dy, up) = east or uneven_axis(xs), north or uneven_axis(ys)
    check_size(name, round(up[-1]) + 1, round(across[-1]) + 1, 8)
    blanks = mask_blanks(nodes)
    nodes = _spread(_spread(nodes, up).T, across).T
    grid = Grid.from_array(name, nodes[::-1], lattice_transform(x0, y0, dx, dy, len(nodes)))
    grid.notes += blank_warnings(name, blanks)
    if not (east and north):
        grid.notes.append(
            f"{name} is unevenly spaced, and was interpolated to cells of {dx:g} by {dy:g}."
        )
    return grid


def _levels(coordinate: Array) -> tuple[Array, Array]:
    """The distinct values, but for rounding in the last digits; and which one each point has."""
    values, which = np.unique(coordinate, return_inverse=True)
    if np.abs(values).max() > 1e12:
        raise InputError(f"A coordinate of {np.abs(values).max():g} is impossible.")
    new = np.concatenate([[True], np.diff(values) > 1e-6 * (values[-1] - values[0])])
    return values[new], (np.cumsum(new) - 1)[which]


def _spread(nodes: Array, places: Array) -> Array:
    """Rows at whole-numbered places. Rows missing from an even spacing stay blank."""
    spread = np.full((round(places[-1]) + 1, nodes.shape[1]), np.nan)
    if not (places % 1).any():
        spread[places.astype(int)] = nodes
        return spread
    before, after, share = neighbours(places)
    return nodes[before] + (nodes[after] - nodes[before]) * share[:, None]
