"""gravity:reducestations"""

from __future__ import annotations

from contextlib import ExitStack
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingParameterRasterLayer

from ...qgis_gravity.choices import DISTANCE_UNITS, UNITS
from ...qgis_gravity.interruption import reporting_to
from ...qgis_gravity.layers.stations import STATIONS
from ...qgis_gravity.workflows.reduction.settings import REDUCTION_JOB
from ...qgis_gravity.workflows.shared.log import Log
from ...qgis_gravity.workflows.shared.settings import GRAVITY_UNITS, TABLE_UNITS
from .. import parameters
from ..base import GravityAlgorithm, Group, Work, log_to, progress_to
from ..inputs import Inputs
from ..job_settings import parameters_of, read_job

_COLUMNS = {"X_FIELD": "x", "Y_FIELD": "y", "GRAVITY_FIELD": "Gravity"}
_DEMS = {
    "DEM": "DEM, for the terrain correction",
    "FAR_DEM": "A coarser DEM, for where the first has no data",
}


class ReduceStations(GravityAlgorithm):
    ID, TITLE = "reducestations", "Reduce stations"
    GROUP = Group.STATIONS
    HELP = """Turns observed gravity and heights into free-air and Bouguer anomalies, to the
    standard of Hinze et al. (2005). Every term is a field, beside the table's own. A table that
    already has a free-air or a simple Bouguer anomaly joins at that step.

    <b>Among hills, give a DEM</b>, in any CRS. The field <i>bouguer</i> is then the complete
    anomaly. A coarser DEM may serve for the distance. Ground below sea level is taken as sea.

    The density may be estimated from the survey, and the plot shows how well. Read the log: it
    names a DEM that is too small, has holes, or does not match the stations' heights.

    <b>Grid stations</b> then makes the map. A meter's raw readings must first be corrected for
    drift and tides and tied to a base, as GSadjust or GravTools does."""

    def declare(self) -> list[Any]:
        reading = (each._replace(is_advanced=True) for each in (GRAVITY_UNITS, TABLE_UNITS))
        return [
            parameters.source("INPUT", "Table or station points", parameters.TABLE),
            *(QgsProcessingParameterRasterLayer(*each, optional=True) for each in _DEMS.items()),
            *(
                parameters.advanced(parameters.field(name, label, "INPUT"))
                for name, label in _COLUMNS.items()
            ),
            parameters.crs("CRS", "CRS of x and y, if the table has none"),
            *parameters_of([*REDUCTION_JOB.settings, *reading]),
            parameters.sink("OUTPUT", STATIONS),
            parameters.plot("Nettleton's plot"),
        ]

    def plan(self, inputs: Inputs) -> Work:
        from ...qgis_gravity.sections.blind import check_plot
        from ...qgis_gravity.sections.nettleton import staged_nettleton_plot
        from ...qgis_gravity.workflows.reduction.reading import Reading
        from ..adapters.outputs import Outputs
        from ..adapters.projector import QgisProjector, as_crs, known
        from ..adapters.rasters import RasterSource
        from ..adapters.tables import table_reader

        read_table = table_reader(inputs, "INPUT")
        reading = Reading(
            [inputs.read("String", name) for name in _COLUMNS],
            inputs.choice("UNITS", UNITS),
            inputs.choice("DISTANCE_UNITS", DISTANCE_UNITS),
            inputs.crs("CRS") and known(inputs.crs("CRS")),
        )
        given = filter(inputs.is_given, _DEMS)
        sources = {name.lower(): RasterSource.of(inputs.raster(name)) for name in given}
        job: Any = read_job(REDUCTION_JOB, inputs, None, Log.deferred([]))
        outputs = Outputs(inputs, REDUCTION_JOB.outputs)
        plot = inputs.read("FileOutput", "PLOT") if inputs.is_given("PLOT") else ""
        projector = QgisProjector(inputs.context.transformContext())

        def work(context: Any, feedback: Any) -> dict[str, Any]:
            if plot:
                check_plot(Path(plot), [file for file, _ in inputs.files])
            table, dems = read_table(), {name: each.open() for name, each in sources.items()}
            with reporting_to(progress_to(feedback)):
                found = job.reduce(table, reading, dems, projector, log_to(feedback), bool(plot))
            outputs.widen("OUTPUT", found.layer)
            with ExitStack() as stack:
                if plot:
                    stack.enter_context(staged_nettleton_plot(Path(plot), found.hills))
                results = outputs.write(found.rows, as_crs(found.crs), context, feedback)
            return {**results, **({"PLOT": plot} if plot else {})}

        return work
