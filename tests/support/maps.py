"""Seeded maps of prisms as surveys deliver them: with a trend, gaps, and a body cut by the edge."""

from dataclasses import dataclass

import numpy as np
import rasterio

import qgis_gravity
from support.physics import noise, prisms_gravity
from support.surveys import write_raster

CELL, CRS = 250.0, "+proj=tmerc +lat_0=60 +lon_0=10 +datum=WGS84"


def on_cells(shape):
    """The geotransform of a grid about the origin."""
    return -shape[1] * CELL / 2, CELL, 0, shape[0] * CELL / 2, 0, -CELL


def write_map(path, values):
    return write_raster(path, values, on_cells(values.shape), CRS)


def filtered(grid, name, **settings):
    qgis_gravity.filter_grid(grid, grid.with_name("filtered.tif"), name, **settings)
    with rasterio.open(grid.with_name("filtered.tif")) as found:
        return found.read(1)


@dataclass
class RaggedMap:
    """`blank` marks the gaps in a grid whose first row is the northern one."""

    prisms: np.ndarray
    contrasts: np.ndarray
    slopes: np.ndarray
    blank: np.ndarray
    attraction: object

    @classmethod
    def drawn(cls, seed, attraction=prisms_gravity, shape=(140, 160), gaps=0.15):
        rng = np.random.default_rng([seed, 24])
        half = np.array(shape[::-1]) * CELL / 2
        places = rng.uniform(-0.75, 0.75, (5, 2)) * half
        places[0, seed % 2] = half[seed % 2] * rng.choice([-1, 1])
        prisms = []
        for x, y in places:
            (a, b), top = rng.uniform(1000, 3500, 2), rng.uniform(500, 1500)
            prisms.append([x - a, x + a, y - b, y + b, -top - rng.uniform(1000, 3000), -top])
        contrasts = rng.uniform(0.15, 0.3, 5) * rng.choice([-1, 1], 5)
        patches = noise(rng, shape, 1.0, 5.0)
        blank = patches > np.quantile(patches, 1 - gaps)
        return cls(np.array(prisms), contrasts, rng.uniform(-6e-4, 6e-4, 2), blank, attraction)

    @property
    def nodes(self):
        rows, columns = (CELL * (np.arange(n) - (n - 1) / 2) for n in self.blank.shape)
        return np.meshgrid(columns, -rows)

    def anomaly(self, east, north, height=0.0):
        return self.attraction(east, north, self.prisms, self.contrasts, height)

    def gravity(self, east, north, height=0.0):
        trend = self.slopes[0] * east + self.slopes[1] * north - 60
        return np.where(self.blank, np.nan, self.anomaly(east, north, height) + trend)

    def gradient(self, east, north, height=0.0):
        """In mGal/km: eastward, northward and downward."""
        return [
            (
                self.gravity(east + x, north + y, height + z)
                - self.gravity(east - x, north - y, height - z)
            )
            * 500
            for x, y, z in np.diag([1.0, 1.0, -1.0])
        ]


def miss(found, truth, peak=None):
    """The RMS error over the valid cells, as a share of the peak."""
    return np.sqrt(np.nanmean((found - truth) ** 2)) / np.nanmax(
        np.abs(truth if peak is None else peak)
    )


def contact(east, north, azimuth, top=500.0, base=2000.0):
    """A vertical one of 0.25 g/cm3 through the origin, and the direction of its dense side."""
    x, y = np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))
    block = np.array([[0, 1e6, -1e6, 1e6, -base, -top]])
    return prisms_gravity(east * x + north * y, north * x - east * y, block, 0.25), np.array([x, y])
