"""Choosing the reader for a grid file."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Callable

from ..errors import InputError
from ..sampling.grid import Grid
from .band import check_band
from .decoding import decode, read_bytes
from .geosoft import is_geosoft, read_geosoft
from .gxf import is_gxf, read_gxf
from .xyz import read_xyz

_TABLES = (".xyz", ".csv", ".tsv", ".txt", ".dat", ".prn", ".asc")
_GDAL_TEXT = re.compile(rb"(?im)\A\W*(DSAA|north:)|^\W*(ncols|nrows)\s|^@.*GRID")
_START = 1 << 14


def read_own_format(
    path: Path, band: int, columns: Sequence[str], crs_by_gdal: Callable[[str], Any]
) -> Grid | None:
    """The grid, if it is in a format that GDAL lacks or misreads; None to leave it to GDAL.

    `crs_by_gdal` gives the CRS that GDAL finds in a file, or None.
    """
    if not path.is_file():
        return None
    start, suffix = read_bytes(path, _START, whole=False), path.suffix.lower()
    if not start:
        raise InputError(f"The grid {path.name} is empty.")
    has_header_file = any(path.with_suffix(other).exists() for other in (".hdr", ".ers"))
    if suffix == ".gxf" or is_gxf(start):
        grid = read_gxf(path)
        grid.crs = crs_by_gdal(str(path)) if b"#MAP_PROJECTION" in start else None
    elif has_header_file and suffix not in (".grd", ".xyz"):
        return None
    elif is_geosoft(start):
        grid = read_geosoft(path)
    elif columns or (suffix in _TABLES and not _GDAL_TEXT.search(start)):
        grid = read_xyz(path, columns)
    else:
        return None
    check_band(path.name, band, ["gray"], ["float"])
    grid.crs = _crs_beside(path) or grid.crs
    return grid


def _crs_beside(path: Path) -> str | None:
    """From Geosoft's NAME.grd.xml, or from NAME.prj."""
    sidecar, prj = Path(f"{path}.xml"), path.with_suffix(".prj")
    if sidecar.is_file():
        text = decode(sidecar.name, read_bytes(sidecar, 1 << 22, whole=False))
        code = re.search(
            r"<(?:\w+:)?projection\b[^>]*\bwellknown_epsg\s*=\s*[\"']\s*([1-9]\d*)", text
        )
        if code:
            return f"EPSG:{code[1]}"
    if prj.is_file():
        return decode(prj.name, read_bytes(prj, _START, whole=False)).strip() or None
    return None
