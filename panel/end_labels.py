"""The letters A and B at the two ends of the line on the map."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsPointXY
from qgis.gui import QgsMapCanvasItem
from qgis.PyQt.QtCore import QRectF
from qgis.PyQt.QtGui import QColor, QFont, QPainterPath, QPen


class EndLabel(QgsMapCanvasItem):
    def __init__(self, canvas: Any, letter: str) -> None:
        super().__init__(canvas)
        self.point: QgsPointXY | None = None
        self._path, font = QPainterPath(), QFont(canvas.font())
        font.setBold(True)
        font.setPixelSize(14)
        self._path.addText(-5, -9, font, letter)
        self.hide()

    def place(self, point: QgsPointXY | None) -> None:
        self.point = point
        self.setVisible(point is not None)
        self.updatePosition()

    def updatePosition(self) -> None:
        if self.point is not None:
            self.setPos(self.toCanvasCoordinates(self.point))

    def boundingRect(self) -> QRectF:
        return QRectF(-10, -26, 22, 22)

    def paint(self, painter: Any, *_: Any) -> None:
        painter.setRenderHint(painter.RenderHint.Antialiasing)
        painter.strokePath(self._path, QPen(QColor("white"), 3))
        painter.fillPath(self._path, QColor("black"))
