"""A table of text cells, whatever it came from, and its columns as numbers."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Callable

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...sampling.blanks import blank_warnings, mask_blanks
from ...text import as_text
from ...units import choose_length_unit, parse_length_unit
from ..statements import stated_blanks, stated_length_unit
from .headings import Heading, Role, is_unit, matching, split_heading
from .numbers import decimal_marks, is_missing, readings

_SAMPLE = 2000  # rows that are looked at to learn how the table is written
_WITH_UNIT = re.compile(r"([-+]?[\d.,]*\d)\s*([^\W\d_].*|\N{DEGREE SIGN})")


@dataclass
class Table:
    """Rows of equal length.

    Attributes
    ----------
    headings
        Empty strings if the table has no header.
    row_numbers
        Where each row is in its file or layer, for messages.
    usual_mark
        The decimal mark to assume when no cell proves one; empty if neither is safe.
    points, crs
        A layer's point for each row (NaN for none), and their CRS.
    notes
        What the reader had to assume or leave out.
    preamble
        The titles, comments and footnotes, which may state units.
    lines
        For each row, the name and the part of its survey line, if the file marks several.
    blanks
        The values that mean no data in this format.
    taken
        For each thing that a reader took from the table, its columns and a remark such as the unit.
    """

    name: str
    headings: list[str]
    rows: list[list[str]]
    row_numbers: list[int]
    usual_mark: str = "."
    points: Array | None = None
    crs: Any = None
    notes: list[str] = field(default_factory=list)
    preamble: list[str] = field(default_factory=list)
    lines: list[tuple[str, str]] = field(default_factory=list)
    blanks: set[float] = field(default_factory=set)
    taken: dict[str, tuple[tuple[int, ...], str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        """A unit that follows the numbers in a column, as in "560 m", moves to its heading."""
        for column, cells in enumerate(zip(*self.rows[:5])):
            if any(map(split_quantity, cells)):
                filled = [row for row in self.rows if not is_missing(row[column])]
                stated = self.unit(column)
                parts = [split_quantity(row[column]) or (row[column], stated) for row in filled]
                if len({unit for _, unit in parts} | {stated} - {""}) == 1:
                    self.headings[column] += f" ({parts[0][1]})" * (not stated)
                    for row, (number, _) in zip(filled, parts):
                        row[column] = number

    @classmethod
    def from_layer(
        cls,
        name: str,
        headings: Sequence[Any],
        rows: Iterable[Sequence[Any]],
        points: Array | None,
        crs: Any,
    ) -> Table:
        """From attributes that already have their types."""
        cells = [[_as_cell(value) for value in row] for row in rows]
        if not cells:
            raise InputError(f"{name} has no rows.")
        return cls(
            name, list(map(str, headings)), cells, list(range(1, len(cells) + 1)), ".", points, crs
        )

    def find(self, role: Role, chosen: str | None = None) -> int | None:
        """The column that the user chose, by name or position, or else the one headed as `role`."""
        if chosen:
            return self.chosen(chosen)
        found = matching(role, self.headings)
        if len(found) > 1:
            raise self.unclear(role.label, candidates=found)
        return found[0] if found else None

    def headed(self, columns: Iterable[int], pattern: str) -> list[int]:
        """Those of the columns whose words, with any in brackets, match the pattern."""
        return [each for each in columns if re.fullmatch(pattern, self.heading(each).all_words)]

    def take(self, what: str, *columns: int | None, detail: str = "") -> None:
        """Record, for the log, what these columns were read as."""
        present = tuple(column for column in columns if column is not None)
        if present:
            self.taken[what] = present, detail

    @property
    def spare(self) -> list[int]:
        """The columns that have not been taken."""
        used = {column for columns, _ in self.taken.values() for column in columns}
        return [column for column in range(len(self.headings)) if column not in used]

    @property
    def spare_numbers(self) -> list[int]:
        return [column for column in self.spare if column in self.numeric_columns]

    def chosen(self, chosen: str) -> int:
        chosen = chosen.strip()
        wanted = chosen.casefold()
        bare = [re.sub(r"\s*[(\[].*", "", heading) for heading in self.headings]
        for names in (
            self.headings,
            bare,
            [self.heading(index).words for index in range(len(bare))],
        ):
            found = [index for index, name in enumerate(names) if name.casefold() == wanted]
            if len(found) == 1:
                return found[0]
        if re.fullmatch("[0-9]{1,6}", chosen) and 1 <= int(chosen) <= len(self.headings):
            return int(chosen) - 1
        raise InputError(f"{self.name} has no single column {chosen!r}. {self._listing()}")

    def unclear(self, *labels: str, candidates: Sequence[int] = ()) -> InputError:
        *others, last = labels
        which = (
            f"columns of {self.name} hold {', '.join(others)} and"
            if others
            else f"column of {self.name} holds"
        )
        return InputError(
            f"Cannot tell which {which} {last}. "
            f"Choose the columns by name or position. {self._listing(candidates)}"
        )

    def _listing(self, candidates: Sequence[int] = ()) -> str:
        columns = (
            f"{self.label(index)} ({self.rows[0][index][:20] or 'empty'}, ...)"
            for index in (candidates or range(len(self.headings)))[:30]
        )
        return f"{'It could be' if candidates else 'It has'}: {'; '.join(columns)}."

    def left_out(self, row_numbers: Sequence[int], reason: str) -> None:
        """Count rows that are not used. `reason` has a plural verb."""
        if len(row_numbers):
            self.notes.append(
                f"{len(row_numbers)} row(s) of {self.name} {reason} and were left out, the first "
                f"being row {row_numbers[0]}."
            )

    def label(self, column: int) -> str:
        return f"column {column + 1}" + (
            f" {self.headings[column]!r}" if self.headings[column] else ""
        )

    @cached_property
    def numeric_columns(self) -> list[int]:
        def mostly_numbers(cells: Iterable[str]) -> bool:
            kinds = [bool(readings(cell)) for cell in cells if not is_missing(cell)]
            return 2 * sum(kinds) > len(kinds)

        return [
            index for index, cells in enumerate(zip(*self.rows[:_SAMPLE])) if mostly_numbers(cells)
        ]

    def heading(self, column: int) -> Heading:
        return split_heading(self.headings[column])

    def unit(self, column: int) -> str:
        return self.heading(column).unit

    def length_unit(self, column: int, topic: str) -> str:
        """As the heading states it, else a column of units, else the preamble.

        `topic` is a pattern for the words by which those two would speak of this column.
        """
        return (
            self.unit(column)
            or self.unit_in_cells(rf"(?:{topic})\w*", parse_length_unit)
            or stated_length_unit(self.preamble, topic)
        )

    def unit_in_cells(self, topic: str, parse: Callable[[str], object]) -> str:
        """The one unit in a column that is headed "units", or "depth units" for that topic."""
        role = Role("", (rf"({topic}) (units?|uom)", r"units?|uom"))
        for column in matching(role, self.headings):
            units = sorted(set(self.texts(column)) - {""})
            if units and all(map(parse, units)):
                if len(set(map(parse, units))) > 1:
                    raise InputError(
                        f"{self.name}, {self.label(column)}, mixes the units "
                        f"{' and '.join(units)}. Convert the table to one."
                    )
                return units[0]
        return ""

    def texts(self, column: int) -> list[str]:
        return [row[column] for row in self.rows]

    def metres_in(self, column: int, chosen: str, topic: str, what: str) -> tuple[float, str]:
        """A column's unit, and a line for the log. See `length_unit` and `choose_length_unit`."""
        stated = self.length_unit(column, topic)
        if chosen == "auto" and stated and parse_length_unit(stated) is None:
            raise InputError(
                f"{self.name}, {self.label(column)}: {stated!r} is not a unit of length. "
                "Head the column with m, km, ft or mi, or set the units."
            )
        return choose_length_unit(chosen, stated, what)

    def declared_numbers(self, column: int) -> Array:
        """`numbers`, with NaN for the blanks that the format or the preamble declares."""
        values = self.numbers(column)
        values[np.isin(values, list(self.blanks | stated_blanks(self.preamble)))] = np.nan
        return values

    def measurements(self, column: int, least: float = 0.0) -> Array:
        """`declared_numbers`, with NaN for undeclared blanks too. See `mask_blanks` for `least`."""
        values = self.declared_numbers(column)
        self.notes += [
            note
            for note in blank_warnings(self.name, mask_blanks(values, least))
            if note not in self.notes
        ]
        return values

    def numbers(self, column: int, assume: str = "") -> Array:
        """A column as floats, with NaN for empty cells. `assume` overrides `usual_mark`."""
        cells = self.texts(column)
        marks = decimal_marks(cells[:_SAMPLE]) or self._marks or set(assume or self.usual_mark)
        if marks == {"."} and not re.search(r"[^-+.0-9eE\n]", "\n".join(cells)):
            try:
                values = np.array([cell or "nan" for cell in cells], dtype=float)
            except ValueError:
                values = np.array([np.inf])  # the slow way names the cell
            if not np.isinf(values).any():
                return values
        return np.array([self._number(cell, marks, row, column) for row, cell in enumerate(cells)])

    @cached_property
    def _marks(self) -> set[str]:
        return decimal_marks(
            row[index] for row in self.rows[:_SAMPLE] for index in self.numeric_columns
        )

    def _number(self, cell: str, marks: set[str], row: int, column: int) -> float:
        found = readings(cell)
        values = set(found.values())
        if len(values) > 1:
            values = {found[mark] for mark in marks} or values
        if len(values) == 1 and math.isfinite(min(values)):
            return values.pop()
        if not found and is_missing(cell):
            return math.nan
        where = f"{self.name}, row {self.row_numbers[row]}, {self.label(column)}: {cell[:40]!r}"
        if len(values) > 1:
            raise InputError(
                f"{where} could be {min(values):g} or {max(values):g}. Save the table with decimal "
                "points and no thousands separators."
            )
        raise InputError(f"{where} is not a number. Correct it, or leave the cell empty.")


def split_quantity(cell: str) -> tuple[str, str] | None:
    """The number and the unit of a cell such as "560 m"."""
    found = _WITH_UNIT.fullmatch(cell)
    return (found[1], found[2]) if found and is_unit(found[2]) else None


def _as_cell(value: Any) -> str:
    """A float gets a form that cannot be read as having a thousands separator."""
    text = as_text(value)
    return f"{text}0" if isinstance(value, float) and re.search(r"\.\d{3}$", text) else text
