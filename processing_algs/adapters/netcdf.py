"""The variables of a netCDF file, through GDAL's multidimensional interface."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal

from ...qgis_gravity.arrays import Array
from ...qgis_gravity.formats.grids.netcdf import Variable
from .gdal_calls import call

_ALL = ["SHOW_ALL=YES"]  # or GDAL hides the variables and attributes that it has interpreted


def read_variables(path: Path) -> tuple[list[Variable], Mapping[str, Any]]:
    if not hasattr(gdal, "OF_MULTIDIM_RASTER"):  # before GDAL 3.1 the file is left to GDAL
        return [], {}
    dataset = call(gdal.OpenEx, str(path), gdal.OF_MULTIDIM_RASTER, ["netCDF"])
    group = dataset.GetRootGroup()
    arrays = (call(group.OpenMDArray, name) for name in group.GetMDArrayNames(_ALL) or [])
    numeric = (each for each in arrays if each.GetDataType().GetClass() == gdal.GEDTC_NUMERIC)
    return list(map(_variable, numeric)), _attributes(group)


def _attributes(holder: Any) -> dict[str, Any]:
    return {each.GetName(): each.Read() for each in holder.GetAttributes(_ALL)}


def _variable(array: Any) -> Variable:
    def read(start: Sequence[int], count: Sequence[int]) -> Array:
        doubles = gdal.ExtendedDataType.Create(gdal.GDT_Float64)
        return np.frombuffer(call(array.Read, list(start), list(count), buffer_datatype=doubles))

    dimensions = array.GetDimensions()
    return Variable(
        array.GetName(),
        tuple(each.GetName() for each in dimensions),
        tuple(each.GetSize() for each in dimensions),
        _attributes(array),
        read,
    )
