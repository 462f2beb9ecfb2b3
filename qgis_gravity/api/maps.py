"""Reading a whole map."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from geopandas import GeoDataFrame

from ..standalone.maps import write_filtered
from ..standalone.runs import run_on_map
from ..workflows.maps.edges import EdgeJob
from ..workflows.maps.euler import EulerJob
from ..workflows.maps.filtering import FilterJob
from .running import LOG, frames_of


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


def trace_edges(
    grid: Any,
    *,
    height: float | None = None,
    levels: int = 1,
    min_clarity: float = 2.0,
    extent: Sequence[float] | None = None,
    **reading: Any,
) -> dict[str, GeoDataFrame]:
    """Trace the crests of the horizontal gradient, as lines with the dense side on their right.

    Parameters
    ----------
    height
        Metres by which the map is continued upward first. By default, the least at which noise no
        longer breaks the lines.
    levels
        The number of heights, each twice the last.
    min_clarity
        How far a crest must stand out from the map's roughness. Below 2, noise may give lines.
    extent, **reading
        As for `filter_grid`.

    Returns
    -------
    The layer `edges`, by name, in the grid's CRS. It serves as the guides of `cross_lines`.
    """
    job = EdgeJob(height, levels, min_clarity)
    return frames_of(run_on_map(job, grid, extent, LOG, **reading))


def euler_depths(
    grid: Any,
    *,
    structural_index: float | None = None,
    window: float | None = None,
    observation_height: float | None = None,
    extent: Sequence[float] | None = None,
    **reading: Any,
) -> dict[str, GeoDataFrame]:
    """Estimate depths by Euler deconvolution, with one solution for each source.

    Parameters
    ----------
    structural_index
        2 for a sphere, 1 for a horizontal cylinder or a pipe, 0 for the edge of a thin sheet, and
        -1 for a thick contact. By default each source takes the one that fits best.
    window
        The side of the square window, in metres. By default it follows each source's depth.
    observation_height
        The metres above the ground at which the grid lies.
    extent, **reading
        As for `filter_grid`.

    Returns
    -------
    The layer `euler_points`, by name, in the grid's CRS, with the strongest first.
    """
    job = EulerJob(structural_index, window, observation_height)
    return frames_of(run_on_map(job, grid, extent, LOG, **reading))
