"""Reading a whole map from a file, and filtering it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..files import check_destination
from ..sampling.sampler import gravity_surface
from ..sampling.surface import Surface
from ..workflows.maps.filtering import FilterJob
from ..workflows.maps.whole import WholeMap
from ..workflows.prepare.grid_import import check_geotiff_name
from ..workflows.shared.log import Log
from .geotiff import write_geotiff
from .grids import open_grid
from .projector import PyprojProjector, parse_crs


@contextmanager
def open_map(
    grid: Any,
    log: Log,
    *,
    band: int = 1,
    units: str = "auto",
    grid_crs: Any = None,
    columns: Sequence[str | int] = (),
) -> Iterator[tuple[Surface, Any]]:
    """Yields gravity as seen from its own CRS, and that CRS. The reader's warnings come last."""
    with open_grid(grid, band, grid_crs, list(map(str, columns))) as opened:
        crs = None if opened.crs is None else parse_crs(opened.crs)
        gravity, message = gravity_surface(opened, units, crs, PyprojProjector())
        log.info(message)
        yield gravity, crs
        for warning in opened.warnings():
            log.warn(warning)


def write_filtered(
    grid: Any, path: Path, job: FilterJob, extent: Sequence[float] | None, log: Log, **reading: Any
) -> None:
    check_geotiff_name(path)
    check_destination(path, [grid])
    with open_map(grid, log, **reading) as (gravity, crs):
        raster = job.apply(WholeMap.of(gravity, extent), log)
    write_geotiff(path, raster, crs)
