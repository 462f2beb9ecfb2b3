"""From a depth below the readings to one below the ground, for fits that take them as level."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...sampling.profile import Profile
from ..shared.frame import Frame
from ..shared.verdict import Verdict, doubt, metres

#: In depths: how far from a source lie the readings that fix its depth.
_REACH = 2.0

#: Of the depth: how far those readings may be from level before the fit is doubted.
_UNEVEN = 0.1


class Level(NamedTuple):
    """In metres.

    Attributes
    ----------
    clearance
        The height of the readings above the ground, at the source.
    unevenness
        The most by which the readings about the source are higher or lower than there.
    """

    clearance: float
    unevenness: float

    @classmethod
    def about(cls, frame: Frame, point: Array, depth: float, on_map: bool) -> Level:
        """For a source under a map `point`, of shape (1, 2), at this `depth` below the readings."""
        profile, samples = frame.profile, frame.samples
        distance = float(np.clip(profile.route.project(*point[0])[0], *samples.ends))
        height, ground = (
            float(np.interp(distance, samples.along, each))
            for each in (samples.heights, samples.grounds)
        )
        near = samples.heights[np.abs(samples.along - distance) <= _REACH * depth]
        if on_map and profile.dem:
            plane = profile.route.plane(distance)
            steps = np.outer(
                np.linspace(0, _REACH * depth, 5), np.exp(2j * np.pi * np.arange(12) / 12)
            )
            along, across = plane.from_map(*point.T)[:, 0]
            around = plane.to_map(along + steps.real.ravel(), across + steps.imag.ravel())
            grounds = frame.ground_at(np.vstack([around, profile.points]))[: len(around)]
            near = grounds if frame.level is None else np.maximum(grounds, frame.level)
            height, ground = float(near[0]), float(grounds[0])
        return cls(height - ground, float(np.abs(near - height).max(initial=0.0)))

    def interval(self, depth: float, ends: tuple[float, float]) -> tuple[float, float]:
        """Below the ground, from a `depth` and the `ends` of its interval below the readings.

        Readings that are higher or lower by some amount move the depth by less than that.
        """
        low = max(ends[0] - self.clearance - self.unevenness, 0.0)
        return min(low, depth - self.clearance), ends[1] - self.clearance + self.unevenness

    def check(self, depth: float, advice: str) -> Verdict:
        """`depth` is below the readings. `advice` names a fit that allows for their heights."""
        if depth < self.clearance:
            return doubt(
                f"The source would lie {metres(self.clearance - depth)} above the ground.",
                "Check the height of the observations, and the DEM.",
            )
        if self.unevenness > _UNEVEN * (depth - self.clearance):
            return doubt(
                f"This method takes the readings as level, but about the source their heights "
                f"differ from that above it by up to {metres(self.unevenness)}.",
                advice,
            )
        return Verdict()


def for_placing(frame: Frame) -> Profile:
    """The profile by which to place a row. If it was flown, its heights are not the ground's."""
    return frame.profile if frame.level is None else replace(frame.profile, heights=None)
