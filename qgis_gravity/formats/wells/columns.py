"""Which column of a table of tops holds what."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ...units import parse_length_unit
from ..places.positions import position_columns
from ..tables.headings import (
    DENSITY,
    FORMATION,
    WELL,
    Role,
    among,
)
from ..tables.table import Table
from .headings import (
    ANGLE,
    AZIMUTH,
    BED,
    DEPTH_KINDS,
    END,
    GROUND_WORDS,
    IS_BASE,
    OF_THE_ROCK,
    RIG,
    ROCKS,
    SUBSEA,
    THICKNESS,
)
from .points import are_apart, find_surface
from .wide import find_wide, formation_in

#: The roles that a user may choose a column for.
ROLES = "well", "formation", "top", "density", "x", "y", "distance", "ground"


@dataclass
class Columns:
    """Positions in the table; None for a column that it lacks.

    Attributes
    ----------
    tops
        By formation, in a table with a column for each. With a row for each top, the one key is "".
    subsea
        The tops' elevations, beside measured depths.
    ground, rig
        The elevation of the ground, and of the rig's floor from which depths were measured.
    end, base
        The well's total depth, and the base of each formation.
    angle, azimuth
        The hole's direction, if the tops are depths along it.
    crossing
        Counts the times that a well has crossed this top.
    other_depths, other_angles
        Those that give the tops again in another way, and angles that vertical tops do not need.
    is_log
        Whether the rows are a driller's beds, whose rocks may repeat.
    are_elevations
        Whether the tops are heights above sea level, although their heading does not say so.
    """

    tops: dict[str, int] = field(default_factory=dict)
    well: int | None = None
    formation: int | None = None
    density: int | None = None
    subsea: int | None = None
    ground: int | None = None
    rig: int | None = None
    end: int | None = None
    base: int | None = None
    angle: int | None = None
    azimuth: int | None = None
    crossing: int | None = None
    other_depths: list[int] = field(default_factory=list)
    other_angles: list[int] = field(default_factory=list)
    is_log: bool = False
    are_elevations: bool = False


def is_in_documented_order(table: Table, chosen: Mapping[str, str]) -> bool:
    """Without a header: well, formation, top, density, then the position."""
    has_names = any(table.headings) or chosen or table.unread_header
    return not has_names and len(table.headings) in (4, 5, 6) and 1 not in table.numeric_columns


def find_columns(table: Table, chosen: Mapping[str, str]) -> Columns:
    """Among the columns that the wells' positions have left."""
    if is_in_documented_order(table, chosen):
        return Columns({"": 2}, 0, 1, 3)
    given = {role: table.chosen(name) for role, name in chosen.items() if name}
    found = Columns()
    found.well = given["well"] if "well" in given else _well(table, given.get("formation"))
    found.formation = given["formation"] if "formation" in given else _formation(table, found.well)
    if found.formation is None and "well" not in given and are_apart(table, found.well):
        found.well = None
    found.density = table.find(DENSITY, chosen.get("density"))
    taken = {*given.values(), *position_columns(table), found.well, found.density}
    spare = [column for column in table.spare_numbers if column not in taken]

    def first(pattern: str) -> int | None:
        return next(iter(table.headed(spare, pattern)), None)

    is_height = among(r"elev\w*|level|height|rl|z|am?sl|ahd|od") + r"|\w+"
    found.ground = given.get(
        "ground", first(f"(?={among(GROUND_WORDS, 'tops?|depth|tvd|md')})({is_height})")
    )
    found.rig = first(rf"(?={among(rf'{RIG}|datum|ref[a-z]*', 'tops?|depth|tvd|md')})({is_height})")
    found.end = first(among(END, SUBSEA))
    spare = [column for column in spare if column not in (found.ground, found.rig, found.end)]
    angles = table.headed(spare, among(f"{ANGLE}|{AZIMUTH}"))
    spare = [column for column in spare if column not in angles]
    if found.formation is not None:
        found.base = first(f"(?={IS_BASE})(?!{among(SUBSEA)}$).*")
        found.crossing = first(r"obs(ervation)?( (no|number))?")
        is_of_rocks = table.headed([found.formation], ROCKS)
        found.is_log = found.base is not None or bool(is_of_rocks)
    if "top" in given:
        found.tops = {
            "" if found.formation is not None else formation_in(table, given["top"]): given["top"]
        }
    elif found.formation is not None:
        _find_long(
            table, [each for each in spare if each not in table.headed(spare, IS_BASE)], found
        )
    else:
        find_surface(table, spare, found)
        if not found.tops:
            find_wide(table, spare, found)
    _find_direction(table, angles, found)
    return found


def _find_direction(table: Table, spare: Sequence[int], found: Columns) -> None:
    """A hole's angles matter only where its tops are depths along it."""
    angles = table.headed(spare, among(ANGLE, f"{AZIMUTH}|{OF_THE_ROCK}"))
    azimuths = table.headed(spare, among(AZIMUTH, OF_THE_ROCK))
    top = next(iter(found.tops.values()))
    if found.subsea is not None or table.headed([top], among(rf"tvd\w*|vertical|{SUBSEA}")):
        found.other_angles = angles + azimuths
    elif len(angles) > 1:
        raise table.unclear("the hole's angle", candidates=angles)
    elif angles:
        found.angle, found.azimuth = angles[0], azimuths[0] if len(azimuths) == 1 else None


def _candidates(table: Table, role: Role, but: int | None) -> list[list[int]]:
    """The columns that match each of the role's patterns."""
    columns = [column for column in range(len(table.headings)) if column != but]
    return [
        [each for each in columns if re.fullmatch(pattern, table.heading(each).words)]
        for pattern in role.patterns
    ]


def _well(table: Table, formation: int | None) -> int | None:
    """Of a name and an identifier, the one that tells more wells apart."""
    *named, vague = _candidates(table, WELL, formation)
    columns = [column for tier in named for column in tier]
    columns = columns or sorted(vague, key=lambda each: each in table.numeric_columns)[:1]
    return max(columns, key=lambda column: len(set(table.texts(column)) - {""}), default=None)


def _formation(table: Table, well: int | None) -> int | None:
    for tier in _candidates(table, FORMATION, well):
        columns = [
            column
            for column in tier
            if column not in table.numeric_columns
            and not all(parse_length_unit(cell) for cell in table.texts(column) if cell)
        ]
        if columns:
            return max(columns, key=lambda column: len(set(table.texts(column))))
    numbered = _candidates(table, FORMATION, well)[0]  # layers 1, 2, 3 and so on
    if table.headed(table.numeric_columns, BED):  # beside which "surface" is an elevation
        return None
    is_long = well is None or len(set(table.texts(well))) < len(table.rows)
    return (
        numbered[0]
        if len(numbered) == 1 and is_long and numbered[0] in table.numeric_columns
        else None
    )


def _find_long(table: Table, spare: Sequence[int], found: Columns) -> None:
    spare = [column for column in spare if column != found.formation]
    vertical, plain, measured, subsea = (table.headed(spare, kind) for kind in DEPTH_KINDS)
    if found.ground is None:  # "Elevation" is the ground's if it is the same all down each well
        level = [column for column in subsea if _is_level(table, column, found.well)]
        if level and (vertical or plain or measured or len(subsea) > len(level)):
            found.ground, subsea = level[0], [each for each in subsea if each not in level]
    best = vertical or plain or measured or subsea
    if not best and found.base is None:
        found.base = next(iter(table.headed(spare, among(THICKNESS))), None)
    if not best and found.base is not None:
        best, found.is_log = [found.base], True
    best = table.headed(best, among("tops?|from")) or best
    if len({table.heading(column).all_words for column in best}) != 1 or (
        len({table.unit(column) for column in best}) < len(best)
    ):
        raise table.unclear("the top", candidates=best)
    found.tops = {"": best[0]}
    found.other_depths = sorted({*vertical, *plain, *measured, *subsea} - {best[0]})
    if best[0] in measured and subsea:
        found.subsea = subsea[0]


def _is_level(table: Table, column: int, well: int | None) -> bool:
    names = [""] * len(table.rows) if well is None else table.texts(well)
    pairs = {
        pair for pair in zip(names, table.texts(column)) if pair[1] and (pair[0] or well is None)
    }
    return len(pairs) == len(dict(pairs))
