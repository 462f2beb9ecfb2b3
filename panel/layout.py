"""Where things are in the dock: the steps with their controls, the section, and the answer."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from qgis.gui import QgsScrollArea
from qgis.PyQt.QtCore import QEvent, QSize
from qgis.PyQt.QtWidgets import QBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from .steps import StepBar

_Direction = QBoxLayout.Direction
_MARGIN = 4  # pixels


class _Page(QgsScrollArea):
    """As tall as what it holds. It scrolls only when the section could spare it no more."""

    def __init__(self) -> None:
        super().__init__()
        self.setWidget(QWidget())
        self.setWidgetResizable(True)
        self.setStyleSheet("QScrollArea { border: none; padding: 0; margin: 0 }")
        self.setVerticalOnly(True)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)

    @property
    def least_height(self) -> int:
        return int(3.5 * self.fontMetrics().height())

    def sizeHint(self) -> QSize:
        return QSize(0, self.widget().sizeHint().height())

    def minimumSizeHint(self) -> QSize:
        height = min(self.sizeHint().height(), self.least_height)
        return QSize(self.widget().minimumSizeHint().width(), height)

    def eventFilter(self, watched: Any, event: Any) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            self.updateGeometry()
        return bool(super().eventFilter(watched, event))


class Body(QWidget):
    """The controls are above the section; or beside it, in a dock along the top or the bottom.

    `pages` has the widgets of each step, from the top down. Two steps may share one.
    """

    def __init__(
        self,
        heading: QWidget,
        steps: StepBar,
        pages: Mapping[str, Sequence[QWidget]],
        section: QWidget,
        answer: QWidget,
    ) -> None:
        super().__init__()
        self._steps, self._pages, self._page = steps, pages, _Page()
        self._holders: dict[QWidget, QWidget] = {}  # so that a widget may also hide itself
        for widget in (each for own in pages.values() for each in own):
            holder = self._holders.pop(widget, None)  # a shared one goes below both steps' own
            self._holders[widget] = holder or _column([widget])
        _column(list(self._holders.values()), self._page.widget(), 3).layout().addStretch()
        self._controls = _column([heading, steps, self._page])
        self._controls.layout().setStretch(2, 1)
        self._shown = _column([section, answer])
        self._shown.layout().setStretch(0, 1)
        self._box = QBoxLayout(_Direction.TopToBottom, self)
        self._box.setContentsMargins(_MARGIN, 0, _MARGIN, _MARGIN)
        self._box.setSpacing(_MARGIN)
        self._box.addWidget(self._controls)
        self._box.addWidget(self._shown, 1)
        steps.currentChanged.connect(self._show_step)
        self._show_step()

    def set_wide(self, is_wide: bool) -> None:
        self._box.setDirection(_Direction.LeftToRight if is_wide else _Direction.TopToBottom)
        self._controls.setMinimumWidth(int(1.4 * self._steps.sizeHint().width()) if is_wide else 0)

    def event(self, event: Any) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            room = self.height() - self._page.y() - _MARGIN
            if self._box.direction() == _Direction.TopToBottom:
                room -= self._shown.minimumSizeHint().height() + _MARGIN
            self._page.setMaximumHeight(max(room, self._page.least_height))
        return bool(super().event(event))

    def _show_step(self) -> None:
        wanted = self._pages[self._steps.step]
        for widget in sorted(self._holders, key=lambda each: each in wanted):  # hiding comes first
            self._holders[widget].setVisible(widget in wanted)


def _column(widgets: Sequence[QWidget], owner: Any = None, spacing: int = _MARGIN) -> QWidget:
    owner = owner or QWidget()
    layout = QVBoxLayout(owner)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(spacing)
    for widget in widgets:
        layout.addWidget(widget)
    return owner
