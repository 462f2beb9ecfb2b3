"""Splitting the lines of a text table into cells."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

from ...errors import InputError
from .numbers import is_angle, readings

SPACES, GAPS = " ", "  "  # any run of white space; a run of two or more
_COMMENT = re.compile(r"\s*(#(?!n/?a)|/|!|%|>)+\s*", re.IGNORECASE)
#: "Depth (m)" is one word, and so are "> 250" and "not reached" after the start of a line.
_WORDS = re.compile(
    r'"([^"]*)"|((?:(?<=\S\s)\s*(?:>=?|[Nn]ot)\s(?=\d|[Rr]eached))?'
    r"\S+(?:\s+[(\[][^)\]0-9][^)\]]*[)\]])?)"
)
_LEAST_DEPTH = re.compile(r">=? ?\d[\d.,]* ?(m|ft)?")  # which starts as GMT's marker does
_SAMPLE = 200


class Row(NamedTuple):
    number: int  # of its line in the file
    cells: list[str]
    comment: str = ""  # the character that marks it as one


def find_separator(text: str) -> str:
    """The separator under which the start of the text holds the most numbers."""
    declared = re.match(r'"?sep=(.)"?\s*\n', text)
    if declared:
        return declared[1]
    lines = [
        line for line in text[:200_000].split("\n") if line.strip() and not _COMMENT.match(line)
    ]
    sample = lines[:_SAMPLE]

    def numbers(separator: str) -> int:
        rows = (
            cells
            for line in sample
            for _, cells, _ in split_rows("", line, separator, strict=False)
        )
        counts = (
            (
                sum(bool(readings(cell) or is_angle(cell)) for cell in cells),
                sum(map(_is_run_together, cells)),
            )
            for cells in rows
        )
        return sum(good - bad for good, bad in counts if good > 1)  # a title may hold one

    for separator in ";|\t":  # these never occur inside a number, as commas and spaces do
        if 2 * sum(separator in line for line in sample) > len(sample) and numbers(separator):
            tabs_align = separator == "\t" and len({line.count("\t") for line in sample[1:]}) > 1
            if not (tabs_align and len({len(line.split()) for line in sample[1:]}) == 1):
                return separator
    same_width = (
        len({len(re.split(r"\s{2,}|\t", line.strip())) for line in sample[len(sample) // 2 :]}) == 1
    )
    return max((",", GAPS, SPACES) if same_width else (",", SPACES), key=numbers)


def _is_run_together(cell: str) -> bool:
    """As the middle cell is when "0,5 13,6" is split at its decimal commas."""
    words = cell.split()
    return len(words) > 1 and all(map(readings, words))


def split_rows(name: str, text: str, separator: str, strict: bool = True) -> Iterator[Row]:
    """The rows that are not empty, with their cells stripped."""
    if separator in (SPACES, GAPS):
        rows: Iterator[tuple[int, list[str]]] = (
            (number, split_at_spaces(line, separator))
            for number, line in enumerate(text.split("\n"), 1)
        )
    else:
        rows = _split_csv(name, text, separator, strict)
    for number, cells in rows:
        comment = _COMMENT.match(cells[0]) if cells else None
        if comment and _LEAST_DEPTH.fullmatch(cells[0]) and sum(map(bool, cells)) > 1:
            comment = None
        if comment:
            cells[0] = cells[0][comment.end() :]
            cells = cells[1:] if separator in (SPACES, GAPS) and not cells[0] else cells
        mark = comment[1] if comment else ""
        if any(cells) or mark == ">":  # GMT starts a segment with that, even by itself
            yield Row(number, cells, mark)


def split_at_spaces(line: str, separator: str) -> list[str]:
    if separator == GAPS:
        return [cell.strip('"') for cell in re.split(r"\s{2,}|\t", line.strip())]
    if re.search(r'["(\[>]|eached', line):
        return [quoted or bare.strip() for quoted, bare in _WORDS.findall(line)]
    return line.split()


def _split_csv(
    name: str, text: str, separator: str, strict: bool
) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    start = 1
    try:
        for cells in reader:
            if (
                strict
                and reader.line_num - start > 2
                and any(cell.count("\n") > 2 and separator in cell for cell in cells)
            ):
                raise csv.Error("a quotation mark is not closed")
            yield start, [cell.strip() for cell in cells]
            start = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        if strict:
            raise InputError(f"{name}, row {start}: {error}.") from error
