"""Widgets that show matplotlib figures. They paint its image themselves, so that they need none of
its Qt backends, and the cursor moves without the figure being drawn again."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from qgis.PyQt.QtCore import QRect, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QImage, QPainter
from qgis.PyQt.QtWidgets import QSizePolicy, QWidget

from ..qgis_gravity.sections.figure import SectionPlot
from ..qgis_gravity.sections.palette import VERMILION
from ..qgis_gravity.sections.section import Section

_DPI = 90
_LEAST_DRAG = 6  # pixels


class FigureView(QWidget):
    """`message` is shown in place of the figure, if it is not empty."""

    def __init__(self) -> None:
        super().__init__()
        self.figure = Figure(facecolor="white")
        self._canvas = FigureCanvasAgg(self.figure)
        self._image: QImage | None = None
        self.message = ""
        self.setMinimumSize(260, 170)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def refresh(self, message: str = "") -> None:
        self.message, self._image = message, None
        self.update()

    def arrange(self) -> None:
        """Called before drawing, once the figure has the widget's size."""
        self.figure.tight_layout(pad=0.4)

    def resizeEvent(self, event: Any) -> None:
        self._image = None

    def paintEvent(self, event: Any) -> None:
        painter = QPainter(self)
        painter.fillRect(self.rect(), QColor("white"))
        painter.setPen(QColor("#444444"))
        if self.message:
            painter.drawText(
                self.rect().adjusted(20, 0, -20, 0),
                Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap,
                self.message,
            )
        else:
            self._image = self._image or self._render()
            painter.drawImage(0, 0, self._image)
            self.paint_over(painter)
        painter.end()

    def paint_over(self, painter: QPainter) -> None:
        """Called with the figure painted."""

    def _render(self) -> QImage:
        self.figure.set_dpi(_DPI * self.devicePixelRatioF())
        self.figure.set_size_inches(self.width() / _DPI, self.height() / _DPI)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing|Tight layout")
            self.arrange()
            self._canvas.draw()
        pixels = np.asarray(self._canvas.buffer_rgba())
        image = QImage(
            pixels.tobytes(), pixels.shape[1], pixels.shape[0], QImage.Format.Format_RGBA8888
        ).copy()
        image.setDevicePixelRatio(self.devicePixelRatioF())
        return image


class SectionView(FigureView):
    """A section, with a cursor, and a stretch that is chosen by dragging. Distances are metres."""

    hovered = pyqtSignal(object)  # a distance, or None
    narrowed = pyqtSignal(object)  # two distances, or None for the whole line

    def __init__(self) -> None:
        super().__init__()
        self.plot = SectionPlot(self.figure, as_page=False)
        self.cursor_at: float | None = None
        self._stretch: tuple[float, float] | None = None
        self._pressed: int | None = None
        self.setMouseTracking(True)
        self.setStatusTip("Drag to fit only part of the line. Double-click for all of it.")

    def show_section(self, section: Section, stretch: tuple[float, float] | None) -> None:
        self.plot.show(section)
        self._stretch = stretch
        self.refresh()

    def show_cursor(self, distance: float | None) -> None:
        if distance != self.cursor_at:
            self.cursor_at = distance
            self.update()

    def arrange(self) -> None:
        self.plot.arrange()

    def pixel_of(self, distance: float) -> int:
        return round(float(np.interp(distance, *self._scale()[::-1])))

    def _distance_at(self, pixel: int) -> float:
        return float(np.interp(pixel, *self._scale()))

    def _scale(self) -> tuple[Any, Any]:
        """The two ends of the axis, in pixels and in metres."""
        axes = self.plot.depth
        return axes.get_position().intervalx * self.width(), np.multiply(
            axes.get_xlim(), self.plot.metres_per_unit
        )

    def paint_over(self, painter: QPainter) -> None:
        top = round((1 - self.plot.gravity.get_position().y1) * self.height())
        bottom = round((1 - self.plot.depth.get_position().y0) * self.height())
        if self._stretch:
            for start, end in (-np.inf, self._stretch[0]), (self._stretch[1], np.inf):
                left, right = self.pixel_of(start), self.pixel_of(end)
                painter.fillRect(
                    QRect(left, top, right - left, bottom - top), QColor(120, 120, 120, 70)
                )
        if self.cursor_at is not None:
            painter.setPen(QColor(VERMILION))
            painter.drawLine(
                self.pixel_of(self.cursor_at), top, self.pixel_of(self.cursor_at), bottom
            )

    def mousePressEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton and not self.message:
            self._pressed = event.pos().x()

    def mouseMoveEvent(self, event: Any) -> None:
        if not self.message:
            self._stretch = self._dragged_to(event) or self._stretch
            self.hovered.emit(self._distance_at(event.pos().x()))
            self.update()

    def mouseReleaseEvent(self, event: Any) -> None:
        stretch, self._pressed = self._dragged_to(event), None
        if stretch:
            self.narrowed.emit(stretch)

    def mouseDoubleClickEvent(self, event: Any) -> None:
        self._pressed = None
        self.narrowed.emit(None)

    def leaveEvent(self, event: Any) -> None:
        self.hovered.emit(None)

    def _dragged_to(self, event: Any) -> tuple[float, float] | None:
        if self._pressed is None or abs(event.pos().x() - self._pressed) < _LEAST_DRAG:
            return None
        start, end = sorted(map(self._distance_at, (self._pressed, event.pos().x())))
        return (round(start, 1), round(end, 1)) if end - start > 0.2 else None
