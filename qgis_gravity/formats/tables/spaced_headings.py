"""Headings of several words, above columns that only spaces or tabs part."""

from __future__ import annotations

import re

from .delimited import SPACES, split_at_spaces
from .headings import is_unit

_LABEL = re.compile(r"(?i)^\W*((columns?|fields?|format)\s*[:=])?\s*")
_OF_A_TITLE = re.compile(r"(?i)\b(vs|versus|against|and|over|across|for|are|is)\b")

#: How surely two neighbouring words belong to one heading: the first pattern that matches counts.
_BONDS = (
    (3, r".* (of|in|to|along|from|above|below|at|[(\[].*)|(of|in|along|above|below|at) .*"),
    (3, r"rock type|top (depth|md|tvd\w*)"),
    (3, r"free air|(bouguer|air|free.air|isostatic|terrain) (anom\w*|corr\w*)\.?"),
    (3, r"(simple|complete|residual) bouguer|(obs\w*|abs\w*|normal|theor\w*)\.? (grav\w*|g)"),
    (3, r".* (no|nr|id|name|number|coord\w*|values?|deg\w*|min|minutes|sec|seconds)\.?"),
    (2, r".* (anom\w*|corr\w*|err\w*|dev\w*|level|[\d.,]+\w?|(wgs|nad|gda|agd|ed|etrs)\d+)\.?"),
    (2, r"(utm|mga|amg|gps|grid|local|ground|collar|total|measured|true|vertical|std)\.? .*"),
    (2, r"(bouguer|residual|air|free.air) grav\w*|(to|top) .*"),
    (2, r"lat\w* ([ns]|north|south)|lon\w* ([ew]|east|west)"),
    (1, r".* (top|fm|gp|utm|mga|amg)\.?|(station|surface|bulk) (elev\w*|height|density)"),
)
_SURE = 3


def regroup(line: str, width: int) -> list[str] | None:
    """The line as so many headings; None if it cannot be cut so in just one way."""
    line = _LABEL.sub("", re.sub(" ?\N{NO-BREAK SPACE} ?", " ", line)).strip()
    for separator in (r"\t+", r"\s{2,}|\t", r"\s*[,;|]\s*"):
        cells = re.split(separator, line)
        if len(cells) == width:
            return [cell.strip(' "') for cell in cells]
    if _OF_A_TITLE.search(line):
        return None

    words: list[str] = []
    bonds: list[int] = []  # for each word, with the one before it
    for stretch in re.split(r"\s{2,}|\t", line):  # a wide gap always parts two headings
        own = split_at_spaces(stretch, SPACES)
        words += own
        bonds += [0, *map(_bond, own, own[1:])]
    for least in range(_SURE + 1, 0, -1):
        starts = [place for place, bond in enumerate(bonds) if bond < least]
        if len(starts) == width:
            return [" ".join(words[a:b]) for a, b in zip(starts, [*starts[1:], len(words)])]
    return None


def _bond(word: str, following: str) -> int:
    if is_unit(following):
        return _SURE
    if word.endswith((")", "]")):  # a unit ends its heading
        return 0
    pair = " ".join([word, re.sub(r"(?<=.) ?[(\[].*", "", following)])
    return next((bond for bond, form in _BONDS if re.fullmatch(form, pair.lower())), 0)
