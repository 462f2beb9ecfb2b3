"""Fitting one line at a time, off the interface thread."""

from __future__ import annotations

import traceback
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from qgis.core import QgsMessageLog
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ..processing_algs.adapters.rasters import RasterSource
from ..processing_algs.adapters.sampling import Sampling
from ..qgis_gravity.errors import GravityError
from ..qgis_gravity.sampling.absolute import check_is_anomaly
from ..qgis_gravity.sampling.grid import Grid
from ..qgis_gravity.sampling.lines import Line
from ..qgis_gravity.sampling.profile import Profile
from ..qgis_gravity.sections.section import Section, sections_of_rows
from ..qgis_gravity.workflows.shared.job import Job
from ..qgis_gravity.workflows.shared.rows import Rows, sample_rows


@dataclass(frozen=True)
class Request:
    """All that a fit needs, with no live layer in it. `settings` reproduce it in Processing."""

    line: Line
    crs: Any
    job: Job
    sampling: Sampling
    algorithm: str
    settings: Mapping[str, Any]


@dataclass(frozen=True)
class Result:
    """`profile` and `section` show the whole line; `rows` cover the stretch that was fitted."""

    request: Request
    profile: Profile
    rows: list[Rows]
    fits: Mapping[str, Any]
    section: Section
    messages: list[str]


class Fitter(QObject):
    """Only the latest request is answered: with a `Result`, or with the text of an error."""

    answered = pyqtSignal(object)
    _finished = pyqtSignal(int, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._thread = ThreadPoolExecutor(max_workers=1)
        self._latest = 0
        self._grids: list[tuple[RasterSource, Grid]] = []  # used on that thread alone
        self.is_busy = False
        self._finished.connect(self._deliver)

    def submit(self, request: Request) -> None:
        self._latest += 1
        self.is_busy = True
        self._thread.submit(self._run, self._latest, request)

    def forget(self) -> None:
        """What is under way will not be answered."""
        self._latest += 1
        self.is_busy = False

    def close_grids(self) -> None:
        self._thread.submit(self._grids.clear)

    def shut_down(self) -> None:
        self.forget()
        self.close_grids()
        self._thread.shutdown()

    def _deliver(self, number: int, answer: Result | str) -> None:
        if number == self._latest:
            self.is_busy = False
            self.answered.emit(answer)

    def _run(self, number: int, request: Request) -> None:
        if number != self._latest:
            return
        answer: Result | str
        try:
            answer = self._fit(request)
        except GravityError as error:
            answer = str(error)
        except Exception as error:  # a thread's error would otherwise leave the panel waiting
            QgsMessageLog.logMessage(traceback.format_exc(), "Gravity Profiler")
            answer = (
                f"The fit stopped on an unexpected error ({error!r}). The message log has the "
                "details."
            )
        self._finished.emit(number, answer)

    def _fit(self, request: Request) -> Result:
        sampling, job = request.sampling, request.job
        self._grids[:] = [
            pair for pair in self._grids if pair[0] in (sampling.raster, sampling.dem)
        ]
        sampler = sampling.sampler(request.crs, job.interpolation, self._grid)
        whole = next(sampler.profiles([request.line]))
        check_is_anomaly(whole.gravity)
        start, end = sampling.stretch
        interpretation = job.interpret(whole.between(start, end))
        rows = [*interpretation.rows, *job.join(interpretation.links)]
        left_out = sample_rows(whole.between(-1, start - 1e-6)) + sample_rows(
            whole.between(end + 1e-6, float("inf"))
        )
        (section,) = sections_of_rows(rows + left_out, sampling.projector.map_frame(request.crs))
        return Result(
            request,
            whole,
            rows,
            interpretation.fits,
            section,
            [sampler.unit_message, *sampler.warnings()],
        )

    def _grid(self, source: RasterSource) -> Grid:
        if all(source != known for known, _ in self._grids):
            self._grids.append((source, source.open()))
        return next(grid for known, grid in self._grids if known == source)
