"""The layer of reduced stations: a row for each row of the table, with the table's own fields."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...formats.tables.table import Table
from ...layers.schema import FAILED, Field, Layer
from ...layers.stations import STATIONS
from ..shared.log import Log
from ..shared.rows import Rows
from ..shared.verdict import Verdict
from .checks import Flag

#: Names that a GeoPackage or a GeoDataFrame has a use for.
_RESERVED = "fid", "geom", "geometry"
_WHOLE = r"(-?\d{1,9})?"  # which fits a 32-bit field
_CODE = r"0\d+|\d{16,}"  # which would lose digits as a number


def verdict_values(flags: Sequence[Flag], count: int, log: Log) -> dict[str, Array]:
    """Each station's status and note. The log hears of each finding once."""
    for verdict, stations in flags:
        if verdict.note and stations.any():
            log.warn(f"At {stations.sum():,} of {count:,} stations: {verdict.note}")
    kinds, which = np.unique([each.stations for each in flags], axis=1, return_inverse=True)
    found = [
        sum((flag.verdict for flag, holds in zip(flags, kind) if holds), Verdict()).values()
        for kind in kinds.T
    ]
    return {
        name: np.array([each[name] for each in found], dtype=object)[which.ravel()]
        for name in found[0]
    }


def station_rows(
    table: Table, points: Array, reduced: Array, values: Mapping[str, Array | float], log: Log
) -> tuple[Layer, list[Rows]]:
    """`points` has one for every row of the table, and `values` are for its `reduced` rows."""
    own = dict(_own_fields(table, log))
    layer = STATIONS._replace(fields=(*own, *STATIONS.fields))
    columns = {field.name: column for field, column in own.items()}
    blanks = {"status": FAILED, "note": "The row lacks a possible gravity, height or place."}
    for name, value in values.items():
        kind = object if name in blanks else float
        columns[name] = np.full(len(points), blanks.get(name, np.nan), kind)
        columns[name][reduced] = value

    # A row without a place has no geometry, so it stands alone between runs of those with one.
    is_placed = np.isfinite(points.sum(axis=1))
    starts = np.flatnonzero(~(is_placed[1:] & is_placed[:-1])) + 1
    return layer, [
        Rows(
            layer,
            {name: column[run] for name, column in columns.items()},
            points[run] if is_placed[run[0]] else None,
        )
        for run in np.split(np.arange(len(points)), starts)
    ]


def _own_fields(table: Table, log: Log) -> Iterator[tuple[Field, Array]]:
    taken, renamed = {*_RESERVED, *(field.name for field in STATIONS.fields)}, []
    for column, heading in enumerate(table.headings):
        if not heading and not any(table.texts(column)):
            continue
        name = stem = heading or f"column_{column + 1}"
        for number in range(2, len(taken) + 2):
            if name.casefold() not in taken:
                break
            name = f"{stem}_{number}"
        taken.add(name.casefold())
        if name != stem:
            renamed.append(f"{stem} is {name}")
        kind, values = _typed(table, column)
        yield Field(name, kind, ""), values
    if renamed:
        log.info(f"Some of the table's names were taken, so {', '.join(renamed)}.")


def _typed(table: Table, column: int) -> tuple[type, Array]:
    """As numbers if every cell is one, and nothing is lost by it."""
    cells = table.texts(column)
    as_text = str, np.array([cell or None for cell in cells], dtype=object)
    if column not in table.numeric_columns or any(re.fullmatch(_CODE, cell) for cell in cells):
        return as_text
    try:
        numbers = table.numbers(column)
    except InputError:
        return as_text
    return int if all(re.fullmatch(_WHOLE, cell) for cell in cells) else float, numbers
