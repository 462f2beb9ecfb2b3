"""The terms of a reduction that need only a station's latitude and height.

Latitudes are geodetic, in radians; heights are in metres, and gravity is in mGal. The standard is
Hinze et al. (2005), Geophysics 70(4), J25-J32.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..units import GRAVITATIONAL_CONSTANT

EARTH_RADIUS = 6_371_000.0

#: The radius of the Bouguer cap along the ground, which is that of Hayford's outermost zone.
CAP_RADIUS = 166_735.0

#: The attraction of an infinite slab, in mGal per (g/cm3 x m).
SLAB = 2 * np.pi * GRAVITATIONAL_CONSTANT

# Of GRS80. The last is in mGal per metre.
_SEMI_MAJOR, _ECCENTRICITY_SQUARED = 6_378_137.0, 0.0066943800229
_TWICE_SPIN_SQUARED = 2 * 7.292115e-5**2 * 1e5


def normal_gravity(latitude: Array, formula: str) -> Array:
    """On the ellipsoid: by Somigliana's closed form for GRS80, or by the series of 1967 or 1930."""
    sin2 = np.sin(latitude) ** 2
    if formula == "1930":
        return 978_049.0 * (1 + 0.0052884 * sin2 - 0.0000059 * np.sin(2 * latitude) ** 2)
    if formula == "1967":
        return 978_031.846 * (1 + 0.005278895 * sin2 + 0.000023462 * sin2**2)
    return 978_032.67715 * (1 + 0.001931851353 * sin2) / np.sqrt(1 - _ECCENTRICITY_SQUARED * sin2)


def height_correction(latitude: Array, height: Array, formula: str) -> Array:
    """By how much normal gravity is less at that height, as each formula's surveys had it."""
    sin2 = np.sin(latitude) ** 2
    if formula == "1930":
        return 0.3086 * height
    if formula == "1967":
        return (0.30877 - 0.00044 * sin2) * height - 7.2e-8 * height**2
    # Bruns's exact gradient, from the ellipsoid's two curvatures and the Earth's spin. The series
    # that the standard gives for it falls short by 0.01 mGal in each 1,000 m.
    flattened = 1 - _ECCENTRICITY_SQUARED * sin2
    curvatures = np.sqrt(flattened) / _SEMI_MAJOR * (1 + flattened / (1 - _ECCENTRICITY_SQUARED))
    gravity = normal_gravity(latitude, formula)
    gradient = gravity * curvatures + _TWICE_SPIN_SQUARED
    # Gravity falls as the inverse square of distance, so the gradient slackens with height.
    return gradient * height * (1 - 1.5 * height / _SEMI_MAJOR)


def atmospheric_correction(height: Array, formula: str) -> Array:
    """Normal gravity counts the air above a station, which does not pull on it.

    Surveys that used the old formulas left this out.
    """
    if formula != "grs80":
        return 0 * height
    return 0.874 - 9.9e-5 * height + 3.56e-9 * height**2


def cap_attraction(height: Array) -> Array:
    """Of a spherical cap of 1 g/cm3 from sea level up to the station, which stands at its middle.

    A thin cap of radius r and half angle a pulls on a point at radius s above it as a slab does,
    times (r / s)^2 (1 + (r - s cos a) / l), where l is the distance to its rim. That changes so
    slowly with r that three Gauss points give LaFehr's (1991) closed form to rounding.
    """
    nodes, weights = np.polynomial.legendre.leggauss(3)
    angle, station = CAP_RADIUS / EARTH_RADIUS, EARTH_RADIUS + height
    shell = EARTH_RADIUS + np.multiply.outer((nodes + 1) / 2, height)
    below_rim = shell - station * np.cos(angle)
    to_rim = np.hypot(below_rim, station * np.sin(angle))
    return SLAB * height * (weights / 2 @ ((shell / station) ** 2 * (1 + below_rim / to_rim)))
