"""Sections as a DXF drawing (release 12, which every CAD program reads).

x is the distance along the line and y is minus the depth, both in metres, without exaggeration.
Gravity is drawn above the ground at a stated scale. Each further line stands below the last.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

import numpy as np

from ..arrays import Array
from .section import Section
from .shapes import deepest
from .subsurface import shapes_of
from .wording import headline

_INK = 7  # black on white, and white on black
_CURVES = {"g_mgal": ("OBSERVED", _INK), "fit_mgal": ("FITTED", 30), "reg_mgal": ("REGIONAL", 5)}
_LAYERS = {"interval": "INTERVALS", "dashed": "DOUBTFUL"}


def dxf_bytes(sections: Iterable[Section]) -> bytes:
    drawing = _Drawing()
    for section in sections:
        _draw(drawing, section)
    header = _tags(9, "$ACADVER", 1, "AC1009") + _tags(9, "$DWGCODEPAGE", 3, "ANSI_1252")
    style = _tags(
        0, "STYLE", 2, "STANDARD", 70, 0, 40, 0, 41, 1, 50, 0, 71, 0, 42, 1, 3, "arial.ttf"
    )
    tables = _tags(0, "TABLE", 2, "STYLE", 70, 1) + style + _tags(0, "ENDTAB")
    parts = {"HEADER": header, "TABLES": tables, "ENTITIES": "".join(drawing.entities)}
    text = "".join(
        _tags(0, "SECTION", 2, name) + content + _tags(0, "ENDSEC")
        for name, content in parts.items()
    )
    return (text + _tags(0, "EOF")).encode("cp1252")


class _Drawing:
    """`ground` is the y of the ground in the section that is being drawn."""

    def __init__(self) -> None:
        self.entities: list[str] = []
        self.ground = 0.0
        self.floor: float | None = None
        self._layers: dict[tuple[str, str], str] = {}

    def layer_of(self, prefix: str, label: str) -> str:
        """A layer for this label alone. Release 12 allows 31 characters, and Latin letters only."""
        if (prefix, label) not in self._layers:
            name = (prefix + re.sub(r"[^A-Z0-9]+", "_", label.upper()))[:30]
            if name in self._layers.values() or not name[len(prefix) :].strip("_"):
                name = f"{name[:26].rstrip('_')}${len(self._layers) + 1}"
            self._layers[prefix, label] = name
        return self._layers[prefix, label]

    def line(self, layer: str, x: Array, y: Array, colour: int = _INK) -> None:
        for run in _unbroken(np.column_stack([x, self.ground + y])):
            self.entities.append(
                _tags(0, "POLYLINE", 8, layer, 62, colour, 66, 1, 10, 0, 20, 0, 30, 0)
            )
            self.entities += [
                _tags(0, "VERTEX", 8, layer, 10, f"{a:.3f}", 20, f"{b:.3f}", 30, 0) for a, b in run
            ]
            self.entities.append(_tags(0, "SEQEND", 8, layer))

    def point(self, layer: str, x: float, y: float, radius: float) -> None:
        place = 8, layer, 62, _INK, 10, f"{x:.3f}", 20, f"{self.ground + y:.3f}", 30, 0
        self.entities += [
            _tags(0, "POINT", *place),
            _tags(0, "CIRCLE", *place, 40, f"{radius:.3f}"),
        ]

    def text(self, x: float, y: float, height: float, text: str) -> None:
        place = 10, f"{x:.3f}", 20, f"{self.ground + y:.3f}", 30, 0
        self.entities.append(
            _tags(0, "TEXT", 8, "LABELS", 62, _INK, *place, 40, f"{height:.3f}", 1, _escaped(text))
        )


def _draw(drawing: _Drawing, section: Section) -> None:
    shapes, x = shapes_of(section), section.column("samples", "dist_m")
    bottom = deepest(shapes)
    start, end = (x[0], x[-1]) if len(x) > 1 else (0.0, 8 * bottom)
    size = (end - start) / 110  # of text
    words = [
        section.name,
        section.whereabouts(),
        *filter(None, [section.provenance()]),
        *map(headline, section.results),
        section.citation(),
    ]
    words.append("Distance and depth in metres; vertical exaggeration 1.")
    top = (26 + 2 * len(words)) * size
    if drawing.floor is not None:
        drawing.ground = drawing.floor - top - 6 * size
    drawing.floor = drawing.ground - bottom - 3 * size
    for index, text in enumerate(words):
        drawing.text(start, top - 2 * index * size, size, text)

    drawing.line(
        "FRAME", np.array([start, end, end, start, start]), np.array([0, 0, -bottom, -bottom, 0])
    )
    for distance in _ticks(start, end, 8):
        drawing.line("FRAME", np.full(2, distance), -bottom - np.array([0, size / 2]))
        drawing.text(distance, -bottom - 2 * size, size, f"{distance:g} m")
    for depth in _ticks(0, bottom, min(4, bottom / size / 3)):
        drawing.line("FRAME", start - np.array([0, size / 2]), np.full(2, -depth))
        drawing.text(start - 8 * size, -depth, size, f"{depth:g} m")
    _draw_gravity(drawing, section, x, size)

    for shape in shapes:
        along, y = shape.points[:, 0], -np.minimum(shape.points[:, 1], bottom)
        if shape.kind == "area":
            drawing.line(
                drawing.layer_of("TOP_", re.sub(r", \S+ g/cm.$", "", shape.label)), along, y
            )
            at = int(
                np.nanargmax(y + np.minimum(shape.points[:, 2], bottom))
            )  # where it is thickest
            drawing.text(along[at], y[at] - size, 0.7 * size, shape.label)
        elif shape.kind == "band":
            for depths in shape.points[:, 1:].T:
                drawing.line(drawing.layer_of("", "INTERVAL"), along, -np.minimum(depths, bottom))
        elif shape.kind in ("block", "rival"):
            name = (
                drawing.layer_of("BLOCK_", shape.label.rpartition(",")[0])
                if shape.kind == "block"
                else "ALSO_FITS"
            )
            drawing.line(name, np.append(along, along[0]), np.append(y, y[0]))
        elif shape.kind == "text":
            drawing.text(along[0], y[0] - 1.5 * size if y[0] else size / 2, size, shape.label)
        elif len(shape.kind) > 1:
            drawing.line(_LAYERS.get(shape.kind, "MODEL"), along, y)
        else:
            for place in zip(along, y):
                drawing.point("WELLS" if shape.kind in "_x" else "MODEL", *place, size / 5)


def _draw_gravity(drawing: _Drawing, section: Section, x: Array, size: float) -> None:
    curves = section.curves()
    if not curves:
        return
    low, high = np.nanmin(list(curves.values())), np.nanmax(list(curves.values()))
    scale = 18 * size / (high - low or 1.0)
    for number, (name, values) in enumerate(curves.items()):
        (layer, colour), key = _CURVES[name], (22 - 2 * number) * size
        drawing.line(layer, x, 5 * size + (values - low) * scale, colour)
        drawing.line(layer, x[-1] + size * np.array([1, 3]), np.full(2, key + size / 2), colour)
        drawing.text(
            x[-1] + 4 * size,
            key,
            size,
            section.regional_label if name == "reg_mgal" else layer.capitalize(),
        )
    drawing.line("FRAME", np.full(2, x[0]), size * np.array([5, 23]))
    for value in _ticks(low, high, 6):
        y = 5 * size + (value - low) * scale
        drawing.line("FRAME", x[0] - np.array([0, size / 2]), np.full(2, y))
        drawing.text(x[0] - 10 * size, y, size, f"{value:g} mGal")


def _ticks(low: float, high: float, most: float) -> Array:
    rough = (high - low or 1.0) / max(most, 1)
    step = min(
        each for each in 10 ** np.floor(np.log10(rough)) * np.array([1, 2, 5, 10]) if each >= rough
    )
    return np.arange(np.ceil(low / step), np.floor(high / step) + 1) * step + 0.0


def _unbroken(points: Array) -> Iterator[Array]:
    gaps = np.isnan(points[:, 0] + points[:, 1])
    for run in np.split(np.arange(len(points)), np.flatnonzero(np.diff(gaps)) + 1):
        if len(run) > 1 and not gaps[run[0]]:
            yield points[run]


def _tags(*items: object) -> str:
    return "".join(f"{item}\n" for item in items)


def _escaped(text: str) -> str:
    """One line, on which CAD finds none of its own codes: %%, ^ and the backslash."""
    text = "".join(c if c.isprintable() else " " for c in text[:240])
    text = re.sub("%{2,}", lambda run: "%%%" * len(run[0]), text.replace("^", "^ "))
    return "".join(
        c if ord(c) < 256 and c != "\\" else f"\\U+{ord(c) if ord(c) < 0x10000 else 0x3F:04X}"
        for c in text
    )
