"""Seeded bodies that are rough and zoned, in a varied host, and gridded from stations."""

import numpy as np
from scipy import interpolate

from support.physics import noise, prisms_gravity
from support.scenes import Scene, line_through
from support.solids import Truth, volume_of

_COLUMNS, _CELLS = 21, 81


def _columns(rng, radius, top):
    """Upright prisms from a rough roof to a rough floor, and how far out each is, in radii."""
    step = 3.2 * radius / _COLUMNS
    x, y = np.meshgrid(*[(np.arange(_COLUMNS) - _COLUMNS // 2) * step] * 2)
    stretch = rng.uniform(1, 1.3)
    out = np.hypot(x / stretch, y * stretch) / radius * np.exp(noise(rng, x.shape, 0.12, 2.0))
    thickness = radius * np.exp(rng.uniform(np.log(0.3), np.log(1.5)))
    doming, keel = rng.uniform(0, 0.5), rng.uniform(0, 0.45)
    roof = thickness * (doming * out**2 + noise(rng, x.shape, 0.03, 1.5))
    floor = thickness * (1 - keel * out**2 + noise(rng, x.shape, 0.05, 2.0))
    inside = (out < 1) & (floor > roof)
    x, y, roof, floor = (each[inside] for each in (x, y, roof, floor))
    roof, floor = (each + top - roof.min() for each in (roof, floor))
    sides = x - step / 2, x + step / 2, y - step / 2, y + step / 2
    return np.column_stack([*sides, -floor, -roof]), out[inside]


def rough_body(seed, attraction=prisms_gravity):
    """It is 4 to 40 km across, its top is 2% to 60% of its radius deep, and its rim is up to 40%
    weaker than its core. Stations lie at random, 3 to 8 to its radius."""
    rng = np.random.default_rng([seed, 4])
    radius = np.exp(rng.uniform(np.log(2e3), np.log(20e3)))
    top = radius * np.exp(rng.uniform(np.log(0.02), np.log(0.6)))
    prisms, out = _columns(rng, radius, top)
    contrast, zoning = rng.uniform(0.12, 0.3) * rng.choice([-1, 1]), 1 - rng.uniform(0, 0.4) * out
    zoning /= np.average(zoning, weights=prisms[:, 5] - prisms[:, 4])
    x, y = rng.uniform(-6, 6, (2, 150)) * radius
    half_x, half_y, height = radius * np.exp(rng.uniform(np.log(0.08), np.log(0.8), (3, 150)))
    roof = top * rng.uniform(0.5, 1.5, 150) + height * rng.uniform(0, 1, 150)
    host = np.column_stack([x - half_x, x + half_x, y - half_y, y + half_y, -roof - height, -roof])
    contrasts = np.append(contrast * zoning, rng.normal(0, 0.15 * abs(contrast), 150))
    stations = rng.uniform(-4.2, 4.2, (int((8.4 * rng.uniform(3, 8)) ** 2 / 2), 2))
    gravity = attraction(*(radius * stations.T), np.vstack([prisms, host]), contrasts)
    gravity += rng.normal(0, 0.004 * np.ptp(gravity), len(gravity))
    nodes = np.meshgrid(np.linspace(-4, 4, _CELLS), np.linspace(4, -4, _CELLS))
    grid = interpolate.RBFInterpolator(stations, gravity, smoothing=1e-3)(
        np.dstack(nodes).reshape(-1, 2)
    )
    line = line_through(rng.uniform(-0.3, 0.3, 2) * radius, rng.uniform(0, 360), 5 * radius)
    scene = Scene(grid.reshape(_CELLS, _CELLS), line, cell=8 * radius / (_CELLS - 1))
    return Truth("rough", top, -prisms[:, 4].min(), volume_of(prisms), contrast, scene)
