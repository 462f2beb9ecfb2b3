"""What a column's heading says: what the column holds, and in which unit."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from ...units import parse_density_unit, parse_gravity_unit, parse_length_unit
from ..statements import ATOM, find_unit

_DEGREES = r"deg|degs|dega|degrees?|decimal degrees|dd|\N{DEGREE SIGN}"

#: The datums that depths and heights are measured from, which are often joined to the unit.
_DATUMS = r"md|tvd\w*|r?kb|b?rt|df|ss|b?gl|bgs|am?sl|bsl|msl|ahd|od|bsf"

#: Words that stand in brackets and are no unit.
_ASIDES = rf"{_DATUMS}|utm|mga|amg|local|grid|[nsew]{{1,4}}|measured|vertical|subsea|top|base|line"


class Heading(NamedTuple):
    """In lower case, the words outside any brackets and all the words; and the unit as spelled.

    A lone unknown word in brackets is taken for a unit too, so that it is not passed over.
    """

    words: str
    all_words: str
    unit: str

    @property
    def in_degrees(self) -> bool:
        return bool(re.fullmatch(_DEGREES, self.unit.lower()))


class Role(NamedTuple):
    """Something that a column may hold. Each of the `patterns` is tried in turn on the `words`."""

    label: str
    patterns: tuple[str, ...]


def among(words: str, but_not: str = "") -> str:
    """The pattern for a heading that has one of these words, and none of `but_not`."""
    return (rf"(?!.*\b({but_not})\b)" if but_not else "") + rf".*\b({words})\b.*"


_NO_PLACE = r"err\w*|sd|std|sigma|acc\w*|offset|false|corr\w*|min\w*|sec\w*|grad\w*|dist\w*|units?"
UNCERTAINTY = r"err\w*|sigma|\u03c3|std\w*|st dev|sd|sdev|deviation|unc|uncert\w*|accuracy|fehler"
_GRID = r"(utm|mga|amg|gk|coord\w*)( ?\d+)?"

DISTANCE = Role(
    "distance",
    (
        among(
            r"dist(?!urb|rict)\w*|chainage|entfernung|abstand|afstand", r"offset|off|err\w*|units?"
        ),
        r"d|s|pos|position",
    ),
)
EAST = Role(
    "x",
    (
        among(r"x|east|eastings?|rechtswert|ost|este|xcoord\w*|xutm|utm[xe]|coordx", _NO_PLACE),
        rf"({_GRID} ?)?e( ?{_GRID})?|rw",
    ),
)
NORTH = Role(
    "y",
    (
        among(r"y|north|northings?|hochwert|norde?|norte|ycoord\w*|yutm|utm[yn]|coordy", _NO_PLACE),
        rf"({_GRID} ?)?n( ?{_GRID})?|hw",
    ),
)
LONGITUDE = Role(
    "x",
    (
        among(
            r"(d|dec|dd)?long?(dd?|deg)?|longit\w*|lng|lange|laenge|\u0434\u043e\u043b\w*",
            _NO_PLACE,
        ),
        r"lambda|lam|\u03bb",
    ),
)
LATITUDE = Role(
    "y",
    (
        among(r"(d|dec|dd)?lat(dd?|deg)?|latit\w*|breite|\u0448\u0438\u0440\w*", _NO_PLACE),
        r"phi|\u03c6",
    ),
)
ELEVATION = Role(
    "elevation",
    (among(r"elev\w*|height|hgt|alt|altitude|topo\w*|dem|hohe|hoehe|cota|rl", r"corr\w*"), r"z|h"),
)
_LINES = r"line|profile?|perfil|traverse|transect|segment|section|track|linie|ligne|linea"
LINE = Role("line", (rf"((survey|flight|flt) ?)?({_LINES})( ?(id|name|no|nr|num|number))?",))
PART = Role("part", (r"part",))
WELL = Role(
    "well",
    (
        r"(well ?(bore)?|(bore|drill) ?hole|bore|hole|bh|dh|bohrung|wlb)( ?(id|name|no|number))?",
        among(r"uwi|api|wellbore|well (id|name|label|identifier)"),
        r"name|id|site( ?(id|name|no))?",
    ),
)
_UNITS = r"formation|form|fm|horizon|layer|unit|strat\w*|surface|marker|picks?"
FORMATION = Role(
    "formation",
    (
        rf"({_UNITS})( ?name)?",
        among(rf"{_UNITS}|tops? name|lsu name", r"type|code|id|source|quality|interp\w*|date"),
        r"(tops?|member|zone|lith\w*|geology|rock( type)?)( ?(name|code|1))?",
        among(_UNITS),
        r"material|soil( type)?|description",
        r"name",
    ),
)
DENSITY = Role("density", (among(r"density|dens|dichte|rho|rhob|\u03c1", r"contrast|err\w*"),))

#: Words that tell a header from a title, whatever their columns turn out to hold.
_MEASURES = (
    Role("gravity", (among(r"boug\w*|[cs]?ba|anom\w*|resid\w*|d?g|g[zb]|grav\w*|schwere|value"),)),
    Role("top", (among(r"top|depth|tvd\w*|md|from"),)),
)
ROLES = (
    DISTANCE,
    EAST,
    NORTH,
    LONGITUDE,
    LATITUDE,
    LINE,
    PART,
    WELL,
    FORMATION,
    DENSITY,
    *_MEASURES,
)


def is_unit(text: str) -> bool:
    parsers = parse_length_unit, parse_gravity_unit, parse_density_unit
    return any(parse(text) for parse in parsers) or bool(re.fullmatch(_DEGREES, text.lower()))


@lru_cache(maxsize=4096)
def split_heading(heading: str) -> Heading:
    """The unit may stand anywhere: "Distance (km) W-E" and "km_distance" have the same."""
    text = unicodedata.normalize("NFKC", heading[:200]).strip()
    text = re.sub(rf"(?i)(?<![a-z])(m|ft)({_DATUMS})(?![a-z])", r"\1 \2", text)
    text = re.sub(r"(?i)(?<![a-z])(md|tvd|tvdss|depth|top|elev|dist)(m|ft|km)\b", r"\1 \2", text)
    units = []
    for parse in (parse_gravity_unit, parse_density_unit, is_unit):
        start, end = find_unit(text, parse) or (0, 0)
        if end:
            units.append(text[start:end])
            text = f"{text[:start]} {text[end:]}"
    bracket = r"[(\[]([^()\[\]]*)[)\]]"
    units += [
        word
        for word in map(str.strip, re.findall(bracket, text))
        if re.fullmatch(r"[^\W\d_]+|\N{DEGREE SIGN}", word)
        and not re.fullmatch(_ASIDES, word.lower())
    ]
    return Heading(_words(re.sub(bracket, " ", text)), _words(text), units[0] if units else "")


def _words(text: str) -> str:
    plain = "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))
    return " ".join(word for word in map(str.lower, ATOM.findall(plain)) if word != "in")


def matching(role: Role, headings: Sequence[str]) -> list[int]:
    """The positions of the headings that fit a role best."""
    words = [split_heading(heading).words for heading in headings]
    for pattern in role.patterns:
        found = [index for index, each in enumerate(words) if re.fullmatch(pattern, each)]
        if found:
            return found
    return []
