"""The line that is being worked on: sampled at once, then fitted, and shown as each arrives."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any, Callable

import numpy as np
from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QEventLoop, QObject, QTimer, pyqtSignal

from ..qgis_gravity.errors import GravityError, InputError
from ..qgis_gravity.sampling.lines import Line
from ..qgis_gravity.sections.as_blocks import as_blocks
from ..qgis_gravity.sections.section import Section
from ..qgis_gravity.sections.subsurface import shapes_of
from ..qgis_gravity.workflows.models.burying import buried
from ..qgis_gravity.workflows.models.stored import Drawing
from .answer import Answer
from .controls import Controls, algorithm_named
from .display import Display
from .draft import Draft
from .kept.layers import next_name
from .kept.lines import KeptLine, stored_sections
from .kept.models import stored_model
from .kept.settings import read_settings
from .line_tool import LineTool
from .model.editor import NOTHING_FREE, Editor, State
from .model.hand import EDIT, Hand
from .plot.view import SectionView
from .slices import Cutters
from .stations import next_step
from .tasks import Glance, Preview, Request, Result, fit, glance_or_fit, make_request, preview_task
from .worker import Worker

_NO_GRID = (
    "Add a Bouguer raster or a table of stations to the project, and choose it above.\n\n"
    "New here? Press Load example."
)
_NO_LINE = (
    "Press Find bodies to interpret the whole map.\n\n"
    "Or go to Line, and click across one anomaly.\nDouble-click to end the line."
)
_PAUSE = 250  # milliseconds for which a dragged vertex must rest before the line is fitted


class Session(QObject):
    """`result` is the fit that is on show, and None while it is out of date.

    `opened` is the name of the kept line that this one is, or was before it was changed.
    """

    changed = pyqtSignal()

    def __init__(
        self, controls: Controls, tool: LineTool, view: SectionView, answer: Answer, parent: QObject
    ) -> None:
        super().__init__(parent)
        self._controls, self._tool, self._view, self._answer = controls, tool, view, answer
        self._project = QgsProject.instance()
        self.sampler, self.fitter, self.editor = Worker(self), Worker(self), Editor(self)
        self.hand = Hand(self.editor, view)
        self.preview: Preview | None = None
        self.result: Result | None = None
        self.opened: str | None = None
        self.stretch: tuple[float, float] | None = None
        self._stored: Section | None = None  # to be shown in place of a fit
        self._display = Display(view, self.editor, self.hand)
        self._cutters = Cutters()
        self._after_preview: Callable[[], None] | None = None
        self._after_result: list[Callable[[], None]] = []
        self._is_adjusting = self._is_stale = False
        # Changes in one turn of the event loop make one fit, after removed layers have gone.
        self._soon, self._rested = QTimer(self, singleShot=True), QTimer(self, singleShot=True)
        for signal, slot in (
            (self._soon.timeout, self._sample),
            (self._rested.timeout, self._submit),
            (self.sampler.answered, self._show_preview),
            (self.fitter.answered, self._show_result),
            (self.editor.changed, self._show_model),
            (self.editor.committed, self._model_changed),
            (controls.changed, self.refit),
            (controls.others_changed, self._resample),
            (tool.moved, self.refit),
            (tool.released, lambda: self._rested.isActive() and self._rested.start(0)),
            (tool.replaced, self._start_afresh),
            (view.narrowed, self._narrow),
        ):
            signal.connect(slot)
        self._sample()

    def shut_down(self) -> None:
        self.blockSignals(True)
        self._soon.timeout.disconnect()
        self._rested.timeout.disconnect()
        self.sampler.shut_down()
        self.fitter.shut_down()

    @property
    def is_busy(self) -> bool:
        return (
            self._soon.isActive()
            or self._rested.isActive()
            or self.sampler.is_busy
            or self.fitter.is_busy
        )

    @property
    def is_modelling(self) -> bool:
        return self._controls.algorithm.JOB.name == "model"

    def when_ready(self, action: Callable[[], None]) -> None:
        """Now if there is a result, and otherwise when the one under way arrives."""
        if self.result:
            action()
        elif self.is_busy and action not in self._after_result:
            self._after_result.append(action)

    def finish_requests(self) -> None:
        """Wait for the fit, if a button was pressed that needs it."""
        while self._after_result and self.is_busy:
            loop = QEventLoop()
            QTimer.singleShot(10, loop.quit)
            loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)

    def clear(self) -> None:
        self._tool.set_line(None)
        self.editor.start_from(State())

    def refit(self) -> None:
        self._stored = None
        self._drop_result()
        self._resample()

    def mark_kept(self, name: str) -> None:
        """What is on show is now the kept line of this name."""
        if self.result:
            self.opened, self.result.section.line_id = name, name
            if self.is_modelling:
                self.editor.mark_kept()
            self._show_result(replace(self.result, request=None))

    def open(self, line: KeptLine) -> list[str]:
        """Show a kept line as it was stored. Returns what could not be restored."""
        parameters, missing = read_settings(self._project, line.record)
        algorithm = algorithm_named(line.record.get("algorithm"))
        if algorithm:
            self._controls.set_parameters(algorithm, parameters)
        self._tool.set_line(line.vertices, line.crs)
        self.opened, self._stored = (
            line.name,
            next(iter(stored_sections(self._project, [line])), None),
        )
        if "START" in parameters or "END" in parameters:
            self.stretch = parameters.get("START", 0.0), parameters.get("END", np.inf)
        if self.is_modelling:
            ends = parameters.get("REGIONAL_START"), parameters.get("REGIONAL_END")
            self._after_preview = partial(
                self._load_model, stored_model(self._project, line), None if None in ends else ends
            )
        return missing

    def resume(self, draft: Draft) -> None:
        """Lay unfinished work over the kept line that it changes, which is open if there is one."""
        opened, load_model = self.opened, self._after_preview
        self._tool.set_line(draft.vertices, draft.crs)
        self.opened, self.stretch = opened, draft.stretch
        if draft.model is None:
            self._after_preview = load_model
        else:
            self.editor.start_from(draft.model, is_kept=False)

    def model_result(self) -> None:
        """Turn to the job Model, with what is on show as its blocks."""
        if self.result:
            section, self.stretch = self.result.section, None
            self._controls.choose("model")
            self._after_preview = partial(self._start_model, section)

    def adjust_model(self) -> None:
        """Fit what has been freed, as one step of the model's history."""
        fault = self.editor.fault() if self.editor.has_free else NOTHING_FREE
        if fault:
            self.editor.refused.emit(fault)
            return
        self._drop_result()
        self._submit("freed")

    def _start_model(self, section: Section) -> None:
        ground = self.editor.ground
        self.editor.commit([buried(each, ground) for each in as_blocks(section, ground)])
        self.editor.select(0)

    def _load_model(self, drawing: Drawing, regional: Any) -> None:
        if self.preview:
            profile = replace(self.preview.profile, line_id=self.opened or "")
            self.editor.start_from(State(tuple(drawing.under(profile)), regional))

    def _start_afresh(self) -> None:
        self.opened = self.stretch = self.preview = self._after_preview = None
        self._after_result = []
        self._display.start_afresh()
        self._view.hand = None
        if self.editor.blocks:  # as a step, so that Undo brings the model to the new line
            self.editor.commit((), regional=None)
        self.editor.mark_kept()
        self.hand.set_mode(EDIT)
        self._view.look_at(None, None)
        self.refit()

    def _narrow(self, stretch: tuple[float, float] | None) -> None:
        self.stretch = stretch
        self.refit()

    def _drop_result(self) -> None:
        self.fitter.forget()
        self._rested.stop()
        self.result, self._is_adjusting = None, False

    def _resample(self) -> None:
        self._soon.start(0)
        self.changed.emit()

    def _line(self) -> Line:
        if self._tool.vertices is None:
            raise InputError("Draw a line first.")
        return Line(self.opened or next_name(self._project), 1, self._tool.vertices)

    def _sample(self) -> None:
        """In a drag, the next sampling waits for the last, or none would ever be shown."""
        self._is_stale = self.sampler.is_busy and self._tool.is_dragging
        if self._is_stale:
            return
        self.sampler.forget()
        controls, layer = self._controls, self._controls.fields["RASTER"].currentLayer()
        try:
            if isinstance(layer, QgsVectorLayer):
                self._fail(*next_step(layer))
            elif self._tool.vertices is None:
                self._fail(_NO_LINE if layer else _NO_GRID)
                self._answer.say("")
            else:
                line = Line("", 1, self._tool.vertices)
                self.sampler.submit(
                    preview_task(
                        controls.algorithm,
                        controls.parameters(),
                        line,
                        self._tool.crs,
                        controls.other_rasters(),
                        self._cutters.reader(controls.density.currentLayer()),
                    )
                )
        except GravityError as error:
            self._show_preview(str(error))

    def _show_preview(self, preview: Preview | str) -> None:
        if self._is_stale:
            self._soon.start(0)
        self.preview, self._view.hand = None if isinstance(preview, str) else preview, None
        try:
            if self.preview and self.is_modelling:
                self._take_up_model(self.preview)
        except GravityError as error:
            preview = str(error)
        if self._stored and not (self.preview and isinstance(preview, str)):
            self._show_result(Result(self._stored, shapes_of(self._stored)))
        elif isinstance(preview, str):
            self._fail(preview)
        elif self.result:
            self._show_result(self.result)
        else:
            self._draw(None)
            self._answer.say("Fitting...", is_busy=True)
            self._rested.start(_PAUSE if self._tool.is_dragging else 0)

    def _take_up_model(self, preview: Preview) -> None:
        fields, action = self._controls.fields, self._after_preview
        self._after_preview = self.stretch = None
        self.editor.lay_under(
            preview.profile,
            fields["REGIONAL"].currentText(),
            self._controls.parameters().get("STRIKE_LENGTH"),
            self._controls.parameters().get("OBSERVATION_HEIGHT"),
        )
        if action:
            action()
        self._view.hand = self.hand
        self._view.look_at(self._view.x_range, self.hand.usual_depths())

    def _request(self, adjusting: str) -> Request:
        parameters = self._controls.parameters()
        parameters.update(
            (name, each)
            for name, each in zip(("START", "END"), self.stretch or ())
            if np.isfinite(each)
        )
        fixed: dict[str, Any] = {}
        if self.is_modelling:
            parameters.update(
                zip(("REGIONAL_START", "REGIONAL_END"), self.editor.state.regional or ())
            )
            fixed = {"model": Drawing(self.editor.blocks), "fit": adjusting}
        return make_request(
            self._controls.algorithm, parameters, self._line(), self._tool.crs, **fixed
        )

    def _submit(self, adjusting: str = "none") -> None:
        try:
            request = self._request(adjusting)
            self.fitter.submit(partial(glance_or_fit, request))
        except GravityError as error:
            self._show_result(str(error))
            return
        self._is_adjusting = adjusting != "none"
        if self._is_adjusting:
            self._answer.say("Fitting...", is_busy=True)
        self.changed.emit()

    def _show_result(self, result: Result | Glance | str) -> None:
        if isinstance(result, str):
            self._fail(result, keeps_curve=True)
            return
        if isinstance(result, Glance):
            self.fitter.submit(partial(fit, result.request))
            self._draw(result.first_look)
            self._answer.say("Fitting its neighbours and its intervals...", is_busy=True)
            return
        if self._is_adjusting and "blocks" in result.fits:
            found = zip(self.editor.blocks, result.fits["blocks"])
            self.editor.commit(
                [replace(old, vertices=new.vertices, contrast=new.contrast) for old, new in found]
            )
            return
        self.result, section = result, result.section
        self._draw(result)
        has_shape = any(section.records[name] for name in ("blocks", "top_points")) or any(
            row["upper_m"] for row in section.records["faults"]
        )
        self._answer.show_result(
            result, self.opened, has_shape and not self.is_modelling and self.preview is not None
        )
        waiting, self._after_result = self._after_result, []
        self.changed.emit()
        for action in waiting:
            action()

    def _fail(
        self, message: str, offer: tuple[str, str] | None = None, keeps_curve: bool = False
    ) -> None:
        self._drop_result()
        self._after_result = []
        if keeps_curve and self.preview:
            self._draw(None, message)
        else:
            self.preview = self._view.hand = None
            self._view.show_picture(None, message)
        self._answer.leave_to_section(message, offer)
        self.changed.emit()

    def _model_changed(self) -> None:
        if self._view.hand:
            self._stored = None
            self._drop_result()
            self._rested.start(0)
            self.changed.emit()

    def _show_model(self) -> None:
        if self._view.hand and self.preview:
            self._draw(None)
            fault, residual = self.editor.fault(), getattr(self._view.picture, "residual", 0.0)
            if fault:
                self._answer.say(fault, "doubtful")
            elif self.hand.is_dragging:
                self._answer.say(f"Misfit {np.sqrt(np.nanmean(residual**2)):.3g} mGal RMS.")

    def _draw(self, result: Result | None, message: str = "") -> None:
        self._view.stretch = self.stretch
        if self.preview and self._view.hand:
            self._display.show_model(self.preview, result, message)
        else:
            has_section = self._controls.algorithm.JOB.name != "samples"
            self._display.show_fit(self.preview, result, has_section, message)
