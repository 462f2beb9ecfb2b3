"""The job of gridding stations."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, Callable, NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Array
from ...errors import InputError
from ...formats.tables.profile_table import Stations
from ...formats.tables.table import Table
from ...interruption import stage
from ...layers.stations import OUTLIERS
from ...limits import MOST_GRIDDED_CELLS, MOST_STATIONS
from ...sampling.absolute import check_is_anomaly
from ...sampling.grid import STATION_SPACING
from ...sampling.ground import Ellipsoid, Ground, Projector, nearest_longitude
from ..prepare.raster import Raster
from ..shared.job import Job
from ..shared.log import Log
from ..shared.rows import Rows
from ..shared.verdict import metres
from .settings import GRIDDING_JOB
from .survey import Survey, fit_survey, spacing_of

_REACH = 2.5  # spacings
_USUAL_CELLS = 4_000_000  # at most, unless a size of cell is given
_WIDEST = 2.5e6  # metres from the middle, beyond which the ground is no plane


class Gridded(NamedTuple):
    raster: Raster
    outliers: list[Rows]
    crs: Any


@dataclass(frozen=True)
class GriddingJob(Job):
    """The settings are those of `grid_stations`. The grid is in the stations' own CRS."""

    type = GRIDDING_JOB

    cell_size: float | None = None
    max_distance: float | None = None
    height_field: str | None = None

    def grid(self, table: Table, stations: Stations, projector: Projector, log: Log) -> Gridded:
        if stations.positions is None or len(stations.gravity) > MOST_STATIONS:
            raise InputError(f"Gridding needs x and y, for at most {MOST_STATIONS:,} stations.")
        check_is_anomaly(stations.gravity)
        heights, crs = stations.heights, stations.positions.crs
        log.report(stations.summary, table.notes)
        points = stations.positions.in_crs(crs, projector, log.warn).copy()
        to_ground = _to_ground(points, crs, projector, log)
        places = to_ground(points)
        transform, shape = self._lay_out(points, to_ground, spacing_of(places))
        with stage(0.0, 0.6):
            survey = fit_survey(places, stations.gravity, heights, stations.errors)

        row, column = np.indices(shape).reshape(2, -1) + 0.5
        nodes = to_ground(
            np.column_stack(
                [transform[0] + column * transform[1], transform[3] + row * transform[5]]
            )
        )
        reach = self.max_distance or max(_REACH * survey.spacing, self.cell_size or 0.0)
        is_near = np.isfinite(nodes.sum(axis=1))
        is_near[is_near] = np.isfinite(
            cKDTree(survey.places).query(nodes[is_near], distance_upper_bound=reach)[0]
        )
        if not is_near.any():
            raise InputError(
                f"No cell lies within {metres(reach)} of a station. Allow a greater distance."
            )
        values = np.full(len(nodes), np.nan)
        with stage(0.6, 1.0):
            values[is_near] = survey.at(nodes[is_near])
        _report(survey, shape, reach, len(points) - len(np.unique(points, axis=0)), log)
        tags = {
            STATION_SPACING: f"{survey.spacing:.6g}",
            "CROSS_VALIDATION_MGAL": f"{survey.error:.4g}",
        }
        raster = Raster.of({"Bouguer gravity": values.reshape(shape)}, transform, "mGal", tags)
        numbers = np.array(table.row_numbers)[stations.rows]
        return Gridded(raster, _outliers(survey, points, stations.gravity, numbers), crs)

    def _lay_out(
        self, points: Array, to_ground: Callable[[Array], Array], spacing: float
    ) -> tuple[tuple[float, ...], tuple[int, int]]:
        """The geotransform and the shape. A cell is square on the ground."""
        low, high = points.min(axis=0), points.max(axis=0)
        nudged = to_ground((low + high) / 2 + 1e-3 * (high - low) * np.eye(3, 2, -1))
        scale = np.linalg.norm(nudged[1:] - nudged[0], axis=1) / (1e-3 * (high - low))
        cell = self.cell_size or _round(
            max(spacing / 4, math.sqrt(((high - low) * scale).prod() / _USUAL_CELLS) * 1.5)
        )
        step = cell / np.where(np.abs(scale - 1) < 0.005, 1.0, scale)
        margin = 0.5 + 0.5 * spacing / cell
        first = np.floor(low / step - margin)
        columns, rows = np.ceil(high / step + margin) - first
        if rows * columns > MOST_GRIDDED_CELLS:
            raise InputError(
                f"Cells of {metres(cell)} would number {rows * columns:,.0f}, and the limit is "
                f"{MOST_GRIDDED_CELLS:,}. Use larger ones, or look for a misplaced station."
            )
        transform = first[0] * step[0], step[0], 0.0, (first[1] + rows) * step[1], 0.0, -step[1]
        return tuple(map(float, transform)), (int(rows), int(columns))


def _round(size: float) -> float:
    unit = 10 ** math.floor(math.log10(size))
    return float(unit * max(each for each in (1, 2, 2.5, 5) if unit * each <= size * 1.0001))


def _to_ground(points: Array, crs: Any, projector: Projector, log: Log) -> Callable[[Array], Array]:
    """From map coordinates to metres in a plane. Longitudes in `points` are made to run on."""
    ground: Ground = Ground() if crs is None else Ellipsoid(crs, projector)
    if crs is None and np.abs(points).max() <= 360 and np.ptp(points, axis=0).max() < 5:
        raise InputError("The stations' positions look like degrees. Give their CRS.")
    if crs is None:
        log.warn(
            "The stations have no CRS, so the grid has none. Set one before drawing lines on it."
        )
    if ground.in_degrees:
        points[:, 0] = nearest_longitude(points[:, 0], points[0, 0])
    space = ground.to_space(*points.T)
    origin = np.median(space, axis=1)
    if not np.linalg.norm(space.T - origin, axis=1).max() < _WIDEST:
        raise InputError(
            "Some stations lie nowhere on Earth in their CRS, or over 2,500 km from the others. "
            "Check the CRS, and look for a misplaced station."
        )
    axes = np.array(ground.east_and_north(origin))
    return lambda some: (ground.to_space(*some.T).T - origin) @ axes.T


def _report(survey: Survey, shape: tuple[int, int], reach: float, repeats: int, log: Log) -> None:
    smoothing = survey.field.smoothing
    method = "equivalent sources" if smoothing.depth else "a thin-plate spline"
    if smoothing.uses_heights:
        method += ", on the stations' heights"
    log.info(
        f"The stations are about {metres(survey.spacing)} apart. The grid has {shape[1]:,} by "
        f"{shape[0]:,} cells, and is blank beyond {metres(reach)} from them. By cross-validation, "
        f"the best fit is {method}, with an error of {survey.error:.2g} mGal RMS."
    )
    if repeats:
        log.info(f"{repeats:,} station(s) repeat another's place, and were averaged with it.")
    if survey.spheres:
        log.info(
            f"{len(survey.spheres):,} sharp peak(s) were kept, as their neighbours bear them out."
        )
    if survey.is_suspect.any():
        log.warn(
            f"{survey.is_suspect.sum():,} station(s) disagree with their neighbours, and "
            f"{np.sum(~survey.is_used):,} of those were left out. The layer outliers lists them."
        )


def _outliers(survey: Survey, points: Array, gravity: Array, numbers: Array) -> list[Rows]:
    rows = []
    for is_used, note in (
        (False, "Left out of the grid, as a blunder."),
        (True, "Check it. It is in the grid."),
    ):
        own = survey.is_suspect & (survey.is_used == is_used)
        values = {
            "row": numbers[own],
            "g_mgal": gravity[own],
            "miss_mgal": survey.misses[own],
            "score": survey.scores[own],
        }
        if own.any():
            rows.append(Rows(OUTLIERS, {**values, "used": is_used, "note": note}, points[own]))
    return rows
