"""gravity:gridstations"""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingParameterRasterDestination

from ...qgis_gravity.choices import DISTANCE_UNITS, UNITS
from ...qgis_gravity.files import check_destination
from ...qgis_gravity.interruption import reporting_to
from ...qgis_gravity.workflows.gridding.settings import GRIDDING_JOB
from ...qgis_gravity.workflows.shared.log import Log
from ...qgis_gravity.workflows.shared.settings import GRAVITY_UNITS, TABLE_UNITS
from .. import parameters
from ..base import GravityAlgorithm, Group, Work, log_to, progress_to
from ..inputs import Inputs
from ..job_settings import parameters_of, read_job

_COLUMNS = {"X_FIELD": "x", "Y_FIELD": "y", "GRAVITY_FIELD": "Gravity"}


class GridStations(GravityAlgorithm):
    ID, TITLE = "gridstations", "Grid stations"
    GROUP = Group.STATIONS
    HELP = """Makes a Bouguer grid from scattered stations: a table with x and y or with degrees, or
    a layer of points. Columns and units are found from the headings, and the log says how.

    It fits equivalent sources or a spline, whichever best predicts each station from the others,
    and uses the stations' heights if they help. The log gives that error. What is far from every
    station is left blank, and the file records the stations' spacing, which the fits allow for.

    <b>Look at the suspect stations.</b> They disagree with their neighbours. The worst are left out
    of the grid, unless those neighbours show a body beneath, and the layer says which."""

    def declare(self) -> list[Any]:
        return [
            parameters.source("INPUT", "Table or station points", parameters.TABLE),
            *(parameters.field(name, label, "INPUT") for name, label in _COLUMNS.items()),
            parameters.crs("CRS", "CRS of x and y, if the table has none"),
            *parameters_of(
                [GRAVITY_UNITS, *GRIDDING_JOB.settings, TABLE_UNITS._replace(is_advanced=True)]
            ),
            QgsProcessingParameterRasterDestination("OUTPUT", "Gravity (mGal)"),
            *(parameters.sink(name, layer) for name, layer in GRIDDING_JOB.outputs.items()),
        ]

    def plan(self, inputs: Inputs) -> Work:
        from ...qgis_gravity.formats.tables.profile_table import read_stations
        from ...qgis_gravity.workflows.prepare.grid_import import check_geotiff_name
        from ..adapters.grid_files import staged_geotiff
        from ..adapters.outputs import Outputs, style_on_loading
        from ..adapters.projector import QgisProjector, as_crs, known, wkt_of
        from ..adapters.tables import table_reader
        from ..styles.raster import style_gravity

        read_table, given = table_reader(inputs, "INPUT"), inputs.crs("CRS")
        columns = [inputs.read("String", name) for name in _COLUMNS]
        units = inputs.choice("UNITS", UNITS), inputs.choice("DISTANCE_UNITS", DISTANCE_UNITS)
        job: Any = read_job(GRIDDING_JOB, inputs, None, Log.deferred([]))
        outputs = Outputs(inputs, GRIDDING_JOB.outputs)
        projector = QgisProjector(inputs.context.transformContext())

        def work(context: Any, feedback: Any) -> dict[str, Any]:
            output = self.parameterAsOutputLayer(inputs.parameters, "OUTPUT", context)
            check_geotiff_name(Path(output))
            check_destination(Path(output), [file for file, _ in inputs.files])
            table = read_table()
            stations = read_stations(table, columns, *units, given, True, job.height_field)
            own = stations.positions and stations.positions.crs
            crs = None if own is None else known(as_crs(own))
            with reporting_to(progress_to(feedback)):
                found = job.grid(table, stations, projector, log_to(feedback))
            with staged_geotiff(Path(output), found.raster, "" if crs is None else wkt_of(crs)):
                results = outputs.write(found.outliers, crs, context, feedback)
            style_on_loading(context, output, style_gravity)
            return {**results, "OUTPUT": output}

        return work
