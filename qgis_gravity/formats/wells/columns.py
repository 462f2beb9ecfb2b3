"""Which column of a table of tops holds what."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ...errors import InputError
from ...units import parse_length_unit
from ..places.positions import find_positions, position_columns
from ..tables.headings import (
    DENSITY,
    DISTANCE,
    FORMATION,
    WELL,
    Role,
    among,
    is_unit,
    split_heading,
)
from ..tables.numbers import is_missing
from ..tables.table import Table
from .names import is_basement, is_crystalline
from .unreached import MET

#: The roles that a user may choose a column for.
ROLES = "well", "formation", "top", "density", "x", "y", "distance", "ground"

_SUBSEA = r"tvdss|tvd ss|sstvd|ss|subsea|sub sea|tvdmsl|am?sl|bsl|msl|ahd|od|elev\w*|z|rl"
_RIG = r"r?kb|b?rt|df|kelly|rotary|derrick|rig"
_END = r"td|total|final|eoh|drilled|hole depth|well depth"
_BASE = r"base|bottom|bot|to"
_NO_DEPTH = rf"{_END}|thick\w*|water|twt|owt|time|err\w*|units?|pvd|x|y|age"
THICKNESS = r"thick\w*"
_ANGLE = r"dip|plunge|inc|incl\w*|angle|devi|deviation|zenith|tilt"
_AZIMUTH = r"az|azi\w*|azm|bearing|brg|trend|dir|direction|dipdir"
_OF_THE_ROCK = (
    r"bed\w*|basement|horizon|layer|strat\w*|formation|struct\w*|foliation|fault|core|std|standard"
)
_GROUND_WORDS = r"ground|gl|collar|surface elev\w*|land surface|dem|topo\w*"

#: From the best to the worst. A base's depth says "to" or "base", but so may a top's.
_VERTICAL, _PLAIN, _MEASURED, _ELEVATION = DEPTH_KINDS = (
    among(r"tvd\w*|vertical", rf"{_NO_DEPTH}|{_SUBSEA}"),
    among(r"tops?|depth|from|teufe|tiefe|pick", rf"{_NO_DEPTH}|{_SUBSEA}|md|measured"),
    among(r"md|measured", rf"{_NO_DEPTH}|{_SUBSEA}"),
    among(_SUBSEA, rf"{_NO_DEPTH}|{_GROUND_WORDS}|{_RIG}|datum|ref\w*"),
)
_IS_BASE = rf"(?!.*\b(depth to (?!base\b)\w|top\b)).*\b({_BASE})\b.*"

#: Numbers that a table with a column for each formation may hold besides.
_NO_FORMATION = among(
    rf"{_NO_DEPTH}|{_RIG}|{_GROUND_WORDS}|offset|year|date|spud\w*|zone|id|fid|objectid|no|number|"
    r"index|api|uwi|permit|licen[cs]e|section|sec|township|twp|range|rge|county|"
    rf"{_ANGLE}|{_AZIMUTH}|{MET}|code|datum|yield|diameter|diam|dia|casing|gravity|bouguer|"
    r"[sdpr]?wl|wt|gwl|dtw|static|level|strike|drawdown|screen|pump|pumping|flowrate|discharge|rate|ph|"
    r"ec|tds|salinity|conductivity|temp|temperature|bht|pressure|porosity|recovery|rqd|cost|"
    r"epsg|srid|crs|d[xy]|ns|ew|accuracy|quality|remarks?|comments?|notes?|status|flag|line|sheet"
)
_ABBREVIATION = re.compile(r"(?i)(?!(ash|mud|ice|ore|cap|sst|lst|mst)$)[a-z]{1,3}")
_ROCKS = among(r"lith\w*|rock|geology|material|soil|description")
_FILLERS = rf"tops?|depth|to|of|the|md|tvd|m|ft|feet|met(?:re|er)s|{_SUBSEA}|{_RIG}"
_FILLER = rf"(?i)(?<![^\W_])({_FILLERS})(?![^\W_])"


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


def is_subsea(heading: str) -> bool:
    return bool(re.fullmatch(among(_SUBSEA), split_heading(heading).all_words))


def is_measured(heading: str) -> bool:
    return bool(re.fullmatch(among("md|measured"), split_heading(heading).all_words))


def is_from_rig(heading: str) -> bool:
    """Oil wells' depths are, unless the heading says that they are from the ground."""
    pattern = among(rf"{_RIG}|md|measured|tvd\w*", r"b?gl|bgs|ground")
    return bool(re.fullmatch(pattern, split_heading(heading).all_words))


def find_place(table: Table, chosen: Mapping[str, str], lacks_crs: bool) -> tuple[int, ...]:
    """The columns of x and y, that of distances, or none for a layer's own points.

    `chosen` holds, by role, the name or position of a column.
    """
    unknown = chosen.keys() - set(ROLES)
    if unknown:
        raise InputError(f"A wells table has no {min(unknown)!r}: expected {', '.join(ROLES)}.")
    if table.points is not None:
        return ()
    if _is_in_documented_order(table, chosen):
        return tuple(range(4, len(table.headings)))
    is_distance = chosen.get("distance") and not (chosen.get("x") or chosen.get("y"))
    chosen_pair = chosen.get("x"), chosen.get("y")
    pair = None if is_distance else find_positions(table, chosen_pair, lacks_crs)
    distance = None if pair else table.find(DISTANCE, chosen.get("distance"))
    return pair or (() if distance is None else (distance,))


def _is_in_documented_order(table: Table, chosen: Mapping[str, str]) -> bool:
    """Without a header: well, formation, top, density, then the position."""
    has_names = any(table.headings) or chosen or table.unread_header
    return not has_names and len(table.headings) in (4, 5, 6) and 1 not in table.numeric_columns


def find_columns(table: Table, chosen: Mapping[str, str]) -> Columns:
    """Among the columns that the wells' positions have left."""
    if _is_in_documented_order(table, chosen):
        return Columns({"": 2}, 0, 1, 3)
    given = {role: table.chosen(name) for role, name in chosen.items() if name}
    found = Columns()
    found.well = given["well"] if "well" in given else _well(table, given.get("formation"))
    found.formation = given["formation"] if "formation" in given else _formation(table, found.well)
    found.density = table.find(DENSITY, chosen.get("density"))
    taken = {*given.values(), *position_columns(table), found.well, found.density}
    spare = [column for column in table.spare_numbers if column not in taken]

    def first(pattern: str) -> int | None:
        return next(iter(table.headed(spare, pattern)), None)

    is_height = among(r"elev\w*|level|height|rl|z|am?sl|ahd|od") + r"|\w+"
    found.ground = given.get(
        "ground", first(f"(?={among(_GROUND_WORDS, 'tops?|depth|tvd|md')})({is_height})")
    )
    found.rig = first(
        rf"(?={among(rf'{_RIG}|datum|ref[a-z]*', 'tops?|depth|tvd|md')})({is_height})"
    )
    found.end = first(among(_END, _SUBSEA))
    spare = [column for column in spare if column not in (found.ground, found.rig, found.end)]
    angles = table.headed(spare, among(f"{_ANGLE}|{_AZIMUTH}"))
    spare = [column for column in spare if column not in angles]
    if found.formation is not None:
        found.base = first(f"(?={_IS_BASE})(?!{among(_SUBSEA)}$).*")
        found.crossing = first(r"obs(ervation)?( (no|number))?")
        is_of_rocks = table.headed([found.formation], _ROCKS)
        found.is_log = found.base is not None or bool(is_of_rocks)
    if "top" in given:
        found.tops = {
            "" if found.formation is not None else _name(table, given["top"]): given["top"]
        }
    elif found.formation is not None:
        _find_long(
            table, [each for each in spare if each not in table.headed(spare, _IS_BASE)], found
        )
    else:
        _find_wide(table, spare, found)
    _find_direction(table, angles, found)
    return found


def _find_direction(table: Table, spare: Sequence[int], found: Columns) -> None:
    """A hole's angles matter only where its tops are depths along it."""
    angles = table.headed(spare, among(_ANGLE, f"{_AZIMUTH}|{_OF_THE_ROCK}"))
    azimuths = table.headed(spare, among(_AZIMUTH, _OF_THE_ROCK))
    top = next(iter(found.tops.values()))
    if found.subsea is not None or table.headed([top], among(rf"tvd\w*|vertical|{_SUBSEA}")):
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


def _find_wide(table: Table, spare: Sequence[int], found: Columns) -> None:
    """A column for each formation; or a single one of depths, which is the basement's."""
    names = [name for name in ([] if found.well is None else table.texts(found.well)) if name]
    if len(set(names)) < len(names) and len(set(names)) < 0.7 * len(table.rows):
        raise table.unclear("the formation")
    floors = [  # although no well has reached it, or its cells are not understood
        column
        for column in table.spare
        if column not in table.numeric_columns
        and _is_floor(table.headings[column])
        and all(re.search(r"\d", cell) or is_missing(cell) for cell in table.sampled_cells[column])
    ]
    spare = [column for column in [*spare, *floors] if _may_be_a_top(table, column)]
    spare = _without_stray_abbreviations(table, spare)
    named = [column for column in spare if _name(table, column)]
    unnamed = [column for column in spare if column not in named]
    heights = [column for column in unnamed if is_subsea(table.headings[column])]
    depths = [column for column in unnamed if column not in heights]
    if found.ground is None and heights and (named or depths):
        found.ground = heights[0]
    has_basement = any(_is_floor(_name(table, column)) for column in named)
    are_tops = table.headed(named, among(rf"tops?|depth|md|tvd\w*|{_SUBSEA}"))
    if depths and not (has_basement or are_tops):
        if len(depths) > 1:
            raise table.unclear("the top", candidates=depths)
        found.tops = {"": depths[0]}
        return
    if found.end is None and depths:
        found.end = depths[0]
    if are_tops:
        named = [each for each in named if each in are_tops or _is_floor(_name(table, each))]
    for column in sorted(named, key=lambda each: _rank(table, each)):
        if found.tops.setdefault(_name(table, column), column) != column:
            found.other_depths.append(column)
    if not found.tops:
        raise table.unclear("the formation", "the top")


def _without_stray_abbreviations(table: Table, columns: list[int]) -> list[int]:
    """Three letters among names that are spelled out more likely stand for a measurement.

    They stay if one of them could be the basement, or if all the formations above it are so short.
    """
    named = [each for each in columns if _name(table, each)]
    short = [each for each in named if _ABBREVIATION.fullmatch(table.headings[each])]
    floors = [each for each in named if _is_floor(_name(table, each))]
    if floors and (len(short) == 1 or len(short + floors) < len(named)):
        return [each for each in columns if each not in short]
    return columns


def _is_floor(name: str) -> bool:
    return is_basement(name) or is_crystalline(name)


def _may_be_a_top(table: Table, column: int) -> bool:
    """Not if it is headed as something else, or has a unit that is no length, such as L/s."""
    heading = table.headings[column]
    unit = table.unit(column)
    has_other_unit = re.search(r"[%\N{DEGREE SIGN}]|[(\[][^)\]]*/", heading) or (
        is_unit(unit) and not parse_length_unit(unit)
    )
    return not (has_other_unit or table.headed([column], _NO_FORMATION))


def _rank(table: Table, column: int) -> int:
    """Of several columns for one formation, depths come before elevations."""
    heading = table.headings[column]
    return 2 if is_subsea(heading) else int(is_measured(heading))


def _name(table: Table, column: int) -> str:
    """The formation in a heading such as "Top_Shale (m MD)"."""
    heading = re.sub(r"[(\[].*?[)\]]", " ", table.headings[column])
    heading = re.sub(r"^(Top|Depth(?:To)?)(?=[A-Z])", "", heading)
    return " ".join(re.sub(_FILLER, " ", heading).replace("_", " ").split()).strip(" .-,:")
