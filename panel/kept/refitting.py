"""Fitting every kept line again, each with its own settings."""

from __future__ import annotations

import time
from functools import partial

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ...qgis_gravity.errors import GravityError, InputError
from ...qgis_gravity.interruption import checkpoint
from ...qgis_gravity.sampling.lines import Line
from ..controls import algorithm_named
from ..messages import Messages
from ..tasks import OpenGrid, Request, Result, fit, make_request
from ..worker import Worker
from .history import History
from .lines import KeptLine, kept_lines
from .models import stored_model
from .settings import read_settings

_TURN = 0.02  # seconds for which lines are read before the interface has its turn


class Refitter(QObject):
    """A line that cannot be refitted stays as it is. The others are stored as one step."""

    changed = pyqtSignal()
    stored = pyqtSignal()
    _reached = pyqtSignal(str)

    def __init__(
        self, project: QgsProject, history: History, messages: Messages, parent: QObject
    ) -> None:
        super().__init__(parent)
        self._project, self._history, self._messages = project, history, messages
        self.worker, self.progress = Worker(self), ""
        self._lines: dict[str, KeptLine] = {}
        self._unread: list[KeptLine] = []
        self._requests: dict[str, Request] = {}
        self._reading = QTimer(self, timeout=self._read_some)
        self.worker.answered.connect(self._store)
        self._reached.connect(self._note_progress)

    @property
    def is_busy(self) -> bool:
        return self._reading.isActive() or self.worker.is_busy

    def start_or_stop(self) -> None:
        if self.is_busy:
            self.stop()
            return
        self._history.finish()
        self._lines, self._requests = kept_lines(self._project), {}
        self._unread = list(self._lines.values())
        self._reading.start(0)
        self._note_progress("")

    def stop(self) -> None:
        self._reading.stop()
        self.worker.forget()
        self.changed.emit()

    def shut_down(self) -> None:
        self._reading.stop()
        self.worker.shut_down()

    def _note_progress(self, progress: str) -> None:
        self.progress = progress
        self.changed.emit()

    def _read_some(self) -> None:
        until = time.monotonic() + _TURN
        while self._unread and time.monotonic() < until:
            line = self._unread.pop(0)
            with self._messages.reported(f"Line {line.name} was not refitted."):
                self._requests[line.name] = self._request(line)
        if not self._unread:
            self._reading.stop()
            self.worker.submit(partial(self._fit_all, self._requests))
            self._requests = {}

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

    def _fit_all(
        self, requests: dict[str, Request], open_grid: OpenGrid
    ) -> dict[str, Result | str]:
        """Text is the reason why a line has no result."""
        results: dict[str, Result | str] = {}
        for count, (name, request) in enumerate(requests.items(), 1):
            checkpoint()
            self._reached.emit(f"{count}/{len(requests)}")
            try:
                result = fit(request, open_grid)
                results[name] = (
                    result.section.results[0]["note"] if result.has_lost_model else result
                )
            except GravityError as error:
                results[name] = str(error)
        return results

    def _store(self, answer: dict[str, Result | str] | str) -> None:
        self.changed.emit()
        if isinstance(answer, str):
            self._messages.warn(answer)
            return
        self._history.finish()
        now, results = kept_lines(self._project), {}
        for name, result in answer.items():
            if isinstance(result, str):
                self._messages.warn(f"Line {name} was not refitted. {result}")
            elif name in now and now[name].record == self._lines[name].record:  # or it has changed
                results[name] = result

        def then() -> None:
            self._messages.success(f"Refitted {len(results)} line(s).")
            self.stored.emit()

        if results:
            with self._messages.reported():
                self._history.update(results, then)
