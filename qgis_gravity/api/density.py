"""Modelling the density under a whole map, and finding its bodies."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from geopandas import GeoDataFrame

from ..standalone.density import run_cut, staged_findings, write_density
from ..workflows.density.finding import FindJob
from ..workflows.density.job import DensityJob
from ..workflows.density.outputs import Destinations
from .running import LOG, Reader, frames_of


def invert_density(
    grid: Any,
    destination: str | Path,
    *,
    min_contrast: float | None = None,
    max_contrast: float | None = None,
    max_depth: float | None = None,
    cell_size: float | None = None,
    noise: float | None = None,
    observation_height: float | None = None,
    shape: str = "compact",
    wells: Any = None,
    outcrop: Any = None,
    wells_columns: Mapping[str, str] | None = None,
    wells_crs: Any = None,
    top_units: str = "auto",
    wells_distance_units: str = "auto",
    body_formation: str | None = None,
    extent: Sequence[float] | None = None,
    regional_grid: str | Path | None = None,
    residual_grid: str | Path | None = None,
    export: str | Path | None = None,
    **reading: Any,
) -> None:
    """Write a 3D model of density contrast as a GeoTIFF in g/cm3, shallowest band first.

    Each band has the tags `TOP_M` and `BASE_M`, below the ground. The model is one of many that
    fit. The keywords that are not listed here are those of `fit_bodies`.

    Parameters
    ----------
    min_contrast, max_contrast
        In g/cm3. By default -0.3 and 0.3, or more if the map's slopes need it. 0 bars that sign.
    max_depth
        In metres. By default it is chosen from the map.
    extent, cell_size
        xmin, ymin, xmax and ymax in the grid's CRS; and metres. By default those of the grid.
    noise
        The RMS misfit to aim at, in mGal. By default it is estimated from the map.
    shape
        ``compact`` bodies with sharp edges, or a ``smooth`` model.
    regional_grid, residual_grid
        GeoTIFFs on the input's cells, which add up to it.
    export
        A file for the model: ``.msh``, ``.den`` or ``.mod`` for UBC's mesh and model, ``.nc`` or
        ``.vtk``.
    **reading
        `band`, `units`, `grid_crs`, `columns`, `dem` and `dem_units`, as for `sample_profiles`.
    """

    def job_in(crs: Any) -> DensityJob:
        read = Reader(crs)
        return DensityJob(
            min_contrast=min_contrast,
            max_contrast=max_contrast,
            max_depth=max_depth,
            cell_size=cell_size,
            noise=noise,
            observation_height=observation_height,
            shape=shape,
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

    files = Destinations.of(Path(destination), regional_grid, residual_grid, export)
    write_density(grid, files, job_in, [wells, outcrop], extent, LOG, **reading)


def find_bodies(
    grid: Any,
    *,
    density_contrast: float | None = None,
    contrast_error: float | None = None,
    min_contrast: float | None = None,
    max_contrast: float | None = None,
    max_depth: float | None = None,
    cell_size: float | None = None,
    noise: float | None = None,
    observation_height: float | None = None,
    most_bodies: int = 20,
    extent: Sequence[float] | None = None,
    voxels: str | Path | None = None,
    **reading: Any,
) -> dict[str, GeoDataFrame]:
    """Find the bodies on a map with a density model, and fit each on a line of its own.

    The keywords that are not listed here are those of `invert_density`.

    Parameters
    ----------
    density_contrast, contrast_error
        As for `fit_bodies`, but only the size counts: each body takes its anomaly's sign.
    most_bodies
        How many of the strongest anomalies are fitted. Each takes some seconds.
    voxels
        A GeoTIFF for the model.

    Returns
    -------
    The layers of `fit_bodies` and the `lines`, by name, in the grid's CRS. The strongest body comes
    first, and its line is named 1.
    """
    job = FindJob(
        density_contrast=density_contrast,
        contrast_error=contrast_error,
        min_contrast=min_contrast,
        max_contrast=max_contrast,
        max_depth=max_depth,
        cell_size=cell_size,
        noise=noise,
        observation_height=observation_height,
        most_bodies=most_bodies,
    )
    files = Destinations.of(voxels)
    with staged_findings(grid, files, job, extent, LOG, **reading) as (results, _):
        return frames_of(results)


def cut_model(lines: Any, voxels: Any, **reading: Any) -> GeoDataFrame:
    """The cells of a density model under each line, as points with Z.

    Parameters
    ----------
    voxels
        A file that `invert_density` wrote, or an open rasterio dataset of one.
    **reading
        `id_field`, `layer`, `lines_crs`, `dem` and `dem_units`, as for `sample_profiles`.
    """
    return frames_of(run_cut(lines, voxels, LOG, **reading))["model_cells"]
