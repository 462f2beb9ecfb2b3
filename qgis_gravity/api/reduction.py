"""Reducing observed gravity."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from geopandas import GeoDataFrame

from ..standalone.stations import staged_reduction
from ..workflows.reduction.job import ReductionJob
from ..workflows.reduction.reading import Reading
from ..workflows.reduction.settings import USUAL_DENSITY, USUAL_RADIUS
from .running import LOG, frames_of


def reduce_stations(
    table: Any,
    *,
    crs: Any = None,
    units: str = "auto",
    columns: Sequence[str | int] = (),
    distance_units: str = "auto",
    gravity_kind: str = "auto",
    height_field: str | None = None,
    height_units: str = "auto",
    density: float = USUAL_DENSITY,
    estimate_density: bool = False,
    normal_gravity: str = "grs80",
    flat_slab: bool = False,
    dem: Any = None,
    dem_units: str = "auto",
    far_dem: Any = None,
    far_dem_units: str = "auto",
    terrain_radius: float = USUAL_RADIUS,
    use_sea: bool = True,
    plot: str | Path | None = None,
) -> dict[str, GeoDataFrame]:
    """Reduce observed gravity to free-air and Bouguer anomalies, after Hinze et al. (2005).

    Parameters
    ----------
    table, crs, units, columns, distance_units
        As for `interpret_table`.
    gravity_kind
        ``observed``, ``free-air`` or ``simple-bouguer``, if the headings do not tell.
    height_field, height_units
        The column of heights, and ``m`` or ``ft``, if the headings do not tell.
    density, estimate_density
        Of the ground, in g/cm3. An estimate takes its place, if the survey can give one.
    normal_gravity, flat_slab
        ``1967`` or ``1930``, and a slab in place of the spherical cap, match old surveys.
    dem, dem_units, far_dem, far_dem_units
        Files or rasterio datasets, in any CRS. The far one serves where the other has no data.
    terrain_radius, use_sea
        In metres; and whether ground below sea level is under water.
    plot
        A .png, .pdf or .svg file for Nettleton's plot.

    Returns
    -------
    The layer `stations`, by name: the table's rows in their order, with every term in mGal.
    """
    job = ReductionJob(
        height_field=height_field,
        density=density,
        estimate_density=estimate_density,
        terrain_radius=terrain_radius,
        use_sea=use_sea,
        normal_gravity=str(normal_gravity),
        flat_slab=flat_slab,
        gravity_kind=gravity_kind,
        height_units=height_units,
        dem_units=dem_units,
        far_dem_units=far_dem_units,
    )
    reading = Reading(list(map(str, columns)), units, distance_units, crs)
    path = None if plot is None else Path(plot)
    with staged_reduction(table, job, reading, dem, far_dem, path, LOG) as results:
        return frames_of(results)
