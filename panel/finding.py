"""The whole map at once: its density model, and its bodies as kept lines."""

from __future__ import annotations

import json
import re
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import QgsProcessingUtils, QgsProject, QgsRasterLayer, QgsReferencedRectangle
from qgis.PyQt.QtCore import QObject, pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox

from ..processing_algs.adapters.grid_files import write_geotiff
from ..processing_algs.adapters.maps import MapSource
from ..processing_algs.adapters.projector import wkt_of
from ..processing_algs.algorithms.find_bodies import FindBodies
from ..processing_algs.styles.raster import style_gravity
from ..qgis_gravity.errors import InputError
from ..qgis_gravity.interruption import reporting_to
from ..qgis_gravity.layers.density import FOUND_LINES
from ..qgis_gravity.sections.section import sections_of_rows
from ..qgis_gravity.workflows.density.finding import FindJob, Found
from ..qgis_gravity.workflows.density.job import DensityJob
from ..qgis_gravity.workflows.shared.log import Log
from . import widgets
from .controls import Controls, algorithm_named
from .kept.history import History
from .kept.lines import kept_lines
from .messages import Button, Messages, ask
from .slices import Slices
from .tasks import Result, inputs_of, make_request
from .worker import Worker

_PREFIX = "B"  # of the names of lines that were found
_OF_MAP = "RASTER", "UNITS", "DEM", "DEM_UNITS", "OBSERVATION_HEIGHT"


class _Answer(NamedTuple):
    """`bodies` is None if only the model was wanted."""

    source: MapSource
    model: Path
    bodies: list[Found] | None
    warnings: list[str]


class Finder(QObject):
    """`found` gives the name of the strongest body's line, once the lines are kept."""

    found = pyqtSignal(str)
    _reached = pyqtSignal(float)

    def __init__(
        self, controls: Controls, history: History, slices: Slices, messages: Messages, canvas: Any
    ) -> None:
        super().__init__(history)
        self._controls, self._history, self._slices = controls, history, slices
        self._messages, self._canvas, self._project = messages, canvas, QgsProject.instance()
        self.in_view = QCheckBox("In view", toolTip="Only the part of the grid that the map shows")
        self._worker, self.progress = Worker(self), widgets.Progress(self.stop)
        self._given: dict[str, Any] = {}  # the settings of the run, with layers by their ids
        self._replaced: list[str] = []
        self._worker.answered.connect(self._finish)
        self._reached.connect(self.progress.show_share)

    @property
    def is_busy(self) -> bool:
        return self._worker.is_busy

    def find_bodies(self) -> None:
        source, earlier = self._source(), self._found_before()
        question = f"Replace the lines that were found on this grid before ({len(earlier)})?"
        buttons = Button.Yes | Button.No | Button.Cancel
        reply = ask(self._controls.window(), question, buttons, Button.Yes) if earlier else None
        if reply != Button.Cancel:
            self._replaced = earlier if reply == Button.Yes else []
            job = FindJob(
                widgets.value_of(self._controls.find_contrast), observation_height=self._level()
            )
            self._start("Finding bodies", source, job)

    def make_model(self) -> None:
        size = abs(widgets.value_of(self._controls.find_contrast) or 0.0) or None
        job = DensityJob(size and -size, size, observation_height=self._level())
        self._start("Inverting the map", self._source(), job)

    def stop(self) -> None:
        self._worker.forget()
        self.progress.end()

    def shut_down(self) -> None:
        self._worker.shut_down()

    def _level(self) -> float | None:
        return widgets.value_of(self._controls.fields["OBSERVATION_HEIGHT"])

    def _source(self) -> MapSource:
        given = {name: widgets.value_of(self._controls.fields[name]) for name in _OF_MAP}
        if not isinstance(given["RASTER"], QgsRasterLayer):
            raise InputError("Choose a Bouguer raster first. Stations must be gridded.")
        if self.in_view.isChecked():
            crs = self._canvas.mapSettings().destinationCrs()
            given["EXTENT"] = QgsReferencedRectangle(self._canvas.extent(), crs)
        algorithm = FindBodies()
        algorithm.initAlgorithm()
        return MapSource.read(inputs_of(algorithm, given))

    def _found_before(self) -> list[str]:
        """A line that the user has renamed is their own."""
        grid = json.dumps(self._controls.fields["RASTER"].currentLayer().id())
        return [
            name
            for name, line in kept_lines(self._project).items()
            if re.fullmatch(rf"{_PREFIX}\d+", name) and grid in str(line.record.get("settings"))
        ]

    def _start(self, title: str, source: MapSource, job: FindJob | DensityJob) -> None:
        values = {name: widgets.value_of(self._controls.fields[name]) for name in _OF_MAP}
        self._given = {
            name: each.id() if isinstance(each, QgsRasterLayer) else each
            for name, each in values.items()
            if each is not None
        }
        file = Path(QgsProcessingUtils.generateTempFilename("density_model.tif"))
        self._worker.submit(partial(self._run, source, job, file))
        self.progress.begin(title)

    def _run(self, source: MapSource, job: FindJob | DensityJob, file: Path, _: Any) -> _Answer:
        warnings: list[str] = []
        log, bodies = Log(lambda _: None, warnings.append), None
        with source.open(log, job.interpolation) as sampler, reporting_to(self._reached.emit):
            if isinstance(job, FindJob):
                bodies, modelled = job.find(sampler, source.extent, log)
            else:
                modelled = job.map(sampler.surface, sampler.dem, source.extent, log)
        write_geotiff(file, modelled.raster, wkt_of(source.crs))
        return _Answer(source, file, bodies, warnings)

    def _finish(self, answer: _Answer | str) -> None:
        self.progress.end()
        if isinstance(answer, str):
            self._messages.warn(answer)
            return
        layers = {name: each for name, each in self._given.items() if isinstance(each, str)}
        given = {
            **self._given,
            **{name: self._project.mapLayer(key) for name, key in layers.items()},
        }
        if None in given.values():
            self._messages.warn("The result was dropped, since its grid or its DEM was removed.")
            return
        grid = given["RASTER"]
        if grid.renderer() and grid.renderer().type() == "singlebandgray":  # as QGIS opens a file
            style_gravity(grid, "Gravity")
            grid.triggerRepaint()
        self._slices.add(answer.model, grid)
        if answer.warnings:
            self._messages.warn(" ".join(answer.warnings))
        if answer.bodies:
            with self._messages.reported():
                results = [_as_result(each, answer.source, given) for each in answer.bodies]
                self._history.keep(results, self._announce, _PREFIX, self._replaced)
        elif answer.bodies is not None:
            self._messages.warn("No body stands out from the background of this map.")

    def _announce(self, names: list[str]) -> None:
        count = "one body" if len(names) == 1 else f"{len(names)} bodies"
        self._messages.success(f"Found {count}.")
        self.found.emit(names[0])


def _as_result(found: Found, source: MapSource, given: dict[str, Any]) -> Result:
    """With the settings that give the same body when its line is fitted again."""
    own = {
        "DENSITY_CONTRAST": found.job.density_contrast,
        "CONTRAST_ERROR": found.job.contrast_error,
    }
    parameters = {**given, **{name: each for name, each in own.items() if each is not None}}
    algorithm: Any = algorithm_named("gravity:fitbodies")
    rows = [each for each in found.rows if each.layer is not FOUND_LINES]
    (section,) = sections_of_rows(rows, None)
    return Result(section, (), make_request(algorithm, parameters, found.line, source.crs), rows)
