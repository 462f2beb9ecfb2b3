"""The panel's settings, as the parameters of a Processing algorithm."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QFormLayout, QWidget

from ..processing_algs.algorithms.estimate_sources import EstimateSources
from ..processing_algs.algorithms.fit_bodies import FitBodies
from ..processing_algs.algorithms.fit_faults import FitFaults
from ..processing_algs.algorithms.trace_formations import TraceFormations
from ..processing_algs.job_algorithm import JobAlgorithm
from ..qgis_gravity.choices import UNITS
from ..qgis_gravity.workflows.shared.settings import GRAVITY_UNITS, Setting
from . import widgets

_ALGORITHMS = FitBodies, EstimateSources, FitFaults, TraceFormations
_UNITS = "gravity_profiler/units"  # a custom property of a raster layer


class Controls(QWidget):
    """`fields` has a widget for each parameter, by name. Those that the job lacks are hidden.

    Each job keeps its own settings: a salt dome's contrast would turn a normal fault into a
    reverse one. Layers are shared. The units belong to the grid, and are kept on its layer.
    """

    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self._algorithms = [kind() for kind in _ALGORITHMS]
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 4, 0)
        self._form.setVerticalSpacing(3)
        self.fields: dict[str, Any] = {}
        self.job = QComboBox()
        self._add("RASTER", "Gravity", widgets.raster_box(optional=False))
        self._form.addRow("Job", self.job)
        self._own: list[str] = []  # the parameters that differ from job to job
        for algorithm in self._algorithms:
            algorithm.initAlgorithm()
            self.job.addItem(algorithm.JOB.label)
            for setting in filter(self._is_shown, algorithm.JOB.settings):
                if setting.parameter not in self.fields:
                    self._own.append(setting.parameter)
                    self._add(setting.parameter, widgets.label_of(setting), widgets.make(setting))
        self._add("UNITS", "Units", widgets.make(GRAVITY_UNITS))
        self._add("DEM", "DEM", widgets.raster_box(optional=True))

        self._by_job: list[dict[str, Any]] = [{} for _ in self._algorithms]
        self._shown: int | None = None
        self.job.currentIndexChanged.connect(self._show_job)
        self._show_job()
        self.fields["METHOD"].currentIndexChanged.connect(lambda _: self._show_fields())
        self.fields["RASTER"].layerChanged.connect(self._show_units)
        self.fields["UNITS"].currentIndexChanged.connect(self._keep_units)
        self._show_units()

    @property
    def algorithm(self) -> JobAlgorithm:
        return self._algorithms[self.job.currentIndex()]

    def parameters(self) -> dict[str, Any]:
        values = {
            name: widgets.value_of(widget)
            for name, widget in self.fields.items()
            if name not in self._own or name in self._settings()
        }
        return {name: value for name, value in values.items() if value is not None}

    def choose(self, job: str, method: str | None = None) -> None:
        self.job.setCurrentIndex([each.JOB.name for each in self._algorithms].index(job))
        if method:
            self.fields["METHOD"].setCurrentText(method)

    def _settings(self) -> dict[str, Setting]:
        """Those of the job that its chosen method takes."""
        method = self.fields["METHOD"].currentText()
        return {
            each.parameter: each
            for each in self.algorithm.JOB.settings
            if not each.methods or method in each.methods
        }

    def _show_fields(self) -> None:
        settings = self._settings()
        for name in self._own:
            for part in (self.fields[name], self._form.labelForField(self.fields[name])):
                part.setVisible(name in settings)

    @staticmethod
    def _is_shown(setting: Setting) -> bool:
        return not setting.is_advanced

    def _add(self, name: str, label: str, widget: Any) -> None:
        self.fields[name] = widget
        self._form.addRow(label, widget)
        widgets.signal_of(widget).connect(lambda *_: self.changed.emit())

    def _show_units(self) -> None:
        layer = self.fields["RASTER"].currentLayer()
        chosen = layer.customProperty(_UNITS, "auto") if layer else "auto"
        self.fields["UNITS"].setCurrentIndex(UNITS.index(chosen))

    def _keep_units(self, index: int) -> None:
        layer = self.fields["RASTER"].currentLayer()
        if layer and layer.customProperty(_UNITS, "auto") != UNITS[index]:
            layer.setCustomProperty(_UNITS, UNITS[index])

    def _show_job(self) -> None:
        if self._shown is not None:
            self._by_job[self._shown] = {
                name: widgets.value_of(self.fields[name]) for name in self._own
            }
        self._shown = self.job.currentIndex()
        settings = {each.parameter: each for each in self.algorithm.JOB.settings}
        self.blockSignals(True)
        for name in self._own:
            widget = self.fields[name]
            if name in settings and not widgets.is_layer_box(widget):
                widgets.configure(widget, settings[name])
                if name in self._by_job[self._shown]:
                    widgets.set_value(widget, self._by_job[self._shown][name])
        self._show_fields()
        self.blockSignals(False)
        self.changed.emit()
