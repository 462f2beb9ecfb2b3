"""The words in the headings of a table of wells."""

from __future__ import annotations

import re

from ..tables.headings import among, split_heading

SUBSEA = r"tvdss|tvd ss|sstvd|ss|subsea|sub sea|tvdmsl|am?sl|bsl|msl|ahd|od|elev\w*|z|rl"
RIG = r"r?kb|b?rt|df|kelly|rotary|derrick|rig"
END = r"td|total|final|eoh|drilled|hole depth|well depth"
_BASE = r"base|bottom|bot|to"
NO_DEPTH = rf"{END}|thick\w*|water|twt|owt|time|err\w*|units?|pvd|x|y|age"
BED = r"bed( m)?"
THICKNESS = r"thick\w*"
ANGLE = r"dip|plunge|inc|incl\w*|angle|devi|deviation|zenith|tilt"
AZIMUTH = r"az|azi\w*|azm|bearing|brg|trend|dir|direction|dipdir"
OF_THE_ROCK = (
    r"bed\w*|basement|horizon|layer|strat\w*|formation|struct\w*|foliation|fault|core|std|standard"
)
GROUND_WORDS = r"ground|gl|collar|surface elev\w*|land surface|dem|topo\w*"

#: From the best to the worst: vertical, plain and measured depths, and elevations.
#: A base's depth says "to" or "base", but so may a top's.
DEPTH_KINDS = (
    among(r"tvd\w*|vertical", rf"{NO_DEPTH}|{SUBSEA}"),
    among(r"tops?|depth|from|teufe|tiefe|pick", rf"{NO_DEPTH}|{SUBSEA}|md|measured"),
    among(r"md|measured", rf"{NO_DEPTH}|{SUBSEA}"),
    among(SUBSEA, rf"{NO_DEPTH}|{GROUND_WORDS}|{RIG}|datum|ref\w*"),
)
IS_BASE = rf"(?!.*\b(depth to (?!base\b)\w|top\b)).*\b({_BASE})\b.*"
ROCKS = among(r"lith\w*|rock|geology|material|soil|description")


def is_subsea(heading: str) -> bool:
    return bool(re.fullmatch(among(SUBSEA), split_heading(heading).all_words))


def is_measured(heading: str) -> bool:
    return bool(re.fullmatch(among("md|measured"), split_heading(heading).all_words))


def is_from_rig(heading: str) -> bool:
    """Oil wells' depths are, unless the heading says that they are from the ground."""
    pattern = among(rf"{RIG}|md|measured|tvd\w*", r"b?gl|bgs|ground")
    return bool(re.fullmatch(pattern, split_heading(heading).all_words))
