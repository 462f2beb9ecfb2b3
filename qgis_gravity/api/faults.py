"""Fitting faults."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from geopandas import GeoDataFrame

from ..standalone.inputs import sample_grid
from ..workflows.faults.job import FaultJob
from .running import LOG, Reader, layers_of


def fit_faults(
    lines: Any,
    grid: Any,
    *,
    method: str = "joint",
    regional: str = "auto",
    use_map: bool = True,
    fault_traces: Any = None,
    origin: float | None = None,
    density_contrast: float | None = None,
    thickness: float | None = None,
    contrast_error: float | None = None,
    compaction: float | None = None,
    top_depth: float | None = None,
    observation_height: float | None = None,
    wells: Any = None,
    outcrop: Any = None,
    wells_columns: Mapping[str, str] | None = None,
    wells_crs: Any = None,
    top_units: str = "auto",
    wells_distance_units: str = "auto",
    basement: str | None = None,
    **sampling: Any,
) -> dict[str, GeoDataFrame]:
    """Fit a dipping fault under each line, and join the faults of neighbouring lines.

    Parameters
    ----------
    lines, grid, regional, use_map, **sampling
        As for `estimate_sources`.
    method
        ``joint`` or ``depth-dip`` for a thin slab, or ``contact`` for a thick step.
    fault_traces, origin
        Where the fault meets the surface: mapped faults, given as `lines` are, or else a
        distance in metres along every line.
    density_contrast, thickness
        Of the faulted slab, in g/cm3 and metres. Together they fix the throw. For a contact the
        contrast is that of the fill.
    contrast_error, top_depth, compaction
        For a contact. The first two are as for `fit_bodies`. At a depth z the contrast is the given
        one times exp(-z / compaction).
    observation_height
        As for `fit_bodies`.
    wells, outcrop, wells_columns, wells_crs, top_units, wells_distance_units, basement
        For a contact: where the basement is known. As for `trace_formations`.

    Returns
    -------
    The layers `faults`, `traces` and `samples`, by name. What is not resolved is NaN or None.
    """
    with sample_grid(lines, grid, LOG, FaultJob.interpolation, **sampling) as survey:
        read = Reader(survey.crs)
        job = FaultJob(
            method=method,
            regional=regional,
            use_map=use_map,
            traces=read.traces(fault_traces),
            origin=origin,
            density_contrast=density_contrast,
            thickness=thickness,
            contrast_error=contrast_error,
            compaction=compaction,
            top_depth=top_depth,
            observation_height=observation_height,
            wells=read.wells(
                wells,
                columns=wells_columns,
                crs=wells_crs,
                top_units=top_units,
                distance_units=wells_distance_units,
                basement=basement,
            ),
            outcrop=read.outcrop(outcrop),
        )
        return layers_of(job, survey)
