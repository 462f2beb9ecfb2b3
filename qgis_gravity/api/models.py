"""Computing and fitting drawn sections."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from geopandas import GeoDataFrame

from ..standalone.inputs import sample_grid
from ..workflows.models.job import ModelJob
from .running import LOG, Reader, layers_of


def model_sections(
    lines: Any,
    grid: Any,
    model: Any,
    *,
    fit: str = "none",
    strike_length: float | None = None,
    regional: str = "auto",
    regional_start: float | None = None,
    regional_end: float | None = None,
    observation_height: float | None = None,
    wells: Any = None,
    wells_columns: Mapping[str, str] | None = None,
    wells_crs: Any = None,
    top_units: str = "auto",
    wells_distance_units: str = "auto",
    basement: str | None = None,
    **sampling: Any,
) -> dict[str, GeoDataFrame]:
    """Compute, or fit, a section that was drawn by hand.

    Parameters
    ----------
    lines, grid, **sampling
        As for `sample_profiles`. With a `dem`, gravity is computed on the ground.
    model
        A `blocks` layer, or a model file of ``gmt talwani2d``, which is put under every line.
    fit
        What may change besides the regional: ``none``, ``contrasts``, ``vertices``, ``all``, or
        ``freed`` for what each block's field of that name lists.
    strike_length
        In metres, of blocks that give no reach. By default they are endless.
    regional, regional_start, regional_end
        The regional that is fitted, for which ``auto`` is linear; or a straight one's two ends.
    observation_height
        As for `fit_bodies`.
    wells
        To be drawn in the section. It is read as for `trace_formations`.

    Returns
    -------
    The layers `blocks`, `samples` and `well_ties`, by name.
    """
    with sample_grid(lines, grid, LOG, ModelJob.interpolation, **sampling) as survey:
        read = Reader(survey.crs)
        job = ModelJob(
            model=read.model(model),
            fit=fit,
            strike_length=strike_length,
            regional=regional,
            regional_start=regional_start,
            regional_end=regional_end,
            observation_height=observation_height,
            wells=read.wells(
                wells,
                columns=wells_columns,
                crs=wells_crs,
                top_units=top_units,
                distance_units=wells_distance_units,
                basement=basement,
            ),
        )
        return layers_of(job, survey)
