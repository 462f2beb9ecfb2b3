"""What may be wrong with a reduction, and at which stations."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...arrays import Array, rms
from ...reduction.terrain import AFLOAT, Terrain
from ...sampling.absolute import LARGEST_ANOMALY
from ..shared.verdict import Verdict, doubt, metres, remark

_FOOT = 0.3048
_LARGEST_GEOID = 110.0  # m from the ellipsoid, anywhere on Earth
_LEAST_OFFSET = 5.0  # m, below which a DEM's own bias or the trees may be the cause
_LEAST_MISS = 20.0  # m, by which a good station may miss a 30 m DEM on a steep slope
_FAR_OUT = 7.5  # median absolute deviations, which is five standard deviations
_LEAST_FACTOR = 1.25  # a coarse DEM flattens the hills by nearly this much
_MOST_GUESSED = 0.3  # mGal. A guess is out by about a third, and a good survey by 0.1
_NEAR_GAP = 500.0  # m, within which the slopes of the station's own hill lie

#: mGal/m. Feet that are taken for metres make the anomaly rise by 0.14, and no rock by over 0.05.
_STEEPEST = 0.1


class Flag(NamedTuple):
    """A finding, and which stations it holds for."""

    verdict: Verdict
    stations: Array


def _usual(values: Array) -> float:
    return float(np.median(np.abs(values)))


def everywhere(verdict: Verdict, like: Array) -> Flag:
    return Flag(verdict, np.ones(len(like), dtype=bool))


def scale_flags(heights: Array, ground: Array, name: str) -> list[Flag]:
    """If the stations' heights are a multiple of the ground in the DEM of that name."""
    on_land = ground > 0
    if not on_land.any():
        return []
    own, its = heights[on_land], ground[on_land]
    factor, offset = float(np.median(own / its)), float(np.median(own - its))
    if factor <= 0 or 1 / _LEAST_FACTOR < factor < _LEAST_FACTOR:
        return []
    is_feet = math.isclose(min(factor, 1 / factor), _FOOT, rel_tol=0.15)
    # On a plain a factor looks like an offset, so there only the offset's size can tell.
    is_factor = 2 * _usual(own - factor * its) < _usual(own - its - offset)
    if not (is_factor or (is_feet and abs(offset) > _LARGEST_GEOID)):
        return []
    reason = f"The stations' heights are {factor:.2f} times the elevations of {name}"
    cause = f"{'the DEM seems' if factor < 1 else 'they seem'} to be in feet"
    advice = f"Set the units of the {'DEM' if factor < 1 else 'heights'}."
    if not is_feet:
        cause, advice = "one has another unit", "Check the units of both."
    return [everywhere(doubt(f"{reason}: {cause}.", advice), heights)]


def offset_flags(heights: Array, ground: Array) -> Iterator[Flag]:
    """Where the stations' heights and the DEM's differ: all alike, all at random, or a few."""
    known = np.isfinite(ground)
    offset = float(np.median((heights - ground)[known]))
    misses = heights - ground - offset
    scatter = _usual(misses[known])
    if scatter > max(_LEAST_MISS, _usual(heights - np.median(heights))):
        reason = f"The DEM does not follow the stations' heights: it misses by {metres(scatter)}."
        yield everywhere(doubt(reason, "Check the CRS of both."), heights)
    elif abs(offset) > max(_LEAST_OFFSET, scatter):
        side = "above" if offset > 0 else "below"
        reason = f"The stations are a steady {metres(abs(offset))} {side} the DEM"
        verdict = remark(
            f"{reason}, as when one is on the ellipsoid and one on the geoid. That shifts every "
            "anomaly alike, and does not enter the terrain correction."
        )
        if abs(offset) > _LARGEST_GEOID:
            verdict = doubt(
                f"{reason}, which is more than any geoid.", "Check the heights of both."
            )
        yield everywhere(verdict, heights)
    limit = max(_LEAST_MISS, _FAR_OUT * scatter)
    reason = f"The height misses the DEM by over {metres(limit)}, and each metre is 0.2 mGal."
    yield Flag(doubt(reason, "Check the station's height and place."), np.abs(misses) > limit)


def gap_flags(terrain: Terrain, correction: Array, guessed: Array, radius: float) -> Iterator[Flag]:
    """A gap is a doubt if much was `guessed` for it. One that is near may hide as much as the whole
    `correction`, since the guess knows nothing of slopes."""
    for gap, what, advice in (
        (terrain.hole, "has holes within", "Fill them, or give a far DEM."),
        (terrain.edge, "stops short of", "Give a far DEM."),
    ):
        matters = np.abs(np.where(gap < _NEAR_GAP, correction, guessed)) > _MOST_GUESSED
        reason = f"The DEM {what} the radius of {metres(radius)}, so"
        much = doubt(f"{reason} the terrain correction may be out by 0.1 mGal or more.", advice)
        yield Flag(much, np.isfinite(gap) & matters)
        little = remark(f"{reason} up to {_MOST_GUESSED} mGal of the correction is a guess.")
        yield Flag(little, np.isfinite(gap) & ~matters)


def cover_flags(ground: Array, on_nearest: Array) -> Iterator[Flag]:
    """From the ground at each station: in any DEM, and in the finest."""
    reason = "No DEM has a value at the station, so it has no complete anomaly."
    yield Flag(doubt(reason, "Give a DEM that covers it."), np.isnan(ground))
    reason = "Only the far DEM has a value at the station, and may miss the slopes beside it."
    yield Flag(doubt(reason, "Extend the finer DEM."), np.isnan(on_nearest) & ~np.isnan(ground))


def sea_flags(heights: Array, under: Array) -> Iterator[Flag]:
    """Where the DEM `under` a station is sea, and the station is not at its surface."""
    reason = "The station is below sea level, and was taken to be on the sea bed."
    is_below = (under < 0) & (heights < -AFLOAT)
    yield Flag(doubt(reason, "If the land is dry, turn the sea off."), is_below)
    reason = "The station is above sea level where the DEM has sea, and was taken to be afloat."
    is_above = (under < -AFLOAT) & (heights > AFLOAT)
    yield Flag(doubt(reason, "If it is ashore, use a finer DEM."), is_above)


def anomaly_flags(places: Array, anomaly: Array) -> Iterator[Flag]:
    """`places` has rows of east, north and height, and `anomaly` is the simple Bouguer one."""
    is_wild = np.abs(anomaly) > LARGEST_ANOMALY
    reason = f"The anomaly is over {LARGEST_ANOMALY:,.0f} mGal, which none on Earth is."
    yield Flag(doubt(reason, "Check the station's gravity, height and place."), is_wild)
    plane = np.column_stack([np.ones(len(places)), places[:, :2]])[~is_wild]
    both = np.column_stack([places[:, 2], anomaly])[~is_wild]
    if len(both) > 2 * plane.shape[1]:
        height, value = (both - plane @ np.linalg.lstsq(plane, both, None)[0]).T
        slope = float(height @ value / (height @ height)) if rms(height) > 1 else 0.0
        if slope > _STEEPEST and rms(value - slope * height) < rms(value) / 2:
            reason = (
                f"The anomaly rises by {slope:.2f} mGal for each metre of height, as no rock would "
                "make it."
            )
            yield everywhere(doubt(reason, "If the heights are in feet, set their units."), anomaly)
