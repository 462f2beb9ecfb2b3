"""The answer in full, with further reasons a click away, and a sign that a fit is under way."""

from __future__ import annotations

import html
import math
from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QProgressBar,
    QTextBrowser,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ..qgis_gravity.sections.section import Record
from ..qgis_gravity.sections.wording import finding, headline, verdicts
from ..qgis_gravity.workflows.shared.verdict import TRY_BODIES, TRY_CONTACT, sentences
from .plot.painting import is_dark
from .tasks import Result
from .widgets import tool_button

#: In a light theme, and in a dark one.
_COLOURS = {
    "ok": ("#00694D", "#5FD9AE"),
    "doubtful": ("#A34700", "#FFB066"),
    "failed": ("#B3261E", "#FF8F85"),
}
_PLAIN = "#555555", "#BBBBBB"

#: Lines of text. The fewest hold most verdicts, so that the section seldom changes its size.
_FEWEST_LINES, _MOST_LINES = 4, 11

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
    """`text` is what was last said. `offer` is a button for the next thing to try, and the panel
    adds its own to the `row`."""

    followed = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__()
        self.words, self.busy = QTextBrowser(), QProgressBar()
        self.words.setFrameShape(QFrame.Shape.NoFrame)
        self.words.setStyleSheet(
            "QTextBrowser { background: transparent; border: none; padding: 0; margin: 0 }"
        )
        self.words.document().setDocumentMargin(1)
        self.busy.setRange(0, 0)
        self.busy.setTextVisible(False)
        self.busy.setFixedSize(60, 12)
        self.text = self._target = self._verdict = self._reasons = ""
        self._keeps_height = False
        self.offer = tool_button("", "", lambda: self.followed.emit(self._target))
        self.why = QToolButton(
            text="Why", checkable=True, toolTip="Further reasons, and what was assumed"
        )
        self.why.toggled.connect(self._write)
        self.row, column = QHBoxLayout(), QVBoxLayout(self)
        for widget in (self.why, self.offer, self.busy):
            self.row.addWidget(widget)
        self.row.addStretch()
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(3)
        column.addWidget(self.words)
        column.addLayout(self.row)
        self.say("")

    def say(self, text: str, status: str = "", is_busy: bool = False) -> None:
        """Of work that is under way."""
        self._keeps_height = True
        self._show(text, self._coloured(text, status), "", None, is_busy)

    def leave_to_section(self, text: str, offer: tuple[str, str] | None = None) -> None:
        """For a message that the section shows, and that is not to be read twice."""
        self._keeps_height = False
        self._show(text, "", "", offer)

    def show_result(self, result: Result, name: str | None, can_model: bool) -> None:
        """`name` is that of the kept line that is open."""
        rows, lead = verdicts(result.section.results), f"{name}  \N{MIDDLE DOT}  " if name else ""
        notes = " ".join(note for _, note in rows if note)
        offer = next((each for advice, each in _SHORTCUTS.items() if advice in notes), None)
        text = f"{lead}{len(result.section.records['samples']):,} samples."
        verdict, reasons, said = html.escape(text), [], set(sentences(notes))
        for index, (row, note) in enumerate(rows):
            more = [each for each in sentences(row.get("reasons") or "") if each not in said]
            said.update(more)
            if index == 0:
                found = _found(row)
                text = f"{lead}{found} {note}".strip()
                verdict = f"<b>{self._coloured(lead + found, row['status'])}</b>"
                verdict += f"<br>{html.escape(note)}" if note else ""
            else:
                title = self._coloured(headline(row), row["status"])
                reasons.append(f"<b>{title}</b> {html.escape(note)}")
            reasons += [html.escape(" ".join(more))] if more else []
        asides = " ".join([result.section.whereabouts() + ".", *result.messages])
        self._keeps_height = False
        self._show(
            text,
            verdict,
            "<br>".join([*reasons, self._coloured(asides, "")]),
            offer or (MODEL_IT if can_model else None),
        )

    def resizeEvent(self, event: Any) -> None:
        self._fit_height()

    def _coloured(self, text: str, status: str) -> str:
        return f'<span style="color:{status_colour(status, self)}">{html.escape(text)}</span>'

    def _show(
        self,
        text: str,
        verdict: str,
        reasons: str,
        offer: tuple[str, str] | None,
        is_busy: bool = False,
    ) -> None:
        self.text, self._verdict, self._reasons = text, verdict, reasons
        self.busy.setVisible(is_busy)
        self.why.setEnabled(bool(reasons))
        self.offer.setVisible(offer is not None)
        self.offer.setText(offer[0] if offer else "")
        self._target = offer[1] if offer else ""
        self._write()

    def _write(self) -> None:
        is_open = self.why.isChecked() and self._reasons
        self.words.setHtml(f"{self._verdict}<br>{self._reasons}" if is_open else self._verdict)
        self._fit_height()

    def _fit_height(self) -> None:
        """While a line or a block is dragged it does not shrink, or the section would jump."""
        document, line = self.words.document().clone(), self.words.fontMetrics().lineSpacing() + 1
        document.setTextWidth(self.width())
        needed = min(max(document.size().height(), _FEWEST_LINES * line), _MOST_LINES * line)
        least = self.words.minimumHeight() if self._keeps_height else 0
        self.words.setFixedHeight(max(math.ceil(needed) + 2, least))


def _found(row: Record) -> str:
    """Its status, and then what was found."""
    status = "OK" if row["status"] == "ok" else row["status"].capitalize()
    return "Failed." if row["status"] == "failed" else f"{status}. {finding(row)}."
