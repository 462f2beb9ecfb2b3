"""The terrain correction: what the real ground adds to a Bouguer cap, or lacks of it.

The ground about a station is cut into rings and sectors, as on Hammer's chart but far finer. Each
compartment is about as long as it is wide, so their number grows only as the radius's logarithm.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..interruption import report, stage
from .relief import Relief
from .standard import CAP_RADIUS, EARTH_RADIUS, SLAB

SEA_WATER = 1.027  # g/cm3, as in Hinze et al. (2005)
AFLOAT = 1.0  # m from sea level, within which a station is surely on the water

_SECTORS = 48  # the error falls about as the square of this, and the time grows so
_STATIONS_AT_ONCE = 32  # which keeps the arrays within a processor's cache
_BAND = 512  # rows of a DEM, which is two of its tiles
_READING = 0.1  # the share of the progress bar for reading the DEMs

#: In cells. Within the second the ground is nearly a plane, so each ring may double the last.
#: Within the first it adds nothing that a meter could read.
_FIRST_RING, _PLANE_WITHIN = 2.0**-10, 2.0**-2


class Terrain(NamedTuple):
    """For each station. The corrections are NaN where no DEM lies under it.

    Attributes
    ----------
    ground
        The elevation of the DEM under it, or 0 if it is over the sea.
    edge, hole
        The metres to where the DEMs end, and to the nearest hole. Infinite beyond the radius.
    rock, water
        The correction is `rock` times the density, plus `water`, in mGal.
    guessed_rock, guessed_water
        The parts of those that come from the gaps.
    beyond
        A guess at what `rock` would gain from the radius to the rim of the Bouguer cap.
    """

    ground: Array
    edge: Array
    hole: Array
    rock: Array
    water: Array
    guessed_rock: Array
    guessed_water: Array
    beyond: Array


class _Chart(NamedTuple):
    """The radii of each ring, as columns; and each compartment's middle, east and north."""

    inner: Array
    outer: Array
    offsets: Array

    @classmethod
    def of(cls, cell_size: float, radius: float) -> _Chart:
        start = min(cell_size, radius) * _PLANE_WITHIN
        doubling = start / 2.0 ** np.arange(math.log2(_PLANE_WITHIN / _FIRST_RING), 0, -1)
        count = math.ceil(math.log(radius / start) * _SECTORS / (2 * np.pi))
        outer = np.append(doubling, np.geomspace(start, radius, count + 1))[:, None]
        inner = np.vstack([0.0, outer[:-1]])
        # Every second ring is turned by half a sector, so that no ridge lies between all of them.
        turn = np.arange(len(outer))[:, None] % 2 / 2
        angle = (np.arange(_SECTORS) + turn) * 2 * np.pi / _SECTORS
        # With the height at the geometric mean of its radii, a ring is exact for a gentle cone.
        offsets = np.sqrt(inner * outer) * np.array([np.sin(angle), np.cos(angle)])
        return cls(inner, outer, offsets.reshape(2, -1).T)

    @property
    def widths(self) -> Array:
        return np.repeat(self.outer * 2 * np.pi / _SECTORS, _SECTORS)

    def correction(self, rise: Array) -> Array:
        """For compartments of 1 g/cm3 whose tops are so many metres above the station.

        A ring from radius a to b, and from depth z downwards, pulls as a slab of thickness
        hypot(b, z) - hypot(a, z) does. The Earth's curve lowers the ring by ab / 2R.
        """
        drop = self.inner * self.outer / (2 * EARTH_RADIUS)
        level, real = (
            np.sqrt(self.outer**2 + depth**2) - np.sqrt(self.inner**2 + depth**2)
            for depth in (drop, drop - rise)
        )
        return SLAB / _SECTORS * (level - real)

    def rough_correction(self, mean: Array, mean_square: Array, level: Array) -> Array:
        """Rough ground pulls harder than its mean does, so half is put higher and half lower."""
        rise, scatter = mean - level, np.sqrt(np.maximum(mean_square - mean**2, 0))
        return (self.correction(rise + scatter) + self.correction(rise - scatter)) / 2


def terrain_correction(
    reliefs: Sequence[Relief], heights: Array, radius: float, has_sea: bool
) -> Terrain:
    """To `radius` metres. Each DEM serves where those before it have no data.

    A station is put on the DEM's own surface. At its surveyed height it would stand on a tower or
    in a pit, and each metre of the DEM's error would become 0.1 mGal of correction.
    """
    ground = np.full(len(heights), np.nan)
    for relief in reliefs:
        ground = np.where(np.isnan(ground), relief.under, ground)
    if has_sea:
        ground = np.where((ground < 0) & (heights >= -AFLOAT), 0.0, ground)
    found = np.full((len(Terrain._fields) - 1, len(heights)), np.nan)
    stations = np.flatnonzero(np.isfinite(ground))
    if len(stations):
        chart = _Chart.of(reliefs[0].cell_size, radius)
        stations = _neighbours_together(reliefs[0], stations)
        batches = np.array_split(stations, math.ceil(len(stations) / _STATIONS_AT_ONCE))
        for done, relief in enumerate(reliefs):
            with stage(_READING * done / len(reliefs), _READING * (done + 1) / len(reliefs)):
                _load(relief, batches, chart)
        for done, batch in enumerate(batches):
            report(_READING + (1 - _READING) * done / len(batches))
            found[:, batch] = _about(reliefs, batch, ground[batch], chart, has_sea)
    return Terrain(ground, *found)


def _neighbours_together(relief: Relief, stations: Array) -> Array:
    """In bands across the DEM, so that the tiles of a large one are not read again and again."""
    row, column = relief.cells_about(stations, np.zeros((1, 2)))[:, :, 0]
    return stations[np.lexsort([column, np.floor(row / _BAND)])]


def _load(relief: Relief, batches: Sequence[Array], chart: _Chart) -> None:
    """Only what lies within the radius of a station is read, so a DEM may be the whole world's."""
    rim, low, high = np.vstack([chart.offsets[-_SECTORS:], [0, 0]]), np.inf, -np.inf
    for batch in batches:
        cells = relief.cells_about(batch, rim).reshape(2, -1)
        low, high = np.fmin(low, np.fmin.reduce(cells, 1)), np.fmax(high, np.fmax.reduce(cells, 1))
    margin = 2 * np.pi / _SECTORS * chart.outer[-1] / relief.cell_size
    relief.load(np.nan_to_num(low - margin), np.nan_to_num(high + margin))


def _about(
    reliefs: Sequence[Relief], stations: Array, ground: Array, chart: _Chart, has_sea: bool
) -> list[Array]:
    """The fields of `Terrain` after the first, for a few stations."""
    shape = len(stations), len(chart.offsets)
    moments = np.zeros((5, *shape))
    is_inside: Array = np.zeros(shape, dtype=bool)
    for relief in reliefs:
        lacking = 1 - moments[0]
        some = np.flatnonzero((lacking > 0).any(axis=0))
        cells = np.full((2, *shape), np.nan)
        cells[:, :, some] = relief.cells_about(stations, chart.offsets[some])
        is_covered = relief.covers(cells)
        widths = np.broadcast_to(chart.widths, shape)[is_covered]
        moments[:, is_covered] += lacking[is_covered] * relief.moments(cells[:, is_covered], widths)
        is_inside |= is_covered

    known, *sums = moments.reshape(5, len(stations), -1, _SECTORS)
    is_inside, levels = is_inside.reshape(known.shape), ground[:, None, None]
    is_hole = is_inside & ~np.isclose(known, 1.0)
    edge, hole = (
        np.where(is_gap, chart.outer, np.inf).min(axis=(1, 2)) for is_gap in (~is_inside, is_hole)
    )
    # In a gap, the ground goes on as it was last seen in that sector. To leave the gap out would
    # make it level with each station in turn, which is a false anomaly that follows the hills.
    rings = np.arange(len(chart.outer))[:, None]
    last_seen = np.maximum.accumulate(np.where(known > 0, rings, 0), axis=1)
    seen = np.take_along_axis(known, last_seen, axis=1)
    seen[seen == 0] = np.nan  # at a station on the very edge of the data
    solid, solid_square, flooded, flooded_square = (
        np.take_along_axis(each, last_seen, axis=1) / seen for each in sums
    )
    rock = chart.rough_correction(solid, solid_square, levels)
    water = np.zeros_like(rock)
    if has_sea and (solid != flooded).any():
        water = SEA_WATER * (chart.rough_correction(flooded, flooded_square, levels) - rock)
    rest = chart._replace(inner=chart.outer[-1:], outer=np.array([[CAP_RADIUS]]))
    beyond = rest.rough_correction(solid[:, -1:], solid_square[:, -1:], levels)
    parts = rock, water, (1 - known) * rock, (1 - known) * water, beyond
    return [edge, hole, *(np.nansum(each, axis=(1, 2)) for each in parts)]
