"""The `status` and `note` of a result row."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Array
from ...layers.schema import DOUBTFUL, FAILED, OK, Layer
from ...sampling.profile import Profile
from .rows import Rows, line_values

TRY_CONTACT = "For a basin's edge, use the method contact."
TRY_BODIES = "Use Fit bodies for its top and base."
_WORDS = 42  # in a note, beyond which further findings are left to `reasons`


class Finding(NamedTuple):
    """A sentence about a result, and one about what to try.

    An essential one is an assumption on which the numbers rest, and is always in the note.
    """

    reason: str
    advice: str = ""
    is_essential: bool = False


@dataclass(frozen=True)
class Verdict:
    """Findings, the most important first. Any doubt makes it doubtful; remarks only inform."""

    doubts: tuple[Finding, ...] = ()
    remarks: tuple[Finding, ...] = ()

    def __add__(self, other: Verdict) -> Verdict:
        return Verdict(self.doubts + other.doubts, self.remarks + other.remarks)

    @property
    def _findings(self) -> list[Finding]:
        return list({each.reason: each for each in self.doubts + self.remarks}.values())

    @property
    def reasons(self) -> str | None:
        return " ".join(each.reason for each in self._findings) or None

    @property
    def note(self) -> str | None:
        """The first finding with one thing to try; then what is essential, and what else fits.

        Only one piece of advice is given, so none can contradict another.
        """
        if not self._findings:
            return None
        first, *others = self._findings
        said = [first.reason, first.advice, *(each.reason for each in others if each.is_essential)]
        for each in (each for each in others if not each.is_essential):
            is_advised = first.advice or self.doubts
            more = [each.reason, "" if is_advised else each.advice]
            if len(" ".join(said + more).split()) > _WORDS:
                break
            said, first = said + more, first if is_advised else each
        return " ".join(filter(None, said))

    def values(self) -> dict[str, Any]:
        return {"status": DOUBTFUL if self.doubts else OK, "note": self.note}


def sentences(note: str) -> list[str]:
    return re.split(r"(?<=\.) (?=[A-Z0-9])", note) if note else []


def doubt(reason: str, advice: str = "") -> Verdict:
    return Verdict(doubts=(Finding(reason, advice),))


def remark(reason: str, advice: str = "", is_essential: bool = False) -> Verdict:
    return Verdict(remarks=(Finding(reason, advice, is_essential),))


def metres(length: float) -> str:
    """A length for a note, to three figures, but no finer than a centimetre."""
    if abs(length) < 100:
        return f"{round(length, 2) + 0.0:.3g} m"
    return f"{round(length, 2 - int(math.log10(abs(length)))):,.0f} m"


def placed(
    profile: Profile, points: Array, depth: Array | float, needed: Array | bool = True
) -> tuple[Array, Verdict]:
    """Points with Z: the ground's elevation minus the depth.

    Without a DEM the ground is at the nearest station's height, or else at 0.
    """
    ground = np.zeros(len(points))
    if profile.dem:
        ground = profile.dem.at(points)
    elif profile.heights is not None:
        ground = profile.heights[cKDTree(profile.points).query(points)[1]]
    coordinates = np.column_stack([points, np.nan_to_num(ground) - depth])
    if (np.isnan(ground) & needed).any():
        return coordinates, doubt(
            "The DEM has no value here, so Z is not an elevation, though the depth holds.",
            "Use a DEM that covers the line.",
        )
    return coordinates, Verdict()


def failed_row(layer: Layer, profile: Profile, method: str, reason: str, **values: Any) -> Rows:
    """A row with no result. In a layer of points it marks the middle of the line."""
    coordinates = None
    if layer.geometry == "PointZ" and len(profile.points):
        coordinates, _ = placed(profile, profile.points[[len(profile.points) // 2]], 0.0)
    values = {**line_values(profile), "method": method, "status": FAILED, "note": reason, **values}
    return Rows(layer, values, coordinates)
