"""What to make of a raster band that GDAL opens, whether through rasterio or inside QGIS."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...choices import DERIVATIVES
from ...errors import InputError
from ...sampling.grid import CONTINUED, FILTER, STATION_SPACING, Grid
from ..statements import stated_gravity_unit, stated_length_unit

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
    """Refuse a file that GDAL would pad with zeros, and look for a unit outside the band's own.

    `metadata` holds the dataset's items, the band's, and the band's description.
    """
    if files and all(map(os.path.isfile, files)):
        bits = re.search(r"\d+", data_type)
        needed = grid.shape[0] * grid.shape[1] * (int(bits[0]) // 8 if bits else 1)
        if driver in _UNCOMPRESSED and max(map(os.path.getsize, files)) < needed:
            raise unreadable(grid.name, "its header claims more values than it holds")
    grid.unit = grid.unit or unit_in(metadata)
    grid.station_spacing, grid.lift = (
        float(text) if re.fullmatch(r"\d+\.?\d*(e\+?\d\d?)?", text) else 0.0
        for text in (metadata.get(STATION_SPACING, ""), metadata.get(CONTINUED, ""))
    )
    if grid.lift:
        grid.summary += (
            f"{grid.name} was continued upward by {grid.lift:,g} m, which is allowed for."
        )
    named = metadata.get(FILTER), metadata.get("description")  # some programs keep only one
    grid.derivative = next((each for each in DERIVATIVES if each in named), "")
    if grid.geotransform == (0, 1, 0, 0, 0, 1):
        grid.notes.append(f"{grid.name} does not say where it is: x and y only count its cells.")
    return grid


def unit_in(metadata: Mapping[str, str]) -> str:
    """The unit of a grid's values, from an item named for that or else from one in words."""
    for name, value in metadata.items():
        if (
            re.fullmatch(r"(?i)((z|data|band|value|vertical)[ _#]?)?units?([ _]?type)?", name)
            and value
        ):
            return value
    about = r"(?i)desc|title|long_name|comment|remark|abstract|summary"
    return unit_in_words(
        line
        for name, value in metadata.items()
        if re.search(about, name)
        for line in value.splitlines()
    )


def unit_in_words(lines: Iterable[str]) -> str:
    """Of gravity, or else of elevation."""
    lines = list(lines)
    return stated_gravity_unit(lines) or stated_length_unit(lines, r"elev|height|\bz units?")


def several_grids(name: str, sources: Sequence[str]) -> InputError:
    return InputError(f"{name} holds several grids. Name one: {', '.join(sources)}")


def unreadable(name: str, reason: object) -> InputError:
    return InputError(f"Cannot read the grid {name}; it may be cut short or damaged ({reason}).")
