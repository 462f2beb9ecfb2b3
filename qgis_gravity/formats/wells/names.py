"""What the names in a table of tops mean, however they were typed."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache

_TOTAL_DEPTH = re.compile(
    r"(driller'?s |logger'?s |final |well )?(t\.? ?d|total depth|eoh|end of (hole|well|bore)|"
    r"bottom( of)? ?(hole|well)|(hole|well) bottom|final depth|endteufe)( \(.*\)| md| tvd)?"
)
_DATUM = re.compile(r"kb|rkb|rt|gl|kelly bushing|ground( level| surface)?|datum|msl|sea level")
_BASEMENT = re.compile(
    r"basement|bed ?rock|rock ?head|crystalline|pre-?cambrian|grundgebirge|socle|basamento|"
    "\u0444\u0443\u043d\u0434\u0430\u043c\u0435\u043d\u0442"
)
_ABOVE_BASEMENT = re.compile(r"wash|weather|above|base (of )?|regolith")
_CRYSTALLINE = re.compile(
    r"granit|granodiorit|gneis|schist|migmatit|amphibolit|granulit|diorit|gabbro|tonalit|syenit|"
    r"monzonit|pegmatit|charnockit|greenstone|phyllit|metamorphic"
)
_LOOSE = re.compile(r"\b(sand|gravel|boulders?|cobbles?|clasts?|conglomerate|decomposed)\b")
_NO_FORMATION = re.compile(
    r"(.* )?((ground ?)?water ?(level|table|strike|struck|cut)s?|[sr]wl|casing|screen|pump|"
    r"owc|goc|gwc|fwl|(oil|gas).(oil|water) contact|core loss|no (recovery|sample|core))( .*)?"
)

#: The name of all that lies above the basement, if the table has no other.
FILL = "Fill"


@lru_cache(maxsize=4096)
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


def is_crystalline(name: str) -> bool:
    """Whether it is a rock that forms the basement wherever nothing else is named as that."""
    name = plain_name(name)
    is_fresh = not (_ABOVE_BASEMENT.search(name) or _LOOSE.search(name))
    return is_fresh and bool(_CRYSTALLINE.search(name))


def is_no_formation(name: str) -> bool:
    """Whether it is something else that drillers note at a depth, such as the water level."""
    return bool(_NO_FORMATION.fullmatch(plain_name(name.replace("_", " "))))


def bases_among(names: Collection[str]) -> set[str]:
    """Those such as "Hugin Base", beside which there is a "Hugin Top"."""
    plain = set(map(plain_name, names))
    return {
        name
        for name in names
        for top, count in [re.subn(r"^base\b|\bbase$", "top", plain_name(name))]
        if count and top in plain
    }
