"""A widget for each type of setting. Their values are those of the Processing parameters."""

from __future__ import annotations

from typing import Any, Callable

from qgis.core import Qgis, QgsMapLayerProxyModel
from qgis.gui import QgsDoubleSpinBox, QgsMapLayerComboBox
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QLineEdit,
    QSizePolicy,
    QSpinBox,
    QToolButton,
)

from ..processing_algs.job_settings import with_unit
from ..qgis_gravity.workflows.shared import settings as types
from ..qgis_gravity.workflows.shared.settings import Setting

_Filter = getattr(Qgis, "LayerFilter", None) or QgsMapLayerProxyModel.Filter  # moved in 3.34
_LAYERS = {
    types.TABLE: _Filter.PointLayer | _Filter.NoGeometry,
    types.LINES: _Filter.LineLayer,
    types.POLYGONS: _Filter.PolygonLayer,
}
_PLAIN = {
    types.CHOICE: QComboBox,
    types.SWITCH: QCheckBox,
    types.NUMBER: QgsDoubleSpinBox,
    types.COUNT: QSpinBox,
    types.TEXT: QLineEdit,
}

#: By unit: how it is shown, the decimals, the step, and the size that no value exceeds.
_NUMBERS = {
    "g/cm3": ("g/cm\N{SUPERSCRIPT THREE}", 2, 0.05, 5),
    "m": ("m", 0, 50, 1e7),
    "%": ("%", 0, 5, 100),
}
_UNKNOWN = "unknown"


def tool_button(
    text: str, tip: str, action: Callable[[], Any], is_wide: bool = False
) -> QToolButton:
    button = QToolButton(text=text, toolTip=tip)
    button.clicked.connect(lambda *_: action())
    if is_wide:
        button.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
    return button


def show_row(form: QFormLayout, widget: Any, is_shown: bool) -> None:
    for part in (widget, form.labelForField(widget)):
        part.setVisible(is_shown)


class LayerBox(QgsMapLayerComboBox):
    """It is left empty when its layer is removed, where QGIS's own would take the next layer."""

    def __init__(self, kinds: Any) -> None:
        super().__init__()
        self.setFilters(kinds)
        self.setExcludedProviders(["wms"])
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setAllowEmptyLayer(True)
        self.setCurrentIndex(0)
        self.model().rowsAboutToBeRemoved.connect(self._let_go)

    def _let_go(self, _: Any, first: int, last: int) -> None:
        if first <= self.currentIndex() <= last:
            self.setCurrentIndex(0)


def gravity_box() -> LayerBox:
    box = LayerBox(_Filter.RasterLayer | _Filter.PointLayer)
    box.setToolTip("The Bouguer grid, or a layer of stations to be reduced or gridded")
    return box


def raster_box() -> LayerBox:
    return LayerBox(_Filter.RasterLayer)


def is_layer_box(widget: Any) -> bool:
    return isinstance(widget, QgsMapLayerComboBox)


def can_show(setting: Setting) -> bool:
    return setting.type in _LAYERS or setting.type in _PLAIN


def default_of(setting: Setting) -> Any:
    return 0 if setting.type == types.CHOICE else setting.default


def label_of(setting: Setting) -> str:
    return " " if setting.type == types.SWITCH else setting.label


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
        widget.setText(setting.label)
        widget.setChecked(setting.default)
    elif setting.type == types.COUNT:
        widget.setRange(int(low), int(high))
        widget.setValue(setting.default)
    elif setting.type == types.NUMBER:
        unit, decimals, step, most = _NUMBERS[setting.unit]
        widget.setDecimals(decimals)
        widget.setSingleStep(step)
        widget.setSuffix(f" {unit}")
        widget.setKeyboardTracking(False)
        widget.setMinimumWidth(80)
        # Where 0 is a real value, as a top that crops out is, "unknown" is one step below it.
        is_signed = low < 0
        widget.setRange(-most if is_signed else low - step, min(high, most))
        widget.setClearValue(0 if is_signed else low - step, "" if is_signed else _UNKNOWN)
        set_value(widget, setting.default)
    elif setting.type == types.TEXT:
        widget.clear()


def signal_of(widget: Any) -> Any:
    for name in ("layerChanged", "currentIndexChanged", "valueChanged", "toggled"):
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
