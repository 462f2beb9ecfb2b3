"""Landmark's ZMAP+ grids.

    ! comments
    @name, GRID, values on a line
    width of a value, blank as a number, blank as text, implied decimals, first column
    rows, columns, least x, greatest x, least y, greatest y
    0, 0, 0
    @

The values follow column by column from the west, each from north to south. The limits are those
of the outermost nodes. GDAL takes them for the cells' edges, and writes them so.
"""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...limits import MOST_BYTES
from ...sampling.grid import Grid
from ..decoding import decode, read_bytes
from .band import unit_in_words, unreadable
from .lattice import check_size, lattice_transform

_HEADER = r"(?ims)^[ \t]*@[^\n]*,\s*GRID\s*,[^\n]*\n(.*?)^[ \t]*@[^\n]*\n"


def is_zmap(start: bytes) -> bool:
    return bool(re.search(rb"(?im)^[ \t]*@[^\n]*,\s*GRID\s*,", start))


def read_zmap(path: Path) -> Grid:
    text = decode(path.name, read_bytes(path, MOST_BYTES))
    try:
        return _parse(path.name, text)
    except InputError:
        raise
    except (ValueError, OverflowError) as error:
        raise unreadable(path.name, error) from error


def _parse(name: str, text: str) -> Grid:
    header = re.search(_HEADER, text)
    lines = _without_comments(header[1]) if header else []
    if not header or len(lines) < 2:
        raise ValueError("its header is incomplete")
    width, blank, blank_text, decimals, first_column = [*map(str.strip, lines[0].split(",")), ""][
        :5
    ]
    rows, columns, west, east, south, north = map(float, lines[1].replace(",", " ").split()[:6])
    rows, columns = int(rows), int(columns)
    check_size(name, rows, columns, 8)

    body = _without_comments(text[header.end() :])
    if sum(len(line.split()) for line in body) == rows * columns:
        words = (word for line in body for word in line.split())
    else:  # values that fill their width run together
        skipped, size = int(first_column or 1) - 1, int(width)
        words = (
            line[start : start + size].strip()
            for line in body
            for start in range(skipped, len(line.rstrip()), size)
        )
    blanks, scale = {blank, blank_text, ""}, 10.0 ** -int(decimals or 0)
    values: Array = np.fromiter(
        (
            np.nan
            if word in blanks
            else float(word) * (scale if word.lstrip("-+").isdigit() else 1)
            for word in words
        ),
        float,
    )
    if len(values) != rows * columns:
        raise ValueError(
            f"its header claims {rows * columns:,} values and it holds {len(values):,}"
        )
    for marker in (each for each in (blank, blank_text) if re.fullmatch(r"[-+.\dEe]*\d\.?", each)):
        values[np.isclose(values, float(marker), rtol=1e-7, atol=0)] = np.nan

    comments = text[: header.start()].split("\n")
    to_edges = any("Created by GDAL" in line for line in comments)
    if min(rows, columns) < 2:
        raise ValueError("it has a single row or column")
    across, up = (east - west) / (columns - 1 + to_edges), (north - south) / (rows - 1 + to_edges)
    transform = lattice_transform(
        west + to_edges * across / 2, south + to_edges * up / 2, across, up, rows
    )
    unit = unit_in_words(comments)
    return Grid.from_array(name, values.reshape(columns, rows).T, transform, unit=unit)


def _without_comments(text: str) -> list[str]:
    """Petrel writes a line that starts with a plus before the values, and a value may do so too."""
    return [
        line
        for line in text.split("\n")
        if line.strip() and not re.match(r"\s*(!|\+(?![\d.]))", line)
    ]
