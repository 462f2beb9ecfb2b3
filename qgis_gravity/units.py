"""Units of gravity and density, and the gravitational constant in the project's units."""

from __future__ import annotations

import math
import re
import unicodedata
from typing import NamedTuple

from .choices import UNITS, check_choice
from .errors import InputError

#: mGal per (g/cm3 x m)
GRAVITATIONAL_CONSTANT = 6.6743e-3

#: g/cm3. No pair of rocks or ores differs by more, so a larger number must be in kg/m3.
LARGEST_DENSITY = 25.0


class GravityUnit(NamedTuple):
    label: str
    in_mgal: float


MGAL = GravityUnit("mGal", 1.0)
GRAVITY_UNITS = {
    "mgal": MGAL,
    "gu": GravityUnit("um/s2 (g.u.)", 0.1),
    "ugal": GravityUnit("uGal", 1e-3),
}

_SPELLINGS = {
    r"(m|milli)gals?|mgl": MGAL,
    r"gu|gravityunits?|um(s|sec)2|microm(eters?|etres?)?(per)?(s2|second2|secondsquared)": (
        GRAVITY_UNITS["gu"]
    ),
    r"(u|micro)gals?": GRAVITY_UNITS["ugal"],
    r"nms2": GravityUnit("nm/s2", 1e-4),
    r"gals?": GravityUnit("Gal", 1e3),
    r"ms2": GravityUnit("m/s2", 1e5),
}


def parse_gravity_unit(text: str) -> GravityUnit | None:
    """Recognise a unit of gravity however it is spelled, or return None."""
    plain = unicodedata.normalize("NFKC", text).lower().replace("\N{GREEK SMALL LETTER MU}", "u")
    plain = re.sub(r"[^a-z0-9]", "", plain)
    return next((unit for form, unit in _SPELLINGS.items() if re.fullmatch(form, plain)), None)


def choose_gravity_unit(chosen: str, stated: str) -> tuple[GravityUnit, str]:
    """The unit to use, given the user's choice and the file's own word, and a line for the log."""
    in_file = parse_gravity_unit(stated)
    if check_choice("units", chosen, UNITS) != "auto":
        unit, why = GRAVITY_UNITS[chosen], "as chosen"
        if in_file not in (None, unit):
            why += f", although the file says {stated!r}"
    elif in_file:
        unit, why = in_file, "as the file states"
    else:
        found = f"the file's unit {stated!r} is not one of gravity" if stated else "none is stated"
        unit, why = MGAL, f"since {found}; set the units if that is wrong"
    return unit, f"Gravity is taken to be in {unit.label}, {why}."


def check_density_contrast(contrast: float | None) -> float | None:
    """Return a contrast in g/cm3, or None for one that is not given (None or 0)."""
    if not contrast:
        return None
    if not math.isfinite(contrast) or abs(contrast) > LARGEST_DENSITY:
        raise InputError(
            f"A density contrast of {contrast:g} g/cm3 is impossible. "
            "If it is in kg/m3, divide it by 1000."
        )
    return contrast
