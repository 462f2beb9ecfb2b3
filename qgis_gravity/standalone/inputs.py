"""From files or GeoDataFrames to profiles."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

from ..formats.tables.profile_table import read_stations
from ..sampling.profile import Profile
from ..sampling.sampler import Sampler
from ..workflows.shared.idle import warn_of_idle
from ..workflows.shared.log import Log
from ..workflows.shared.settings import DEM_UNITS, TABLE_PLACING
from ..workflows.shared.tables import on_dem, table_profiles
from .grids import open_grid
from .projector import PyprojProjector, parse_crs
from .tables import open_table
from .vectors import lines_of, read_lines


@dataclass(frozen=True)
class Survey:
    """Profiles, yet to be read, and the CRS of their coordinates (None for a bare table)."""

    profiles: Iterable[Profile]
    crs: Any


@contextmanager
def sample_grid(
    lines: Any,
    grid: Any,
    log: Log,
    interpolation: str,
    *,
    band: int = 1,
    units: str = "auto",
    spacing: float = 0.0,
    id_field: str | None = None,
    dem: Any = None,
    grid_crs: Any = None,
    layer: str | None = None,
    columns: Sequence[str | int] = (),
    lines_crs: Any = None,
    dem_units: str = "auto",
) -> Iterator[Survey]:
    """Profiles along lines. The grids stay open until the block ends."""
    warn_of_idle([DEM_UNITS], dict(dem=dem, dem_units=dem_units), log.warn)
    with ExitStack() as stack:
        gravity = stack.enter_context(open_grid(grid, band, grid_crs, list(map(str, columns))))
        frame = read_lines(lines, log, layer, lines_crs)
        parts = lines_of(frame, id_field)
        sampler = Sampler(
            gravity,
            frame.crs,
            PyprojProjector(),
            units=units,
            spacing=spacing,
            interpolation=interpolation,
            dem=None if dem is None else stack.enter_context(open_grid(dem)),
            dem_units=dem_units,
        )
        log.info(sampler.unit_message)
        yield Survey(sampler.profiles(parts), frame.crs)
        for warning in sampler.warnings():
            log.warn(warning)


@contextmanager
def read_profile_table(
    source: Any,
    log: Log,
    *,
    columns: Sequence[str | int] = (),
    units: str = "auto",
    distance_units: str = "auto",
    crs: Any = None,
    along: Any = None,
    max_offset: float = 0.0,
    id_field: str | None = None,
    layer: str | None = None,
    lines_crs: Any = None,
    dem: Any = None,
    dem_units: str = "auto",
) -> Iterator[Survey]:
    """Profiles from a table of stations, projected onto the lines `along` if there are any."""
    table = open_table(source)
    crs = None if crs is None else parse_crs(crs)
    stations = read_stations(
        table, list(map(str, columns)), units, distance_units, crs, along is not None
    )
    log.report(stations.summary, table.notes)
    given = dict(lines=along, id_field=id_field, layer=layer, lines_crs=lines_crs, crs=crs)
    given.update(positions=stations.positions, max_offset=max_offset, dem=dem, dem_units=dem_units)
    warn_of_idle([*TABLE_PLACING, DEM_UNITS], given, log.warn)
    lines, projector = None, PyprojProjector()
    if along is not None:
        frame = read_lines(along, log, layer, lines_crs)
        lines, lines_crs = lines_of(frame, id_field), frame.crs
    profiles, crs = table_profiles(stations, projector, log, lines, lines_crs, max_offset)
    with ExitStack() as stack:
        if dem is not None:
            ground = stack.enter_context(open_grid(dem))
            profiles = on_dem(profiles, ground, dem_units, crs, projector, log)
        yield Survey(profiles, crs)
