"""From line features to the lines that are sampled."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..errors import InputError


@dataclass(frozen=True)
class Line:
    """One part of a line feature. Parts count from 1; `vertices` has shape (n, 2)."""

    line_id: str
    part: int
    vertices: Array


def split_parts(features: Iterable[tuple[str, Sequence[Array]]]) -> Iterator[Line]:
    """A line for each part of each feature, given as its id and the vertices of its parts.

    Features that share an id are numbered on as parts of one, so that id and part stay unique.
    A feature without geometry gives one empty line, so that it is reported.
    """
    seen: Counter[str] = Counter()
    for line_id, parts in features:
        for vertices in parts or [np.empty((0, 2))]:
            seen[line_id] += 1
            yield Line(line_id, seen[line_id], vertices)


def naming_field(fields: Sequence[str], chosen: str | None, usual: str | None = None) -> str | None:
    """The field that names the lines: the chosen one, else `line_id`, else the `usual` one."""
    by_case = {name.casefold(): name for name in fields}
    if chosen and chosen not in fields and chosen.casefold() not in by_case:
        raise InputError(
            f"The lines have no field {chosen!r}. Their fields are: {', '.join(fields) or 'none'}."
        )
    return chosen if chosen in fields else by_case.get((chosen or "line_id").casefold(), usual)
