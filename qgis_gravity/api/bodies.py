"""Fitting solid bodies."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from geopandas import GeoDataFrame

from ..standalone.inputs import sample_grid
from ..workflows.bodies.job import BodyJob
from .running import LOG, Reader, layers_of


def fit_bodies(
    lines: Any,
    grid: Any,
    *,
    density_contrast: float | None = None,
    contrast_error: float | None = None,
    top_depth: float | None = None,
    regional: str = "auto",
    use_map: bool = True,
    observation_height: float | None = None,
    wells: Any = None,
    outcrop: Any = None,
    wells_columns: Mapping[str, str] | None = None,
    wells_crs: Any = None,
    top_units: str = "auto",
    wells_distance_units: str = "auto",
    body_formation: str | None = None,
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
        ``auto`` is a statistical background, whose sizes come from the map. Or ``none``, or a
        polynomial from ``constant`` to ``cubic``.
    use_map
        Fit a 3D body to the grid about the line, and not a section to the line alone.
    observation_height
        The elevation in metres at which the grid was flown, or to which it was continued. By
        default it lies on the ground, which is the `dem` or else is at 0.
    wells, body_formation
        Wells that meet the body or miss it, as for `trace_formations`; and which of their
        formations it is, by default the only crystalline or buried one.
    outcrop
        Polygons in which the body is at the surface.
    wells_columns, wells_crs, top_units, wells_distance_units
        As for `trace_formations`.

    Returns
    -------
    The layers `bodies`, `body_outlines`, `blocks`, `samples`, `rivals` and `neighbours`, by name.
    """
    with sample_grid(lines, grid, LOG, BodyJob.interpolation, **sampling) as survey:
        read = Reader(survey.crs)
        job = BodyJob(
            density_contrast=density_contrast,
            contrast_error=contrast_error,
            top_depth=top_depth,
            regional=regional,
            use_map=use_map,
            observation_height=observation_height,
            wells=read.wells(
                wells,
                columns=wells_columns,
                crs=wells_crs,
                top_units=top_units,
                distance_units=wells_distance_units,
                basement=body_formation,
                of_body=True,
            ),
            outcrop=read.outcrop(outcrop),
        )
        return layers_of(job, survey)
