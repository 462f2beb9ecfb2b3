"""gravity:traceformations"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingParameterString

from ...qgis_gravity.choices import (
    BASEMENT_RULES,
    DENSITY_MODELS,
    DEPTH_UNITS,
    DISTANCE_UNITS,
    REGIONALS,
    TOP_METHODS,
)
from ...qgis_gravity.errors import InputError
from ...qgis_gravity.layers.samples import FITTED_SAMPLES
from ...qgis_gravity.layers.tops import TOP_POINTS, TOPS, WELL_TIES
from ...qgis_gravity.workflows.log import Log
from .. import parameters
from ..inputs import Inputs
from ..job_algorithm import VERDICTS, JobAlgorithm

if TYPE_CHECKING:
    from ...qgis_gravity.workflows.job import Job

#: By role: the parameter that chooses the column, and its label.
_COLUMNS = {
    "well": ("WELL_FIELD", "name"),
    "formation": ("FORMATION_FIELD", "formation"),
    "top": ("TOP_FIELD", "depth of top"),
    "density": ("DENSITY_FIELD", "density"),
    "x": ("WELL_X_FIELD", "x"),
    "y": ("WELL_Y_FIELD", "y"),
    "distance": ("WELL_DISTANCE_FIELD", "distance along line"),
    "ground": ("GROUND_FIELD", "elevation of the ground"),
}


def well_parameters(optional: bool) -> list[Any]:
    details = [
        *(parameters.field(name, f"Wells: {label}", "WELLS") for name, label in _COLUMNS.values()),
        parameters.crs("WELLS_CRS", "Wells: CRS of x and y, if not that of the lines"),
        parameters.length_units("TOP_UNITS", "Wells: units of the tops", DEPTH_UNITS),
        parameters.length_units("WELLS_DISTANCE_UNITS", "Wells: units of distance", DISTANCE_UNITS),
        QgsProcessingParameterString("BASEMENT", "Wells: name of the basement", optional=True),
        parameters.flag("TIED", "zogm: tie to the well"),
        parameters.choice("DENSITY_MODEL", "zogm: density model", DENSITY_MODELS),
        parameters.choice("BASEMENT_RULE", "zogm: basement", BASEMENT_RULES),
    ]
    return [
        parameters.source("WELLS", "Wells (a row for each top)", parameters.TABLE, optional),
        *map(parameters.advanced, details),
    ]


def tops_job(inputs: Inputs, method: str, crs: Any, log: Log) -> Job:
    from ...qgis_gravity.formats.wells.boreholes import read_wells
    from ...qgis_gravity.workflows.tops import TopsJob
    from ..adapters.projector import QgisProjector
    from ..adapters.tables import open_table

    if not inputs.is_given("WELLS"):
        raise InputError("Tracing tops needs wells. Choose a layer or a table of them.")
    table = open_table(inputs, "WELLS")
    chosen = {
        role: inputs.read("String", name)
        for role, (name, _) in _COLUMNS.items()
        if inputs.is_given(name)
    }
    wells = read_wells(
        table,
        chosen,
        inputs.crs("WELLS_CRS"),
        inputs.choice("TOP_UNITS", DEPTH_UNITS),
        inputs.choice("WELLS_DISTANCE_UNITS", DISTANCE_UNITS),
        inputs.read("String", "BASEMENT"),
    )
    log.report(wells.summary, table.notes)
    return TopsJob(
        wells.in_crs(crs, QgisProjector(inputs.context.transformContext())),
        method,
        inputs.choice("REGIONAL", REGIONALS),
        inputs.read("Boolean", "TIED"),
        inputs.optional_number("DENSITY_CONTRAST"),
        inputs.choice("DENSITY_MODEL", DENSITY_MODELS),
        inputs.choice("BASEMENT_RULE", BASEMENT_RULES),
    )


class TraceFormations(JobAlgorithm):
    ID, TITLE, TABLES = "traceformations", "Trace formations", ("WELLS",)
    OUTPUTS = {
        "OUTPUT": TOPS,
        "TOP_POINTS": TOP_POINTS,
        "WELL_TIES": WELL_TIES,
        "SAMPLES": FITTED_SAMPLES,
    }
    HELP = f"""Carries the formation tops of one well or several along each line.

    <b>Wells</b> are a point layer or a table, with a row or a column for each top, in metres or
    feet, as depths or elevations. A table also needs <i>x</i> and <i>y</i>, or <i>dist_m</i> along
    the line. Densities are optional, and a well may stop above the basement. The log says how the
    table was read.

    <b>Drawing the line.</b> Cross the basin square to its strike, through the wells or near them.

    <b>Which method.</b> Use <i>layered</i>: a 2D model whose thicknesses scale together until its
    attraction fits the gravity. One well fixes the datum, and several fix the regional too.
    <i>zogm</i> (Abdelfattah) only makes each top proportional to gravity, so it changes with the
    Bouguer datum and means nothing where gravity nears zero.

    With two wells or more, <i>blind_m</i> in the well ties is each top as the other wells predict
    it. That is your best guide to the error away from the wells.

    {VERDICTS}"""

    def settings(self) -> list[Any]:
        wells, *details = well_parameters(optional=False)
        contrast = parameters.density_contrast("of the fill, if the wells have no densities")
        return [
            wells,
            parameters.choice("METHOD", "Method", TOP_METHODS),
            parameters.regional(),
            *details,
            contrast,
        ]

    def read_job(self, inputs: Inputs, crs: Any, log: Log) -> Job:
        return tops_job(inputs, inputs.choice("METHOD", TOP_METHODS), crs, log)
