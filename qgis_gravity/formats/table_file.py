"""Reading a table from a text file or a workbook, past its titles, comments and footnotes."""

from __future__ import annotations

import re
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Callable

from ..errors import InputError
from ..limits import MOST_TABLE_BYTES
from .decoding import LEGACY, decode, encoding_of, read_bytes
from .delimited import GAPS, SPACES, Row, find_separator, split_rows
from .headings import ROLES, is_unit, matching, split_heading
from .numbers import readings
from .table import Table

WORKBOOKS = (".xlsx", ".xlsm", ".ods")
_VECTOR_FILES = (
    ".gpkg",
    ".shp",
    ".geojson",
    ".json",
    ".kml",
    ".gml",
    ".fgb",
    ".sqlite",
    ".dbf",
    ".mif",
    ".gpx",
    ".vrt",
    ".zip",
)

#: GDAL's settings for reading every cell of a sheet, the first row too, as text.
SHEET_OPTIONS = {
    f"OGR_{driver}_{option}": value
    for driver in ("XLSX", "ODS")
    for option, value in (("HEADERS", "DISABLE"), ("FIELD_TYPES", "STRING"))
}

#: The sheets of a workbook: each one's name, and its rows as text. GDAL does the reading.
SheetReader = Callable[[Path], Iterator["tuple[str, list[list[str]]]"]]

_TITLE_ROWS = 100
_SURVEY_LINE = re.compile(r"(line|tie)\s*\S+", re.IGNORECASE)  # Geosoft's XYZ marks lines so


def is_table_file(path: Path) -> bool:
    """Whether `read_table` is the reader for this file, and not GDAL."""
    is_mapinfo = path.suffix.lower() == ".tab" and path.with_suffix(".map").exists()
    return path.suffix.lower() not in _VECTOR_FILES and not is_mapinfo and not path.is_dir()


def read_table(path: Path, read_sheets: SheetReader) -> Table:
    data = read_bytes(path, MOST_TABLE_BYTES)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path.name} is an old or encrypted Excel file. Save it as .xlsx or CSV.")
    if path.suffix.lower() in WORKBOOKS or data.startswith(b"PK\x03\x04"):
        return _read_workbook(path, read_sheets)
    return parse_table(path.name, data)


def parse_table(name: str, data: bytes) -> Table:
    text = decode(name, data)
    separator = find_separator(text)
    table = _assemble(name, split_rows(name, text, separator), separator in (SPACES, GAPS))
    if separator == ";":  # typical of the countries in which 1.090 is a thousand and ninety
        table.usual_mark = ""
    if encoding_of(data) == LEGACY:
        table.notes.append(
            f"{name} is not UTF-8, and was read as Windows-1252. "
            "If names come out wrong, save it as UTF-8."
        )
    return table


def _read_workbook(path: Path, read_sheets: SheetReader) -> Table:
    try:
        with zipfile.ZipFile(path) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError) as error:
        raise InputError(f"{path.name} is not a workbook, or is damaged.") from error
    if size > MOST_TABLE_BYTES:
        raise InputError(
            f"{path.name} unpacks to {size >> 20:,} MB, and the limit is {MOST_TABLE_BYTES >> 20} "
            "MB."
        )
    sheets = {
        sheet: rows
        for sheet, rows in read_sheets(path)
        if sum(any(map(readings, cells)) for cells in rows[: 2 * _TITLE_ROWS]) > 1
    }
    if len(sheets) != 1:
        found = f"several sheets ({', '.join(sheets)})" if sheets else "no sheet"
        raise InputError(f"{path.name} has {found} with numbers. Save the one table by itself.")
    # A cell's own number has a decimal point: a fourth decimal says that it is no separator.
    rows = (
        (number, [re.sub(r"^(-?\d+\.\d{3})$", r"\g<1>0", cell.strip()) for cell in cells], False)
        for number, cells in enumerate(next(iter(sheets.values())), 1)
        if any(cells)
    )
    return _assemble(path.name, rows, spaced=False)


def _assemble(name: str, all_rows: Iterable[Row], spaced: bool) -> Table:
    """`spaced` says that cells were split at spaces, where an empty cell shifts the rest."""
    rows = list(all_rows)
    headings, start = _find_header(name, rows)
    header = [heading.casefold() for heading in rows[start - 1][1]] if headings else None
    notes = []
    body = []
    for number, cells, comment in rows[start:]:
        if comment:
            if len(cells) == len(headings) and any(map(readings, cells)):
                notes.append(f"{name}, row {number}, is marked as a comment and was left out.")
        elif cells[0][:1].isdigit() or not (
            [cell.casefold() for cell in cells] == header or _SURVEY_LINE.fullmatch(" ".join(cells))
        ):
            body.append((number, cells))
    if (
        headings
        and body
        and all(is_unit(cell.strip("()[]")) for cell in body[0][1] if cell.strip("-"))
    ):
        units = [cell.strip("()[]-") for cell in body.pop(0)[1]] + [""] * len(headings)
        headings = [
            f"{heading} ({unit})"
            if unit and unit.casefold() != split_heading(heading)[1].casefold()
            else heading
            for heading, unit in zip(headings, units)
        ]
    while body and _is_footnote(body[-1][1], spaced):
        notes.append(f"{name}, row {body.pop()[0]}, holds no data and was left out.")
    if not body:
        raise InputError(f"{name} has no rows of numbers under its header.")

    width = len(headings) or Counter(len(cells) for _, cells in body).most_common(1)[0][0]
    for number, cells in body:
        if len(cells) != width:
            if any(cells[width:]) or (spaced and len(cells) > 1):
                raise InputError(
                    f"{name}, row {number}, has {len(cells)} cells where {width} are expected. "
                    "Look for a missing cell, or for a separator inside a number or a name."
                )
            cells[:] = (cells + [""] * width)[:width]
    numbers, table_rows = zip(*body)
    return Table(name, headings or [""] * width, list(table_rows), list(numbers), notes=notes[:10])


def _find_header(name: str, rows: list[Row]) -> tuple[list[str], int]:
    """The headings, if there are any, and the position of the first row below them."""
    top = [
        (cells, comment, sum(bool(readings(cell)) for cell in cells))
        for _, cells, comment in rows[: 2 * _TITLE_ROWS]
    ]
    data = [index for index, (_, comment, numbers) in enumerate(top) if numbers > 1 and not comment]
    if not data:
        raise InputError(
            f"{name} does not look like a table: no row near its top holds two numbers."
        )
    width = Counter(len(top[index][0]) for index in data).most_common(1)[0][0]
    known = [
        sum(bool(matching(role, cells)) for role in ROLES)
        if not numbers
        and sum(map(bool, cells)) > 1
        and len(cells) <= width + 2
        and not (comment and len(cells) != width)
        else -1
        for cells, comment, numbers in top[: min(data[-1], _TITLE_ROWS)]
    ]
    # Of rows that name two known columns, the last before the data; else one just above the data.
    named = [index for index, count in enumerate(known) if count > 1]
    above = [index for index in named if index < data[0]] or named[:1]
    if above and (above[-1] < data[0] or data[0] + 10 > above[-1]):
        best = max(reversed(above), key=known.__getitem__)
        return top[best][0], best + 1
    before = data[0] - 1
    if before >= 0 and known[before : before + 1] > [-1] and len(top[before][0]) == width:
        return top[before][0], before + 1
    start = data[0]
    while start and top[start - 1][2] and not top[start - 1][1] and len(top[start - 1][0]) == width:
        start -= 1  # rows of data with a cell that is empty or wrong
    return [], start


def _is_footnote(cells: list[str], spaced: bool) -> bool:
    if spaced:
        return not readings(cells[0]) and not readings(cells[-1])
    return not any(map(readings, cells)) and sum(map(bool, cells)) == 1
