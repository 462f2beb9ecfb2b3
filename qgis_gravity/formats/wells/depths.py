"""From the numbers in a table of wells to vertical depths below the ground, in metres."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...interruption import counted
from ...units import parse_length_unit
from ..tables.column_units import length_unit, metres_in
from ..tables.headings import among
from ..tables.station_details import LEAST_BLANK_LENGTH
from ..tables.table import Table
from .columns import Columns
from .deviation import read_survey
from .headings import THICKNESS, is_from_rig, is_measured, is_subsea
from .names import is_basement

if TYPE_CHECKING:
    from .picks import WellLog

_TOPIC = r"depth|\btops?\b|\bmd\b|tvd"
_HEIGHTS = r"elev|height|ground|collar|\bkb\b|\brl\b"
_MAY_BE_NEGATIVE = among(r"depth|sounding|bathy\w*")
_ROUNDING = 1.0  # m, by which a base may pass the next top
_HIGHEST_RIG = 60.0  # m above the ground


class Depths:
    """The columns of depths in metres, and what is needed to refer them to the ground."""

    def __init__(self, table: Table, columns: Columns, units: str) -> None:
        self._table, self._columns, self._units = table, columns, units
        used = list(columns.tops.values())
        main = next((column for column in used if table.unit(column)), used[0])
        self._heading = table.headings[used[0]]
        self._are_thicknesses = bool(table.headed(used, among(THICKNESS)))
        meaning = f"as the {'thickness' if self._are_thicknesses else 'base'} of each bed"
        table.take("tops", *used, detail=meaning if columns.base in used else "")
        self._metres, message = metres_in(table, main, units, _TOPIC, "Tops")
        self.remarks = [message]
        if len({is_subsea(table.headings[column]) for column in used}) > 1:
            raise InputError(f"{table.name} has some tops as depths and others as elevations.")
        if list(columns.tops) == [""] and columns.formation is None:
            is_height = columns.are_elevations or is_subsea(self._heading)
            table.notes.append(
                f"{table.name} names no formations, so {table.label(main)} was taken as the "
                f"{'elevation of' if is_height else 'depth to'} the basement. A hole that "
                "stopped above it would make the basin too shallow."
            )
        self.tops = {name: self._lengths(column) for name, column in columns.tops.items()}
        if table.headed(used, _MAY_BE_NEGATIVE) and columns.formation is None and len(used) == 1:
            (depths,) = self.tops.values()
            if (depths < 0).any() and not (depths > 0).any() and not is_subsea(self._heading):
                depths *= -1
                self.remarks.append("All are negative, so their sign was dropped.")
        self._bases = self._lengths(None if is_subsea(self._heading) else columns.base, "bases")
        self._survey = None
        if columns.angle is not None:
            self._survey = read_survey(table, columns.angle, columns.azimuth)

    def _lengths(self, column: int | None, what: str = "", topic: str = _TOPIC) -> Array:
        """A column that states no unit of its own has that of the tops."""
        table = self._table
        if column is None:
            return np.full(len(table.rows), np.nan)
        is_top = column in self._columns.tops.values()
        own = table.unit(column)
        if topic == _HEIGHTS:
            own = length_unit(table, column, topic, is_alone=False).unit
        metres = self._metres
        if own and (self._units == "auto" or not is_top):
            metres = metres_in(table, column, "auto", topic, "")[0]
        if not is_top:
            table.take(what, column, detail=f"in {own}" if parse_length_unit(own) else "")
        return table.measurements(column, LEAST_BLANK_LENGTH) * metres

    def join_beds(self, wells: Sequence[WellLog]) -> None:
        """Each bed should start where the last one ended. One that has no top is made to."""
        column, tops = next(iter(self._columns.tops.values())), next(iter(self.tops.values()))
        is_vague = self._columns.is_log and self._table.heading(column).all_words == "depth"
        if is_vague and self._columns.base is None and not (tops == 0).any():
            self._table.note(
                f"{self._table.name}, {self._table.label(column)}, was taken as the top of each "
                "bed, although no log starts at 0. If it is the base, head the column 'to'."
            )
        if self._columns.base is None or is_subsea(self._heading):
            return
        bases, overlapping = self._bases, []
        for well in wells:
            rows = [row for row in well.rows if np.isfinite(bases[row])]
            if self._are_thicknesses:
                bases[rows] = np.cumsum(bases[rows])
            rows.sort(key=lambda row: bases[row])
            starts = np.append(0.0, bases[rows])[:-1]
            is_lacking = np.isnan(tops[rows]) | (self._columns.base == column)
            tops[rows] = np.where(is_lacking, starts, tops[rows])
            if (starts - tops[rows] > _ROUNDING).any():
                overlapping.append(well.name)
        if overlapping:
            self._table.note(
                f"Beds overlap in {len(overlapping)} well(s) of {self._table.name}, as when two "
                f"holes share a name. Their tops were used: {', '.join(overlapping[:10])}."
            )

    def refer_to_ground(self, wells: Sequence[WellLog]) -> None:
        columns = self._columns
        are_subsea = columns.are_elevations or is_subsea(self._heading)
        from_rig = is_from_rig(self._heading)
        end = self._lengths(columns.end, "total depths")
        subsea = self._lengths(columns.subsea, "the tops' elevations")
        ground, rig = (
            self._lengths(column if are_subsea or from_rig else None, what, _HEIGHTS)
            for column, what in ((columns.ground, "the ground"), (columns.rig, "the rig's datum"))
        )
        sign = self._downwards(wells) if are_subsea else 1.0
        uncorrected = 0
        for well in counted(wells, 0.0, 0.4):
            level, floor, total = (_greatest(values[well.rows]) for values in (ground, rig, end))
            tops = sign * np.array([pick.top for pick in well.picks])
            well.end = sign * (np.fmax(well.end, well.unreached) if np.isnan(total) else well.end)
            if columns.subsea is not None:
                tops = _vertical(tops, subsea[[pick.row for pick in well.picks]])
            if are_subsea:
                shift = np.fmin(level, floor)
                well.below_sea = bool(np.isnan(shift))
                if np.isnan(level) and not well.below_sea:
                    uncorrected += 1
            else:
                well.end = np.fmax(np.fmax(well.end, total), _greatest(self._bases[well.rows]))
                tops = self._down_the_hole(well, tops)
                is_above = 0 <= floor - level < _HIGHEST_RIG
                shift = level - floor if is_above else np.nan
                if from_rig and not is_above:
                    uncorrected += 1
            if not np.isnan(shift):
                tops, well.end = tops + shift, well.end + shift
                tops[(tops < 0) & (tops > -_HIGHEST_RIG)] = 0.0  # the ground may have been rounded
            if are_subsea and not well.below_sea:
                well.end = np.fmax(well.end, total)
            well.picks = [pick._replace(top=top) for pick, top in zip(well.picks, tops.tolist())]
        if are_subsea:
            self.remarks.append(
                f"They are {'depths below' if sign > 0 else 'heights above'} sea level."
            )
        elif self._survey is not None:
            self.remarks.append("They are along the holes, and were made vertical.")
        elif is_measured(self._heading) and columns.subsea is None:
            self.remarks.append("They are measured depths, so the wells are taken as vertical.")
        if uncorrected:
            self._table.notes.append(
                f"The depths of {uncorrected} well(s) in {self._table.name} are from a rig's "
                "datum, some metres above the ground, and were used as they are. Columns for the "
                "elevations of both, KB and ground, would correct that."
            )

    def _down_the_hole(self, well: WellLog, tops: Array) -> Array:
        """The tops made vertical. The well's end is too, and it learns where each pick lies."""
        if self._survey is None:
            return tops
        measured = next(iter(self.tops.values()))[well.rows]
        places = self._survey.follow(well.rows, measured, np.append(tops, well.end))
        well.end, well.end_offset = places[-1, 2], tuple(places[-1, :2].tolist())
        offsets = map(tuple, places[:, :2].tolist())
        well.picks = [pick._replace(offset=offset) for pick, offset in zip(well.picks, offsets)]
        return places[:-1, 2]

    def _downwards(self, wells: Sequence[WellLog]) -> float:
        """1 if the tops are depths below sea level, and -1 if they are elevations.

        TVDSS is written both ways. The basement is the deepest pick, or else the last is.
        """
        votes = 0.0
        for picks in (well.met for well in wells if len(well.met) > 1):
            deepest = next((pick for pick in picks if is_basement(pick.formation)), picks[-1])
            votes += np.sign(sum(np.sign(deepest.top - pick.top) for pick in picks))
        words = self._table.heading(next(iter(self._columns.tops.values()))).all_words.split()
        upwards = {"z", "rl", "elev", "elevation", "asl", "amsl", "ahd", "od"}
        if self._columns.are_elevations or upwards & set(words):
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
