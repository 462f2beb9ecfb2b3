"""Units of gravity, length and density, and the gravitational constant in the project's units."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from .choices import DEPTH_UNITS, UNITS, check_choice
from .errors import InputError

#: mGal per (g/cm3 x m)
GRAVITATIONAL_CONSTANT = 6.6743e-3

#: g/cm3. No pair of rocks or ores differs by more, so a larger number must be in kg/m3.
LARGEST_DENSITY = 25.0
_SMALLEST_CONTRAST = 1e-6


class GravityUnit(NamedTuple):
    label: str
    in_mgal: float


MGAL = GravityUnit("mGal", 1.0)
GRAVITY_UNITS = {
    "mgal": MGAL,
    "gu": GravityUnit("um/s2 (g.u.)", 0.1),
    "ugal": GravityUnit("uGal", 1e-3),
}

#: By the power of ten that turns them into mGal.
_LABELS = {-4: "nm/s2", -3: "uGal", -1: "um/s2 (g.u.)", 0: "mGal", 2: "mm/s2", 3: "Gal", 5: "m/s2"}

# Spellings, in lower case and without punctuation.
_PREFIXES = {"": 0, "c|centi": -2, "m|mill?i|\u043c": -3, "u|mu|mi[ck]ro|\u043c\u043a": -6}
_PREFIXES["n|nano"] = -9
_SECOND = r"(s|secs?|seconds?)"
_PER_SECOND_SQUARED = rf"(per)?({_SECOND}(2|squared?|(per)?{_SECOND})|square{_SECOND})"
_BASES = {rf"(m|met(er|re)s?){_PER_SECOND_SQUARED}|nkg1?": 5, "gals?|\u0433\u0430\u043b": 3}
_GRAVITIES = {
    f"({prefix})({base})": power + scale
    for prefix, scale in _PREFIXES.items()
    for base, power in _BASES.items()
}
_GRAVITIES.update({"mgl": 0, "gu|gravityunits?": -1})
_POWER_OF_TEN = re.compile(
    r"[x*]?\s*(?:(?:1(?:\.0*)?e|10\W*?(?=-)|10\s*(?:\^|\*\*))(-?\d+)|0\.(0*1))"
)
_LENGTHS = {
    r"m|met(er|re)s?": 1.0,
    r"kms?|kilomet(er|re)s?": 1000.0,
    r"ft|feet|(international)?foot": 0.3048,
    r"(ft|foot|feet)us|us(survey)?(ft|foot|feet)": 1200 / 3937,
    r"mi|miles?": 1609.344,
}
_DENSITIES = {r"gr?m?(per)?(cm3|cc|ml|c3)|(t|mg)m3": 1.0, r"kg(per)?m3": 1e-3}


def parse_gravity_unit(text: str) -> GravityUnit | None:
    """Recognise a unit of gravity however it is spelled, or return None.

    >>> [parse_gravity_unit(text).in_mgal for text in ("um/s/s", "1e-6 m s-2", "0.1 mGal")]
    [0.1, 0.1, 0.1]
    """
    text = _normal(text).strip()
    factor = _POWER_OF_TEN.match(text)
    rest = text[factor.end() :] if factor else text
    power = _look_up(rest.lstrip(" x*"), _GRAVITIES)
    if power is None or re.fullmatch(r"m[ _]?ss", rest):  # that is metres subsea
        return None
    if factor:  # "10^5 m/s2" is written for values that were multiplied by that
        power -= abs(int(factor[1][:4])) if factor[1] else len(factor[2])
    size = float(f"1e{power:.0f}")
    return GravityUnit(_LABELS.get(int(power), f"units of {size:g} mGal"), size) if size else None


def parse_length_unit(text: str) -> float | None:
    """The metres in a unit of length, or None."""
    return _look_up(text, _LENGTHS)


def parse_density_unit(text: str) -> float | None:
    """The g/cm3 in a unit of density, or None."""
    return _look_up(text, _DENSITIES)


def _normal(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).lower().replace("\N{MINUS SIGN}", "-")
    return text.replace("\N{GREEK SMALL LETTER MU}", "u")


def _look_up(text: str, spellings: Mapping[str, float]) -> float | None:
    plain = re.sub(r"[\W_]", "", _normal(text))
    return next((unit for form, unit in spellings.items() if re.fullmatch(form, plain)), None)


def choose_gravity_unit(chosen: str, stated: str) -> tuple[GravityUnit, str]:
    """The unit to use, given the user's choice and the file's own word, and a line for the log."""
    in_file = parse_gravity_unit(stated)
    unit = GRAVITY_UNITS.get(check_choice("units", chosen, UNITS)) or in_file or MGAL
    why = _reason(chosen, stated, in_file, unit, "gravity")
    return unit, f"Gravity is taken to be in {unit.label}, {why}."


def choose_length_unit(chosen: str, stated: str, what: str) -> tuple[float, str]:
    """As `choose_gravity_unit`, giving metres. `what` is a plural, such as "Distances"."""
    in_file = parse_length_unit(stated)
    metres = parse_length_unit(chosen) or in_file or 1.0
    label = chosen if chosen != "auto" else stated if in_file else "m"
    why = _reason(chosen, stated, in_file, metres, "length")
    return metres, f"{what} are taken to be in {label}, {why}."


def choose_elevation_unit(chosen: str, stated: str) -> tuple[float, str]:
    check_choice("DEM units", chosen, DEPTH_UNITS)
    return choose_length_unit(chosen, stated, "The DEM's elevations")


def _reason(chosen: str, stated: str, in_file: object, taken: object, quantity: str) -> str:
    if chosen != "auto":
        if in_file in (None, taken):
            return "as chosen"
        return f"as chosen, although the file says {stated!r}"
    if in_file:
        return "as the file states"
    found = f"the file's unit {stated!r} is not one of {quantity}" if stated else "none is stated"
    return f"since {found}; set the units if that is wrong"


def check_density_contrast(contrast: float | None) -> float | None:
    """Return a contrast in g/cm3, or None for one that is not given (None or 0)."""
    if not contrast:
        return None
    if not math.isfinite(contrast) or abs(contrast) > LARGEST_DENSITY:
        raise InputError(
            f"A density contrast of {contrast:g} g/cm3 is impossible. "
            "If it is in kg/m3, divide it by 1000."
        )
    if abs(contrast) < _SMALLEST_CONTRAST:
        raise InputError(
            f"A density contrast of {contrast:g} g/cm3 is too small to have any gravity. Rocks "
            "usually differ by 0.05 to 1."
        )
    return contrast
