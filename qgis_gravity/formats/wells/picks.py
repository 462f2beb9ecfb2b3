"""From a table's rows to each well's picks, in metres below the ground or below sea level."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...interruption import checkpoint
from ...units import LARGEST_DENSITY, parse_density_unit
from ..tables.survey_lines import filled_down
from ..tables.table import Table
from .columns import Columns
from .depths import Depths
from .names import bases_among, is_datum, is_no_formation, is_total_depth, plain_name
from .unreached import Cell


class Pick(NamedTuple):
    """A formation's top, NaN if it has none. `row` is its position in the table.

    `offset` is how far east and north of the collar it lies, in metres; NaN if that is not known.
    """

    row: int
    where: str
    formation: str
    top: float
    density: float
    offset: tuple[float, ...] = (0.0, 0.0)


@dataclass
class WellLog:
    """`end` is NaN if the table does not give it. Depths are from sea level if `below_sea`.

    `unreached` is the depth that the table gives for a top which the well did not reach.
    """

    name: str
    picks: list[Pick] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)
    end: float = np.nan
    below_sea: bool = False
    unreached: float = np.nan
    end_offset: tuple[float, ...] = (0.0, 0.0)

    @property
    def met(self) -> list[Pick]:
        return [pick for pick in self.picks if not math.isnan(pick.top)]


def read_picks(
    table: Table, columns: Columns, units: str, unreached: Collection[Cell]
) -> tuple[list[WellLog], list[str]]:
    """The wells, and sentences that say how their depths were read.

    The `unreached` cells hold no top, but at most a depth that it must lie below.
    """
    table.take("wells", columns.well)
    table.take("formations", columns.formation)
    wells, depths = _wells(table, columns), Depths(table, columns, units)
    depths.join_beds(wells)
    densities = _densities(table, None if columns.formation is None else columns.density).tolist()
    for key, column in columns.tops.items():
        names = _formations(table, columns, key)
        ends = set(filter(is_total_depth, set(names))) | bases_among(set(names))
        tops = depths.tops[key].tolist()
        for well in wells:
            checkpoint()
            for row in well.rows:
                name, top = names[row], tops[row]
                if (row, column) in unreached:
                    well.unreached, top = np.fmax(well.unreached, top), math.nan
                if name in ends:
                    well.end = np.fmax(well.end, top)
                elif name:
                    where = f"{table.name}, well {well.name}, row {table.row_numbers[row]}"
                    well.picks.append(Pick(row, where, name, top, densities[row]))
    depths.refer_to_ground(wells)
    return wells, depths.remarks


def _wells(table: Table, columns: Columns) -> list[WellLog]:
    if columns.well is not None:
        names = filled_down(table.texts(columns.well))
    elif columns.formation is None:
        names = list(map(str, table.row_numbers))
    else:
        names = [""] * len(table.rows)
    wells: dict[str, WellLog] = {}
    for row, name in enumerate(names):
        wells.setdefault(plain_name(name), WellLog(name or table.name)).rows.append(row)
    return list(wells.values())


def _formations(table: Table, columns: Columns, key: str) -> list[str]:
    """Each row's formation, always in one spelling. Empty for a row that is no formation's top."""
    if columns.formation is None:
        return [key or "Basement"] * len(table.rows)
    cells, numbers = table.texts(columns.formation), np.array(table.row_numbers)
    spelled: dict[str, str] = {}
    names = {
        cell: spelled.setdefault(plain_name(cell), " ".join(cell.split()))
        for cell in dict.fromkeys(cells)
        if not (is_datum(cell) or is_no_formation(cell))
    }
    others = list(filter(is_no_formation, dict.fromkeys(cells)))
    reason = f"are not of formations ({', '.join(others[:10])})"
    table.left_out(numbers[np.isin(cells, others)].tolist(), reason)

    has_depth, is_named = (
        np.array(table.texts(each)) != "" for each in (columns.tops[""], columns.formation)
    )
    if columns.angle is None:  # or else such rows are the stations of its survey
        table.left_out(numbers[has_depth & ~is_named].tolist(), "name no formation")
    for other in columns.other_depths:
        lost = is_named & ~has_depth & (np.array(table.texts(other)) != "")
        table.left_out(numbers[lost].tolist(), f"have their depth only in {table.label(other)}")
        has_depth |= lost
    is_again = np.zeros(len(cells), dtype=bool)
    if columns.crossing is not None:
        table.take("the count of crossings", columns.crossing)
        is_again = table.numbers(columns.crossing) > 1
        table.left_out(numbers[is_again].tolist(), "cross a top again")
    return ["" if again else names.get(cell, "") for cell, again in zip(cells, is_again)]


def _densities(table: Table, column: int | None) -> Array:
    """In g/cm3. No rock's density is ambiguous between that and kg/m3, so each value tells."""
    if column is None:
        return np.full(len(table.rows), np.nan)
    stated = table.unit(column)
    if stated and parse_density_unit(stated) is None:
        raise InputError(f"{table.name}, {table.label(column)}: {stated!r} is not g/cm3 or kg/m3.")
    table.take("densities", column, detail="in g/cm3 or kg/m3, as their size shows")
    values = table.numbers(column, assume=".")
    values[(values <= -99) | (values >= 9999)] = np.nan
    return np.where(values > LARGEST_DENSITY, values / 1000, values)
