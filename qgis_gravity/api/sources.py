"""Estimating simple sources."""

from __future__ import annotations

from typing import Any

from geopandas import GeoDataFrame

from ..standalone.inputs import sample_grid
from ..workflows.sources.job import SourceJob
from .running import LOG, layers_of


def estimate_sources(
    lines: Any,
    grid: Any,
    *,
    method: str = "joint",
    shape: str = "auto",
    regional: str = "auto",
    use_map: bool = True,
    density_contrast: float | None = None,
    max_sources: int = 1,
    observation_height: float | None = None,
    **sampling: Any,
) -> dict[str, GeoDataFrame]:
    """Estimate the depth and shape of the body under each line.

    Parameters
    ----------
    lines, grid, **sampling
        As for `sample_profiles`.
    method
        ``joint``, ``regression``, ``shape-factor``, ``characteristic-points`` or ``all``.
    shape
        ``auto``, ``sphere``, ``horizontal-cylinder``, ``vertical-cylinder`` or ``thin-fault``.
    regional
        ``auto``, ``none``, ``constant``, ``linear``, ``quadratic`` or ``cubic``.
    use_map
        Fit the grid beside the line too, which corrects for a line off centre or oblique.
    density_contrast
        In g/cm3. Gives the radius.
    max_sources
        Fit up to this many bodies on each line, together.
    observation_height
        As for `fit_bodies`.

    Returns
    -------
    The layers `sources`, `outlines` and `samples`, by name. Read each row's `status` and `note`.
    """
    with sample_grid(lines, grid, LOG, SourceJob.interpolation, **sampling) as survey:
        job = SourceJob(
            method=method,
            shape=shape,
            regional=regional,
            use_map=use_map,
            density_contrast=density_contrast,
            max_sources=max_sources,
            observation_height=observation_height,
        )
        return layers_of(job, survey)
