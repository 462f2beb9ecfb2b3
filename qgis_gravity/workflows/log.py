"""Where a run's messages go."""

from collections.abc import Iterable
from typing import Callable, NamedTuple


class Log(NamedTuple):
    info: Callable[[str], None]
    warn: Callable[[str], None]

    def report(self, summary: str, warnings: Iterable[str]) -> None:
        self.info(summary)
        for warning in warnings:
            self.warn(warning)
