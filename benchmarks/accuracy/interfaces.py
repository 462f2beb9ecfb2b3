"""Synthetic stand-ins for kinds of survey of which there is no real one here.

Their relief comes from matplotlib's real DEMs and their background from a real Bouguer map, both
rescaled. Their attraction is our own forward model's, which the tests hold to that of prisms.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
from matplotlib.cbook import get_sample_data
from scipy import fft, ndimage

from qgis_gravity.arrays import Array
from qgis_gravity.inversion.basins.forward import Attraction, Fill
from qgis_gravity.inversion.basins.lattice import Lattice
from qgis_gravity.standalone.grids import open_grid
from support.basins import SLAB, ClosedBasin
from support.physics import noise

from ..report import real_data
from .basin_maps import BLIND, blind_rows

CELLS, EACH = 45, 15
_WAVES = np.hypot(*np.meshgrid(*[np.pi * np.arange(CELLS) / CELLS] * 2))  # radians in a cell


@cache
def _source(name: str) -> Array:
    if name == "bouguer":
        with open_grid(real_data() / "grids/canada_sask_bouguer_2km.gxf") as grid:
            return Lattice(grid.shape, (1, 1)).filled(grid.read(0, 0, *grid.shape))
    file, key = {"hills": ("jacksboro_fault_dem", "elevation"), "coast": ("topobathy", "topo")}[
        name
    ]
    return np.asarray(get_sample_data(f"{file}.npz")[key], dtype=float)


def _unit(values: Array) -> Array:
    return (values - values.mean()) / values.std()


def _piece(rng: np.random.Generator, *names: str) -> Array:
    """A random square of one of these real maps."""
    whole = _source(rng.choice(names))
    side = int(min(whole.shape) * rng.uniform(0.35, 1))
    row, column = (rng.integers(count - side + 1) for count in whole.shape)
    piece = np.rot90(whole[row : row + side, column : column + side], rng.integers(4))
    return _unit(ndimage.zoom(ndimage.gaussian_filter(piece, 0.3 * side / CELLS), CELLS / side))


def _fractal(rng: np.random.Generator, power: float) -> Array:
    waves = np.hypot(*np.meshgrid(*[fft.fftfreq(4 * CELLS)] * 2))
    spectrum = fft.fft2(rng.normal(size=waves.shape)) * np.where(waves, waves, 1) ** -power
    return _unit(fft.ifft2(spectrum).real[:CELLS, :CELLS])


def _gravity(depth: Array, cell: float, fill: Fill, height: float = 0.0) -> Array:
    return Attraction(Lattice(depth.shape, (cell, cell)), fill, height)(depth, fill)


def _roots(depth: Array, cell: float, contrast: float, moho: float, flexure: float) -> Array:
    """The gravity of the relief's compensation under an elastic plate."""
    response = np.exp(-_WAVES * moho / cell) / (1 + (_WAVES * flexure / cell) ** 4)
    return np.asarray(-SLAB * contrast * fft.idctn(fft.dctn(depth - depth.mean()) * response))


def petroleum_basin(rng: np.random.Generator) -> ClosedBasin:
    """It compacts, and its basement's gravity is as strong as its own."""
    cell, contrast = rng.uniform(3000, 7000), -rng.uniform(0.2, 0.35)
    relief = _unit(_fractal(rng, rng.uniform(1.6, 2.2)) + 0.4 * _piece(rng, "coast"))
    depth = np.maximum(2200 + rng.uniform(450, 750) * relief, 200)
    fill = Fill.uniform(contrast * rng.uniform(1, 1.8), rng.uniform(2500, 6000))
    clutter = _unit(_piece(rng, "bouguer") + 0.6 * _fractal(rng, rng.uniform(1.3, 2.3)))
    clutter *= rng.uniform(0.7, 1.2) * SLAB * -contrast * depth.std()
    return ClosedBasin(depth, _gravity(depth, cell, fill) + clutter, cell, contrast, None)


def sea_floor(rng: np.random.Generator) -> ClosedBasin:
    """Sediment levels its hollows, and its broad relief is compensated."""
    cell, relief = rng.uniform(2500, 6000), _piece(rng, "hills", "coast")
    rock = np.maximum(rng.uniform(2500, 4500) - rng.uniform(400, 900) * relief, 50)
    depth = rock - rng.uniform(0, 0.8) * np.maximum(rock - np.median(rock), 0)
    gravity = _gravity(depth, cell, Fill.uniform(-1.1))
    gravity += _gravity(rock, cell, Fill.uniform(-rng.uniform(0.45, 0.75)))
    gravity += _roots(rock, cell, -1.64, 12e3, rng.uniform(8e3, 35e3))
    gravity += rng.uniform(3, 8) * _fractal(rng, 1.7) + noise(rng, depth.shape, 2, 1.0)
    return ClosedBasin(depth, gravity, cell, -1.64, None)


def ice_bed(rng: np.random.Generator) -> ClosedBasin:
    """It was flown at a height that is not stated, and filtered."""
    cell, relief = rng.uniform(2000, 5000), _piece(rng, "hills", "coast")
    depth = np.maximum(rng.uniform(1000, 2500) - rng.uniform(250, 500) * relief, 20)
    gravity = _gravity(depth, cell, Fill.uniform(-rng.uniform(1.6, 1.9)), rng.uniform(0, 800))
    gravity += rng.uniform() * _roots(depth, cell, -1.75, 30e3, rng.uniform(15e3, 50e3))
    gravity += rng.uniform(5, 16) * _piece(rng, "bouguer") + rng.uniform(0, 12) * _fractal(rng, 2.5)
    gravity = ndimage.gaussian_filter(gravity, rng.uniform(1000, 2500) / cell, mode="nearest")
    return ClosedBasin(depth, gravity + noise(rng, depth.shape, 1.5, 1.0), cell, -1.75, None)


def moho(rng: np.random.Generator) -> ClosedBasin:
    """Its seismic depths are themselves out by some kilometres."""
    cell, contrast = rng.uniform(25e3, 60e3), -rng.uniform(0.35, 0.45)
    relief = _unit(ndimage.gaussian_filter(_piece(rng, "coast"), 1) + 0.3 * _fractal(rng, 1.8))
    depth = np.clip(37e3 + rng.uniform(4e3, 9e3) * relief, 15e3, 72e3)
    gravity = _gravity(depth, cell, Fill.uniform(contrast * rng.lognormal(0, 0.2)))
    gravity += rng.uniform(15, 45) * _fractal(rng, 2) + rng.uniform(8, 20) * _piece(rng, "bouguer")
    picked = np.maximum(depth + rng.uniform(1500, 3500) * rng.standard_t(5, depth.shape), 6e3)
    return ClosedBasin(picked, gravity, cell, contrast, None)


def other_interfaces() -> Iterator[Sequence[object]]:
    yield BLIND
    kinds = {"Petroleum": petroleum_basin, "Sea floor": sea_floor, "Ice bed": ice_bed, "Moho": moho}
    for number, (name, make) in enumerate(kinds.items()):
        rng = np.random.default_rng([40, number])
        yield from blind_rows(name, [make(rng) for _ in range(EACH)])
