"""From a table of stations to profiles, for any job."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from ...errors import InputError
from ...formats.tables.profile_table import Stations
from ...sampling.absolute import unreduced_warning
from ...sampling.grid import Grid
from ...sampling.ground import Ground, Projector
from ...sampling.lines import Line
from ...sampling.profile import Profile
from ...sampling.sampler import dem_surface, ground_of
from ...sampling.stations import Readings, along_line, along_themselves, by_group, from_distances
from .log import Log

_MOST_OF_THEM = 0.9  # if the lines take a smaller share of the stations, those cover an area


def table_profiles(
    stations: Stations,
    projector: Projector,
    log: Log,
    lines: Iterable[Line] | None = None,
    lines_crs: Any = None,
    max_offset: float = 0.0,
) -> tuple[list[Profile], Any]:
    """The profiles and their CRS. The log counts the stations that are left out or averaged.

    Stations with positions are projected onto `lines`, or without lines onto their own path.
    """
    readings = Readings(stations.gravity, stations.errors, stations.heights)
    positions = stations.positions
    if not max_offset >= 0:
        raise InputError(
            f"The greatest offset must be 0 or a length in metres; found {max_offset:g}."
        )
    profiles, used = [], np.zeros(len(stations.gravity), dtype=int)
    crs = lines_crs if lines is not None else positions and positions.crs
    if positions is None:
        if lines is not None or stations.distance is None:
            raise InputError(
                "To be projected onto lines, the stations need positions: points, or x and y."
            )
        for name, part, rows in by_group(stations.groups):
            profiles.append(from_distances(name, part, stations.distance[rows], readings.of(rows)))
        used += 1
    elif lines is not None:
        ground: Ground = ground_of(crs, projector)
        points = positions.in_crs(crs, projector, log.warn)
        for line in lines:
            profile, near = along_line(line, ground, points, readings, max_offset)
            profiles.append(profile)
            used += near
    else:
        points = positions.in_crs(crs, projector, log.warn)
        is_bare = crs is None and positions.metres is None
        if is_bare and np.abs(points).max() <= 360 and np.ptp(points, axis=0).max() < 5:
            raise InputError("The stations' positions look like degrees. Give their CRS.")
        ground = Ground() if crs is None else ground_of(crs, projector)
        for name, part, rows in by_group(stations.groups):
            profile, used[rows] = along_themselves(
                name, part, ground, points[rows], readings.of(rows), max_offset
            )
            profiles.append(profile)

    if not used.all():
        advice = " To use them all, make a map of them with Grid stations."
        log.warn(
            f"{(used == 0).sum():,} of the {len(used):,} stations lie too far from "
            f"{'their own trend' if lines is None else 'every line'}, and were left out."
            + (advice if used.mean() < _MOST_OF_THEM else "")
        )
    repeats = used.sum() - sum(len(each.distance) for each in profiles)
    if repeats and not any(each.problem for each in profiles):
        log.warn(
            f"{repeats:,} station(s) are at the distance of another, and were averaged with it."
        )
    return profiles, crs


def on_dem(
    profiles: Iterable[Profile], dem: Grid, units: str, crs: Any, projector: Projector, log: Log
) -> list[Profile]:
    if crs is None:
        raise InputError("To be placed on a DEM, the stations need positions and a CRS.")
    surface, message = dem_surface(dem, units, crs, projector)
    log.info(message)
    placed = [replace(profile, dem=surface) for profile in profiles]
    for each in placed:
        if each.heights is None and not each.problem:  # the reader has judged those with heights
            doubt = unreduced_warning(each.gravity, each.distance[:, None], surface.at(each.points))
            if doubt:
                log.warn(f"{each.name}: its gravity {doubt}")
    return placed
