"""The one order of formations that a set of wells share, and which of them is the basement."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import reduce
from graphlib import CycleError, TopologicalSorter

import numpy as np

from ...errors import InputError
from ...interruption import checkpoint, counted
from .names import is_basement, is_crystalline, plain_name
from .picks import Pick, WellLog

_SAME_DENSITY = 0.02  # g/cm3
_MANY = 6  # wells


def put_in_order(
    wells: Sequence[WellLog], any_order: bool, basement: str, notes: list[str]
) -> None:
    """Sort each well's picks by depth, and see that the wells agree on their order.

    Among a few wells, one that does not is taken for a wrong number and raises. Any large table
    has some, by faulting or by repeated beds, and those keep only their basement.
    """
    witnessed: dict[tuple[str, str], set[str]] = {}
    for well in wells:
        checkpoint()
        met = well.met
        for upper in met:
            for lower in (pick for pick in met if pick.top > upper.top):
                witnessed.setdefault((upper.formation, lower.formation), set()).add(well.name)

    def least_support(well: WellLog) -> int:
        met = well.met
        pairs = (
            (one.formation, other.formation) for one in met for other in met if one.top < other.top
        )
        return min(
            (len(witnessed[pair]) - len(witnessed.get(pair[::-1], ())) for pair in pairs), default=0
        )

    above: dict[str, dict[str, None]] = {}
    problems = []
    ranked = sorted(wells, key=least_support, reverse=True) if len(wells) >= _MANY else wells
    for well in counted(ranked, 0.6, 0.8):
        try:
            well.picks = _sorted(_without_repeats(well.picks), witnessed, any_order)
            above = _with_well(above, well)
        except InputError as error:
            if len(wells) < _MANY:
                raise
            problems.append(str(error))
            well.end = np.nan  # without its picks, nothing says that it stopped above the basement
            wanted = [
                pick
                for pick in well.met
                if (
                    plain_name(pick.formation) == plain_name(basement)
                    if basement
                    else is_basement(pick.formation)
                )
            ]
            well.picks = sorted(wanted, key=lambda pick: pick.top)[:1]
    if problems:
        notes.append(
            f"The tops of {len(problems)} well(s) repeat or are out of order, so only their "
            f"basement was used. The first: {problems[0]}"
        )


def _sorted(
    picks: list[Pick], witnessed: Mapping[tuple[str, str], set[str]], any_order: bool
) -> list[Pick]:
    """Rows may be listed upwards or by name, or in any way if another well agrees."""
    met = [pick for pick in picks if not math.isnan(pick.top)]
    swaps = [(above, pick) for above, pick in zip(met, met[1:]) if pick.top < above.top]
    if not swaps:
        return picks
    names = [pick.formation.casefold() for pick in met]
    is_listing = len(met) > 2 and (len(swaps) == len(met) - 1 or names == sorted(names))
    for above, pick in () if any_order or is_listing else swaps:
        is_borne_out = len(witnessed[pick.formation, above.formation]) > 1
        if not (is_borne_out or is_basement(above.formation)):
            raise InputError(
                f"{pick.where}: the tops are out of order. {pick.formation} at {pick.top:g} m is "
                f"above {above.formation} at {above.top:g} m. List them from the surface down."
            )
    return sorted(met, key=lambda pick: pick.top) + [pick for pick in picks if math.isnan(pick.top)]


def _without_repeats(picks: Sequence[Pick]) -> list[Pick]:
    kept: dict[str, Pick] = {}
    for pick in picks:
        earlier = kept.setdefault(pick.formation, pick)
        if math.isnan(earlier.top):
            kept[pick.formation] = pick
        elif abs(earlier.top - pick.top) > 0.5:
            raise InputError(
                f"{pick.where}: {pick.formation} is listed twice. Give each its own name; or if "
                "they are rocks that may repeat, head their column 'lithology'."
            )
    return list(kept.values())


def succession(wells: Sequence[WellLog], chosen: str, notes: list[str]) -> tuple[str, ...]:
    """The formations from the top down to the basement. Picks below that are dropped.

    `chosen` names the basement. Otherwise it is the formation that is named like one, or as a
    crystalline rock, or else the deepest. Several such names are taken as one.
    """
    order = _order(wells)
    covers = {pick.formation for well in wells for pick in well.met[:-1]}
    ends = [well.met[-1] for well in wells]
    listed = [chosen] if chosen else [pick.formation for well in wells for pick in well.picks]
    unreached = next(filter(is_basement, listed), None)
    if not (unreached or chosen or any(map(is_crystalline, order))):
        unreached = next(filter(is_crystalline, listed), None)
    if unreached and not any(map(is_basement, order)):
        for well in wells:
            well.end = np.fmax(well.end, well.met[-1].top)
        return (*order, unreached)
    if chosen:
        names = [name for name in order if plain_name(name) == plain_name(chosen)]
        if not names:
            raise InputError(
                f"No well has a top named {chosen!r}. They have: {', '.join(order[:40])}."
            )
    elif len({end.formation for end in ends}) == 1:
        names = [order[-1]]
    else:
        names = [name for name in order if is_basement(name) and name not in covers]
        names = names or [name for name in order if is_basement(name)][-1:]
        names = names or [name for name in order if is_crystalline(name) and name not in covers]
        lowest = [end for end in ends if end.formation not in covers] or ends
        names = names or [max(lowest, key=lambda end: end.top).formation]
    basement = max(names, key=lambda name: sum(end.formation == name for end in ends))
    if len(names) > 1:
        notes.append(f"{' and '.join(names)} were taken as one basement.")

    below = _below(wells, names)
    for well in wells:
        picks = [
            pick._replace(formation=basement) if pick.formation in names else pick
            for pick in well.picks
        ]
        first_below = next((pick for pick in well.met if pick.formation in below), None)
        well.end = np.fmax(well.end, well.met[-1].top)
        well.picks = [pick for pick in picks if pick.formation not in below]
        if first_below and not any(pick.formation == basement for pick in well.met):
            well.picks.append(first_below._replace(formation=basement))  # the basement pinches out
    _check_ends(wells, basement, covers)
    return (*(name for name in order if name not in {*names, *below}), basement)


def _below(wells: Sequence[WellLog], names: Sequence[str]) -> set[str]:
    """The formations that some well has under one of these, or under one of those in turn."""
    below: set[str] = set()
    while True:
        count = len(below)
        for well in wells:
            listed = [pick.formation for pick in well.met]
            first = next(
                (at for at, name in enumerate(listed) if name in {*names, *below}), len(listed)
            )
            below |= set(listed[first:]) - set(names)
        if len(below) == count:
            return below


def _check_ends(wells: Sequence[WellLog], basement: str, covers: set[str]) -> None:
    """A well that ends in other rock that is as dense as the basement may have reached it."""
    ends = [well.met[-1] for well in wells]
    densities = np.unique([end.density for end in ends if end.formation == basement])
    densities = densities[np.isfinite(densities)]
    for end in (end for end in ends if end.formation != basement and end.formation not in covers):
        if (np.abs(densities - end.density) < _SAME_DENSITY).any():
            raise InputError(
                f"{end.where}: the basement is missing. The well ends in {end.formation}, which is "
                f"as dense as {basement}. If it is the basement, give it the same name."
            )


def _with_well(above: dict[str, dict[str, None]], well: WellLog) -> dict[str, dict[str, None]]:
    """`above` has the formations that are known to lie above each. Raises if the well disagrees."""
    met = well.met
    more = {
        pick.formation: {
            **above.get(pick.formation, {}),
            **{each.formation: None for each in met if each.top < pick.top},
        }
        for pick in met
    }
    if all(above.get(name) == uppers for name, uppers in more.items()):
        return above
    try:
        TopologicalSorter({**above, **more}).prepare()
    except CycleError as error:
        clash = next(pick for pick in reversed(met) if pick.formation in error.args[1])
        raise InputError(
            f"{clash.where}: {clash.formation} is out of the order that the other wells have."
        ) from error
    return {**above, **more}


def _order(wells: Sequence[WellLog]) -> tuple[str, ...]:
    above: dict[str, dict[str, None]] = reduce(_with_well, wells, {})
    order = tuple(TopologicalSorter(above).static_order())
    # Formations whose depths do not order them go in the order of their rows, if that is
    # consistent.
    for well in wells:
        listed = [pick.formation for pick in well.picks if pick.formation in above]
        for upper, lower in zip(listed, listed[1:]):
            above[lower][upper] = None
    with suppress(CycleError):
        order = tuple(TopologicalSorter(above).static_order())
    return order
