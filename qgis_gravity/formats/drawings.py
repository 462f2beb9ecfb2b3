"""Files that hold lines among other things, and not as a layer of their own: KML, GPX and DXF."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from ..errors import InputError

#: By the file's ending, the field that names a line.
_NAME_FIELDS = {".kml": "Name", ".kmz": "Name", ".gpx": "name", ".dxf": ""}

#: GDAL's layers that repeat the vertices of a GPX file's lines.
_VERTICES = "route_points", "track_points"


def is_drawing(source: object) -> bool:
    return Path(str(source)).suffix.lower() in _NAME_FIELDS


def name_field(source: object, fields: Iterable[str]) -> str | None:
    wanted = _NAME_FIELDS.get(Path(str(source)).suffix.lower(), "").casefold()
    return next((name for name in fields if name.casefold() == wanted), None)


def layers_to_read(names: Iterable[str]) -> list[str]:
    """Every folder of a KML file, and a GPX file's routes, tracks and waypoints."""
    return [name for name in names if name not in _VERTICES]


def report(source: object, lines: int, others: int) -> str:
    """A line for the log. Raises if there are no lines."""
    name = Path(str(source)).name
    if not lines:
        raise InputError(
            f"Expected lines, but {name} has none. Draw each profile as a line or path."
        )
    return (
        f"{name}: {lines} line(s)"
        + f"; {others} other feature(s) were left out" * bool(others)
        + "."
    )
