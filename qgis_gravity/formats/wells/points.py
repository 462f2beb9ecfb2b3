"""Soundings and seismic picks: tables with a row for each point of one surface."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ..places.positions import position_columns
from ..tables.headings import among
from ..tables.station_details import LEAST_BLANK_LENGTH
from ..tables.table import Table
from .headings import BED, is_subsea
from .wide import formation_in, is_floor

if TYPE_CHECKING:
    from .columns import Columns

_HEIGHT = r"(height|topo\w*)( m)?"
_LABEL = among(r"id|fid|no|number|line|shot\w*|cdp|year|x|y")
_FEWEST_PICKS = 20  # along a line; a deviated well has fewer tops
_THICKNESS = r"((ice|crust\w*|sediment\w*|fill) )?thickness( \w+)?|water depth( \w+)?"


def with_surface_named(table: Table, is_chosen: bool) -> Table:
    """Three bare columns are x, y and a depth, or an elevation if any is negative. A layer's Z is
    an elevation if it has no other numbers."""
    if is_chosen:
        return table
    is_bare = not any(table.headings) and not table.unread_header
    if is_bare and table.points is None and len(table.headings) == len(table.numeric_columns) == 3:
        has_heights = (table.measurements(2, LEAST_BLANK_LENGTH) < 0).any()
        return replace(table, headings=["x", "y", "z" if has_heights else "depth"])
    numbers = set(table.numeric_columns)
    numbers -= set(table.headed(numbers, _LABEL))
    if table.heights is None or numbers or not np.nan_to_num(table.heights).any():
        return table
    rows = [[*row, repr(height)] for row, height in zip(table.rows, table.heights.tolist())]
    return replace(table, headings=[*table.headings, "Z"], rows=rows)


def are_apart(table: Table, names: int | None) -> bool:
    """Whether many rows share each name but no place, as the picks along a seismic line do."""
    if names is None or len(set(table.texts(names))) > len(table.rows) / _FEWEST_PICKS:
        return False
    places = zip(*map(table.texts, position_columns(table)))
    return len(set(places if table.points is None else map(tuple, table.points))) == len(table.rows)


def find_surface(table: Table, spare: Sequence[int], found: Columns) -> None:
    """The one surface of a table whose columns are not headed as a well's tops would be."""
    top, bed = table.headed(spare, "surface( m)?"), table.headed(spare, BED)
    if top and bed:  # as surveys of ice have them
        found.ground, found.tops, found.are_elevations = top[0], {"": bed[0]}, True
        return
    spare = [each for each in spare if each not in table.headed(spare, _LABEL)]
    has_floor = any(is_floor(table.headings[each]) for each in table.spare)
    if len(spare) != 1 or has_floor or found.end is not None:
        return
    is_bed = bool(bed) and (table.measurements(bed[0], LEAST_BLANK_LENGTH) < 0).any()
    found.are_elevations = bool(is_bed or table.headed(spare, _HEIGHT))
    is_unnamed = is_subsea(table.headings[spare[0]]) and not formation_in(table, spare[0])
    is_thickness = found.well is None and table.headed(spare, _THICKNESS)
    if found.are_elevations or is_unnamed or is_thickness:
        found.tops = {"": spare[0]}
