"""Running any job on a table of stations."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from geopandas import GeoDataFrame

from ..standalone.inputs import read_profile_table
from ..standalone.runs import run_job
from ..workflows.catalogue import OF_GRIDS
from ..workflows.shared.idle import warn_of_idle
from .running import LOG, frames_of


def interpret_table(
    table: Any,
    job: str = "sources",
    *,
    columns: Sequence[str | int] = (),
    units: str = "auto",
    distance_units: str = "auto",
    crs: Any = None,
    along: Any = None,
    max_offset: float = 0.0,
    lines_crs: Any = None,
    dem: Any = None,
    dem_units: str = "auto",
    **settings: Any,
) -> dict[str, GeoDataFrame]:
    """Run a job on stations, with no grid.

    Parameters
    ----------
    table
        A data frame or a file, with gravity and either distances or positions.
    job, **settings
        ``bodies``, ``sources``, ``faults``, ``tops`` or ``model``, and that job's keywords.
    columns
        Names, or positions from 1: of gravity; of distance and gravity; or of x, y and gravity.
    units, distance_units
        By default those in the headings, else mGal and metres.
    crs
        Of x and y.
    along, max_offset
        Lines to project the stations onto, and how far from one a station may be, in metres.
        With 0 that is a tenth of the line's length.
    lines_crs, dem, dem_units
        As for `sample_profiles`.
    """
    warn_of_idle(OF_GRIDS, settings, LOG.warn)
    survey = read_profile_table(
        table,
        LOG,
        columns=columns,
        units=units,
        distance_units=distance_units,
        crs=crs,
        along=along,
        max_offset=max_offset,
        lines_crs=lines_crs,
        dem=dem,
        dem_units=dem_units,
    )
    return frames_of(run_job(job, settings, survey, LOG))
