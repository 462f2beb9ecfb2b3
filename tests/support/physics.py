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


def noise(rng, shape, deviation, cells=0.0):
    """Gaussian noise; with `cells`, smoothed by a Gaussian of that standard deviation."""
    margin = int(4 * cells)
    field = rng.normal(size=np.add(shape, 2 * margin))
    if cells:
        field = gaussian_filter(field, cells)[(slice(margin, -margin),) * field.ndim]
    return field * (deviation / field.std())
