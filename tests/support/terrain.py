"""Terrain corrections by prisms, and a synthetic survey of hills, apart from the product's."""

from dataclasses import dataclass

import numpy as np
import pandas
from matplotlib.cbook import get_sample_data
from scipy.ndimage import map_coordinates

from support.physics import cell_centres, metres_from, noise
from support.scenes import LOCAL
from support.surveys import write_raster

G, EARTH_RADIUS = 6.6743e-3, 6_371_000.0


def prisms_at_origin(prisms, densities):
    """Nagy's formula, downwards. A prism is west, east, south, north, bottom and top."""
    total = 0.0
    for i, j, k in np.ndindex(2, 2, 2):
        x, y, z = prisms[:, i] + 1e-7, prisms[:, 2 + j] + 1e-7, 1e-7 - prisms[:, 4 + k]
        r = np.sqrt(x * x + y * y + z * z)
        corner = x * np.arcsinh(y / np.hypot(x, z)) + y * np.arcsinh(x / np.hypot(y, z))
        total -= (-1) ** (i + j + k) * densities @ (corner - z * np.arctan(x * y / (z * r)))
    return G * total


def lafehr_cap(height, density):
    """LaFehr (1991), Geophysics 56(8), 1179-1184, in his letters."""
    alpha, r = 166_735.0 / EARTH_RADIUS, EARTH_RADIUS + height
    delta, eta, half = EARTH_RADIUS / r, height / r, np.sin(alpha / 2)
    f, k, n = np.cos(alpha), np.sin(alpha) ** 2, 2 * (half - half**2)
    d, p, m, root = (
        3 * f**2 - 2,
        4 * half**3 - 6 * f**2 * half,
        -3 * k * f,
        np.hypot(f - delta, k**0.5),
    )
    lamda = ((d + f * delta + delta**2) * root + p + m * np.log(n / (f - delta + root))) / 3
    return 2 * np.pi * G * density * ((1 + eta**2 / 3 - eta) * height - lamda * r)


@dataclass
class Dem:
    """North up, in `LOCAL` or in degrees."""

    values: np.ndarray
    transform: tuple
    crs: str = LOCAL

    @classmethod
    def about_origin(cls, values, cell):
        half = len(values) * cell / 2
        return cls(values, (-half, cell, 0, half, 0, -cell))

    def save(self, path, **more):
        write_raster(path, self.values.astype(np.float32), self.transform, self.crs, **more)
        return path

    def at(self, x, y):
        left, width, _, top, _, height = self.transform
        cells = (y - top) / height - 0.5, (x - left) / width - 0.5
        return map_coordinates(self.values, cells, order=1, mode="nearest")

    def stations(self, count, margin, seed=0):
        """Rows of x, y and the ground, clear of the edges by that share of the DEM."""
        left, width, _, top, _, height = self.transform
        shares = np.random.default_rng(seed).uniform(margin, 1 - margin, (2, count))
        row, column = shares * np.array(self.values.shape)[:, None]
        x, y = left + width * column, top + height * row
        return np.column_stack([x, y, self.at(x, y)])

    def _metres(self, x, y, station):
        if self.crs == LOCAL:
            return np.array([x - station[0], y - station[1]])
        return np.array(metres_from(x, y, *station[:2]))

    def columns(self, station, radius, refined=8):
        """West, east, south, north and the top of every cell's prism, and the Earth's drop there.

        Those within `refined` widths of the station are cut in nine, and so on five times.
        """
        x, y = (each.ravel() for each in cell_centres(self.transform, self.values.shape))
        size, found = np.abs([self.transform[1], self.transform[5]]), []
        for depth in range(6):
            middle = self._metres(x, y, station)
            half = self._metres(x + size[0] / 2, y + size[1] / 2, [x, y])
            away = np.hypot(*middle)
            is_cut = (away < 2 * refined * half[1]) & (depth < 5)
            kept = ~is_cut & (away < radius)
            (west, south), (east, north) = (middle - half)[:, kept], (middle + half)[:, kept]
            top, drop = self.at(x[kept], y[kept]), away[kept] ** 2 / (2 * EARTH_RADIUS)
            found.append(np.column_stack([west, east, south, north, top, drop]))
            size, (across, up) = size / 3, np.indices((3, 3)).reshape(2, -1) - 1
            x, y = (
                (v[is_cut, None] + s).ravel() for v, s in ((x, across * size[0]), (y, up * size[1]))
            )
        return np.vstack(found)

    def attraction(
        self, station, radius, base, density, water=0.0, of_prisms=prisms_at_origin, refined=8
    ):
        """Of the ground less a layer up to the elevation `base`, with sea water of that density."""
        *sides, top, drop = self.columns(station, radius, refined).T
        total = 0.0
        for surface, contrast in (top, density - water), (np.maximum(top, 0), water):
            if contrast:
                ends = np.sort([surface, base + 0 * surface], axis=0) - station[2] - drop
                prisms = np.column_stack([*sides, *ends])
                total += of_prisms(prisms, contrast * np.sign(surface - base))
        return total

    def correction(self, station, radius, density=2.67, **more):
        return -self.attraction(station, radius, station[2], density, **more)


def cumberland():
    """The USGS's DEM about the Jacksboro fault, Tennessee, which comes with matplotlib."""
    with np.load(get_sample_data("jacksboro_fault_dem.npz", asfileobj=False)) as file:
        step = float(file["dx"])
        transform = float(file["xmin"]), step, 0, float(file["ymin"]), 0, -step
        return Dem(file["elevation"].astype(float), transform, "EPSG:4326")


def hills(seed, cells=120, cell=200.0, relief=120.0):
    """Synthetic hills of that RMS height, which fade to a plain at sea level at the DEM's edges."""
    fade = np.clip(3 * np.sin(np.linspace(0, np.pi, cells)) ** 2, 0, 1)
    rough = np.abs(3 + noise(np.random.default_rng(seed), (cells, cells), 1.0, 2.5))
    return Dem.about_origin(relief * rough * np.outer(fade, fade), cell)


def observed_on(dem, stations, density, anomaly, of_prisms=prisms_at_origin):
    """A table of what a meter would read on those hills, at the equator, over that anomaly."""
    x, y, height = stations.T
    rock = [dem.attraction(each, np.inf, 0.0, density, 0.0, of_prisms, 4) for each in stations]
    normal = 978_032.67715 * (1 + 0.0052790414 * (y / 6_335_439.0) ** 2)
    in_air = normal - 0.3087691 * height + 7.2125e-8 * height**2 - 0.874 + 9.9e-5 * height
    return pandas.DataFrame({"x": x, "y": y, "elevation": height, "g_obs": in_air + rock + anomaly})
