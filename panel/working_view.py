"""The tab that shows a method's working."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping
from typing import Any

from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QBoxLayout,
    QComboBox,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ..qgis_gravity.sections.diagnostics import draw_diagnostic, table_of
from .figure_view import FigureView


class WorkingView(QWidget):
    """It is filled only while it can be seen, so that it does not slow the section down."""

    def __init__(self) -> None:
        super().__init__()
        self.method, self.table, self.view = QComboBox(), QTableWidget(), FigureView()
        self.table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.table.verticalHeader().hide()
        self._box, column = QBoxLayout(QBoxLayout.Direction.TopToBottom, self), QVBoxLayout()
        self._box.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.method)
        column.addWidget(self.table)
        self._box.addLayout(column, 1)
        self._box.addWidget(self.view, 1)
        self._fits: Mapping[str, Any] = {}
        self.method.activated.connect(self._fill)

    def show_fits(self, fits: Mapping[str, Any]) -> None:
        if fits is self._fits or not (fits or self._fits):
            return
        self._fits, chosen = fits, self.method.currentText()
        self.method.clear()
        self.method.addItems(list(fits))
        self.method.setCurrentText(chosen)
        if self.isVisible():
            self._fill()

    def resizeEvent(self, event: Any) -> None:
        ways = QBoxLayout.Direction
        is_wide = self.width() > 2 * self.height()
        self._box.setDirection(ways.LeftToRight if is_wide else ways.TopToBottom)

    def showEvent(self, event: Any) -> None:
        self._fill()

    def _fill(self) -> None:
        fit = self._fits.get(self.method.currentText())
        headings, *rows = table_of(fit) or [[]]
        self.table.setColumnCount(len(headings))
        self.table.setRowCount(len(rows))
        self.table.setHorizontalHeaderLabels([textwrap.fill(each, 8) for each in headings])
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                self.table.setItem(row, column, QTableWidgetItem(_text(cell)))
        self.table.resizeColumnsToContents()
        has_plot = draw_diagnostic(self.view.figure, fit)
        self.view.refresh("" if has_plot else "This method has no working to plot.")
        self.view.setVisible(has_plot or not rows)


def _text(cell: Any) -> str:
    if cell is None or cell != cell:
        return ""
    if isinstance(cell, float):
        return f"{cell:.0f}" if 1000 <= abs(cell) < 1e7 else f"{cell:.4g}"
    return str(cell)
