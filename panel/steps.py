"""The way through a survey, as a row of steps."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.PyQt.QtCore import QRectF, QSize, Qt
from qgis.PyQt.QtGui import QColor, QPainter
from qgis.PyQt.QtWidgets import QTabBar

from ..qgis_gravity.sections.palette import BLUE
from .plot.painting import is_dark, polygon

#: Each step's name and what it is for.
STEPS = {
    "Stations": "From field readings to a Bouguer grid. Skip it if you have a grid",
    "Map": "Read the map: its units and ground, filtered views, edges and Euler depths",
    "Bodies": "Find every body on the map at once",
    "Line": "Draw a line across one anomaly, and say what is known about it",
    "Section": "Model the section by hand, see the working, and export it",
    "Report": "The kept lines, and a PDF of them all",
}
_POINT, _GAP = 7, 3  # pixels: how far a step's arrow reaches, and the space between two


class StepBar(QTabBar):
    """Tabs that are drawn as arrows. They can be taken in any order."""

    def __init__(self) -> None:
        super().__init__()
        for index, (name, tip) in enumerate(STEPS.items()):
            self.addTab(name)
            self.setTabToolTip(index, tip)
        self.setUsesScrollButtons(False)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    @property
    def step(self) -> str:
        return list(STEPS)[self.currentIndex()]

    def go_to(self, step: str) -> None:
        self.setCurrentIndex(list(STEPS).index(step))

    def tabSizeHint(self, index: int) -> QSize:
        metrics = self.fontMetrics()
        width = metrics.horizontalAdvance(self.tabText(index)) + 3 * _POINT
        return QSize(width, metrics.height() + 10)

    def minimumTabSizeHint(self, index: int) -> QSize:
        return self.tabSizeHint(index)

    def paintEvent(self, event: Any) -> None:
        painter, dark = QPainter(self), is_dark(self)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for index in range(self.count()):
            box, is_current = QRectF(self.tabRect(index)), index == self.currentIndex()
            is_first, is_last = index == 0, index == self.count() - 1
            left, right = box.left(), box.right() - (0 if is_last else _GAP)
            top, middle, bottom = box.top(), box.center().y(), box.bottom()
            notch, point = (0 if is_first else _POINT), (0 if is_last else _POINT)
            corners = [(left, top), (right, top), (right + point, middle), (right, bottom)]
            corners += [(left, bottom), (left + notch, middle)]
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(BLUE if is_current else "#4A4A4A" if dark else "#D9DEE3"))
            painter.drawPolygon(polygon(np.array(corners)))
            painter.setPen(QColor("white" if is_current or dark else "#222222"))
            painter.drawText(
                box.adjusted(notch, 0, 0, 0), Qt.AlignmentFlag.AlignCenter, self.tabText(index)
            )
        painter.end()
