"""Work off the interface thread."""

from __future__ import annotations

import traceback
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Callable

from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsMessageLog
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ..processing_algs.adapters.rasters import RasterSource
from ..qgis_gravity.errors import GravityError
from ..qgis_gravity.interruption import Interrupted, checkpoint, only_while
from ..qgis_gravity.sampling.grid import Grid

_GRIDS_KEPT = 6


class Worker(QObject):
    """A task is answered with what it returns, or with the text of an error.

    A newer task cancels it, unless this `is_queue`: then every task is done, even on shutting
    down. A task is given `open_grid`, whose grids belong to this thread.
    """

    answered = pyqtSignal(object)
    _finished = pyqtSignal(int, object)

    def __init__(self, parent: QObject, is_queue: bool = False) -> None:
        super().__init__(parent)
        self._thread = ThreadPoolExecutor(max_workers=1)
        self._is_queue = is_queue
        self._latest = self._dropped = 0  # the numbers of the last task, and of the last unwanted
        self._grids: list[tuple[RasterSource, Grid]] = []
        self.is_busy = False
        self._finished.connect(self._deliver)

    def submit(self, task: Callable[[Callable[[RasterSource], Grid]], Any]) -> None:
        if not self._is_queue:
            self.forget()
        self._latest += 1
        self.is_busy = True
        self._thread.submit(self._run, self._latest, task)

    def forget(self) -> None:
        """What is under way will not be answered."""
        self._dropped = self._latest
        self.is_busy = False

    def close_grids(self) -> None:
        self._thread.submit(self._grids.clear)

    def shut_down(self) -> None:
        if not self._is_queue:
            self.forget()
        self.close_grids()
        self._thread.shutdown()
        self.forget()
        QgsCoordinateReferenceSystem.invalidateCache()  # those of this thread have died with it
        QgsCoordinateTransform.invalidateCache()

    def _deliver(self, number: int, answer: Any) -> None:
        if number > self._dropped:
            self.is_busy = number < self._latest
            self.answered.emit(answer)

    def _run(self, number: int, task: Callable[[Callable[[RasterSource], Grid]], Any]) -> None:
        try:
            with only_while(lambda: number > self._dropped):
                checkpoint()
                answer = task(self._open_grid)
        except Interrupted:
            return
        except GravityError as error:
            answer = str(error)
        except Exception as error:  # a thread's error would otherwise leave the panel waiting
            QgsMessageLog.logMessage(traceback.format_exc(), "Gravity Profiler")
            answer = (
                f"It stopped on an unexpected error ({error!r}). The message log has the details."
            )
        self._finished.emit(number, answer)

    def _open_grid(self, source: RasterSource) -> Grid:
        grid = next((grid for known, grid in self._grids if known == source), None)
        if grid is None:
            grid = source.open()
            self._grids[:] = [*self._grids[1 - _GRIDS_KEPT :], (source, grid)]
        return grid
