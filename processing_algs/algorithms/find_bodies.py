"""gravity:findbodies"""

from __future__ import annotations

from typing import Any

from ...qgis_gravity.interruption import reporting_to
from ...qgis_gravity.workflows.density.settings import FIND_JOB
from ...qgis_gravity.workflows.shared.log import Log
from ...qgis_gravity.workflows.shared.settings import DEM_UNITS, GRAVITY_UNITS
from .. import parameters
from ..base import GravityAlgorithm, Group, Work, log_to, progress_to
from ..inputs import Inputs
from ..job_algorithm import VERDICTS
from ..job_settings import parameters_of, read_job


class FindBodies(GravityAlgorithm):
    ID, TITLE = "findbodies", "Find bodies"
    GROUP = Group.BODIES
    HELP = f"""Finds the bodies on a whole map, with no line to draw. A density model shows where
    they are, and each is then fitted with its neighbours, as <i>Fit bodies</i> would on the line
    that is laid across it. The strongest comes first, and each takes some seconds.

    Give the size of the contrast if you know it: each body takes its anomaly's sign. Anomalies
    that do not stand out from the background are left out.

    {VERDICTS}"""

    def declare(self) -> list[Any]:
        return [
            parameters.raster(),
            *parameters_of([*FIND_JOB.settings, GRAVITY_UNITS]),
            parameters.extent(),
            parameters.band(),
            parameters.dem(),
            *parameters_of([DEM_UNITS]),
            *(parameters.sink(name, layer) for name, layer in FIND_JOB.outputs.items()),
            parameters.grid_output("VOXELS", "Density model"),
        ]

    def plan(self, inputs: Inputs) -> Work:
        from ..adapters.density import ModelOutputs
        from ..adapters.maps import MapSource
        from ..adapters.outputs import Outputs

        early: list[tuple[str, str]] = []
        source = MapSource.read(inputs)
        job: Any = read_job(FIND_JOB, inputs, source.crs, Log.deferred(early))
        layers = Outputs(inputs, FIND_JOB.outputs)

        def work(context: Any, feedback: Any) -> dict[str, Any]:
            model, log = ModelOutputs(inputs, context, "VOXELS"), log_to(feedback)
            with source.open(log, job.interpolation) as sampler:
                log.replay(early)
                with reporting_to(progress_to(feedback)):
                    found = job.find(sampler, source.extent, log)
                with model.staged(found.modelled, source.crs, log) as results:
                    return {**results, **layers.write(found.rows, source.crs, context, feedback)}

        return work
