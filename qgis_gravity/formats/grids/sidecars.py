"""What the files beside a grid say of it: Geosoft's NAME.grd.xml, and NAME.prj."""

from __future__ import annotations

import html
import re
from pathlib import Path

from ...sampling.grid import Grid
from ...units import parse_length_unit
from ..decoding import decode, read_bytes
from .geosoft_crs import CrsNames, crs_named

_MOST_BYTES = 1 << 22


def read_sidecars(grid: Grid, path: Path, names: CrsNames, overrules: bool) -> None:
    """Set the grid's CRS and unit. With `overrules`, a CRS here wins over one in the grid."""
    xml = _text_of(Path(f"{path}.xml"), Path(f"{path}.XML"))
    unit = re.search(r"(?i)<(?:\w+:)?unitofmeasurement\b[^>]*(?<!/)>([^<]*)", xml)
    grid.unit = grid.unit or (html.unescape(unit[1]).strip() if unit else "")
    if grid.crs is not None and not overrules:
        return
    projection = re.search(r"(?s)<(?:\w+:)?projection\b([^>]*)>(.*?</(?:\w+:)?projection>)?", xml)
    code, name = (
        _attribute(projection[1] if projection else "", key) for key in ("wellknown_epsg", "name")
    )
    is_named = name and "unknown" not in name.lower()
    crs = f"EPSG:{code}" if re.fullmatch(r"[1-9]\d*", code) else None
    crs = crs or (crs_named(name, names) if is_named else None)
    if crs and projection:
        units = re.search(r"<(?:\w+:)?units\b([^>]*)>", projection[2] or "")
        grid.metres = grid.metres or (
            parse_length_unit(_attribute(units[1], "name")) if units else None
        )
    crs = crs or _text_of(path.with_suffix(".prj"), path.with_suffix(".PRJ")).strip()
    if crs:
        grid.crs, grid.crs_note = crs, ""
    elif is_named and grid.crs is None:
        grid.crs_note = f"The CRS of {grid.name}, {name!r}, has no EPSG code. Give its CRS."


def _attribute(tag: str, key: str) -> str:
    found = re.search(rf"""\b{key}\s*=\s*(?:"([^"]*)"|'([^']*)')""", tag)
    return html.unescape(found[1] or found[2] or "").strip() if found else ""


def _text_of(*spellings: Path) -> str:
    path = next(filter(Path.is_file, spellings), None)
    return decode(path.name, read_bytes(path, _MOST_BYTES, whole=False)) if path else ""
