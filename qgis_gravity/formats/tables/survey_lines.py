"""Dividing a table's rows into survey lines, so that separate profiles are never averaged."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...arrays import Array
from .headings import LINE, matching
from .table import Table

_FEWEST = 5  # stations on a line that is not marked as one
_MOST_UNMARKED = 12  # lines with positions: more are the rows of a grid
_JUMP = 4.0  # usual steps from one station to the next
_DIFFERENT = 0.05  # of the range of the gravity

#: The name of a row's line, and something that tells its parts apart.
Group = tuple[str, str]


def filled_down(cells: Sequence[str]) -> list[str]:
    """A name that is written once for a run of rows, as under merged cells, on each of them."""
    filled: list[str] = []
    for cell in cells:
        filled.append(cell or (filled[-1] if filled else ""))
    return filled


def line_column(table: Table, on_map: bool) -> int | None:
    """Of several that could name the line, the first that is filled. On a map none is needed."""
    found = matching(LINE, table.headings)
    found = [column for column in found if table.sampled_cells[column]] or found
    if len(found) > 1 and not on_map:
        table.note(
            f"The lines of {table.name} are told apart by {table.label(found[0])}, although "
            f"{table.label(found[1])} could name them too."
        )
    return found[0] if found else None


def marked_groups(table: Table, line: int | None, part: int | None) -> list[Group]:
    """From the table's columns of lines and parts, or else from the markers between its rows."""
    if line is None and table.lines:
        numbers = {group: str(number) for number, group in enumerate(dict.fromkeys(table.lines), 1)}
        return [(name or numbers[name, part], part) for name, part in table.lines]
    lines, parts = (
        [""] * len(table.rows) if column is None else filled_down(table.texts(column))
        for column in (line, part)
    )
    return list(zip(lines, parts))


def unmarked_starts(places: Array, gravity: Array, row_numbers: Array) -> list[int]:
    """The rows at which a further line starts, in a table that marks none.

    `places` has a column of distances, or two of positions. A line starts where the stations go
    back over the same stretch and read differently, or jump to another place after an empty row.
    """
    if len(places) < 2 * _FEWEST:
        return []
    centred = places - places.mean(axis=0)
    along = centred @ np.linalg.svd(centred, full_matrices=False)[2][0]
    starts = _turns(along)
    if _are_lines(starts, len(along)) and (places.shape[1] == 1 or len(starts) < _MOST_UNMARKED):
        runs = np.split(np.arange(len(along)), starts)
        if any(_differ(along, gravity, one, other) for one, other in zip(runs, runs[1:])):
            return starts
    steps = np.linalg.norm(np.diff(places, axis=0), axis=1)
    jumps = np.flatnonzero((np.diff(row_numbers) > 1) & (steps > _JUMP * np.median(steps))) + 1
    is_map = places.shape[1] == 2 and len(jumps) < _MOST_UNMARKED
    return jumps.tolist() if is_map and _are_lines(jumps.tolist(), len(along)) else []


def _are_lines(starts: list[int], count: int) -> bool:
    return bool(starts) and np.diff([0, *starts, count]).min() >= _FEWEST


def _turns(along: Array) -> list[int]:
    """The starts of the runs, after the first, in which `along` only rises or only falls."""
    starts, direction = [], 0.0
    steps = np.diff(along)
    still = 0.1 * np.median(np.abs(steps))
    for index, step in enumerate(steps.tolist(), 1):
        if step * direction < 0 and abs(step) > still:
            at_turning = abs(steps[index - 2]) <= still  # one line ends where the next starts
            starts.append(index - 1 if at_turning else index)
            direction = step if at_turning else 0.0
        elif abs(step) > still:
            direction = step
    return [int(start) for start in starts]


def _differ(along: Array, gravity: Array, one: Array, other: Array) -> bool:
    """Whether two runs cover one stretch, and differ there by more than repeated readings do."""
    one = one[np.argsort(along[one])]
    shared = other[(along[other] >= along[one[0]]) & (along[other] <= along[one[-1]])]
    if 2 * len(shared) < min(len(one), len(other)):
        return False
    difference = gravity[shared] - np.interp(along[shared], along[one], gravity[one])
    noise = np.median(np.abs(np.diff(difference))) if len(shared) > 1 else 0.0
    return bool(np.abs(difference).max() > max(_DIFFERENT * np.ptp(gravity), 6 * noise))
