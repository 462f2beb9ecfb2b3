"""A table with a row for each well: which of its columns are formations."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ...units import parse_length_unit
from ..tables.headings import among, is_unit
from ..tables.numbers import is_missing
from ..tables.table import Table
from .headings import (
    ANGLE,
    AZIMUTH,
    GROUND_WORDS,
    NO_DEPTH,
    RIG,
    SUBSEA,
    is_measured,
    is_subsea,
)
from .names import is_basement, is_crystalline
from .unreached import MET

if TYPE_CHECKING:
    from .columns import Columns

#: Numbers that a table with a column for each formation may hold besides.
_NO_FORMATION = among(
    rf"{NO_DEPTH}|{RIG}|{GROUND_WORDS}|offset|year|date|spud\w*|zone|id|fid|objectid|no|number|"
    r"index|api|uwi|permit|licen[cs]e|section|sec|township|twp|range|rge|county|"
    rf"{ANGLE}|{AZIMUTH}|{MET}|code|datum|yield|diameter|diam|dia|casing|gravity|bouguer|"
    r"[sdpr]?wl|wt|gwl|dtw|static|level|strike|drawdown|screen|pump|pumping|flowrate|discharge|rate|ph|"
    r"ec|tds|salinity|conductivity|temp|temperature|bht|pressure|porosity|recovery|rqd|cost|"
    r"epsg|srid|crs|d[xy]|ns|ew|accuracy|quality|remarks?|comments?|notes?|status|flag|line|sheet"
)
_ABBREVIATION = re.compile(r"(?i)(?!(ash|mud|ice|ore|cap|sst|lst|mst)$)[a-z]{1,3}")
_FILLERS = rf"tops?|depth|to|of|the|md|tvd|m|ft|feet|met(?:re|er)s|{SUBSEA}|{RIG}"
_FILLER = rf"(?i)(?<![^\W_])({_FILLERS})(?![^\W_])"


def find_wide(table: Table, spare: Sequence[int], found: Columns) -> None:
    """A column for each formation; or a single one of depths, which is the basement's."""
    names = [name for name in ([] if found.well is None else table.texts(found.well)) if name]
    if len(set(names)) < len(names) and len(set(names)) < 0.7 * len(table.rows):
        raise table.unclear("the formation")
    floors = [  # although no well has reached it, or its cells are not understood
        column
        for column in table.spare
        if column not in table.numeric_columns
        and is_floor(table.headings[column])
        and all(re.search(r"\d", cell) or is_missing(cell) for cell in table.sampled_cells[column])
    ]
    spare = [column for column in [*spare, *floors] if _may_be_a_top(table, column)]
    spare = _without_stray_abbreviations(table, spare)
    named = [column for column in spare if formation_in(table, column)]
    unnamed = [column for column in spare if column not in named]
    heights = [column for column in unnamed if is_subsea(table.headings[column])]
    depths = [column for column in unnamed if column not in heights]
    if found.ground is None and heights and (named or depths):
        found.ground = heights[0]
    has_basement = any(is_floor(formation_in(table, column)) for column in named)
    are_tops = table.headed(named, among(rf"tops?|depth|md|tvd\w*|{SUBSEA}"))
    if depths and not (has_basement or are_tops):
        if len(depths) > 1:
            raise table.unclear("the top", candidates=depths)
        found.tops = {"": depths[0]}
        return
    if found.end is None and depths:
        found.end = depths[0]
    if are_tops:
        named = [each for each in named if each in are_tops or is_floor(formation_in(table, each))]
    for column in sorted(named, key=lambda each: _rank(table, each)):
        if found.tops.setdefault(formation_in(table, column), column) != column:
            found.other_depths.append(column)
    if not found.tops:
        raise table.unclear("the formation", "the top")


def _without_stray_abbreviations(table: Table, columns: list[int]) -> list[int]:
    """Three letters among names that are spelled out more likely stand for a measurement.

    They stay if one of them could be the basement, or if all the formations above it are so short.
    """
    named = [each for each in columns if formation_in(table, each)]
    short = [each for each in named if _ABBREVIATION.fullmatch(table.headings[each])]
    floors = [each for each in named if is_floor(formation_in(table, each))]
    if floors and (len(short) == 1 or len(short + floors) < len(named)):
        return [each for each in columns if each not in short]
    return columns


def is_floor(name: str) -> bool:
    return is_basement(name) or is_crystalline(name)


def _may_be_a_top(table: Table, column: int) -> bool:
    """Not if it is headed as something else, or has a unit that is no length, such as L/s."""
    heading = table.headings[column]
    unit = table.unit(column)
    has_other_unit = re.search(r"[%\N{DEGREE SIGN}]|[(\[][^)\]]*/", heading) or (
        is_unit(unit) and not parse_length_unit(unit)
    )
    return not (has_other_unit or table.headed([column], _NO_FORMATION))


def _rank(table: Table, column: int) -> int:
    """Of several columns for one formation, depths come before elevations."""
    heading = table.headings[column]
    return 2 if is_subsea(heading) else int(is_measured(heading))


def formation_in(table: Table, column: int) -> str:
    """The formation in a heading such as "Top_Shale (m MD)"."""
    heading = re.sub(r"[(\[].*?[)\]]", " ", table.headings[column])
    heading = re.sub(r"^(Top|Depth(?:To)?)(?=[A-Z])", "", heading)
    return " ".join(re.sub(_FILLER, " ", heading).replace("_", " ").split()).strip(" .-,:")
