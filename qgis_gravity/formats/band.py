"""What to make of a raster band that GDAL opens, whether through rasterio or inside QGIS."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..sampling.grid import Grid
from ..sampling.ground import LONLAT
from .decoding import read_bytes

_UNCOMPRESSED = "ERS", "ENVI", "EHdr", "GSBG", "GS7BG"


@dataclass(frozen=True)
class Packing:
    """How stored numbers become values."""

    no_data: float | None = None
    scale: float = 1.0
    offset: float = 0.0

    def unpack(self, stored: Array) -> Array:
        """Floats, with NaN for no data. May reuse `stored`."""
        packed = (self.scale, self.offset) != (1, 0)
        exact = stored.dtype == np.float32 and not packed
        with np.errstate(over="ignore", invalid="ignore"):
            values = stored.astype(np.float32 if exact else float, copy=not stored.flags.writeable)
            if self.no_data is not None:
                blank = (
                    stored.dtype.type(self.no_data) if stored.dtype.kind == "f" else self.no_data
                )
                values[stored == blank] = np.nan
            return values * self.scale + self.offset if packed else values


def check_band(name: str, band: int, colours: Sequence[str], data_types: Sequence[str]) -> None:
    """Refuse a band that is missing or is not data. GDAL gives the lists, an entry per band."""
    if not 1 <= band <= len(colours):
        raise InputError(f"The grid {name} has {len(colours)} band(s), so there is no band {band}.")
    colour, data_type = colours[band - 1].lower(), data_types[band - 1].lower()
    if colour in ("red", "green", "blue", "alpha", "palette") and data_type in (
        "byte",
        "uint8",
        "uint16",
    ):
        raise InputError(
            f"{name} is a colour image: its pixels are colours, not values. "
            "Use the grid that the image was made from."
        )
    if data_type.startswith("c"):
        raise InputError(f"The grid {name} holds complex numbers, not gravity.")


def finish_gdal_grid(
    grid: Grid, driver: str, files: Sequence[str], data_type: str, metadata: Mapping[str, str]
) -> Grid:
    """Refuse a file that GDAL would pad with zeros, and take what netCDF says outside the band."""
    if files and all(map(os.path.isfile, files)):
        largest = max(files, key=os.path.getsize)
        bits = re.search(r"\d+", data_type)
        needed = grid.shape[0] * grid.shape[1] * (int(bits[0]) // 8 if bits else 1)
        is_short = driver in _UNCOMPRESSED and os.path.getsize(largest) < needed
        if is_short or (driver == "netCDF" and _is_short_netcdf(largest)):
            raise unreadable(grid.name, "its header claims more values than it holds")
    axes = {value.lower() for name, value in metadata.items() if name.endswith("#units")}
    if grid.crs is None and {"degrees_east", "degrees_north"} <= axes:
        grid.crs = LONLAT
        grid.notes.append(
            f"{grid.name} is in degrees and names no datum. It is taken as WGS 84 unless a CRS is "
            "given."
        )
    return grid


def _is_short_netcdf(path: str) -> bool:
    """Of the classic format. The newer one, on HDF5, does not open if it is cut short."""
    from scipy.io import netcdf_file  # slow to import

    if read_bytes(Path(path), 4, whole=False) not in (b"CDF\x01", b"CDF\x02"):
        return False
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # of the map that a failure leaves open
        try:
            netcdf_file(path, mmap=True).close()
        except (ValueError, IndexError):
            return True
    return False


def several_grids(name: str, sources: Sequence[str]) -> InputError:
    return InputError(f"{name} holds several grids. Name one: {', '.join(sources)}")


def unreadable(name: str, reason: object) -> InputError:
    return InputError(f"Cannot read the grid {name}; it may be cut short or damaged ({reason}).")
