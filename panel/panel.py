"""The dock: draw a line, see its section, keep it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, Callable

import numpy as np
from qgis import processing
from qgis.core import QgsProject, QgsRasterLayer, QgsVectorLayer, QgsWkbTypes
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QMenu, QStackedWidget, QToolButton

from ..processing_algs.adapters.lines import parts_of
from ..processing_algs.adapters.projector import known
from ..qgis_gravity.errors import InputError
from ..qgis_gravity.example import example_lines
from ..qgis_gravity.example.geology import geology_lines
from .answer import GRID_THEM, MODEL_IT, REDUCE_THEM, Answer
from .controls import Controls
from .example import GEOLOGY, IDEAL, example_folder, is_written, load_example, write_example
from .keeping import Keeping
from .kept.history import History
from .kept.keeper import Keeper
from .kept.lines import kept_lines
from .kept.list_view import LineList
from .kept.storage import LINES, ROLE, kept_layers
from .kept.watcher import Watcher
from .layout import Body
from .line_tool import LineTool
from .map_view import MapView
from .messages import TITLE, Messages
from .model.form import ModelForm
from .plot.view import SectionView
from .relief import style_with_relief
from .saving import Saver
from .session import Session
from .stations import open_dialog
from .steps import StepBar
from .tasks import Result
from .widgets import as_main, row_of, tool_button
from .worker import Worker
from .working_view import WorkingView

_NEAR_LINE = 25  # pixels within which the map's cursor shows in the section
_ALONG = Qt.DockWidgetArea.TopDockWidgetArea, Qt.DockWidgetArea.BottomDockWidgetArea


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
            History(self._project, keeper, self._messages, self),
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
        self.steps, self._writer = StepBar(), Worker(self)
        self.view = MapView(self.controls, self._messages, self)
        self._make_buttons()
        self._lay_out()
        self._connections = [
            (self.session.changed, self._show_state),
            (self.session.editor.refused, self._refuse),
            (self.model.fit_wanted, self.session.adjust_model),
            (self.steps.tabBarClicked, self._step_clicked),
            (self.controls.job.activated, lambda _: self._show_model_tools()),
            (self.controls.fields["RASTER"].layerChanged, lambda _: self._show_first_step()),
            (self._writer.answered, self._show_example),
            (self.answer.followed, self._follow_offer),
            (self.session.changed, keeping.note_work),
            (self.lines.chosen, keeping.open),
            (self.lines.renamed, keeping.follow_rename),
            (self.lines.replaced, keeping.show_as_stored),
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
        self._keeper, keeper.in_panel = (
            keeper,
            lambda: [*self.controls.layers(), *self.view.layers()],
        )
        self._recall()

    def _make_buttons(self) -> None:
        saver, reporting = self._saver, self._messages.reporting

        def when_ready(action: Callable[[], None]) -> Callable[[], None]:
            return partial(self.session.when_ready, reporting(action))

        for text, tip, action in (
            (
                "Reduce stations",
                "From observed gravity to a Bouguer anomaly",
                partial(self._follow_offer, REDUCE_THEM[1]),
            ),
            (
                "Grid stations",
                "From a Bouguer anomaly at points to a grid",
                partial(self._follow_offer, GRID_THEM[1]),
            ),
            (
                "Import grid",
                "A Geosoft, GXF or XYZ grid that QGIS cannot open",
                partial(self._open_dialog, "importgrid"),
            ),
            (
                "Load example",
                "Add a synthetic survey to the project",
                partial(self._load_example, GEOLOGY),
            ),
            (
                "Colour, with relief",
                "Give the grid a gravity palette and shading",
                lambda: style_with_relief(self._project, self._grid),
            ),
            (
                "Draw line",
                "Click its points on the map, and double-click to end. Drag a vertex to move it",
                self._draw,
            ),
            (
                "Working",
                "The method's own table and plot, in place of the section",
                self._show_working,
            ),
            (
                "Export section",
                "Save it as PDF, PNG, SVG or DXF, or its blocks for GMT",
                when_ready(saver.export_section),
            ),
            ("Copy profile", "As a table, for a spreadsheet", saver.copy_profile),
            ("Save profile", "As a CSV file", saver.save_profile),
            ("Export all", "The sections alone, as one PDF", saver.export_all),
            (
                "Add to map",
                "Keep this as a new line, with its results and its settings",
                when_ready(self.keeping.add),
            ),
            ("Update", "Replace the kept line with this one", when_ready(self.keeping.update)),
        ):
            self.buttons[text] = tool_button(text, tip, reporting(action))
        menu = QMenu(self)
        for text, action in (
            ("Use selected line", self._use_selected),
            ("Load the synthetic survey", partial(self._load_example, GEOLOGY)),
            ("Load ideal bodies", partial(self._load_example, IDEAL)),
        ):
            self.buttons[text] = menu.addAction(text, reporting(action))
        self.buttons["More"] = QToolButton(
            text="More", popupMode=QToolButton.ToolButtonPopupMode.InstantPopup
        )
        self.buttons["More"].setMenu(menu)
        for text in ("Draw line", "Working"):
            self.buttons[text].setCheckable(True)
        as_main(self.buttons["Add to map"])
        self.tool.setButton(self.buttons["Draw line"])

    def _lay_out(self) -> None:
        controls = self.controls

        def row(*parts: Any) -> Any:
            return row_of(*(self.buttons.get(each, each) for each in parts))

        pages = {
            "Stations": [
                row("Reduce stations", "Grid stations", "Import grid", None, "Load example")
            ],
            "Map": [
                row("Height of the view", self.view.height, None, "Colour, with relief"),
                controls.of_grid,
            ],
            "Bodies": [self.lines],
            "Line": [row("Draw line", " Fit", controls.job, None, controls.more), controls],
            "Section": [
                row("Export section", "Copy profile", "Save profile", None, "Working"),
                self.model,
            ],
            "Report": [row("Export all", None), self.lines],
        }
        self._views = QStackedWidget()
        self._views.addWidget(self.section)
        self._views.addWidget(self.working)
        for text in ("Update", "Add to map"):
            self.answer.row.addWidget(self.buttons[text])
        heading = row(controls.fields["RASTER"], self.view.box, "More")
        body = Body(heading, self.steps, pages, self._views, self.answer)
        self.dockLocationChanged.connect(lambda area: body.set_wide(area in _ALONG))
        self.setWidget(body)

    def shut_down(self) -> None:
        self.history.shut_down()
        self.keeping.shut_down()
        for signal, slot in self._connections:
            signal.disconnect(slot)
        for each in (
            self.session,
            self.lines.refitter,
            self._saver.worker,
            self._writer,
            self.view,
        ):
            each.shut_down()
        self.tool.remove_from_canvas()
        self._keeper.in_panel = list

    @property
    def result(self) -> Result | None:
        return self.session.result

    @property
    def is_busy(self) -> bool:
        parts = (
            self.session,
            self.history,
            self.lines.refitter,
            self._saver.worker,
            self._writer,
            self.view,
        )
        return any(each.is_busy for each in parts)

    @property
    def _grid(self) -> Any:
        return self.controls.fields["RASTER"].currentLayer()

    def _show_state(self) -> None:
        session, result = self.session, self.result
        may_come = result is not None or (session.is_busy and self.tool.vertices is not None)
        is_changed = may_come and not (result and result.request is None)
        self.buttons["Add to map"].setEnabled(is_changed)
        self.buttons["Export section"].setEnabled(may_come)
        self.buttons["Update"].setVisible(session.opened is not None)
        self.buttons["Update"].setEnabled(is_changed)
        self.buttons["Update"].setText(f"Update {(session.opened or '')[:16]}".replace("&", "&&"))
        for text in ("Copy profile", "Save profile"):
            self.buttons[text].setEnabled(session.preview is not None)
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
        self.view.recall()
        self.lines.refresh()
        self._show_first_step()

    def _show_first_step(self) -> None:
        """The one that a newcomer needs next. A user who is further on is left there."""
        if not isinstance(self._grid, QgsRasterLayer):
            self.steps.go_to("Stations")
        elif self.steps.step == "Stations":
            self.steps.go_to("Bodies" if self.tool.vertices is None else "Line")

    def _step_clicked(self, index: int) -> None:
        if self.steps.tabText(index) == "Line":
            self._draw()
        if self.steps.tabText(index) != "Section" and self.buttons["Working"].isChecked():
            self.buttons["Working"].click()

    def _show_working(self) -> None:
        self._views.setCurrentIndex(int(self.buttons["Working"].isChecked()))

    def _show_model_tools(self) -> None:
        if self.session.is_modelling:
            self.steps.go_to("Section")

    def _refuse(self, reason: str) -> None:
        self._messages.warn_until(reason, self.session.editor.committed)

    def _open_dialog(self, algorithm: str, **given: Any) -> None:
        self.dialog = processing.createAlgorithmDialog(f"gravity:{algorithm}", given)
        self.dialog.show()

    def _follow_offer(self, target: str) -> None:
        if target == MODEL_IT[1]:
            self.session.model_result()
            self._show_model_tools()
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
        for worker in (self.session.sampler, self.session.fitter, self.lines.refitter.worker):
            worker.close_grids()
        self.controls.list_layers()
        self.lines.refresh()

    def _clear(self) -> None:
        self.lines.refitter.stop()
        self._writer.forget()
        self.view.reset()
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

    def _load_example(self, names: Sequence[str]) -> None:
        folder = example_folder()

        def write(_: Any) -> Sequence[str]:
            write_example(folder)
            return names

        if is_written(folder):
            self._show_example(names)
        else:
            self.answer.say("Making the example...", is_busy=True)
            self._writer.submit(write)

    def _show_example(self, names: Sequence[str] | str) -> None:
        """Text is the reason why it could not be written."""
        if isinstance(names, str):
            self.answer.say(names, "failed")
            return
        if not self.keeping.may_leave():
            return
        layers, fields = load_example(self._project, example_folder(), names), self.controls.fields
        grid = layers[names[0]]
        fields["RASTER"].setLayer(grid)
        if "wells" in layers:
            self.controls.choose("tops")  # whose wells these are
            fields["WELLS"].setLayer(layers["wells"])
        self.controls.choose("bodies" if names == GEOLOGY else "sources")
        lines = geology_lines("bodies") if names == GEOLOGY else example_lines("sources")
        self._canvas.setExtent(
            self._canvas.mapSettings().layerExtentToOutputExtent(grid, grid.extent())
        )
        self._canvas.refresh()
        self.tool.set_line([*lines.values()][-1], grid.crs())
        self.steps.go_to("Line")
        self._draw()


def _is_lines(layer: Any) -> bool:
    return (
        isinstance(layer, QgsVectorLayer)
        and layer.geometryType() == QgsWkbTypes.GeometryType.LineGeometry
    )
