"""Mapping the basement."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from geopandas import GeoDataFrame

from ..standalone.basement import staged_basement
from ..workflows.basins.job import BasementJob
from .running import LOG, Reader, frames_of


def map_basement(
    grid: Any,
    destination: str | Path,
    *,
    wells: Any = None,
    outcrop: Any = None,
    density_contrast: float | None = None,
    contrast_error: float | None = None,
    compaction: float | None = None,
    compaction_law: str = "exponential",
    observation_height: float | None = None,
    regional: str = "auto",
    extent: Sequence[float] | None = None,
    cell_size: float | None = None,
    formations: bool = False,
    contour_interval: float | None = None,
    plot: str | Path | None = None,
    wells_columns: Mapping[str, str] | None = None,
    wells_crs: Any = None,
    top_units: str = "auto",
    wells_distance_units: str = "auto",
    basement: str | None = None,
    background_grid: str | Path | None = None,
    boundary: Any = None,
    known_depths: Any = None,
    known_elevations: Any = None,
    cover: Any = None,
    cover_contrast: float | None = None,
    **reading: Any,
) -> dict[str, GeoDataFrame]:
    """Write the depth to basement as a GeoTIFF, with bands `depth_m`, `depth_lo` and `depth_hi`.

    The keywords that are not listed here are those of `trace_formations`.

    Parameters
    ----------
    extent, cell_size
        xmin, ymin, xmax and ymax in the grid's CRS; and metres. By default those of the grid.
    formations
        Add a band for the top of each formation.
    plot
        A PNG, PDF or SVG file for each well's predicted depth against its drilled one.
    background_grid
        A GeoTIFF for the gravity that the fill does not explain, in mGal.
    boundary
        Polygons. Outside them the map is blank, and only the outcrop is used.
    known_depths, known_elevations
        Rasters of the basement over part of the map, in metres unless they state a unit.
    cover, cover_contrast
        A raster of the thickness of water or ice, from whose top all depths are measured; and its
        contrast with the basement, which is 0 in a Bouguer anomaly. They add the band `fill_m`.
    **reading
        `band`, `units`, `grid_crs`, `columns`, `dem` and `dem_units`, as for `sample_profiles`.
        A DEM adds the band `elev_m`.

    Returns
    -------
    The layers `contours` and `well_ties`, by name, in the grid's CRS.
    """

    def job_in(crs: Any) -> BasementJob:
        read = Reader(crs)
        return BasementJob(
            wells=read.wells(
                wells,
                columns=wells_columns,
                crs=wells_crs,
                top_units=top_units,
                distance_units=wells_distance_units,
                basement=basement,
            ),
            outcrop=read.outcrop(outcrop),
            density_contrast=density_contrast,
            contrast_error=contrast_error,
            compaction=compaction,
            compaction_law=compaction_law,
            observation_height=observation_height,
            regional=regional,
            cell_size=cell_size,
            formations=formations,
            contour_interval=contour_interval,
            boundary=read.polygons(boundary, "boundary polygons"),
            cover_contrast=cover_contrast,
        )

    with staged_basement(
        grid,
        Path(destination),
        job_in,
        [wells, outcrop, boundary],
        LOG,
        overlays=dict(known_depths=known_depths, known_elevations=known_elevations, cover=cover),
        extent=extent,
        plot=Path(plot) if plot else None,
        background_grid=Path(background_grid) if background_grid else None,
        **reading,
    ) as results:
        return frames_of(results)
