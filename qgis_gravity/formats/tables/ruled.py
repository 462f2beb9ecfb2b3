"""Tables of fixed width, whose columns are marked by a rule of dashes under the header.

    Well name  Surface name    Qlf  MD
    ---------- --------------- ---- --------
    A 1        Upper Sand            120.50

Their cells may hold spaces or be empty, and the header may come again above each block of rows.
"""

from __future__ import annotations

import re

from .delimited import Row
from .numbers import readings

_RULE = re.compile(r"(?m)^ *-{2,}( +-+){2,} *$")
_START = 20_000  # characters, within which the first rule must be


def split_ruled(text: str) -> list[Row] | None:
    """The rows; None if there is no rule, or if the rows do not keep to it."""
    rule = _RULE.search(text[:_START])
    if not rule or not rule.start():
        return None
    lines, first = text.split("\n"), text.count("\n", 0, rule.start()) - 1
    starts = [0, *(each.start() for each in re.finditer("-+", rule[0]))]
    del starts[1]
    rows = []
    for index, line in enumerate(lines):
        if not line.strip() or _RULE.match(line) or (index > first and line == lines[first]):
            continue
        cells = [line[start:end].strip() for start, end in zip(starts, [*starts[1:], len(line)])]
        fits = not any(re.fullmatch(r"\S\S", line[start - 1 : start + 1]) for start in starts[1:])
        is_data = index > first and not line.lstrip().startswith("#") and any(map(readings, cells))
        if (index == first or is_data) and not fits:
            return None
        if index == first or is_data or (index > first and fits and sum(map(bool, cells)) > 1):
            rows.append(Row(index + 1, cells))
        else:
            rows.append(Row(index + 1, [line.strip(" #")], "#"))
    return rows
