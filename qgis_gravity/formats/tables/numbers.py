"""Numbers as people and spreadsheets write them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

_MISSING = re.compile(
    r"|-+|\*+|\?|\.|#?n/?a|#n/?v|n\.[ad]\.|nd|[-+]?nan|null|none|absent", re.IGNORECASE
)
_DASHES = dict.fromkeys(map(ord, "\u2212\u2010\u2011\u2012\u2013\u2014"), "-")


def _form(decimal: str, thousands: str) -> re.Pattern[str]:
    groups = f"[{thousands} '\u2019]"
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:{groups}[0-9]{{3}})+)"
    fraction = rf"[{decimal}][0-9]{'*' if decimal == '.' else '+'}"
    return re.compile(rf"[-+]?(?:{whole}(?:{fraction})?|[{decimal}][0-9]+)(?:[eEdD][-+]?[0-9]+)?")


_FORMS = {".": _form(".", ","), ",": _form(",", ".")}


def _tidy(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).translate(_DASHES)
    cell = cell.strip()
    if cell[:1] in "('=" or cell[-1:] == "-":  # accounting negatives, and numbers kept as text
        cell = re.sub(r"^'|^=\"(.*)\"$", r"\1", cell)
        cell = re.sub(r"^\(([^-+]+)\)$|^([^-+]+)-$", r"-\1\2", cell)
    return cell


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(_tidy(cell)))


def readings(cell: str) -> dict[str, float]:
    """The cell's value for each decimal mark ("." or ",") under which it is a number."""
    cell = _tidy(cell)
    return {
        mark: float(
            re.sub(rf"[^-+0-9eEdD{mark}]", "", cell).replace(",", ".").lower().replace("d", "e")
        )
        for mark, form in _FORMS.items()
        if form.fullmatch(cell)
    }


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that the cells prove to be in use: "2,5" proves a comma, "2,500" nothing."""
    found = (readings(cell) for cell in cells if "," in cell or "." in cell)
    return {mark for values in found if len(values) == 1 for mark in values}


def is_angle(cell: str) -> bool:
    """Whether it is plainly degrees, as 59:35:12 and 14.98 W are, although no number."""
    is_marked = re.search(r"\N{DEGREE SIGN}|:.*:|^[NSEW].*\d[ .]\d|\d[ .]\d.*[NSEW]$", cell)
    return bool(is_marked) and sexagesimal(cell) is not None


def sexagesimal(cell: str) -> float | None:
    """Degrees from text such as 59\N{DEGREE SIGN}35'12.5"N, 59:35:12.5 or 14.98 W."""
    cell = _tidy(cell).upper()
    found = re.fullmatch(r"([-+NSEW]?)\s*(\d[\d.]*(?:[^\w.]+\d[\d.]*){0,2})\W*([NSEW]?)", cell)
    parts = re.findall(r"\d+(?:\.\d*)?", found[2]) if found else []
    if not found or len(parts) > 3 or any(float(part) >= 60 for part in parts[1:]):
        return None
    size = sum(float(part) / 60**place for place, part in enumerate(parts))
    return -size if set(found[1] + found[3]) & set("-SW") else size
