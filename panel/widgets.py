"""A widget for each type of setting. Their values are those of the Processing parameters."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any, Callable

from qgis.core import Qgis, QgsMapLayerProxyModel
from qgis.gui import QgsDoubleSpinBox, QgsMapLayerComboBox
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QProgressBar,
    QSizePolicy,
    QSpinBox,
    QToolButton,
    QWidget,
)

from ..processing_algs.job_settings import with_unit
from ..qgis_gravity.sections.palette import BLUE
from ..qgis_gravity.workflows.shared import settings as types
from ..qgis_gravity.workflows.shared.settings import Setting

_Filter = getattr(Qgis, "LayerFilter", None) or QgsMapLayerProxyModel.Filter  # moved in 3.34
_LAYERS = {
    types.TABLE: _Filter.PointLayer | _Filter.NoGeometry,
    types.LINES: _Filter.LineLayer,
    types.POLYGONS: _Filter.PolygonLayer,
}

#: By unit: how it is shown, the decimals, the step, and the size that no value exceeds.
_NUMBERS = {
    "g/cm3": ("g/cm\N{SUPERSCRIPT THREE}", 3, 0.05, 5),
    "m": ("m", 0, 50, 1e7),
    "%": ("%", 0, 5, 100),
}

#: What an empty box stands for, if not for something that is unknown.
_UNSET = {
    "height": "automatic",
    "observation_height": "the ground",
    "strike_length": "endless",
    "contrast_error": "5 %",
}
_MAIN_BUTTON = f"""
QToolButton {{ background: {BLUE}; color: white; border: none; border-radius: 3px; padding: 4px }}
QToolButton:hover {{ background: #1585C4 }}
QToolButton:pressed, QToolButton:checked {{ background: #004F7C }}
QToolButton:disabled {{ background: rgba(128, 128, 128, 50); color: #909090 }}
"""


def tool_button(
    text: str, tip: str, action: Callable[[], Any], is_wide: bool = False
) -> QToolButton:
    button = QToolButton(text=text, toolTip=tip)
    button.clicked.connect(lambda *_: action())
    if is_wide:
        button.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
    return button


def as_main(button: QToolButton) -> QToolButton:
    """Marked as the usual thing to press at its step."""
    button.setStyleSheet(_MAIN_BUTTON)
    return button


def row_of(*parts: QWidget | str | None) -> QWidget:
    """Side by side. Text is a label, and None a gap that takes up the spare room."""
    row = QWidget()
    layout = QHBoxLayout(row)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(4)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        else:
            is_wide = is_layer_box(part) and None not in parts
            layout.addWidget(QLabel(part) if isinstance(part, str) else part, int(is_wide))
    return row


class Progress(QWidget):
    """A bar and a button to stop, which are seen only while the work goes on."""

    def __init__(self, stop: Callable[[], Any]) -> None:
        super().__init__()
        self._bar, self.stop = QProgressBar(), tool_button("Stop", "Nothing is kept", stop)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self._bar, 1)
        row.addWidget(self.stop)
        self.hide()

    def begin(self, title: str) -> None:
        self._bar.setFormat(f"{title}: %p%")
        self._bar.setValue(0)
        self.show()

    def show_share(self, done: float) -> None:
        self._bar.setValue(round(100 * done))

    def end(self) -> None:
        self.hide()


class Form(QWidget):
    """Labelled fields, two to a row, which close up when some are hidden."""

    def __init__(self) -> None:
        super().__init__()
        self._grid, self._labels = QGridLayout(self), dict[QWidget, QLabel]()
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(3)
        for column in (1, 3):
            self._grid.setColumnStretch(column, 1)

    def add(self, label: str, field: QWidget) -> None:
        self._labels[field] = QLabel(label, self, toolTip=field.toolTip())
        self._labels[field].setBuddy(field)
        field.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        field.setMinimumWidth(70)
        self._place(field, len(self._labels) - 1)

    def hide_only(self, hidden: Collection[QWidget]) -> None:
        for field, label in self._labels.items():
            for part in (label, field):
                self._grid.removeWidget(part)
                part.setVisible(field not in hidden)
        for index, field in enumerate(each for each in self._labels if each not in hidden):
            self._place(field, index)

    def _place(self, field: QWidget, index: int) -> None:
        row, side = divmod(index, 2)
        self._grid.addWidget(self._labels[field], row, 2 * side)
        self._grid.addWidget(field, row, 2 * side + 1)


class NumberBox(QgsDoubleSpinBox):
    """At its clear value it is empty, and says in grey what that stands for."""

    def __init__(self) -> None:
        super().__init__()
        self._unit = ""
        self.setKeyboardTracking(False)
        self.valueChanged.connect(self._show_unit)

    def set_unset(self, value: float, meaning: str, unit: str) -> None:
        self._unit = unit
        self.setClearValue(value)
        self.lineEdit().setPlaceholderText(meaning)
        self._show_unit()

    def textFromValue(self, value: float) -> str:
        if value == self.clearValue():
            return ""
        text = super().textFromValue(value)
        return str(
            text.rstrip("0").rstrip(self.locale().decimalPoint()) if self.decimals() else text
        )

    def _show_unit(self) -> None:
        self.setSuffix("" if self.value() == self.clearValue() else f" {self._unit}")


_PLAIN = {
    types.CHOICE: QComboBox,
    types.SWITCH: QCheckBox,
    types.NUMBER: NumberBox,
    types.COUNT: QSpinBox,
    types.TEXT: QLineEdit,
}


class LayerBox(QgsMapLayerComboBox):
    """It is left empty when its layer is removed, where QGIS's own would take the next layer.

    `chosen` gives its new layer. QGIS's own signal also comes when only the list has changed.
    """

    chosen = pyqtSignal(object)

    def __init__(self, kinds: Any) -> None:
        super().__init__()
        self.setFilters(kinds)
        self.setExcludedProviders(["wms"])
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setAllowEmptyLayer(True)
        self.setCurrentIndex(0)
        self.model().rowsAboutToBeRemoved.connect(self._let_go)
        self._last = ""
        self.layerChanged.connect(self._note)

    def _note(self, layer: Any) -> None:
        last, self._last = self._last, "" if layer is None else layer.id()
        if self._last != last:
            self.chosen.emit(layer)

    def _let_go(self, _: Any, first: int, last: int) -> None:
        if first <= self.currentIndex() <= last:
            self.setCurrentIndex(0)


def gravity_box() -> LayerBox:
    box = LayerBox(_Filter.RasterLayer | _Filter.PointLayer)
    box.setToolTip("The Bouguer grid, or a layer of stations to be reduced or gridded")
    return box


def raster_box(tip: str) -> LayerBox:
    box = LayerBox(_Filter.RasterLayer)
    box.setToolTip(tip)
    return box


def is_layer_box(widget: Any) -> bool:
    return isinstance(widget, QgsMapLayerComboBox)


def can_show(setting: Setting) -> bool:
    return setting.type in _LAYERS or setting.type in _PLAIN


def default_of(setting: Setting) -> Any:
    return 0 if setting.type == types.CHOICE else setting.default


def make(setting: Setting) -> Any:
    widget = LayerBox(_LAYERS[setting.type]) if setting.type in _LAYERS else _PLAIN[setting.type]()
    configure(widget, setting)
    return widget


def configure(widget: Any, setting: Setting) -> None:
    """Fit a widget to one job's form of a setting, at its default."""
    widget.setToolTip(with_unit(setting))
    low, high = setting.limits
    if setting.type == types.CHOICE:
        widget.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        widget.clear()
        widget.addItems(setting.labels or setting.choices)
    elif setting.type == types.SWITCH:
        widget.setChecked(setting.default)
    elif setting.type == types.COUNT:
        widget.setRange(int(low), int(high))
        widget.setValue(setting.default)
    elif setting.type == types.NUMBER:
        unit, decimals, step, most = _NUMBERS.get(setting.unit, (setting.unit, 2, 1, 1e9))
        widget.setDecimals(decimals)
        widget.setSingleStep(step)
        # Where 0 is a real value, as a top that crops out is, "unknown" is one step below it.
        is_signed = low < 0
        widget.setRange(-most if is_signed else low - step, min(high, most))
        widget.set_unset(0 if is_signed else low - step, _UNSET.get(setting.name, "unknown"), unit)
        set_value(widget, setting.default)
    elif setting.type == types.TEXT:
        widget.clear()


def signal_of(widget: Any) -> Any:
    for name in ("chosen", "currentIndexChanged", "valueChanged", "toggled"):
        if hasattr(widget, name):
            return getattr(widget, name)
    return widget.editingFinished


def value_of(widget: Any) -> Any:
    """None for a setting that is not given."""
    if is_layer_box(widget):
        return widget.currentLayer()
    if isinstance(widget, QComboBox):
        return widget.currentIndex()
    if isinstance(widget, QCheckBox):
        return widget.isChecked()
    if isinstance(widget, QLineEdit):
        return widget.text() or None
    is_unknown = isinstance(widget, QgsDoubleSpinBox) and widget.value() == widget.clearValue()
    return None if is_unknown else widget.value()


def set_value(widget: Any, value: Any) -> None:
    if is_layer_box(widget):
        widget.setLayer(value)
    elif isinstance(widget, QComboBox):
        widget.setCurrentIndex(value)
    elif isinstance(widget, QCheckBox):
        widget.setChecked(value)
    elif isinstance(widget, QLineEdit):
        widget.setText(value or "")
    else:
        widget.setValue(widget.clearValue() if value is None else value)
