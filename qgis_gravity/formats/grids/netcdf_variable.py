"""A netCDF variable's values, from the numbers that it stores.

The library that opens the file knows the conventions for blanks, and masks them. netCDF4 and GDAL
each pass over a few attributes in silence, such as one of another type than its variable, so those
are applied here, and both give the same grid.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Callable, NamedTuple

import numpy as np

from ...arrays import Array

#: What an unwritten cell of 16 bits holds. GDAL forgets it if there is a `missing_value`.
_DEFAULT_FILL = -32767

#: Takes the start and the count along each dimension.
Reader = Callable[[Sequence[int], Sequence[int]], Array]


class Variable(NamedTuple):
    """`read` gives the stored numbers, and `read_blanks` is true where the library masks them."""

    name: str
    dimensions: tuple[str, ...]
    shape: tuple[int, ...]
    dtype: Any
    attributes: Mapping[str, Any]
    read: Reader
    read_blanks: Reader

    def text(self, name: str) -> str:
        return str(self.attributes.get(name, ""))

    def levels(self) -> Array:
        """All of a coordinate variable. Its valid range is often wrong, and is not applied."""
        return self._unpacked(self._stored(self.read([0], self.shape)))

    def values(self, start: Sequence[int], count: Sequence[int]) -> Array:
        """Unpacked, with NaN for no data."""
        stored = self._stored(self.read(start, count)).reshape(count)
        low, high = self._numbers("valid_min", -np.inf), self._numbers("valid_max", np.inf)
        limits = self._numbers("valid_range", [low.min(), high.max()])
        values = self._unpacked(stored)
        with np.errstate(over="ignore", invalid="ignore"):
            if self._limits_unpacked_values:
                judged = values
            else:
                judged, limits = stored, self._stored(limits)
                values[self.read_blanks(start, count).reshape(count)] = np.nan
            judged, limits = judged.astype(np.float32), limits.astype(np.float32)
            values[(judged < limits.min()) | (judged > limits.max())] = np.nan
        return values

    @property
    def _limits_unpacked_values(self) -> bool:
        """A range in floats, on packed integers, is in the data's unit. The libraries would take
        it as one of stored numbers, and mask nearly every cell."""
        names = self.attributes.keys() & {"valid_range", "valid_min", "valid_max"}
        has_floats = any(np.asarray(self.attributes[name]).dtype.kind == "f" for name in names)
        return has_floats and self.dtype.kind in "iu" and "scale_factor" in self.attributes

    def _numbers(self, name: str, default: Any) -> Array:
        given = self.attributes.get(name, default)
        return np.array(default if isinstance(given, str) else given, dtype=float, ndmin=1)

    def _stored(self, numbers: Array) -> Array:
        """The classic format has no unsigned integers, so it writes large ones as negative."""
        numbers = np.array(numbers, dtype=float)
        if self.text("_Unsigned").lower() == "true" and self.dtype.kind in "iu":
            numbers[numbers < 0] += 256.0**self.dtype.itemsize
        return numbers

    def _unpacked(self, stored: Array) -> Array:
        is_short = self.dtype == np.int16 or (
            self.dtype == np.uint16 and "_Unsigned" in self.attributes
        )
        fill = self._numbers("_FillValue", [_DEFAULT_FILL] if is_short else [])
        blanks = self._stored(np.concatenate([fill, self._numbers("missing_value", [])]))
        with np.errstate(over="ignore", invalid="ignore"):
            values = stored * self._numbers("scale_factor", 1) + self._numbers("add_offset", 0)
            values[np.isin(stored.astype(np.float32), blanks.astype(np.float32))] = np.nan
        return values
