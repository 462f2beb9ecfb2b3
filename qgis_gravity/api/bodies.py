"""Fitting solid bodies."""

from __future__ import annotations

from typing import Any

from geopandas import GeoDataFrame

from ..standalone.inputs import sample_grid
from ..workflows.bodies.job import BodyJob
from .running import LOG, layers_of


def fit_bodies(
    lines: Any,
    grid: Any,
    *,
    density_contrast: float | None = None,
    contrast_error: float | None = None,
    top_depth: float | None = None,
    regional: str = "auto",
    use_map: bool = True,
    **sampling: Any,
) -> dict[str, GeoDataFrame]:
    """Fit the top, the base and the outline of the body under each line.

    Parameters
    ----------
    lines, grid, **sampling
        As for `sample_profiles`.
    density_contrast, contrast_error
        Of the body against its host in g/cm3, and how well that is known in percent (5 if it is
        not said). Without a contrast the intervals allow for any from 0.1 to 0.6 in size.
    top_depth
        In metres, if the top is known from outcrop (0) or a drillhole.
    regional
        As for `estimate_sources`. ``auto`` is a plane, which curves only if the data demand it.
    use_map
        Fit a 3D body to the grid about the line, and not a section to the line alone.

    Returns
    -------
    The layers `bodies`, `body_outlines`, `blocks`, `samples` and `rivals`, by name.
    """
    with sample_grid(lines, grid, LOG, BodyJob.interpolation, **sampling) as survey:
        job = BodyJob(
            density_contrast=density_contrast,
            contrast_error=contrast_error,
            top_depth=top_depth,
            regional=regional,
            use_map=use_map,
        )
        return layers_of(job, survey)
