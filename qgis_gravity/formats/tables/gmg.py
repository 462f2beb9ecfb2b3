"""A well as the modelling program gmg keeps it.

    elevation: -0.1
    x_position: 12.5
    Granite 0.46

Everything is in km, and z is down from sea level: this granite lies 560 m below the ground.
"""

from __future__ import annotations

import re
from pathlib import PurePath

from ...errors import InputError
from .table import Table

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)"
_START = re.compile(
    rf"(?im)^elevation:?[ \t]+({_NUMBER})[ \t]*\n+x[_ ]?(?:pos|loc)\w*:?[ \t]+({_NUMBER})[ \t]*$"
)
_HEADINGS = "well", "formation", "depth (m)", "distance (km)"


def parse_gmg_well(name: str, text: str) -> Table | None:
    """None if the text is not one."""
    start = _START.search(text[:2000])
    if not start:
        return None
    rows, numbers = [], []
    first = text.count("\n", 0, start.end()) + 1
    for number, line in enumerate(text[start.end() :].split("\n"), first):
        if line.strip() and not line.startswith("#"):
            pick = re.fullmatch(rf"(.*\S)\s+({_NUMBER})", line.strip())
            if not pick:
                raise InputError(f"{name}, row {number}, is not a name and a depth in km.")
            depth = 1000 * (float(pick[2]) - float(start[1]))
            rows.append([PurePath(name).stem, pick[1], f"{depth:.4f}", f"{float(start[2]):.6f}"])
            numbers.append(number)
    if not rows:
        raise InputError(f"{name} lists no tops.")
    note = (
        f"{name} was read as a well of the program gmg: in km, with z down from sea level, and "
        "with x as the distance along the line."
    )
    return Table(name, list(_HEADINGS), rows, numbers, notes=[note])
