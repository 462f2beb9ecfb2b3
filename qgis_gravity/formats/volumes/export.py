"""A model as UBC-GIF's mesh and model, as netCDF or as VTK, by the ending of the file's name."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Callable

import numpy as np
from scipy.io import netcdf_file

from ...arrays import Array
from ...errors import InputError
from ...interruption import checkpoint
from .volume import TITLE, Volume

_UBC = ".msh", ".den", ".mod"
_MOST_IN_RELIEF = 60  # level layers between the highest ground and the lowest
_ANGLES = {
    "lat": {"standard_name": "latitude", "units": "degrees_north"},
    "lon": {"standard_name": "longitude", "units": "degrees_east"},
}


def export_files(path: Path) -> list[Path]:
    """Those that are written for this name. UBC's are the mesh and then the model."""
    ending = path.suffix.lower()
    if ending not in (*_UBC, ".nc", ".vtk"):
        raise InputError(
            f"Cannot write {path}: its name must end in .msh, .den or .mod (UBC), .nc or .vtk."
        )
    if ending == ".msh":
        return [path, path.with_suffix(".den")]
    return [path.with_suffix(".msh"), path] if ending in _UBC else [path]


def write_volume(path: Path, volume: Volume, tell: Callable[[str], None]) -> None:
    files, volume = export_files(path), volume.from_south_west()
    if path.suffix.lower() == ".nc":
        _write_netcdf(path, volume)
        return
    if not volume.is_metric:
        x, y = volume.geotransform[::3]
        tell(
            f"In {path.name}, x and y are ground metres along the grid from its corner at "
            f"({x:.10g}, {y:.10g}), since the map's coordinates are not."
        )
    if len(files) == 1:
        _write_vtk(path, volume)
    else:
        _write_ubc(files[0], files[1], volume)
        tell(f"The UBC mesh is {files[0].name}, and its model {files[1].name}.")


def _write_ubc(mesh: Path, model: Path, volume: Volume) -> None:
    """Its layers are level, so under hills each column is recut. Air, like a blank, is 0."""
    (x, y), levels = volume.walls(), _levels(volume)
    lines: list[Any] = [
        [len(x) - 1, len(y) - 1, len(levels) - 1],
        [x[0], y[0], levels[0]],
        *(np.diff(each) for each in (x, y, -levels)),
    ]
    mesh.write_text("".join(" ".join(f"{n:.12g}" for n in line) + "\n" for line in lines))
    with model.open("w") as file:
        for row, grounds in enumerate(volume.ground):
            checkpoint()
            masses = np.nan_to_num(volume.contrast[:, row].T) * np.diff(volume.edges)
            for above, ground in zip(np.cumsum(masses, axis=1), grounds):
                held = np.interp(ground - levels, volume.edges, np.append(0.0, above))
                contrasts = (np.diff(held) / -np.diff(levels)).round(6) + 0.0
                file.write("".join(map("{:g}\n".format, contrasts.tolist())))


def _levels(volume: Volume) -> Array:
    """Elevations from the top down: even and close through the relief, and then the model's."""
    high, low = volume.ground.max(), volume.ground.min()
    count = min(int(np.ceil(2 * (high - low) / volume.edges[1])), _MOST_IN_RELIEF)
    return np.append(np.linspace(high, low, count + 1)[:-1], low - volume.edges)


def _write_vtk(path: Path, volume: Volume) -> None:
    """In the legacy binary format, from the bottom up. Over relief its cells follow the ground."""
    (x, y), z = volume.walls(), -volume.edges[::-1]
    with path.open("wb") as file:

        def put(heading: str, values: Array) -> None:
            file.write(f"{heading}\n".encode())
            file.write(values.astype(">f8" if heading.endswith("double") else ">f4").tobytes())
            file.write(b"\n")

        kind = "STRUCTURED" if np.ptp(volume.ground) else "RECTILINEAR"
        file.write(
            f"# vtk DataFile Version 3.0\n{TITLE}\nBINARY\nDATASET {kind}_GRID\n"
            f"DIMENSIONS {len(x)} {len(y)} {len(z)}\n".encode()
        )
        if np.ptp(volume.ground):
            ground = np.pad(volume.ground, 1, "edge")
            corners = (ground[:-1, :-1] + ground[:-1, 1:] + ground[1:, :-1] + ground[1:, 1:]) / 4
            points = np.stack(np.broadcast_arrays(x, y[:, None], corners + z[:, None, None]), -1)
            put(f"POINTS {points.size // 3} double", points)
        else:
            for name, walls in zip("XYZ", (x, y, z + volume.ground[0, 0])):
                put(f"{name}_COORDINATES {len(walls)} double", walls)
        put(
            f"CELL_DATA {volume.contrast.size}\nSCALARS contrast float 1\nLOOKUP_TABLE default",
            np.nan_to_num(volume.contrast[::-1]),
        )


def _write_netcdf(path: Path, volume: Volume) -> None:
    """By the CF conventions, in the map's own CRS. A turned grid has x and y for every cell."""
    x, a, b, y, c, d = volume.geotransform
    row, column = np.indices(volume.ground.shape) + 0.5
    east, north = x + a * column + b * row, y + c * column + d * row
    is_angular = volume.wkt.startswith("GEOG")
    names = ("lat", "lon") if is_angular else ("y", "x")
    plan = ("row", "column") if volume.is_turned else names
    placed = {"grid_mapping": "crs"}
    if volume.is_turned:
        placed["coordinates"] = " ".join(names)
    with netcdf_file(path, "w", version=2) as file:

        def put(name: str, dimensions: tuple[str, ...], values: Array, **words: Any) -> None:
            variable = file.createVariable(name, values.dtype, dimensions)
            variable[...] = values
            for key, value in words.items():
                setattr(variable, key, value.encode() if isinstance(value, str) else value)

        file.Conventions, file.title = "CF-1.8", TITLE
        for name, count in zip(("depth", *plan, "ends"), (*volume.contrast.shape, 2)):
            file.createDimension(name, count)
        ends = np.column_stack([volume.edges[:-1], volume.edges[1:]])
        down = {"units": "m", "positive": "down", "axis": "Z", "bounds": "depth_bounds"}
        put("depth", ("depth",), ends.mean(axis=1), standard_name="depth", **down)
        put("depth_bounds", ("depth", "ends"), ends)
        for name, values, line in zip(names, (north, east), (north[:, 0], east[0])):
            words = _ANGLES.get(name) or {"standard_name": f"projection_{name}_coordinate"}
            if volume.is_metric:
                words = {**words, "units": "m"}
            if volume.is_turned:
                put(name, plan, values, **words)
            else:
                put(name, (name,), line, **words)
        put("crs", (), np.array(0, np.int32), crs_wkt=volume.wkt, spatial_ref=volume.wkt)
        blank = {"_FillValue": np.float32(np.nan), "long_name": "density contrast"}
        contrast = volume.contrast.astype(np.float32)
        put("contrast", ("depth", *plan), contrast, units="g cm-3", **blank, **placed)
        if volume.ground.any():
            put(
                "ground", plan, volume.ground, standard_name="surface_altitude", units="m", **placed
            )
