"""The widget that shows a section, with a cursor, zoom, pan and a chosen stretch."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.PyQt.QtCore import QPointF, QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QFont, QFontMetrics, QPainter
from qgis.PyQt.QtWidgets import QSizePolicy, QWidget

from ...qgis_gravity.sections.palette import VERMILION
from .backdrop import backdrop, key_to
from .legend import Legend, place_legend
from .painting import Pencil, contents_of, is_dark, paint_picture
from .strips import DEPTH, GRAVITY, Picture, Strip, lay_out

_LEAST_DRAG = 6  # pixels
_NOTCH = 0.8  # the share of the range that is left after one notch of the wheel
_OVER_MODEL = 0.45  # the opacity of a drawn block, through which a density model is to show
_NAMES = {"g_mgal": "observed", "fit_mgal": "fitted"}
_TIP = (
    "Drag to fit part of the line. Wheel to zoom, with Ctrl for depth; drag with the right button "
    "to pan. Double-click for all of it."
)


class SectionView(QWidget):
    """Distances are metres. `message` is shown in the depth strip, or alone if there is no picture.

    `hand`, if it is set, is offered the mouse and the keys first, and paints last.
    """

    hovered = pyqtSignal(object)  # a distance, or None
    narrowed = pyqtSignal(object)  # two distances, or None for the whole line

    def __init__(self) -> None:
        super().__init__()
        self.picture: Picture | None = None
        self.message = ""
        self.cursor_at: float | None = None
        self.stretch: tuple[float, float] | None = None
        self.x_range: tuple[float, float] | None = None
        self.depth_range: tuple[float, float] | None = None
        self.hand: Any = None
        self._strips: dict[str, Strip] = {}
        self._legend = Legend([], 0, 0)
        self._backdrop: Any = None
        self._pressed: tuple[Any, Any] | None = None  # the button, and where
        self._depth_at: float | None = None
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setMinimumSize(320, 230)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setStatusTip(_TIP)

    def show_picture(self, picture: Picture | None, message: str = "") -> None:
        self.picture, self.message = picture, message
        self.look_at(self.x_range, self.depth_range)

    def look_at(self, x: tuple[float, float] | None, depths: tuple[float, float] | None) -> None:
        self.x_range, self.depth_range, self._strips = x, depths, {}
        self.update()

    def show_cursor(self, distance: float | None) -> None:
        if distance != self.cursor_at:
            self.cursor_at = distance
            self.update()

    @property
    def strips(self) -> dict[str, Strip]:
        if self.picture and not self._strips:
            shapes = [each for own in contents_of(self.picture).values() for each in own]
            shapes += key_to(self.picture.cut, is_dark(self)) if self.picture.cut else ()
            self._backdrop = None
            self._legend = legend = place_legend(
                shapes, QFontMetrics(self._small_font()), self.width(), self.height()
            )
            self._strips = lay_out(
                self.picture, legend.width, legend.height, self.x_range, self.depth_range
            )
        return self._strips

    def pixel_of(self, distance: float) -> int:
        strip = self.strips[GRAVITY]
        return round(strip.to_pixels(np.array([np.clip(distance, *strip.x), 0.0]))[0])

    def readout(self) -> str:
        """The values under the cursor."""
        picture, at = self.picture, self.cursor_at
        if picture is None or at is None:
            return ""
        curves = {_NAMES[name]: each for name, each in picture.curves.items() if name in _NAMES}
        values = {
            name: np.interp(at, picture.distance, each)
            for name, each in {**curves, **picture.others}.items()
        }
        parts = [f"{at:,.0f} m"]
        parts += [
            f"{name} {value:,.2f}{' mGal' * (name in curves)}"
            for name, value in values.items()
            if np.isfinite(value)
        ]
        if self._depth_at is not None:
            by_height = picture.ground is not None
            parts.append(
                f"elevation {-self._depth_at:,.0f} m"
                if by_height
                else f"depth {self._depth_at:,.0f} m"
            )
        return ";  ".join(parts)

    def resizeEvent(self, event: Any) -> None:
        self._strips = {}

    def paintEvent(self, event: Any) -> None:
        painter = QPainter(self)
        pencil = Pencil(painter, is_dark(self))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(self.rect(), pencil.paper)
        box = QRectF(self.rect())
        if self.picture:
            painter.setFont(self._small_font())
            self._paint_cut(pencil, self.picture)
            paint_picture(pencil, self.picture, self.strips, self._legend)
            self._paint_over(pencil)
            box = list(self.strips.values())[-1].box
        painter.setFont(self.font())
        pencil.pen("black")
        room, flags = (
            box.adjusted(20, 0, -20, 0),
            Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap,
        )
        if self.message:
            paper = QColor(pencil.paper)
            paper.setAlphaF(0.85)
            painter.fillRect(painter.boundingRect(room, flags, self.message), paper)
            painter.drawText(room, flags, self.message)
        painter.end()

    def _small_font(self) -> QFont:
        font = self.font()
        font.setPixelSize(11)
        return font

    def _paint_cut(self, pencil: Pencil, picture: Picture) -> None:
        if picture.cut:
            strip = self.strips[DEPTH]
            if self._backdrop is None:
                self._backdrop = backdrop(picture.cut, strip, picture.ground, is_dark(self))
            pencil.painter.drawImage(strip.box, self._backdrop)
            pencil.fill = _OVER_MODEL

    def _paint_over(self, pencil: Pencil) -> None:
        painter, first, last = (
            pencil.painter,
            self.strips[GRAVITY].box,
            list(self.strips.values())[-1].box,
        )
        for start, end in (
            ((-np.inf, self.stretch[0]), (self.stretch[1], np.inf)) if self.stretch else ()
        ):
            corners = (
                QPointF(self.pixel_of(start), first.top()),
                QPointF(self.pixel_of(end), last.bottom()),
            )
            painter.fillRect(QRectF(*corners), QColor(120, 120, 120, 70))
        heading = QRectF(first.left() + 12, 1, first.width() - 24, 14)
        if self.cursor_at is not None:
            pencil.pen(VERMILION)
            x = self.pixel_of(self.cursor_at)
            painter.drawLine(QPointF(x, first.top()), QPointF(x, last.bottom()))
            pencil.text(heading, Qt.AlignmentFlag.AlignHCenter, self.readout())
        elif DEPTH in self.strips and self.picture and (self.picture.shapes or self.picture.cut):
            across, down = self.strips[DEPTH].scale
            text = f"Vertical exaggeration {float(f'{down / across:.2g}'):g}\N{MULTIPLICATION SIGN}"
            pencil.text(heading, Qt.AlignmentFlag.AlignHCenter, text)
        if self.hand:
            self.hand.paint(pencil)

    def mousePressEvent(self, event: Any) -> None:
        if self.picture and not (self.hand and self.hand.press(event)):
            self._pressed = event.button(), event.pos()

    def mouseMoveEvent(self, event: Any) -> None:
        if not self.picture:
            return
        if self.hand:
            self.hand.move(event)
        if self._pressed and self._pressed[0] != Qt.MouseButton.LeftButton:
            self._pan(event.pos() - self._pressed[1])
            self._pressed = self._pressed[0], event.pos()
        self.stretch = self._dragged_to(event) or self.stretch
        strip, place = self.strips.get(DEPTH), event.pos()
        is_over = strip is not None and strip.y != (0.0, 1.0) and strip.box.contains(QPointF(place))
        self._depth_at = (
            float(strip.from_pixels(place.x(), place.y())[1]) if strip and is_over else None
        )
        self.hovered.emit(self._distance_at(place.x()))
        self.update()

    def mouseReleaseEvent(self, event: Any) -> None:
        if self.hand and self.picture:
            self.hand.release(event)
        stretch, self._pressed = self._dragged_to(event), None
        if stretch:
            self.narrowed.emit(stretch)

    def mouseDoubleClickEvent(self, event: Any) -> None:
        self._pressed = None
        if self.picture and not (self.hand and self.hand.double_click(event)):
            self.look_at(None, self.hand and self.hand.usual_depths())
            if self.stretch:
                self.narrowed.emit(None)

    def event(self, event: Any) -> bool:
        """QGIS has shortcuts of its own for undo and delete, which would take those keys."""
        if (
            event.type() == event.Type.ShortcutOverride
            and self.hand
            and self.hand.action_for(event)
        ):
            event.accept()
            return True
        return bool(super().event(event))

    def keyPressEvent(self, event: Any) -> None:
        action = self.hand and self.hand.action_for(event)
        action() if action else super().keyPressEvent(event)

    def wheelEvent(self, event: Any) -> None:
        if not self.picture:
            return
        share, place = _NOTCH ** (event.angleDelta().y() / 120), event.position()
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier and DEPTH in self.strips:
            top, bottom = self.strips[DEPTH].y
            self.look_at(
                self.x_range, (top, top + float(np.clip((bottom - top) * share, 1.1, 1e6)))
            )
            return
        at, (start, end) = self._distance_at(place.x()), self.strips[GRAVITY].x
        length = float(np.ptp(self.picture.distance))
        share = float(np.clip(share, 1e-3 * length / (end - start), 5 * length / (end - start)))
        self.look_at((at + (start - at) * share, at + (end - at) * share), self.depth_range)

    def leaveEvent(self, event: Any) -> None:
        self._depth_at = None
        self.hovered.emit(None)

    def _pan(self, by: Any) -> None:
        strip = self.strips[GRAVITY]
        shift = by.x() / strip.scale[0]
        self.look_at((strip.x[0] - shift, strip.x[1] - shift), self.depth_range)

    def _distance_at(self, pixel: float) -> float:
        strip = self.strips[GRAVITY]
        return float(np.clip(strip.from_pixels(pixel, 0)[0], *strip.x))

    def _dragged_to(self, event: Any) -> tuple[float, float] | None:
        if (
            self.hand
            or not self.picture
            or not self._pressed
            or self._pressed[0] != Qt.MouseButton.LeftButton
        ):
            return None
        pixels = self._pressed[1].x(), event.pos().x()
        start, end = np.clip(
            sorted(map(self._distance_at, pixels)), *self.picture.distance[[0, -1]]
        ).tolist()
        is_drag = abs(pixels[1] - pixels[0]) >= _LEAST_DRAG and end - start > 0.2
        return (round(start, 1), round(end, 1)) if is_drag else None
