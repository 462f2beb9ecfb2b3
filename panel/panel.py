"""The dock: draw a line, see its section, keep it."""

from __future__ import annotations

import html
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import (
    QgsApplication,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProject,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.gui import QgsDockWidget, QgsScrollArea
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import (
    QFileDialog,
    QFrame,
    QGridLayout,
    QPushButton,
    QSplitter,
    QTabWidget,
    QTextBrowser,
    QWidget,
)

from ..processing_algs.adapters.lines import parts_of
from ..processing_algs.adapters.projector import known
from ..processing_algs.adapters.sampling import Sampling
from ..processing_algs.inputs import Inputs
from ..processing_algs.job_settings import read_job
from ..qgis_gravity.choices import SECTION_FORMATS
from ..qgis_gravity.errors import GravityError, InputError
from ..qgis_gravity.example.geology import geology_lines
from ..qgis_gravity.layers.lines import KEPT_LINES
from ..qgis_gravity.sampling.lines import Line
from ..qgis_gravity.sections.export import staged_sections
from ..qgis_gravity.sections.wording import headline, verdicts
from ..qgis_gravity.workflows.shared.log import Log
from ..qgis_gravity.workflows.shared.verdict import TRY_BODIES, TRY_CONTACT
from .controls import Controls
from .example import load_example
from .figure_view import SectionView
from .fitter import Fitter, Request, Result
from .kept_layers import keep, kept_layer, next_name
from .line_tool import LineTool
from .working_view import WorkingView

_TITLE = "Gravity Profiler"
_HINT = (
    "Choose a gravity raster, press Draw line, and click across an anomaly.\n"
    "A right-click ends the line, and Esc drops it.\n"
    "Drag on the section to fit only part of the line; double-click for all of it.\n\n"
    "New here? Press Load example."
)
_STATUS_COLOURS = {"ok": "#00694D", "doubtful": "#A34700", "failed": "#555555"}
#: Advice in a note, and the link that follows it: its text, and the job and the method.
_SHORTCUTS = {
    TRY_BODIES: ("Fit it as a body", "bodies"),
    TRY_CONTACT: ("Fit it as a contact", "faults/contact"),
}
_NEAR_LINE = 25  # pixels within which the map's cursor shows in the section


class Panel(QgsDockWidget):
    """`result` is the fit that is on show, and None while it is out of date."""

    def __init__(self, iface: Any) -> None:
        super().__init__(_TITLE, iface.mainWindow())
        self.setObjectName("GravityProfilerPanel")
        self._iface, self._canvas, self._project = iface, iface.mapCanvas(), QgsProject.instance()
        self.result: Result | None = None
        self._stretch: tuple[float, float] | None = None
        self._notes: list[tuple[str, str]] = []
        self.controls, self.section, self.working, self.verdict = (
            Controls(),
            SectionView(),
            WorkingView(),
            QTextBrowser(),
        )
        self.fitter, self.tool = Fitter(self), LineTool(self._canvas, self._crs_for_line)
        self.buttons: dict[str, QPushButton] = {}
        self.verdict.setOpenLinks(False)
        self._lay_out()

        # Changes in one turn of the event loop make one fit, after removed layers have gone.
        self._soon = QTimer(self)
        self._soon.setSingleShot(True)
        self._soon.timeout.connect(self._submit)
        self._connections = [
            (self.controls.changed, self.refit),
            (self.verdict.anchorClicked, self._follow_link),
            (self.tool.moved, self.refit),
            (self.tool.replaced, self._fit_whole_line),
            (self.section.narrowed, self._narrow),
            (self.section.hovered, self._show_cursor),
            (self.fitter.answered, self._show),
            (self.toggleViewAction().toggled, self._toggled),
            (self._canvas.xyCoordinates, self._follow_map),
            (self._canvas.selectionChanged, self._follow_selection),
            (self._canvas.destinationCrsChanged, self._redraw_line),
            (self._project.layersRemoved, self._layers_removed),
            (self._project.cleared, self._clear),
        ]
        for signal, slot in self._connections:
            signal.connect(slot)
        self._submit()

    def _lay_out(self) -> None:
        side, scroll = QWidget(), QgsScrollArea()
        scroll.setWidget(self.controls)
        scroll.setWidgetResizable(True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        grid = QGridLayout(side)
        grid.setContentsMargins(4, 2, 0, 2)
        grid.setSpacing(3)
        grid.addWidget(scroll, 1, 0, 1, 6)
        for text, tip, action, place in (
            (
                "Draw line",
                "Click its points on the map. Drag a vertex to move it.",
                self._draw,
                (0, 0, 1, 2),
            ),
            (
                "Use selected",
                "Use the line that is selected in the active layer.",
                self._use_selected,
                (0, 2, 1, 2),
            ),
            (
                "Load example",
                "Add a synthetic survey to the project.",
                self._load_example,
                (0, 4, 1, 2),
            ),
            (
                "Add to map",
                "Keep this line, its results and its settings as layers.",
                self._add_to_map,
                (2, 0, 1, 3),
            ),
            (
                "Export section",
                "Save this section as PDF, PNG, SVG or DXF.",
                self._export,
                (2, 3, 1, 3),
            ),
        ):
            button = self.buttons[text] = QPushButton(text)
            button.setToolTip(tip)
            button.clicked.connect(action)
            grid.addWidget(button, *place)
        self.buttons["Draw line"].setCheckable(True)
        self.tool.setButton(self.buttons["Draw line"])

        self.tabs, splitter = QTabWidget(), QSplitter(Qt.Orientation.Horizontal)
        self.tabs.setTabPosition(QTabWidget.TabPosition.West)
        self.tabs.addTab(self.section, "Section")
        self.tabs.addTab(self.working, "Working")
        for stretch, widget in zip((0, 1, 0), (side, self.tabs, self.verdict)):
            splitter.addWidget(widget)
            splitter.setStretchFactor(splitter.count() - 1, stretch)
        splitter.setSizes([310, 900, 270])
        splitter.setMinimumHeight(330)
        self.setWidget(splitter)

    def shut_down(self) -> None:
        for signal, slot in self._connections:
            signal.disconnect(slot)
        self._soon.stop()
        self.fitter.shut_down()
        self.tool.remove_from_canvas()

    @property
    def is_busy(self) -> bool:
        return self._soon.isActive() or self.fitter.is_busy

    def refit(self) -> None:
        self.fitter.forget()
        self._set_result(None)
        self._soon.start(0)

    def _submit(self) -> None:
        if self.tool.vertices is None:
            self._show(_HINT)
            return
        try:
            self.fitter.submit(self._request(Line(next_name(self._project), 1, self.tool.vertices)))
        except GravityError as error:
            self._show(str(error))

    def _request(self, line: Line) -> Request:
        algorithm, context = self.controls.algorithm, QgsProcessingContext()
        context.setProject(self._project)
        parameters = {
            **self.controls.parameters(),
            **dict(zip(("START", "END"), self._stretch or ())),
        }
        inputs, self._notes = Inputs(algorithm, parameters, context), []
        sampling = Sampling.read(inputs)
        crs = self.tool.crs or known(sampling.raster.crs)
        job = read_job(algorithm.JOB, inputs, crs, Log.deferred(self._notes))
        settings = {
            name: value.publicSource() if isinstance(value, QgsMapLayer) else value
            for name, value in parameters.items()
        }
        return Request(line, crs, job, sampling, f"gravity:{algorithm.ID}", settings)

    def _show(self, answer: Result | str) -> None:
        if isinstance(answer, str):
            self._set_result(None)
            self.section.refresh(answer)
            self.working.show_fits({})
            self.verdict.clear()
            return
        self._set_result(answer)
        self.section.show_section(answer.section, self._stretch)
        self.working.show_fits(answer.fits)
        self.tool.show_stretch(
            answer.profile.between(*self._stretch).points if self._stretch else None
        )
        paragraphs = []
        for row, note in verdicts(answer.section.results):
            colour, found = _STATUS_COLOURS[row["status"]], html.escape(headline(row))
            paragraphs.append(f'<p><b style="color:{colour}">{found}</b> {html.escape(note)}</p>')
        notes = " ".join(row["note"] or "" for row in answer.section.results)
        paragraphs += [
            f'<p><a href="{target}">{text}</a></p>'
            for advice, (text, target) in _SHORTCUTS.items()
            if advice in notes
        ]
        asides = [
            answer.section.whereabouts() + ".",
            *answer.messages,
            *(text for _, text in self._notes),
        ]
        self.verdict.setHtml(
            "".join(paragraphs) + f'<p style="color:#777777">{html.escape(" ".join(asides))}</p>'
        )

    def _follow_link(self, url: Any) -> None:
        contrast = self.controls.fields["DENSITY_CONTRAST"]
        given = contrast.value()
        self.controls.choose(*url.toString().split("/"))
        contrast.setValue(given or contrast.value())

    def _set_result(self, result: Result | None) -> None:
        self.result = result
        for name in ("Add to map", "Export section"):
            self.buttons[name].setEnabled(result is not None)

    def _crs_for_line(self, crs: Any) -> Any:
        """That of the kept lines, so that a line is kept exactly as it was fitted."""
        kept = kept_layer(self._project, KEPT_LINES)
        return kept.crs() if kept and crs is not None else crs

    def _fit_whole_line(self) -> None:
        self._narrow(None)

    def _narrow(self, stretch: tuple[float, float] | None) -> None:
        self._stretch = stretch
        self.refit()

    def _show_cursor(self, distance: float | None) -> None:
        track = self.result and self.result.profile.track
        self.section.show_cursor(distance if track else None)
        self.tool.mark(track.locate(distance) if track and distance is not None else None)

    def _follow_map(self, point: Any) -> None:
        if self.result and len(self.result.profile.distance) and self.isVisible():
            track = self.result.profile.route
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
        parts = [
            part for part in parts_of(next(layer.getSelectedFeatures()).geometry()) if len(part) > 1
        ]
        if len(parts) > 1:
            self._iface.messageBar().pushInfo(
                _TITLE, "This line has several parts, and the first is shown."
            )
        self.tool.set_line(parts[0] if parts else None, known(layer.crs()))

    def _redraw_line(self) -> None:
        self.tool.redraw()
        if self.result and self._stretch:
            self.tool.show_stretch(self.result.profile.between(*self._stretch).points)

    def _layers_removed(self, _: Any) -> None:
        self.fitter.close_grids()
        self.refit()

    def _clear(self) -> None:
        self.tool.set_line(None)

    def _toggled(self, is_open: bool) -> None:
        if not is_open:
            self._canvas.unsetMapTool(self.tool)
            self._clear()

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except (GravityError, OSError) as error:
            self._iface.messageBar().pushWarning(_TITLE, html.escape(str(error)))

    def _draw(self) -> None:
        self._canvas.setMapTool(self.tool)
        self.buttons["Draw line"].setChecked(True)
        self._canvas.setFocus()

    def _use_selected(self) -> None:
        with self._reporting():
            layer = self._iface.activeLayer()
            if not _is_lines(layer) or layer.selectedFeatureCount() != 1:
                raise InputError("Select one line in the active layer first.")
            self._take_line(layer)

    def _add_to_map(self) -> None:
        with self._reporting():
            if self.result:
                self._iface.messageBar().pushSuccess(_TITLE, keep(self._project, self.result))
                self.buttons["Add to map"].setEnabled(False)

    def _export(self) -> None:
        result = self.result
        filters = {f"{each.upper()} (*.{each})": each for each in SECTION_FORMATS}
        name, chosen = QFileDialog.getSaveFileName(
            self, "Export section", self._project.homePath(), ";;".join(filters)
        )
        if name and result:
            path = Path(name if Path(name).suffix else f"{name}.{filters.get(chosen, 'pdf')}")
            with self._reporting():
                with staged_sections(path, [result.section]):
                    message = f"Saved {path}."
                self._iface.messageBar().pushSuccess(_TITLE, html.escape(message))

    def _load_example(self) -> None:
        with self._reporting():
            layers = load_example(
                self._project,
                Path(QgsApplication.qgisSettingsDirPath()) / "gravity_profiler" / "example",
            )
            gravity = layers["geology"]
            self.controls.fields["RASTER"].setLayer(gravity)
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
