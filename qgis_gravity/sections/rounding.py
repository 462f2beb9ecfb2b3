"""Figures with no more digits than their intervals allow."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, Callable

_FINEST = 0.1  # of a metre or a degree

DEGREES, DENSITY = "\N{DEGREE SIGN}", " g/cm\N{SUPERSCRIPT THREE}"


def _unit_of(number: float) -> float:
    """That of its first digit."""
    return max(10.0 ** math.floor(math.log10(max(abs(number), _FINEST))), _FINEST)


def _to(step: float, number: float, rounding: Callable[[float], float] = round) -> str:
    """A number that is small beside the step keeps two digits, so as to match its picture."""
    step = min(step, _unit_of(number / 10))
    return f"{step * rounding(round(number / step, 6)):,.1f}".removesuffix(".0")


def _step(row: Mapping[str, Any], name: str, value: float) -> float:
    """That of the second digit of half the interval, as is usual for a stated error.

    No figure has more than three digits, and one whose interval has no end has two.
    """
    low, high = row.get(f"{name}_lo"), row.get(f"{name}_hi")
    if low is None:
        return _unit_of(value / 100)
    return _unit_of(value / 10 if high is None else max((high - low) / 20, value / 100))


def best(row: Mapping[str, Any], name: str, unit: str = " m") -> str:
    """The field NAME_m or NAME_deg, rounded by its interval, NAME_lo to NAME_hi."""
    value = row[f"{name}_deg" if unit == DEGREES else f"{name}_m"]
    return _to(_step(row, name, value), value) + unit


def interval(row: Mapping[str, Any], name: str, unit: str = " m") -> str:
    """It is rounded outwards, so that it never looks narrower than it is. Empty if it has none."""
    low, high = row.get(f"{name}_lo"), row.get(f"{name}_hi")
    if low is None or (high is not None and high - low < _FINEST / 2):
        return ""
    step = _step(row, name, row[f"{name}_deg" if unit == DEGREES else f"{name}_m"])
    if high is None:
        return f"{_to(step, low, math.floor)}{unit} or more"
    return f"{_to(step, low, math.floor)} to {_to(step, high, math.ceil)}{unit}"


def ranged(row: Mapping[str, Any], name: str, unit: str = " m") -> str:
    ends = interval(row, name, unit)
    return best(row, name, unit) + (f" (95%: {ends})" if ends else "")


def density(contrast: float, digits: int = 2) -> str:
    return f"{contrast:+.{digits}g}{DENSITY}"
