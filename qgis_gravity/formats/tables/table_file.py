"""Reading a table from a text file or a workbook."""

from __future__ import annotations

import re
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Callable

from ...errors import InputError
from ...limits import MOST_STATIONS, MOST_TABLE_BYTES
from ..decoding import LEGACY, decode, encoding_of, read_bytes
from .aseg import definitions_of, parse_aseg
from .delimited import GAPS, SPACES, Row, find_separator, split_rows
from .gmg import parse_gmg_well
from .layout import TITLE_ROWS, assemble
from .numbers import readings
from .ruled import split_ruled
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

#: The columns of an observations file of UBC-GIF's GRAV3D, which has no header.
_UBC = "x", "y", "elevation", "gravity (mGal)", "error"

_HEAD = 1 << 16  # characters, which are enough to hold the titles and the header
_TWO_NUMBERS = re.compile(r"(?m)^(?![#/!%>])[^\d\n]*\d[\d.]*[^\d.\n]+\.?\d.*")


def is_table_file(path: Path) -> bool:
    """Whether `read_table` is the reader for this file, and not GDAL."""
    is_mapinfo = path.suffix.lower() == ".tab" and path.with_suffix(".map").exists()
    return path.suffix.lower() not in _VECTOR_FILES and not is_mapinfo and not path.is_dir()


def read_table(path: Path, read_sheets: SheetReader) -> Table:
    if path.suffix.lower() == ".dfn":
        path = path.with_suffix(".dat" if path.suffix.islower() else ".DAT")
    data = read_bytes(path, MOST_TABLE_BYTES)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path.name} is an old or encrypted Excel file. Save it as .xlsx or CSV.")
    if path.suffix.lower() in WORKBOOKS or data.startswith(b"PK\x03\x04"):
        return _read_workbook(path, read_sheets)
    if max(data.count(b"\n"), data.count(b"\r")) >= MOST_STATIONS:
        check_row_count(path.name, _count_rows(path, data))
    return parse_table(path.name, data, definitions_of(path))


def check_row_count(name: str, count: int) -> None:
    if count > MOST_STATIONS:
        raise InputError(
            f"{name} has {count:,} rows, and the limit is {MOST_STATIONS:,}. Cut it down to the "
            "area of interest, or thin it."
        )


def _count_rows(path: Path, data: bytes) -> int:
    """Those with two numbers below the header, counted without splitting them into cells."""
    text = decode(path.name, data)
    head = text[: text.rfind("\n", 0, _HEAD) + 1]
    try:
        first = parse_table(path.name, head.encode(), definitions_of(path)).row_numbers[0]
    except InputError:  # as of a file that counts its own rows, and has few above them
        first = 1
    start = sum(len(line) + 1 for line in head.split("\n")[: first - 1])
    return sum(1 for _ in _TWO_NUMBERS.finditer(text, start))


def parse_table(name: str, data: bytes, definitions: Path | None = None) -> Table:
    """`definitions` is the .dfn file of ASEG-GDF2 data."""
    text = decode(name, data)
    if definitions:
        table = parse_aseg(name, text, definitions)
    elif re.search(r"(?m)^BEGIN HEADER\s*$", text[:5000]):
        table = _parse_petrel(name, text)
    else:
        table = parse_gmg_well(name, text) or _parse_delimited(name, text)
    if encoding_of(data) == LEGACY:
        table.notes.append(
            f"{name} is not UTF-8, and was read as Windows-1252. "
            "If names come out wrong, save it as UTF-8."
        )
    return table


def _parse_delimited(name: str, text: str) -> Table:
    ruled = split_ruled(text)
    if ruled:
        return assemble(name, ruled, spaced=False)
    separator = find_separator(text)
    rows = list(split_rows(name, text, separator))
    headings: Sequence[str] = ()
    is_ubc = name.lower().endswith((".grv", ".obs"))
    first = _after_count(name, rows, is_ubc)
    if first:
        rows = rows[first:]
        width = len(next(row for row in rows if not row.comment).cells)
        if readings(rows[0].cells[0]) and (width == len(_UBC) or (is_ubc and width == 4)):
            headings = _UBC[:width]
    table = assemble(name, rows, separator in (SPACES, GAPS), headings, text[:_HEAD].split("\n"))
    if separator == ";":  # typical of the countries in which 1.090 is a thousand and ninety
        table.usual_mark = ""
    return table


def _after_count(name: str, rows: Sequence[Row], expected: bool) -> int:
    """The position of the row after one that only counts the rows below it; 0 if none does."""
    plain = [index for index, row in enumerate(rows) if not row.comment]
    for place, index in enumerate(plain[:5], 1):
        count = re.fullmatch(r"(\d{1,9})(\s*!.*)?", " ".join(rows[index].cells).strip())
        if count and 0 < int(count[1]) == len(plain) - place:
            return index + 1
        if count and expected:
            raise InputError(
                f"{name}, row {rows[index].number}, counts {count[1]} stations, but "
                f"{len(plain) - place} follow. The file may be cut short."
            )
    return 0


def _parse_petrel(name: str, text: str) -> Table:
    """Petrel lists the columns one to a line, its users' own as TYPE,name. Its blank is -999."""
    lines = [line.strip() for line in text.split("\n")]
    if "END HEADER" not in lines:
        raise InputError(f"{name} has no END HEADER. The file may be cut short.")
    begin, end = lines.index("BEGIN HEADER"), lines.index("END HEADER")
    headings = [line.split(",", 1)[-1] for line in lines[begin + 1 : end] if line]
    rows = [row for row in split_rows(name, text, SPACES) if row.number > end + 1]
    table = assemble(name, rows, True, headings)
    table.preamble += lines[:begin]
    table.blanks.add(-999.0)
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
        if sum(any(map(readings, cells)) for cells in rows[: 2 * TITLE_ROWS]) > 1
    }
    if len(sheets) != 1:
        found = f"several sheets ({', '.join(sheets)})" if sheets else "no sheet"
        raise InputError(f"{path.name} has {found} with numbers. Save the one table by itself.")
    # A cell's own number has a decimal point: a fourth decimal says that it is no separator.
    rows = [
        Row(number, [re.sub(r"^(-?\d+\.\d{3})$", r"\g<1>0", cell.strip()) for cell in cells])
        for number, cells in enumerate(next(iter(sheets.values())), 1)
        if any(cells)
    ]
    return assemble(path.name, rows, spaced=False)
