"""Users' own text, such as the names of lines, wells and formations."""

from __future__ import annotations

import re
from typing import Any


def as_text(value: Any) -> str:
    """A cell or an attribute as a name: 7.0 is "7", and nothing is ""."""
    if value is None or value != value:
        return ""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value).strip()


def for_spreadsheet(text: str) -> str:
    """Text that a spreadsheet would run as a formula gets the apostrophe that marks it as text."""
    is_number = re.fullmatch(r"[-+]?\d+(\.\d+)?", text)
    return f"'{text}" if text.lstrip()[:1] in tuple("=+-@") and not is_number else text


def for_file_name(text: str) -> str:
    """Letters and digits of any script stay; whatever a file system might act on becomes _."""
    return re.sub(r"[^\w-]+", "_", text).strip("_")[:50] or "_"


def for_sorting(name: str) -> str:
    """P2 comes before P10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), name)


def for_shapefile(text: str) -> str:
    """At most the 254 bytes that a field holds, ending in an ellipsis if any were lost."""
    if len(text.encode()) <= 254:
        return text
    return text.encode()[:251].decode(errors="ignore") + "..."


#: What to do to every text that goes into a file with this ending.
TEXT_GUARDS = {".csv": for_spreadsheet, ".shp": for_shapefile}
