"""Keeping the line on show, opening a kept one, and losing no work between the two."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProject

from .controls import Controls
from .draft import Draft, read_draft, write_draft
from .kept.history import History
from .kept.lines import kept_lines
from .kept.list_view import LineList
from .kept.settings import stored_settings
from .kept.storage import DRAFT
from .line_tool import LineTool
from .memory import recall, remember
from .messages import Button, Messages, ask
from .session import Session


class Keeping:
    """Work that is not kept is a model drawn by hand, or a change to the kept line that is open.

    It marks the project as changed, is saved with it, and is asked about before another line
    takes its place. Turning to another job is no change, but a new reading of the same line.
    """

    def __init__(
        self,
        session: Session,
        controls: Controls,
        tool: LineTool,
        history: History,
        lines: LineList,
        messages: Messages,
    ) -> None:
        self._session, self._controls, self._tool = session, controls, tool
        self._history, self._lines, self._messages = history, lines, messages
        self._project = QgsProject.instance()
        self._kept_job, self._kept_settings, self._kept_place = "", "", ()
        self._was_open: str | None = None
        self._noted: Any = None  # the work that the project was last marked as changed for

    def add(self) -> None:
        if self._session.result:
            self._history.keep(
                [self._session.result],
                lambda names: self._kept_as(names[0], f"Added line {names[0]}."),
            )

    def update(self) -> None:
        name, result = self._session.opened, self._session.result
        if name and result:
            self._history.update({name: result})
            self._kept_as(name, f"Updated line {name}.")

    def open(self, name: str) -> None:
        if self.may_leave():
            self._open(name)
        self._lines.select(self._session.opened)

    def may_leave(self, keeps_settings: bool = False) -> bool:
        """Whether another line may take this one's place. A new line keeps the settings."""
        session = self._session
        session.finish_requests()
        if not self.has_work(keeps_settings):
            return True
        job = "model" if session.editor.is_changed else self._kept_job
        is_update = session.opened is not None and job == self._kept_job
        answer = ask(
            self._controls.window(),
            f"Line {session.opened} has been changed. Save the changes to it?"
            if is_update
            else "This model has not been kept. Save it as a new line?",
            Button.Save | Button.Discard | Button.Cancel,
            Button.Save,
        )
        if answer != Button.Save:
            return bool(answer == Button.Discard)
        self._controls.choose(job)
        session.when_ready(self._messages.reporting(self.update if is_update else self.add))
        session.finish_requests()
        if session.result is None:
            self._messages.warn("The line cannot be kept as it is. The panel says why.")
        return not self.has_work()

    def has_work(self, keeps_settings: bool = False) -> bool:
        if self._tool.vertices is None:
            return False
        is_same_job = self._session.opened and self._job() == self._kept_job
        # With its grid gone a line cannot be fitted, so there are no settings worth keeping.
        counts_settings = not keeps_settings and "RASTER" in self._controls.parameters()
        is_changed = self._place() != self._kept_place or (
            counts_settings and self._settings() != self._kept_settings
        )
        return self._session.editor.is_changed or bool(is_same_job and is_changed)

    def note_work(self) -> None:
        work = self._work()
        if work != self._noted:
            self._noted = work
            self._project.setDirty()

    def follow_rename(self, old: str, new: str) -> None:
        if self._was_open == old:
            self._session.opened = new
            self.show_as_stored()

    def show_as_stored(self) -> None:
        """After the kept lines have changed, unless that would drop work."""
        session = self._session
        if session.opened and self._job() == self._kept_job and not self.has_work():
            self._open(session.opened)

    def check_opened(self) -> None:
        """A line that has been deleted stays on show, as one that is not kept."""
        name = self._was_open = self._session.opened
        if name and not kept_lines(self._project, [name]):
            self._session.opened = None
            self._session.refit()

    def save(self) -> None:
        """Into the project, as it is being written."""
        remember(self._project, self._controls)
        write_draft(self._project, self._draft())

    def shut_down(self) -> None:
        """Work is left in the project, to be there when the plugin is loaded again."""
        if self.has_work() or self._project.readEntry(*DRAFT)[1]:
            self.save()

    def restore(self) -> None:
        """From a project that has been opened."""
        draft = None
        with self._messages.reported():
            draft = read_draft(self._project)
        if draft and draft.name:
            self._open(draft.name)
        recall(self._project, self._controls)
        if draft:
            self._session.resume(draft)
            self._messages.warn(
                f"The panel shows changes to line {draft.name}. Press Update to keep them."
                if self._session.opened
                else "The panel shows a model that is not on the map. Press Add to map to keep it."
            )
        self._noted = self._work()
        self._session.refit()

    def forget(self) -> None:
        """Nothing of a project that has been closed may reach the next."""
        was_dirty = self._project.isDirty()
        self._session.clear()
        self._controls.reset()
        self._project.setDirty(was_dirty)

    def _open(self, name: str) -> None:
        with self._messages.reported():
            line = kept_lines(self._project, [name]).get(name)
            if line:
                for sentence in self._session.open(line):
                    self._messages.warn(f"Line {name}: {sentence}")
                self._note_kept()
                self._lines.select(name)

    def _kept_as(self, name: str, message: str) -> None:
        self._note_kept()
        self._session.mark_kept(name)
        self._lines.select(name)
        if self._history.is_unsaved:
            message += " Save to store it."
        self._messages.success(message)

    def _note_kept(self) -> None:
        self._kept_job, self._kept_settings = self._job(), self._settings()
        self._kept_place = self._place()

    def _job(self) -> str:
        return self._controls.algorithm.JOB.name

    def _settings(self) -> str:
        return stored_settings(self._project, self._controls.parameters())["settings"]

    def _place(self) -> Any:
        vertices = self._tool.vertices
        return None if vertices is None else vertices.tolist(), self._session.stretch

    def _work(self) -> Any:
        session = self._session
        if not self.has_work():
            return None
        return session.opened, self._settings(), self._place(), session.editor.state

    def _draft(self) -> Draft | None:
        session, tool = self._session, self._tool
        if tool.vertices is None or not self.has_work():
            return None
        model = session.editor.state if session.editor.is_changed else None
        return Draft(session.opened, tool.vertices, tool.crs, session.stretch, model)
