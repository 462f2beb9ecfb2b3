"""Where wells enter and leave one body, which unlike a basement may have other rock under it."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ...errors import InputError
from .names import is_basement, is_crystalline, plain_name
from .picks import WellLog


def body_formation(logs: Sequence[WellLog], chosen: str) -> str:
    """The `chosen` one. Or else the only crystalline rock, or the only rock under the surface."""
    names = {plain_name(pick.formation): pick.formation for log in logs for pick in log.picks}
    if chosen:
        guesses = [[plain_name(chosen)] if plain_name(chosen) in names else []]
    else:
        buried = {plain_name(pick.formation) for log in logs for pick in log.picks if pick.top != 0}
        guesses = [[name for name in names if is_crystalline(name) or is_basement(name)], [*buried]]
    for guess in guesses:
        if len(guess) == 1:
            return names[guess[0]]
    problem = f"No well has a top named {chosen!r}" if chosen else "Name the body's formation"
    listed = ", ".join(list(names.values())[:40])
    raise InputError(f"{problem} (body_formation). The wells have: {listed}.")


def intercept(log: WellLog, formation: str) -> tuple[float, float, float]:
    """The depths at which the well enters it and first leaves it, or NaN; and at which it ends."""
    picks = sorted(log.met, key=lambda pick: pick.top)
    is_body = [plain_name(pick.formation) == plain_name(formation) for pick in picks]
    tops = [pick.top for pick in picks]
    end = max(each for each in (*tops, log.end, -math.inf) if not math.isnan(each))
    if not any(is_body):
        return math.nan, math.nan, end
    first = is_body.index(True)
    below = [(top, own) for top, own in zip(tops[first:], is_body[first:])]
    base = next((top for top, own in below if not own), math.nan)
    # What lies under a second meeting is left unsaid, since the model has only one solid.
    return tops[first], base, next((top for top, own in below if own and top > base), end)
