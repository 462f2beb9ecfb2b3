"""Where the panel opens in QGIS's window."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsSettings
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDockWidget

_SETTING = "gravity_profiler/dock"
_Area = Qt.DockWidgetArea
_AREAS = {
    "right": _Area.RightDockWidgetArea,
    "left": _Area.LeftDockWidgetArea,
    "top": _Area.TopDockWidgetArea,
    "bottom": _Area.BottomDockWidgetArea,
}

#: QGIS's own docks that open on the right, where they would take half of the panel's height.
_TALL = "ProcessingToolbox", "LayerStyling", "IdentifyResultsDock"


def dock(iface: Any, panel: Any) -> None:
    """Where the user last put it; at first beside the map, since screens are wider than tall.

    It takes half of the map's room.
    """
    window = iface.mainWindow()
    room = window.centralWidget().size()  # the map's, or that of the welcome page
    side = QgsSettings().value(_SETTING, "right")
    area = _AREAS.get(side, _AREAS["right"])
    others = [
        each
        for each in window.findChildren(QDockWidget)
        if each.objectName() in _TALL and window.dockWidgetArea(each) == area
        if not each.isFloating()
    ]
    width = room.width() + max((each.width() for each in others if each.isVisible()), default=0)
    iface.addDockWidget(area, panel)
    for each in others:
        window.tabifyDockWidget(panel, each)
    if side in ("top", "bottom"):
        window.resizeDocks([panel], [room.height() // 2], Qt.Orientation.Vertical)
    else:
        window.resizeDocks([panel], [width // 2], Qt.Orientation.Horizontal)
    panel.dockLocationChanged.connect(_remember)


def _remember(area: Any) -> None:
    for side in (side for side, each in _AREAS.items() if each == area):
        QgsSettings().setValue(_SETTING, side)
