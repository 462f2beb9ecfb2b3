"""Reducing and gridding stations from a file or a data frame."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from ..files import check_destination
from ..formats.tables.profile_table import read_stations
from ..sections.blind import check_plot
from ..sections.nettleton import staged_nettleton_plot
from ..workflows.gridding.job import GriddingJob
from ..workflows.gridding.settings import GRIDDING_JOB
from ..workflows.prepare.grid_import import check_geotiff_name
from ..workflows.reduction.job import ReductionJob
from ..workflows.reduction.reading import Reading
from ..workflows.shared.log import Log
from .geotiff import staged_geotiff
from .grids import open_grid
from .projector import PyprojProjector, parse_crs
from .runs import Results
from .tables import open_table


@contextmanager
def staged_reduction(
    source: Any,
    job: ReductionJob,
    reading: Reading,
    dem: Any,
    far_dem: Any,
    plot: Path | None,
    log: Log,
) -> Iterator[Results]:
    """Yields the layer of stations. The plot appears when the block ends well."""
    if plot:
        check_plot(plot, [source, dem, far_dem])
    if reading.crs is not None:
        reading = reading._replace(crs=parse_crs(reading.crs))
    with ExitStack() as stack:
        given = {"dem": dem, "far_dem": far_dem}.items()
        dems = {name: stack.enter_context(open_grid(it)) for name, it in given if it is not None}
        found = job.reduce(open_table(source), reading, dems, PyprojProjector(), log, bool(plot))
        if plot and found.hills:
            stack.enter_context(staged_nettleton_plot(plot, found.hills))
        yield Results((found.layer,), found.rows, found.crs)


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
