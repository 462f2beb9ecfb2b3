"""Painting a picture's curves, shapes, axes and legend, in a light or a dark theme."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QBrush, QColor, QLinearGradient, QPainter, QPen, QPolygonF

from ...qgis_gravity.arrays import Array
from ...qgis_gravity.sections.palette import BASEMENT, BLUE, GREEN, GREY, PURPLE, VERMILION
from ...qgis_gravity.sections.shapes import Shape
from .legend import SAMPLE, Legend
from .strips import DEPTH, GRAVITY, RESIDUAL, Picture, Strip, ticks

_Align = Qt.AlignmentFlag
_IN_THE_DARK = {
    "black": "#F0F0F0",
    GREY: "#C8C8C8",
    BASEMENT: "#808080",
    BLUE: "#56B4E9",
    VERMILION: "#FF8A3D",
    GREEN: "#35C99B",
}
_WIDTHS = {"slab": 5.0, "interval": 1.3}
_BAND, _HOLLOW, _IN_DARK = 0.16, 0.6, 0.6  # opacities
_MARKERS = {
    "v": [(-4, -4), (4, -4), (0, 4)],
    "^": [(-4, 4), (4, 4), (0, -4)],
    "s": [(-3.5, -3.5), (3.5, -3.5), (3.5, 3.5), (-3.5, 3.5)],
    "D": [(0, -5), (5, 0), (0, 5), (-5, 0)],
    "x": [(-4, -4), (4, 4), (0, 0), (4, -4), (-4, 4), (0, 0)],
    "_": [(-4, 0), (4, 0)],
    "o": [(4 * np.cos(angle), 4 * np.sin(angle)) for angle in np.arange(12) * np.pi / 6],
}
_ARROW = [(-4, -6), (0, 0), (4, -6)]  # where an interval goes on below the section
_MOST_POINTS = 2500  # of a curve: more could not be told apart
_IN_KM = 10_000  # m: a longer range is labelled in km


def is_dark(widget: Any) -> bool:
    """QGIS's own themes are style sheets, which leave the palette as it was."""
    if QgsApplication.themeName() in ("Night Mapping", "Blend of Gray"):
        return True
    palette = widget.palette()
    return bool(palette.windowText().color().lightness() > palette.window().color().lightness())


def polygon(pixels: Array) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in pixels.tolist()])


class Pencil:
    """A painter that knows the theme."""

    def __init__(self, painter: QPainter, dark: bool) -> None:
        self.painter, self._dark = painter, dark
        self.fill = _IN_DARK if dark else 1.0  # the opacity of blocks
        self.paper = QColor("#262626" if dark else "white")

    def colour(self, name: str, opacity: float = 1.0) -> QColor:
        colour = QColor(_IN_THE_DARK.get(name, name) if self._dark else name)
        colour.setAlphaF(opacity)
        return colour

    def pen(self, name: str, width: float = 1.0, dashed: bool = False) -> None:
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        self.painter.setPen(QPen(self.colour(name), width, style, Qt.PenCapStyle.FlatCap))

    def text(self, box: QRectF, align: Any, text: str) -> None:
        self.pen("black")
        fitting = self.painter.fontMetrics().elidedText(
            text, Qt.TextElideMode.ElideRight, int(box.width())
        )
        self.painter.drawText(box, align | _Align.AlignVCenter, fitting)

    def halo(self, pixels: Array) -> None:
        """Under a line, to set it off from a dark part of a density model."""
        self.painter.setPen(QPen(self.paper, 3.2))
        for piece in _unbroken(pixels):
            self.painter.drawPolyline(polygon(piece))

    def shape(self, shape: Shape, pixels: Array) -> None:
        """`pixels` are its points, or for an area its outline. NaN breaks it."""
        painter, kind = self.painter, shape.kind
        if kind == "dots":
            painter.setPen(QPen(self.colour(shape.colour), 2.4, cap=Qt.PenCapStyle.RoundCap))
            painter.drawPoints(polygon(pixels[np.isfinite(pixels[:, 1])]))
        elif kind == "text":
            x, y = pixels[0]
            self.text(QRectF(x + 4, y, 140, 13), _Align.AlignLeft, shape.label)
        elif kind in _MARKERS:
            self.pen(shape.colour, 1.4)
            painter.setBrush(self.paper if shape.hollow else self.colour(shape.colour))
            for point in pixels:
                painter.drawPolygon(polygon(point + _MARKERS[kind]))
        elif kind == "scale":
            names, scale = shape.colour.split(), QLinearGradient(*pixels[:2].ravel().tolist())
            for index, name in enumerate(names):
                scale.setColorAt(index / (len(names) - 1), QColor(name))
            painter.fillRect(polygon(pixels).boundingRect(), QBrush(scale))
        elif kind == "stripes":
            painter.setPen(QPen(self.colour(shape.colour), 0.5))
            painter.setBrush(QBrush(self.colour(shape.colour), Qt.BrushStyle.BDiagPattern))
            painter.drawPolygon(polygon(pixels))
        elif kind == "rival":
            painter.setPen(QPen(self.colour(GREY, 0.6), 0.8))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawPolygon(polygon(pixels))
        elif kind in ("area", "band", "block"):
            opacity = (_HOLLOW if shape.hollow else 1.0) * self.fill
            painter.setPen(Qt.PenStyle.NoPen)
            if kind == "block":
                self.pen("black", 1.0, shape.hollow)
            painter.setBrush(self.colour(shape.colour, _BAND if kind == "band" else opacity))
            painter.drawPolygon(polygon(pixels))
        else:
            self.pen(
                shape.colour, _WIDTHS.get(kind, 1.0 if len(pixels) > 800 else 1.4), kind == "dashed"
            )
            for piece in _unbroken(pixels):
                painter.drawPolyline(polygon(piece))
            for point in pixels if kind == "interval" else ():
                painter.drawPolyline(polygon(point + _MARKERS["_"]))


def contents_of(picture: Picture) -> dict[str, list[Shape]]:
    """The shapes of each strip, from the bottom up."""
    step = len(picture.distance) // _MOST_POINTS + 1

    def curve(kind: str, values: Array, colour: str, label: str = "") -> Shape:
        return Shape(kind, np.column_stack([picture.distance, values])[::step], colour, label)

    styles = {
        "g_mgal": ("dots", "black", "Observed"),
        "fit_mgal": ("line", VERMILION, "Fitted"),
        "reg_mgal": ("dashed", BLUE, picture.regional_label),
    }
    return {
        GRAVITY: [
            curve(styles[name][0], each, *styles[name][1:]) for name, each in picture.curves.items()
        ],
        RESIDUAL: [] if picture.residual is None else [curve("line", picture.residual, "black")],
        **{
            f" {name}": [curve("line", each, PURPLE, name)] for name, each in picture.others.items()
        },
        DEPTH: sorted(
            picture.shapes,
            key=lambda each: {"area": 1, "block": 1, "band": 2, "rival": 2}.get(each.kind, 3),
        ),
    }


def paint_picture(
    pencil: Pencil, picture: Picture, strips: Mapping[str, Strip], legend: Legend
) -> None:
    painter, contents = pencil.painter, contents_of(picture)
    for name, strip in strips.items():
        painter.setClipRect(strip.box)
        for shape in contents[name]:
            for points in _outlines(shape):
                pixels = strip.to_pixels(points)
                if picture.cut and name == DEPTH and shape.kind in ("line", "dashed"):
                    pencil.halo(pixels)
                pencil.shape(shape, pixels)
                if shape.kind == "interval" and pixels[-1, 1] > strip.box.bottom():
                    foot = np.array([pixels[-1, 0], strip.box.bottom() - 1])
                    painter.drawPolyline(polygon(foot + _ARROW))
        painter.setClipping(False)
        _paint_axis(pencil, strip, name, picture)
    _paint_distances(pencil, list(strips.values()), picture)
    for shape, box in legend.entries:
        _paint_entry(pencil, shape, box)


def _unbroken(points: Array) -> Iterator[Array]:
    known = ~np.isnan(points).any(axis=1)
    edges = np.flatnonzero(np.diff(np.r_[False, known, False]))
    return (points[start:end] for start, end in edges.reshape(-1, 2))


def _outlines(shape: Shape) -> Iterator[Array]:
    if shape.kind in ("area", "band"):
        for piece in _unbroken(shape.points[:: len(shape.points) // _MOST_POINTS + 1]):
            yield np.vstack([piece[:, :2], piece[::-1, ::2]])
    elif len(shape.points):
        yield shape.points


def _paint_axis(pencil: Pencil, strip: Strip, name: str, picture: Picture) -> None:
    painter, box = pencil.painter, strip.box
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    pencil.pen(GREY)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(box)
    is_empty = (name == DEPTH and strip.y == (0.0, 1.0)) or (
        name == RESIDUAL and picture.residual is None
    )
    values = ticks(*strip.y, min(box.height() / 20, 8))
    if name == RESIDUAL:
        values = float(f"{0.75 * strip.y[0]:.1g}") * np.array([-1, 0, 1])
    for value in () if is_empty else values:
        y = strip.to_pixels(np.array([0.0, value]))[1]
        pencil.pen(GREY)
        painter.drawLine(
            QPointF(box.left() - 3, y),
            QPointF(box.right() if name == RESIDUAL and not value else box.left(), y),
        )
        shown = -value if name == DEPTH and picture.ground is not None else value
        y = np.clip(y, box.top() + 3, box.bottom() - 3)
        if name == RESIDUAL and not value:
            continue
        pencil.text(QRectF(13, y - 7, box.left() - 18, 14), _Align.AlignRight, f"{shown + 0:,.6g}")
    painter.save()
    painter.translate(0, box.bottom() + 6)
    painter.rotate(-90)
    pencil.text(QRectF(-4, 1, box.height() + 20, 13), _Align.AlignHCenter, strip.label)
    painter.restore()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, True)


def _paint_distances(pencil: Pencil, strips: list[Strip], picture: Picture) -> None:
    strip, box = strips[-1], strips[-1].box
    unit, name = (1000.0, "km") if strip.x[1] - strip.x[0] >= _IN_KM else (1.0, "m")
    for value in ticks(*strip.x, box.width() / 70):
        x = strip.to_pixels(np.array([value, 0.0]))[0]
        pencil.pen(GREY)
        pencil.painter.drawLine(QPointF(x, box.bottom()), QPointF(x, box.bottom() + 3))
        text = f"{value / unit + 0:,.7g} {name}"
        half = pencil.painter.fontMetrics().horizontalAdvance(text) / 2 + 1
        left = min(x - half, box.right() + 11 - 2 * half)
        pencil.text(QRectF(left, box.bottom() + 3, 2 * half, 15), _Align.AlignHCenter, text)
    for letter, distance in zip("AB", picture.distance[[0, -1]]):
        x = strip.to_pixels(np.array([distance, 0.0]))[0]
        if box.left() - 1 <= x <= box.right() + 1:
            pencil.text(QRectF(x - 10, 1, 20, 14), _Align.AlignHCenter, letter)


def _paint_entry(pencil: Pencil, shape: Shape, box: QRectF) -> None:
    sample = [(0, -4), (15, -4), (15, 4), (0, 4)]
    if shape.kind not in ("area", "band", "block", "rival", "scale", "stripes"):
        sample = [(8, 0)] if shape.kind in (*_MARKERS, "dots") else [(0, 0), (15, 0)]
    if shape.kind == "interval":
        sample = [(8, -5), (8, 5)]
    if shape.kind != "text":
        pencil.shape(shape, np.array(sample) + np.array([box.left(), box.center().y()]))
    pencil.text(box.adjusted(SAMPLE, 0, 0, 0), _Align.AlignLeft, shape.label)
