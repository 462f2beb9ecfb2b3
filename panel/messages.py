"""What the panel says in QGIS's message bar."""

from __future__ import annotations

import html
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Callable

from ..qgis_gravity.errors import GravityError

TITLE = "Gravity Profiler"


class Messages:
    def __init__(self, iface: Any) -> None:
        self._bar = iface.messageBar()

    def success(self, text: str) -> None:
        self._bar.pushSuccess(TITLE, html.escape(text))

    def warn(self, text: str) -> None:
        self._bar.pushWarning(TITLE, html.escape(text))

    @contextmanager
    def reported(self, lead: str = "") -> Iterator[None]:
        """An error that the user can put right is shown, and goes no further."""
        try:
            yield
        except (GravityError, OSError) as error:
            self.warn(f"{lead} {error}".strip())

    def reporting(self, action: Callable[[], Any]) -> Callable[[], None]:
        def run() -> None:
            with self.reported():
                action()

        return run
