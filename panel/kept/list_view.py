"""The list of the project's lines, and what can be done with them."""

from __future__ import annotations

from functools import partial
from typing import Any, Callable

from qgis.core import QgsProject
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QGridLayout,
    QInputDialog,
    QToolButton,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from ...qgis_gravity.errors import InputError
from ...qgis_gravity.interruption import checkpoint
from ...qgis_gravity.sampling.lines import Line
from ..answer import status_colour
from ..controls import algorithm_named
from ..messages import Messages, as_tip
from ..tasks import OpenGrid, Request, fit, make_request
from ..widgets import tool_button
from ..worker import Worker
from .history import History
from .lines import KeptLine, kept_lines, statuses
from .models import stored_model
from .settings import read_settings


class LineList(QWidget):
    """It is filled only while it can be seen. `worker` refits."""

    chosen = pyqtSignal(str)
    renamed = pyqtSignal(str, str)
    replaced = pyqtSignal()
    export_wanted = pyqtSignal()
    _reached = pyqtSignal(str)

    def __init__(self, project: QgsProject, history: History, messages: Messages) -> None:
        super().__init__()
        self._project, self._history, self._messages = project, history, messages
        self._then: Callable[[Any], None] = messages.success
        self.tree, self.worker = QTreeWidget(), Worker(self)
        self.tree.setHeaderLabels(["Line", "Job", "Verdict"])
        self.tree.setRootIsDecorated(False)
        self.tree.setUniformRowHeights(True)
        self.tree.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.tree.setTextElideMode(Qt.TextElideMode.ElideRight)
        self.tree.header().setDefaultSectionSize(80)
        self.buttons: dict[str, QToolButton] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(2, 2, 2, 2)
        grid.setSpacing(2)
        grid.addWidget(self.tree, 0, 0, 1, 12)
        for text, tip, action, place in (
            ("Rename", "The selected line, with its results.", self._rename, (1, 0, 1, 4)),
            (
                "Duplicate",
                "Copy the selected line, to try other settings on it.",
                self._duplicate,
                (1, 4, 1, 4),
            ),
            (
                "Delete",
                "The selected lines, with their results.",
                self._delete,
                (1, 8, 1, 4),
            ),
            ("Undo", "", partial(self._step, -1), (2, 0, 1, 2)),
            ("Redo", "", partial(self._step, 1), (2, 2, 1, 2)),
            (
                "Refit all",
                "Each with its own settings, as after the grid has changed.",
                self._refit_all,
                (2, 4, 1, 4),
            ),
            (
                "Export all",
                "One PDF, with a page for each line.",
                self.export_wanted.emit,
                (2, 8, 1, 4),
            ),
        ):
            self.buttons[text] = tool_button(text, tip, messages.reporting(action), is_wide=True)
            grid.addWidget(self.buttons[text], *place)
        self.tree.itemSelectionChanged.connect(self._enable)
        self.tree.itemClicked.connect(self._open)
        self.tree.itemActivated.connect(self._open)
        self.worker.answered.connect(self._finish)
        self._reached.connect(
            lambda text: self.worker.is_busy and self.buttons["Refit all"].setText(text)
        )
        history.changed.connect(self.refresh)

    @property
    def selected(self) -> list[str]:
        return [each.text(0) for each in self.tree.selectedItems()]

    def select(self, name: str | None) -> None:
        for index in range(self.tree.topLevelItemCount()):
            item = self.tree.topLevelItem(index)
            item.setSelected(item.text(0) == name)

    def showEvent(self, event: Any) -> None:
        self.refresh()

    def refresh(self) -> None:
        if not self.isVisible():
            return
        selected, verdicts, items = set(self.selected), statuses(self._project), []
        for name, line in kept_lines(self._project).items():
            algorithm = algorithm_named(line.record.get("algorithm"))
            items.append(
                QTreeWidgetItem(
                    [name, algorithm.JOB.label if algorithm else "", verdicts.get(name, "")]
                )
            )
            items[-1].setForeground(2, QColor(status_colour(verdicts.get(name, ""), self)))
        self.tree.clear()
        self.tree.addTopLevelItems(items)
        for item in (each for each in items if each.text(0) in selected):
            item.setSelected(True)
        self._enable()

    def _enable(self) -> None:
        count, some = len(self.selected), self.tree.topLevelItemCount() > 0
        wanted = {
            "Rename": count == 1,
            "Duplicate": count == 1,
            "Delete": count > 0,
            "Refit all": some,
            "Export all": some,
        }
        for text, way in ("Undo", -1), ("Redo", 1):
            wanted[text] = bool(self._history.title(way))
            self.buttons[text].setToolTip(
                as_tip(f"{text}: {self._history.title(way) or 'nothing'}")
            )
        for text, is_enabled in wanted.items():
            self.buttons[text].setEnabled(is_enabled)
        self.buttons["Refit all"].setText("Stop" if self.worker.is_busy else "Refit all")

    def _open(self, item: Any) -> None:
        if item is not None and self.selected == [item.text(0)]:
            self.chosen.emit(item.text(0))

    def _step(self, way: int) -> None:
        self._history.step(way)
        self.replaced.emit()

    def _rename(self) -> None:
        (old,) = self.selected
        new, is_given = QInputDialog.getText(self, "Rename line", "Name", text=old)
        if is_given and new.strip() != old:
            self._history.rename(old, new.strip())
            self.select(new.strip())
            self.renamed.emit(old, new.strip())

    def _delete(self) -> None:
        names = self.selected
        self._history.delete(names)
        what = f"line {names[0]}" if len(names) == 1 else f"{len(names)} lines"
        undo = partial(self._step, -1)
        self._messages.offer(f"Deleted {what}.", "Undo", undo, until=self._history.changed)

    def _duplicate(self) -> None:
        name = self._history.duplicate(self.selected[0])
        self.select(name)
        self.chosen.emit(name)

    def _request(self, line: KeptLine) -> Request:
        algorithm = algorithm_named(line.record.get("algorithm"))
        parameters, missing = read_settings(self._project, line.record)
        if missing or algorithm is None:
            raise InputError(missing[0] if missing else "It has no job.")
        fixed = (
            {"model": stored_model(self._project, line)} if algorithm.JOB.name == "model" else {}
        )
        return make_request(
            algorithm, parameters, Line(line.name, 1, line.vertices), line.crs, **fixed
        )

    def _refit_all(self) -> None:
        """A line that cannot be refitted stays as it is. While this runs, its button stops it."""
        if self.worker.is_busy:
            self.worker.forget()
            self._enable()
            return
        lines, requests = kept_lines(self._project), {}
        for name, line in lines.items():
            with self._messages.reported(f"Line {name} was not refitted."):
                requests[name] = self._request(line)

        def task(open_grid: OpenGrid) -> dict[str, Any]:
            results = {}
            for count, (name, request) in enumerate(requests.items(), 1):
                checkpoint()
                self._reached.emit(f"Stop ({count}/{len(requests)})")
                results[name] = fit(request, open_grid)
            return results

        def then(results: dict[str, Any]) -> None:
            now = kept_lines(self._project)  # a line may have been changed or deleted meanwhile
            results = {
                name: each
                for name, each in results.items()
                if name in now and now[name].record == lines[name].record
            }
            for name in [name for name, each in results.items() if each.has_lost_model]:
                note = results.pop(name).section.results[0]["note"]
                self._messages.warn(f"Line {name} was not refitted. {note}")
            if results:
                self._history.update(results)
                self._messages.success(f"Refitted {len(results)} line(s).")
                self.replaced.emit()

        self._then = then
        self.worker.submit(task)
        self._enable()

    def _finish(self, answer: Any) -> None:
        self._enable()
        with self._messages.reported():
            self._messages.warn(answer) if isinstance(answer, str) else self._then(answer)
