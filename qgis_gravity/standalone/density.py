"""Inverting a grid file, finding its bodies, and cutting a model that is in a file."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, Callable

import numpy as np
from rasterio.errors import RasterioError

from ..formats.grids.band import unreadable
from ..layers.density import MODEL_CELLS
from ..sampling.absolute import check_is_gravity
from ..sampling.sampler import Sampler, dem_surface
from ..sampling.surface import check_has_crs
from ..sections.density import attach_all
from ..sections.section import Section
from ..workflows.density.finding import FindJob
from ..workflows.density.job import DensityJob
from ..workflows.density.outputs import Destinations
from ..workflows.density.stored import DensityModel, cell_rows
from ..workflows.shared.idle import warn_of_idle
from ..workflows.shared.log import Log
from ..workflows.shared.settings import DEM_UNITS
from .geotiff import staged_geotiff
from .grids import open_dataset, open_grid
from .projector import PyprojProjector, parse_crs
from .runs import Results
from .vectors import lines_of, read_lines


def write_density(
    grid: Any,
    files: Destinations,
    job_in: Callable[[Any], DensityJob],
    sources: Sequence[Any],
    extent: Sequence[float] | None,
    log: Log,
    **reading: Any,
) -> None:
    """`job_in` makes the job for the grid's CRS, from `sources`, which must not be written over."""
    files.check([grid, reading.get("dem"), *sources])
    with _open_sampler(grid, log, **reading) as (sampler, crs):
        found = job_in(crs).map(sampler.surface, sampler.dem, extent, log)
        with files.staged(found, crs.to_wkt(), staged_geotiff, log):
            pass


@contextmanager
def staged_findings(
    grid: Any,
    files: Destinations,
    job: FindJob,
    extent: Sequence[float] | None,
    log: Log,
    **reading: Any,
) -> Iterator[tuple[Results, DensityModel]]:
    """Yields the layers and the model. The `files` appear when the block ends well."""
    files.check([grid, reading.get("dem")])
    with _open_sampler(grid, log, **reading) as (sampler, crs):
        found = job.find(sampler, extent, log)
        with files.staged(found.modelled, crs.to_wkt(), staged_geotiff, log):
            yield Results(job.layers, found.rows, crs), found.modelled.model(crs)


def read_density_model(source: Any) -> DensityModel:
    """From a file's name, or an open rasterio dataset."""
    with ExitStack() as stack:
        is_file = isinstance(source, (str, os.PathLike))
        dataset = stack.enter_context(open_dataset(os.fspath(source))) if is_file else source
        name = Path(dataset.name).name
        try:
            return DensityModel.of_bands(
                name,
                [dataset.tags(band) for band in dataset.indexes],
                lambda: dataset.read(masked=True, out_dtype="float32").filled(np.nan),
                dataset.transform.to_gdal(),
                dataset.crs.to_wkt() if dataset.crs else None,
            )
        except RasterioError as error:
            raise unreadable(name, error.__cause__ or error) from error


def draw_under(sections: Sequence[Section], model: DensityModel, crs: Any, log: Log) -> None:
    """`crs` is that of the sections' rows."""
    attach_all(sections, model, crs, PyprojProjector(), log.warn)


def run_cut(
    lines: Any,
    model: Any,
    log: Log,
    *,
    id_field: str | None = None,
    layer: str | None = None,
    lines_crs: Any = None,
    dem: Any = None,
    dem_units: str = "auto",
) -> Results:
    warn_of_idle([DEM_UNITS], dict(dem=dem, dem_units=dem_units), log.warn)
    frame, projector = read_lines(lines, log, layer, lines_crs), PyprojProjector()
    cutter, ground = read_density_model(model).seen_from(frame.crs, projector), None
    with ExitStack() as stack:
        if dem is not None:
            opened = stack.enter_context(open_grid(dem))
            ground, message = dem_surface(opened, dem_units, frame.crs, projector)
            log.info(message)
        rows = list(cell_rows(cutter, lines_of(frame, id_field), ground, log.warn))
    return Results((MODEL_CELLS,), rows, frame.crs)


@contextmanager
def _open_sampler(
    grid: Any,
    log: Log,
    *,
    band: int = 1,
    units: str = "auto",
    grid_crs: Any = None,
    columns: Sequence[str | int] = (),
    dem: Any = None,
    dem_units: str = "auto",
) -> Iterator[tuple[Sampler, Any]]:
    """For lines in the grid's own CRS, which is yielded too."""
    warn_of_idle([DEM_UNITS], dict(dem=dem, dem_units=dem_units), log.warn)
    with ExitStack() as stack:
        opened = stack.enter_context(open_grid(grid, band, grid_crs, list(map(str, columns))))
        check_is_gravity(opened)
        check_has_crs(opened)
        crs = parse_crs(opened.crs)
        sampler = Sampler(
            opened,
            crs,
            PyprojProjector(),
            units=units,
            interpolation=FindJob.interpolation,
            dem=None if dem is None else stack.enter_context(open_grid(dem)),
            dem_units=dem_units,
        )
        log.info(sampler.unit_message)
        yield sampler, crs
        for warning in sampler.warnings():
            log.warn(warning)
