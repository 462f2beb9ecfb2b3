"""Reading a whole map."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..standalone.maps import write_filtered
from ..workflows.maps.filtering import FilterJob
from .running import LOG


def filter_grid(
    grid: Any,
    destination: str | Path,
    filter: str = "upward",
    *,
    height: float | None = None,
    extent: Sequence[float] | None = None,
    **reading: Any,
) -> None:
    """Write a filtered grid as a GeoTIFF, on the input's cells and with its gaps.

    Parameters
    ----------
    filter
        ``upward``, ``regional`` or ``residual``, in mGal; the last two add up to the input.
        ``vertical-derivative`` (downward), ``horizontal-gradient`` or ``total-gradient``, in mGal
        per km of ground. Or ``tilt``, in degrees.
    height
        Metres by which the map is continued upward: as the result, as the regional, or before a
        derivative is taken. Without it ``upward`` rises by two cells, the regional is that of the
        deep sources, and a derivative has only the white noise filtered out.
    extent
        xmin, ymin, xmax and ymax in the grid's CRS. By default the whole grid is read.
    **reading
        `band`, `units`, `grid_crs` and `columns`, as for `sample_profiles`.
    """
    job = FilterJob(filter=filter, height=height)
    write_filtered(grid, Path(destination), job, extent, LOG, **reading)
