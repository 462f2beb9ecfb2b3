"""From a table of stations to profiles, for any job."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..errors import InputError
from ..formats.profile_table import Stations
from ..sampling.ground import Ground, Projector
from ..sampling.lines import Line
from ..sampling.profile import Profile
from ..sampling.sampler import ground_of
from ..sampling.stations import along_lines, by_group, from_distances, trend_line


def table_profiles(
    stations: Stations,
    projector: Projector,
    lines: Iterable[Line] | None = None,
    lines_crs: Any = None,
    max_offset: float = 0.0,
) -> tuple[list[Profile], Any]:
    """The profiles and their CRS.

    Stations with positions are projected onto `lines`, or without lines onto their own trend.
    """
    gravity, points = stations.gravity, stations.points
    if not max_offset >= 0:
        raise InputError(
            f"The greatest offset must be 0 or a length in metres; found {max_offset:g}."
        )
    if points is None:
        if lines is not None or stations.distance is None:
            raise InputError(
                "To be projected onto lines, the stations need positions: points, or x and y."
            )
        groups = by_group(stations.groups)
        return [
            from_distances(line, part, stations.distance[rows], gravity[rows])
            for line, part, rows in groups
        ], None

    if lines is not None:
        ground: Ground = ground_of(lines_crs, projector)
        if stations.crs is not None:
            points = np.column_stack(projector.transform(stations.crs, lines_crs)(*points.T))
        return list(along_lines(lines, ground, points, gravity, max_offset)), lines_crs

    if stations.crs is None and np.abs(points).max() <= 360 and np.ptp(points, axis=0).max() < 5:
        raise InputError("The stations' positions look like degrees. Give their CRS.")
    ground = Ground() if stations.crs is None else ground_of(stations.crs, projector)
    profiles: list[Profile] = []
    for line, part, rows in by_group(stations.groups):
        trend = trend_line(line, part, ground, points[rows])
        profiles += along_lines([trend], ground, points[rows], gravity[rows], max_offset)
    return profiles, stations.crs
