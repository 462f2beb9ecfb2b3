"""What a column's heading says: what the column holds, and in which unit."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

from ..units import parse_density_unit, parse_gravity_unit, parse_length_unit


class Role(NamedTuple):
    """Something that a column may hold.

    `patterns` match the words of a heading, in lower case and without the unit. Each is tried in
    turn, so "Bouguer" wins over "Observed gravity" in a table that has both.
    """

    label: str
    patterns: tuple[str, ...]


_NOT_THE_VALUE = (
    r"(?!.*\b(corr\w*|err\w*|std|sd|sigma|uncert\w*|density|reg|regional|fit\w*|calc\w*)\b)"
)

DISTANCE = Role("distance", (r"(.* )?(dist\w*|chainage|entfernung)( .*)?", r"d|s|pos|position"))
EAST = Role(
    "x",
    (
        r"(\w+ )?(x|east|easting|rechtswert)( coord\w*| utm)?|e|utm ?e|xcoord",
        r"lon|long|longitude|lng",
    ),
)
NORTH = Role(
    "y",
    (r"(\w+ )?(y|north|northing|hochwert)( coord\w*| utm)?|utm ?n|ycoord", r"lat|latitude", r"n"),
)
GRAVITY = Role(
    "gravity",
    (
        _NOT_THE_VALUE + r".*\b(boug\w*|cba|sba|ba)\b.*",
        _NOT_THE_VALUE + r".*\b(anom\w*|resid\w*)\b.*",
        _NOT_THE_VALUE + r".*\b(g|gz|gb|dg|grav\w*|schwere|value)\b.*",
    ),
)
LINE = Role("line", (r"(line|profile)( ?(id|name|no|number))?",))
PART = Role("part", (r"part",))
WELL = Role("well", (r"(well|bore ?hole|hole|bh)( ?(id|name|no))?|uwi", r"name"))
FORMATION = Role("formation", (r"(formation|fm|horizon|layer|unit|strat\w*)( ?name)?",))
TOP = Role("top", (r"(formation |depth (to )?)?top( depth| tvd)?", r"depth|tvd|md|from|depth from"))
DENSITY = Role("density", (r"(bulk )?(density|dens|rho|rhob|\u03c1)",))

ROLES = (DISTANCE, EAST, NORTH, GRAVITY, LINE, PART, WELL, FORMATION, TOP, DENSITY)


def is_unit(text: str) -> bool:
    return any(parse(text) for parse in (parse_length_unit, parse_gravity_unit, parse_density_unit))


def split_heading(heading: str) -> tuple[str, str]:
    """The words of a heading and its unit: "Distance (km)" and "distance_km" give the same."""
    heading = unicodedata.normalize("NFKC", heading).strip()
    unit = ""
    bracket = re.search(r"[(\[]([^()\[\]]*)[)\]]\W*$", heading)
    if bracket:
        heading, unit = heading[: bracket.start()], re.sub(r"(?i)^in ", "", bracket[1].strip())
    else:
        starts = [
            match.end() for match in re.finditer(r"[\s_,./-]+|(?<=[a-z])(?=[A-Z])", heading[:100])
        ]
        start = next((start for start in [0, *starts] if is_unit(heading[start:])), len(heading))
        heading, unit = heading[:start], heading[start:]
    plain = "".join(
        c for c in unicodedata.normalize("NFD", heading) if not unicodedata.combining(c)
    )
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).lower())
    return " ".join(word for word in words if word != "in"), unit


def matching(role: Role, headings: list[str]) -> list[int]:
    """The positions of the headings that fit a role best."""
    parts = [split_heading(heading[:200]) for heading in headings]
    for pattern in role.patterns:
        found = [index for index, (words, _) in enumerate(parts) if re.fullmatch(pattern, words)]
        if found:
            return found
    if role is GRAVITY:
        return [index for index, (_, unit) in enumerate(parts) if parse_gravity_unit(unit)]
    return []
