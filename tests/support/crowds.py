"""Seeded maps of prisms in which the target is not alone, or is not seen from level ground."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import map_coordinates

from support.physics import bell, noise, prisms_gravity
from support.scenes import Scene, line_through
from support.solids import KINDS, Truth, ragged_prisms, volume_of

#: The least and greatest half-width, length over width, and thickness: 1.5 to 6 km across.
_SIZES = {
    "pluton": ((1400, 2400), (1, 1.25), (1200, 3000)),
    "pillow": ((1200, 2200), (1, 1.35), (600, 1600)),
    "stock": ((750, 1200), (1, 1.4), (1500, 3500)),
    "sill": ((1400, 2400), (1, 1.25), (200, 450)),
    "lens": ((1200, 2200), (1, 1.35), (500, 1400)),
    "dyke": ((250, 500), (4, 6), (1500, 3000)),
}
CELL, LINE, NOISE = 250.0, 9000.0, 0.05


def _nodes(cells):
    return np.meshgrid(*[(np.arange(cells) - cells // 2) * CELL * sign for sign in (1, -1)])


def _body(kind, rng):
    """Its prisms, its top and base, its contrast, and a careless line across it."""
    prisms, top, base, half_width, _, strike = ragged_prisms(kind, rng, _SIZES, 7)
    azimuth = strike + 90 + rng.uniform(-35, 35) if kind == "dyke" else rng.uniform(0, 360)
    line = line_through(rng.uniform(-0.3, 0.3, 2) * half_width, azimuth, LINE)
    return prisms, top, base, rng.uniform(0.2, 0.3) * rng.choice([-1, 1]), line


def _deep_regional(rng, east, north):
    """Three point masses at 12 to 20 km, each of 6 to 14 mGal, some off the map."""
    return sum(
        bell("sphere", np.hypot(east - x, north - y), rng.uniform(12e3, 20e3), peak)
        for (x, y), peak in zip(
            rng.uniform(-22e3, 22e3, (3, 2)), rng.uniform(6, 14, 3) * rng.choice([-1, 1], 3)
        )
    )


def crowded_map(seed, attraction=prisms_gravity, count=9, cells=121):
    """The truth of each of its bodies, which are as near as 5.5 km, over deep sources."""
    return crowded_map_and_regional(seed, attraction, count, cells)[0]


def crowded_map_and_regional(seed, attraction=prisms_gravity, count=9, cells=121, size=None):
    """With a `size`, every body's contrast has it, and only the signs differ."""
    rng = np.random.default_rng([seed, 1])
    east, north = _nodes(cells)
    places = np.empty((0, 2))
    while len(places) < count:
        place = rng.uniform(-1, 1, 2) * (east.max() - LINE / 2)
        if (np.hypot(*(places - place).T) >= 5500).all():
            places = np.vstack([places, place])
        elif rng.uniform() < 1e-3:  # no room may be left
            places = places[:0]
    regional = _deep_regional(rng, east, north)
    gravity = regional + noise(rng, east.shape, NOISE, 1.5)
    truths = []
    for index, (x, y) in enumerate(places):
        kind = KINDS[(seed * count + index) % len(KINDS)]
        prisms, top, base, contrast, line = _body(kind, rng)
        contrast = np.copysign(size or contrast, contrast)
        gravity += attraction(east - x, north - y, prisms, contrast)
        scene = Scene(gravity, line + np.array([x, y]), cell=CELL)
        truths.append(Truth(kind, top, base, volume_of(prisms), contrast, scene))
    return truths, regional


def raised_body(seed, relief=0.0, flight=None, attraction=prisms_gravity):
    """One body under hills, seen from the ground or from the elevation `flight`.

    Its `top` and `base` are depths below sea level. Its cover is 300 to 1,200 m where that is
    thinnest, so under a hill it may stand above the valleys.
    """
    rng = np.random.default_rng([seed, 2])
    east, north = _nodes(81)
    kind = KINDS[seed % len(KINDS)]
    prisms, top, base, contrast, line = _body(kind, rng)
    hills = noise(rng, east.shape, 1.0, 10.0) + noise(rng, east.shape, 0.15, 3.0)
    ground = relief * (hills - hills.min()) / np.ptp(hills)
    over = map_coordinates(ground, [40 - prisms[:, 2] / CELL, 40 + prisms[:, 0] / CELL], order=1)
    lift = (over - prisms[:, 5]).min() - top
    prisms[:, 4:] += lift
    gravity = attraction(east, north, prisms, contrast, ground if flight is None else flight)
    gravity += rng.uniform(-2e-4, 2e-4) * east + rng.uniform(-2e-4, 2e-4) * north - 20
    gravity += noise(rng, east.shape, 0.01 * np.ptp(gravity) / 2, 1.5)
    scene = Scene(gravity, 1.5 * line, cell=CELL, ground=ground if relief else None)
    return Truth(kind, top - lift, base - lift, volume_of(prisms), contrast, scene)


@dataclass
class Step:
    upper: float
    throw: float
    contrast: float
    scene: Scene


def varied_contact(seed, attraction=prisms_gravity):
    """A basin's edge along north, on a basement of blocks that differ by about 0.05 g/cm3.

    In every second the basement changes at the fault too, and in every fourth that change is all
    there is: the edge of a granite, with no throw.
    """
    rng = np.random.default_rng([seed, 3])
    east, north = (2 * each for each in _nodes(81))
    upper, contrast = rng.uniform(0, 800) * (seed % 3 > 0), -rng.uniform(0.2, 0.45)
    throw, run = (
        rng.uniform(600, 2500) * (seed % 4 > 0),
        1 / np.tan(np.radians(rng.uniform(45, 85))),
    )
    levels = np.linspace(upper, upper + throw, 13)
    prisms = [
        [run * ((high + low) / 2 - upper), 1e6, -1e6, 1e6, -low, -high - 0.01]
        for high, low in zip(levels, levels[1:] + 0.02)
    ]
    contrasts = [contrast] * len(prisms)
    if seed % 2 == 0:
        prisms.append([run * throw, 1e6, -1e6, 1e6, -rng.uniform(4e3, 9e3), -upper - throw - 1])
        contrasts.append(rng.normal(0, 0.05) if throw else -rng.uniform(0.06, 0.15))
    for x, y in rng.uniform(-25e3, 25e3, (14, 2)):
        half_x, half_y, height = rng.uniform(1500, 5000, 3)
        roof = upper + throw * (x + half_x > 0) + rng.uniform(1, 1500)
        prisms.append([x - half_x, x + half_x, y - half_y, y + half_y, -roof - height, -roof])
        contrasts.append(rng.normal(0, 0.05))
    gravity = attraction(east, north, np.array(prisms), np.array(contrasts))
    gravity += _deep_regional(rng, east, north) / 2 + noise(rng, east.shape, 0.1, 1.5)
    line = line_through(rng.uniform(-2e3, 2e3, 2), 90 + rng.uniform(-25, 25), 28e3)
    return Step(upper, throw, contrast, Scene(gravity, line, cell=2 * CELL))
