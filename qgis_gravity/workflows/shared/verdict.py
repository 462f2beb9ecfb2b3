"""The `status` and `note` of a result row."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Array
from ...layers.schema import DOUBTFUL, FAILED, OK, Layer
from ...sampling.profile import Profile
from .rows import Rows, line_values


@dataclass(frozen=True)
class Verdict:
    """Sentences about a result. Any doubt makes it doubtful; remarks only inform."""

    doubts: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()

    def __add__(self, other: Verdict) -> Verdict:
        return Verdict(self.doubts + other.doubts, self.remarks + other.remarks)

    def values(self) -> dict[str, Any]:
        """Doubts come first, since a shapefile keeps only the start of a note."""
        note = " ".join(dict.fromkeys(sentences(" ".join(self.doubts + self.remarks))))
        return {"status": DOUBTFUL if self.doubts else OK, "note": note or None}


def sentences(note: str) -> list[str]:
    return re.split(r"(?<=\.) (?=[A-Z])", note) if note else []


def doubt(sentence: str) -> Verdict:
    return Verdict(doubts=(sentence,))


def remark(sentence: str) -> Verdict:
    return Verdict(remarks=(sentence,))


def metres(length: float) -> str:
    """A length for a note, to three figures."""
    if abs(length) < 100:
        return f"{length:.3g} m"
    return f"{round(length, 2 - int(math.log10(abs(length)))):,.0f} m"


def placed(
    profile: Profile, points: Array, depth: Array | float, needed: Array | bool = True
) -> tuple[Array, Verdict]:
    """Points with Z: the ground's elevation minus the depth. Without a DEM the ground is 0."""
    ground = profile.dem.at(points) if profile.dem else np.zeros(len(points))
    coordinates = np.column_stack([points, np.nan_to_num(ground) - depth])
    if (np.isnan(ground) & needed).any():
        return coordinates, doubt(
            "The DEM has no value here, so Z is depth below 0 and not an elevation. "
            "The depth itself is not affected."
        )
    return coordinates, Verdict()


def failed_row(layer: Layer, profile: Profile, method: str, reason: str, **values: Any) -> Rows:
    """A row with no result. In a layer of points it marks the middle of the line."""
    coordinates = None
    if layer.geometry == "PointZ" and len(profile.points):
        coordinates, _ = placed(profile, profile.points[[len(profile.points) // 2]], 0.0)
    values = {**line_values(profile), "method": method, "status": FAILED, "note": reason, **values}
    return Rows(layer, values, coordinates)
