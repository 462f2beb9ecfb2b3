"""Laying profile lines square to a guide line."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Callable

import numpy as np

from ...errors import InputError, InterpretationError
from ...layers.lines import CROSS_LINES
from ...limits import MOST_CROSS_LINES
from ...sampling.ground import Ground
from ...sampling.lines import Line
from ...sampling.track import Track
from ..shared.rows import Rows

_LONGEST = 1e6  # m: the plane in which a line is laid out holds no further


def cross_line_rows(
    guides: Iterable[Line],
    ground: Ground,
    interval: float,
    length: float,
    warn: Callable[[str], None],
) -> Iterator[Rows]:
    """A line at each multiple of `interval` along each guide, running from its left to its right.

    The guide's direction is taken over one interval, so that a shaky stroke does not fan the lines.
    """
    if not (math.isfinite(interval) and interval > 0 and 0 < length <= _LONGEST):
        raise InputError(
            "The interval and the length must be above 0 m, and the length at most "
            f"{_LONGEST:,.0f} m; found {interval:g} and {length:g}."
        )
    numbers: Counter[str] = Counter()
    for guide in guides:
        try:
            track = Track(guide.vertices, ground)
        except InterpretationError as error:
            warn(f"Guide {guide.line_id}: {error}")
            continue
        count = int(track.length / interval + 0.01) + 1
        if count > MOST_CROSS_LINES:
            raise InputError(
                f"Guide {guide.line_id} would have {count:,} lines, and the limit is "
                f"{MOST_CROSS_LINES:,}. Use a wider interval."
            )
        for distance in np.minimum(np.arange(count) * interval, track.length):
            plane = track.plane(distance)
            reach = min(interval, track.length / 2) / 2
            along, across = np.diff(
                plane.from_map(*track.locate(distance + np.array([-reach, reach])).T)
            )[:, 0]
            square = math.atan2(across, along) + math.pi / 2
            ends = np.array([-length, length]) / 2
            numbers[guide.line_id] += 1
            values = {
                "line_id": f"{guide.line_id}-{numbers[guide.line_id]}",
                "part": 1,
                "guide": guide.line_id,
                "dist_m": distance,
                "azimuth": (plane.azimuth + math.degrees(square)) % 360,
            }
            yield Rows(
                CROSS_LINES, values, plane.to_map(ends * math.cos(square), ends * math.sin(square))
            )
