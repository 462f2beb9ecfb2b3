"""Preparing lines and grids, and sampling one along the other."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from geopandas import GeoDataFrame

from ..standalone.geotiff import import_as_geotiff
from ..standalone.inputs import sample_grid
from ..standalone.runs import run_cross_lines
from ..workflows.prepare.samples import SampleJob
from .running import LOG, frames_of, layers_of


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
            The column that names the lines. By default `line_id` does, or else the index.
        dem
            An elevation grid, so that Z is elevation and not depth below 0.
        dem_units : str
            ``auto`` (the file's, else metres), ``m`` or ``ft``.
        grid_crs, lines_crs
            The CRS of the grid and of the lines, if they have none or a wrong one.
        layer : str
            Which layer, if `lines` is a file with several.
        columns
            For an XYZ grid: the names, or positions from 1, of x, y and gravity.

    Returns
    -------
    The `samples` layer, in the CRS of the lines. No data is NaN.
    """
    with sample_grid(lines, grid, LOG, interpolation, **sampling) as survey:
        return layers_of(SampleJob(interpolation=interpolation), survey)["samples"]


def cross_lines(
    guides: Any,
    interval: float,
    length: float,
    *,
    id_field: str | None = None,
    lines_crs: Any = None,
) -> GeoDataFrame:
    """Lines `length` metres long, every `interval` metres along the guides, and square to them."""
    results = run_cross_lines(guides, interval, length, id_field, None, lines_crs, LOG)
    return frames_of(results)["lines"]


def import_grid(
    source: str | Path,
    destination: str | Path,
    *,
    crs: Any = None,
    units: str = "auto",
    columns: Sequence[str | int] = (),
    band: int = 1,
) -> None:
    """Write a grid as a GeoTIFF in mGal. The keywords are those of `sample_profiles`."""
    import_as_geotiff(source, Path(destination), crs, units, list(map(str, columns)), band, LOG)
