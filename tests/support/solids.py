"""Seeded bodies of six kinds, built of upright prisms, and seeded contacts that GMT computes.

They owe nothing to the product's own model: their outlines are ragged, their thickest part is off
centre, and a lens or a pluton is not a stack of like outlines.
"""

from dataclasses import dataclass

import numpy as np
import pandas

from support.gmt import polygons_gravity
from support.physics import noise, prisms_gravity
from support.scenes import EAST, NORTH, PEAK, Scene, background, line_through

KINDS = "pluton", "pillow", "stock", "sill", "lens", "dyke"

#: The least and greatest of the half-width, of the length over the width, and of the thickness.
_SIZES = {
    "pluton": ((2000, 4500), (1, 1.5), (1500, 4000)),
    "pillow": ((1500, 3500), (1, 1.7), (600, 1800)),
    "stock": ((500, 1300), (1, 1.4), (1500, 4000)),
    "sill": ((2000, 4000), (1, 1.5), (150, 450)),
    "lens": ((1500, 3500), (1, 1.7), (500, 1400)),
    "dyke": ((250, 600), (6, 12), (1500, 3500)),
}
_CELLS = 81


@dataclass
class Truth:
    kind: str
    top: float
    base: float
    volume: float
    contrast: float
    scene: Scene


def ragged_prisms(kind, rng, sizes=_SIZES, steps=16):
    """About the origin, under level ground. `steps` prisms span the body's mean radius."""
    half_width, elongation, thickness = (rng.uniform(*each) for each in sizes[kind])
    top, strike = rng.uniform(300, 1200), rng.uniform(0, np.pi)
    step = max(half_width * np.sqrt(elongation) / steps, 60)
    axis = np.arange(-1.4 * half_width * elongation, 1.4 * half_width * elongation, step)
    x, y = np.meshgrid(axis, axis)
    u = (x * np.sin(strike) + y * np.cos(strike)) / (half_width * elongation)
    v = (x * np.cos(strike) - y * np.sin(strike)) / half_width
    angle = np.arctan2(v, u)
    ragged = 1 + sum(
        rng.normal(0, 0.16 / order) * np.cos(order * angle + rng.uniform(0, 2 * np.pi))
        for order in range(2, 12)
    )
    reach = (np.maximum(abs(u), abs(v)) if kind == "dyke" else np.hypot(u, v)) / ragged
    inside = reach < 1
    bulge = (1 - reach[inside] ** 2) ** rng.uniform(0.5, 1.0) * (
        1 + rng.uniform(-0.3, 0.3) * u[inside]
    )
    bulge *= thickness / bulge.max()
    above = {"pillow": thickness - bulge, "lens": (thickness - bulge) / 2}.get(kind, 0 * bulge)
    tall = bulge if kind in ("pluton", "pillow", "lens") else thickness + 0 * bulge
    x, y = x[inside], y[inside]
    sides = x - step / 2, x + step / 2, y - step / 2, y + step / 2
    prisms = np.column_stack([*sides, -(top + above + tall), -(top + above)])
    return prisms, top, top + thickness, half_width, elongation, np.degrees(strike)


def prism_body(seed, noise_share=0.01, attraction=prisms_gravity):
    """On a linear regional, with noise that is correlated over two cells.

    The line is careless: off centre, oblique, and of any length from 2.5 to 4.5 anomalies' widths.
    """
    rng = np.random.default_rng(seed)
    kind = KINDS[seed % len(KINDS)]
    prisms, top, base, half_width, elongation, strike = ragged_prisms(kind, rng)
    contrast = rng.uniform(0.12, 0.45) * (-1 if kind in ("pluton", "pillow") else 1)
    width = 2 * half_width + top + base / 2
    cell = round(max(4.6 * width, 3 * half_width * elongation + 2 * width) / _CELLS, -1)
    east, north = np.meshgrid(
        *[(np.arange(_CELLS) - _CELLS // 2) * cell * sign for sign in (1, -1)]
    )
    gravity = attraction(east, north, prisms, contrast)
    peak = np.abs(gravity).max()
    slopes = rng.uniform(-0.3, 0.3, 2) * peak / east.max()
    gravity += rng.uniform(-50, 50) + slopes[0] * east + slopes[1] * north
    gravity += noise(rng, east.shape, noise_share * peak, 2.0)
    azimuth = strike + 90 + rng.uniform(-35, 35) if kind == "dyke" else rng.uniform(0, 360)
    line = line_through(
        rng.uniform(-0.3, 0.3, 2) * width / 2, azimuth, rng.uniform(2.5, 4.2) * width
    )
    return Truth(kind, top, base, volume_of(prisms), contrast, Scene(gravity, line, cell=cell))


def volume_of(prisms):
    return float(np.prod(np.diff(prisms.reshape(-1, 3, 2)), axis=1).sum())


#: The least and greatest width and thickness of a body that may pass for a simple shape.
BLOCKS = {
    "channel": ((500, 1500), (150, 600)),
    "dyke": ((300, 1200), (1000, 3000)),
    "stock": ((600, 2000), (1200, 4000)),
}


def block_body(kind, seed, noise_cells):
    """One prism, with the noise of the simple bodies, and a line square across its middle."""
    rng = np.random.default_rng(seed)
    top, width, thickness = (rng.uniform(*each) for each in ((300, 1000), *BLOCKS[kind]))
    length = width if kind == "stock" else 1e6
    prism = [-width / 2, width / 2, -length / 2, length / 2, -top - thickness, -top]
    gravity = prisms_gravity(EAST, NORTH, [prism], 1.0)
    contrast = PEAK / gravity.max()
    scene = Scene(contrast * gravity + background(rng, noise_cells), line_through(0.0, 90))
    return Truth(kind, top, top + thickness, width * length * thickness, contrast, scene)


def is_confidently_wrong(row, truth):
    """Whether a row of `sources` is ok, with an interval that misses the depth that it names."""
    depth = truth.top if row["depth_to"] == "top" else (truth.top + truth.base) / 2
    return row["status"] == "ok" and not row["depth_lo"] <= depth <= row["depth_hi"]


@dataclass
class Contact:
    upper: float
    lower: float
    dip: float
    contrast: float
    compaction: object
    along: np.ndarray
    gravity: np.ndarray


def gmt_contact(seed, noise_share=0.003):
    """A basin's edge with an unknown level and slope. Every third compacts, in 30 layers."""
    rng = np.random.default_rng(seed)
    upper, throw, dip = rng.uniform(200, 1000), rng.uniform(800, 3000), rng.uniform(35, 85)
    contrast, compaction = -rng.uniform(0.2, 0.5), None if seed % 3 else rng.uniform(2000, 4000)
    side, reach = rng.choice([-1, 1]), rng.uniform(5, 8) * (upper + throw)
    along = np.linspace(-reach, reach, 241) + rng.uniform(-0.15, 0.15) * reach
    depths = np.linspace(upper, upper + throw, 31)
    face = side * (depths - upper) / np.tan(np.radians(dip))
    layers = [
        (
            [(x0, z0), (side * 1e8, z0), (side * 1e8, z1), (x1, z1)],
            contrast * np.exp(-(z0 + z1) / 2 / (compaction or np.inf)),
        )
        for x0, x1, z0, z1 in zip(face, face[1:], depths, depths[1:])
    ]
    gravity = polygons_gravity(along, layers)
    size = np.ptp(gravity)
    gravity += rng.uniform(-50, 50) + rng.uniform(-0.15, 0.15) * size * along / reach
    gravity += noise(rng, along.shape, noise_share * size, 3.0)
    return Contact(upper, upper + throw, dip, contrast, compaction, along - along[0], gravity)


def as_table(along, gravity):
    return pandas.DataFrame({"distance_m": along, "g_mgal": gravity})
