"""gravity:interprettable"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessing, QgsProcessingParameterFeatureSink

from ...qgis_gravity import choices
from ...qgis_gravity.errors import InputError
from ...qgis_gravity.workflows.catalogue import FITS
from ...qgis_gravity.workflows.shared.idle import no_effect, warn_of_idle
from ...qgis_gravity.workflows.shared.log import Log
from ...qgis_gravity.workflows.shared.settings import (
    DEM_UNITS,
    GRAVITY_UNITS,
    LINES_CRS,
    TABLE_PLACING,
    TABLE_UNITS,
    JobType,
    Setting,
)
from .. import parameters
from ..base import GravityAlgorithm, Group, Work, counting_lines, log_to, with_bar
from ..inputs import Inputs
from ..job_algorithm import VERDICTS
from ..job_settings import given_values, job_reader, parameters_of

_OTHER_METHODS = {
    each.table_choice: each.name for job in FITS for each in job.methods if each.table_choice
}

#: The first is each job's own default.
_METHODS = "joint or layered", *(_OTHER_METHODS[place] for place in sorted(_OTHER_METHODS))


def _job_settings() -> list[Setting]:
    """Those of every job, once each."""
    merged: dict[str, Setting] = {}
    for setting in (each for job in FITS for each in job.settings):
        merged.setdefault(setting.name, setting._replace(is_required=False))
    merged["density_contrast"] = merged["density_contrast"]._replace(help="Density contrast")
    return [each for name, each in merged.items() if name not in ("method", "use_map")]


class InterpretTable(GravityAlgorithm):
    ID, TITLE = "interprettable", "Interpret table"
    GROUP = Group.LINE
    HELP = f"""Fits a body, a source, a fault, tops or a drawn model to stations, with no raster.

    The input is a table of distance and gravity (CSV, text or xlsx), or station points. Points are
    projected onto the lines that you give, or else onto their own trend. Stations may be uneven,
    unsorted or repeated. Columns and units are found from headings such as "Distance (km)" and
    "Bouguer"; choose the fields if the log shows that they were taken wrongly.

    If the stations cover an area, use <i>Grid stations</i> and draw lines on its map.

    A table of distances has no place on the map: its results have no CRS, and x is the distance.
    Without the map, depths are too great if the profile misses the body's centre or is oblique.
    The jobs and methods are those of the algorithms that take a raster.

    {VERDICTS}"""

    def declare(self) -> list[Any]:
        others = {
            name: layer for job in FITS for name, layer in job.outputs.items() if name != "OUTPUT"
        }
        details = [
            parameters.field("X_FIELD", "Stations: x", "INPUT"),
            parameters.field("Y_FIELD", "Stations: y", "INPUT"),
            parameters.crs("CRS", "Stations: CRS of x and y"),
            parameters.source(
                "LINES", "Lines to project the stations onto", parameters.LINES, optional=True
            ),
            parameters.field("ID_FIELD", "Field that names the lines", "LINES"),
            parameters.length(
                "MAX_OFFSET", "Greatest offset of a station (m; 0 for a tenth of the line)", 0.0
            ),
        ]
        return [
            parameters.source("INPUT", "Table or station points", parameters.TABLE),
            parameters.field("DISTANCE_FIELD", "Distance", "INPUT"),
            parameters.field("GRAVITY_FIELD", "Gravity", "INPUT"),
            *parameters_of([TABLE_UNITS, GRAVITY_UNITS]),
            parameters.choice("JOB", "Job", [job.name for job in FITS]),
            parameters.choice("METHOD", "Method", _METHODS),
            *parameters_of(_job_settings()),
            *map(parameters.advanced, details),
            parameters.dem(),
            *parameters_of([DEM_UNITS, LINES_CRS]),
            QgsProcessingParameterFeatureSink(
                "OUTPUT", "Results", QgsProcessing.SourceType.TypeVectorAnyGeometry
            ),
            *(parameters.sink(name, layer) for name, layer in others.items()),
        ]

    def plan(self, inputs: Inputs) -> Work:
        from ...qgis_gravity.formats.tables.profile_table import read_stations
        from ...qgis_gravity.workflows.shared.job import run
        from ...qgis_gravity.workflows.shared.tables import on_dem, table_profiles
        from ..adapters.lines import LineSource
        from ..adapters.outputs import Outputs
        from ..adapters.projector import QgisProjector, as_crs
        from ..adapters.rasters import RasterSource
        from ..adapters.tables import table_reader

        table = table_reader(inputs, "INPUT")()
        early: list[tuple[str, str]] = []
        later = Log.deferred(early)
        lines = LineSource(inputs, "LINES", later) if inputs.is_given("LINES") else None
        units = (
            inputs.choice("UNITS", choices.UNITS),
            inputs.choice("DISTANCE_UNITS", choices.DISTANCE_UNITS),
        )
        stations = read_stations(
            table, _columns(inputs), *units, inputs.crs("CRS"), lines is not None
        )
        projector = QgisProjector(inputs.context.transformContext())
        profiles, crs = table_profiles(
            stations,
            projector,
            later,
            lines,
            lines and lines.crs,
            inputs.read("Double", "MAX_OFFSET"),
        )
        crs = None if crs is None else as_crs(crs)
        dem = inputs.raster("DEM")
        if dem is not None:
            dem_units = inputs.choice("DEM_UNITS", choices.DEPTH_UNITS)
            ground = RasterSource.of(dem).open()
            profiles = on_dem(profiles, ground, dem_units, crs, projector, later)
        kind = FITS[inputs.read("Enum", "JOB")]
        method = _OTHER_METHODS.get(inputs.read("Enum", "METHOD"), kind.methods[0].name)
        read_job = job_reader(kind, inputs, crs, later, method=method, use_map=False)
        _warn_of_idle(inputs, kind, stations.positions, later)
        outputs = Outputs(inputs, kind.outputs)

        def work(context: Any, feedback: Any) -> dict[str, Any]:
            log = log_to(feedback)
            job = with_bar(read_job, feedback)
            log.report(stations.summary, table.notes)
            log.replay(early)
            with counting_lines(len(profiles), feedback):
                return outputs.write(run(job, profiles, log.warn), crs, context, feedback)

        return work


def _warn_of_idle(inputs: Inputs, kind: JobType, positions: Any, log: Log) -> None:
    """This algorithm has the parameters of every job."""
    reason, own = f"in the job {kind.name}", {each.name for each in kind.settings}
    foreign = [each for each in _job_settings() if each.name not in own]
    settings = [*foreign, *TABLE_PLACING]
    values = {**given_values(settings, inputs, "lines"), "positions": positions}
    warn_of_idle(settings, values, log.warn, {each.name: reason for each in foreign})
    if inputs.read("Enum", "METHOD") and "method" not in own:
        log.warn(no_effect("method", reason))


def _columns(inputs: Inputs) -> list[str]:
    distance, x, y, gravity = (
        inputs.read("String", f"{name}_FIELD") for name in ("DISTANCE", "X", "Y", "GRAVITY")
    )
    if distance and (x or y):
        raise InputError("Choose either a distance field, or x and y.")
    return [x, y, gravity] if x or y else [distance, gravity] if distance else [gravity]
