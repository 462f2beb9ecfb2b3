"""The job of inverting a map to a model of density contrast."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Array
from ...density.forward import Heights
from ...density.invert import Inversion, invert
from ...density.survey import Survey
from ...errors import InputError
from ...formats.wells.boreholes import Wells
from ...limits import MOST_DENSITY_CELLS
from ...sampling.absolute import check_is_anomaly
from ...sampling.ground import Projector
from ...sampling.surface import Surface
from ...units import check_density_contrast
from ..basins.window import Window, corners_of
from ..shared.job import Job
from ..shared.knowledge import place_knowledge
from ..shared.log import Log
from ..shared.verdict import metres
from .known import Ties
from .outputs import ModelledMap
from .settings import DENSITY_JOB

_POOR_FIT = 2.0  # times the noise
_UNEVEN = 0.1  # the share by which cells may differ in size across the map


@dataclass(frozen=True)
class DensityJob(Job):
    """The settings are those of `invert_density`. Points are in the grid's CRS."""

    type = DENSITY_JOB

    min_contrast: float | None = None
    max_contrast: float | None = None
    max_depth: float | None = None
    cell_size: float | None = None
    noise: float | None = None
    observation_height: float | None = None
    shape: str = "compact"
    wells: Wells | None = None
    outcrop: Sequence[Array] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        least, greatest = self.min_contrast, self.max_contrast
        check_density_contrast(least or None)
        check_density_contrast(greatest or None)
        if least is not None and greatest is not None and least >= greatest:
            raise InputError(
                f"The least contrast must be below the greatest; found {least:g} and {greatest:g}."
            )

    @classmethod
    def from_settings(
        cls, values: Mapping[str, Any], crs: Any, projector: Projector, log: Log
    ) -> Job:
        values = dict(values)
        values["basement"] = values.pop("body_formation", None)
        return cls(**place_knowledge(values, crs, projector, log, of_body=True))

    def map(
        self, gravity: Surface, dem: Surface | None, extent: Sequence[float] | None, log: Log
    ) -> ModelledMap:
        """`extent` is the least and the greatest x and y, as xmin, ymin, xmax, ymax."""
        self.warn_of_idle(log.warn)
        window = Window.over(gravity, corners_of(extent), MOST_DENSITY_CELLS, self.cell_size or 0.0)
        self._check_cells(window, log)
        values = window.read()
        check_is_anomaly(values.ravel())
        survey = Survey(values, window.lattice.steps, self._heights(window, dem, log)).checked()
        bounds = self._bounds(survey, log)
        ties = Ties.of(self.wells, self.outcrop, window, dem, bounds, log)
        is_compact = self.shape == "compact"
        found = invert(survey, bounds, self.max_depth, self.noise, is_compact, ties.held_in)
        _describe(found, log)
        return ModelledMap(window, extent, survey, found)

    def _check_cells(self, window: Window, log: Log) -> None:
        lattice = window.lattice
        if lattice.cell > 1.01 * (self.cell_size or lattice.cell / window.stride):
            log.warn(
                f"The map has over {MOST_DENSITY_CELLS:,} cells, so the model's were coarsened to "
                f"{metres(lattice.cell)}. For finer ones, give a smaller extent."
            )
        if self.max_depth and self.max_depth < lattice.cell:
            raise InputError(
                f"A depth of {metres(self.max_depth)} is less than a cell, which is "
                f"{metres(lattice.cell)} wide. Give the depth in metres."
            )
        last = window.first + window.stride * (np.array(lattice.shape) - 1)
        steps = [window.surface.steps_at(cell) * window.stride for cell in (window.first, last)]
        uneven = np.abs(np.divide(steps, lattice.steps) - 1).max()
        if uneven > _UNEVEN:
            log.warn(
                f"Cells at the map's edge differ in size by {uneven:.0%} from those in its middle, "
                "so depths there are distorted. Project the grid, or give a smaller extent."
            )

    def _heights(self, window: Window, dem: Surface | None, log: Log) -> Heights:
        lattice = window.lattice
        points, ground = window.points_of(lattice.places), np.zeros(lattice.shape)
        if dem:
            ground = dem.at(points).reshape(lattice.shape)
            is_blank = np.isnan(ground)
            if is_blank.all():
                raise InputError("The DEM has no value on the map. Check its CRS.")
            if is_blank.mean() > 0.05:
                log.warn(
                    f"The DEM has no value on {is_blank.mean():.0%} of the map, where the ground "
                    "is taken from the nearest that it has."
                )
            ground = lattice.filled(ground)
        level = self.suited_to(window.surface, dem, points).observation_height
        if level is None:
            return Heights(ground, ground)
        if level < ground.max():
            log.warn(
                f"The ground rises to {metres(ground.max())}, above the level of the observations. "
                "Give that level as an elevation, and not as a height above the ground."
            )
        return Heights(ground, np.maximum(ground, level))

    def _bounds(self, survey: Survey, log: Log) -> tuple[float, float]:
        """They always hold 0, which is the host."""
        least, greatest = self.min_contrast, self.max_contrast
        if least is None or greatest is None:
            size = survey.likely_contrast()
            least = min(-size, 2 * (greatest or 0.0)) if least is None else least
            greatest = max(size, 2 * least) if greatest is None else greatest
        if least > 0 or greatest < 0:
            log.info("The range of contrast was widened to hold 0, which is that of the host.")
        return min(least, 0.0), max(greatest, 0.0)


def _describe(found: Inversion, log: Log) -> None:
    (rows, columns), mesh = found.mesh.shape, found.mesh
    log.info(
        f"The model has {len(mesh.middles)} layers of {rows} by {columns} cells, down to "
        f"{metres(mesh.depth)}, with contrasts from {found.bounds[0]:g} to {found.bounds[1]:g} "
        f"g/cm3. It misses the gravity by {found.rmse:.2g} mGal RMS, for noise of "
        f"{found.noise:.2g}. It is one of many that fit: measure depths with a fitted body."
    )
    if found.rmse > _POOR_FIT * found.noise:
        log.warn(
            "The model does not fit the map to its noise. Widen the range of contrast, deepen the "
            "model, and check the units and any wells."
        )
