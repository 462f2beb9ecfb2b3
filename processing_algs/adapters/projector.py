"""Coordinate transforms by QGIS, a whole array at a time."""

from __future__ import annotations

import struct
from functools import lru_cache
from typing import Any

import numpy as np
from osgeo import osr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsGeometry,
    QgsUnitTypes,
)

from ...qgis_gravity.arrays import Array
from ...qgis_gravity.errors import InputError
from ...qgis_gravity.sampling.ground import Ellipsoid, Geodetic, Transform, identity
from ...qgis_gravity.sections.section import MapFrame

_WKB_HEADER = struct.Struct("=BII")  # byte order, type, count


def as_crs(crs: Any) -> QgsCoordinateReferenceSystem:
    parsed = QgsCoordinateReferenceSystem(crs)
    if not parsed.isValid() and not (
        isinstance(crs, str) and (parsed.createFromWkt(crs) or parsed.createFromProj(crs))
    ):
        raise InputError(f"{str(crs)[:80]!r} is not a CRS that QGIS knows.")
    return parsed


def known(crs: QgsCoordinateReferenceSystem) -> QgsCoordinateReferenceSystem | None:
    """The library has None for no CRS, which a GeoPackage calls an "Undefined ... SRS".

    Every layer's CRS passes here on the interface thread, so its geodetic one is made here. QGIS
    caches a CRS for all threads, and it stops working when the thread that made it ends.
    """
    if not crs.isValid() or crs.description().startswith("Undefined"):
        return None
    _geodetic(wkt_of(crs))
    return crs


class QgisProjector:
    def __init__(self, context: QgsCoordinateTransformContext) -> None:
        self._context = QgsCoordinateTransformContext(context)

    def transform(self, source: Any, target: Any) -> Transform:
        source, target = as_crs(source), as_crs(target)
        if source == target:
            return identity
        operation = QgsCoordinateTransform(source, target, self._context)
        if not operation.isValid():
            raise InputError(
                f"There is no transform from the CRS {source.description()!r} to "
                f"{target.description()!r}. Each layer needs a CRS that places it on the Earth."
            )

        def transform(x: Array, y: Array) -> tuple[Array, Array]:
            points = np.column_stack([x, y]).astype(float)
            finite = np.isfinite(points[:, 0] + points[:, 1])
            points[finite] = _transformed(points[finite], operation)
            return points[:, 0], points[:, 1]

        return transform

    def in_degrees(self, crs: Any) -> bool:
        return bool(as_crs(crs).mapUnits() == QgsUnitTypes.DistanceUnit.DistanceDegrees)

    def geodetic(self, crs: Any) -> Geodetic | None:
        return _geodetic(wkt_of(crs))

    def metres_per_unit(self, crs: Any) -> float | None:
        reference = osr.SpatialReference(wkt_of(crs))
        return None if reference.IsGeographic() else float(reference.GetLinearUnits())

    def map_frame(self, crs: Any) -> MapFrame | None:
        return (
            None
            if crs is None
            else MapFrame(crs.description() or "custom CRS", Ellipsoid(crs, self))
        )


def wkt_of(crs: Any) -> str:
    return str(as_crs(crs).toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED_GDAL))


@lru_cache(maxsize=32)
def _geodetic(wkt: str) -> Geodetic | None:
    """Through GDAL, since QGIS has `toGeographicCrs` only from 3.24."""
    reference = osr.SpatialReference(wkt)
    if not (reference.IsProjected() or reference.IsGeographic()):
        return None
    base = reference.CloneGeogCS()
    crs = as_crs(wkt if reference.IsGeographic() else base.ExportToWkt(["FORMAT=WKT2"]))
    return Geodetic(crs, base.GetSemiMajor(), base.GetSemiMinor(), base.GetAngularUnits())


def epsg_codes() -> dict[str, str]:
    """The code of each CRS, by its name."""
    kinds = osr.OSR_CRS_TYPE_PROJECTED, osr.OSR_CRS_TYPE_GEOGRAPHIC_2D
    return {
        each.name: each.code
        for each in osr.GetCRSInfoListFromDatabase("EPSG")
        if each.type in kinds and not each.deprecated
    }


def line_geometry(points: Array) -> QgsGeometry:
    """From rows of x and y, or of x, y and z."""
    geometry = QgsGeometry()
    kind = 2 if points.shape[1] == 2 else 1002
    geometry.fromWkb(
        _WKB_HEADER.pack(np.little_endian, kind, len(points)) + points.astype(float).tobytes()
    )
    return geometry


def vertices_of(line: Any) -> Array:
    """Of a line string, as rows of x and y."""
    columns = 2 + line.is3D() + line.isMeasure()
    return np.frombuffer(bytes(line.asWkb()), float, offset=_WKB_HEADER.size).reshape(-1, columns)[
        :, :2
    ]


def _transformed(points: Array, operation: QgsCoordinateTransform) -> Array:
    """QGIS refuses a whole line for one bad point, so it is halved until that is found."""
    if not len(points):
        return points
    geometry = line_geometry(points)
    try:
        geometry.transform(operation)
    except QgsCsException:
        if len(points) == 1:
            return points + np.nan
        return np.concatenate([_transformed(half, operation) for half in np.array_split(points, 2)])
    return vertices_of(geometry.constGet())
