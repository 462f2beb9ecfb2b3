"""Tracing formation tops along lines."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from geopandas import GeoDataFrame

from ..standalone.inputs import sample_grid
from ..workflows.tops.job import TopsJob
from .running import LOG, Reader, layers_of


def trace_formations(
    lines: Any,
    grid: Any,
    wells: Any = None,
    *,
    method: str = "layered",
    regional: str = "auto",
    wells_columns: Mapping[str, str] | None = None,
    wells_crs: Any = None,
    tied: bool = True,
    density_contrast: float | None = None,
    density_model: str = "per-layer",
    basement_rule: str = "scaled",
    top_units: str = "auto",
    wells_distance_units: str = "auto",
    basement: str | None = None,
    outcrop: Any = None,
    contrast_error: float | None = None,
    compaction: float | None = None,
    compaction_law: str = "exponential",
    observation_height: float | None = None,
    use_map: bool = True,
    **sampling: Any,
) -> dict[str, GeoDataFrame]:
    """Trace the wells' formation tops along each line.

    Parameters
    ----------
    lines, grid, **sampling
        As for `sample_profiles`.
    wells
        A data frame or a file, with a row or a column for each top, and a point, `x` and `y`, or
        `dist_m` for each well. Densities are optional, and a well may stop above the basement.
    method
        ``layered`` or ``zogm``.
    regional
        ``auto`` is smooth between the wells and the outcrop, and for ``zogm`` is none. With
        ``none`` the gravity is the basin's own. Or a polynomial, from ``constant`` to ``cubic``.
    outcrop
        Polygons in which the basement is at the surface. With a contrast, no well is needed.
    contrast_error
        How well the contrasts are known, in percent.
    compaction
        The depth in metres over which they fall by a factor of e; 0 for none. If it is not given,
        the wells estimate it and the intervals allow for it.
    compaction_law
        ``exponential``; or ``parabolic``, in which they fall as 1 / (1 + depth / compaction)^2.
    observation_height
        The elevation at which the grid was flown, or to which it was continued.
    use_map
        Model the basin in 3D, on the grid about the line.
    wells_columns
        Column names by role, where the headings do not tell: well, formation, top, density, x,
        y, distance, ground.
    wells_crs
        Of `x` and `y`; by default that of the lines.
    top_units, wells_distance_units
        By default those that the table states, else metres.
    basement
        The formation that is the basement; by default the one named like it, else the deepest.
    density_contrast
        Of the fill, in g/cm3, for wells without densities; and for untied ``zogm``.
    tied, density_model, basement_rule
        For ``zogm``: see `inversion.fit_zogm`.

    Returns
    -------
    The layers `tops`, `top_points`, `well_ties` and `samples`, by name.
    """
    with sample_grid(lines, grid, LOG, TopsJob.interpolation, **sampling) as survey:
        read = Reader(survey.crs)
        job = TopsJob(
            wells=read.wells(
                wells,
                columns=wells_columns,
                crs=wells_crs,
                top_units=top_units,
                distance_units=wells_distance_units,
                basement=basement,
            ),
            outcrop=read.outcrop(outcrop),
            method=method,
            regional=regional,
            tied=tied,
            density_contrast=density_contrast,
            density_model=density_model,
            basement_rule=basement_rule,
            contrast_error=contrast_error,
            compaction=compaction,
            compaction_law=compaction_law,
            observation_height=observation_height,
            use_map=use_map,
        )
        return layers_of(job, survey)
