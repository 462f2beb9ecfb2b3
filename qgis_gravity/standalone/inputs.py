"""From files or GeoDataFrames to profiles."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

from ..sampling.profile import Profile
from ..sampling.sampler import Sampler
from ..workflows.log import Log
from .grids import open_grid
from .projector import PyprojProjector
from .vectors import lines_of, read_features


@dataclass(frozen=True)
class Survey:
    """Profiles, yet to be read, and the CRS of their coordinates (None for a bare table)."""

    profiles: Iterator[Profile]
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
) -> Iterator[Survey]:
    """Profiles along lines. The grids stay open until the block ends."""
    with ExitStack() as stack:
        gravity = stack.enter_context(open_grid(grid, band, grid_crs))
        frame = read_features(lines, "Line", layer)
        parts = lines_of(frame, id_field)
        sampler = Sampler(
            gravity,
            frame.crs,
            PyprojProjector(),
            units=units,
            spacing=spacing,
            interpolation=interpolation,
            dem=None if dem is None else stack.enter_context(open_grid(dem)),
        )
        log.info(sampler.unit_message)
        yield Survey(sampler.profiles(parts), frame.crs)
        for warning in sampler.warnings():
            log.warn(warning)
