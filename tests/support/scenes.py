"""Seeded grids held in memory, each with a line across a body whose depth is known."""

from dataclasses import dataclass

import numpy as np

from qgis_gravity.sampling.grid import Grid
from qgis_gravity.sampling.lines import Line
from qgis_gravity.sampling.sampler import Sampler
from qgis_gravity.standalone.projector import PyprojProjector
from qgis_gravity.workflows.shared.rows import records_of
from support.physics import EXPONENTS, bell, noise

#: Near its origin this map is true to scale, and its north is true north.
LOCAL = "+proj=tmerc +lat_0=0 +lon_0=0 +k=1 +ellps=WGS84"
CELL = 100.0
EAST, NORTH = np.meshgrid(np.arange(-80, 81) * CELL, np.arange(80, -81, -1) * CELL)
PEAK = 10.0


@dataclass
class Scene:
    gravity: np.ndarray
    line: np.ndarray
    shape: str = ""
    depth: float = np.nan
    strike: object = None  # of a horizontal cylinder
    cell: float = CELL
    ground: object = None  # a DEM on the same cells

    def profile(self, spacing=0.0):
        """The grid is square, and centred on the origin."""
        half = len(self.gravity) * self.cell / 2
        transform = -half, self.cell, 0, half, 0, -self.cell
        grid = Grid.from_array("scene", self.gravity, transform, LOCAL)
        dem = None if self.ground is None else Grid.from_array("dem", self.ground, transform, LOCAL)
        sampler = Sampler(
            grid, LOCAL, PyprojProjector(), spacing=spacing, interpolation="cubic", dem=dem
        )
        return next(sampler.profiles([Line("1", 1, np.array(self.line, dtype=float))]))

    def rows(self, job, spacing=0.0):
        """The records of the job's main layer."""
        return records_of(job.interpret(self.profile(spacing)).rows, job.layers[0])


def line_through(point, azimuth, length=12000.0):
    heading = np.array([np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))])
    return point + np.outer([-length / 2, length / 2], heading)


def square_to(strike):
    """Distance from an axis through the origin, positive to the right of its strike."""
    return EAST * np.cos(np.radians(strike)) - NORTH * np.sin(np.radians(strike))


def background(rng, noise_cells, peak=PEAK):
    """A linear regional, and noise of 2% of the peak."""
    slopes = rng.uniform(-0.3, 0.3, 2) * peak / 8000
    return (
        rng.uniform(-50, 50)
        + slopes[0] * EAST
        + slopes[1] * NORTH
        + noise(rng, EAST.shape, 0.02 * peak, noise_cells)
    )


def simple_body(seed, noise_cells=0.0, centred=False):
    """A high or a low, 6 to 12 cells deep, up to 0.7 depths off the line or 40 degrees oblique."""
    rng = np.random.default_rng(seed)
    shape, depth = list(EXPONENTS)[seed % 3], rng.uniform(6, 12) * CELL
    azimuth, miss, slide = (
        rng.uniform(0, 360),
        rng.uniform(-1, 1) * (not centred),
        rng.uniform(-800, 800),
    )
    ahead = line_through(0.0, azimuth, 2.0)[1]
    strike = azimuth + 90 + 40 * miss if shape == "horizontal-cylinder" else None
    if strike is not None:
        distance, middle = square_to(strike), slide * ahead
    else:
        distance, middle = (
            np.hypot(EAST, NORTH),
            slide * ahead + 0.7 * depth * miss * ahead[::-1] * [1, -1],
        )
    anomaly = bell(shape, distance, depth, PEAK * rng.choice([-1, 1]))
    return Scene(
        anomaly + background(rng, noise_cells), line_through(middle, azimuth), shape, depth, strike
    )


def pure_noise(seed, noise_cells=3.0, length=12000.0):
    rng = np.random.default_rng(seed)
    return Scene(background(rng, noise_cells), line_through(0.0, rng.uniform(0, 360), length))
