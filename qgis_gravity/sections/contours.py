"""Contours of the depth to basement."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..errors import InputError
from ..layers.basins import CONTOURS
from ..workflows.basins.job import BasementMap
from ..workflows.shared.rows import Rows

_MOST_LEVELS = 500


def contour_rows(found: BasementMap) -> Iterator[Rows]:
    # Imported here so that the raster can be made without matplotlib.
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    window, depth, interval = found.window, found.depth, found.contour_interval
    low, high = np.nanmin(depth), np.nanmax(depth)
    interval = interval or float(
        np.diff(MaxNLocator(12, steps=[1, 2, 5]).tick_values(low, high))[0]
    )
    if (high - low) / interval > _MOST_LEVELS:
        raise InputError(f"Contours every {interval:g} m would be over {_MOST_LEVELS} levels.")
    levels = interval * np.arange(low // interval + 1, np.ceil(high / interval))
    if high - low < 1e-3 or not len(levels):
        return
    drawn = Figure().add_subplot().contour(np.ma.masked_invalid(depth), levels)
    for level, lines in zip(levels, drawn.allsegs):
        for line in (each for each in lines if len(each) > 1):
            points = window.points_of(line[:, ::-1] * window.lattice.steps)
            yield Rows(CONTOURS, {"depth_m": level, "status": found.raster.tags["STATUS"]}, points)
