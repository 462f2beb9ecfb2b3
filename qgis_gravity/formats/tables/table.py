"""A table of text cells, whatever it came from, and its columns as numbers."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...sampling.blanks import blank_warnings, mask_blanks
from ...text import as_text
from ..statements import stated_blanks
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
    unread_header
        A line above the rows that speaks of columns, but cannot be matched to the columns.
    taken
        For each thing that a reader took from the table, its columns and a remark such as the unit.
    heights
        The Z of each of the `points`; NaN for none.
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
    unread_header: str = ""
    taken: dict[str, tuple[tuple[int, ...], str]] = field(default_factory=dict)
    heights: Array | None = None

    def __post_init__(self) -> None:
        """A unit that follows the numbers in a column, as in "560 m", moves to its heading."""
        for column, cells in enumerate(zip(*self.rows[:5])):
            if any(map(split_quantity, cells)):
                filled = [row for row in self.rows if not is_missing(row[column])]
                stated = self.unit(column)
                parts = [split_quantity(row[column]) or (row[column], stated) for row in filled]
                if len({unit for _, unit in parts} | {stated} - {""}) == 1:
                    self.headings[column] += "" if stated else f" ({parts[0][1]})"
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
        """From attributes that already have their types, and points with x, y and perhaps Z."""
        cells = [[_as_cell(value) for value in row] for row in rows]
        if not cells:
            raise InputError(f"{name} has no rows.")
        table = cls(name, list(map(str, headings)), cells, list(range(1, len(cells) + 1)), crs=crs)
        if points is not None:
            table.points, table.heights = (
                points[:, :2],
                points[:, 2] if points.shape[1] > 2 else None,
            )
        return table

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
        """Record, for the log, that these columns too were read as this."""
        earlier, earlier_detail = self.taken.get(what, ((), ""))
        present = dict.fromkeys([*earlier, *(each for each in columns if each is not None)])
        if present:
            self.taken[what] = tuple(present), detail or earlier_detail

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def refuse(self, column: int, is_wrong: Array, reason: str) -> None:
        """Raise for the first row that is wrong in this column, if any is."""
        if is_wrong.any():
            raise InputError(f"{self._where(int(is_wrong.argmax()), column)} {reason}.")

    def _where(self, row: int, column: int) -> str:
        cell = self.rows[row][column][:40]
        return f"{self.name}, row {self.row_numbers[row]}, {self.label(column)}: {cell!r}"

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
        header = (
            f"The line {self.unread_header[:100]!r} does not fall into {len(self.headings)} "
            "headings; quotation marks round each would tell. "
        )
        return InputError(
            f"Cannot tell which {which} {last}. {header if self.unread_header else ''}"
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

    @cached_property
    def sampled_cells(self) -> list[set[str]]:
        """For each column, the different cells of the first rows that are not empty."""
        return [set(cells) - {""} for cells in zip(*self.rows[:_SAMPLE])]

    def heading(self, column: int) -> Heading:
        return split_heading(self.headings[column])

    def unit(self, column: int) -> str:
        return self.heading(column).unit

    def texts(self, column: int) -> list[str]:
        return [row[column] for row in self.rows]

    def declared_numbers(self, column: int) -> Array:
        """`numbers`, with NaN for the blanks that the format or the preamble declares."""
        values = self.numbers(column)
        values[np.isin(values, list(self.blanks | stated_blanks(self.preamble)))] = np.nan
        return values

    def measurements(self, column: int, least: float = 0.0) -> Array:
        """`declared_numbers`, with NaN for undeclared blanks too. See `mask_blanks` for `least`."""
        values = self.declared_numbers(column)
        for warning in blank_warnings(self.name, mask_blanks(values, least)):
            self.note(warning)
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
        where = self._where(row, column)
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
