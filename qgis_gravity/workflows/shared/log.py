"""Where a run's messages go."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Callable, NamedTuple


class Log(NamedTuple):
    info: Callable[[str], None]
    warn: Callable[[str], None]

    def report(self, summary: str, warnings: Iterable[str]) -> None:
        self.info(summary)
        for warning in warnings:
            self.warn(warning)

    @classmethod
    def deferred(cls, kept: list[tuple[str, str]]) -> Log:
        """A log that keeps its messages for `replay`."""
        return cls(
            lambda text: kept.append(("info", text)), lambda text: kept.append(("warn", text))
        )

    def replay(self, kept: Iterable[tuple[str, str]]) -> None:
        for level, text in kept:
            getattr(self, level)(text)
