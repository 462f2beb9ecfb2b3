"""Seeded closed basins of prisms, and the plain formula that a basin's model has to beat."""

from dataclasses import dataclass

import numpy as np
import pandas
import shapely
from geopandas import GeoDataFrame
from scipy.spatial.distance import cdist

from support.physics import noise
from support.scenes import LOCAL
from support.surveys import write_raster

SLAB = 2 * np.pi * 6.6743e-3


@dataclass
class ClosedBasin:
    """Rows run from north to south, and the grid is centred on the origin."""

    depth: np.ndarray
    gravity: np.ndarray
    cell: float
    contrast: float
    compaction: object

    @property
    def transform(self):
        half = len(self.depth) * self.cell / 2
        return -half, self.cell, 0, half, 0, -self.cell

    def write(self, path):
        return write_raster(path, self.gravity, self.transform, LOCAL)

    def outcrop(self):
        east, north = (each[self.depth == 0] for each in centres(len(self.depth), self.cell))
        half = self.cell / 2
        cells = shapely.box(east - half, north - half, east + half, north + half)
        return GeoDataFrame(geometry=[shapely.union_all(cells)], crs=LOCAL)

    def wells(self, cells):
        """At these positions among the flattened cells."""
        east, north = (each.ravel()[cells] for each in centres(len(self.depth), self.cell))
        return wells_at(self.depth.ravel()[cells], x=east, y=north)


def wells_at(depths, **places):
    names = [f"W{number}" for number in range(len(depths))]
    return pandas.DataFrame({"well": names, "formation": "Basement", "top_m": depths, **places})


def centres(cells, cell):
    axis = (np.arange(cells) - cells // 2) * cell
    return np.meshgrid(axis, -axis)


def basin_prisms(depth, cell, contrast, compaction, layers=8):
    """Each cell's column is cut into layers, with their mean contrast, if it compacts."""
    east, north = (each[depth > 0] for each in centres(len(depth), cell))
    levels = np.linspace(0, 1, (layers if compaction else 1) + 1)[:, None] * depth[depth > 0]
    top, base = levels[:-1], levels[1:]
    sides = east - cell / 2, east + cell / 2, north - cell / 2, north + cell / 2
    prisms = np.stack(np.broadcast_arrays(*sides, -base, -top), axis=-1).reshape(-1, 6)
    if not compaction:
        return prisms, np.full(len(prisms), contrast)
    left = compaction * (np.exp(-top / compaction) - np.exp(-base / compaction)) / (base - top)
    return prisms, contrast * left.ravel()


def closed_basin(seed, attraction, cells=49, noise_share=0.005):
    """12 to 22 km across and 1.5 to 3.5 km deep, lopsided and ragged, on a regional that bends.

    Those of odd seeds compact.
    """
    rng = np.random.default_rng(seed)
    radii, turn = rng.uniform(6000, 11_000, 2), rng.uniform(0, np.pi)
    cell = round(3.3 * radii.max() / cells, -1)
    east, north = centres(cells, cell)
    u = (east * np.cos(turn) + north * np.sin(turn)) / radii[0]
    v = (north * np.cos(turn) - east * np.sin(turn)) / radii[1]
    ragged = 1 + sum(
        rng.normal(0, 0.15 / order) * np.cos(order * np.arctan2(v, u) + rng.uniform(0, 7))
        for order in range(2, 7)
    )
    depth = np.maximum(1 - (u * u + v * v) / ragged**2, 0) ** rng.uniform(1, 2)
    depth *= (1 + rng.uniform(-0.5, 0.5) * u) * (1 + noise(rng, u.shape, 0.07, 3.0))
    depth *= rng.uniform(1500, 3500) / depth.max()
    contrast, compaction = -rng.uniform(0.25, 0.55), rng.uniform(2000, 4000) if seed % 2 else None
    gravity = attraction(east, north, *basin_prisms(depth, cell, contrast, compaction))
    peak, (x, y) = np.abs(gravity).max(), (east / east.max(), north / east.max())
    slopes, bends = rng.uniform(-0.25, 0.25, 2), rng.uniform(-0.03, 0.03, 3)
    gravity += peak * (
        slopes[0] * x + slopes[1] * y + np.tensordot(bends, [x * x, x * y, y * y], 1)
    )
    gravity += rng.uniform(-50, 50) + noise(rng, x.shape, noise_share * peak, 1.0)
    return ClosedBasin(depth, gravity, cell, contrast, compaction)


def slab_and_residual(gravity, places, ties, depths, contrast):
    """Depth from a slab's formula, plus a residual that is interpolated between the ties."""
    slab = gravity / (SLAB * contrast)
    left = depths[ties] - slab[ties]
    if places.ndim == 1:
        order = np.argsort(places[ties])
        return slab + np.interp(places, places[ties][order], left[order])
    # Linear radial functions and a constant, which on a line would join the ties straight.
    system = np.pad(cdist(places[ties], places[ties]), (0, 1), constant_values=1)
    system[-1, -1] = 0
    *weights, level = np.linalg.solve(system, np.append(left, 0))
    return slab + cdist(places, places[ties]) @ weights + level


def _floor(kind, rng, east, north):
    """A basement from 0 to 1 deep, under places that run from -1 to 1."""
    turn = rng.uniform(0, np.pi)
    across = east * np.cos(turn) + north * np.sin(turn) + noise(rng, east.shape, 0.08, 5.0)
    hills = sum(noise(rng, east.shape, cells**0.8, cells) for cells in (1.0, 2.5, 6.0))
    if kind == "sag":
        floor = np.exp(-((across / 0.55) ** 2) - (east**2 + north**2) / 1.5) + 0.015 * hills
    elif kind == "rift":
        faults = np.sort(rng.uniform(-0.8, 0.8, 3))
        blocks = [(across > each) * np.exp(-np.abs(across - each) / 0.5) for each in faults]
        floor = np.tensordot(rng.uniform(0.3, 1, 3), blocks, 1) + 0.02 * hills
    else:
        floor = hills
    return (floor - floor.min()) / np.ptp(floor)


def basin_on_granites(seed, attraction, strength=1.0, cells=37):
    """A sag, a rift or buried hills, 25 to 110 km across, that runs off its map.

    Its basement holds plutons, which reach up to the fill, and larger blocks lie in the crust
    below. Their gravity has `strength` times the deviation of the fill's. The contrast that is
    stated is out by 10% or so, and the fills of odd seeds compact, which is not stated.
    """
    rng = np.random.default_rng([21, seed])
    cell = round(rng.uniform(700, 3000), -1)
    east, north = centres(cells + 8, cell)
    half, deepest = cells * cell / 2, rng.uniform(1200, 4000)
    floor = _floor(("sag", "rift", "hills")[seed % 3], rng, east / half, north / half)
    top = rng.uniform(0.02, 0.3)
    depth = deepest * (top + (1 - top) * floor)
    contrast, compaction = -rng.uniform(0.2, 0.5), rng.uniform(3000, 8000) if seed % 2 else None
    inner = (slice(4, -4),) * 2
    stations = east[inner], north[inner]
    fill = attraction(*stations, *basin_prisms(depth, cell, contrast, compaction, 3))

    density = np.zeros(depth.shape)
    for x, y in rng.uniform(-half, half, (rng.integers(4, 12), 2)):
        radii = rng.uniform(0.1, 0.45, 2) * half
        is_pluton = np.hypot((east - x) / radii[0], (north - y) / radii[1]) < 1
        density[is_pluton] = rng.choice([-1, -1, 1]) * rng.uniform(0.05, 0.15)
    prisms = basin_prisms(np.where(density != 0, depth, 0), cell, 1.0, None)[0]
    prisms[:, 4:] = np.column_stack([0 * prisms[:, 4] - deepest - 4000, prisms[:, 4]])
    clutter = attraction(*stations, prisms, density[density != 0])
    (x, y), size = rng.uniform(-1.5, 1.5, (2, 6)) * half, rng.uniform(0.3, 0.8, 6) * half
    blocks = np.column_stack(
        [x - size, x + size, y - size, y + size, np.tile([-20_000, -10_000], (6, 1))]
    )
    clutter += attraction(*stations, blocks, rng.normal(0, 0.06, 6))
    gravity = fill + strength * fill.std() / clutter.std() * clutter
    gravity += noise(rng, fill.shape, 0.02 * fill.std(), 1.0)
    return ClosedBasin(depth[inner], gravity, cell, contrast * rng.lognormal(0, 0.1), None)
