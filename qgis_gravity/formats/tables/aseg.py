"""ASEG-GDF2: records of fixed width in NAME.dat, whose fields are defined in NAME.dfn.

    DEFN 3 ST=RECD,RT=;BOUGUER:F9.2:NULL=-9999.99,UNIT=um/s^2,NAME=Bouguer anomaly

A field has a name, a Fortran format and attributes. RT names the type of record: the data's is
empty or DATA, and a record of another type, such as COMM, starts with that name.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError
from ..decoding import decode, read_bytes
from .numbers import is_missing, readings
from .table import Table

_FORMAT = re.compile(r"(?i)\s*(\d{0,4})([AIFEDGLX])(\d*)")


class _Field(NamedTuple):
    heading: str
    width: int
    null: str
    is_number: bool = False


def definitions_of(path: Path) -> Path | None:
    if path.suffix.lower() != ".dat":
        return None
    return next(filter(Path.is_file, map(path.with_suffix, (".dfn", ".DFN"))), None)


def parse_aseg(name: str, text: str, definitions: Path) -> Table:
    fields, other_types = _read_definitions(definitions)
    edges = [0, *accumulate(field.width for field in fields)]
    rows, numbers = [], []
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip() or line.startswith(other_types):
            continue
        cells = _split(line, fields, edges)
        if cells is None:
            raise InputError(
                f"{name}, row {number}, does not have the {len(fields)} fields that "
                f"{definitions.name} defines."
            )
        rows.append([_unless_null(cell, field.null) for cell, field in zip(cells, fields)])
        numbers.append(number)
    if not rows:
        raise InputError(f"{name} has no records of data.")
    return Table(name, [field.heading for field in fields], rows, numbers)


def _split(line: str, fields: Sequence[_Field], edges: Sequence[int]) -> list[str] | None:
    """At spaces; or by the widths, where values touch, are empty or hold spaces.

    Files that keep to neither leave out the record's type, or end in words.
    """
    words = line.split()
    cut = [line[start:end].strip() for start, end in zip(edges, edges[1:])]
    ways = [words, [] if line[edges[-1] :].strip() else cut]
    if fields[0].heading == "RT" and readings(words[0]):
        ways = [ways[1], ["", *line.strip().split(None, len(fields) - 2)]]
    elif not fields[-1].is_number:
        ways.append(line.strip().split(None, len(fields) - 1))
    ways = [cells for cells in ways if len(cells) == len(fields)]
    for cells in ways[:-1]:
        numbers = (cell for cell, field in zip(cells, fields) if field.is_number)
        if cells is words or all(readings(cell) or is_missing(cell) for cell in numbers):
            return cells
    return ways[-1] if ways else None


def _unless_null(cell: str, null: str) -> str:
    is_like = cell[:3] == null[:3] and readings(null)
    return "" if cell == null or (is_like and readings(cell) == readings(null)) else cell


def _read_definitions(path: Path) -> tuple[list[_Field], tuple[str, ...]]:
    """The data's fields, and the names of the other types of record."""
    fields: list[_Field] = []
    other_types = {"COMM"}
    text = decode(path.name, read_bytes(path, 1 << 22))
    for kind, rest in re.findall(r"(?im)^\s*DEFN\b.*?RT\s*=\s*(\w*)\s*;(.*)", text):
        if kind.upper() not in ("", "DATA"):
            other_types.add(kind)
            continue
        for definition in rest.split(";"):
            name, _, described = definition.partition(":")
            form = _FORMAT.match(described)
            if form:
                fields += _fields(name.strip(), form, described[form.end() :])
    if not fields:
        raise InputError(f"{path.name} defines no fields of data: it is not ASEG-GDF2.")
    return fields, tuple(other_types)


def _fields(name: str, form: re.Match[str], attributes: str) -> list[_Field]:
    def attribute(key: str) -> str:
        found = re.search(rf"(?i)\b{key}\s*=\s*([^,:]*)", attributes)
        return found[1].strip() if found else ""

    count, unit, null = int(form[1] or 1), attribute("UNITS?"), attribute("NULL")
    if form[2].upper() == "X":
        return [_Field("", count * int(form[3] or 1), "")]
    meaning = attribute("NAME")
    aside = "".join(f" ({each})" for each in (unit, meaning) if each and each != name)
    names = [f"{name}_{index + 1}" for index in range(count)] if count > 1 else [name]
    return [_Field(each + aside, int(form[3] or 1), null, form[2].upper() != "A") for each in names]
