"""Units of gravity and density, and the gravitational constant in the project's units."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple, TypeVar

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

_Unit = TypeVar("_Unit")

# Spellings, in lower case and without punctuation.
_GRAVITIES = {
    r"(m|milli)gals?|mgl|105ms2": MGAL,
    r"gu|gravityunits?|um(s|sec)2|microm(eters?|etres?)?(per)?(s2|second2|secondsquared)": (
        GRAVITY_UNITS["gu"]
    ),
    r"(u|micro)gals?": GRAVITY_UNITS["ugal"],
    r"nms2": GravityUnit("nm/s2", 1e-4),
    r"gals?": GravityUnit("Gal", 1e3),
    r"ms2": GravityUnit("m/s2", 1e5),
}
_LENGTHS = {
    r"m|met(er|re)s?": 1.0,
    r"kms?|kilomet(er|re)s?": 1000.0,
    r"ft|feet|foot": 0.3048,
    r"mi|miles?": 1609.344,
}
_DENSITIES = {r"gm?(cm3|cc|ml)|(t|mg)m3": 1.0, r"kgm3": 1e-3}


def parse_gravity_unit(text: str) -> GravityUnit | None:
    """Recognise a unit of gravity however it is spelled, or return None."""
    return _look_up(text, _GRAVITIES)


def parse_length_unit(text: str) -> float | None:
    """The metres in a unit of length, or None."""
    return _look_up(text, _LENGTHS)


def parse_density_unit(text: str) -> float | None:
    """The g/cm3 in a unit of density, or None."""
    return _look_up(text, _DENSITIES)


def _look_up(text: str, spellings: Mapping[str, _Unit]) -> _Unit | None:
    plain = unicodedata.normalize("NFKC", text).lower().replace("\N{GREEK SMALL LETTER MU}", "u")
    plain = re.sub(r"[\W_]", "", plain)
    return next((unit for form, unit in spellings.items() if re.fullmatch(form, plain)), None)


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
