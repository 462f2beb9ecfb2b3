"""gravity:makereport"""

from __future__ import annotations

from contextlib import closing
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingOutputString,
    QgsProcessingParameterFileDestination,
)

from ...qgis_gravity.errors import InputError
from .. import parameters
from ..base import GravityAlgorithm, Group, Work, progress_to
from ..inputs import Inputs


class MakeReport(GravityAlgorithm):
    ID, TITLE = "makereport", "Make report"
    GROUP = Group.REPORT
    HELP = """Writes a PDF of the project: a map, a table of results with their intervals and
    verdicts, and a page for each line. It covers the kept lines, and every layer of results that
    is on show. A line from Processing has a page if its run's samples are loaded too.

    The report stays in the project, as the layout <i>Gravity report</i>. Restyle it there: the next
    report keeps your changes, and renews only what the results have changed. Delete the layout to
    start afresh."""

    def flags(self) -> Any:
        """Only the interface's thread may touch a layout."""
        flag = QgsProcessingAlgorithm.Flag
        return super().flags() | flag.FlagNoThreading | flag.FlagRequiresProject

    def declare(self) -> list[Any]:
        return [
            parameters.flag(
                "RESTYLE", "Make every line's page again, as a copy of the first", False
            ),
            QgsProcessingParameterFileDestination("OUTPUT", "Report", "PDF files (*.pdf)"),
        ]

    def initAlgorithm(self, config: Any = None) -> None:
        super().initAlgorithm(config)
        self.addOutput(QgsProcessingOutputString("LAYOUT", "Name of the layout"))

    def plan(self, inputs: Inputs) -> Work:
        from ..report.steps import Report

        project = inputs.context.project()
        if project is None:
            raise InputError("A report is made from a project, and none is open.")
        path = Path(inputs.read("FileOutput", "OUTPUT"))
        report = Report(project, path, inputs.read("Boolean", "RESTYLE"))

        def work(context: Any, feedback: Any) -> dict[str, Any]:
            progress = progress_to(feedback)
            with closing(report.steps()) as steps:
                for done in steps:
                    progress(done)
            for warning in report.warnings:
                feedback.pushWarning(warning)
            return {"OUTPUT": str(path), "LAYOUT": report.layout.name()}

        return work
