"""Longitudes and latitudes, in one column or spread over several."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ..tables.headings import LATITUDE, LONGITUDE, Role, among, matching
from ..tables.numbers import is_missing, sexagesimal
from ..tables.table import Table


class Axis(NamedTuple):
    """`signs` holds the sign that each name of a hemisphere gives."""

    role: Role
    stem: str
    signs: dict[str, int]


LONGITUDES = Axis(LONGITUDE, r"lo?ng?|longit\w*", {"e": 1, "east": 1, "w": -1, "west": -1})
LATITUDES = Axis(LATITUDE, r"lat|latit\w*", {"n": 1, "north": 1, "s": -1, "south": -1})

_MINUTES = r"m|mm|mn|mins?|minut\w*"
_SECONDS = r"s|ss|secs?|sek\w*|se[cg][ou]nd\w*"
_MARKS = {"''": "sec", '"': "sec", "\u2033": "sec", "'": "min", "\u2032": "min", "\u2019": "min"}
_FILLERS = r"\b(dec|decimal|arc|of|in|gps|[a-z]{2,4} ?\d+|\d+)\b"
_HEMISPHERE = among(r"hem\w*|ns|n s|ew|e w|we|north south|east west|quadrant|lat\w*|lon\w*")
_DEGREES_IN = {"rad": 180 / np.pi, "radians": 180 / np.pi, "gon": 0.9, "grad": 0.9, "grads": 0.9}
_LEAST_BLANK = 361  # see `mask_blanks`


def degrees_columns(table: Table, axis: Axis) -> list[int]:
    """The columns that could hold the degrees themselves. Of whole and decimal ones that
    agree, the decimal ones."""
    parts = {*_parts(table, axis.stem, _MINUTES), *_parts(table, axis.stem, _SECONDS)}
    parts.update(hemisphere_columns(table, axis))
    headings = ["" if at in parts else text for at, text in enumerate(table.headings)]
    found = matching(axis.role, headings)
    if len(found) > 1:
        found = [each for each in found if any(table.texts(each))] or found
        found = [each for each in found if each in table.numeric_columns] or found
        decimal = [each for each in found if not _is_whole(table, each)]
        sizes = {re.sub(r"^\W+|[.,].*", "", table.rows[0][each]) for each in found}
        found = decimal if decimal and len(sizes) == 1 else found
    return found


def hemisphere_columns(table: Table, axis: Axis) -> list[int]:
    """Those whose every cell names a hemisphere of this axis, by itself or as in "SW"."""
    return [
        column
        for column, cells in enumerate(table.sampled_cells)
        if cells and all(_sign(cell, axis) for cell in cells)
    ]


def read_degrees(table: Table, column: int, axis: Axis) -> Array:
    """Signed decimal degrees, from this column and from those that complete it."""
    degrees = _in_one_column(table, column)
    is_negative = np.signbit(degrees)  # "-0" degrees and 30 minutes lie south, or west
    size, whole = np.abs(degrees), column
    for what, pattern, share in (("minutes", _MINUTES, 60), ("seconds", _SECONDS, 3600)):
        part = _next_part(table, whole, axis, pattern)
        if part is None:
            break
        table.take(what, part)
        values = table.measurements(part, _LEAST_BLANK)
        table.refuse(part, np.abs(values) > 60, f"is more than 60 {what}")
        size = size + np.abs(np.nan_to_num(values) if what == "seconds" else values) / share
        is_negative, whole = is_negative | (values < 0), part

    letters = _hemisphere(table, axis, (column - 1, whole + 1))
    if letters is not None:
        table.take("hemispheres", letters)
        cells = table.texts(letters)
        signs = np.array([_sign(cell, axis) for cell in cells])
        is_unknown = (signs == 0) & ~is_negative & np.isfinite(size)
        if len(set(signs) - {0}) == 1:  # written once for the whole table, or on some rows only
            signs[[not cell for cell in cells]] = signs[signs != 0][0]
        table.refuse(letters, is_unknown & (signs == 0), "names no hemisphere")
        table.refuse(letters, is_negative & (signs > 0), "contradicts the minus sign in that row")
        is_negative |= signs < 0
    elif not is_negative.any():  # "Longitude (W)" says that its positive values are west
        words = table.heading(column).all_words.split()
        is_negative |= {axis.signs.get(word) for word in words} - {None} == {-1}
    return np.where(is_negative, -size, size)


def _in_one_column(table: Table, column: int) -> Array:
    """Decimal degrees, text such as 59:35:12, or the digits of a heading such as DDMM.mm."""
    heading = table.headings[column].lower()
    packing = re.search(r"(?<![a-z])(?:d{1,3}(\.?)mm(\.?ss)?|dms)", heading)
    try:
        values = table.measurements(column, _LEAST_BLANK)
    except InputError:
        angles = [np.nan if is_missing(cell) else sexagesimal(cell) for cell in table.texts(column)]
        if None in angles:
            raise
        return np.array(angles)
    if not packing:
        return values * _DEGREES_IN.get(table.unit(column).lower(), 1.0)
    has_seconds = bool(packing[2]) or packing[0] == "dms"
    has_point = packing[1] or (packing[0] == "dms" and not (np.abs(values) > 360).any())
    digits = np.abs(values)  # becomes DDMM.ss
    if has_point:
        digits = digits * 100
    elif packing[2] != ".ss" and has_seconds:
        digits = digits / 100
    degrees, minutes = np.divmod(digits.round(9), 100)
    seconds = (minutes % 1 * 100).round(6) if has_seconds else np.zeros(len(values))
    minutes = np.floor(minutes) if has_seconds else minutes
    table.refuse(column, (minutes > 60) | (seconds > 60), f"is not {packing[0].upper()}")
    return np.copysign(degrees + minutes / 60 + seconds / 3600, values)


def _words(heading: str) -> str:
    """With the marks for minutes and seconds spelled out, and without a datum's name."""
    for mark, word in _MARKS.items():
        heading = heading.replace(mark, f" {word} ")
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_]+", " ", heading).lower()
    return " ".join(re.sub(_FILLERS, " ", words).split()) or re.sub(r"[\d ]", "", words)


def _parts(table: Table, stem: str, pattern: str) -> list[int]:
    """The numeric columns that are headed like "lat_min" or "MinLat"."""
    form = rf"({stem}) ?({pattern})|({pattern}) ?({stem})"
    return [
        each for each in table.numeric_columns if re.fullmatch(form, _words(table.headings[each]))
    ]


def _next_part(table: Table, whole: int, axis: Axis, pattern: str) -> int | None:
    """The minutes that go with whole degrees, or the seconds that go with whole minutes.

    A column that does not name its axis, such as "min", must be the very next one.
    """
    found = _parts(table, axis.stem, pattern)
    if len(found) != 1:
        is_next = whole + 1 in found or (
            whole + 1 in table.numeric_columns
            and re.fullmatch(f"({pattern})?", _words(table.headings[whole + 1]))
            and table.headings[whole]
        )
        found = [whole + 1] if is_next else []
    return found[0] if found and _is_whole(table, whole) else None


def _is_whole(table: Table, column: int) -> bool:
    cells = (cell for cell in table.sampled_cells[column] if not is_missing(cell))
    return all(re.fullmatch(r"\W?\d+([.,]0*)?\W?", cell) for cell in cells)


def _hemisphere(table: Table, axis: Axis, beside: tuple[int, int]) -> int | None:
    """A column of N could also mean "no", so its heading, its place or a partner must agree."""
    found = hemisphere_columns(table, axis)
    named = table.headed(found, _HEMISPHERE)
    adjacent = [each for each in found if each in beside]
    has_partner = hemisphere_columns(table, LATITUDES if axis is LONGITUDES else LONGITUDES)
    if has_partner:
        choices = [named, adjacent, found]
    else:
        choices = [named, table.headed(adjacent, r".{0,2}|dir\w*|ref|sign")]
    return next((columns[0] for columns in choices if len(columns) == 1), None)


def _sign(cell: str, axis: Axis) -> int:
    """0 if the cell names no hemisphere of this axis."""
    name = cell.lower().strip(" .\N{DEGREE SIGN}").removesuffix("ern")
    names = re.findall("[nsew]", name) if re.fullmatch(r"[ns]\W?[ew]", name) else [name]
    return sum(axis.signs.get(each, 0) for each in names)
