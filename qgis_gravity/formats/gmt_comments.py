"""What the comments of a model file for `gmt talwani2d` say of its units.

The format has no place for units: GMT takes them from its flags. So people note them in a comment,
either in words or by quoting the command.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..errors import InputError

METRES_IN = {"m": 1.0, "km": 1000.0, "ft": 0.3048, "mi": 1609.344}

_AXES = {"x": r"x|distances?|horizontal", "z": r"z|depths?|vertical"}
_SPELLINGS = r"(?P<km>kms?|kilomet(?:er|re)s?)|(?P<m>m|met(?:er|re)s?)|(?P<ft>ft|feet)|"
_SPELLINGS += r"(?P<mi>miles)"

# A unit counts only where it is given as one: "x in km" and "z (km)", but not "a 12 km line".
_LENGTH = re.compile(
    rf"(?:^|\b(?:in|are|units?|{'|'.join(_AXES.values())})[\s/]+|[(\[_:=]\s*)"
    rf"(?:{_SPELLINGS})(?![\w/^-]|\s*\d)"
)
_CONTRASTS = {
    "kg/m3": r"kg\s*(?:/|per|[_.])?\s*(?:m|cubic met)",
    "g/cm3": r"(?<![a-z])gr?m?\s*(?:/|per|[_.])?\s*c[mc]|(?<![a-z])(?:t|mg)/m\W*3",
}


class Stated(NamedTuple):
    """The units of x, of z and of the contrasts; each is empty if the comments do not give it."""

    x: str
    z: str
    contrast: str
    is_z_up: bool


def stated_in(name: str, comments: Sequence[str]) -> Stated:
    """`name` is the file's, for an error."""
    found: dict[str, set[str]] = {"x": set(), "z": set(), "": set()}
    for comment in comments:
        for axis, unit in _lengths(comment):
            found[axis].add(unit)
    text = "\n".join(comments)
    return Stated(
        _only(name, "x", found["x"] or found[""]),
        _only(name, "z", found["z"] or found[""]),
        _only(name, "the contrasts", contrast_units(text)),
        bool(re.search(r"talwani2d.*\s-A\b|(?i:\bz(?: is| axis)*(?: positive)? up)", text)),
    )


def contrast_units(text: str) -> set[str]:
    return {unit for unit, spelling in _CONTRASTS.items() if re.search(spelling, text.lower())}


def _lengths(comment: str) -> Iterator[tuple[str, str]]:
    """Each unit, with the axis that is named before it; or with none, for all lengths."""
    for flag in re.findall(r"(?<!\S)-M([hz]+)\b", comment):
        yield from (("x" if letter == "h" else "z", "km") for letter in flag)
    words, start = comment.lower(), 0
    for match in _LENGTH.finditer(words):
        before, start = words[start : match.end()].replace("_", " "), match.end()
        axes = [axis for axis, names in _AXES.items() if re.search(rf"\b(?:{names})\b", before)]
        yield from ((axis, str(match.lastgroup)) for axis in axes or [""])


def _only(name: str, what: str, units: set[str]) -> str:
    if len(units) > 1:
        raise InputError(
            f"The comments of {name} give {what} in both {' and '.join(sorted(units))}. Keep one."
        )
    return next(iter(units), "")
