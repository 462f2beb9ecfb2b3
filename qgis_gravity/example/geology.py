"""A second synthetic survey, of bodies that are no ideal shape: a basin, a pluton and a fault."""

from __future__ import annotations

import math

import numpy as np
from scipy.ndimage import gaussian_filter

from ..arrays import Array
from ..formats.grids.lattice import lattice_transform
from ..inversion.bodies.laminae import Laminae, laminae_gravity
from ..inversion.fitting.observations import Observations
from ..sampling.grid import Grid
from . import CRS

#: The south-west corner. It lies north of the survey of ideal bodies.
_CORNER = np.array([100_000.0, 6_665_000.0])
_CELL, _ROWS, _COLUMNS = 500.0, 101, 201
_NOISE, _SEED = 0.08, 11  # mGal
_ANGLES = np.linspace(0, 2 * np.pi, 36, endpoint=False)
_SHARES = (np.arange(20) + 0.5) / 20

PLUTON_TOP, PLUTON_BASE, PLUTON_CONTRAST = 800.0, 4000.0, -0.15
BASIN_DEPTH, BASIN_CONTRAST, COMPACTION = 2500.0, -0.4, 4000.0
FAULT_UPPER, FAULT_LOWER, FAULT_DIP, FILL_CONTRAST = 300.0, 1800.0, 55.0, -0.3

#: In kilometres from the corner, for each job.
_LINES = {
    "bodies": {"Pluton": [(42, 22), (68, 28)]},
    "faults": {"Basin edge": [(72, 23), (97, 26)]},
    "tops": {"Closed basin": [(3, 22), (39, 28)]},
}


def _pluton_outline(share: float) -> Array:
    """It has a rounded roof, a lobe that dies out downwards, and a floor that narrows."""
    radius = min(0.75 + 2.5 * share, 1.0) * (1 - share**2.5) ** 0.5
    radius = radius * (1 + 0.13 * (1 - share) * np.cos(3 * _ANGLES) + 0.06 * np.sin(5 * _ANGLES))
    east, north = 4500 * radius * np.cos(_ANGLES), 6500 * radius * np.sin(_ANGLES)
    return np.array([55_000 + east + 0.3 * north + 900 * share, 25_000 + north])


def _basin_outline(share: float) -> Array:
    """Its east flank is the steeper."""
    radius = math.sqrt(1 - share**0.9) * (1 + 0.08 * np.cos(3 * _ANGLES + 1))
    east, north = 10_000 * radius * np.cos(_ANGLES), 14_000 * radius * np.sin(_ANGLES)
    return np.array([20_000 + east + 3500 * share, 25_000 + north])


def _fill_outline(share: float) -> Array:
    edge = 84_000 + share * (FAULT_LOWER - FAULT_UPPER) / math.tan(math.radians(FAULT_DIP))
    return np.array([[edge, 1e7, 1e7, edge], [-1e7, -1e7, 1e7, 1e7]])


def gravity_at(points: Array, height: float = 0.0) -> Array:
    """Without noise, in mGal, at rows of map coordinates and that many metres up."""
    east, north = (points - _CORNER).T
    gravity = 5e-5 * east - 3e-5 * north - 20
    for outline, top, base, contrast, compaction in (
        (_pluton_outline, PLUTON_TOP, PLUTON_BASE, PLUTON_CONTRAST, math.inf),
        (_basin_outline, 0.0, BASIN_DEPTH, BASIN_CONTRAST, COMPACTION),
        (_fill_outline, FAULT_UPPER, FAULT_LOWER, FILL_CONTRAST, math.inf),
    ):
        x, y = np.array([outline(share) for share in _SHARES]).transpose(1, 0, 2)
        depth = top + _SHARES * (base - top)
        load = contrast * np.exp(-depth / compaction) * (base - top) / len(depth)
        stack = Laminae(x, y, depth + height, load)
        gravity += laminae_gravity(stack, Observations(east, 0 * east, north))[0]
    return gravity


def geology_grid() -> Grid:
    east, north = np.meshgrid(np.arange(_COLUMNS) * _CELL, np.arange(_ROWS)[::-1] * _CELL)
    gravity = gravity_at(_CORNER + np.column_stack([east.ravel(), north.ravel()]))
    noise = gaussian_filter(np.random.default_rng(_SEED).normal(size=east.shape), 1.0)
    values = (gravity.reshape(east.shape) + _NOISE * noise / noise.std()).astype(np.float32)
    transform = lattice_transform(_CORNER[0], _CORNER[1], _CELL, _CELL, _ROWS)
    return Grid.from_array("synthetic geology", values, transform, CRS, "mGal")


def geology_lines(job: str) -> dict[str, Array]:
    return {name: _CORNER + 1000 * np.array(points) for name, points in _LINES[job].items()}


def outcrop() -> list[Array]:
    """Closed rings about the basement's outcrop, to the north and the south of the closed basin."""
    angle = np.linspace(0.1, np.pi - 0.1, 25)
    inner, outer = (
        np.column_stack([a * np.cos(angle), b * np.sin(angle)]) for a, b in ((12, 16.5), (18, 22))
    )
    ring = np.vstack([inner, outer[::-1], inner[:1]])
    return [_CORNER + 1000 * (np.array([20, 25]) + side * ring) for side in (1, -1)]


def basin_extent() -> list[float]:
    return [*_CORNER.tolist(), *(_CORNER + np.array([40_000, 50_000])).tolist()]


def stations_csv() -> str:
    """A survey of the pluton, along roads and between them, in which row 101 is 3 mGal out."""
    rng = np.random.default_rng(_SEED)
    along = np.arange(38.0, 72.0, 0.6)
    roads = [
        np.column_stack([along, north + 2 * np.sin(along / 5 + north)]) for north in (14, 24, 35)
    ]
    points = _CORNER + 1000 * np.vstack([*roads, rng.uniform((38, 8), (72, 42), (450, 2))])
    gravity = gravity_at(points) + rng.normal(0, 0.05, len(points))
    gravity[99] += 3
    rows = (
        f"S{number},{x:.0f},{y:.0f},{g:.2f}\n"
        for number, (x, y, g) in enumerate(np.column_stack([points, gravity]), 1)
    )
    return "station,x,y,bouguer_mgal\n" + "".join(rows)
