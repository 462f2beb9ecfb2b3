"""Grids written as a table of x, y and value."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..limits import MOST_BYTES, MOST_TABLE_BYTES
from ..sampling.blanks import blank_warnings, mask_blanks
from ..sampling.grid import Grid
from ..sampling.ground import LONLAT
from .decoding import check_file_size, read_bytes
from .delimited import find_separator
from .headings import EAST, GRAVITY, NORTH, split_heading
from .lattice import check_size, lattice_transform
from .table import Table
from .table_file import parse_table

_ON_LATTICE = 0.06  # of a cell: coordinates are often printed with few decimals
_LEAST_FILL = 0.02
_HEAD = 1 << 16


def read_xyz(path: Path, columns: Sequence[str] = ()) -> Grid:
    """`columns` names x, y and the value, or gives their positions."""
    data = read_bytes(path, _HEAD, whole=False)
    large = path.stat().st_size > MOST_TABLE_BYTES
    data = data[: data.rfind(b"\n") + 1] if large else read_bytes(path, MOST_TABLE_BYTES)
    table = parse_table(path.name, data)
    used = table.assign([EAST, NORTH, GRAVITY], columns)
    x, y, values = _read_large(path, data, table, used) if large else map(table.numbers, used)
    placed = np.isfinite(x) & np.isfinite(y)
    if not placed.any():
        raise InputError(f"No row of {path.name} has both x and y.")
    x, y, values = x[placed], y[placed], values[placed]
    if not columns and table.find(EAST) is None and table.find(NORTH) is None:
        _check_order(table, used, x, y)
    if table.unit(used[0]).lower() == table.unit(used[1]).lower() == "km":
        x, y = x * 1000, y * 1000

    grid = _to_grid(path.name, x, y, values)
    grid.unit = table.unit(used[2])
    grid.notes += table.notes
    if split_heading(table.headings[used[0]])[0].startswith("lon"):
        grid.crs = LONLAT
        grid.notes.append(
            f"The longitudes and latitudes of {path.name} are taken as WGS 84 unless a CRS is "
            "given."
        )
    return grid


def _read_large(path: Path, head: bytes, table: Table, used: Sequence[int]) -> Array:
    """Too large to hold as text, so it must be plain numbers below its header."""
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
    return values.T[list(used)]


def _check_order(table: Table, used: Sequence[int], x: Array, y: Array) -> None:
    """Without headings, refuse to take as x what looks like a UTM northing or a latitude."""
    northing_first = x.min() > 1e6 and y.min() > 1e5 and y.max() < 1e6
    latitude_first = (
        np.abs(x).max() <= 90 < np.abs(y).max() <= 360
        and np.ptp(x) < 20 > np.ptp(y)
        and (x % 1).any()
    )
    if northing_first or latitude_first:
        first, second, value = (column + 1 for column in used)
        raise InputError(
            f"{table.name} seems to have {'northing' if northing_first else 'latitude'} first. If "
            f"so, give the columns as {second},{first},{value}; if not, as "
            f"{first},{second},{value}."
        )


def _to_grid(name: str, x: Array, y: Array, values: Array) -> Grid:
    (xs, column), (ys, row) = _levels(x), _levels(y)
    if min(len(xs), len(ys)) < 2:
        raise InputError(f"{name} is not a grid: its points lie on one line.")
    fill = len(values) / (len(xs) * len(ys))
    east, north = _even_axis(xs), _even_axis(ys)
    if fill < (_LEAST_FILL if east and north else 0.5) or len(values) < 1.3 * max(len(xs), len(ys)):
        raise InputError(
            f"{name} is not a grid: its points are not in rows and columns. Grid scattered "
            "stations first, or interpret them as a table."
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

    (x0, dx, across), (y0, dy, up) = east or _uneven_axis(xs), north or _uneven_axis(ys)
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


#: The first node, the spacing, and the place of each level counted in spacings.
_Axis = tuple[float, float, Array]


def _even_axis(levels: Array) -> _Axis | None:
    """The even spacing that the levels lie on, perhaps with some missing."""
    gaps = np.diff(levels)
    step = gaps[gaps < 1.5 * gaps.min()].mean()
    index = np.concatenate([[0], np.cumsum(np.round(gaps / step))])
    step = (levels[-1] - levels[0]) / index[-1]
    if np.abs(levels[0] + step * index - levels).max() > _ON_LATTICE * step:
        return None
    return float(levels[0]), float(step), index


def _uneven_axis(levels: Array) -> _Axis:
    gaps = np.diff(levels)
    steps = np.ceil((levels[-1] - levels[0]) / max(gaps.min(), np.median(gaps) / 4))
    step = float((levels[-1] - levels[0]) / steps)
    return float(levels[0]), step, (levels - levels[0]) / step


def _spread(nodes: Array, places: Array) -> Array:
    """Rows at whole-numbered places. Rows missing from an even spacing stay blank."""
    spread = np.full((round(places[-1]) + 1, nodes.shape[1]), np.nan)
    if not (places % 1).any():
        spread[places.astype(int)] = nodes
        return spread
    between = np.round(np.interp(np.arange(len(spread)), places, np.arange(len(places))), 9)
    below, above = np.floor(between).astype(int), np.ceil(between).astype(int)
    return nodes[below] + (nodes[above] - nodes[below]) * (between - below)[:, None]
