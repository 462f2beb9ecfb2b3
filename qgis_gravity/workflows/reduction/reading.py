"""Which column of a table is to be reduced, and how far it has come already."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...formats.places.positions import position_columns
from ...formats.tables import gravity_column as meanings
from ...formats.tables.gravity_column import meaning_of, sample_of
from ...formats.tables.profile_table import Stations, read_stations
from ...formats.tables.table import Table
from ...sampling.absolute import LARGEST_ANOMALY, is_absolute
from ...sampling.ground import Ellipsoid, Projector
from ..shared.log import Log
from .settings import FREE_AIR, OBSERVED, SIMPLE

_EARTHS_GRAVITY = 980_000.0  # mGal
_LOWEST, _HIGHEST = -11_000.0, 9000.0  # m: the Earth's surface lies between
_RAW = (
    "A meter's readings must first be corrected for drift and tides, and tied to a base of known "
    "gravity: GSadjust and GravTools do that."
)

#: The step that each kind of heading stands for, with the earliest and the plainest first.
_ABSOLUTE = meanings.OBSERVED, meanings.GRAVITY, None
_ANOMALIES = {meanings.FREE_AIR: FREE_AIR, meanings.SIMPLE: SIMPLE, meanings.BOUGUER: SIMPLE}


class Survey(NamedTuple):
    """`points` is for all the table's rows, and what follows `rows` is for those alone."""

    step: str
    crs: Any
    points: Array
    rows: Array
    gravity: Array
    latitude: Array
    places: Array  # east, north and height, in metres

    @property
    def heights(self) -> Array:
        return self.places[:, 2]


class Reading(NamedTuple):
    """How to read a table, as for `read_stations`."""

    columns: Sequence[str] = ()
    units: str = "auto"
    distance_units: str = "auto"
    crs: Any = None

    def survey(
        self,
        table: Table,
        kind: str,
        height_field: str | None,
        height_units: str,
        projector: Projector,
        log: Log,
    ) -> Survey:
        column, step = _find_unreduced(table, self.columns, kind)
        columns = [*self.columns[:-1], str(column + 1)]
        stations = read_stations(
            table,
            columns,
            self.units,
            self.distance_units,
            self.crs,
            True,
            height_field,
            height_units,
        )
        stations = _in_mgal(stations, step, table, self.units)
        log.report(stations.summary, table.notes)
        return _placed(table, stations, step, projector, log)


def _placed(table: Table, stations: Stations, step: str, projector: Projector, log: Log) -> Survey:
    positions, heights = stations.positions, stations.heights
    if heights is None:
        raise table.unclear("the stations' heights")
    base = None if positions is None or positions.crs is None else projector.geodetic(positions.crs)
    if positions is None or base is None:
        raise InputError(
            "A reduction needs each station's place on the Earth. Give the CRS of x and y, or "
            "columns of longitude and latitude."
        )
    crs, points = positions.crs, np.full((len(table.rows), 2), np.nan)
    points[stations.rows] = positions.in_crs(crs, projector, log.warn)
    ground = Ellipsoid(crs, projector)
    space = ground.to_space(*points[stations.rows].T)
    is_possible = np.isfinite(space[0]) & (heights > _LOWEST) & (heights < _HIGHEST)
    if not is_possible.any():
        raise InputError(
            f"No station of {table.name} has a place and a height that are on the Earth. Check "
            "the CRS, and the units of the heights."
        )
    numbers = np.array(table.row_numbers)[stations.rows[~is_possible]]
    if len(numbers):
        log.warn(
            f"{len(numbers):,} station(s) lack a possible height or place, and were not reduced, "
            f"the first being row {numbers[0]}."
        )
    rows, space = stations.rows[is_possible], space[:, is_possible]
    latitude = projector.transform(crs, base.crs)(*points[rows].T)[1] * base.radians_per_unit
    plan = np.array(ground.east_and_north(np.median(space, axis=1))) @ (space - space[:, :1])
    places = np.column_stack([*plan, heights[is_possible]])
    return Survey(step, crs, points, rows, stations.gravity[is_possible], latitude, places)


def _find_unreduced(table: Table, chosen: Sequence[str], kind: str) -> tuple[int, str]:
    """The column, and its step. `chosen` names x and y, if at all, and last the gravity."""
    *placing, named = chosen or [""]
    places = {*position_columns(table), *(table.chosen(each) for each in placing if each)}
    spare = [each for each in table.numeric_columns if each not in places]
    columns = [table.chosen(named)] if named else spare
    absolute = [each for each in columns if is_absolute(sample_of(table, each))]
    if named and (absolute or kind != "auto"):
        return columns[0], OBSERVED if kind == "auto" else kind

    anomalies = [each for each in columns if each not in absolute]
    searches = [(absolute, meaning, OBSERVED) for meaning in _ABSOLUTE]
    searches += [(anomalies, meaning, step) for meaning, step in _ANOMALIES.items()]
    if kind != "auto":  # which also gives a meaning to a heading that has none
        vague = meanings.ANOMALY, meanings.GRAVITY, meanings.OBSERVED
        searches = [each for each in searches if each[2] == kind]
        searches += [(anomalies, meaning, kind) for meaning in vague]
    for candidates, meaning, step in searches:
        found = [each for each in candidates if meaning_of(table, each) == meaning]
        if len({sample_of(table, each).tobytes() for each in found}) > 1:
            raise table.unclear(f"{step} gravity", candidates=found)
        if found:
            return found[0], step
    raise _nothing_to_reduce(table, columns)


def _nothing_to_reduce(table: Table, columns: Sequence[int]) -> InputError:
    for column in columns:
        if meaning_of(table, column) == meanings.COMPLETE:
            return InputError(
                f"{table.name}, {table.label(column)}, is a complete Bouguer anomaly, which has "
                "had every correction. Use Grid stations."
            )
    return InputError(
        f"{table.name} has no observed gravity, which is about 980,000 mGal, and no column headed "
        "as a free-air or a simple Bouguer anomaly. If it holds one of those, choose its column "
        f"and set the kind of gravity. {_RAW}"
    )


def _in_mgal(stations: Stations, step: str, table: Table, units: str) -> Stations:
    """Refuses values that cannot be of that step. The size of observed gravity tells its unit."""
    middle = float(np.median(stations.gravity))
    found = f"The gravity of {table.name} is about {middle:,.6g} mGal"
    if step != OBSERVED:
        if abs(middle) > LARGEST_ANOMALY:
            raise InputError(f"{found}, which no anomaly is. Check its column, kind and unit.")
        return stations
    if not is_absolute(stations.gravity):
        raise InputError(f"{found}, and observed gravity is about 980,000. {_RAW}")
    size = 10.0 ** round(math.log10(_EARTHS_GRAVITY / middle))
    if size != 1 and units != "auto":
        raise InputError(f"{found}, and observed gravity is about 980,000. Check its unit.")
    if size != 1:
        table.note(f"By its size, the gravity is in units of {size:g} mGal, and was read so.")
    return replace(stations, gravity=stations.gravity * size)
