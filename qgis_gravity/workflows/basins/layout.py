"""All that is known of a basin, put on the cells of its map."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...formats.wells.boreholes import Borehole
from ...sampling.absolute import check_is_anomaly
from ...sampling.surface import Surface
from ..shared.log import Log
from ..shared.verdict import Verdict, remark
from ..tops.well_ties import under_levels
from .model import Placed
from .overlays import on_cells, read_cover, read_known
from .window import Window

if TYPE_CHECKING:
    from .job import BasementJob

#: Of the cover's thickness: two surveys of its base may differ by this much.
_COVER_ERROR = 0.2
_MOST_IN_COVER = 0.2  # of the ties


class Layout(NamedTuple):
    """`known` and `placed` have depths below the `cover`, and `ground` is the elevation of its top.

    `wells` has each well as it was given, with its point and the cover's thickness there.
    """

    gravity: Array
    is_mapped: Array
    outcrop: Array
    ground: Array | None
    cover: Array
    known: Array
    placed: Placed
    wells: Sequence[tuple[Borehole, Array, float]]
    verdict: Verdict


def lay_out(
    job: BasementJob, window: Window, dem: Surface | None, overlays: Mapping[str, Surface], log: Log
) -> Layout:
    lattice, gravity = window.lattice, window.read()
    outcrop = window.inside(job.outcrop or ())
    if job.outcrop and not outcrop.any():
        log.warn("None of the outcrop polygons lies on the map. Check their CRS.")
    within = window.inside(job.boundary) if job.boundary else np.ones(lattice.shape, dtype=bool)
    gravity[~within & ~outcrop] = np.nan
    is_mapped = within & np.isfinite(gravity)
    if job.boundary and not is_mapped.any():
        raise InputError("There is no gravity within the boundary. Check its CRS.")
    check_is_anomaly(gravity.ravel())

    cover = read_cover(overlays["cover"], window) if "cover" in overlays else np.zeros(within.shape)
    ground = _top_of(cover, on_cells(dem, window)) if dem else None
    is_at_sea = dem is None and _is_at_sea(job, overlays)
    known = read_known(overlays, window, 0.0 if is_at_sea else ground)

    given = job.wells.boreholes if job.wells else ()
    if given and not given[0].point:
        raise InputError("To map the basement, the wells need x and y, not a distance.")
    points = np.array([each.point for each in given], dtype=float).reshape(-1, 2)
    places = np.nan_to_num(window.places_of(points), nan=-1e9, posinf=-1e9, neginf=-1e9)
    above = lattice.at(cover, places)
    levels = _top_of(above, dem.at(points)) if dem else None
    if is_at_sea:
        ground, levels = np.zeros(lattice.shape), np.zeros(len(given))
    grounded = under_levels(given, levels)
    is_kept = window.holds(places) & (lattice.at(within * 1.0, places) > 0)
    wells = [
        (well, point, float(thickness))
        for well, point, thickness, kept in zip(grounded, points, above, is_kept)
        if well and kept
    ]
    if len(wells) < len(given):
        log.warn(
            f"{len(given) - len(wells)} of {len(given)} wells lie off the map, and were left out."
        )
    is_kept &= np.array([each is not None for each in grounded], dtype=bool)

    depths = np.append([each.least_basement for each, *_ in wells], known[np.isfinite(known)])
    _check_below(depths, np.append(above[is_kept], cover[np.isfinite(known)]))
    below = [
        each.under_ground_at(-thickness) if thickness else each for each, _, thickness in wells
    ]
    verdict = Verdict()
    if is_at_sea:
        verdict = remark("With no DEM, the depths are below sea level.", is_essential=True)
    placed = Placed(below, places[is_kept], np.zeros(len(below)))
    known = np.maximum(known - cover, 0.0)
    return Layout(gravity, is_mapped, outcrop, ground, cover, known, placed, wells, verdict)


def _top_of(cover: Array, dem: Array) -> Array:
    """A DEM shows the top of ice, but often the floor of the sea."""
    return np.where(np.abs(dem + cover) < cover / 2, 0.0, dem)


def _is_at_sea(job: BasementJob, overlays: Mapping[str, Surface]) -> bool:
    """Whether ties that are elevations can do without a DEM: under a cover, or if all the ties are
    points of one surface below sea level, as soundings are."""
    wells = job.wells.boreholes if job.wells else ()
    depths = [each.least_basement for each in wells if each.below_sea]
    if not (depths or "known_elevations" in overlays) or min(depths, default=0) < 0:
        return False
    has_others = job.outcrop or "known_depths" in overlays or len(depths) < len(wells)
    return "cover" in overlays or not (has_others or any(len(each.picks) > 2 for each in wells))


def _check_below(depths: Array, cover: Array) -> None:
    inside = np.count_nonzero(depths < (1 - _COVER_ERROR) * cover)
    if inside > _MOST_IN_COVER * len(depths):
        raise InputError(
            f"At {inside:,} of {len(depths):,} ties the basement is above the base of the cover. "
            "Give their depths from its top, which at sea is sea level, and check their units."
        )
