"""Gridding stations."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from geopandas import GeoDataFrame

from ..standalone.stations import staged_station_grid
from ..workflows.gridding.job import GriddingJob
from .running import LOG, frames_of


def grid_stations(
    table: Any,
    destination: str | Path,
    *,
    crs: Any = None,
    units: str = "auto",
    columns: Sequence[str | int] = (),
    distance_units: str = "auto",
    cell_size: float | None = None,
    max_distance: float | None = None,
    height_field: str | None = None,
) -> dict[str, GeoDataFrame]:
    """Grid Bouguer stations to a GeoTIFF in mGal, in their own CRS.

    Parameters
    ----------
    table, crs, units, columns, distance_units
        As for `interpret_table`.
    cell_size, max_distance
        In metres: of a cell, and from the nearest station to the last cell that is not blank. By
        default they follow from the stations' spacing.
    height_field
        The column of heights, if the headings do not tell; ``none`` for no heights.

    Returns
    -------
    The layer `outliers`, by name: the stations that disagree with their neighbours.
    """
    job = GriddingJob(cell_size=cell_size, max_distance=max_distance, height_field=height_field)
    with staged_station_grid(
        table, Path(destination), job, LOG, crs, units, distance_units, columns
    ) as results:
        return frames_of(results)
