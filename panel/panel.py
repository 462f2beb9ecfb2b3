"""The dock: from stations to a report, with the line's section always in view."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, Callable

from qgis import processing
from qgis.core import QgsProject, QgsRasterLayer
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QStackedWidget

from ..qgis_gravity.example import example_lines
from ..qgis_gravity.example.geology import geology_lines
from .answer import GRID_THEM, MODEL_IT, REDUCE_THEM, Answer
from .controls import Controls
from .example import GEOLOGY, IDEAL, example_folder, is_written, load_example, write_example
from .finding import Finder
from .keeping import Keeping
from .kept.history import History
from .kept.keeper import Keeper
from .kept.list_view import LineList
from .kept.storage import LINES, kept_layers
from .kept.watcher import Watcher
from .layout import Body
from .line_tool import LineTool
from .map_link import MapLink
from .map_view import MapView
from .messages import TITLE, Messages
from .model.form import ModelForm
from .pages import make_buttons, pages_of
from .plot.view import SectionView
from .relief import highest_of, over_grid, style_with_relief
from .reporting import Reporter
from .saving import Saver
from .session import Session
from .slices import Slices
from .stations import open_dialog
from .steps import StepBar
from .tasks import Result
from .widgets import row_of
from .worker import Worker
from .working_view import WorkingView

_ALONG = Qt.DockWidgetArea.TopDockWidgetArea, Qt.DockWidgetArea.BottomDockWidgetArea


class Panel(QgsDockWidget):
    def __init__(self, iface: Any, keeper: Keeper, watcher: Watcher) -> None:
        super().__init__(TITLE, iface.mainWindow())
        self.setObjectName("GravityProfilerPanel")
        self._iface, self._canvas, self._project = iface, iface.mapCanvas(), QgsProject.instance()
        self._messages = messages = Messages(iface)
        self.controls = controls = Controls()
        self.steps, self.section, self.answer = StepBar(), SectionView(), Answer()
        self.working, self._views = WorkingView(), QStackedWidget()
        self.tool = LineTool(self._canvas, self._crs_for_line)
        self.history = history = History(self._project, keeper, messages, self)
        self.session = session = Session(controls, self.tool, self.section, self.answer, self)
        self.model = ModelForm(session.editor, session.hand)
        self.lines = LineList(self._project, history, messages)
        self.view, self.slices = MapView(controls, messages, self), Slices(controls.density)
        self.finder = Finder(controls, history, self.slices, messages, self._canvas)
        self.reporter = Reporter(iface, history, messages, self)
        self._saver, self._writer = Saver(session, controls.density, messages, self), Worker(self)
        self.keeping = keeping = Keeping(
            session, controls, self.tool, history, self.lines, messages
        )
        self._link = MapLink(self, session, self.tool, self.section, keeping, messages)
        self.tool.may_replace = lambda: keeping.may_leave(keeps_settings=True)
        #: The parts that work in the background.
        self._workers: list[Any] = [session, self.lines.refitter, self._saver.worker, self._writer]
        self._workers += [self.view, self.finder, self.reporter, history]
        actions = self._actions().items()
        self.buttons = make_buttons({text: messages.reporting(each) for text, each in actions})
        self._lay_out()
        self._connections = [
            *self._link.connections,
            (session.changed, self._show_state),
            (session.changed, keeping.note_work),
            (self.tool.replaced, lambda: self.lines.select(None)),
            (session.editor.refused, self._refuse),
            (self.model.fit_wanted, session.adjust_model),
            (self.steps.tabBarClicked, self._step_clicked),
            (controls.job.activated, lambda _: self._show_model_tools()),
            (controls.fields["RASTER"].chosen, lambda _: self._show_first_step()),
            (self._writer.answered, self._show_example),
            (self.finder.found, self._show_found),
            (self.answer.followed, self._follow_offer),
            (self.lines.chosen, keeping.open),
            (self.lines.renamed, keeping.follow_rename),
            (self.lines.replaced, keeping.show_as_stored),
            (history.changed, keeping.check_opened),
            (history.changed, self._link.note_change),
            (self.toggleViewAction().toggled, self._toggled),
            (watcher.edited, history.clear),
            (self._project.layersAdded, controls.list_layers),
            (self._project.layersAdded, self.slices.refresh),
            (self._project.layerTreeRoot().visibilityChanged, self.slices.refresh),
            (self._project.layersRemoved, self._layers_removed),
            (self._project.cleared, self._clear),
            (self._project.writeProject, lambda _: keeping.save()),
            (self._project.readProject, lambda _: self._recall()),
        ]
        for signal, slot in self._connections:
            signal.connect(slot)
        self._keeper = keeper
        keeper.in_panel = lambda: [*controls.layers(), *self.view.layers()]
        self._recall()

    def _actions(self) -> dict[str, Callable[[], Any]]:
        """By the text of their buttons."""

        def when_ready(action: Callable[[], None]) -> Callable[[], None]:
            return partial(self.session.when_ready, self._messages.reporting(action))

        return {
            "Reduce stations": partial(self._follow_offer, REDUCE_THEM[1]),
            "Grid stations": partial(self._follow_offer, GRID_THEM[1]),
            "Import grid": partial(self._open_dialog, "importgrid"),
            "Load example": partial(self._load_example, GEOLOGY),
            "Trace edges": partial(self._open_dialog, "traceedges", "RASTER", "UNITS"),
            "Euler depths": partial(self._open_dialog, "eulerdepths", "RASTER", "UNITS", "DEM"),
            "Add relief": lambda: style_with_relief(self._project, self._grid),
            "Find bodies": self.finder.find_bodies,
            "Model only": self.finder.make_model,
            "Draw line": self._draw,
            "Export section": when_ready(self._saver.export_section),
            "Copy profile": self._saver.copy_profile,
            "Save profile": self._saver.save_profile,
            "Working": self._show_working,
            "Write report": self.reporter.write,
            "Restyle": self.reporter.restyle,
            "Export all": self._saver.export_all,
            "Add to map": when_ready(self.keeping.add),
            "Update": when_ready(self.keeping.update),
            "Use selected line": lambda: self._link.use_selected(self._iface.activeLayer()),
            "Load the synthetic survey": partial(self._load_example, GEOLOGY),
            "Load ideal bodies": partial(self._load_example, IDEAL),
        }

    def _lay_out(self) -> None:
        self.tool.setButton(self.buttons["Draw line"])
        self._views.addWidget(self.section)
        self._views.addWidget(self.working)
        for text in ("Update", "Add to map"):
            self.answer.row.addWidget(self.buttons[text])
        heading = row_of(self.controls.fields["RASTER"], self.view.box, self.buttons["More"])
        body = Body(heading, self.steps, pages_of(self), self._views, self.answer)
        self.dockLocationChanged.connect(lambda area: body.set_wide(area in _ALONG))
        self.setWidget(body)

    def shut_down(self) -> None:
        self.history.finish()
        self.keeping.shut_down()
        for signal, slot in self._connections:
            signal.disconnect(slot)
        for each in self._workers:
            each.shut_down()
        self.tool.remove_from_canvas()
        self._keeper.in_panel = list

    @property
    def result(self) -> Result | None:
        return self.session.result

    @property
    def is_busy(self) -> bool:
        return any(each.is_busy for each in self._workers)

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

    def _recall(self) -> None:
        self.controls.list_layers()
        self.keeping.restore()
        self.view.recall()
        self.slices.refresh()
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

    def _show_found(self, name: str) -> None:
        """Work in hand is not put aside for it."""
        if not self.keeping.has_work():
            self.keeping.open(name)

    def _open_dialog(self, algorithm: str, *shared: str) -> None:
        """`shared` are the parameters that it takes from the panel."""
        given = {name: each for name, each in self.controls.parameters().items() if name in shared}
        # QGIS adds results just above the active layer, where the grid or its view could hide them.
        cover = self._grid and highest_of(self._project, over_grid(self._project, self._grid))
        if cover:
            self._iface.setActiveLayer(cover.layer())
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

    def _layers_removed(self, _: Any) -> None:
        for worker in (self.session.sampler, self.session.fitter, self.lines.refitter.worker):
            worker.close_grids()
        self.controls.list_layers()
        self.slices.refresh()
        self.lines.refresh()

    def _clear(self) -> None:
        for each in (self.lines.refitter, self.finder, self.reporter):
            each.stop()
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
