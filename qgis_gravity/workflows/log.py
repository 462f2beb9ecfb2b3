"""Where a run's messages go."""

from typing import Callable, NamedTuple


class Log(NamedTuple):
    info: Callable[[str], None]
    warn: Callable[[str], None]
