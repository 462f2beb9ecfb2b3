"""The panel's side of the project's report."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices

from ..processing_algs.report.writer import ReportWriter
from ..qgis_gravity.errors import InputError
from . import widgets
from .kept.history import History
from .messages import Messages
from .saving import ask_for_file


class Reporter:
    def __init__(self, iface: Any, history: History, messages: Messages, parent: Any) -> None:
        self._iface, self._history, self._messages, self._parent = iface, history, messages, parent
        self._writer, self.progress = ReportWriter(parent), widgets.Progress(self.stop)
        self._layout = ""  # its name
        self._writer.progressed.connect(lambda done, total: self.progress.show_share(done / total))
        self._writer.finished.connect(self._finish)
        self._writer.failed.connect(self._fail)

    @property
    def is_busy(self) -> bool:
        return self._writer.is_busy

    def write(self) -> None:
        path = ask_for_file(self._parent, "Report", ["pdf"])
        if path:
            self._history.finish()
            self._writer.start(QgsProject.instance(), path)
            self.progress.begin("Writing the report")

    def restyle(self) -> None:
        layout = QgsProject.instance().layoutManager().layoutByName(self._layout)
        if layout is None:
            raise InputError("Write the report first. An earlier one is under Project > Layouts.")
        self._iface.openLayoutDesigner(layout)

    def stop(self) -> None:
        self._writer.cancel()
        self.progress.end()

    shut_down = stop

    def _finish(self, path: Path, layout: Any, warnings: list[str]) -> None:
        self.progress.end()
        self._layout = layout.name()
        if warnings:
            self._messages.warn(" ".join(warnings))
        show = partial(QDesktopServices.openUrl, QUrl.fromLocalFile(str(path)))
        self._messages.offer(f"Saved {path.name}.", "Open", show, until=self._writer.progressed)

    def _fail(self, reason: str) -> None:
        self.progress.end()
        self._messages.warn(reason)
