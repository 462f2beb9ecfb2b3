"""The spelling and order of the choices that several jobs share.

Processing models store a choice by its position, so these tuples only grow at the end.
This module imports no third-party package, so that algorithms can be listed without numpy.
"""

from __future__ import annotations

from collections.abc import Sequence

from .errors import InputError

INTERPOLATIONS = ("bilinear", "nearest", "cubic")
UNITS = ("auto", "mgal", "gu", "ugal")
DISTANCE_UNITS = ("auto", "m", "km", "ft", "mi")
DEPTH_UNITS = ("auto", "m", "ft")
REGIONALS = ("auto", "none", "constant", "linear", "quadratic", "cubic")
SHAPES = ("auto", "sphere", "horizontal-cylinder", "vertical-cylinder", "thin-fault")
COMPACTION_LAWS = "exponential", "parabolic"
DENSITY_MODELS = ("per-layer", "running-mean")
BASEMENT_RULES = ("scaled", "twice-mean")
DERIVATIVES = ("vertical-derivative", "horizontal-gradient", "total-gradient", "tilt")
FILTERS = ("upward", "regional", "residual", *DERIVATIVES)
SECTION_FORMATS = ("pdf", "png", "svg", "dxf", "gmt")


def check_choice(name: str, value: str, allowed: Sequence[str]) -> str:
    """Return `value`, or raise an error that lists what is allowed."""
    if value not in allowed:
        raise InputError(f"Unknown {name} {value!r}: expected one of {', '.join(allowed)}.")
    return value


def regional_order(regional: str) -> int | None:
    """The polynomial order of a named regional: -1 for none, None for auto."""
    position = REGIONALS.index(check_choice("regional", regional, REGIONALS))
    return position - 2 if position else None


def regional_name(order: int) -> str:
    """The inverse of `regional_order`."""
    return REGIONALS[order + 2]
