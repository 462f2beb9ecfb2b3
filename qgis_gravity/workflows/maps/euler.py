"""The job of Euler deconvolution."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...errors import InputError
from ...filters.euler import LEAST_REACH, euler_solutions
from ...layers.maps import EULER_POINTS
from ..shared.job import Job
from ..shared.log import Log
from ..shared.rows import Rows
from ..shared.verdict import metres
from .settings import EULER_JOB
from .whole import WholeMap


@dataclass(frozen=True)
class EulerJob(Job):
    """The settings are those of `euler_depths`."""

    type = EULER_JOB

    structural_index: float | None = None
    window: float | None = None
    observation_height: float | None = None

    def rows(self, whole: WholeMap, log: Log) -> list[Rows]:
        least = 2 * LEAST_REACH * whole.field.cell
        if self.window and self.window < least / 2:
            raise InputError(
                f"The window is in metres, and {self.window:g} is under {LEAST_REACH:g} cells. "
                f"Give at least {metres(least)}, or none."
            )
        if (self.structural_index or 0) > 2:
            log.warn("No source of gravity has an index above 2, so the depths will be too great.")
        level = self.observation_height
        level = whole.window.surface.grid.lift if level is None else level
        rows = []
        for each in euler_solutions(whole.field, whole.lowest, self.structural_index, self.window):
            values = {
                "depth_m": each.depth - level,
                "error_m": each.error,
                "si": each.structural_index,
                "si_best": each.free_index,
                "strength": 1000 * each.strength,
                "window_m": each.window,
                "height_m": each.height,
            }
            point = np.column_stack([whole.points_of(each.cell[None]), [level - each.depth]])
            if each.depth > level:
                rows.append(Rows(EULER_POINTS, values, point))
        if rows:
            log.info(
                f"Euler depths: {len(rows):,}. Each is that of an ideal source with its index, and "
                "is seldom the top of a real body. Fit the body before you drill."
            )
        else:
            log.warn("No Euler solution is steady enough to keep. Try another index or window.")
        return rows
