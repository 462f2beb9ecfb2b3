"""The panel's settings, as the parameters of a Processing algorithm."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from qgis.core import QgsProject, QgsRasterLayer, QgsVectorLayer
from qgis.gui import QgsCheckableComboBox
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QToolButton, QVBoxLayout, QWidget

from ..processing_algs.adapters.density import depths_of
from ..processing_algs.algorithms.estimate_sources import EstimateSources
from ..processing_algs.algorithms.fit_bodies import FitBodies
from ..processing_algs.algorithms.fit_faults import FitFaults
from ..processing_algs.algorithms.model_sections import ModelSections
from ..processing_algs.algorithms.sample_profiles import SampleProfiles
from ..processing_algs.algorithms.trace_formations import TraceFormations
from ..processing_algs.job_algorithm import JobAlgorithm
from ..processing_algs.parameters import is_gravity
from ..qgis_gravity.choices import UNITS
from ..qgis_gravity.workflows.density.settings import FIND_JOB
from ..qgis_gravity.workflows.shared.settings import DEM_UNITS, GRAVITY_UNITS, Setting
from . import widgets
from .kept.storage import kept_layers
from .relief import MODEL_OF, is_for_looking
from .stations import needs_reducing

_ALGORITHMS = FitBodies, EstimateSources, FitFaults, TraceFormations, ModelSections, SampleProfiles
_UNITS = "gravity_profiler/units"  # a custom property of a raster layer

#: The settings that are always in view. Others are folded away, or set in the section itself.
_USUAL = (
    "method",
    "shape",
    "density_contrast",
    "thickness",
    "top_depth",
    "compaction",
    "wells",
    "outcrop",
)
_BY_HAND = "model", "fit", "regional_start", "regional_end"
_OF_ONE_ROCK = "WELLS", "OUTCROP"
_MOST_OTHERS = 3  # rasters


@cache
def _algorithms() -> tuple[JobAlgorithm, ...]:
    made = tuple(kind() for kind in _ALGORITHMS)
    for algorithm in made:
        algorithm.initAlgorithm()
    return made


def algorithm_named(name: Any) -> JobAlgorithm | None:
    """By its id, such as gravity:fitfaults."""
    return next((each for each in _algorithms() if f"gravity:{each.ID}" == name), None)


class Controls(QWidget):
    """`fields` has a widget for each parameter, by name. Those that the job lacks are hidden.

    Each job keeps its own settings: a salt dome's contrast would turn a normal fault into a
    reverse one. Layers are shared, but a body's wells and outcrop are not the basement's. The units
    belong to the grid, and are kept on its layer.
    This widget shows the job's settings. The panel places `job`, `more`, the field RASTER, the form
    `of_grid`, the box of `density` models, and `find_contrast`, for the whole map's bodies.
    """

    changed = pyqtSignal()
    others_changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.job, self.others = QComboBox(), QgsCheckableComboBox()
        self._usual, self._rare, self.of_grid = widgets.Form(), widgets.Form(), widgets.Form()
        self.more = QToolButton(text="More settings", checkable=True, autoRaise=True)
        self.more.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.more.toggled.connect(self._unfold)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(3)
        column.addWidget(self._usual)
        column.addWidget(self._rare)
        self.fields: dict[str, Any] = {"RASTER": widgets.gravity_box()}
        self.fields["RASTER"].chosen.connect(self._show_units)
        self._has_had_grid = False
        size = next(each for each in FIND_JOB.settings if each.name == "density_contrast")
        self.find_contrast = widgets.make(size)
        self.find_contrast.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 17)
        self.density = widgets.raster_box("")
        self.density.chosen.connect(lambda _: self.others_changed.emit())
        self.fields["RASTER"].chosen.connect(self._choose_own_model)
        self._add("DEM", "DEM", widgets.raster_box("The ground's elevation"), self.of_grid)
        self._add("DEM_UNITS", DEM_UNITS.label, widgets.make(DEM_UNITS), self.of_grid)
        self._add("UNITS", "Gravity in", widgets.make(GRAVITY_UNITS), self.of_grid)
        self.others.setToolTip(
            "Further rasters, such as magnetics or the DEM, each in a strip of its own"
        )
        self.of_grid.add("Also show", self.others)
        self.others.checkedItemsChanged.connect(lambda _: self.others_changed.emit())
        self._own: list[str] = []  # the parameters that differ from job to job
        settings = [each for algorithm in _algorithms() for each in algorithm.JOB.settings]
        for setting in sorted(settings, key=lambda each: (*_USUAL, each.name).index(each.name)):
            if (
                setting.parameter not in self.fields
                and setting.name not in _BY_HAND
                and widgets.can_show(setting)
            ):
                self._own.append(setting.parameter)
                self._add(
                    setting.parameter,
                    setting.label,
                    widgets.make(setting),
                    self._usual if setting.name in _USUAL else self._rare,
                )
        self.job.addItems([each.JOB.label for each in _algorithms()])

        self.by_job: dict[str, dict[str, Any]] = {}
        self._unshown: dict[str, Any] = {}  # of a kept line: parameters that have no widget
        self._shown: str | None = None
        self.job.currentIndexChanged.connect(self._show_job)
        self.fields["METHOD"].currentIndexChanged.connect(lambda _: self._show_fields())
        self.fields["UNITS"].currentIndexChanged.connect(self._keep_units)
        self._unfold(False)
        self._show_job()
        self.list_layers()
        self._show_units()

    @property
    def algorithm(self) -> JobAlgorithm:
        return _algorithms()[self.job.currentIndex()]

    def parameters(self) -> dict[str, Any]:
        wanted = self._settings()
        values = {
            name: widgets.value_of(each)
            for name, each in self.fields.items()
            if name not in self._own or name in wanted
        }
        return {
            **self._unshown,
            **{name: value for name, value in values.items() if value is not None},
        }

    def set_parameters(self, algorithm: JobAlgorithm, parameters: Mapping[str, Any]) -> None:
        """A setting that is not among them takes its default."""
        was_blocked = self.blockSignals(True)
        self.choose(algorithm.JOB.name)
        defaults = {
            each.parameter: each for each in (*algorithm.JOB.settings, DEM_UNITS, GRAVITY_UNITS)
        }
        for name, widget in self.fields.items():
            if widgets.is_layer_box(widget):
                if name not in self._own or name in defaults:
                    widgets.set_value(widget, parameters.get(name))
            elif name in defaults:
                widgets.set_value(widget, parameters.get(name, widgets.default_of(defaults[name])))
        handled = {*self.fields, "START", "END", *map(str.upper, _BY_HAND)}
        self._unshown = {name: value for name, value in parameters.items() if name not in handled}
        self.blockSignals(was_blocked)

    def reset(self) -> None:
        """As for a new project."""
        self.set_parameters(_algorithms()[0], {})
        self.by_job, self._has_had_grid = {}, False
        widgets.set_value(self.find_contrast, None)

    def choose(self, job: str, method: str | None = None) -> None:
        self.job.setCurrentIndex([each.JOB.name for each in _algorithms()].index(job))
        if method:
            self.fields["METHOD"].setCurrentText(method)

    def layers(self) -> list[Any]:
        """All that are chosen, for whichever job."""
        boxes = [*filter(widgets.is_layer_box, self.fields.values()), self.density]
        return [*filter(None, (box.currentLayer() for box in boxes)), *self.other_rasters()]

    def other_rasters(self) -> list[Any]:
        layers = map(QgsProject.instance().mapLayer, self.others.checkedItemsData())
        return [each for each in layers if each][:_MOST_OTHERS]

    def list_layers(self, added: Sequence[Any] = (), checked: Sequence[str] | None = None) -> None:
        """Call when the project's layers change. `checked` has the ids of the further rasters."""
        project = QgsProject.instance()
        rasters = [
            each for each in project.mapLayers().values() if isinstance(each, QgsRasterLayer)
        ]
        models = [each for each in rasters if each.isValid() and depths_of(each) is not None]
        self.density.setExceptedLayerList([each for each in rasters if each not in models])
        for each in (each for each in added or () if each in models):
            self.density.setLayer(each)
        ours = [
            *models,
            *kept_layers(project),
            *(each for each in rasters if is_for_looking(each)),
        ]
        rasters = [each for each in rasters if each not in ours and each.providerType() != "wms"]
        for each in filter(widgets.is_layer_box, self.fields.values()):
            each.setExceptedLayerList(ours)
        self._guess_grid([each for each in added or rasters if each in rasters])
        checked = self.others.checkedItemsData() if checked is None else checked
        self.others.blockSignals(True)
        self.others.clear()
        for layer in rasters:
            state = Qt.CheckState.Checked if layer.id() in checked else Qt.CheckState.Unchecked
            self.others.addItemWithCheckState(layer.name(), state, layer.id())
        self.others.blockSignals(False)

    def _guess_grid(self, rasters: Sequence[Any]) -> None:
        """A project's first raster is taken for its grid, as is one that follows the stations.

        A grid that has been removed is never replaced, since any other raster may be a DEM. One
        that follows stations which are yet to be reduced is taken for that.
        """
        box, taken = self.fields["RASTER"], self.layers()
        free = [
            each for each in rasters if each.isValid() and is_gravity(each) and each not in taken
        ]
        is_open = box.currentLayer() is None and not self._has_had_grid
        if free and needs_reducing(box.currentLayer()):
            if self.fields["DEM"].currentLayer() is None:
                self.fields["DEM"].setLayer(free[0])
        elif free and (is_open or isinstance(box.currentLayer(), QgsVectorLayer)):
            box.setLayer(free[0])
        elif is_open:  # stations, which the panel offers to grid
            layers = map(box.layer, range(box.count()))
            box.setLayer(next((each for each in layers if isinstance(each, QgsVectorLayer)), None))

    def _choose_own_model(self, grid: Any) -> None:
        """The model that the panel made of one grid is not shown under another."""
        models = filter(None, map(self.density.layer, range(self.density.count())))
        own = [each for each in models if grid and each.customProperty(MODEL_OF) == grid.id()]
        chosen = self.density.currentLayer()
        if own or (chosen and chosen.customProperty(MODEL_OF)):
            self.density.setLayer(own[0] if own else None)

    def _settings(self) -> dict[str, Setting]:
        """Those of the job that its chosen method takes."""
        method = self.fields["METHOD"].currentText()
        return {
            each.parameter: each
            for each in self.algorithm.JOB.settings
            if not each.methods or method in each.methods
        }

    def _add(self, name: str, label: str, widget: Any, form: widgets.Form) -> None:
        self.fields[name] = widget
        form.add(label, widget)
        widgets.signal_of(widget).connect(lambda *_: self.changed.emit())

    def _unfold(self, is_open: bool) -> None:
        self._rare.setVisible(is_open)
        self.more.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)

    def _show_fields(self) -> None:
        settings = self._settings()
        hidden = [self.fields[name] for name in self._own if name not in settings]
        for form in (self._usual, self._rare):
            form.hide_only(hidden)

    def _show_units(self) -> None:
        layer = self.fields["RASTER"].currentLayer()
        self._has_had_grid = self._has_had_grid or isinstance(layer, QgsRasterLayer)
        chosen = layer.customProperty(_UNITS, "auto") if layer else "auto"
        self.fields["UNITS"].setCurrentIndex(UNITS.index(chosen))
        self.changed.emit()

    def _keep_units(self, index: int) -> None:
        layer = self.fields["RASTER"].currentLayer()
        if layer and layer.customProperty(_UNITS, "auto") != UNITS[index]:
            layer.setCustomProperty(_UNITS, UNITS[index])

    def _show_job(self) -> None:
        plain = [name for name in self._own if not widgets.is_layer_box(self.fields[name])]
        if self._shown:
            self.by_job[self._shown] = {name: widgets.value_of(self.fields[name]) for name in plain}
        last, self._shown, self._unshown = self._shown, self.algorithm.JOB.name, {}
        settings = {each.parameter: each for each in self.algorithm.JOB.settings}
        was_blocked = self.blockSignals(True)
        for name in (name for name in plain if name in settings):
            widgets.configure(self.fields[name], settings[name])
            if name in self.by_job.get(self._shown, {}):
                widgets.set_value(self.fields[name], self.by_job[self._shown][name])
        if last and _rock_of(last) != _rock_of(self._shown):
            self._change_rock(_rock_of(last), _rock_of(self._shown))
        self._show_fields()
        self.blockSignals(was_blocked)
        self.changed.emit()

    def _change_rock(self, old: str, new: str) -> None:
        """Set aside the layers that show one rock, and bring back those of the other."""
        chosen = {name: self.fields[name].currentLayer() for name in _OF_ONE_ROCK}
        self.by_job[old] = {name: layer.id() for name, layer in chosen.items() if layer}
        for name in _OF_ONE_ROCK:
            layer = QgsProject.instance().mapLayer(self.by_job.get(new, {}).get(name, ""))
            self.fields[name].setLayer(layer)


def _rock_of(job: str) -> str:
    """What a job's wells and outcrop show, as a key of `by_job`."""
    return "the body" if job == "bodies" else "the basement"
