"""gravity:sampleprofiles"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...qgis_gravity.choices import INTERPOLATIONS
from ...qgis_gravity.layers.samples import SAMPLES
from ...qgis_gravity.workflows.log import Log
from .. import parameters
from ..base import PREPARE
from ..inputs import Inputs
from ..job_algorithm import JobAlgorithm

if TYPE_CHECKING:
    from ...qgis_gravity.workflows.job import Job


class SampleProfiles(JobAlgorithm):
    ID, TITLE, GROUP = "sampleprofiles", "Sample profiles", PREPARE
    OUTPUTS = {"OUTPUT": SAMPLES}
    HELP = """Reads gravity along each line, and writes a point for each sample, with its distance
    in ground metres from the line's first vertex and its gravity in mGal.

    The lines, the raster and the project may each have their own CRS. Each part of a multipart line
    is a profile of its own. Where the raster has no data, gravity is NULL: gaps are never bridged.

    Australian grids are often in gravity units (1 g.u. = 0.1 mGal) without saying so. The log tells
    which unit was taken."""

    def settings(self) -> list[Any]:
        return [parameters.choice("INTERPOLATION", "Interpolation", INTERPOLATIONS)]

    def read_job(self, inputs: Inputs, crs: Any, log: Log) -> Job:
        from ...qgis_gravity.workflows.job import SampleJob

        return SampleJob(inputs.choice("INTERPOLATION", INTERPOLATIONS))
