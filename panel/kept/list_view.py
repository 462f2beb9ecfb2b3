"""The list of the project's lines, and what can be done with them."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QGridLayout,
    QHeaderView,
    QInputDialog,
    QToolButton,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ..answer import status_colour
from ..controls import algorithm_named
from ..messages import Messages, as_tip
from ..widgets import tool_button
from .history import History
from .lines import kept_lines, summaries
from .refitting import Refitter


class LineList(QWidget):
    """It is filled only while it can be seen, and hidden until a line is kept."""

    chosen = pyqtSignal(str)
    renamed = pyqtSignal(str, str)
    replaced = pyqtSignal()

    def __init__(self, project: QgsProject, history: History, messages: Messages) -> None:
        super().__init__()
        self._project, self._history, self._messages = project, history, messages
        self._wanted: str | None = None  # to be selected when the list is next filled
        self.tree, self.refitter = QTreeWidget(), Refitter(project, history, messages, self)
        self.tree.setHeaderLabels(["Line", "Job", "Verdict", "Depths"])
        self.tree.setRootIsDecorated(False)
        self.tree.setUniformRowHeights(True)
        self.tree.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.tree.setTextElideMode(Qt.TextElideMode.ElideRight)
        self.tree.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.buttons: dict[str, QToolButton] = {}
        for text, tip, action in (
            ("Rename", "The selected line, with its results.", self._rename),
            ("Duplicate", "Copy the selected line, to try other settings on it.", self._duplicate),
            ("Undo", "", partial(self._step, -1)),
            ("Redo", "", partial(self._step, 1)),
            ("Delete", "The selected lines, with their results.", self._delete),
            (
                "Refit all",
                "Each with its own settings, as after the grid has changed.",
                self.refitter.start_or_stop,
            ),
        ):
            self.buttons[text] = tool_button(text, tip, messages.reporting(action), is_wide=True)
        self._table, column = QWidget(), QVBoxLayout(self)
        grid = QGridLayout(self._table)
        grid.addWidget(self.tree, 0, 0, 4, 1)
        grid.setColumnStretch(0, 1)
        grid.setRowStretch(3, 1)
        for index, button in enumerate(self.buttons.values()):
            grid.addWidget(button, index // 2, 1 + index % 2)
        column.addWidget(self._table)
        for layout in (column, grid):
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(3)
        self.tree.itemSelectionChanged.connect(self._enable)
        self.tree.itemClicked.connect(self._open)
        self.tree.itemActivated.connect(self._open)
        self.refitter.changed.connect(self._enable)
        self.refitter.stored.connect(self.replaced)
        history.changed.connect(self.refresh)

    @property
    def selected(self) -> list[str]:
        return [each.text(0) for each in self.tree.selectedItems()]

    def select(self, name: str | None) -> None:
        self._wanted = name
        for index in range(self.tree.topLevelItemCount()):
            item = self.tree.topLevelItem(index)
            item.setSelected(item.text(0) == name)
            if item.isSelected():
                self.tree.scrollToItem(item)

    def showEvent(self, event: Any) -> None:
        self.refresh()

    def refresh(self) -> None:
        if not self.isVisible():
            self.tree.clear()
            return
        selected, found, items = (
            {*self.selected} or {self._wanted or ""},
            summaries(self._project),
            [],
        )
        for name, line in kept_lines(self._project).items():
            algorithm = algorithm_named(line.record.get("algorithm"))
            status, depths = found.get(name, ("", ""))
            items.append(
                QTreeWidgetItem([name, algorithm.JOB.label if algorithm else "", status, depths])
            )
            items[-1].setToolTip(3, depths)
            items[-1].setForeground(2, QColor(status_colour(status, self)))
        self.tree.clear()
        self.tree.addTopLevelItems(items)
        for item in (each for each in items if each.text(0) in selected):
            item.setSelected(True)
            self.tree.scrollToItem(item)
        self._table.setVisible(bool(items or self._history.title(-1) or self._history.title(1)))
        self._fit_height()
        self._enable()

    def _fit_height(self) -> None:
        """It shows more lines on a taller screen."""
        tree, row = self.tree, self.fontMetrics().height() + 1
        rows = max(min(tree.topLevelItemCount(), self.window().height() // (12 * row)), 4)
        border = tree.header().sizeHint().height() + 2 * tree.frameWidth()
        tree.setFixedHeight(border + rows * max(tree.sizeHintForRow(0), row))

    def _enable(self) -> None:
        count, some = len(self.selected), self.tree.topLevelItemCount() > 0
        wanted = {
            "Rename": count == 1,
            "Duplicate": count == 1,
            "Delete": count > 0,
            "Refit all": some,
        }
        for text, way in ("Undo", -1), ("Redo", 1):
            wanted[text] = bool(self._history.title(way))
            self.buttons[text].setToolTip(
                as_tip(f"{text}: {self._history.title(way) or 'nothing'}")
            )
        for text, is_enabled in wanted.items():
            self.buttons[text].setEnabled(is_enabled)
        self.buttons["Refit all"].setText(
            f"Stop {self.refitter.progress}".strip() if self.refitter.is_busy else "Refit all"
        )

    def _open(self, item: Any) -> None:
        if item is not None and self.selected == [item.text(0)]:
            self.chosen.emit(item.text(0))

    def _step(self, way: int) -> None:
        self._history.step(way, self.replaced.emit)

    def _rename(self) -> None:
        (old,) = self.selected
        new, is_given = QInputDialog.getText(self, "Rename line", "Name", text=old)
        if is_given and new.strip() != old:
            self._history.rename(old, new.strip())
            self.select(new.strip())
            self.renamed.emit(old, new.strip())

    def _delete(self) -> None:
        names = self.selected
        what = f"line {names[0]}" if len(names) == 1 else f"{len(names)} lines"
        undo = partial(self._step, -1)
        self._history.delete(
            names,
            partial(self._messages.offer, f"Deleted {what}.", "Undo", undo, self._history.changed),
        )

    def _duplicate(self) -> None:
        name = self._history.duplicate(self.selected[0])
        self.select(name)
        self.chosen.emit(name)
