"""Wells from a table of formation tops, in whatever form people keep one."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ...arrays import Array
from ...choices import DEPTH_UNITS, DISTANCE_UNITS, check_choice
from ...errors import InputError
from ...interruption import counted
from ...inversion.tops.wells import LEAST_CONTRAST, Well
from ...sampling.ground import Ellipsoid, Ground, Projector
from ..places.positions import Positions, other_positions
from ..places.systems import Warn
from ..tables.account import account
from ..tables.table import Table
from .columns import Columns, find_columns
from .intercepts import body_formation, intercept
from .lithology import correlate, with_intervals_split
from .names import FILL, is_basement, is_crystalline, plain_name
from .picks import WellLog, read_picks
from .placing import deepest_offsets, moved, read_places, row_of_place
from .points import with_surface_named
from .succession import put_in_order, succession
from .unreached import remarked_rows, without_marks

_LIGHTEST, _DENSEST = 0.8, 8.0  # g/cm3: ice is 0.9, and massive ore 5


@dataclass(frozen=True)
class Borehole:
    """A well before it is put on a line. It has a `point`, or else a `distance` along every line.

    Attributes
    ----------
    picks
        The top of each formation in metres, and NaN where it has none. The basement's is last.
    densities
        Of each formation, in g/cm3; None if the table has none.
    end
        The depth at which it ends, or that of its last pick if the table does not tell.
    below_sea
        Whether depths are from sea level, so that they still need the ground's elevation.
    exit
        In the wells of a body, which is their last formation: the depth at which it leaves that.
    """

    name: str
    picks: tuple[float, ...]
    densities: tuple[float, ...] | None
    end: float
    point: tuple[float, float] | None = None
    distance: float = 0.0
    below_sea: bool = False
    exit: float = math.nan

    @property
    def present(self) -> tuple[bool, ...]:
        return tuple(not math.isnan(top) for top in self.picks)

    @property
    def reaches_basement(self) -> bool:
        return self.present[-1]

    @property
    def least_basement(self) -> float:
        """The basement's depth, or for a well that stops short the least that it can be."""
        return self.picks[-1] if self.reaches_basement else self.end

    @property
    def tops(self) -> Array:
        """`picks`, in which a formation without one has no thickness. NaN below a short well.

        What lies above the first pick goes to the formation before that one, if there is any.
        """
        tops = np.fmin.accumulate(self.picks[::-1])[::-1]
        tops[: self.present.index(True) if any(self.present) else 1] = 0.0
        return tops

    @property
    def column(self) -> Well:
        """Of a well that has densities and reaches the basement."""
        return Well(self.distance, tuple(self.tops.tolist()), self.densities or ())

    def under_ground_at(self, elevation: float) -> Borehole:
        """With depths from the ground. A top that the DEM puts above the ground is at it."""
        picks = np.maximum(np.add(self.picks, elevation), 0.0)
        end, base = self.end + elevation, self.exit + elevation
        return replace(self, picks=tuple(picks.tolist()), end=end, exit=base, below_sea=False)


@dataclass(frozen=True)
class Wells:
    """`formations` go from the top down to the basement. `positions` has a row for each well.

    `offsets` has the metres east and north from there to each inclined well's deepest pick.
    """

    formations: tuple[str, ...]
    boreholes: tuple[Borehole, ...]
    positions: Positions | None
    summary: str
    offsets: Array | None = None

    def in_crs(self, crs: Any, projector: Projector, warn: Warn) -> Wells:
        """With their points in the CRS of the lines, which is theirs if they have none."""
        if self.positions is None:
            return self
        places = self.positions.in_crs(crs, projector, warn)
        if self.offsets is not None and self.offsets.any():
            ground = Ground() if crs is None else Ellipsoid(crs, projector)
            places = moved(places, self.offsets, ground)
        points = map(tuple, places.tolist())
        boreholes = (replace(each, point=point) for each, point in zip(self.boreholes, points))
        return replace(self, boreholes=tuple(boreholes), positions=None, offsets=None)


def read_wells(
    table: Table,
    columns: Mapping[str, str] | None = None,
    crs: Any = None,
    top_units: str = "auto",
    distance_units: str = "auto",
    basement: str | None = None,
    of_body: bool = False,
) -> Wells:
    """`columns` holds, by role (see `columns.ROLES`), the name or position of a chosen column.

    For the wells `of_body`, the `basement` names the body, and no other formation is kept.
    """
    check_choice("top units", top_units, DEPTH_UNITS)
    check_choice("distance units", distance_units, DISTANCE_UNITS)
    table.taken.clear()
    chosen, basement = columns or {}, basement or ""
    written = with_intervals_split(with_surface_named(table, bool(chosen)))
    table, unreached = without_marks(written)
    positions, remark = read_places(table, chosen, crs, distance_units)
    found = find_columns(table, chosen)
    deepest = _deepest_column(found, basement)
    spare = [column for column in table.spare if column not in found.tops.values()]
    unreached |= {(row, deepest) for row in remarked_rows(written, spare)}
    logs, remarks = read_picks(table, found, top_units, unreached)

    is_known: Array = np.all(np.isfinite(positions.points), axis=1)

    def is_placed(log: WellLog) -> bool:
        return any(is_known[row] for row in log.rows)

    for kept, reason in (
        (lambda log: log.met or log.end > 0, "no depths"),
        (is_placed, "no position"),
    ):
        left_out = [log.name for log in logs if not kept(log)]
        if len(left_out) == len(logs):
            raise InputError(f"The wells in {table.name} have {reason}.")
        if left_out:
            table.notes.append(
                f"{len(left_out)} well(s) in {table.name} have {reason} and were left out: "
                f"{', '.join(left_out[:10])}."
            )
        logs = list(filter(kept, logs))

    _check_values(logs)
    usual: dict[str, float] = {}
    if of_body:
        formations: tuple[str, ...] = FILL, body_formation(logs, basement)
    else:
        logs, formations, usual = _correlated(table, found, logs, basement)
    rows = np.array([row_of_place(log, is_known) for log in logs])
    boreholes = tuple(
        _borehole(log, formations, usual, place)
        for log, place in zip(counted(logs, 0.8, 1.0), positions.points[rows].tolist())
    )
    if of_body:
        boreholes = tuple(map(partial(_through, formations[-1]), boreholes, logs))
    elif not any(each.least_basement or each.below_sea for each in boreholes):
        raise InputError(
            f"{logs[-1].met[-1].where}: the basement is at the surface in every well, so there "
            "is nothing to trace."
        )
    short = sum(not each.reaches_basement for each in boreholes)
    rock, verb = ("body", "miss(es)") if of_body else ("basement", "stop(s) above")
    summary = f"{len(boreholes)} well(s), with {formations[-1]} as the {rock}"
    summary += f", of which {short} {verb} it" if short else ""
    summary += "" if usual or of_body else ", and no densities"
    summary += "" if table.points is None else "; positions from its points"
    understood = [*other_positions(table), *found.other_depths, *found.other_angles]
    understood += [] if found.ground is None else [found.ground]
    offsets = None if found.angle is None else deepest_offsets(table, logs, positions.points)
    summary = account(table, summary, *remarks, remark, understood=understood)
    if found.formation is None:
        _name_other_numbers(table, understood)
    is_mapped = positions.points.shape[1] == 2
    return Wells(formations, boreholes, positions.of(rows) if is_mapped else None, summary, offsets)


def _correlated(
    table: Table, found: Columns, logs: list[WellLog], basement: str
) -> tuple[list[WellLog], tuple[str, ...], dict[str, float]]:
    """The wells that fit one succession; its formations; and their densities."""
    picked = [log for log in logs if log.met]
    if found.is_log:
        basement = correlate(picked, basement, table.notes)
    put_in_order(picked, found.formation is None, basement, table.notes)
    logs = [log for log in logs if log.met or log.end > 0]
    picked = [log for log in logs if log.met]
    if not picked:
        raise InputError(
            " ".join([f"No well in {table.name} has a top that can be used.", *table.notes[-1:]])
        )
    formations = succession(picked, basement, table.notes)
    usual = _usual_densities(picked, formations)
    return logs, (FILL, *formations) if len(formations) == 1 else formations, usual


def _through(body: str, borehole: Borehole, log: WellLog) -> Borehole:
    top, base, end = intercept(log, body)
    return replace(borehole, picks=(0.0, top), exit=base, end=end)


def _deepest_column(found: Columns, basement: str) -> int:
    """Of the columns of tops, the one that a remark such as "not reached" is about."""
    names = [name for name in found.tops if plain_name(name) == plain_name(basement)]
    names += [*filter(is_basement, found.tops), *filter(is_crystalline, found.tops)]
    return found.tops[names[0]] if names else max(found.tops.values())


def _name_other_numbers(table: Table, understood: Sequence[int]) -> None:
    """Where any column of numbers might be a formation, say which were judged not to be."""
    others = [column for column in table.spare_numbers if column not in understood]
    if others:
        table.note(
            f"{table.name}: not taken for formations, and left out: "
            f"{', '.join(map(table.label, others[:10]))}."
        )


def _check_values(logs: Sequence[WellLog]) -> None:
    for log in logs:
        for pick in log.met:
            if pick.top < 0 and not log.below_sea:
                raise InputError(
                    f"{pick.where}: the top is {pick.top:g} m. Give depths below the ground; or "
                    "for elevations, head the column TVDSS and check the ground's elevation."
                )
            if pick.density < _LIGHTEST or pick.density > _DENSEST:
                raise InputError(
                    f"{pick.where}: the density of {pick.formation} is {pick.density:g} g/cm3, "
                    "which no rock has. Give the density itself, not a contrast."
                )


def _usual_densities(logs: Sequence[WellLog], formations: Sequence[str]) -> dict[str, float]:
    """Each formation's mean over the wells; empty if the table has none, or only the basement."""
    picks = [pick for log in logs for pick in log.met]
    if len(formations) == 1 or all(math.isnan(pick.density) for pick in picks):
        return {}
    usual = {}
    for name in formations:
        own = [pick for log in logs for pick in log.picks if pick.formation == name] or picks
        known = [
            pick.density for pick in own if pick.formation == name and not math.isnan(pick.density)
        ]
        if not known:
            raise InputError(
                f"{own[0].where}: the density of {name} is missing. Give one for every formation, "
                "or for none."
            )
        usual[name] = float(np.mean(known))
    return usual


def _borehole(
    log: WellLog, formations: Sequence[str], usual: Mapping[str, float], place: Sequence[float]
) -> Borehole:
    met = {pick.formation: pick for pick in log.met}
    own = {name: pick.density for name, pick in met.items() if not math.isnan(pick.density)}
    borehole = Borehole(
        log.name,
        tuple(met[name].top if name in met else np.nan for name in formations),
        tuple({**usual, **own}.values()) if usual else None,
        float(log.end),
        (float(place[0]), float(place[1])) if len(place) == 2 else None,
        0.0 if len(place) == 2 else float(place[0]),
        log.below_sea,
    )
    if usual and borehole.reaches_basement and not log.below_sea:
        column = borehole.column
        if abs(column.contrasts @ column.thicknesses) < LEAST_CONTRAST * column.basement:
            raise InputError(
                f"{log.met[-1].where}: there is no density contrast between the basement and the "
                "formations above it, so gravity cannot trace them."
            )
    return borehole
