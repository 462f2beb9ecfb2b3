"""How far a long run has come, on standard error."""

from __future__ import annotations

import sys
from time import monotonic

from ..workflows.shared.log import Log

LOG = Log(
    lambda text: print(text, file=sys.stderr),
    lambda text: print(f"Warning: {text}", file=sys.stderr),
)

_EVERY = 5.0  # seconds, so that a short run says nothing and a long one does not fill a log


class Progress:
    """Takes the share of a map that is done; or the number of lines, with the share of the next."""

    def __init__(self, counts_lines: bool) -> None:
        self._counts_lines, self._last = counts_lines, monotonic()

    def __call__(self, done: float) -> None:
        if monotonic() - self._last >= _EVERY:
            self._last = monotonic()
            text = (
                f"line {int(done) + 1:,}, {done % 1:.0%}" if self._counts_lines else f"{done:.0%}"
            )
            print(f"Working: {text}", file=sys.stderr, flush=True)
