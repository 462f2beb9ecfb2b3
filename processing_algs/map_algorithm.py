"""An algorithm that reads a whole map and writes one layer."""

from __future__ import annotations

from typing import Any, ClassVar

from ..qgis_gravity.interruption import reporting_to
from ..qgis_gravity.workflows.shared.log import Log
from ..qgis_gravity.workflows.shared.settings import GRAVITY_UNITS, JobType
from . import parameters
from .base import GravityAlgorithm, Work, log_to, progress_to
from .inputs import Inputs
from .job_settings import parameters_of, read_job


class MapAlgorithm(GravityAlgorithm):
    JOB: ClassVar[JobType]

    def declare(self) -> list[Any]:
        return [
            parameters.raster(),
            *parameters_of([*self.JOB.settings, GRAVITY_UNITS]),
            parameters.extent(),
            parameters.band(),
            *(parameters.sink(name, layer) for name, layer in self.JOB.outputs.items()),
        ]

    def plan(self, inputs: Inputs) -> Work:
        from ..qgis_gravity.workflows.maps.whole import WholeMap
        from .adapters.maps import MapSource
        from .adapters.outputs import Outputs

        source = MapSource.read(inputs)
        job: Any = read_job(self.JOB, inputs, source.crs, Log.deferred([]))
        outputs = Outputs(inputs, self.JOB.outputs)

        def work(context: Any, feedback: Any) -> dict[str, Any]:
            log = log_to(feedback)
            with source.open(log) as sampler, reporting_to(progress_to(feedback)):
                rows = job.rows(WholeMap.of(sampler.surface, source.extent), log)
            return outputs.write(rows, source.crs, context, feedback)

        return work
