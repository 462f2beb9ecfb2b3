"""A column's unit: as its heading states it, else a column of units, else the preamble."""

from __future__ import annotations

from typing import Callable, NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...units import choose_length_unit, parse_length_unit
from ..statements import stated_length_unit
from .survey_lines import filled_down
from .table import Table

_UNITS = r"units?|uom|u o m|einheit|unite|unidad"


class Stated(NamedTuple):
    """A unit as it is spelled, or empty. `ratios` brings each row to it, if the rows mix units."""

    unit: str
    ratios: Array | float = 1.0


def length_unit(table: Table, column: int, topic: str, is_alone: bool = True) -> Stated:
    """`topic` is a pattern for the words by which the file would speak of this column.

    Unless it `is_alone`, a column headed only "units" is about the table's other lengths.
    """
    if table.unit(column):
        return Stated(table.unit(column))
    in_cells = unit_in_cells(table, rf"(?:{topic})\w*", parse_length_unit, is_alone)
    return in_cells or Stated(stated_length_unit(table.preamble, topic))


def unit_in_cells(
    table: Table, topic: str, size_of: Callable[[str], float | None], is_alone: bool = True
) -> Stated | None:
    """From a column that is headed as "depth units" is for that topic, or else only "units"."""
    everything = range(len(table.headings))
    columns = table.headed(everything, rf"(.* )?({topic}) ?({_UNITS})|({_UNITS}) (of )?({topic})")
    if is_alone:
        columns += table.headed(everything, rf"({_UNITS})( \d)?")
    for column in columns:
        cells = table.texts(column)
        sizes = {cell: size_of(cell) or 0.0 for cell in dict.fromkeys(cells) if cell}
        if sizes and all(sizes.values()):
            table.take("units", column)
            first = next(iter(sizes))
            if len(set(sizes.values())) == 1:
                return Stated(first)
            rows = np.array([sizes.get(cell, np.nan) for cell in filled_down(cells)])
            return Stated(first, rows / sizes[first])
    return None


def metres_in(
    table: Table, column: int, chosen: str, topic: str, what: str
) -> tuple[Array | float, str]:
    """A column's unit, for all rows or for each, and a line for the log."""
    stated = length_unit(table, column, topic)
    if chosen == "auto" and stated.unit and parse_length_unit(stated.unit) is None:
        raise InputError(
            f"{table.name}, {table.label(column)}: {stated.unit!r} is not a unit of length. "
            "Head the column with m, km, ft or mi, or set the units."
        )
    metres, message = choose_length_unit(chosen, stated.unit, what)
    if chosen == "auto" and np.ndim(stated.ratios):
        return metres * stated.ratios, f"{what} are each in the unit that their row states."
    return metres, message
