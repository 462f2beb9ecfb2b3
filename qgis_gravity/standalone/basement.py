"""Mapping the basement from files, and writing all that comes of it or nothing."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, Callable

from ..files import check_destination
from ..sampling.sampler import dem_surface, gravity_surface
from ..sections.blind import check_plot, staged_blind_plot
from ..sections.contours import contour_rows
from ..workflows.basins.job import BasementJob, check_background
from ..workflows.basins.overlays import overlay_surfaces
from ..workflows.basins.settings import BASEMENT_JOB
from ..workflows.prepare.grid_import import check_geotiff_name
from ..workflows.shared.idle import warn_of_idle
from ..workflows.shared.log import Log
from ..workflows.shared.settings import DEM_UNITS
from .geotiff import staged_geotiff
from .grids import open_grid
from .projector import PyprojProjector, parse_crs
from .runs import Results


@contextmanager
def staged_basement(
    grid: Any,
    path: Path,
    job_in: Callable[[Any], BasementJob],
    sources: Sequence[Any],
    log: Log,
    *,
    overlays: Mapping[str, Any],
    extent: Sequence[float] | None = None,
    plot: Path | None = None,
    background_grid: Path | None = None,
    band: int = 1,
    units: str = "auto",
    dem: Any = None,
    dem_units: str = "auto",
    grid_crs: Any = None,
    columns: Sequence[str | int] = (),
) -> Iterator[Results]:
    """Yields the layers. The GeoTIFFs and the plot appear when the block ends well.

    `job_in` makes the job for the grid's CRS, from `sources`, which must not be written over.
    `overlays` has the file of each of the `OVERLAYS`, or None.
    """
    inputs, projector = [grid, dem, *sources, *overlays.values()], PyprojProjector()
    check_geotiff_name(path)
    check_destination(path, inputs)
    if background_grid:
        check_background(background_grid, path, inputs)
    if plot:
        check_plot(plot, inputs)
    warn_of_idle([DEM_UNITS], dict(dem=dem, dem_units=dem_units), log.warn)
    with ExitStack() as stack:
        opened = stack.enter_context(open_grid(grid, band, grid_crs, list(map(str, columns))))
        crs = None if opened.crs is None else parse_crs(opened.crs)
        (gravity, message), ground = gravity_surface(opened, units, crs, projector), None
        log.info(message)
        if dem is not None:
            ground, message = dem_surface(
                stack.enter_context(open_grid(dem)), dem_units, crs, projector
            )
            log.info(message)
        grids = {
            name: stack.enter_context(open_grid(source))
            for name, source in overlays.items()
            if source is not None
        }
        surfaces = overlay_surfaces(grids, crs, projector, log)
        found = job_in(crs).map(gravity, ground, surfaces, extent, log)
        for warning in opened.warnings():
            log.warn(warning)
        stack.enter_context(staged_geotiff(path, found.raster, crs))
        if background_grid:
            stack.enter_context(staged_geotiff(background_grid, found.background, crs))
        if plot:
            stack.enter_context(staged_blind_plot(plot, found.ties, log.warn))
        yield Results(BASEMENT_JOB.layers, [*contour_rows(found), *found.ties], crs)
