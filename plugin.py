"""The plugin object: it registers the provider, and the button that opens the panel."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QAction

from .panel.kept.storage import is_unsaved, store_while_saving
from .panel.kept.watcher import Watcher
from .processing_algs.errors import missing_package
from .processing_algs.provider import GravityProvider, plugin_icon
from .qgis_gravity.errors import GravityError

_TITLE = "Gravity Profiler"


class GravityProfilerPlugin:
    def __init__(self, iface: Any) -> None:
        self.iface = iface  # None under qgis_process
        self.provider: Any = None
        self.action: Any = None
        self.panel: Any = None
        self.watcher: Any = None

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = GravityProvider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()
        self.action = QAction(plugin_icon(), _TITLE, self.iface.mainWindow())
        self.action.setObjectName("GravityProfilerAction")
        self.action.setCheckable(True)
        self.action.triggered.connect(self._show_panel)
        self.iface.addToolBarIcon(self.action)
        self.iface.addPluginToRasterMenu(_TITLE, self.action)
        QgsProject.instance().writeMapLayer.connect(self._store_kept_layers)
        self.watcher = Watcher(QgsProject.instance())
        self.watcher.warned.connect(lambda text: self.iface.messageBar().pushWarning(_TITLE, text))

    def unload(self) -> None:
        if self.panel is not None:
            self.panel.shut_down()
            self.iface.removeDockWidget(self.panel)
            self.panel.deleteLater()
        if self.action is not None:
            QgsProject.instance().writeMapLayer.disconnect(self._store_kept_layers)
            self.watcher.shut_down()
            self.iface.removeToolBarIcon(self.action)
            self.iface.removePluginRasterMenu(_TITLE, self.action)
            self.action.deleteLater()
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider)
        self.provider = self.action = self.panel = self.watcher = None

    def _store_kept_layers(self, layer: Any, element: Any, document: Any) -> None:
        """Here and not in the panel, which may be closed when the project is saved."""
        try:
            if is_unsaved(layer):
                store_while_saving(QgsProject.instance(), layer, element, document)
        except GravityError as error:
            self.iface.messageBar().pushCritical(
                _TITLE,
                f"The layer {layer.name()} is still temporary, and will be lost when the project "
                f"is closed. {error}",
            )

    def _show_panel(self, wanted: bool) -> None:
        if self.panel is None:
            try:
                from .panel.panel import Panel
            except ImportError as error:
                self.iface.messageBar().pushCritical(_TITLE, missing_package(error))
                self.action.setChecked(False)
                return
            self.panel = Panel(self.iface, self.watcher)
            self.iface.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, self.panel)
            self.panel.toggleViewAction().toggled.connect(self.action.setChecked)
        self.panel.setUserVisible(wanted)
