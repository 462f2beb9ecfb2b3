"""From a table's rows to each well's picks, in metres below the ground or below sea level."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...units import LARGEST_DENSITY, parse_density_unit
from ..tables.survey_lines import filled_down
from ..tables.table import Table
from .columns import Columns, is_from_rig, is_measured, is_subsea
from .names import is_basement, is_datum, is_total_depth, plain_name

_TOPIC = r"depth|\btops?\b|\bmd\b|tvd"
_LEAST_BLANK = 900.0  # see `mask_blanks`
_HIGHEST_RIG = 60.0  # m above the ground


class Pick(NamedTuple):
    """A formation's top, NaN if it has none. `row` is its position in the table."""

    row: int
    where: str
    formation: str
    top: float
    density: float


@dataclass
class WellLog:
    """`end` is NaN if the table does not give it. Depths are from sea level if `below_sea`."""

    name: str
    picks: list[Pick] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)
    end: float = np.nan
    below_sea: bool = False

    @property
    def met(self) -> list[Pick]:
        return [pick for pick in self.picks if not np.isnan(pick.top)]


def read_picks(table: Table, columns: Columns, units: str) -> tuple[list[WellLog], list[str]]:
    """The wells, and sentences that say how their depths were read."""
    is_wide = columns.formation is None
    names = [str(row) for row in table.row_numbers] if is_wide else [""] * len(table.rows)
    if columns.well is not None:
        names = filled_down(table.texts(columns.well))
    wells: dict[str, WellLog] = {}
    for row, name in enumerate(names):
        wells.setdefault(plain_name(name), WellLog(name or table.name)).rows.append(row)

    depths = _Depths(table, columns, units)
    densities = _densities(table, columns.density if not is_wide else None)
    spelled: dict[str, str] = {}
    unnamed = []
    for well in wells.values():
        for row in well.rows:
            where = f"{table.name}, well {well.name}, row {table.row_numbers[row]}"
            for key, tops in depths.tops.items():
                formation = key if columns.formation is None else table.rows[row][columns.formation]
                formation = formation or "Basement" * is_wide
                if is_total_depth(formation):
                    well.end = np.fmax(well.end, tops[row])
                elif formation and not is_datum(formation):
                    formation = spelled.setdefault(plain_name(formation), formation)
                    well.picks.append(Pick(row, where, formation, tops[row], float(densities[row])))
                elif not formation and not np.isnan(tops[row]):
                    unnamed.append(table.row_numbers[row])
    table.left_out(unnamed, "name no formation")
    depths.refer_to_ground(list(wells.values()))
    return list(wells.values()), depths.remarks


def _densities(table: Table, column: int | None) -> Array:
    """In g/cm3. No rock's density is ambiguous between that and kg/m3, so each value tells."""
    if column is None:
        return np.full(len(table.rows), np.nan)
    stated = table.unit(column)
    if stated and parse_density_unit(stated) is None:
        raise InputError(f"{table.name}, {table.label(column)}: {stated!r} is not g/cm3 or kg/m3.")
    values = table.numbers(column, assume=".")
    values[(values <= -99) | (values >= 9999)] = np.nan
    return np.where(values > LARGEST_DENSITY, values / 1000, values)


class _Depths:
    """The columns of depths in metres, and what is needed to refer them to the ground."""

    def __init__(self, table: Table, columns: Columns, units: str) -> None:
        self._table, self._columns, self._units = table, columns, units
        used = list(columns.tops.values())
        main = next((column for column in used if table.unit(column)), used[0])
        self._heading = table.headings[used[0]]
        self._metres, message = table.metres_in(main, units, _TOPIC, "Tops")
        source = table.label(main) if len(used) == 1 else f"the columns {', '.join(columns.tops)}"
        if columns.formation is not None:
            source += f", and their names from {table.label(columns.formation)}"
        self.remarks = [f"Tops are from {source}.", message]
        if len({is_subsea(table.headings[column]) for column in used}) > 1:
            raise InputError(f"{table.name} has some tops as depths and others as elevations.")
        if list(columns.tops) == [""] and columns.formation is None:
            table.notes.append(
                f"{table.name} names no formations, so {table.label(main)} was taken as the depth "
                "to the basement. A hole that stopped above it would make the basin too shallow."
            )
        self.tops = {name: self._lengths(column) for name, column in columns.tops.items()}

    def _lengths(self, column: int | None) -> Array:
        """A column that states no unit of its own has that of the tops."""
        table = self._table
        if column is None:
            return np.full(len(table.rows), np.nan)
        is_top = column in self._columns.tops.values()
        metres = self._metres
        if table.unit(column) and (self._units == "auto" or not is_top):
            metres = table.metres_in(column, "auto", _TOPIC, "")[0]
        return table.measurements(column, _LEAST_BLANK) * metres

    def refer_to_ground(self, wells: list[WellLog]) -> None:
        columns = self._columns
        ground, rig, end, base, subsea = map(
            self._lengths, (columns.ground, columns.rig, columns.end, columns.base, columns.subsea)
        )
        are_subsea, from_rig = is_subsea(self._heading), is_from_rig(self._heading)
        sign = self._downwards(wells) if are_subsea else 1.0
        uncorrected = 0
        for well in wells:
            level, floor, total = (_greatest(values[well.rows]) for values in (ground, rig, end))
            tops = sign * np.array([pick.top for pick in well.picks])
            well.end *= sign
            if columns.subsea is not None:
                tops = _vertical(tops, subsea[[pick.row for pick in well.picks]])
            if are_subsea:
                shift = np.fmin(level, floor)
                well.below_sea = bool(np.isnan(shift))
                uncorrected += bool(np.isnan(level) and not well.below_sea)
            else:
                well.end = np.fmax(np.fmax(well.end, total), _greatest(base[well.rows]))
                is_above = 0 <= floor - level < _HIGHEST_RIG
                shift = level - floor if is_above and from_rig else np.nan
                uncorrected += from_rig and not is_above
            tops, well.end = tops + np.nan_to_num(shift), well.end + np.nan_to_num(shift)
            if not np.isnan(shift):  # the first top may be a little above a ground that is rounded
                tops[(tops < 0) & (tops > -_HIGHEST_RIG)] = 0.0
            if are_subsea and not well.below_sea:
                well.end = np.fmax(well.end, total)
            well.picks = [pick._replace(top=float(top)) for pick, top in zip(well.picks, tops)]
        if are_subsea:
            self.remarks.append(
                f"They are {'depths below' if sign > 0 else 'heights above'} sea level."
            )
        if is_measured(self._heading) and columns.subsea is None:
            self.remarks.append("They are measured depths, so the wells are taken as vertical.")
        if uncorrected:
            self._table.notes.append(
                f"The depths of {uncorrected} well(s) in {self._table.name} are from a rig's "
                "datum, some metres above the ground, and were used as they are. Columns for the "
                "elevations of both, KB and ground, would correct that."
            )

    def _downwards(self, wells: list[WellLog]) -> float:
        """1 if the tops are depths below sea level, and -1 if they are elevations.

        TVDSS is written both ways. The basement is the deepest pick, or else the last is.
        """
        votes = 0.0
        for picks in (well.met for well in wells if len(well.met) > 1):
            deepest = next((pick for pick in picks if is_basement(pick.formation)), picks[-1])
            votes += np.sign(sum(np.sign(deepest.top - pick.top) for pick in picks))
        words = self._table.heading(next(iter(self._columns.tops.values()))).all_words.split()
        if {"z", "rl", "elev", "elevation", "asl", "amsl", "ahd", "od"} & set(words):
            return -1.0
        tops = [pick.top for well in wells for pick in well.met]
        return float(np.sign(votes or np.median(tops or [1.0])) or 1.0)


def _greatest(values: Array) -> float:
    """NaN if all are."""
    return float(np.fmax.reduce(values))


def _vertical(measured: Array, subsea: Array) -> Array:
    """A deviated well's vertical depths, taking it as vertical down to its first pick."""
    both = np.flatnonzero(np.isfinite(measured + subsea))
    if len(both) < 2:
        return measured
    first = both[np.argmin(measured[both])]
    below = np.abs(subsea - subsea[first]) + measured[first]
    return np.where(below < measured - 1e-6, below, measured)
