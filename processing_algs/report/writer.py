"""Making the report while the user goes on working."""

from __future__ import annotations

from collections.abc import Generator
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ...qgis_gravity.errors import GravityError
from ..errors import missing_package
from .steps import Report


class ReportWriter(QObject):
    """`progressed` gives what is done and the total; `finished` the file, the layout and any
    warnings; and `failed` the reason."""

    progressed = pyqtSignal(int, int)
    finished = pyqtSignal(object, object, list)
    failed = pyqtSignal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._step)
        self._work: tuple[Report, Generator[float, None, None]] | None = None
        self._upsets: list[Any] = []

    @property
    def is_busy(self) -> bool:
        return self._work is not None

    def start(self, project: QgsProject, path: Path) -> None:
        """Raises InputError if there is nothing to report, or the file cannot be written."""
        self.cancel()
        report = Report(project, Path(path))
        self._work = report, report.steps()
        self._upsets = [project.layersWillBeRemoved, project.layoutManager().layoutAboutToBeRemoved]
        for signal in self._upsets:
            signal.connect(self._upset)
        self._timer.start(0)

    def cancel(self) -> None:
        self._timer.stop()
        while self._upsets:
            self._upsets.pop().disconnect(self._upset)
        self._work = None  # which closes its steps, as soon as none of them is running

    def _upset(self, *_: Any) -> None:
        self._fail("The report was not written, since a layer or a layout was removed meanwhile.")

    def _fail(self, reason: str) -> None:
        self.cancel()
        self.failed.emit(reason)

    def _step(self) -> None:
        if self._work is None:
            return
        report, steps = self._work
        try:
            self.progressed.emit(round(100 * next(steps)), 100)
        except StopIteration:
            self.cancel()
            self.finished.emit(report.path, report.layout, report.warnings)
        except GravityError as error:
            self._fail(str(error))
        except ImportError as error:
            self._fail(missing_package(error))
        except Exception as error:
            self._fail(f"The report stopped on an unexpected error ({error!r}).")
            raise
