"""The variables of a netCDF file, through GDAL's multidimensional interface."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal

from ...qgis_gravity.arrays import Array
from ...qgis_gravity.formats.grids.netcdf_variable import Variable
from .gdal_calls import call

_ALL = ["SHOW_ALL=YES"]  # or GDAL hides the variables and attributes that it has interpreted


def read_variables(path: Path) -> tuple[list[Variable], Mapping[str, Any]]:
    if not hasattr(gdal, "OF_MULTIDIM_RASTER"):  # before GDAL 3.1 the file is left to GDAL
        return [], {}
    dataset = call(gdal.OpenEx, str(path), gdal.OF_MULTIDIM_RASTER, ["netCDF"])
    group = dataset.GetRootGroup()
    arrays = (_open_array(group, name) for name in group.GetMDArrayNames(_ALL) or [])
    numeric = (each for each in arrays if each.GetDataType().GetClass() == gdal.GEDTC_NUMERIC)
    return list(map(_variable, numeric)), _attributes(group)


def _open_array(group: Any, name: str) -> Any:
    """With the default fill as a blank, except where GDAL would take 0 for that: if unsigned."""
    array = call(group.OpenMDArray, name)
    if "_Unsigned" in _attributes(array):
        return array
    return call(group.OpenMDArray, name, ["USE_DEFAULT_FILL_AS_NODATA=YES"])


def _attributes(holder: Any) -> dict[str, Any]:
    return {each.GetName(): each.Read() for each in holder.GetAttributes(_ALL)}


def _variable(array: Any) -> Variable:
    def read(start: Sequence[int], count: Sequence[int]) -> Array:
        doubles = gdal.ExtendedDataType.Create(gdal.GDT_Float64)
        return np.frombuffer(call(array.Read, list(start), list(count), buffer_datatype=doubles))

    def read_blanks(start: Sequence[int], count: Sequence[int]) -> Array:
        return np.frombuffer(call(call(array.GetMask).Read, list(start), list(count)), "u1") == 0

    data_type = gdal.GetDataTypeName(array.GetDataType().GetNumericDataType()).lower()
    dimensions = array.GetDimensions()
    return Variable(
        array.GetName(),
        tuple(each.GetName() for each in dimensions),
        tuple(each.GetSize() for each in dimensions),
        np.dtype("uint8" if data_type == "byte" else data_type.removeprefix("c")),
        _attributes(array),
        read,
        read_blanks,
    )
