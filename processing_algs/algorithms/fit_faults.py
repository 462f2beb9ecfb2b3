"""gravity:fitfaults"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...qgis_gravity.choices import FAULT_METHODS, REGIONALS
from ...qgis_gravity.layers.faults import FAULTS, TRACES
from ...qgis_gravity.layers.samples import FITTED_SAMPLES
from ...qgis_gravity.workflows.log import Log
from .. import parameters
from ..inputs import Inputs
from ..job_algorithm import VERDICTS, JobAlgorithm

if TYPE_CHECKING:
    from ...qgis_gravity.workflows.job import Job


def fault_parameters() -> list[Any]:
    traces = parameters.source(
        "FAULT_TRACES", "Mapped faults, which fix the origin", parameters.LINES, optional=True
    )
    return [traces, parameters.thickness(), parameters.advanced(parameters.origin())]


def fault_job(inputs: Inputs, method: str, use_map: bool, crs: Any, log: Log) -> Job:
    from ...qgis_gravity.workflows.faults import FaultJob
    from ..adapters.lines import LineSource

    return FaultJob(
        method,
        inputs.choice("REGIONAL", REGIONALS),
        use_map,
        inputs.optional_number("DENSITY_CONTRAST"),
        inputs.optional_number("THICKNESS"),
        inputs.optional_number("ORIGIN"),
        LineSource(inputs, "FAULT_TRACES", log, is_main=False).vertices_in(crs)
        if inputs.is_given("FAULT_TRACES")
        else (),
    )


class FitFaults(JobAlgorithm):
    ID, TITLE = "fitfaults", "Fit faults"
    OUTPUTS = {"OUTPUT": FAULTS, "TRACES": TRACES, "SAMPLES": FITTED_SAMPLES}
    HELP = f"""Fits a thin bed that a fault has offset: the depth of the bed on each side, the dip,
    and whether the fault is normal or reverse. Faults on neighbouring lines are joined into traces.

    <b>Drawing the line.</b> Cross one fault, square to its strike, and go on for five times the
    bed's depth or more on each side. <i>Cross lines</i> lays many such lines from one stroke.

    <b>Which method.</b> Use <i>joint</i>. It finds the fault, the level and the regional itself,
    and gives 95% intervals. <i>Depth-dip</i> (Abdelrahman and others, 2019) needs the fault's trace
    at the surface, from mapped faults, and the bed's own gravity level, from contrast and
    thickness.

    Gravity alone seldom separates the throw from the bed's thickness, so give the density contrast
    and the thickness if you know them. The bed is taken to be dense unless the contrast is
    negative. What the data do not resolve is NULL: a plain step gives one depth, and no throw or
    dip.

    {VERDICTS}"""

    def settings(self) -> list[Any]:
        traces, *rest = fault_parameters()
        return [
            parameters.choice("METHOD", "Method", FAULT_METHODS),
            parameters.regional(),
            parameters.use_map(),
            traces,
            parameters.density_contrast("of the faulted slab"),
            *rest,
        ]

    def read_job(self, inputs: Inputs, crs: Any, log: Log) -> Job:
        return fault_job(
            inputs,
            inputs.choice("METHOD", FAULT_METHODS),
            inputs.read("Boolean", "USE_MAP"),
            crs,
            log,
        )
