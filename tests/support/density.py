"""A small map of two blocks, on which a density model takes a moment."""

import numpy as np

from support.physics import noise, prisms_gravity

CELL, SHAPE, NOISE = 250.0, (48, 56), 0.02
CRS = "+proj=tmerc +lat_0=60 +lon_0=10 +datum=WGS84"
GEOTRANSFORM = -7000.0, CELL, 0, 6000.0, 0, -CELL
EAST, NORTH = np.meshgrid(
    -7000 + CELL * (np.arange(SHAPE[1]) + 0.5), 6000 - CELL * (np.arange(SHAPE[0]) + 0.5)
)

#: A dense block in the north-west, and a weaker light one in the south-east.
BLOCKS = np.array([[-3750, -1750, 750, 2750, -1500, -500], [2000, 3500, -2750, -1250, -1250, -500]])
CONTRASTS = np.array([0.3, -0.3])
MIDDLES = BLOCKS.reshape(2, 3, 2).mean(axis=2)[:, :2]
MASSES = CONTRASTS * np.diff(BLOCKS.reshape(2, 3, 2)).prod(axis=(1, 2))


def regional(east=EAST, north=NORTH):
    return -40 + 3e-4 * east - 2e-4 * north


def two_blocks(east=EAST, north=NORTH, height=0.0):
    errors = noise(np.random.default_rng(7), east.shape, NOISE)
    return prisms_gravity(east, north, BLOCKS, CONTRASTS, height) + regional(east, north) + errors


def masses_in(contrast, edges, east=EAST, north=NORTH):
    """Of a model, within 2 km of each block's middle, in g/cm3 times m3."""
    columns = np.tensordot(np.diff(edges), np.nan_to_num(contrast), 1)
    area = np.hypot(np.diff(east), np.diff(north)).mean()
    area *= np.hypot(np.diff(east, axis=0), np.diff(north, axis=0)).mean()
    return np.array(
        [area * columns[np.hypot(east - x, north - y) < 2000].sum() for x, y in MIDDLES]
    )
