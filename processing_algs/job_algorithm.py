"""What the algorithms that sample a raster along lines have in common."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar

from ..qgis_gravity.layers.schema import Layer
from ..qgis_gravity.workflows.log import Log
from . import parameters
from .base import GravityAlgorithm, Work, log_to, with_progress
from .inputs import Inputs

if TYPE_CHECKING:
    from ..qgis_gravity.workflows.job import Job

HOW_TO_DRAW = """<b>Drawing the line.</b> Draw it straight across the anomaly, square to its strike,
and on to quiet ground at both ends: about three times the anomaly's width in all."""

VERDICTS = """<b>Read status and note before you use a depth.</b> A <i>doubtful</i> row has numbers
that should not be trusted as they stand, and a <i>failed</i> row has none. The note says why, and
what to try. Lengths are ground metres, whatever the CRS."""


class JobAlgorithm(GravityAlgorithm):
    #: By parameter name, in the order of the job's layers.
    OUTPUTS: ClassVar[Mapping[str, Layer]]

    def settings(self) -> list[Any]:
        """The definitions of the job's own parameters."""
        raise NotImplementedError

    def read_job(self, inputs: Inputs, crs: Any, log: Log) -> Job:
        """The job, for lines in `crs`."""
        raise NotImplementedError

    def declare(self) -> list[Any]:
        sinks = [parameters.sink(name, layer) for name, layer in self.OUTPUTS.items()]
        return [*parameters.lines_and_raster(), *self.settings(), *parameters.sampling(), *sinks]

    def plan(self, inputs: Inputs) -> Work:
        from ..qgis_gravity.workflows.job import run
        from .adapters.lines import LineSource
        from .adapters.outputs import Outputs
        from .adapters.sampling import Sampling

        early: list[tuple[str, str]] = []
        lines, sampling = LineSource(inputs, "INPUT", Log.deferred(early)), Sampling.read(inputs)
        job = self.read_job(inputs, lines.crs, Log.deferred(early))
        outputs = Outputs(inputs, self.OUTPUTS)

        def work(context: Any, feedback: Any) -> dict[str, Any]:
            log = log_to(feedback)
            sampler = sampling.sampler(lines.crs, job.interpolation)
            log.info(sampler.unit_message)
            log.replay(early)
            profiles = with_progress(sampling.profiles(sampler, lines), lines.count, feedback)
            results = outputs.write(run(job, profiles, log.warn), lines.crs, context, feedback)
            for warning in sampler.warnings():
                log.warn(warning)
            return results

        return work
