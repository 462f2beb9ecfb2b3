"""The GeoPandas API: a GeoDataFrame of lines in, GeoDataFrames out.

Messages go to the logger ``qgis_gravity``: the unit of gravity as information, and lines that
could not be sampled as warnings.
"""

from __future__ import annotations

import logging
from typing import Any

from geopandas import GeoDataFrame

from .standalone.frames import to_frames
from .standalone.inputs import sample_grid
from .workflows.job import Job, SampleJob, run
from .workflows.log import Log
from .workflows.sources import SourceJob

_logger = logging.getLogger("qgis_gravity")
_LOG = Log(_logger.info, _logger.warning)


def sample_profiles(
    lines: Any, grid: Any, *, interpolation: str = "bilinear", **sampling: Any
) -> GeoDataFrame:
    """Sample a gravity grid along lines.

    Parameters
    ----------
    lines
        A GeoDataFrame of lines with a CRS, or the name of a vector file.
    grid
        The name of a grid file, or an open rasterio dataset.
    interpolation
        ``bilinear``, ``nearest`` or ``cubic``.
    **sampling
        Every function that takes a grid takes these:

        band : int
            Counted from 1.
        units : str
            ``auto`` (the file's, else mGal), ``mgal``, ``gu`` or ``ugal``.
        spacing : float
            Ground metres between samples; 0 for the cell size.
        id_field : str
            The column that names the lines. By default the index does.
        dem
            An elevation grid in metres, so that Z is elevation and not depth below 0.
        grid_crs
            The grid's CRS, if its file has none or a wrong one.
        layer : str
            Which layer, if `lines` is a file with several.

    Returns
    -------
    The `samples` layer, in the CRS of the lines. No data is NaN.
    """
    return _run(SampleJob(interpolation), lines, grid, sampling)["samples"]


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

    Returns
    -------
    The layers `sources`, `outlines` and `samples`, by name. Read each row's `status` and `note`.
    """
    job = SourceJob(method, shape, regional, use_map, density_contrast, max_sources)
    return _run(job, lines, grid, sampling)


def _run(job: Job, lines: Any, grid: Any, sampling: dict[str, Any]) -> dict[str, GeoDataFrame]:
    with sample_grid(lines, grid, _LOG, job.interpolation, **sampling) as survey:
        return to_frames(job.layers, run(job, survey.profiles, _LOG.warn), survey.crs)
