"""What the names in a table of tops mean, however they were typed."""

from __future__ import annotations

import re
import unicodedata

_TOTAL_DEPTH = re.compile(
    r"(driller'?s |logger'?s |final |well )?(t\.? ?d|total depth|eoh|end of (hole|well|bore)|"
    r"bottom( of)? ?(hole|well)|final depth|endteufe)( \(.*\)| md| tvd)?"
)
_DATUM = re.compile(r"kb|rkb|rt|gl|kelly bushing|ground( level| surface)?|datum|msl|sea level")
_BASEMENT = re.compile(
    r"basement|bed ?rock|rock ?head|crystalline|pre-?cambrian|grundgebirge|socle|basamento|"
    "\u0444\u0443\u043d\u0434\u0430\u043c\u0435\u043d\u0442"
)
_ABOVE_BASEMENT = re.compile(r"wash|weather|above|base (of )?|regolith")


def plain_name(name: str) -> str:
    """The same for two ways of typing one name."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")


def is_total_depth(name: str) -> bool:
    return bool(_TOTAL_DEPTH.fullmatch(plain_name(name.replace("_", " "))))


def is_datum(name: str) -> bool:
    return bool(_DATUM.fullmatch(plain_name(name)))


def is_basement(name: str) -> bool:
    name = plain_name(name)
    return bool(_BASEMENT.search(name)) and not _ABOVE_BASEMENT.search(name)
