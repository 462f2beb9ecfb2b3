"""The ways in which drillers write that a hole stopped above a formation."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from ..tables.headings import among
from ..tables.numbers import is_missing, readings
from ..tables.table import Table, split_quantity

#: A cell's row and column.
Cell = tuple[int, int]

#: The words that say that a formation was met, as a heading does that asks whether it was.
MET = r"reached|met|hit|found|encountered|intersected|penetrated|confirmed"
_UNREACHED = (
    rf"((basement|bedrock) )?not[ _]({MET})|unreached|no (basement|bedrock)|n[./]?r\.?|dnr|nde|"
    r"(>|below) ?(td|eoh)"
)
_DEEPER = r">=?|\u2265|\uff1e|(more|greater|deeper) than|below|over|at least"
_ABSENT = r"not present|n[./]?p\.?|eroded|faulted out|missing"
_DEPTH = r"(?P<depth>\d[\d.,' ]*?(?: ?(?:m|ft))?)"
_FORMS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"({_DEEPER}) ?{_DEPTH}",
        rf"{_DEPTH} ?(\+( ?(m|ft))?|\(?({_UNREACHED}|td|eoh)\)?)",
        rf"({_UNREACHED})(\W*(at|by|td|eoh)?\W*{_DEPTH}\)?)?",
    )
]

_REMARKS = among(r"qlf|qualif\w*|status|remarks?|comments?|notes?|flag|operator|sign|type")
_NO = r"no?|false|f|0"


def without_marks(table: Table) -> tuple[Table, set[Cell]]:
    """A copy in which "> 250" is 250 and "not reached" is empty; and which cells those were."""
    rows, marked = [list(row) for row in table.rows], set()
    for column in range(len(table.headings)):
        cells = table.texts(column)
        others = {cell for cell in set(cells) if not (readings(cell) or is_missing(cell))}
        depths = {cell: _least_depth(cell) for cell in others}
        absent = {cell for cell in others if re.fullmatch(_ABSENT, cell.lower())}
        words = {cell for cell in others - absent if depths[cell] is None} - {
            cell for cell in others if split_quantity(cell)
        }
        if 2 * sum(cell in words for cell in cells) >= len(cells):  # a column of names
            continue
        for row, cell in enumerate(cells):
            depth = depths.get(cell)
            if depth is not None or cell in absent:
                rows[row][column] = depth or ""
            if depth is not None:
                marked.add((row, column))
    return replace(table, headings=list(table.headings), rows=rows), marked


def _least_depth(cell: str) -> str | None:
    """Empty if the cell says only that the formation was not reached; None if it does not."""
    found = next(filter(None, (form.fullmatch(cell) for form in _FORMS)), None)
    return None if found is None else found["depth"] or ""


def remarked_rows(table: Table, columns: Sequence[int]) -> set[int]:
    """The rows of which one of these columns says that the depth given was not reached."""
    rows: set[int] = set()
    asking = table.headed(columns, among(MET, "not"))
    for column in dict.fromkeys([*asking, *table.headed(columns, _REMARKS)]):
        said = rf"{_UNREACHED}|>=?|\u2265" + (f"|{_NO}" if column in asking else "")
        pattern = re.compile(rf"(?i)({said})|.*\b((basement|bedrock) not ({MET}))\b.*")
        own = {row for row, cell in enumerate(table.texts(column)) if pattern.fullmatch(cell)}
        if own or column in asking:
            table.take("whether a top was reached", column)
        rows |= own
    return rows
