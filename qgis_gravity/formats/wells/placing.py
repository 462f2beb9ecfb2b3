"""Where each well lies: its collar, and where an inclined hole meets its deepest top."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...sampling.ground import Ground, nearest_longitude
from ..places.positions import Positions, find_positions, read_positions
from ..tables.column_units import metres_in
from ..tables.headings import DISTANCE
from ..tables.table import Table
from .columns import ROLES, is_in_documented_order
from .picks import WellLog


def _find_place(table: Table, chosen: Mapping[str, str], lacks_crs: bool) -> tuple[int, ...]:
    """The columns of x and y, that of distances, or none for a layer's own points.

    `chosen` holds, by role, the name or position of a column.
    """
    unknown = chosen.keys() - set(ROLES)
    if unknown:
        raise InputError(f"A wells table has no {min(unknown)!r}: expected {', '.join(ROLES)}.")
    if table.points is not None:
        return ()
    if is_in_documented_order(table, chosen):
        return tuple(range(4, len(table.headings)))
    is_distance = chosen.get("distance") and not (chosen.get("x") or chosen.get("y"))
    chosen_pair = chosen.get("x"), chosen.get("y")
    pair = None if is_distance else find_positions(table, chosen_pair, lacks_crs)
    distance = None if pair else table.find(DISTANCE, chosen.get("distance"))
    return pair or (() if distance is None else (distance,))


def read_places(
    table: Table, chosen: Mapping[str, str], crs: Any, units: str
) -> tuple[Positions, str]:
    """For each row its x and y, or as a single column its distance; and a line for the log."""
    columns = _find_place(table, chosen, crs is None)
    if table.points is not None:
        return Positions(table.points, crs or table.crs), ""
    if len(columns) == 2:
        return read_positions(table, columns[0], columns[1], crs, units, has_other_lengths=True)
    if not columns and table.unread_header:
        raise table.unclear("the wells' positions")
    if not columns:
        raise InputError(
            f"The wells in {table.name} have no positions. Add columns x and y, or dist_m for the "
            "distance along the line, or use a layer of points."
        )
    table.take("distances", *columns)
    metres, message = metres_in(table, columns[0], units, "dist", "Their distances")
    return Positions((table.numbers(columns[0]) * metres)[:, None]), message


def row_of_place(log: WellLog, is_known: Array) -> int:
    """That of the deepest pick, where a deviated well has a place for each."""
    return next(row for row in [*(pick.row for pick in log.met[::-1]), *log.rows] if is_known[row])


def deepest_offsets(table: Table, logs: Sequence[WellLog], places: Array) -> Array:
    """How far east and north of its collar each well has its deepest pick, or else its end."""
    offsets = np.array([log.met[-1].offset if log.met else log.end_offset for log in logs])
    for offset, log in zip(offsets, logs):
        own = places[log.rows]
        if (np.nanmax(own, axis=0) > np.nanmin(own, axis=0)).any():  # each pick has its own place
            offset[:] = 0.0
    is_lost = np.isnan(offsets).any(axis=1) if places.shape[1] == 2 else offsets.any(axis=1)
    if is_lost.any():
        table.note(
            f"{is_lost.sum()} inclined well(s) in {table.name} have their tops placed under their "
            "collars. An azimuth, with x and y, would put them where the hole met them."
        )
    return np.nan_to_num(offsets)


def moved(points: Array, offsets: Array, ground: Ground) -> Array:
    """The points, so many metres further east and north."""
    moving, points = offsets.any(axis=1), points.copy()
    space = ground.to_space(*points[moving].T).T
    steps = [own @ np.array(ground.east_and_north(at)) for own, at in zip(offsets[moving], space)]
    x, y = ground.to_map((space + steps).T)
    if ground.in_degrees:
        x = nearest_longitude(x, points[moving, 0])
    points[moving] = np.column_stack([x, y])
    return points
