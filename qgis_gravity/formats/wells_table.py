"""Wells from a table that has a row for each formation top."""

from __future__ import annotations

import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..inversion.wells import LEAST_CONTRAST, Well
from ..sampling.blanks import blank_warnings, mask_blanks
from ..units import LARGEST_DENSITY, parse_density_unit
from .headings import DENSITY, DISTANCE, EAST, FORMATION, NORTH, TOP, WELL
from .profile_table import filled_down, read_positions
from .table import Table

_ROLES = {
    "well": WELL,
    "formation": FORMATION,
    "top": TOP,
    "density": DENSITY,
    "x": EAST,
    "y": NORTH,
    "distance": DISTANCE,
}
_LIGHTEST, _DENSEST = 0.8, 8.0  # g/cm3: ice is 0.9, and massive ore 5


@dataclass(frozen=True)
class Borehole:
    """A well before it is put on a line.

    It has either a `point` or, as the position of `column`, a distance along every line.
    `present` says which of the formations it met.
    """

    name: str
    column: Well
    present: tuple[bool, ...]
    point: tuple[float, float] | None


@dataclass(frozen=True)
class Wells:
    """`formations` go from the top down to the basement. A `crs` of None is that of the lines."""

    formations: tuple[str, ...]
    boreholes: tuple[Borehole, ...]
    crs: Any
    summary: str


class _Row(NamedTuple):
    position: int
    where: str
    formation: str
    top: float
    density: float


def read_wells(table: Table, columns: Mapping[str, str] | None = None, crs: Any = None) -> Wells:
    """`columns` holds, by role (see `_ROLES`), the name or position of a chosen column."""
    found = _find_columns(table, columns or {})
    names = filled_down(table.texts(found["well"])) if "well" in found else [""] * len(table.rows)
    tops = table.lengths(found["top"])
    table.notes += blank_warnings(table.name, mask_blanks(tops))
    densities, unit = _densities(table, found["density"])
    places, crs = _places(table, found, crs)

    spelled: dict[str, str] = {}
    by_well: dict[str, list[_Row]] = {}
    for index, (name, formation) in enumerate(zip(names, table.texts(found["formation"]))):
        name = spelled.setdefault(f"well {_plain(name)}", name or table.name)
        where = f"{table.name}, well {name}, row {table.row_numbers[index]}"
        if not formation:
            raise InputError(f"{where}: the formation has no name.")
        formation = spelled.setdefault(_plain(formation), formation)
        by_well.setdefault(name, []).append(
            _Row(index, where, formation, tops[index], densities[index])
        )
    for rows in by_well.values():
        _check_well(rows)

    formations = _succession(list(by_well.values()))
    met = [row for rows in by_well.values() for row in rows if not np.isnan(row.top)]
    usual = {
        name: float(np.mean([row.density for row in met if row.formation == name]))
        for name in formations
    }
    boreholes = tuple(_borehole(name, rows, usual, places) for name, rows in by_well.items())
    if not any(borehole.column.basement for borehole in boreholes):
        raise InputError(
            f"{met[-1].where}: the basement is at the surface in every well, so there is nothing "
            "to trace."
        )
    summary = (
        f"{table.name}: {len(boreholes)} well(s), with {formations[-1]} as the basement and "
        f"densities in {unit}."
    )
    return Wells(formations, boreholes, crs, summary)


def _plain(name: str) -> str:
    """The same for two ways of typing one name."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")


def _find_columns(table: Table, chosen: Mapping[str, str]) -> dict[str, int]:
    unknown = chosen.keys() - _ROLES.keys()
    if unknown:
        raise InputError(f"A wells table has no {min(unknown)!r}: expected {', '.join(_ROLES)}.")
    if not any(table.headings) and not chosen and len(table.headings) in (4, 5, 6):
        # Without a header, the documented order: well, formation, top, density, then the position.
        roles = [
            "well",
            "formation",
            "top",
            "density",
            *([], ["distance"], ["x", "y"])[len(table.headings) - 4],
        ]
        if 1 not in table.numeric_columns:
            return dict(zip(roles, range(6)))
    found = {name: table.find(role, chosen.get(name)) for name, role in _ROLES.items()}
    for name in ("formation", "top", "density"):
        if found[name] is None:
            raise table.unclear(f"the {name}")
    return {name: column for name, column in found.items() if column is not None}


def _densities(table: Table, column: int) -> tuple[Array, str]:
    """In g/cm3. No rock's density is ambiguous between that and kg/m3, so each value tells."""
    stated = table.unit(column)
    if stated and parse_density_unit(stated) is None:
        raise InputError(f"{table.name}, {table.label(column)}: {stated!r} is not g/cm3 or kg/m3.")
    values = table.numbers(column, assume=".")
    mask_blanks(values)
    in_kg = values > LARGEST_DENSITY
    return np.where(in_kg, values / 1000, values), "kg/m3" if in_kg.any() else "g/cm3"


def _places(table: Table, found: Mapping[str, int], crs: Any) -> tuple[Array, Any]:
    """For each row its x and y, or its distance."""
    if table.points is not None:
        return table.points, crs or table.crs
    if "x" in found and "y" in found:
        return read_positions(table, found["x"], found["y"], crs)
    if "distance" in found:
        return table.lengths(found["distance"])[:, None], None
    raise InputError(
        f"The wells in {table.name} have no positions. Add columns x and y, or dist_m for the "
        "distance along the line, or use a layer of points."
    )


def _check_well(rows: Sequence[_Row]) -> None:
    above = None
    for index, row in enumerate(rows):
        if row.formation in [earlier.formation for earlier in rows[:index]]:
            raise InputError(
                f"{row.where}: {row.formation} is listed twice. Give each its own name."
            )
        if np.isnan(row.top):
            continue
        if row.top < 0:
            raise InputError(
                f"{row.where}: the top is {row.top:g} m. Give depths below the surface, not "
                "elevations."
            )
        if above and row.top < above.top:
            raise InputError(
                f"{row.where}: the tops are out of order. {row.formation} at {row.top:g} m is "
                f"above {above.formation} at {above.top:g} m. List them from the surface down."
            )
        if not _LIGHTEST <= row.density <= _DENSEST:
            found = (
                "missing" if np.isnan(row.density) else f"{row.density:g} g/cm3, which no rock has"
            )
            raise InputError(
                f"{row.where}: the density of {row.formation} is {found}. Give the density "
                "itself, not a contrast."
            )
        above = row
    last = rows[-1]
    if np.isnan(last.top) or (last.top > 0 and all(np.isnan(row.top) for row in rows[:-1])):
        raise InputError(
            f"{last.where}: the basement is missing. A well's last row must be the basement, "
            "with its top, below at least one formation."
        )


def _succession(wells: Sequence[Sequence[_Row]]) -> tuple[str, ...]:
    """The one order of formations that all the wells agree with."""
    ends = [rows[-1] for rows in wells]
    covers = {row.formation for rows in wells for row in rows[:-1]}
    basement = max(
        ends, key=lambda row: (row.formation not in covers, "basement" in row.formation.casefold())
    )
    for end in ends:
        if end.formation != basement.formation:
            raise InputError(
                f"{end.where}: the basement is missing. The well ends in {end.formation}, and "
                f"others in {basement.formation}. Every well's last row must be the same basement."
            )
    above: dict[str, list[str]] = {}
    for rows in wells:
        met = [row for row in rows if not np.isnan(row.top)]
        for index, row in enumerate(met):
            above.setdefault(row.formation, []).extend(each.formation for each in met[:index])
        try:
            order = tuple(TopologicalSorter(above).static_order())
        except CycleError as error:
            clash = next(row for row in reversed(met) if row.formation in error.args[1])
            raise InputError(
                f"{clash.where}: {clash.formation} is out of the order that the other wells have."
            ) from error
    # Formations that no well has together go in the order of their rows, if that is consistent.
    for rows in wells:
        listed = [row.formation for row in rows if row.formation in above]
        for upper, lower in zip(listed, listed[1:]):
            above[lower].append(upper)
    with suppress(CycleError):
        order = tuple(TopologicalSorter(above).static_order())
    return order


def _borehole(
    name: str, rows: Sequence[_Row], usual: Mapping[str, float], places: Array
) -> Borehole:
    """`usual` has the mean density of every formation, in order."""
    met = {row.formation: row for row in rows if not np.isnan(row.top)}
    tops = np.fmin.accumulate([met[each].top if each in met else np.nan for each in usual][::-1])[
        ::-1
    ]
    densities = [met[each].density if each in met else density for each, density in usual.items()]
    placed = [places[row.position] for row in rows if np.isfinite(places[row.position]).all()]
    if not placed:
        raise InputError(f"{rows[0].where}: the well has no position.")
    on_map = len(placed[0]) == 2
    # What lies above the first top belongs to the first formation that is there.
    first = min(map(list(usual).index, met))
    tops[:first] = 0.0
    tops[first] *= first == 0 or first == len(tops) - 1
    column = Well(0.0 if on_map else float(placed[0][0]), tuple(tops.tolist()), tuple(densities))
    if (
        column.basement
        and abs(column.contrasts @ column.thicknesses) < LEAST_CONTRAST * column.basement
    ):
        raise InputError(
            f"{rows[-1].where}: there is no density contrast between the basement and the "
            "formations above it, so gravity cannot trace them."
        )
    point = (float(placed[0][0]), float(placed[0][1])) if on_map else None
    return Borehole(name, column, tuple(each in met for each in usual), point)
