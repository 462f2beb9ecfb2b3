"""Drillers' logs, in which a rock may come back lower down, as one succession of formations."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import groupby

import numpy as np

from ...errors import InputError
from ...interruption import checkpoint, counted
from ..tables.headings import among
from ..tables.table import Table
from .names import FILL, is_basement, is_crystalline, plain_name
from .picks import Pick, WellLog

_INTERVAL = re.compile(r"(\d[\d.,]*) ?(?:[-\u2013]|to) ?(\d[\d.,]*)")
_MOST_BEDS = 12  # above the basement: gravity cannot trace more, nor a section show them


def with_intervals_split(table: Table) -> Table:
    """A column of cells such as "10-25" becomes one of tops, and a last one of bases."""
    for column in table.headed(range(len(table.headings)), among(r"depths?|interval|from")):
        cells = table.sampled_cells[column]
        if cells and all(map(_INTERVAL.fullmatch, cells)):
            unit = f" ({table.unit(column)})" if table.unit(column) else ""
            headings = [*table.headings, f"to{unit}"]
            headings[column] = f"from{unit}"
            rows = []
            for row in table.rows:
                found = _INTERVAL.fullmatch(row[column])
                top, base = found.groups() if found else (row[column], "")
                rows.append([*row[:column], top, *row[column + 1 :], base])
            return replace(table, headings=headings, rows=rows)
    return table


def correlate(wells: Sequence[WellLog], chosen: str, notes: list[str]) -> str:
    """Give every bed a name of its own, and return the basement's: `chosen`, unless rocks repeat.

    The second sand in each well becomes "Sand (2)". If the wells then disagree on the order, all
    that lies above the basement becomes one fill.
    """
    for well in wells:
        checkpoint()
        unmet = [pick for pick in well.picks if math.isnan(pick.top)]
        well.end = float(np.fmax(well.end, max(pick.top for pick in well.met)))
        runs = groupby(sorted(well.met, key=lambda pick: pick.top), lambda pick: pick.formation)
        well.picks = [_as_one(list(run), name) for name, run in runs] + unmet
    if _agree([well.met for well in wells]):
        return chosen

    rocks = _basement_rocks(wells, chosen)
    usual = _usual_densities(wells)
    covers, floors, interleaved = [], [], []
    for well in counted(wells, 0.4, 0.6):
        beds = [
            pick._replace(density=usual[pick.formation]) if math.isnan(pick.density) else pick
            for pick in well.met
        ]
        first = _first_of_basement(beds, well.end, rocks)
        covers.append(beds[:first])
        floors.append(beds[first : first + 1])
        if any(bed.formation in rocks for bed in beds[:first]):
            interleaved.append(well.name)
    names = Counter(floor[0].formation for floor in floors if floor)
    basement = names.most_common(1)[0][0] if names else chosen or min(rocks)
    if len(names) > 1:
        notes.append(f"{' and '.join(names)} were taken as one basement.")
    if interleaved:
        notes.append(
            f"In {len(interleaved)} well(s) the basement's rock has thicker fill below it, and was "
            f"taken there for a boulder or a sill: {', '.join(interleaved[:10])}."
        )

    numbered = [_numbered(cover, rocks) for cover in covers]
    if len({bed.formation for beds in numbered for bed in beds}) > _MOST_BEDS or not _agree(
        numbered
    ):
        notes.append(
            "The beds cannot be matched from well to well, so all that lies above "
            f"{basement} was taken as one fill."
        )
        numbered = [
            [_as_one(cover, FILL, floor[0].top if floor else well.end)] if cover else []
            for well, cover, floor in zip(wells, covers, floors)
        ]
    for well, beds, floor in zip(wells, numbered, floors):
        well.picks = beds + [pick._replace(formation=basement) for pick in floor]
    return basement


def _as_one(beds: Sequence[Pick], name: str, base: float = math.nan) -> Pick:
    """With the mean of their densities, by thickness if the last one's `base` is known."""
    weights = [1.0] * len(beds) if math.isnan(base) else _thicknesses(beds, base)
    known = [pair for pair in zip(weights, (bed.density for bed in beds)) if pair[1] > 0]
    total = sum(weight for weight, _ in known)
    mean = sum(weight * density for weight, density in known) / total if total else beds[0].density
    return beds[0]._replace(formation=name, density=mean)


def _thicknesses(beds: Sequence[Pick], base: float) -> list[float]:
    bases = [*(bed.top for bed in beds[1:]), base]
    return [below - bed.top for bed, below in zip(beds, bases)]


def _agree(wells: Sequence[Sequence[Pick]]) -> bool:
    """Whether one order of the names holds in every well, so that none repeats either."""
    order: TopologicalSorter[str] = TopologicalSorter()
    pairs = {(a.formation, b.formation) for beds in wells for a, b in zip(beds, beds[1:])}
    for upper, lower in pairs:
        order.add(lower, upper)
    try:
        order.prepare()
    except CycleError:
        return False
    return True


def _basement_rocks(wells: Sequence[WellLog], chosen: str) -> set[str]:
    names = dict.fromkeys(pick.formation for well in wells for pick in well.met)
    if chosen:
        rocks = {name for name in names if plain_name(name) == plain_name(chosen)}
    else:
        covers = {pick.formation for well in wells for pick in well.met[:-1]}
        lowest = names.keys() - covers
        rocks = set(filter(is_basement, names)) or set(filter(is_crystalline, names))
        rocks = rocks or (lowest if len(lowest) == 1 else set())
    if not rocks:
        raise InputError(
            f"Cannot tell which rock is the basement. Name one of: {', '.join(list(names)[:40])}."
        )
    return rocks


def _usual_densities(wells: Sequence[WellLog]) -> dict[str, float]:
    beds: dict[str, list[Pick]] = {}
    for pick in (pick for well in wells for pick in well.met):
        beds.setdefault(pick.formation, []).append(pick)
    return {name: _as_one(own, name).density for name, own in beds.items()}


def _first_of_basement(beds: Sequence[Pick], end: float, rocks: Collection[str]) -> int:
    """The first bed of these rocks that is no boulder; the number of beds if there is none.

    Going down from a boulder, other rock soon outweighs it. A vein or a seam in the basement does
    not. Rock that comes only below all of it is no fill, and does not count.
    """
    own = [place for place, bed in enumerate(beds) if bed.formation in rocks]
    fill = {bed.formation for bed in beds[: max(own, default=0)]}
    signs = [1 if bed.formation in rocks else -1 if bed.formation in fill else 0 for bed in beds]
    balance = np.multiply(signs, _thicknesses(beds, end))
    return next((place for place in own if np.cumsum(balance[place:]).min() >= 0), len(beds))


def _numbered(beds: Sequence[Pick], rocks: Collection[str]) -> list[Pick]:
    counts: Counter[str] = Counter()
    numbered = []
    for bed in beds:
        name = f"{bed.formation} in the fill" if bed.formation in rocks else bed.formation
        counts[name] += 1
        numbered.append(
            bed._replace(formation=name if counts[name] == 1 else f"{name} ({counts[name]})")
        )
    return numbered
