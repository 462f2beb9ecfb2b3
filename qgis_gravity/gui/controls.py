"""The panel's settings, as the parameters of a Processing algorithm."""

from __future__ import annotations

from typing import Any

from qgis.core import Qgis, QgsMapLayerProxyModel
from qgis.gui import QgsDoubleSpinBox, QgsMapLayerComboBox
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QFormLayout, QSpinBox, QWidget

from ...processing_algs.algorithms.estimate_sources import EstimateSources
from ...processing_algs.algorithms.fit_faults import FitFaults
from ...processing_algs.algorithms.trace_formations import TraceFormations
from ...processing_algs.job_algorithm import JobAlgorithm
from ..choices import MOST_SOURCES, UNITS

_Filter = getattr(Qgis, "LayerFilter", None) or QgsMapLayerProxyModel.Filter  # moved in 3.34

_UNITS = "gravity_profiler/units"  # a custom property of a raster layer
_SHARED = "RASTER", "UNITS", "DEM", "WELLS", "FAULT_TRACES"


class Controls(QWidget):
    """`fields` has a widget for each parameter, by name. Those that the job lacks are hidden.

    Each job keeps its own settings: a salt dome's contrast would turn a normal fault into a
    reverse one. The units belong to the grid, and are kept on its layer.
    """

    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self._algorithms = [kind() for kind in (EstimateSources, FitFaults, TraceFormations)]
        for algorithm in self._algorithms:
            algorithm.initAlgorithm()
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 4, 0)
        self._form.setVerticalSpacing(3)
        self.fields: dict[str, Any] = {}
        self.job = QComboBox()
        self.job.addItems(["Sources", "Fault", "Formation tops"])

        self._layers("RASTER", "Gravity", _Filter.RasterLayer, optional=False)
        self._form.addRow("Job", self.job)
        self._layers("WELLS", "Wells", _Filter.PointLayer | _Filter.NoGeometry)
        for name in ("METHOD", "SHAPE", "REGIONAL"):
            self._add(name, name.capitalize(), QComboBox(), "currentIndexChanged")
        use_map = self._add("USE_MAP", "", QCheckBox("Use the map"), "toggled")
        use_map.setToolTip("Fit the grid beside the line too, to correct for offset and strike.")
        use_map.setChecked(True)
        self._number("DENSITY_CONTRAST", "Contrast", " g/cm\N{SUPERSCRIPT THREE}", -3, 3, 2, 0.05)
        self._number("THICKNESS", "Thickness", " m", 0, 50_000, 0, 50)
        self._layers("FAULT_TRACES", "Mapped faults", _Filter.LineLayer)
        self._add("MAX_SOURCES", "Most sources", QSpinBox(), "valueChanged").setRange(
            1, MOST_SOURCES
        )
        self._add("UNITS", "Units", QComboBox(), "currentIndexChanged")
        self._layers("DEM", "DEM", _Filter.RasterLayer)
        self._shown = 0
        self._defaults = self._own_values()
        self._by_job: dict[int, dict[str, Any]] = {}
        self.job.currentIndexChanged.connect(self._show_job)
        self._show_job()
        self.fields["RASTER"].layerChanged.connect(self._show_units)
        self.fields["UNITS"].currentIndexChanged.connect(self._keep_units)
        self._show_units()

    @property
    def algorithm(self) -> JobAlgorithm:
        return self._algorithms[self.job.currentIndex()]

    def parameters(self) -> dict[str, Any]:
        values = {
            name: _value(widget)
            for name, widget in self.fields.items()
            if self.algorithm.parameterDefinition(name)
        }
        return {name: value for name, value in values.items() if value is not None}

    def _add(self, name: str, label: str, widget: Any, signal: str) -> Any:
        self.fields[name] = widget
        self._form.addRow(label or " ", widget)
        getattr(widget, signal).connect(lambda *_: self.changed.emit())
        if isinstance(widget, QComboBox):
            widget.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
        return widget

    def _layers(self, name: str, label: str, kinds: Any, optional: bool = True) -> None:
        box = QgsMapLayerComboBox()
        box.setFilters(kinds)
        box.setExcludedProviders(["wms"])
        if optional:
            box.setAllowEmptyLayer(True)
            box.setCurrentIndex(0)
        self._add(name, label, box, "layerChanged")

    def _number(
        self, name: str, label: str, unit: str, low: float, high: float, decimals: int, step: float
    ) -> None:
        box = QgsDoubleSpinBox()
        box.setRange(low, high)
        box.setDecimals(decimals)
        box.setSingleStep(step)
        box.setSuffix(unit)
        box.setClearValue(0)
        box.setKeyboardTracking(False)
        box.setToolTip("0 if it is not known")
        self._add(name, label, box, "valueChanged")

    def _show_units(self) -> None:
        layer = self.fields["RASTER"].currentLayer()
        chosen = layer.customProperty(_UNITS, "auto") if layer else "auto"
        self.fields["UNITS"].setCurrentIndex(UNITS.index(chosen))

    def _keep_units(self, index: int) -> None:
        layer = self.fields["RASTER"].currentLayer()
        if layer and layer.customProperty(_UNITS, "auto") != UNITS[index]:
            layer.setCustomProperty(_UNITS, UNITS[index])

    def _own_values(self) -> dict[str, Any]:
        return {name: _value(each) for name, each in self.fields.items() if name not in _SHARED}

    def _show_job(self) -> None:
        self.blockSignals(True)
        self._by_job[self._shown], self._shown = self._own_values(), self.job.currentIndex()
        for name, widget in self.fields.items():
            definition = self.algorithm.parameterDefinition(name)
            shown = definition is not None
            widget.setVisible(shown)
            self._form.labelForField(widget).setVisible(shown)
            if (
                shown
                and definition.type() == "enum"
                and definition.options()
                != [widget.itemText(index) for index in range(widget.count())]
            ):
                widget.clear()
                widget.addItems(definition.options())
        for name, value in self._by_job.get(self._shown, self._defaults).items():
            _set_value(self.fields[name], value)
        self.blockSignals(False)
        self.changed.emit()


def _value(widget: Any) -> Any:
    if isinstance(widget, QgsMapLayerComboBox):
        return widget.currentLayer()
    if isinstance(widget, QComboBox):
        return widget.currentIndex()
    return widget.isChecked() if isinstance(widget, QCheckBox) else widget.value() or None


def _set_value(widget: Any, value: Any) -> None:
    if isinstance(widget, QComboBox):
        widget.setCurrentIndex(max(value, 0))
    elif isinstance(widget, QCheckBox):
        widget.setChecked(value)
    else:
        widget.setValue(value or 0)
