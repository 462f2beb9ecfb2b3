"""Coordinate transforms by pyproj."""

from __future__ import annotations

from typing import Any

from pyproj import CRS, Transformer
from pyproj.database import query_crs_info
from pyproj.enums import PJType
from pyproj.exceptions import ProjError

from ..arrays import Array
from ..errors import InputError
from ..sampling.ground import Ellipsoid, Geodetic, Transform, identity
from ..sections.section import MapFrame


def parse_crs(crs: Any) -> CRS:
    try:
        return CRS.from_user_input(crs)
    except ProjError as error:
        raise InputError(
            f"{str(crs)[:80]!r} is not a CRS. Give a code such as EPSG:32735, a PROJ string or WKT."
        ) from error


def map_frame(crs: Any) -> MapFrame | None:
    if crs is None:
        return None
    return MapFrame(
        parse_crs(crs).name.replace("unknown", "custom CRS"), Ellipsoid(crs, PyprojProjector())
    )


class PyprojProjector:
    def transform(self, source: Any, target: Any) -> Transform:
        source, target = parse_crs(source), parse_crs(target)
        if source == target:
            return identity
        try:
            transformer = Transformer.from_crs(source, target, always_xy=True)
        except ProjError as error:
            raise InputError(
                f"There is no transform from the CRS {source.name!r} to {target.name!r}. "
                "Each layer needs a CRS that places it on the Earth."
            ) from error

        def transform(x: Array, y: Array) -> tuple[Array, Array]:
            x, y = x.astype(float), y.astype(float)
            if x.size == 1:  # pyproj would try to read an array of one element as a number
                x[:], y[:] = transformer.transform(x.item(), y.item())
                return x, y
            return transformer.transform(x, y, inplace=True)

        return transform

    def in_degrees(self, crs: Any) -> bool:
        crs = parse_crs(crs)
        return crs.is_geographic and crs.axis_info[0].unit_name.lower().startswith("degree")

    def geodetic(self, crs: Any) -> Geodetic | None:
        base = parse_crs(crs).geodetic_crs
        if base is None or base.ellipsoid is None or not base.is_geographic:
            return None
        axes = base.ellipsoid.semi_major_metre, base.ellipsoid.semi_minor_metre
        return Geodetic(base, *axes, base.axis_info[0].unit_conversion_factor)

    def metres_per_unit(self, crs: Any) -> float | None:
        crs = parse_crs(crs)
        return None if crs.is_geographic else crs.axis_info[0].unit_conversion_factor


def epsg_codes() -> dict[str, str]:
    """The code of each CRS, by its name."""
    kinds = [PJType.PROJECTED_CRS, PJType.GEOGRAPHIC_2D_CRS]
    return {each.name: each.code for each in query_crs_info("EPSG", kinds)}
