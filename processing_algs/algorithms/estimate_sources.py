"""gravity:estimatesources"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...qgis_gravity.choices import MOST_SOURCES, REGIONALS, SHAPES, SOURCE_METHODS
from ...qgis_gravity.layers.samples import FITTED_SAMPLES
from ...qgis_gravity.layers.sources import OUTLINES, SOURCES
from ...qgis_gravity.workflows.log import Log
from .. import parameters
from ..inputs import Inputs
from ..job_algorithm import HOW_TO_DRAW, VERDICTS, JobAlgorithm

if TYPE_CHECKING:
    from ...qgis_gravity.workflows.job import Job


def shape_parameters() -> list[Any]:
    return [
        parameters.choice("SHAPE", "Shape", SHAPES),
        parameters.count("MAX_SOURCES", "Most sources on one line", MOST_SOURCES),
    ]


def source_job(inputs: Inputs, method: str, use_map: bool) -> Job:
    from ...qgis_gravity.workflows.sources import SourceJob

    return SourceJob(
        method,
        inputs.choice("SHAPE", SHAPES),
        inputs.choice("REGIONAL", REGIONALS),
        use_map,
        inputs.optional_number("DENSITY_CONTRAST"),
        inputs.read("Int", "MAX_SOURCES"),
    )


class EstimateSources(JobAlgorithm):
    ID, TITLE = "estimatesources", "Estimate sources"
    OUTPUTS = {"OUTPUT": SOURCES, "OUTLINES": OUTLINES, "SAMPLES": FITTED_SAMPLES}
    HELP = f"""Finds the depth and shape of the body under a closed high or low: a sphere (a dome,
    an ore body, a cavity), a horizontal cylinder (a channel, a ridge) or a vertical cylinder (a
    pipe). Depth is to the <i>centre</i> of the first two, and to the <i>top</i> of a pipe.

    {HOW_TO_DRAW}

    <b>Which method.</b> Use <i>joint</i> unless you must cite another. It fits body and regional
    together, gives a 95% interval, and uses the map beside the line to correct for a line that is
    off centre or oblique. <i>Regression</i> (Tlas and Asfahani) comes out shallow on noisy data.
    <i>Shape-factor</i> (Essa) tells how far the shape is from a simple one.
    <i>Characteristic-points</i> (Abdelrahman and El-Araby) suits a strong regional, and needs the
    peak near the middle of the line. <i>All</i> writes a row for each, and flags disagreement.

    Set the shape if geology tells you it: that narrows the interval most. A density contrast gives
    the radius. For a step use <i>Fit faults</i>, and for a basin <i>Trace formations</i>.

    {VERDICTS}"""

    def settings(self) -> list[Any]:
        shape, most = shape_parameters()
        return [
            parameters.choice("METHOD", "Method", SOURCE_METHODS),
            shape,
            parameters.regional(),
            parameters.use_map(),
            parameters.density_contrast("for the radius"),
            most,
        ]

    def read_job(self, inputs: Inputs, crs: Any, log: Log) -> Job:
        return source_job(
            inputs, inputs.choice("METHOD", SOURCE_METHODS), inputs.read("Boolean", "USE_MAP")
        )
