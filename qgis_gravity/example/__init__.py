"""A synthetic survey whose answers are known, for the demo, the panel and the tutorial."""

from __future__ import annotations

import math

import numpy as np
from scipy.ndimage import gaussian_filter

from ..arrays import Array
from ..formats.grids.lattice import lattice_transform
from ..inversion import Body, Fault, layer_gravity
from ..sampling.grid import Grid

#: A transverse Mercator zone (SWEREF99 15 00) whose scale is 1, so map metres are ground metres.
CRS = "EPSG:3009"
_WEST, _SOUTH, _CELL, _ROWS, _COLUMNS = 90_000.0, 6_600_000.0, 250.0, 241, 481

# Positions are metres east (along) and north (across) of the south-west corner.
DENSE_BODY = Body("sphere", 1.5, 16_000, 2000, 7.0, offset=44_000)
SALT_DOME = Body("sphere", 1.5, 20_000, 3000, -9.0, offset=16_000)
DENSITY_CONTRAST = 0.3  # in size, of both, and of the faulted slab
SLAB_THICKNESS = 1000.0
FAULT = Fault(4.0046, 47_000, 1200, 3200, angle=60, side=-1, turn=-12)

FORMATIONS = {
    "Alluvium": (0.0, 2.10),
    "Sandstone": (0.2, 2.30),
    "Shale": (0.55, 2.45),
    "Basement": (1.0, 2.67),
}
_BASIN_NORTH = 30_000.0
_WELLS = {"West-1": 86_000.0, "Central-1": 97_000.0, "East-1": 109_000.0}

_LINES: dict[str, dict[str, list[tuple[float, float]]]] = {
    "sources": {
        "Dense body": [(5_000, 41_000), (27_000, 45_500)],
        "Salt dome": [(7_000, 21_000), (34_000, 13_000)],
    },
    "tops": {"Basin": [(76_000, _BASIN_NORTH), (119_000, _BASIN_NORTH)]},
}
_NOISE = 0.03  # mGal
_SEED = 7


def basement_depth(east: Array) -> Array:
    """Of the basin, which runs north and south, in metres."""
    return 400 + 1900 * np.exp(-(((east - 98_000) / 8000) ** 2))


def example_grid() -> Grid:
    """Two spheres, a normal fault and a basin, on a regional slope, with a little smooth noise."""
    east, north = np.meshgrid(np.arange(_COLUMNS) * _CELL, np.arange(_ROWS)[::-1] * _CELL)
    shares, densities = np.array(list(FORMATIONS.values())).T
    basin = layer_gravity(
        east[0], east[0], np.outer(shares, basement_depth(east[0])), densities[:-1] - densities[-1]
    )
    noise = gaussian_filter(np.random.default_rng(_SEED).normal(size=east.shape), 0.7)
    gravity = sum(each.gravity(east, north) for each in (DENSE_BODY, SALT_DOME, FAULT)) + basin
    gravity += 6e-5 * east - 4e-5 * north - 35 + _NOISE * noise / noise.std()
    transform = lattice_transform(_WEST, _SOUTH, _CELL, _CELL, _ROWS)
    return Grid.from_array("synthetic Bouguer", gravity.astype(np.float32), transform, CRS, "mGal")


def example_lines(job: str) -> dict[str, Array]:
    """The vertices of the lines for a job, by name. For faults it is one guide along the strike."""
    slant = -math.tan(math.radians(FAULT.turn))
    guide = {"Fault": [(FAULT.origin + slant * north, north) for north in (14e3, 46e3)]}
    return {
        name: np.add(points, (_WEST, _SOUTH), dtype=float)
        for name, points in {**_LINES, "faults": guide}[job].items()
    }


def example_wells() -> list[tuple[str, str, float, float, float, float]]:
    """Rows of well, formation, top, density, x and y."""
    return [
        (
            well,
            formation,
            round(share * float(basement_depth(np.array(east)))),
            density,
            _WEST + east,
            _SOUTH + _BASIN_NORTH,
        )
        for well, east in _WELLS.items()
        for formation, (share, density) in FORMATIONS.items()
    ]
