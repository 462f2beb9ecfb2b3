"""What every algorithm has in common."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from enum import Enum
from pathlib import Path
from typing import Any, Callable, ClassVar, TypeVar

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingException,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QIcon

from ..qgis_gravity.formats.drawings import is_drawing
from ..qgis_gravity.interruption import Interrupted, only_while, reporting_to
from ..qgis_gravity.workflows.shared.log import Log
from .errors import Cancelled, for_processing
from .inputs import Inputs
from .parameters import TABLE

_Item = TypeVar("_Item")

#: The part of a run that touches no layer, project or widget. It takes the context and the
#: feedback, and returns the outputs.
Work = Callable[[Any, Any], "dict[str, Any]"]


class Group(Enum):
    """The panel's steps. The toolbox sorts by name, so each is named with its number."""

    STATIONS, MAP, BODIES, LINE, SECTION, REPORT = range(1, 7)


class GravityAlgorithm(QgsProcessingAlgorithm):
    ID: ClassVar[str]
    TITLE: ClassVar[str]
    GROUP: ClassVar[Group]
    HELP: ClassVar[str]  # paragraphs of HTML, between blank lines

    def declare(self) -> list[Any]:
        """The definitions of the parameters."""
        raise NotImplementedError

    def plan(self, inputs: Inputs) -> Work:
        """Take what is needed from the layers, and return the rest of the run."""
        raise NotImplementedError

    def name(self) -> str:
        return self.ID

    def displayName(self) -> str:
        return self.TITLE

    def group(self) -> str:
        return f"{self.GROUP.value}. {self.GROUP.name.capitalize()}"

    def groupId(self) -> str:
        return self.GROUP.name.lower()

    def tags(self) -> list[str]:
        return ["gravity", "bouguer", "geophysics", "profile", "depth"]

    def icon(self) -> QIcon:
        return QIcon(str(Path(__file__).parents[1] / "icon.svg"))

    def shortHelpString(self) -> str:
        # QGIS makes <b> a dark grey, which a dark theme hides.
        text = self.HELP.replace("<b>", "<strong>").replace("</b>", "</strong>")
        return "\n".join(" ".join(paragraph.split()) for paragraph in text.split("\n\n"))

    def createInstance(self) -> GravityAlgorithm:
        return type(self)()

    def initAlgorithm(self, config: Any = None) -> None:
        for parameter in self.declare():
            self.addParameter(parameter)

    def checkParameterValues(self, parameters: dict[str, Any], context: Any) -> tuple[bool, str]:
        """A table or a drawing may be a file that we can read and QGIS cannot."""
        files = [
            each.name()
            for each in self.parameterDefinitions()
            for value in [parameters.get(each.name())]
            if each.type() == "source"
            and isinstance(value, str)
            and os.path.isfile(value)
            and (TABLE in each.dataTypes() or is_drawing(value))
        ]
        stand_ins = {name: QgsVectorLayer("None", name, "memory") for name in files}
        return super().checkParameterValues({**parameters, **stand_ins}, context)

    def prepareAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> bool:
        # An error raised here would reach the user without its message, so it waits for the run.
        self._work: Work | QgsProcessingException
        try:
            with for_processing():
                self._work = self.plan(Inputs(self, parameters, context))
        except QgsProcessingException as error:
            self._work = error
        return True

    def processAlgorithm(
        self, parameters: dict[str, Any], context: Any, feedback: Any
    ) -> dict[str, Any]:
        work = self._work
        del self._work  # and with it every open file
        if isinstance(work, QgsProcessingException):
            raise work
        try:
            with for_processing(), only_while(lambda: not feedback.isCanceled()):
                return work(context, feedback)
        except (Cancelled, Interrupted):
            feedback.pushInfo("Cancelled. Nothing was written.")
            return {}


def log_to(feedback: Any) -> Log:
    return Log(feedback.pushInfo, feedback.pushWarning)


def check_cancelled(feedback: Any) -> None:
    if feedback.isCanceled():
        raise Cancelled


def progress_to(feedback: Any) -> Callable[[float], None]:
    """Takes the share that is done, and raises if the run has been cancelled."""

    def report(done: float) -> None:
        check_cancelled(feedback)
        feedback.setProgress(100 * done)

    return report


def with_bar(read: Callable[[], _Item], feedback: Any) -> _Item:
    """The result of a step before the main work, which has the progress bar to itself."""
    with reporting_to(progress_to(feedback)):
        return read()


def counting_lines(total: int, feedback: Any) -> AbstractContextManager[None]:
    """Within this, the progress bar follows a job over its lines, and within each."""
    return reporting_to(lambda done: feedback.setProgress(min(100 * done / max(total, 1), 99)))


def with_progress(items: Iterable[_Item], total: int, feedback: Any) -> Iterator[_Item]:
    for done, item in enumerate(items):
        check_cancelled(feedback)
        feedback.setProgress(min(100 * done / max(total, 1), 99))
        yield item
    check_cancelled(feedback)
