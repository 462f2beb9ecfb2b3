"""The dock: draw a line, see its section, keep it."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Callable

import numpy as np
from qgis.core import QgsApplication, QgsProject, QgsVectorLayer, QgsWkbTypes
from qgis.gui import QgsDockWidget, QgsScrollArea
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QMenu,
    QSplitter,
    QTabWidget,
    QToolButton,
    QWidget,
)

from ..processing_algs.adapters.lines import parts_of
from ..processing_algs.adapters.projector import known
from ..qgis_gravity.errors import InputError
from ..qgis_gravity.example.geology import geology_lines
from .answer import GRID_THEM, MODEL_IT, REDUCE_THEM, Answer
from .controls import Controls
from .example import load_example
from .keeping import Keeping
from .kept.history import History
from .kept.keeper import Keeper
from .kept.lines import kept_lines
from .kept.list_view import LineList
from .kept.storage import LINES, ROLE, kept_layers
from .kept.watcher import Watcher
from .line_tool import LineTool
from .messages import TITLE, Messages
from .model.form import ModelForm
from .plot.view import SectionView
from .relief import style_with_relief
from .saving import Saver
from .session import Session
from .stations import open_dialog
from .tasks import Result
from .widgets import tool_button
from .working_view import WorkingView

_NEAR_LINE = 25  # pixels within which the map's cursor shows in the section


class Panel(QgsDockWidget):
    def __init__(self, iface: Any, keeper: Keeper, watcher: Watcher) -> None:
        super().__init__(TITLE, iface.mainWindow())
        self.setObjectName("GravityProfilerPanel")
        self._iface, self._canvas, self._project = iface, iface.mapCanvas(), QgsProject.instance()
        self._messages = Messages(iface)
        self.controls, self.section, self.working, self.answer = (
            Controls(),
            SectionView(),
            WorkingView(),
            Answer(),
        )
        self.tool, self.history = (
            LineTool(self._canvas, self._crs_for_line),
            History(self._project, keeper, self),
        )
        self.session = Session(self.controls, self.tool, self.section, self.answer, self)
        self.model = ModelForm(self.session.editor, self.session.hand)
        self.lines = LineList(self._project, self.history, self._messages)
        self._saver = Saver(self.session, self._messages, self)
        self.keeping = keeping = Keeping(
            self.session, self.controls, self.tool, self.history, self.lines, self._messages
        )
        self.tool.may_replace = lambda: keeping.may_leave(keeps_settings=True)
        self.buttons: dict[str, Any] = {}
        self._lay_out()
        self._connections = [
            (self.session.changed, self._show_state),
            (self.session.editor.refused, self._messages.warn),
            (self.model.fit_wanted, self._messages.reporting(self.session.adjust_model)),
            (self.answer.followed, self._follow_offer),
            (self.session.changed, keeping.note_work),
            (self.lines.chosen, keeping.open),
            (self.lines.renamed, keeping.follow_rename),
            (self.lines.replaced, keeping.show_as_stored),
            (self.lines.export_wanted, self._messages.reporting(self._saver.export_all)),
            (self.history.changed, keeping.check_opened),
            (self.section.hovered, self._show_cursor),
            (self.toggleViewAction().toggled, self._toggled),
            (watcher.edited, self.history.clear),
            (self._canvas.xyCoordinates, self._follow_map),
            (self._canvas.selectionChanged, self._follow_selection),
            (self._canvas.destinationCrsChanged, self._redraw_line),
            (self._project.layersAdded, self.controls.list_layers),
            (self._project.layersRemoved, self._layers_removed),
            (self._project.cleared, self._clear),
            (self._project.writeProject, lambda _: keeping.save()),
            (self._project.readProject, lambda _: self._recall()),
        ]
        for signal, slot in self._connections:
            signal.connect(slot)
        self._keeper, keeper.in_panel = keeper, self.controls.layers
        self._recall()

    def _lay_out(self) -> None:
        menu, bar, session = QMenu(self), QHBoxLayout(), self.session

        def button(text: str, tip: str, action: Callable[[], Any]) -> QToolButton:
            self.buttons[text] = tool_button(text, tip, self._messages.reporting(action))
            return self.buttons[text]

        for text, action in (
            ("Use selected line", self._use_selected),
            (
                "Colour the grid, with relief",
                lambda: style_with_relief(
                    self._project, self.controls.fields["RASTER"].currentLayer()
                ),
            ),
            ("Copy profile", self._saver.copy_profile),
            ("Save profile...", self._saver.save_profile),
        ):
            self.buttons[text] = menu.addAction(text, self._messages.reporting(action))
        more = QToolButton(text="More", popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        more.setMenu(menu)
        add, update, export = map(
            self._messages.reporting,
            (self.keeping.add, self.keeping.update, self._saver.export_section),
        )
        for widget in (
            button(
                "Draw line", "Click its points on the map. Drag a vertex to move it.", self._draw
            ),
            self.controls.fields["RASTER"],
            self.controls.job,
            button(
                "Add to map",
                "Keep this as a new line, with its results and its settings.",
                lambda: session.when_ready(add),
            ),
            button(
                "Update", "Replace the kept line with this one.", lambda: session.when_ready(update)
            ),
            button(
                "Export section",
                "Save it as PDF, PNG, SVG or DXF, or its blocks for GMT.",
                lambda: session.when_ready(export),
            ),
            more,
            button("Load example", "Add a synthetic survey to the project.", self._load_example),
        ):
            bar.addWidget(widget, int(widget is self.controls.fields["RASTER"]))
        self.buttons["Draw line"].setCheckable(True)
        self.tool.setButton(self.buttons["Draw line"])

        scroll, self.side, self.tabs = QgsScrollArea(), QTabWidget(), QTabWidget()
        self.controls.top.insertWidget(0, self.model)
        scroll.setWidget(self.controls)
        scroll.setWidgetResizable(True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setVerticalOnly(True)
        for tabs, pages in (
            (self.side, {"Settings": scroll, "Lines": self.lines}),
            (self.tabs, {"Section": self.section, "Working": self.working}),
        ):
            tabs.setTabPosition(QTabWidget.TabPosition.West)
            tabs.setDocumentMode(True)
            for title, page in pages.items():
                tabs.addTab(page, title)
        splitter, body = QSplitter(Qt.Orientation.Horizontal), QWidget()
        for stretch, widget in zip((0, 1, 0), (self.side, self.tabs, self.answer.details)):
            splitter.addWidget(widget)
            splitter.setStretchFactor(splitter.count() - 1, stretch)
        splitter.setSizes([290, 800, 240])
        splitter.setMinimumHeight(270)
        grid = QGridLayout(body)
        grid.setContentsMargins(2, 0, 2, 2)
        grid.setSpacing(2)
        grid.addLayout(bar, 0, 0)
        grid.addWidget(splitter, 1, 0)
        grid.addWidget(self.answer, 2, 0)
        grid.setRowStretch(1, 1)
        self.setWidget(body)

    def shut_down(self) -> None:
        self.keeping.shut_down()
        for signal, slot in self._connections:
            signal.disconnect(slot)
        for each in (self.session, self.lines.worker, self._saver.worker):
            each.shut_down()
        self.tool.remove_from_canvas()
        self._keeper.in_panel = list

    @property
    def result(self) -> Result | None:
        return self.session.result

    @property
    def is_busy(self) -> bool:
        return self.session.is_busy or self.lines.worker.is_busy or self._saver.worker.is_busy

    def _show_state(self) -> None:
        session, result = self.session, self.result
        may_come = result is not None or (session.is_busy and self.tool.vertices is not None)
        is_changed = may_come and not (result and result.request is None)
        self.buttons["Add to map"].setEnabled(is_changed)
        self.buttons["Export section"].setEnabled(may_come)
        self.buttons["Update"].setVisible(session.opened is not None)
        self.buttons["Update"].setEnabled(is_changed)
        self.buttons["Update"].setText(f"Update {(session.opened or '')[:16]}".replace("&", "&&"))
        self.model.setVisible(session.is_modelling)
        self.model.setEnabled(session.preview is not None)
        self.working.show_fits(result.fits if result else {})
        self._show_stretch()

    def _show_stretch(self) -> None:
        preview, stretch = self.session.preview, self.session.stretch
        self.tool.show_stretch(
            preview.profile.between(*stretch).points if preview and stretch else None
        )

    def _recall(self) -> None:
        self.controls.list_layers()
        self.keeping.restore()
        self.lines.refresh()

    def _follow_offer(self, target: str) -> None:
        if target == MODEL_IT[1]:
            self.session.model_result()
        elif target in (REDUCE_THEM[1], GRID_THEM[1]):
            self.dialog = open_dialog(target, self.controls.fields)
        else:
            contrast = self.controls.fields["DENSITY_CONTRAST"]
            given = contrast.value()
            self.controls.choose(*target.split("/"))
            contrast.setValue(given or contrast.value())

    def _crs_for_line(self, crs: Any) -> Any:
        """That of the kept lines, so that a line is kept exactly as it was fitted."""
        kept = kept_layers(self._project, LINES)
        return kept[0].crs() if kept and crs is not None else crs

    def _show_cursor(self, distance: float | None) -> None:
        track = self.session.preview and self.session.preview.profile.track
        self.section.show_cursor(distance)
        self.tool.mark(track.locate(distance) if track and distance is not None else None)

    def _follow_map(self, point: Any) -> None:
        if self.session.preview and self.isVisible() and not self.tool.is_dragging:
            track = self.session.preview.profile.route
            distance, _ = track.project(*self.tool.from_map(point))
            is_near = (
                np.isfinite(distance)
                and self.tool.pixels_from(track.locate(distance), point)[0] <= _NEAR_LINE
            )
            self._show_cursor(distance if is_near else None)

    def _follow_selection(self, layer: Any) -> None:
        if self.isVisible() and _is_lines(layer) and layer.selectedFeatureCount() == 1:
            self._take_line(layer)

    def _take_line(self, layer: QgsVectorLayer) -> None:
        """A kept line, or any of its results, brings back that line."""
        feature = next(layer.getSelectedFeatures())
        if layer.customProperty(ROLE) and str(feature["line_id"]) in kept_lines(self._project):
            self.keeping.open(str(feature["line_id"]))
            return
        parts = [part for part in parts_of(feature.geometry()) if len(part) > 1]
        if len(parts) > 1:
            self._messages.warn("This line has several parts, and the first is shown.")
        self.tool.offer_line(parts[0] if parts else None, known(layer.crs()))

    def _redraw_line(self) -> None:
        self.tool.redraw()
        self._show_stretch()

    def _layers_removed(self, _: Any) -> None:
        for worker in (self.session.sampler, self.session.fitter, self.lines.worker):
            worker.close_grids()
        self.controls.list_layers()
        self.lines.refresh()

    def _clear(self) -> None:
        self.lines.worker.forget()
        self.keeping.forget()
        self.history.clear()

    def _toggled(self, is_open: bool) -> None:
        """Work that has not been kept is left as it is."""
        if not is_open:
            self._canvas.unsetMapTool(self.tool)
            self.session.finish_requests()
            if not self.keeping.has_work():
                self.tool.set_line(None)

    def _draw(self) -> None:
        self._canvas.setMapTool(self.tool)
        self.buttons["Draw line"].setChecked(True)
        self._canvas.setFocus()

    def _use_selected(self) -> None:
        layer = self._iface.activeLayer()
        if not _is_lines(layer) or layer.selectedFeatureCount() != 1:
            raise InputError("Select one line in the active layer first.")
        self._take_line(layer)

    def _load_example(self) -> None:
        if not self.keeping.may_leave():
            return
        folder = Path(QgsApplication.qgisSettingsDirPath()) / "gravity_profiler" / "example"
        layers = load_example(self._project, folder)
        gravity = layers["geology"]
        self.controls.fields["RASTER"].setLayer(gravity)
        self.controls.choose("tops")  # whose wells these are
        self.controls.fields["WELLS"].setLayer(layers["wells"])
        self.controls.choose("bodies")
        self._canvas.setExtent(
            self._canvas.mapSettings().layerExtentToOutputExtent(gravity, gravity.extent())
        )
        self._canvas.refresh()
        self.tool.set_line(geology_lines("bodies")["Pluton"], gravity.crs())
        self._draw()


def _is_lines(layer: Any) -> bool:
    return (
        isinstance(layer, QgsVectorLayer)
        and layer.geometryType() == QgsWkbTypes.GeometryType.LineGeometry
    )
