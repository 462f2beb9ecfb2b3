"""What to make of a raster band that GDAL opens, whether through rasterio or inside QGIS."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..errors import InputError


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
                blank = stored.dtype.type(self.no_data) if stored.dtype.kind == "f" else self.no_data
                values[stored == blank] = np.nan
            return values * self.scale + self.offset if packed else values


def check_band(name: str, band: int, colours: Sequence[str], data_types: Sequence[str]) -> None:
    """Refuse a band that is missing or is not data. GDAL gives the lists, an entry per band."""
    if not 1 <= band <= len(colours):
        raise InputError(f"The grid {name} has {len(colours)} band(s), so there is no band {band}.")
    colour, data_type = colours[band - 1].lower(), data_types[band - 1].lower()
    if colour in ("red", "green", "blue", "alpha", "palette") and data_type in ("byte", "uint8", "uint16"):
        raise InputError(
            f"{name} is a colour image: its pixels are colours, not values. "
            "Use the grid that the image was made from."
        )
    if data_type.startswith("c"):
        raise InputError(f"The grid {name} holds complex numbers, not gravity.")


def unreadable(name: str, reason: object) -> InputError:
    return InputError(f"Cannot read the grid {name}; it may be cut short or damaged ({reason}).")
