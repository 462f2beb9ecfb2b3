"""Maps of the basement: how they scale, and how they compare with invert4geom."""

from __future__ import annotations

import resource
import tempfile
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import rasterio

from qgis_gravity import map_basement
from qgis_gravity.arrays import Array
from qgis_gravity.inversion.basins.forward import Attraction, Fill
from qgis_gravity.inversion.basins.lattice import Lattice
from support.basins import ClosedBasin, centres, closed_basin
from support.physics import noise

from ..accuracy.peers import harmonica_gravity


def _ours(basin: ClosedBasin) -> tuple[float, Array]:
    with tempfile.TemporaryDirectory() as folder:
        grid, outcrop, depth = (
            basin.write(Path(folder, "g.tif")),
            basin.outcrop(),
            Path(folder, "d.tif"),
        )
        started = time.perf_counter()
        map_basement(grid, depth, outcrop=outcrop, density_contrast=basin.contrast)
        seconds = time.perf_counter() - started
        with rasterio.open(depth) as raster:
            return seconds, raster.read(1)


def _at_size(cells: int) -> tuple[float, float]:
    """Seconds, and the peak memory in MB. Prisms would take hours, so the FFT stands in."""
    for size in (33, cells):  # the first run imports what is needed
        basin = closed_basin(0, lambda east, *_: 0 * east, size)
        lattice, fill = Lattice(basin.depth.shape, (basin.cell,) * 2), Fill.uniform(basin.contrast)
        basin.gravity = Attraction(lattice, fill)(basin.depth, fill)
        basin.gravity += noise(np.random.default_rng(0), basin.depth.shape, 0.1, 1.0)
        seconds = _ours(basin)[0]
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000


def basement_scaling() -> Iterator[Sequence[object]]:
    yield "Cells", "Time", "Peak memory"
    for cells in (65, 158, 500):
        with ProcessPoolExecutor(1) as pool:
            seconds, memory = pool.submit(_at_size, cells).result()
        yield f"{cells} x {cells}", f"{seconds:.1f} s", f"{memory:.0f} MB"


def _invert4geom(basin: ClosedBasin, steps: int, damping: float) -> tuple[float, Array]:
    """It is given the gravity less a quadratic regional through the outcrop, and the outcrop."""
    import invert4geom
    import xarray

    east, north = centres(len(basin.depth), basin.cell)
    terms = np.stack(
        [(east / 1e4) ** i * (north / 1e4) ** j for i in range(3) for j in range(3 - i)], -1
    )
    dry = basin.depth == 0
    own = basin.gravity - terms @ np.linalg.lstsq(terms[dry], basin.gravity[dry], rcond=None)[0]
    axes, place = ("northing", "easting"), {"easting": east[0], "northing": north[::-1, 0]}
    started = time.perf_counter()
    survey = {"gravity_anomaly": (axes, own[::-1]), "upward": (axes, 1 + 0 * own)}
    data = invert4geom.create_data(xarray.Dataset(survey, place))
    flat = xarray.Dataset({"upward": (axes, -1 + 0 * own)}, place)
    model = invert4geom.create_model(
        0.0, -1000 * basin.contrast, flat, upper_confining_layer=0 * flat.upward
    )
    data.inv.forward_gravity(model)
    data.inv.regional_constant(constant=0)
    inversion = invert4geom.Inversion(
        data, model, max_iterations=steps, l2_norm_tolerance=0.0, solver_damping=damping
    )
    inversion.invert(progressbar=False)
    return time.perf_counter() - started, -inversion.model.topography.to_numpy()[::-1]


def basement_peer() -> Iterator[Sequence[object]]:
    yield "65 x 65 cells", "Time", "Ratio", "RMS error, of the greatest depth"
    basin = closed_basin(0, harmonica_gravity, 65)
    _ours(basin)
    runs = {"Ours": _ours(basin)}
    if find_spec("invert4geom"):  # the extra `peer`
        _invert4geom(
            closed_basin(0, harmonica_gravity, 15), 1, 0.005
        )  # so that compiling is not timed
        for damping in (0.002, 0.005):
            runs[f"invert4geom, 20 steps, damping {damping}"] = _invert4geom(basin, 20, damping)
    for name, (seconds, depth) in runs.items():
        error = np.sqrt(np.mean((depth - basin.depth)[basin.depth > 0] ** 2)) / basin.depth.max()
        yield name, f"{seconds:.2f} s", f"{seconds / runs['Ours'][0]:.0f}x", f"{error:.1%}"
