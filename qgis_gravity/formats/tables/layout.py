"""Finding the table among a file's rows: its header, its units, its lines and its footnotes."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from ...errors import InputError
from ...interruption import checkpoint
from .delimited import Row
from .headings import (
    DISTANCE,
    EAST,
    LATITUDE,
    LONGITUDE,
    NORTH,
    ROLES,
    is_unit,
    matching,
    split_heading,
)
from .numbers import is_angle, is_missing, readings
from .spaced_headings import regroup
from .table import Table, split_quantity

TITLE_ROWS = 100

#: Geosoft's XYZ marks each survey line with its kind and its number. People write the like.
_KINDS = "line|tie|trend|profile?|traverse|transect|segment|section|linie|ligne"
_MARKER = re.compile(
    rf"(?i)({_KINDS}|base|test|special|random)\s*(?:no\.|#|:|=)?\s*(\S+)|[LT][\d.:]+"
)
_MARKER_IN_COMMENT = re.compile(
    rf"((?i:{_KINDS}))\s*(?:no\.|#|:|=)?\s*(\S*\d\S*|[A-Z](?![a-z])\S*)"
)
_SUMMARY = re.compile(r"(?i)((grand )?totals?|sum|mean|average|min(imum)?|max(imum)?|count):?")


def assemble(
    name: str,
    rows: Sequence[Row],
    spaced: bool,
    headings: Sequence[str] = (),
    first_lines: Sequence[str] = (),
) -> Table:
    """`spaced` says that cells were split at spaces, where an empty cell shifts the rest.

    Give `headings` if the format supplies them, and the rows then start with the data.
    `first_lines` has the start of a text file as it was written, in which to look for a header.
    """
    headings, start = (
        (list(headings), 0) if headings else _find_header(name, rows, spaced, first_lines)
    )
    header = " ".join(headings).casefold().split()
    above = list(rows[: start - 1 if headings and start else start])
    for row in rows[start:]:
        if not (
            row.comment
            or _marker(row)
            or _is_subheading(row, rows[start + 1 : start + TITLE_ROWS], headings)
        ):
            break
        start += 1
        is_units = all(is_unit(cell.strip("()[]")) for cell in row.cells if cell.strip("-="))
        if len(row.cells) == len(headings) and (is_units or not (row.comment or _marker(row))):
            headings = list(map(_with_subheading, headings, row.cells))
        elif not spaced and not (row.comment or _marker(row)):
            headings = list(map(_with_subheading, headings, row.cells + [""] * len(headings)))
        else:
            above.append(row)

    line = next(filter(None, map(_marker, reversed(above))), ("", ""))
    body, lines, commented = [], [], []
    for row in rows[start:]:
        checkpoint()
        if _marker(row):
            line = _marker(row) or line
        elif row.comment:
            if len(row.cells) == len(headings) and _numbers_in(row):
                commented.append(row.number)
        elif row.cells[0][:1].isdigit() or not _repeats_header(row, header, len(headings)):
            body.append(row)
            lines.append(line)
    footnotes = []
    while body and (_is_footnote(body[-1].cells, spaced) or _SUMMARY.fullmatch(body[-1].cells[0])):
        footnotes.append(body.pop())
    if not body:
        raise InputError(f"{name} has no rows of numbers under its header.")

    width = len(headings) or Counter(len(row.cells) for row in body).most_common(1)[0][0]
    table = Table(
        name,
        headings or [""] * width,
        [_fitted(name, row, width, spaced) for row in body],
        [row.number for row in body],
        preamble=[
            (" " if spaced else ", ").join(filter(None, row.cells)) for row in above + footnotes
        ],
        lines=lines[: len(body)] if len(set(lines)) > 1 else [],
    )
    if not headings:
        unread = (
            text for text in table.preamble[: len(above)][::-1] if _names_columns(text.split())
        )
        table.unread_header = next(unread, "")
    table.left_out(commented, "are marked as comments")
    table.left_out([row.number for row in reversed(footnotes)], "hold no data")
    return table


def _numbers_in(row: Row) -> int:
    return sum(bool(readings(cell) or split_quantity(cell) or is_angle(cell)) for cell in row.cells)


def _marker(row: Row) -> tuple[str, str] | None:
    """The name and the part of the survey line that starts here, if one does."""
    if not row.comment and not row.cells[0][:1].isalpha():
        return None
    text = " ".join(filter(None, row.cells))
    found = _MARKER_IN_COMMENT.match(text) if row.comment else _MARKER.fullmatch(text)
    if found and not row.comment and _numbers_in(row) > 1:
        return None
    name = ""
    if found:
        name = found[2] if (found[1] or "").lower() == "line" else found[0]
    if row.comment == ">":  # GMT starts a segment so, perhaps with a label
        label = re.search(r'-L\s*"?([^"\s]+)', text)
        return label[1] if label else name, str(row.number)
    return (name.strip(":,"), "") if name else None


def _is_subheading(row: Row, below: Sequence[Row], headings: Sequence[str]) -> bool:
    """Whether a row under the header has words, such as units, where those below have numbers."""
    data = next(
        (each for each in below[:TITLE_ROWS] if _numbers_in(each) and not each.comment), None
    )
    words = [cell for cell in row.cells if not is_missing(cell)]
    if not headings or data is None or data.number - row.number > TITLE_ROWS:
        return False
    if any(cell.lstrip("-+")[:1].isdigit() and not is_unit(cell) for cell in words):
        return False
    if len(row.cells) != len(data.cells) or not words:
        return not words or any(is_unit(cell.strip("()[]")) for cell in words)
    return any(readings(value) and cell in words for cell, value in zip(row.cells, data.cells))


def _with_subheading(heading: str, cell: str) -> str:
    cell = cell.strip("-= ")
    bare = cell.strip("()[]")
    if not bare or bare.casefold() == split_heading(heading).unit.casefold():
        return heading
    return f"{heading} ({bare})" if is_unit(bare) else f"{heading} {cell}".strip()


def _repeats_header(row: Row, header: Sequence[str], width: int) -> bool:
    if " ".join(row.cells).casefold().split() == header:
        return True
    cells = [cell.strip("()[]-") for cell in row.cells]
    return len(cells) == width and any(cells) and all(is_unit(cell) for cell in cells if cell)


def _fitted(name: str, row: Row, width: int, spaced: bool) -> list[str]:
    cells = row.cells
    if len(cells) == width:
        return cells
    if any(cells[width:]) or (spaced and len(cells) > 1):
        raise InputError(
            f"{name}, row {row.number}, has {len(cells)} cells where {width} are expected. "
            "Look for a missing cell, or for a separator inside a number or a name."
        )
    return (cells + [""] * width)[:width]


def _find_header(
    name: str, rows: Sequence[Row], spaced: bool, first_lines: Sequence[str]
) -> tuple[list[str], int]:
    """The headings, if there are any, and the position of the first row below them."""
    top = rows[: 2 * TITLE_ROWS]
    numbers = list(map(_numbers_in, top))
    plain = [index for index, row in enumerate(top) if not (row.comment or _marker(row))]
    data = [index for index in plain if numbers[index] > 1] or [
        index for index in plain if numbers[index] and len(top[index].cells) > 1
    ]
    if len(data) < (2 if max(numbers, default=0) < 2 else 1):
        raise InputError(
            f"{name} does not look like a table: no row near its top holds two numbers."
        )
    width = Counter(len(top[index].cells) for index in data).most_common(1)[0][0]

    def roles_named(index: int) -> int:
        """-1 for a row that cannot be a header."""
        row = top[index]
        fits = len(row.cells) == width if row.comment else len(row.cells) <= width + 2
        if numbers[index] or sum(map(bool, row.cells)) < 2 or not fits:
            return -1
        return _known_columns(row.cells)

    known = list(map(roles_named, range(min(data[-1], TITLE_ROWS))))
    if not any(
        count > 1 and len(top[at].cells) == width for at, count in enumerate(known[: data[0]])
    ):
        for index in reversed(range(data[0])):
            row = top[index]
            if (spaced or len(row.cells) == 1) and row.number <= len(first_lines):
                headings = regroup(first_lines[row.number - 1], width) or []
                if _names_columns(headings) and not any(map(readings, headings)):
                    return headings, index + 1
    # Of rows that name two known columns, the last before the data; else one just above the data.
    named = [index for index, count in enumerate(known) if count > 1]
    above = [index for index in named if index < data[0]] or named[:1]
    if spaced:  # a row of another width is a title, or a header whose words could not be grouped
        above = [index for index in above if len(top[index].cells) == width]
    if above and (above[-1] < data[0] or data[0] + 10 > above[-1]):
        best = max(
            reversed(above), key=lambda index: (len(top[index].cells) == width, known[index])
        )
        return top[best].cells, best + 1
    before = data[0] - 1
    while before >= 0 and (_marker(top[before]) or all(map(_is_rule, top[before].cells))):
        before -= 1
    if 0 <= before < len(known) and known[before] >= 0 and len(top[before].cells) == width:
        has_names_above = before and known[before - 1] >= 0 and len(top[before - 1].cells) == width
        if has_names_above and any(is_unit(cell.strip("()[]")) for cell in top[before].cells):
            before -= 1
        return top[before].cells, before + 1
    start = data[0]
    while start - 1 in plain and numbers[start - 1] and len(top[start - 1].cells) == width:
        start -= 1  # rows of data with a cell that is empty or wrong
    return [], start


def _known_columns(headings: Sequence[str]) -> int:
    return len({column for role in ROLES for column in matching(role, headings)})


def _names_columns(words: Sequence[str]) -> bool:
    """Whether they speak of a place and of something else, as those of a header would."""
    places = DISTANCE, EAST, NORTH, LONGITUDE, LATITUDE
    return _known_columns(words) > 1 and any(matching(role, words) for role in places)


def _is_rule(cell: str) -> bool:
    return not cell.strip("-=_")


def _is_footnote(cells: list[str], spaced: bool) -> bool:
    if spaced:
        cells = [cell.strip(">=+ ") for cell in cells]  # a least depth is a number too
        return (
            not any(map(readings, (cells[0], cells[-1])))
            and sum(map(bool, map(readings, cells))) < 2
        )
    return not any(map(readings, cells)) and sum(map(bool, cells)) == 1
