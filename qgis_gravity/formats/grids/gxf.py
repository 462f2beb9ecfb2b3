"""Geosoft's Grid eXchange Format, revision 3, in every #SENSE, plain or compressed."""

from __future__ import annotations

import math
import re
from pathlib import Path

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...limits import MOST_BYTES
from ...sampling.grid import Grid
from ...units import parse_length_unit
from ..decoding import decode, read_bytes
from .band import unit_in_words, unreadable
from .geosoft_crs import CrsNames, gxf_crs
from .lattice import check_size, lattice_transform

#: By #SENSE: whether a stored row runs up or down the map, and whether the first point is at the
#: top and at the right. #XORIGIN and #YORIGIN are the bottom left point in every case.
_SENSES = {
    1: (False, False, False),
    -1: (True, False, False),
    2: (True, True, False),
    -2: (False, True, False),
    3: (False, True, True),
    -3: (True, True, True),
    4: (True, False, True),
    -4: (False, False, True),
}
_FIRST_DIGIT, _BASE = 37, 90
_BLANK, _REPEAT = ord("!"), ord('"')
_CHUNK = 1 << 20


def is_gxf(start: bytes) -> bool:
    return all(re.search(rb"(?im)^#" + word, start) for word in (rb"POIN\w*\s*$", rb"ROWS\s*$"))


def read_gxf(path: Path, names: CrsNames) -> Grid:
    text = decode(path.name, read_bytes(path, MOST_BYTES))
    try:
        return _parse(path.name, text, names)
    except InputError:
        raise
    except ValueError as error:
        raise unreadable(path.name, error) from error


def _objects(text: str) -> dict[str, list[list[str]]]:
    """The lines under each label, split into their fields. A backslash continues a line.

    A label counts by its first four letters, except for the two that start with MAP_.
    """
    objects = {}
    for label, lines in re.findall(
        r"(?m)^#(\w+).*\n((?:(?!#).*\n)*)", re.sub(r"\\\s*\n", "", text)
    ):
        objects[label[: 5 if label.upper().startswith("MAP_") else 4].upper()] = [
            [field.strip('"').strip() for field in re.findall(r'"[^"]*"|[^\s,]+', line)]
            for line in lines.split("\n")
            if line.strip()
        ]
    return objects


def _parse(name: str, text: str, names: CrsNames) -> Grid:
    start = re.search(r"(?im)^#GRID[ \t]*$", text)
    if not start:
        raise ValueError("it has no #GRID")
    objects = _objects(text[: start.start()])
    # Some programs put quotes about a whole line of numbers.
    header = {
        label: re.split(r"[\s,]+", " ".join(lines[0])) for label, lines in objects.items() if lines
    }

    def number(label: str, default: float | None = None, position: int = 0) -> float:
        words = header.get(label[:4], [])[position:]
        if not words and default is not None:
            return default
        if (
            not words
            or not re.fullmatch(r"[-+.0-9eE]+", words[0])
            or not math.isfinite(float(words[0]))
        ):
            raise ValueError(f"its #{label} is missing or is not a number")
        return float(words[0])

    points, rows, digits = int(number("POINTS")), int(number("ROWS")), int(number("GTYPE", 0))
    sense = _SENSES.get(int(number("SENSE", 1)))
    if sense is None or digits not in range(9):
        raise ValueError("its #SENSE or #GTYPE is not one that the format has")
    check_size(name, rows, points, 8)
    body = text[start.end() :]
    values = _decompress(body, digits, rows * points) if digits else _plain(body)
    if len(values) != rows * points:
        raise ValueError(f"its header claims {rows * points:,} values and it holds {len(values):,}")
    if not digits and "DUMM" in header and header["DUMM"] != ["*"]:
        with np.errstate(over="ignore"):
            values[values.astype(np.float32) == np.float32(number("DUMMY"))] = np.nan
    with np.errstate(over="ignore", invalid="ignore"):
        values = values.reshape(rows, points) * number("TRANSFORM", 1.0) + number(
            "TRANSFORM", 0.0, 1
        )

    spacing = number("PTSEPARATION", 1.0), number("RWSEPARATION", 1.0)
    vertical, from_top, from_right = sense
    if vertical:
        values, spacing = values.T, spacing[::-1]
    values = values[:: 1 if from_top else -1, :: -1 if from_right else 1]
    origin = number("XORIGIN", 0.0), number("YORIGIN", 0.0)
    transform = lattice_transform(*origin, *spacing, len(values), number("ROTATION", 0.0))
    unit = " ".join(header.get("TRAN", [])[2:]) or unit_in_words(
        [*text[: text.index("#")].split("\n"), " ".join(header.get("TITL", []))]
    )
    grid = Grid.from_array(name, values, transform, unit=unit)
    if "UNIT" in header:
        *words, metres = header["UNIT"]
        is_angle = re.match(r"(?i)deg|grad|rad", header["UNIT"][0])
        stated = number("UNIT", 0.0, len(words)) if words and metres[:1].isdigit() else None
        grid.metres = None if is_angle else stated or parse_length_unit(" ".join(header["UNIT"]))
    if objects.get("MAP_P"):
        grid.crs, grid.crs_note = gxf_crs(name, objects["MAP_P"], objects.get("MAP_D", []), names)
    return grid


def _plain(body: str) -> Array:
    """A piece at a time: a list of all the words would take ten times the memory."""
    pieces, start = [np.empty(0)], 0
    while start < len(body):
        end = body.find("\n", start + _CHUNK)
        end = len(body) if end < 0 else end
        words = body[start:end].replace(",", " ").replace("*", "nan").split()
        pieces.append(np.array(list(map(float, words))))
        start = end
    return np.concatenate(pieces)


def _decompress(body: str, digits: int, expected: int) -> Array:
    """Base-90 words. One of ! is a blank; one of quotes is followed by a count and a value."""
    codes = np.frombuffer(re.sub(r"\s", "", body).encode(), np.uint8)
    if len(codes) % digits:
        raise ValueError("it ends in the middle of a value")
    words = codes.reshape(-1, digits)
    blank, repeat = words[:, 0] == _BLANK, np.flatnonzero(words[:, 0] == _REPEAT)
    values = (words - float(_FIRST_DIGIT)) @ float(_BASE) ** np.arange(digits)[::-1]
    values[blank] = np.nan
    counts = np.ones(len(words))
    if len(repeat) and (repeat[-1] + 2 >= len(words) or (np.diff(repeat) < 3).any()):
        raise ValueError("a repeat lacks its count or its value")
    counts[repeat + 2] = values[repeat + 1]
    counts[repeat] = counts[repeat + 1] = 0
    if not (counts >= 0).all() or counts.sum() != expected:
        raise ValueError(f"it does not hold the {expected:,} values that its header claims")
    if (words[(counts > 0) & ~blank] - np.uint8(_FIRST_DIGIT) >= _BASE).any():
        raise ValueError("it holds a character that is no base-90 digit")
    return np.repeat(values, counts.astype(int))
