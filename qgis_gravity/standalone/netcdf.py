"""The variables of a netCDF file, through netCDF4. rasterio does not tell their dimensions."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Array
from ..formats.grids.netcdf_variable import Variable


def read_variables(path: Path, stack: ExitStack) -> tuple[list[Variable], Mapping[str, Any]]:
    """The file stays open until `stack` is closed."""
    import netCDF4  # slow to import

    dataset = stack.enter_context(netCDF4.Dataset(path))
    numeric = (each for each in dataset.variables.values() if np.dtype(each.dtype).kind in "iuf")
    return list(map(_variable, numeric)), vars(dataset)


def _variable(stored: Any) -> Variable:
    def read(start: Sequence[int], count: Sequence[int], masked: bool = False) -> Array:
        stored.set_auto_maskandscale(masked)  # it heeds _Unsigned only when it also scales
        try:
            return stored[tuple(slice(first, first + size) for first, size in zip(start, count))]
        except RuntimeError as error:
            raise OSError(str(error)) from error

    def read_blanks(start: Sequence[int], count: Sequence[int]) -> Array:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of attributes that it skips, and `Variable` applies
            return np.ma.getmaskarray(read(start, count, masked=True))

    shape, dtype = stored.shape, np.dtype(stored.dtype).newbyteorder("=")
    return Variable(stored.name, stored.dimensions, shape, dtype, vars(stored), read, read_blanks)
