"""Synthetic hills on a plain over the pluton, and the gravity that a meter would read on them."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..formats.grids.lattice import lattice_transform
from ..reduction import standard
from ..sampling.grid import Grid
from ..units import GRAVITATIONAL_CONSTANT
from . import CRS
from .geology import gravity_at

PLAIN, DENSITY = 200.0, 2.40  # m above the sea, and g/cm3

_MIDDLE = np.array([155_000.0, 6_690_000.0])
_HEIGHT, _REACH = 300.0, 22_000.0  # m, of the highest hill and of the hilly land
_CELL, _CELLS = 200.0, 361
_STATIONS, _HALF_WIDTH, _NOISE, _SEED = 600, 16_000.0, 0.03, 5


def _ground(east: Array, north: Array) -> Array:
    """At metres from the middle."""
    waves = np.sin(east / 900 + np.sin(north / 2100)) + np.sin(north / 1100 + np.sin(east / 2600))
    fade = np.maximum(1 - ((east**2 + north**2) / _REACH**2) ** 2, 0)
    return PLAIN + _HEIGHT * fade * ((waves + 2) / 4) ** 2


def dem_grid() -> Grid:
    steps = (np.arange(_CELLS) - _CELLS // 2) * _CELL
    west, south = _MIDDLE + steps[0]
    values = _ground(*np.meshgrid(steps, steps[::-1])).astype(np.float32)
    transform = lattice_transform(west, south, _CELL, _CELL, _CELLS)
    return Grid.from_array("synthetic DEM", values, transform, CRS, "m")


def _hills_attraction(east: float, north: float, height: float) -> float:
    """Of the rock above the plain, as upright rods on circles about a station."""
    radius, step = np.linspace(np.log(1.0), np.log(2 * _REACH), 80, retstep=True)
    radius, angle = np.meshgrid(np.exp(radius), np.linspace(0, 2 * np.pi, 24, endpoint=False))
    top = _ground(east + radius * np.cos(angle), north + radius * np.sin(angle))
    rods = 1 / np.hypot(radius, height - top) - 1 / np.hypot(radius, height - PLAIN)
    pull = (radius**2 * step * rods).mean(axis=0).sum() + radius.min()
    return float(2 * np.pi * GRAVITATIONAL_CONSTANT * DENSITY * pull)


def _latitude(points: Array) -> Array:
    """The inverse of this CRS's projection, to a metre within 50 km of its meridian."""
    arc = points[:, 1] / 6_367_449.146
    foot = arc + 2.518827e-3 * np.sin(2 * arc) + 3.701e-6 * np.sin(4 * arc)
    return foot - np.tan(foot) * ((points[:, 0] - 150_000) / standard.EARTH_RADIUS) ** 2 / 2


def observed_csv() -> str:
    rng = np.random.default_rng(_SEED)
    plan = rng.uniform(-_HALF_WIDTH, _HALF_WIDTH, (_STATIONS, 2)).round()
    points, height = _MIDDLE + plan, _ground(*plan.T)
    latitude = _latitude(points)
    # The bodies are deep beside the hills, so their pull changes almost evenly with height.
    low, high = gravity_at(points), gravity_at(points, _HEIGHT)
    gravity = low + (high - low) * (height - PLAIN) / _HEIGHT + rng.normal(0, _NOISE, len(plan))
    gravity += [_hills_attraction(*each) for each in np.column_stack([plan, height])]
    gravity += standard.SLAB * DENSITY * PLAIN + standard.normal_gravity(latitude, "grs80")
    gravity -= standard.height_correction(latitude, height, "grs80")
    gravity -= standard.atmospheric_correction(height, "grs80")
    rows = (
        f"H{number},{x:.0f},{y:.0f},{z:.2f},{g:.3f}\n"
        for number, (x, y, z, g) in enumerate(np.column_stack([points, height, gravity]), 1)
    )
    return "station,x,y,elevation_m,observed_mgal\n" + "".join(rows)
