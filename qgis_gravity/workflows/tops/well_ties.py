"""Putting wells on a line, and judging a section by the wells that it was not given."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Array
from ...errors import InputError, InterpretationError
from ...formats.wells.boreholes import Borehole, Wells, read_wells
from ...inversion.tops.wells import Well
from ...sampling.ground import Projector
from ...sampling.profile import Profile
from ...sampling.surface import Surface
from ..shared.idle import warn_of_idle
from ..shared.log import Log
from .settings import WELLS_READING

#: A well is near if it is within this many basement depths, or this share of the line's length.
_NEAR_DEPTHS, _NEAR_SHARE = 2.0, 0.05


@dataclass(frozen=True)
class Tie:
    """A well at the nearest point of a line's data. `offset` is from there; right is positive."""

    borehole: Borehole
    well: Well
    point: Array
    offset: float
    far: bool

    @property
    def name(self) -> str:
        return self.borehole.name


def take_wells(
    values: dict[str, Any], crs: Any, projector: Projector, log: Log, of_body: bool = False
) -> Wells | None:
    """Remove the table of wells and the settings for reading it from `values`, and read it."""
    warn_of_idle([each._replace(needs=("wells",)) for each in WELLS_READING], values, log.warn)
    table = values.pop("wells", None)
    columns, own_crs, top_units, distance_units, rock = (
        values.pop(setting.name, setting.initial) for setting in WELLS_READING
    )
    if table is None:
        return None
    wells = read_wells(table, columns, own_crs, top_units, distance_units, rock, of_body)
    log.report(wells.summary, table.notes)
    return wells.in_crs(crs, projector, log.warn)


def tie_wells(profile: Profile, boreholes: Sequence[Borehole]) -> list[Tie]:
    """Every well that has a place, the nearest to the data first."""
    covered = profile.distance[np.isfinite(profile.gravity)]
    if not len(covered):
        raise InterpretationError("The line holds no gravity.")
    route, length = profile.route, covered[-1] - covered[0]
    points = np.array([each.point or route.locate(each.distance)[0] for each in boreholes])
    projected = (
        zip(*route.project_all(points)[:2])
        if boreholes[0].point
        else ((each.distance, 0.0) for each in boreholes)
    )
    ties = []
    for borehole, point, (distance, offset) in zip(
        on_ground(boreholes, points, profile.dem), points, projected
    ):
        position = float(np.clip(distance, covered[0], covered[-1]))
        offset = float(np.copysign(np.hypot(offset, distance - position), offset))
        if np.isfinite(offset) and borehole:
            far = abs(offset) > max(_NEAR_DEPTHS * borehole.least_basement, _NEAR_SHARE * length)
            tops = np.fmin(borehole.tops, borehole.least_basement)
            densities = borehole.densities or (0.0,) * len(tops)
            ties.append(
                Tie(borehole, Well(position, tuple(tops.tolist()), densities), point, offset, far)
            )
    if not ties:
        raise InterpretationError(
            "The wells lie nowhere on Earth in the CRS of the lines, or off the DEM that their "
            "elevations need. Check their CRS."
        )
    ties.sort(key=lambda tie: abs(tie.offset))
    return ties


def on_ground(
    boreholes: Sequence[Borehole], points: Array, dem: Surface | None
) -> Sequence[Borehole | None]:
    """With their depths from the ground; None for a well that needs the DEM and is not on it."""
    return under_levels(boreholes, dem.at(points) if dem else None)


def under_levels(boreholes: Sequence[Borehole], levels: Array | None) -> Sequence[Borehole | None]:
    """As `on_ground`, from the ground's elevation at each well."""
    if levels is None:
        if not any(each.below_sea for each in boreholes):
            return boreholes
        raise InputError(
            "The wells' tops are given against sea level, so the ground's elevation is needed. "
            "Give a DEM, or add a column named ground to the wells."
        )
    return [
        each if not each.below_sea else None if np.isnan(ground) else each.under_ground_at(ground)
        for each, ground in zip(boreholes, levels.tolist())
    ]


def usable(ties: Sequence[Tie]) -> list[Tie]:
    """The near wells, or else the nearest. One of them must have a column above its basement."""
    near = [tie for tie in ties if not tie.far]
    deep = [tie for tie in ties if tie.well.basement and tie.borehole.reaches_basement]
    if any(not tie.far for tie in deep):
        return near
    if not deep:
        raise InterpretationError(
            "No well or outcrop ties this line: none of the wells reaches a buried basement."
        )
    return near + deep[:1]
