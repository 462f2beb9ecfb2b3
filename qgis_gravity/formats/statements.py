"""What a file says of itself in words: in a heading, a title, a comment or its metadata."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import Callable

from ..units import parse_gravity_unit, parse_length_unit

#: A number, or a word: "Top_MDft" has three, and "uGal" two.
ATOM = re.compile(r"\d+(?:\.\d+)?|[A-Z]+(?![^\W\d_A-Z])|[A-Z]?[^\W\d_A-Z]+")
_MOST_ATOMS = 7  # in a unit, as in "10^-6 metres per second squared"
_LONGEST = 300  # characters of a line that are read

_OF_SOMETHING_ELSE = re.compile(
    r"err|accura|precis|uncert|std|sigma|drift|noise|contour|interval|correction|resolution", re.I
)
_BLANK = re.compile(
    r"(?i)\b(?:dumm(?:y|ies)|null|no ?_?data|missing|blank|undefined|gap ?value)\w*"
    r"(?:[ _]?(?:values?|data|are|is))*[\s:=]+(-?\d+(?:\.\d*)?(?:e[-+]?\d+)?)"
)


def find_unit(text: str, parse: Callable[[str], object]) -> tuple[int, int] | None:
    """The start and end of the longest run of words that `parse` knows; of equals, the last."""
    return max(_runs(text, parse), key=lambda run: (run[1] - run[0], run[0]), default=None)


def _runs(text: str, parse: Callable[[str], object]) -> Iterator[tuple[int, int]]:
    atoms = [atom.span() for atom in ATOM.finditer(text[:_LONGEST])]
    for index, (start, _) in enumerate(atoms):
        for _, end in atoms[index : index + _MOST_ATOMS]:
            if not re.search(r"[()\[\]]", text[start:end]) and parse(text[start:end]):
                yield start, end


def stated_gravity_unit(lines: Iterable[str], column: str = "") -> str:
    """The one unit of gravity that these lines state; empty if none, or if they state several.

    Of several, the one in a clause that names `column` is taken.
    """
    found = list(_statements(lines, r"gal|g\W?u\b|/\s*s|s\W{0,3}2|second|unit", parse_gravity_unit))
    named = [pair for pair in found if column and column.casefold() in pair[0].casefold()]
    return _only([unit for _, unit in named or found], parse_gravity_unit)


def stated_length_unit(lines: Iterable[str], topic: str) -> str:
    """The one unit of length that they state in a clause that matches the pattern `topic`."""
    found = list(_statements(lines, rf"{topic}|^\W*(length )?units?\W+\w+\W*$", parse_length_unit))
    named = [pair for pair in found if re.search(topic, pair[0], re.IGNORECASE)]
    return _only([unit for _, unit in named or found], parse_length_unit)


def stated_blanks(lines: Iterable[str]) -> set[float]:
    """The values that they declare to mean no data, as in "Dummy value: -99"."""
    return {float(value) for line in lines for value in _BLANK.findall(line[:_LONGEST])} - {0.0}


def _statements(
    lines: Iterable[str], pattern: str, parse: Callable[[str], object]
) -> Iterator[tuple[str, str]]:
    """Clauses with their units. "Accuracy 5 uGal" gives a quantity, and not the data's unit."""
    for line in lines:
        for clause in re.split(r"[,;]|\. ", unicodedata.normalize("NFKC", line[:_LONGEST])):
            if re.search(pattern, clause, re.IGNORECASE) and not _OF_SOMETHING_ELSE.search(clause):
                if parse is parse_length_unit:  # the m of m/s2 is no length
                    start, end = find_unit(clause, parse_gravity_unit) or (0, 0)
                    clause = clause[:start] + clause[end:]
                start, end = find_unit(clause, parse) or (0, 0)
                is_quantity = re.search(r"\d\s*$", clause[:start]) or (
                    clause[start:].startswith("0.") and not re.search(r"(?i)unit|\bin\b", clause)
                )
                if end and not is_quantity:
                    yield clause, clause[start:end]


def _only(units: list[str], parse: Callable[[str], object]) -> str:
    return units[0] if len(set(map(parse, units))) == 1 else ""
