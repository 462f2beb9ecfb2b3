"""The plugin object: it registers the provider, and the button that opens the panel."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from typing import Any

from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtCore import QEventLoop, QTimer
from qgis.PyQt.QtWidgets import QAction

from .panel.docking import dock
from .panel.kept.keeper import Keeper
from .panel.kept.storage import DRAFT
from .panel.kept.watcher import Watcher
from .panel.messages import TITLE, Messages
from .processing_algs.errors import missing_package
from .processing_algs.provider import GravityProvider, plugin_icon


def _panel_class() -> Any:
    from .panel.panel import Panel

    return Panel


def _import_aside() -> None:
    """The panel needs scipy and matplotlib, which take a second to load. QGIS goes on meanwhile.

    An error is left for the next import to raise.
    """
    with ThreadPoolExecutor(max_workers=1) as thread:
        future, loop, timer = thread.submit(_panel_class), QEventLoop(), QTimer()
        timer.timeout.connect(lambda: loop.quit() if future.done() else None)
        timer.start(10)
        loop.exec()


class GravityProfilerPlugin:
    def __init__(self, iface: Any) -> None:
        self.iface = iface  # None under qgis_process
        self.provider: Any = None
        self.action: Any = None
        self.panel: Any = None
        self.keeper: Any = None
        self.watcher: Any = None

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = GravityProvider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()
        self.action = QAction(plugin_icon(), TITLE, self.iface.mainWindow())
        self.action.setObjectName("GravityProfilerAction")
        self.action.setCheckable(True)
        self.action.triggered.connect(self._press)
        self.iface.addToolBarIcon(self.action)
        self.iface.addPluginToRasterMenu(TITLE, self.action)
        self._messages = Messages(self.iface)
        self.keeper = Keeper(QgsProject.instance(), self._messages)
        self.watcher = Watcher(QgsProject.instance(), self.keeper.journal, self._messages)
        QgsProject.instance().readProject.connect(self._show_draft)

    def unload(self) -> None:
        if self.panel is not None:
            self.panel.shut_down()
            self.iface.removeDockWidget(self.panel)
            self.panel.deleteLater()
        if self.action is not None:
            QgsProject.instance().readProject.disconnect(self._show_draft)
            self.keeper.shut_down()
            self.watcher.shut_down()
            self.iface.removeToolBarIcon(self.action)
            self.iface.removePluginRasterMenu(TITLE, self.action)
            self.action.deleteLater()
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider)
        self.provider = self.action = self.panel = self.keeper = self.watcher = None

    def _show_draft(self, _: Any) -> None:
        """Work that was saved unfinished is seen only in the panel."""
        if QgsProject.instance().readEntry(*DRAFT)[1]:
            self.action.setChecked(True)
            self._show_panel(True)

    def _press(self, wanted: bool) -> None:
        if self.panel is None:
            self.action.setEnabled(False)
            _import_aside()
            if self.action is None:  # the plugin was unloaded meanwhile
                return
            self.action.setEnabled(True)
        self._show_panel(wanted)

    def _show_panel(self, wanted: bool) -> None:
        if self.panel is None:
            try:
                panel_class = _panel_class()
            except ImportError as error:
                self._messages.warn(missing_package(error))
                self.action.setChecked(False)
                return
            self.panel = panel_class(self.iface, self.keeper, self.watcher)
            dock(self.iface, self.panel)
            self.panel.toggleViewAction().toggled.connect(self.action.setChecked)
        self.panel.setUserVisible(wanted)
