"""A widget that shows a matplotlib figure. It paints the image itself, with no Qt backend."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor, QImage, QPainter
from qgis.PyQt.QtWidgets import QSizePolicy, QWidget

_DPI = 90


class FigureView(QWidget):
    """`message` is shown in place of the figure, if it is not empty."""

    def __init__(self) -> None:
        super().__init__()
        self.figure = Figure(facecolor="white")
        self._canvas = FigureCanvasAgg(self.figure)
        self._image: QImage | None = None
        self.message = ""
        self.setMinimumSize(260, 110)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def refresh(self, message: str = "") -> None:
        self.message, self._image = message, None
        self.update()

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
        painter.end()

    def _render(self) -> QImage:
        self.figure.set_dpi(_DPI * self.devicePixelRatioF())
        self.figure.set_size_inches(self.width() / _DPI, self.height() / _DPI)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing|Tight layout")
            self.figure.tight_layout(pad=0.4)
            self._canvas.draw()
        pixels = np.asarray(self._canvas.buffer_rgba())
        image = QImage(
            pixels.tobytes(), pixels.shape[1], pixels.shape[0], QImage.Format.Format_RGBA8888
        ).copy()
        image.setDevicePixelRatio(self.devicePixelRatioF())
        return image
