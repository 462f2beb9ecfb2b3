"""Ground metres from map coordinates.

Map coordinates become points in Earth-centred space. Short chords between such points are ground
distances, and they know nothing of poles, the antimeridian or a projection's scale.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Callable, Protocol

import numpy as np

from ..arrays import Array

LONLAT = "EPSG:4326"
_SEMI_MAJOR = 6378137.0  # WGS 84
_ECCENTRICITY_SQUARED = 6.69437999014e-3

#: x, y in one CRS to x, y in another. A point that cannot be transformed is NaN or infinite.
Transform = Callable[[Array, Array], "tuple[Array, Array]"]


class Projector(Protocol):
    """Coordinate transforms. A CRS is the implementation's own object, or a string."""

    def transform(self, source: Any, target: Any) -> Transform: ...

    def in_degrees(self, crs: Any) -> bool: ...


def identity(x: Array, y: Array) -> tuple[Array, Array]:
    return x, y


def nearest_longitude(longitude: Array, reference: float | Array) -> Array:
    """The same meridians, written within 180 degrees of `reference`."""
    return longitude - 360.0 * np.round((longitude - reference) / 360.0)


class Ground:
    """A flat Earth in metres, for profiles that have no place on a map."""

    in_degrees = False

    def to_space(self, x: Array, y: Array) -> Array:
        """Points in space, of shape (3, n)."""
        return np.array([x, y, np.zeros_like(x)])

    def to_map(self, points: Array) -> tuple[Array, Array]:
        return points[0], points[1]

    def east_and_north(self, point: Array) -> tuple[Array, Array]:
        return np.array([1.0, 0.0, 0.0]), np.array([0.0, 1.0, 0.0])


class Ellipsoid(Ground):
    """The WGS 84 ellipsoid, as one CRS maps it."""

    def __init__(self, crs: Any, projector: Projector) -> None:
        self.in_degrees = projector.in_degrees(crs)
        self._to_lonlat = projector.transform(crs, LONLAT)
        self._from_lonlat = projector.transform(LONLAT, crs)

    def to_space(self, x: Array, y: Array) -> Array:
        angles = np.radians(self._to_lonlat(x, y))
        angles[:, ~(np.isfinite(angles[0]) & (np.abs(angles[1]) <= np.pi / 2))] = np.nan
        (sin_lon, sin_lat), (cos_lon, cos_lat) = np.sin(angles), np.cos(angles)
        normal = _SEMI_MAJOR / np.sqrt(1 - _ECCENTRICITY_SQUARED * sin_lat**2)
        from_axis = normal * cos_lat
        height = normal * (1 - _ECCENTRICITY_SQUARED) * sin_lat
        return np.array([from_axis * cos_lon, from_axis * sin_lon, height])

    def to_map(self, points: Array) -> tuple[Array, Array]:
        lon, lat = _longitude_and_latitude(points)
        return self._from_lonlat(np.degrees(lon), np.degrees(lat))

    def east_and_north(self, point: Array) -> tuple[Array, Array]:
        lon, lat = _longitude_and_latitude(point)
        east = np.array([-np.sin(lon), np.cos(lon), 0.0])
        north = np.array([-np.sin(lat) * np.cos(lon), -np.sin(lat) * np.sin(lon), np.cos(lat)])
        return east, north


def _longitude_and_latitude(points: Array) -> tuple[Array, Array]:
    from_axis = np.hypot(points[0], points[1]) * (1 - _ECCENTRICITY_SQUARED)
    return np.arctan2(points[1], points[0]), np.arctan2(points[2], from_axis)


@dataclass(frozen=True)
class Plane:
    """Ground metres about a point of a line: *along* its direction, and *across* to its right.

    The plane touches the ellipsoid there; 100 km away its distances are short by 0.01% at most.
    """

    ground: Ground
    origin: Array
    origin_x: float
    azimuth: float  # of the along axis: degrees clockwise from true north
    axes: Array  # (2, 3): unit vectors along and across

    def from_map(self, x: Array, y: Array) -> Array:
        """Along and across, of shape (2, n), for coordinates in the line's CRS."""
        return self.axes @ (self.ground.to_space(x, y) - self.origin[:, None])

    def to_map(self, along: Array | float, across: Array | float) -> Array:
        """Coordinates in the line's CRS, of shape (n, 2)."""
        offsets = np.array(np.broadcast_arrays(np.atleast_1d(along), across))
        x, y = self.ground.to_map(self.origin[:, None] + self.axes.T @ offsets)
        if self.ground.in_degrees:
            x = nearest_longitude(x, self.origin_x)
        return np.column_stack([x, y])
