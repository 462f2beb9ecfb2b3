"""Textbook attractions, written apart from the product's own."""

import numpy as np
from scipy.ndimage import gaussian_filter

EXPONENTS = {"sphere": 1.5, "horizontal-cylinder": 1.0, "vertical-cylinder": 0.5}


def bell(shape, distance, depth, peak=10.0):
    return peak * depth ** (2 * EXPONENTS[shape]) / (distance**2 + depth**2) ** EXPONENTS[shape]


def faulted_slab(x, k=100.0, upper=8000.0, lower=12000.0, angle=75.0):
    """Telford's formula. The upthrown side is +x, and an angle below 90 is a normal fault."""
    cot = 1 / np.tan(np.radians(angle))
    return k * (np.pi + np.arctan(x / upper + cot) - np.arctan(x / lower + cot))


def prisms_gravity(east, north, prisms, contrast, height=0.0):
    """Nagy's formula. A prism is west, east, south, north, bottom and top."""
    total = np.zeros(east.shape)
    for prism, density in zip(prisms, contrast + np.zeros(len(prisms))):
        for i, j, k in np.ndindex(2, 2, 2):
            x, y, z = prism[i] - east, prism[2 + j] - north, height - prism[4 + k] + 1e-6
            r = np.sqrt(x * x + y * y + z * z)
            corner = x * np.log(y + r) + y * np.log(x + r) - z * np.arctan(x * y / (z * r))
            total -= density * (-1) ** (i + j + k) * corner
    return 6.6743e-3 * total


def noise(rng, shape, deviation, cells=0.0):
    """Gaussian noise; with `cells`, smoothed by a Gaussian of that standard deviation."""
    margin = int(4 * cells)
    field = rng.normal(size=np.add(shape, 2 * margin))
    if cells:
        field = gaussian_filter(field, cells)[(slice(margin, -margin),) * field.ndim]
    return field * (deviation / field.std())


def cell_centres(geotransform, shape):
    x0, a, b, y0, c, d = geotransform
    row, column = np.indices(shape) + 0.5
    return x0 + a * column + b * row, y0 + c * column + d * row


def metres_from(longitude, latitude, lon0, lat0):
    """East and north on WGS 84, from its radii of curvature: good to 0.01% within 20 km."""
    middle = np.radians((latitude + lat0) / 2)
    w = 1 - 0.00669437999 * np.sin(middle) ** 2
    east = np.radians(longitude - lon0) * 6378137 / w**0.5 * np.cos(middle)
    return east, np.radians(latitude - lat0) * 6335439.327 / w**1.5


def web_mercator(longitude, latitude):
    return 6378137 * np.radians(longitude), 6378137 * np.arcsinh(np.tan(np.radians(latitude)))
