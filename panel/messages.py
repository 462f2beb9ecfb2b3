"""What the plugin says in QGIS's message bar and in its dialogs. Users' names stay plain text."""

from __future__ import annotations

import html
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Callable

from qgis.core import Qgis
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QMessageBox, QPushButton

from ..qgis_gravity.errors import GravityError

TITLE = "Gravity Profiler"
Button = QMessageBox.StandardButton
_OFFERED_FOR = 15  # seconds


def as_tip(text: str) -> str:
    """Qt guesses whether a tooltip is HTML, so this makes it so."""
    return f"<p>{html.escape(text)}</p>"


def ask(parent: Any, text: str, buttons: Any, default: Any) -> Any:
    """Returns the button that was pressed."""
    box = QMessageBox(QMessageBox.Icon.Question, TITLE, text, buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setDefaultButton(default)
    answer = Button(box.exec())
    box.deleteLater()
    return answer


class Messages:
    def __init__(self, iface: Any) -> None:
        self._bar = iface.messageBar()

    def success(self, text: str) -> None:
        self._bar.pushSuccess(TITLE, html.escape(text))

    def warn(self, text: str) -> None:
        self._bar.pushWarning(TITLE, html.escape(text))

    def warn_until(self, text: str, until: Any) -> None:
        """Of something that the user's next change may put right, at the signal `until`."""
        item = self._bar.createMessage(TITLE, html.escape(text))
        until.connect(item.dismiss)
        self._bar.pushWidget(item, Qgis.MessageLevel.Warning, _OFFERED_FOR)

    def offer(self, text: str, label: str, action: Callable[[], Any], until: Any) -> None:
        """A message with a button, which is withdrawn at the signal `until`."""
        item, button = self._bar.createMessage(TITLE, html.escape(text)), QPushButton(label)
        item.layout().addWidget(button)
        button.clicked.connect(lambda *_: self.reporting(action)())
        until.connect(item.dismiss)
        self._bar.pushWidget(item, Qgis.MessageLevel.Info, _OFFERED_FOR)

    @contextmanager
    def reported(self, lead: str = "", is_critical: bool = False) -> Iterator[None]:
        """An error that the user can put right is shown, and goes no further."""
        try:
            yield
        except (GravityError, OSError) as error:
            push = self._bar.pushCritical if is_critical else self._bar.pushWarning
            push(TITLE, html.escape(f"{lead} {error}".strip()))

    def reporting(self, action: Callable[[], Any]) -> Callable[[], None]:
        def run() -> None:
            with self.reported():
                action()

        return run
