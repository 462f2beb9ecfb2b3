"""Lines or polygons that a job is given besides its profiles, such as mapped faults."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...sampling.ground import Projector
from .log import Log


class Shapes(NamedTuple):
    """The vertices of each line, or of each ring of the polygons. `crs` is None if unknown."""

    parts: Sequence[Array]
    crs: Any

    def in_crs(self, crs: Any, projector: Projector, log: Log, what: str) -> list[Array]:
        """`what` is a plural, such as "mapped faults"."""
        if crs is None:
            raise InputError(f"To be placed among the {what}, the gravity needs a CRS.")
        if self.crs is None:
            log.warn(f"The {what} have no CRS, and are taken to be in that of the lines.")
        transform = projector.transform(self.crs or crs, crs)
        return [np.column_stack(transform(*part.T)) for part in self.parts]


def oriented(rings: Sequence[Array]) -> list[Array]:
    """The rings of one polygon, with the first anticlockwise and its holes clockwise."""

    def is_anticlockwise(ring: Array) -> bool:
        x, y = (ring - ring[0]).T
        return bool(x @ np.roll(y, -1) > y @ np.roll(x, -1))

    return [
        ring if is_anticlockwise(ring) == (index == 0) else ring[::-1]
        for index, ring in enumerate(rings)
        if len(ring) > 2
    ]
