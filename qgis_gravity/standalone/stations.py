"""Gridding stations from a file or a data frame."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..files import check_destination
from ..formats.tables.profile_table import read_stations
from ..workflows.gridding.job import GriddingJob
from ..workflows.gridding.settings import GRIDDING_JOB
from ..workflows.prepare.grid_import import check_geotiff_name
from ..workflows.shared.log import Log
from .geotiff import staged_geotiff
from .projector import PyprojProjector, parse_crs
from .runs import Results
from .tables import open_table


@contextmanager
def staged_station_grid(
    source: Any,
    path: Path,
    job: GriddingJob,
    log: Log,
    crs: Any,
    units: str,
    distance_units: str,
    columns: Sequence[str | int],
) -> Iterator[Results]:
    """Yields the layer of outliers. The GeoTIFF appears when the block ends well."""
    check_geotiff_name(path)
    check_destination(path, [source])
    table = open_table(source)
    given = None if crs is None else parse_crs(crs)
    chosen, height_field = list(map(str, columns)), job.height_field
    stations = read_stations(table, chosen, units, distance_units, given, True, height_field)
    raster, outliers, crs = job.grid(table, stations, PyprojProjector(), log)
    with staged_geotiff(path, raster, crs):
        yield Results(GRIDDING_JOB.layers, outliers, crs)
