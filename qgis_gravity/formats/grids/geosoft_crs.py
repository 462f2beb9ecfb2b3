"""The CRS of a Geosoft or GXF grid: by its name, or else from its ellipsoid and parameters."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Callable

#: Gives the EPSG code of every CRS by its name. It is called only when a name is to be found.
CrsNames = Callable[[], Mapping[str, str]]

_CONIC, _SCALED, _CENTRED = (
    "lat_1 lat_2 lat_0 lon_0 x_0 y_0",
    "lat_0 lon_0 k x_0 y_0",
    "lat_0 lon_0 x_0 y_0",
)

#: GXF's methods, as PROJ's projections with the order of their parameters.
_METHODS = {
    "Geographic": ("longlat", ""),
    "Transverse Mercator": ("tmerc", _SCALED),
    "Transverse Mercator (South Oriented)": ("tmerc +axis=wsu", _SCALED),
    "Lambert Conic Conformal (1SP)": ("lcc", _SCALED),
    "Lambert Conic Conformal (2SP)": ("lcc", _CONIC),
    "Mercator (1SP)": ("merc", _SCALED),
    "Mercator (2SP)": ("merc", "lat_ts lon_0 x_0 y_0"),
    "Hotine Oblique Mercator": ("omerc +no_uoff", "lat_0 lonc alpha gamma k x_0 y_0"),
    "Laborde Oblique Mercator": ("labrd", "lat_0 lon_0 azi k x_0 y_0"),
    "New Zealand Map Grid": ("nzmg", _CENTRED),
    "Oblique Stereographic": ("sterea", _SCALED),
    "Polar Stereographic": ("stere", _SCALED),
    "Swiss Oblique Cylindrical": ("somerc", _CENTRED),
    "Albers Conic": ("aea", _CONIC),
    "Equidistant Conic": ("eqdc", _CONIC),
    "Polyconic": ("poly", _SCALED),
    "Lambert Azimuthal Equal Area": ("laea", _CENTRED),
}
_PROJ_DATUMS = "WGS84", "NAD83", "NAD27"


def crs_named(name: str, names: CrsNames) -> str | None:
    """Geosoft uses EPSG's names, and starts one of its own with a star."""
    wanted = _plain(name)
    code = next((code for each, code in names().items() if _plain(each) == wanted), None)
    return code and f"EPSG:{code}"


def _plain(name: str) -> str:
    """EPSG has renamed some, as "ETRS89 / LAEA Europe" to "ETRS89-extended / LAEA Europe"."""
    return re.sub(r"-extended|[\W_]", "", name.lower())


def gxf_crs(
    file: str,
    projection: Sequence[Sequence[str]],
    datum_transform: Sequence[Sequence[str]],
    names: CrsNames,
) -> tuple[str | None, str]:
    """The CRS, or None; and a warning if it is missing or its datum is unsure.

    `projection` has the fields of its three lines: the name; the datum, with the ellipsoid's
    semi-major axis, its eccentricity and the prime meridian; and the method, with its parameters.
    """
    title = " ".join(projection[0])
    named = crs_named(title, names)
    if named:
        return named, ""
    try:
        datum, ellipsoid = _split(projection[1])
        method, values = _split(projection[2]) if projection[2:] else ("Geographic", [])
        kind, order = next(form for key, form in _METHODS.items() if _plain(key) == _plain(method))
        semi_major, eccentricity, meridian = [*ellipsoid, 0.0][:3]
        if len(values) != len(order.split()):
            raise ValueError
    except (IndexError, ValueError, StopIteration):
        return None, f"The CRS of {file}, {title!r}, is not one that can be read. Give its CRS."
    parameters = dict(zip(order.split(), values))
    if kind == "lcc":
        parameters.setdefault("lat_1", parameters["lat_0"])
    text = f"+proj={kind}" + "".join(f" +{key}={value!r}" for key, value in parameters.items())
    if _plain(datum).upper() in _PROJ_DATUMS:
        return f"{text} +datum={_plain(datum).upper()} +type=crs", ""
    text += f" +a={semi_major!r} +e={eccentricity!r}" + (f" +pm={meridian!r}" if meridian else "")
    shifts = _split(datum_transform[0])[1] if datum_transform else []
    if len(shifts) in (3, 7):
        return f"{text} +towgs84={','.join(map(repr, shifts))} +type=crs", ""
    return f"{text} +type=crs", (
        f"{file} does not relate its datum, {datum}, to WGS 84, so it may lie some hundreds of "
        "metres out. Give its CRS."
    )


def _split(fields: Sequence[str]) -> tuple[str, list[float]]:
    """A name, which may be several words without quotes, and the numbers after it."""
    count = len(fields)
    while count > 1 and re.fullmatch(r"[-+]?[\d.]+([eE][-+]?\d+)?", fields[count - 1]):
        count -= 1
    if fields[0].upper() in ("WGS", "NAD", "GRS") and count == 1:  # "WGS 84" without its quotes
        count = 2
    return " ".join(fields[:count]), list(map(float, fields[count:]))
