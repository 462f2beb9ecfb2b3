"""Opening a grid: choosing its reader, and settling its CRS. QGIS and the library share this."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Callable, NamedTuple

from ...errors import InputError
from ...sampling.grid import Grid
from ...sampling.ground import Projector, unit_factor
from ..decoding import read_bytes
from .band import check_band
from .geosoft import is_geosoft, read_geosoft
from .geosoft_crs import CrsNames
from .gxf import is_gxf, read_gxf
from .icgem import is_icgem, read_icgem
from .netcdf import NetcdfReader, netcdf_source, read_netcdf
from .sidecars import read_sidecars
from .xyz import read_xyz
from .zmap import is_zmap, read_zmap

_TABLES = (".xyz", ".csv", ".tsv", ".txt", ".dat", ".prn", ".asc", ".grv", ".obs")
_GDAL_TEXT = re.compile(rb"(?im)\A\W*(DSAA|north:)|^\W*(ncols|nrows)\s")
_START = 1 << 14


class Backend(NamedTuple):
    """What QGIS and the stand-alone library each do in their own way.

    `open_raster` opens a source's band through GDAL, and raises `InputError` if it cannot.
    """

    open_raster: Callable[[str, int], Grid]
    read_netcdf: NetcdfReader
    crs_names: CrsNames
    projector: Projector


def open_grid_file(
    source: str, band: int, crs: Any, columns: Sequence[str], backend: Backend
) -> Grid:
    """One band of a file, or of whatever else GDAL opens. `crs` overrides the file's own."""
    path = Path(source)
    grid = _read_netcdf(source, band, backend) or _read_own_format(path, band, columns, backend)
    is_ours = grid is not None
    grid = grid or backend.open_raster(source, band)
    if path.is_file():
        read_sidecars(grid, path, backend.crs_names, is_ours)
    return with_crs(grid, crs, backend.projector)


def with_crs(grid: Grid, crs: Any, projector: Projector) -> Grid:
    """Give it this CRS, if not None, and turn its coordinates into the CRS's unit.

    Without any CRS, kilometres become metres, since the CRS that it gets later will not be in km.
    """
    if crs is not None:
        grid.crs = crs
    elif grid.crs_note:
        grid.notes.append(grid.crs_note)
    if grid.crs is not None:
        factor = unit_factor(grid.metres, grid.crs, projector)
    else:
        factor = 1000.0 if grid.metres == 1000 else 1.0
        if grid.metres not in (None, 1, 1000):
            grid.notes.append(
                f"The coordinates of {grid.name} are in units of {grid.metres:g} m. Give its CRS "
                "now if that is in another unit."
            )
    if factor != 1:
        grid.place([factor * number for number in grid.geotransform])
    return grid


def _read_netcdf(source: str, band: int, backend: Backend) -> Grid | None:
    place = netcdf_source(source)
    found = place and read_netcdf(*place, band, backend.read_netcdf)
    if not place or not found:
        return None
    grid, variable = found
    try:  # GDAL knows the many ways in which CF describes a projection
        crs = backend.open_raster(f'NETCDF:"{place[0]}":{variable}', 1).crs
    except InputError:
        crs = None
    if crs is not None:
        grid.crs, grid.crs_note = crs, ""
    return grid


def _read_own_format(
    path: Path, band: int, columns: Sequence[str], backend: Backend
) -> Grid | None:
    """The grid, if it is in a format that GDAL lacks or misreads."""
    if not path.is_file():
        return None
    start, suffix = read_bytes(path, _START, whole=False), path.suffix.lower()
    if not start:
        raise InputError(f"The grid {path.name} is empty.")
    has_header_file = any(path.with_suffix(other).exists() for other in (".hdr", ".ers"))
    is_text = b"\0" not in start[:100]
    if suffix == ".gxf" or is_gxf(start):
        grid = read_gxf(path, backend.crs_names)
    elif is_text and is_zmap(start):
        grid = read_zmap(path)
    elif is_text and is_icgem(start):
        grid = read_icgem(path)
    elif has_header_file and suffix not in (".grd", ".xyz"):
        return None
    elif is_geosoft(start):
        grid = read_geosoft(path)
    elif columns or (suffix in _TABLES and not _GDAL_TEXT.search(start)):
        grid = read_xyz(path, columns)
    else:
        return None
    check_band(path.name, band, ["gray"], ["float"])
    return grid
