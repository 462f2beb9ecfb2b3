"""The answer in one line, with its reasons a click away, and a sign that a fit is under way."""

from __future__ import annotations

import html
from typing import Any

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QHBoxLayout,
    QLabel,
    QProgressBar,
    QSizePolicy,
    QTextBrowser,
    QToolButton,
    QWidget,
)

from ..qgis_gravity.sections.wording import headline, verdicts
from ..qgis_gravity.workflows.shared.verdict import TRY_BODIES, TRY_CONTACT, sentences
from .messages import as_tip
from .plot.painting import is_dark
from .tasks import Result
from .widgets import tool_button

#: In a light theme, and in a dark one.
_COLOURS = {"ok": ("#00694D", "#5FD9AE"), "doubtful": ("#A34700", "#FFB066")}
_PLAIN = "#555555", "#BBBBBB"

#: Advice in a note, and the button that follows it: its text, and the job and the method.
_SHORTCUTS = {
    TRY_BODIES: ("Fit it as a body", "bodies"),
    TRY_CONTACT: ("Fit it as a contact", "faults/contact"),
}
MODEL_IT, GRID_THEM = ("Model it by hand", "model"), ("Grid the stations", "gridstations")
REDUCE_THEM = "Reduce the stations", "reducestations"


def status_colour(status: str, widget: Any) -> str:
    return _COLOURS.get(status, _PLAIN)[is_dark(widget)]


class Answer(QWidget):
    """`details` is for the panel to place. `offer` is a button for the next thing to try."""

    followed = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__()
        self.line, self.details, self.busy = QLabel(), QTextBrowser(), QProgressBar()
        self.line.setTextFormat(Qt.TextFormat.PlainText)
        self.line.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.busy.setRange(0, 0)
        self.busy.setFixedSize(60, 12)
        self.text = self._target = ""
        self.offer = tool_button("", "", lambda: self.followed.emit(self._target))
        self.why = QToolButton(
            text="Why", checkable=True, toolTip="The reasons and the assumptions"
        )
        self.why.toggled.connect(self.details.setVisible)
        self.details.hide()
        row = QHBoxLayout(self)
        row.setContentsMargins(4, 0, 2, 0)
        for stretch, widget in zip((0, 1, 0, 0), (self.busy, self.line, self.offer, self.why)):
            row.addWidget(widget, stretch)
        self.say("")

    def say(
        self,
        text: str,
        status: str = "",
        is_busy: bool = False,
        offer: tuple[str, str] | None = None,
    ) -> None:
        self.text, style = (
            text,
            f"color: {status_colour(status, self)}; font-weight: "
            f"{'bold' if status in _COLOURS else 'normal'}",
        )
        if style != self.line.styleSheet():
            self.line.setStyleSheet(style)
        self.line.setToolTip(as_tip(text))
        self.busy.setVisible(is_busy)
        self.offer.setVisible(offer is not None)
        self.offer.setText(offer[0] if offer else "")
        self._target = offer[1] if offer else ""
        self.details.setPlainText(text)
        self._elide()

    def show_result(self, result: Result, name: str | None, can_model: bool) -> None:
        """`name` is that of the kept line that is open."""
        rows = verdicts(result.section.results)
        notes = " ".join(note for _, note in rows)
        offer = next((each for advice, each in _SHORTCUTS.items() if advice in notes), None)
        paragraphs, text, status = [], f"{len(result.section.records['samples']):,} samples.", ""
        for row, note in rows:
            more = [
                each
                for each in sentences(row.get("reasons") or "")
                if each not in (row["note"] or "")
            ]
            colour, words = status_colour(row["status"], self), html.escape(" ".join([note, *more]))
            paragraphs.append(
                f'<p><b style="color:{colour}">{html.escape(headline(row))}</b> {words}</p>'
            )
        if rows:
            row, status = rows[0][0], rows[0][0]["status"]
            found = headline(row).removeprefix(f"{row['method']}: ").removesuffix(f"; {status}.")
            parts = [f"{'OK' if status == 'ok' else status.capitalize()}:", row["note"] or ""]
            text = " ".join(parts if status == "failed" else [parts[0], f"{found}.", parts[1]])
        self.say(
            f"{name}  \N{MIDDLE DOT}  {text}" if name else text,
            status,
            offer=offer or (MODEL_IT if can_model else None),
        )
        asides = html.escape(" ".join([result.section.whereabouts() + ".", *result.messages]))
        self.details.setHtml(
            "".join(paragraphs) + f'<p style="color:{status_colour("", self)}">{asides}</p>'
        )

    def resizeEvent(self, event: Any) -> None:
        self._elide()

    def _elide(self) -> None:
        self.layout().activate()
        self.line.setText(
            self.line.fontMetrics().elidedText(
                self.text, Qt.TextElideMode.ElideRight, self.line.width()
            )
        )
