"""The job of filtering a grid."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...choices import DERIVATIVES
from ...filters.regional import regional_field
from ...interruption import report
from ...sampling.grid import CONTINUED, FILTER
from ..prepare.raster import Raster
from ..shared.job import Job
from ..shared.log import Log
from ..shared.verdict import metres
from .settings import FILTER_JOB
from .whole import WholeMap

_USUAL_HEIGHT = 2.0  # cells: for upward continuation, if no height is given

_MEANINGS = {
    "vertical-derivative": "in mGal/km, downward, so it is positive over a dense body",
    "horizontal-gradient": "in mGal/km, greatest over an edge",
    "total-gradient": "in mGal/km, greatest over a body of either sign",
    "tilt": "in degrees, positive over a dense body and near 0 over its edge",
}


@dataclass(frozen=True)
class FilterJob(Job):
    """The settings are those of `filter_grid`."""

    type = FILTER_JOB

    filter: str = "upward"
    height: float | None = None

    def apply(self, whole: WholeMap, log: Log) -> Raster:
        report(0.2)
        lift = whole.window.surface.grid.lift
        if self.filter in DERIVATIVES:
            values, unit = self._derivative(whole, log), "mGal/km"
            unit, lift = "degrees" if self.filter == "tilt" else unit, lift + (self.height or 0)
        elif self.filter == "upward":
            height = self.height
            if height is None:
                height = float(f"{_USUAL_HEIGHT * whole.field.cell:.2g}")
            log.info(f"The map was continued upward by {metres(height)}.")
            values, unit, lift = whole.field.continued(height), "mGal", lift + height
        else:
            values, unit = self._regional(whole, log), "mGal"
            if self.filter == "residual":
                values = whole.values - values
            else:
                lift += self.height or 0
        report(0.7)
        tags = {FILTER: self.filter, **({CONTINUED: f"{lift:.6g}"} if lift else {})}
        return whole.raster(values, self.filter, unit, tags)

    def _regional(self, whole: WholeMap, log: Log) -> Array:
        if self.height:
            log.info(
                f"The regional is the map continued upward by {metres(self.height)}, which mostly "
                f"keeps the sources below {metres(self.height / 2)}."
            )
            return whole.field.continued(self.height)
        regional, depth = regional_field(whole.values, np.median(whole.steps, axis=0))
        log.info(
            f"The regional is a plane and the sources below about {metres(depth)}, which follows "
            "from the map's size. For another scale, give a height or an extent."
        )
        return regional

    def _derivative(self, whole: WholeMap, log: Log) -> Array:
        field = whole.field
        if self.height is None:
            level = (
                f"White noise of {field.spectrum.white**0.5:.2g} mGal was filtered out first. A "
                "height smooths the map instead, and a height of 0 leaves it as it is."
            )
        else:
            level = f"It is taken {metres(self.height)} above the map."
        log.info(f"The {self.filter.replace('-', ' ')} is {_MEANINGS[self.filter]}. {level}")
        if self.filter == "vertical-derivative":
            return 1000 * field.gradient(self.height, "z")[0]
        across = 1000 * np.hypot(*field.gradient(self.height, "rc"))
        if self.filter == "horizontal-gradient":
            return across
        down = 1000 * field.gradient(self.height, "z")[0]
        return (
            np.degrees(np.arctan2(down, across))
            if self.filter == "tilt"
            else np.hypot(down, across)
        )
