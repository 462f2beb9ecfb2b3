"""A table of text cells, whatever it came from, and its columns as numbers."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..text import as_text
from ..units import parse_length_unit
from .headings import Role, matching, split_heading
from .numbers import decimal_marks, is_missing, readings

_SAMPLE = 2000  # rows that are looked at to learn how the table is written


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
    """

    name: str
    headings: list[str]
    rows: list[list[str]]
    row_numbers: list[int]
    usual_mark: str = "."
    points: Array | None = None
    crs: Any = None
    notes: list[str] = field(default_factory=list)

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
            return self._chosen(chosen.strip())
        found = matching(role, self.headings)
        if len(found) > 1:
            raise self.unclear(role.label)
        return found[0] if found else None

    def _chosen(self, chosen: str) -> int:
        wanted = chosen.casefold()
        for names in (self.headings, [split_heading(heading)[0] for heading in self.headings]):
            found = [index for index, name in enumerate(names) if name.casefold() == wanted]
            if len(found) == 1:
                return found[0]
        if re.fullmatch("[0-9]{1,6}", chosen) and 1 <= int(chosen) <= len(self.headings):
            return int(chosen) - 1
        raise InputError(f"{self.name} has no single column {chosen!r}. {self._listing()}")

    def assign(
        self, roles: Sequence[Role], chosen: Sequence[str] = (), skip: Iterable[int | None] = ()
    ) -> list[int]:
        """A numeric column for each role. Roles without a heading take the remaining numeric
        columns in order, but only if exactly as many remain."""
        if len(chosen) not in (0, len(roles)):
            labels = ", ".join(role.label for role in roles)
            raise InputError(f"Expected {len(roles)} columns ({labels}); found {len(chosen)}.")
        found = [self.find(role, name) for role, name in zip(roles, chosen or [""] * len(roles))]
        taken = {*found, *skip}
        spare = [index for index in self.numeric_columns if index not in taken]
        unnamed = [role.label for role, index in zip(roles, found) if index is None]
        if unnamed and len(spare) != len(unnamed):
            raise self.unclear(*unnamed)
        columns = [spare.pop(0) if index is None else index for index in found]
        if len(set(columns)) < len(columns):
            raise self.unclear(*(role.label for role in roles))
        return columns

    def unclear(self, *labels: str) -> InputError:
        *others, last = labels
        which = (
            f"columns of {self.name} hold {', '.join(others)} and"
            if others
            else f"column of {self.name} holds"
        )
        return InputError(
            f"Cannot tell which {which} {last}. "
            f"Choose the columns by name or position. {self._listing()}"
        )

    def _listing(self) -> str:
        columns = (
            f"{self.label(index)} ({cell[:20] or 'empty'}, ...)"
            for index, cell in enumerate(self.rows[0][:20])
        )
        return f"It has: {'; '.join(columns)}."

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

    def unit(self, column: int) -> str:
        return split_heading(self.headings[column])[1]

    def texts(self, column: int) -> list[str]:
        return [row[column] for row in self.rows]

    def lengths(self, column: int, unit: str = "") -> Array:
        """A column in metres, from the given unit, else the heading's, else metres."""
        unit = unit or self.unit(column) or "m"
        metres = parse_length_unit(unit)
        if metres is None:
            raise InputError(
                f"{self.name}, {self.label(column)}: {unit!r} is not a unit of length. "
                "Head the column with m, km, ft or mi."
            )
        return self.numbers(column) * metres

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


def _as_cell(value: Any) -> str:
    """A float gets a form that cannot be read as having a thousands separator."""
    text = as_text(value)
    return f"{text}0" if isinstance(value, float) and re.search(r"\.\d{3}$", text) else text
