"""Ground metres from map coordinates.

Map coordinates become points in Earth-centred space. Short chords between such points are ground
distances, and they know nothing of poles, the antimeridian or a projection's scale.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Callable, NamedTuple, Protocol

import numpy as np

from ..arrays import Array
from ..errors import InputError

LONLAT = "EPSG:4326"

#: x, y in one CRS to x, y in another. A point that cannot be transformed is NaN or infinite.
Transform = Callable[[Array, Array], "tuple[Array, Array]"]


class Geodetic(NamedTuple):
    """The longitudes and latitudes that a CRS is based on, and their ellipsoid's axes in metres."""

    crs: Any
    semi_major: float
    semi_minor: float
    radians_per_unit: float


class Projector(Protocol):
    """Coordinate transforms. A CRS is the implementation's own object, or a string."""

    def transform(self, source: Any, target: Any) -> Transform: ...

    def in_degrees(self, crs: Any) -> bool: ...

    def geodetic(self, crs: Any) -> Geodetic | None:
        """None for a CRS that has no place on the Earth."""

    def metres_per_unit(self, crs: Any) -> float | None:
        """None for a CRS in angles."""


def unit_factor(metres: float | None, crs: Any, projector: Projector) -> float:
    """What turns coordinates whose unit is so many metres, if that is known, into those of `crs`.

    Files seldom tell the two kinds of foot apart, so the one is never turned into the other.
    """
    factor = metres / (projector.metres_per_unit(crs) or metres) if metres else 1.0
    return 1.0 if abs(factor - 1) < 1e-5 else factor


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
    """A CRS's own ellipsoid.

    Going by way of WGS 84 would add a datum shift, which PROJ chooses point by point. Where that
    choice changes along a line, the line's length would jump by the difference.
    """

    def __init__(self, crs: Any, projector: Projector) -> None:
        base = projector.geodetic(crs)
        if base is None:
            raise InputError(
                "A layer's CRS is a local one. Each layer needs a CRS that places it on the Earth."
            )
        self.in_degrees = projector.in_degrees(crs)
        self._to_angles = projector.transform(crs, base.crs)
        self._from_angles = projector.transform(base.crs, crs)
        self._radians_per_unit, self._semi_major = base.radians_per_unit, base.semi_major
        self._squeeze = (base.semi_minor / base.semi_major) ** 2  # 1 less the eccentricity squared

    def to_space(self, x: Array, y: Array) -> Array:
        angles = np.multiply(self._to_angles(x, y), self._radians_per_unit)
        on_earth = np.isfinite(angles[0]) & (np.abs(angles[1]) <= np.pi / 2 + 1e-12)
        angles[:, ~on_earth] = np.nan
        (sin_lon, sin_lat), (cos_lon, cos_lat) = np.sin(angles), np.cos(angles)
        normal = self._semi_major / np.sqrt(1 - (1 - self._squeeze) * sin_lat**2)
        from_axis = normal * cos_lat
        return np.array(
            [from_axis * cos_lon, from_axis * sin_lon, normal * self._squeeze * sin_lat]
        )

    def to_map(self, points: Array) -> tuple[Array, Array]:
        lon, lat = self._longitude_and_latitude(points)
        return self._from_angles(lon / self._radians_per_unit, lat / self._radians_per_unit)

    def east_and_north(self, point: Array) -> tuple[Array, Array]:
        lon, lat = self._longitude_and_latitude(point)
        east = np.array([-np.sin(lon), np.cos(lon), 0.0])
        north = np.array([-np.sin(lat) * np.cos(lon), -np.sin(lat) * np.sin(lon), np.cos(lat)])
        return east, north

    def _longitude_and_latitude(self, points: Array) -> tuple[Array, Array]:
        from_axis = np.hypot(points[0], points[1]) * self._squeeze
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
