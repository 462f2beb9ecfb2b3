"""Showing the map as one of its filters. The fits stay on the Bouguer grid beneath."""

from __future__ import annotations

import json
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import QgsProcessingUtils, QgsProject, QgsRasterLayer
from qgis.PyQt.QtCore import QObject, QTimer
from qgis.PyQt.QtWidgets import QComboBox

from ..processing_algs.adapters.grid_files import write_geotiff
from ..processing_algs.adapters.maps import MapSource
from ..processing_algs.adapters.projector import wkt_of
from ..processing_algs.styles.raster import filter_title, style_filtered
from ..qgis_gravity.choices import FILTERS
from ..qgis_gravity.errors import GravityError
from ..qgis_gravity.workflows.maps.filtering import FilterJob
from ..qgis_gravity.workflows.maps.settings import HEIGHT
from ..qgis_gravity.workflows.maps.whole import WholeMap
from ..qgis_gravity.workflows.shared.log import Log
from . import widgets
from .controls import Controls
from .messages import Messages, as_tip
from .relief import VIEW, add_above, over_grid
from .tasks import inputs_of
from .worker import Worker

_TIP = "What the map shows. Fits are always made to the Bouguer grid."


class _View(NamedTuple):
    """`grid` is the id of its layer, and `units` the choice of what that is in."""

    grid: str
    units: int
    filter: str
    height: float | None


class MapView(QObject):
    """`box` chooses the view, which is one layer of the project, just above the grid."""

    def __init__(self, controls: Controls, messages: Messages, parent: QObject) -> None:
        super().__init__(parent)
        self._controls, self._messages, self._project = controls, messages, QgsProject.instance()
        self.box, self.height = QComboBox(), widgets.make(HEIGHT)
        self.box.addItem("Bouguer")
        for kind in FILTERS:
            self.box.addItem(filter_title(kind), kind)
        self._worker, self._soon = Worker(self), QTimer(self, singleShot=True)
        self._asked: _View | None = None
        self._connections = [
            (self.box.currentIndexChanged, self._follow),
            (self.height.valueChanged, self._follow),
            (controls.fields["RASTER"].chosen, self._follow),
            (controls.fields["UNITS"].currentIndexChanged, self._follow),
            (self.box.activated, self._remove_if_plain),
            (self._soon.timeout, self._make),
            (self._worker.answered, self._show),
            (self._project.layersRemoved, self._note_removal),
        ]
        for signal, slot in self._connections:
            signal.connect(slot)
        self.reset()

    @property
    def is_busy(self) -> bool:
        return self._soon.isActive() or self._worker.is_busy

    def layers(self) -> list[Any]:
        return [each for each in self._project.mapLayers().values() if each.customProperty(VIEW)]

    def shut_down(self) -> None:
        for signal, slot in self._connections:
            signal.disconnect(slot)
        self._worker.shut_down()

    def reset(self) -> None:
        self.box.setCurrentIndex(0)
        widgets.set_value(self.height, None)
        self._follow()

    def recall(self) -> None:
        """Take up the view that a project was saved with."""
        for layer in self.layers()[:1]:
            view = _View(*json.loads(layer.customProperty(VIEW)))
            self.box.setCurrentIndex(max(self.box.findData(view.filter), 0))
            widgets.set_value(self.height, view.height)
            self._asked = view if layer.isValid() else None

    def _follow(self, *_: Any) -> None:
        is_grid = isinstance(self._controls.fields["RASTER"].currentLayer(), QgsRasterLayer)
        self.box.setEnabled(is_grid)
        self.height.setEnabled(is_grid and self.box.currentIndex() > 0)
        if self.box.currentIndex():
            self._soon.start(0)
        else:
            self._soon.stop()
            self._worker.forget()
            self._asked = None
            self._say("")

    def _remove_if_plain(self) -> None:
        if not self.box.currentIndex():
            layers = self.layers()
            for layer in layers:
                layer.triggerRepaint()  # since the canvas does not notice that a layer is gone
            self._project.removeMapLayers([each.id() for each in layers])

    def _note_removal(self) -> None:
        """The user may remove the view's layer like any other."""
        if not self.is_busy and not self.layers():
            self.box.setCurrentIndex(0)

    def _make(self) -> None:
        parameters = self._controls.parameters()
        grid = parameters.get("RASTER")
        if not isinstance(grid, QgsRasterLayer):
            self._give_up()
            return
        height = widgets.value_of(self.height)
        view = _View(grid.id(), parameters["UNITS"], self.box.currentData(), height)
        if view != self._asked:
            try:
                source = MapSource.read(inputs_of(self._controls.algorithm, parameters))
            except GravityError as error:
                self._show(str(error))
                return
            self._asked = view
            file = Path(QgsProcessingUtils.generateTempFilename(f"{view.filter}.tif"))
            self._worker.submit(partial(_filter, source, view, file))

    def _show(self, answer: tuple[_View, Path, str] | str) -> None:
        if isinstance(answer, str):
            self._messages.warn(answer)
            self._give_up()
            return
        view, file, said = answer
        grid, old = self._project.mapLayer(view.grid), self.layers()
        if grid is not None:
            layer = QgsRasterLayer(str(file), f"{filter_title(view.filter)} of {grid.name()}")
            layer.setCrs(grid.crs())
            layer.setCustomProperty(VIEW, json.dumps(view))
            node = add_above(self._project, layer, over_grid(self._project, grid))
            style_filtered(layer, view.filter)
            for is_open in (False, True):  # the tree's view follows only a change
                node.setExpanded(is_open)
            self._project.removeMapLayers([each.id() for each in old])
            self._say(said)

    def _give_up(self) -> None:
        self.box.setCurrentIndex(0)
        self._remove_if_plain()

    def _say(self, text: str) -> None:
        self.box.setToolTip(as_tip(f"{_TIP} {text}"))


def _filter(source: MapSource, view: _View, file: Path, _: Any) -> tuple[_View, Path, str]:
    """With what the job said of it."""
    notes: list[tuple[str, str]] = []
    with source.open(Log.deferred([])) as sampler:
        job = FilterJob(view.filter, view.height)
        raster = job.apply(WholeMap.of(sampler.surface), Log.deferred(notes))
    write_geotiff(file, raster, wkt_of(source.crs))
    return view, file, " ".join(text for _, text in notes)
