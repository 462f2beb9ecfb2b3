"""netCDF grids, placed by their own coordinate variables (CF and COARDS conventions).

GDAL takes the last dimension for x whatever it holds, takes uneven coordinates as even, and
ignores axes whose names or units it does not expect.
"""

from __future__ import annotations

import math
import re
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Callable

import numpy as np

from ...arrays import Array
from ...sampling.grid import Grid
from ...sampling.ground import LONLAT
from ...units import parse_length_unit
from ..decoding import read_bytes
from ..tables.headings import EAST, LATITUDE, LONGITUDE, NORTH, matching, split_heading
from .axes import even_axis, neighbours, uneven_axis
from .band import check_band, several_grids, unit_in, unreadable
from .lattice import lattice_transform
from .netcdf_variable import Variable

_CLASSIC = b"CDF\x01", b"CDF\x02"
_SUBDATASET = re.compile(r'(?i)netcdf:"?(.+?)"?:/*([^:"]+)')


#: Gives a file's numeric variables and its own attributes. Raises OSError if it cannot.
NetcdfReader = Callable[[Path], "tuple[list[Variable], Mapping[str, Any]]"]


def netcdf_source(source: str) -> tuple[Path, str] | None:
    """The file and the chosen variable, if any, of a netCDF file or of GDAL's name for one."""
    named = _SUBDATASET.fullmatch(source)
    path = Path(named[1] if named else source)
    start = read_bytes(path, 4, whole=False) if path.is_file() else b""
    is_hdf = start == b"\x89HDF" and (
        named or path.suffix.lower() in (".nc", ".nc4", ".grd", ".cdf")
    )
    return (path, named[2] if named else "") if start[:3] == b"CDF" or is_hdf else None


def read_netcdf(
    path: Path, chosen: str, band: int, reader: NetcdfReader
) -> tuple[Grid, str] | None:
    """The grid and its variable's name; None for a file without coordinate variables."""
    if _is_cut_short(path):
        raise unreadable(path.name, "its header claims more values than it holds")
    try:
        variables, attributes = reader(path)
        variable = _data_variable(path, variables, chosen)
        axes = _axes(variable, variables) if variable else None
        if variable is None or axes is None:
            return None
        grid = _grid(path.name, variable, *axes, band)
    except OSError as error:
        raise unreadable(path.name, error) from error
    words = {name: str(value) for name, value in {**attributes, **variable.attributes}.items()}
    is_placeholder = words.get("units", "").lower() in ("z", "user_z_unit")  # as GMT leaves it
    x, y = (axis.coordinate.name for axis in axes)
    grid.summary = f"{path.name}: values from the variable {variable.name!r}, at {x!r} and {y!r}."
    grid.unit = unit_in({**words, "units": ""} if is_placeholder else words)
    return grid, variable.name


def _is_cut_short(path: Path) -> bool:
    """The classic format would be padded with zeros. The newer one does not open if it is short."""
    from scipy.io import netcdf_file  # slow to import

    if read_bytes(path, 4, whole=False) not in _CLASSIC:
        return False
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # of the map that a failure leaves open
        try:
            netcdf_file(path, mmap=True).close()
        except (ValueError, IndexError):
            return True
    return False


def _data_variable(path: Path, variables: Sequence[Variable], chosen: str) -> Variable | None:
    helpers = " ".join(each.text(key) for each in variables for key in ("coordinates", "bounds"))
    grids = [
        each
        for each in variables
        if len(each.shape) > 1
        and (each.name == chosen if chosen else each.name not in helpers.split())
    ]
    if len(grids) > 1:
        raise several_grids(path.name, [f'NETCDF:"{path}":{each.name}' for each in grids])
    return grids[0] if grids else None


class _Axis:
    """One dimension of a variable, seen as evenly spaced nodes that rise."""

    def __init__(self, dimension: int, coordinate: Variable) -> None:
        self.dimension, self.coordinate = dimension, coordinate
        levels = coordinate.levels()
        if _is_longitude(coordinate) and np.isfinite(levels).all():
            levels = levels - 360 * np.round(
                np.cumsum(np.diff(levels, prepend=levels[0]) / 360).round()
            )
            if levels.min() > 180:
                levels = levels - 360
        order = np.arange(len(levels))[:: -1 if levels[-1] < levels[0] else 1]
        if len(levels) < 2 or not (np.diff(levels[order]) > 0).all():
            raise OSError(f"its {coordinate.name} neither rises nor falls throughout")
        even = even_axis(levels[order])
        self.is_even = even is not None and even[2][-1] == len(levels) - 1
        self.first, self.step, places = (
            even if even and self.is_even else uneven_axis(levels[order])
        )
        before, after, self.share = neighbours(places)
        self.before, self.after = order[before], order[after]


def _direction(coordinate: Variable) -> str:
    """ "x", "y", or empty if it does not tell."""
    if coordinate.text("axis").lower() in ("x", "y"):
        return coordinate.text("axis").lower()
    for words in map(coordinate.text, ("standard_name", "units", "long_name")):
        for name in (words.replace("degrees", ""), coordinate.name):
            found = {
                role.label for role in (EAST, NORTH, LONGITUDE, LATITUDE) if matching(role, [name])
            }
            if len(found) == 1:
                return found.pop()
    return ""


def _is_longitude(coordinate: Variable) -> bool:
    units, names = coordinate.text("units").lower(), [coordinate.name, coordinate.text("long_name")]
    is_named = bool(matching(LONGITUDE, names)) and not parse_length_unit(units)
    return bool(re.fullmatch(r"degrees?_?e(ast)?", units)) or is_named


def _axes(variable: Variable, variables: Sequence[Variable]) -> tuple[_Axis, _Axis] | None:
    """x and y. Where the file does not tell, x is the last dimension."""
    coordinates = {}
    for place, dimension in enumerate(variable.dimensions):
        along = [each for each in variables if each.dimensions == (dimension,)]
        along.sort(key=lambda each: (not _direction(each), each.name != dimension))
        if along and (_direction(along[0]) or along[0].name == dimension):
            coordinates[place] = along[0]
    told = {_direction(each): place for place, each in coordinates.items()}
    rest = [place for place in coordinates if place not in (told.get("x"), told.get("y"))]
    rest = [place for place in rest if variable.shape[place] > 1]
    if len(rest) < len({"x", "y"} - told.keys()):
        return None
    x, y = (told[name] if name in told else rest.pop() for name in "xy")
    return _Axis(x, coordinates[x]), _Axis(y, coordinates[y])


def _grid(name: str, variable: Variable, x: _Axis, y: _Axis, band: int) -> Grid:
    planes = [
        1 if place in (x.dimension, y.dimension) else size
        for place, size in enumerate(variable.shape)
    ]
    bands = math.prod(planes)
    check_band(name, band, ["gray"] * bands, ["float"] * bands)
    plane, height = list(map(int, np.unravel_index(band - 1, planes))), len(y.share)

    def read(row: int, column: int, rows: int, columns: int) -> Array:
        nodes = height - 1 - np.arange(row, row + rows), np.arange(column, column + columns)
        start, count = list(plane), [1] * len(plane)
        for axis, wanted in zip((y, x), nodes):
            needed = np.concatenate([axis.before[wanted], axis.after[wanted]])
            start[axis.dimension], count[axis.dimension] = (
                int(needed.min()),
                int(np.ptp(needed)) + 1,
            )
        try:
            values = variable.values(start, count)
        except OSError as error:
            raise unreadable(name, error) from error
        values = np.moveaxis(values, (y.dimension, x.dimension), (0, 1))
        values = values.reshape(values.shape[:2])
        for axis, wanted in zip((y, x), nodes):
            before, after = (
                values[side[wanted] - start[axis.dimension]] for side in (axis.before, axis.after)
            )
            values = (before + (after - before) * axis.share[wanted, None]).T
        return values

    transform = lattice_transform(x.first, y.first, x.step, y.step, height)
    grid = Grid(name, (height, len(x.share)), transform, read)
    grid.metres = parse_length_unit(
        x.coordinate.text("units")
        or split_heading(x.coordinate.text("long_name") or x.coordinate.name).unit
    )
    if _is_longitude(x.coordinate) and not x.coordinate.text("standard_name").startswith("grid_"):
        grid.crs = LONLAT
        grid.crs_note = (
            f"{name} is in degrees and names no datum. It is taken as WGS 84 unless a CRS is given."
        )
    if not (x.is_even and y.is_even):
        grid.notes.append(
            f"{name} is unevenly spaced, and was interpolated to cells of {x.step:g} by {y.step:g}."
        )
    return grid
