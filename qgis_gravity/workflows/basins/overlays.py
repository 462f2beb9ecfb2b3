"""Rasters that tell more of a basin than its gravity: known depths, and a cover of water or ice."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...sampling.grid import Grid
from ...sampling.ground import Projector
from ...sampling.surface import Surface
from ...units import choose_length_unit
from ..shared.log import Log
from ..shared.verdict import metres
from .window import Window

#: Of a raster's greatest value: gridding may take a depth or a thickness so far below 0.
_UNDERSHOOT = 0.05


def overlay_surfaces(
    grids: Mapping[str, Grid], crs: Any, projector: Projector, log: Log
) -> dict[str, Surface]:
    """In metres. The `grids` are by the names of their settings."""
    surfaces = {}
    for name, grid in grids.items():
        factor, message = choose_length_unit("auto", grid.unit, f"The values of {grid.name}")
        log.info(message.replace("set the units", "state the unit in the file"))
        surfaces[name] = Surface(grid, crs, projector, factor)
    return surfaces


def on_cells(surface: Surface, window: Window) -> Array:
    """NaN where it has no value."""
    points = window.points_of(window.lattice.places)
    values = surface.at(points)
    gaps = np.isnan(values)
    values[gaps] = surface.at(points[gaps], "nearest")
    return values.reshape(window.lattice.shape)


def read_cover(surface: Surface, window: Window) -> Array:
    """Its thickness, which is 0 where the raster has no data."""
    return np.nan_to_num(_downwards(surface, window, "Set the land to 0 or to no data."))


def read_known(surfaces: Mapping[str, Surface], window: Window, ground: Any) -> Array:
    """The basement's depth, or NaN. `ground` has the elevations, or is a level, or is None."""
    known = np.full(window.lattice.shape, np.nan)
    if "known_elevations" in surfaces:
        surface = surfaces["known_elevations"]
        heights = _covering(surface, window)
        if ground is None or (np.ndim(ground) == 0 and np.nanmax(heights) > ground):
            raise InputError(
                f"To turn the elevations of {surface.label} into depths, the ground's elevation "
                "is needed. Give a DEM."
            )
        depths = ground - heights
        if not np.isfinite(depths).any() or np.nanmedian(depths) < 0:
            raise InputError(
                f"{surface.label} lies above the DEM, or off it. It must hold elevations, which "
                "are negative below sea level."
            )
        known = np.maximum(depths, 0.0)
    if "known_depths" in surfaces:
        depths = _downwards(surfaces["known_depths"], window, "Give it as known elevations.")
        known = np.where(np.isnan(depths), known, depths)
    return known


def _covering(surface: Surface, window: Window) -> Array:
    values = on_cells(surface, window)
    if np.isnan(values).all():
        raise InputError(f"{surface.label} has no value on the map. Check its CRS.")
    return values


def _downwards(surface: Surface, window: Window, advice: str) -> Array:
    """Depths, which some rasters hold as negative numbers."""
    values = _covering(surface, window)
    low, high = np.nanmin(values), np.nanmax(values)
    if high <= 0:
        return -values
    if low < -_UNDERSHOOT * high:
        raise InputError(
            f"{surface.label} runs from {metres(low)} to {metres(high)}, so it seems to hold "
            f"elevations. {advice}"
        )
    return np.maximum(values, 0.0)
