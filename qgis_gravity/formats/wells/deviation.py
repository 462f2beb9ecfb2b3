"""Holes that are not vertical: from depths along them to depths and places."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ..tables.headings import among
from ..tables.table import Table

_LEAST_BLANK = 361  # see `mask_blanks`
_STEEP = 45.0  # degrees: holes that are drilled for depth start nearer to vertical than this
_NEARLY = 10.0  # degrees from vertical, at which an angle shows which way it is measured
_FLATTEST = 120.0  # degrees from vertical: even a horizontal well climbs less than this


class Survey(NamedTuple):
    """For each row, the hole's angle from vertical and its azimuth, in radians or NaN."""

    tilts: Array
    azimuths: Array

    def follow(self, rows: list[int], measured: Array, depths: Array) -> Array:
        """East, north and down from the collar at these `depths` along one hole, of shape (n, 3).

        The angles of `rows` hold at `measured`, and the hole bends in an arc between them, which
        is the method of minimum curvature. East and north are NaN if an azimuth is lacking.
        """
        tilts, azimuths = self.tilts[rows], self.azimuths[rows]
        given = np.flatnonzero(np.isfinite(tilts))
        if not tilts[given].any():
            return np.outer(depths, [0.0, 0.0, 1.0])
        given = given[np.argsort(np.nan_to_num(measured[given]))]
        tilts, azimuths, measured = tilts[given], azimuths[given], np.nan_to_num(measured[given])
        known = np.isfinite(azimuths) & (tilts > 0)
        azimuths = (
            np.interp(measured, measured[known], np.unwrap(azimuths[known]))
            if known.any()
            else np.zeros(len(tilts))
        )
        sines = np.sin(tilts)
        surveyed = sines * np.sin(azimuths), sines * np.cos(azimuths), np.cos(tilts)

        along = np.unique([0.0, *measured, *depths[np.isfinite(depths)]])
        directions = np.column_stack([np.interp(along, measured, each) for each in surveyed])
        directions /= np.linalg.norm(directions, axis=1, keepdims=True)
        bends = np.arccos(np.clip((directions[1:] * directions[:-1]).sum(axis=1), -1, 1))
        stretch = np.sinc(bends / (2 * np.pi)) / np.cos(bends / 2)  # tan(b / 2) / (b / 2)
        steps = (directions[1:] + directions[:-1]) * (np.diff(along) * stretch / 2)[:, None]
        path = np.cumsum([np.zeros(3), *steps], axis=0)
        places = np.column_stack([np.interp(depths, along, each) for each in path.T])
        places[np.isnan(depths)] = np.nan
        return places if known.any() else places * [np.nan, np.nan, 1.0]


def read_survey(table: Table, angle: int, azimuth: int | None) -> Survey:
    angles = table.measurements(angle, _LEAST_BLANK)
    is_dip = _is_from_horizontal(table, angle, angles[np.isfinite(angles)])
    tilts = 90 - np.abs(angles) if is_dip else np.abs(angles)
    table.refuse(angle, (tilts < 0) | (tilts > _FLATTEST), "is no angle of a hole, in degrees")
    reference = "horizontal" if is_dip else "vertical"
    table.take("the holes' angles", angle, detail=f"in degrees from {reference}")
    table.take("their azimuths", azimuth, detail="in degrees from true north")
    if azimuth is None:
        return Survey(np.radians(tilts), np.full(len(tilts), np.nan))
    return Survey(np.radians(tilts), np.radians(table.measurements(azimuth, _LEAST_BLANK)))


def _is_from_horizontal(table: Table, column: int, angles: Array) -> bool:
    """Miners' dips are from horizontal, often negative. Oil wells' inclinations are from vertical.

    Both words are used both ways, so the values must agree, or else the heading must tell.
    """

    def says(words: str) -> bool:
        return bool(re.fullmatch(among(words), table.heading(column).all_words))

    if says(r"horiz\w*") or says(r"vert\w*|zenith"):
        return says(r"horiz\w*")
    sizes = np.abs(angles)
    if not sizes.any():  # every hole is vertical, as none would be horizontal
        return False
    is_dip = says("dip|plunge")
    if sizes.min() > 0 and (angles < 0).any() and (is_dip or sizes.max() >= _STEEP):
        return True
    if sizes.min() >= _STEEP and (is_dip or sizes.max() > 90 - _NEARLY):
        return True
    if not is_dip and (sizes.max() < _STEEP or sizes.min() < _NEARLY):
        return False
    raise InputError(
        f"{table.name}, {table.label(column)}, holds angles of {sizes.min():g} to {sizes.max():g} "
        "degrees, which could be measured either way. Head it 'dip from horizontal' or "
        "'inclination from vertical'; or 'bed dip' if it is not the hole's."
    )
