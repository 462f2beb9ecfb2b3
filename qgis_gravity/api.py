"""The GeoPandas API: a GeoDataFrame of lines in, GeoDataFrames out.

Messages go to the logger ``qgis_gravity``: the unit of gravity as information, and lines that
could not be sampled as warnings.
"""

from __future__ import annotations

import logging
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from geopandas import GeoDataFrame

from .sections.export import staged_sections
from .sections.section import sections_of
from .standalone.basement import staged_basement
from .standalone.frames import drawn_records, to_frames
from .standalone.geotiff import import_as_geotiff
from .standalone.inputs import read_profile_table, sample_grid
from .standalone.projector import map_frame
from .standalone.runs import Results, interpolation_of, run_cross_lines, run_job
from .standalone.stations import staged_station_grid
from .workflows.basins.settings import BASEMENT_JOB
from .workflows.catalogue import JOBS
from .workflows.shared.log import Log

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
    return _on_grid("samples", locals())["samples"]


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
    return _on_grid("bodies", locals())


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
    return _on_grid("sources", locals())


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

    Returns
    -------
    The layers `faults`, `traces` and `samples`, by name. What is not resolved is NaN or None.
    """
    return _on_grid("faults", locals())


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
        the intervals allow for it below the wells.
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
    return _on_grid("tops", locals())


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
    wells
        To be drawn in the section. It is read as for `trace_formations`.

    Returns
    -------
    The layers `blocks`, `samples` and `well_ties`, by name.
    """
    return _on_grid("model", locals())


def map_basement(
    grid: Any,
    destination: str | Path,
    *,
    wells: Any = None,
    outcrop: Any = None,
    density_contrast: float | None = None,
    contrast_error: float | None = None,
    compaction: float | None = None,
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
    **reading
        `band`, `units`, `grid_crs`, `columns`, `dem` and `dem_units`, as for `sample_profiles`.
        A DEM adds the band `elev_m`.

    Returns
    -------
    The layers `contours` and `well_ties`, by name, in the grid's CRS.
    """
    given = locals()
    settings = {setting.name: given[setting.name] for setting in BASEMENT_JOB.settings}
    with staged_basement(
        grid,
        Path(destination),
        settings,
        _LOG,
        extent=extent,
        plot=Path(plot) if plot else None,
        **reading,
    ) as results:
        return _frames(results)


def interpret_table(
    table: Any,
    job: str = "sources",
    *,
    columns: Sequence[str | int] = (),
    units: str = "auto",
    distance_units: str = "auto",
    crs: Any = None,
    along: Any = None,
    max_offset: float = 0.0,
    lines_crs: Any = None,
    dem: Any = None,
    dem_units: str = "auto",
    **settings: Any,
) -> dict[str, GeoDataFrame]:
    """Run a job on stations, with no grid.

    Parameters
    ----------
    table
        A data frame or a file, with gravity and either distances or positions.
    job, **settings
        ``bodies``, ``sources``, ``faults``, ``tops`` or ``model``, and that job's keywords.
    columns
        Names, or positions from 1: of gravity; of distance and gravity; or of x, y and gravity.
    units, distance_units
        By default those in the headings, else mGal and metres.
    crs
        Of x and y.
    along, max_offset
        Lines to project the stations onto, and how far from one a station may be, in metres.
        With 0 that is a tenth of the line's length.
    lines_crs, dem, dem_units
        As for `sample_profiles`.
    """
    survey = read_profile_table(
        table,
        _LOG,
        columns=columns,
        units=units,
        distance_units=distance_units,
        crs=crs,
        along=along,
        max_offset=max_offset,
        lines_crs=lines_crs,
        dem=dem,
        dem_units=dem_units,
    )
    return _frames(run_job(job, settings, survey, _LOG))


def cross_lines(
    guides: Any,
    interval: float,
    length: float,
    *,
    id_field: str | None = None,
    lines_crs: Any = None,
) -> GeoDataFrame:
    """Lines `length` metres long, every `interval` metres along the guides, and square to them."""
    return _frames(run_cross_lines(guides, interval, length, id_field, None, lines_crs, _LOG))[
        "lines"
    ]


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
    import_as_geotiff(source, Path(destination), crs, units, list(map(str, columns)), band, _LOG)


def grid_stations(
    table: Any,
    destination: str | Path,
    *,
    crs: Any = None,
    units: str = "auto",
    columns: Sequence[str | int] = (),
    distance_units: str = "auto",
    cell_size: float | None = None,
    max_distance: float | None = None,
    height_field: str | None = None,
) -> dict[str, GeoDataFrame]:
    """Grid Bouguer stations to a GeoTIFF in mGal, in their own CRS.

    Parameters
    ----------
    table, crs, units, columns, distance_units
        As for `interpret_table`.
    cell_size, max_distance
        In metres: of a cell, and from the nearest station to the last cell that is not blank. By
        default they follow from the stations' spacing.
    height_field
        The column of heights, if the headings do not tell; ``none`` for no heights.

    Returns
    -------
    The layer `outliers`, by name: the stations that disagree with their neighbours.
    """
    settings = {"cell_size": cell_size, "max_distance": max_distance, "height_field": height_field}
    with staged_station_grid(
        table, Path(destination), settings, _LOG, crs, units, distance_units, columns
    ) as results:
        return _frames(results)


def export_sections(layers: Mapping[str, GeoDataFrame], destination: str | Path) -> list[Path]:
    """Draw a job's layers as sections, in PDF, PNG, SVG, DXF or GMT; return the files written."""
    crs = next((frame.crs for frame in layers.values()), None)
    with staged_sections(
        Path(destination), sections_of(drawn_records(layers), map_frame(crs))
    ) as files:
        return files


def _on_grid(job: str, arguments: Mapping[str, Any]) -> dict[str, GeoDataFrame]:
    """`arguments` are all those of the job's function, by name."""
    settings = {setting.name: arguments[setting.name] for setting in JOBS[job].settings}
    survey = sample_grid(
        arguments["lines"],
        arguments["grid"],
        _LOG,
        interpolation_of(job, settings),
        **arguments["sampling"],
    )
    return _frames(run_job(job, settings, survey, _LOG))


def _frames(results: Results) -> dict[str, GeoDataFrame]:
    return to_frames(results.layers, results.rows, results.crs)
