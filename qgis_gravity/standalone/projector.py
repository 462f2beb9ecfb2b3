"""Coordinate transforms by pyproj."""

from __future__ import annotations

from typing import Any

from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from ..arrays import Array
from ..errors import InputError
from ..sampling.ground import Ellipsoid, Transform, identity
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
