"""What the algorithms that sample a raster along lines have in common."""

from __future__ import annotations

from typing import Any, ClassVar

from ..qgis_gravity.workflows.shared.log import Log
from ..qgis_gravity.workflows.shared.settings import DEM_UNITS, GRAVITY_UNITS, LINES_CRS, JobType
from . import parameters
from .base import GravityAlgorithm, Work, counting_lines, log_to, with_bar
from .inputs import Inputs
from .job_settings import job_reader, parameters_of

HOW_TO_DRAW = """<b>Drawing the line.</b> Draw it straight across the anomaly, square to its strike,
and on to quiet ground at both ends: about three times the anomaly's width in all."""

VERDICTS = """<b>Read status and note before you use a depth.</b> A <i>doubtful</i> row has numbers
that should not be trusted as they stand, and a <i>failed</i> row has none. The note says why, and
what to try. Lengths are ground metres, whatever the CRS."""


class JobAlgorithm(GravityAlgorithm):
    JOB: ClassVar[JobType]

    def declare(self) -> list[Any]:
        return [
            parameters.source("INPUT", "Profile lines", parameters.LINES),
            parameters.raster(),
            *parameters_of([*self.JOB.settings, GRAVITY_UNITS]),
            parameters.field("ID_FIELD", "Field that names the lines", "INPUT"),
            parameters.band(),
            *map(
                parameters.advanced,
                [
                    parameters.length(
                        "SPACING", "Spacing of samples (m; 0 for the cell size)", 0.0
                    ),
                    parameters.optional_number("START", "Use each line from this distance (m)"),
                    parameters.optional_number("END", "Use each line up to this distance (m)"),
                ],
            ),
            parameters.dem(),
            *parameters_of([DEM_UNITS, LINES_CRS]),
            *(parameters.sink(name, layer) for name, layer in self.JOB.outputs.items()),
        ]

    def plan(self, inputs: Inputs) -> Work:
        from ..qgis_gravity.workflows.shared.job import run
        from .adapters.lines import LineSource
        from .adapters.outputs import Outputs
        from .adapters.sampling import Sampling

        early: list[tuple[str, str]] = []
        lines, sampling = LineSource(inputs, "INPUT", Log.deferred(early)), Sampling.read(inputs)
        read_job = job_reader(self.JOB, inputs, lines.crs, Log.deferred(early))
        outputs = Outputs(inputs, self.JOB.outputs)

        def work(context: Any, feedback: Any) -> dict[str, Any]:
            log = log_to(feedback)
            job = with_bar(read_job, feedback)
            sampler = sampling.sampler(lines.crs, job.interpolation)
            log.info(sampler.unit_message)
            log.replay(early)
            with counting_lines(lines.count, feedback):
                rows = run(job, sampling.profiles(sampler, lines), log.warn)
                results = outputs.write(rows, lines.crs, context, feedback)
            for warning in sampler.warnings():
                log.warn(warning)
            return results

        return work
