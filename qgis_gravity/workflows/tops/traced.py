"""What a method of tracing tops returns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Callable, NamedTuple

from ...arrays import Array
from ...inversion.basins.fit import Depths
from ...inversion.tops.layered import TopsFit
from ..shared.verdict import Verdict
from .well_ties import Tie

#: Samples, as a mask, and what is to be said of them alone.
Flag = tuple[Array, Verdict]


class Traced(NamedTuple):
    """A section and the wells that it is tied to.

    `columns` gives a well's fields of `well_ties`, each with a value for every formation.
    """

    fit: TopsFit
    used: Sequence[Tie]
    columns: Callable[[Tie], Mapping[str, Array]]
    verdict: Verdict
    flags: Sequence[Flag]
    intervals: Depths | None = None
    contrasts: Sequence[float] = ()
