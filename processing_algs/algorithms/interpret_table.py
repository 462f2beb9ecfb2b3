"""gravity:interprettable"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessing, QgsProcessingParameterFeatureSink

from ...qgis_gravity import choices
from ...qgis_gravity.errors import InputError
from ...qgis_gravity.workflows.log import Log
from .. import parameters
from ..base import GravityAlgorithm, Work, log_to, with_progress
from ..inputs import Inputs
from ..job_algorithm import VERDICTS
from .estimate_sources import EstimateSources, shape_parameters, source_job
from .fit_faults import FitFaults, fault_job, fault_parameters
from .trace_formations import TraceFormations, tops_job, well_parameters

if TYPE_CHECKING:
    from ...qgis_gravity.workflows.job import Job

_OUTPUTS = dict(
    zip(choices.JOBS, (EstimateSources.OUTPUTS, FitFaults.OUTPUTS, TraceFormations.OUTPUTS))
)

#: After the first, which is each job's own default. Like every choice, it grows only at the end.
_METHODS = (
    "joint or layered",
    "regression",
    "shape-factor",
    "characteristic-points",
    "all",
    "depth-dip",
    "zogm",
)


class InterpretTable(GravityAlgorithm):
    ID, TITLE, TABLES = "interprettable", "Interpret table", ("INPUT", "WELLS")
    HELP = f"""Estimates sources, fits a fault or traces tops from stations, with no raster.

    The input is a table of distance and gravity (CSV, text or xlsx), or station points. Points are
    projected onto the lines that you give, or else onto their own trend. Stations may be uneven,
    unsorted or repeated. Columns and units are found from headings such as "Distance (km)" and
    "Bouguer"; choose the fields if the log shows that they were taken wrongly.

    A table of distances has no place on the map: its results have no CRS, and x is the distance.
    Without the map, depths are too great if the profile misses the body's centre or is oblique.
    The jobs and methods are those of <i>Estimate sources</i>, <i>Fit faults</i> and
    <i>Trace formations</i>.

    {VERDICTS}"""

    def declare(self) -> list[Any]:
        others = {
            name: layer
            for outputs in _OUTPUTS.values()
            for name, layer in outputs.items()
            if name != "OUTPUT"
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
            *fault_parameters(),
        ]
        return [
            parameters.source("INPUT", "Table or station points", parameters.TABLE),
            parameters.field("DISTANCE_FIELD", "Distance", "INPUT"),
            parameters.field("GRAVITY_FIELD", "Gravity", "INPUT"),
            parameters.choice(
                "DISTANCE_UNITS",
                "Units of distance",
                ("from the heading, else m", *choices.DISTANCE_UNITS[1:]),
            ),
            parameters.units(),
            parameters.choice("JOB", "Job", choices.JOBS),
            parameters.choice("METHOD", "Method", _METHODS),
            parameters.regional(),
            *shape_parameters(),
            parameters.density_contrast("if known"),
            *map(parameters.advanced, details),
            *well_parameters(optional=True),
            *parameters.dem(),
            parameters.lines_crs(),
            QgsProcessingParameterFeatureSink(
                "OUTPUT", "Results", QgsProcessing.SourceType.TypeVectorAnyGeometry
            ),
            *(parameters.sink(name, layer) for name, layer in others.items()),
        ]

    def plan(self, inputs: Inputs) -> Work:
        from ...qgis_gravity.formats.tables.profile_table import read_stations
        from ...qgis_gravity.workflows.job import run
        from ...qgis_gravity.workflows.tables import on_dem, table_profiles
        from ..adapters.lines import LineSource
        from ..adapters.outputs import Outputs
        from ..adapters.projector import QgisProjector, as_crs
        from ..adapters.rasters import RasterSource
        from ..adapters.tables import open_table

        table = open_table(inputs, "INPUT")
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
        job = _job(inputs, crs, later)
        outputs = Outputs(inputs, _OUTPUTS[inputs.choice("JOB", choices.JOBS)])

        def work(context: Any, feedback: Any) -> dict[str, Any]:
            log = log_to(feedback)
            log.report(stations.summary, table.notes)
            log.replay(early)
            return outputs.write(
                run(job, with_progress(profiles, len(profiles), feedback), log.warn),
                crs,
                context,
                feedback,
            )

        return work


def _columns(inputs: Inputs) -> list[str]:
    distance, x, y, gravity = (
        inputs.read("String", f"{name}_FIELD") for name in ("DISTANCE", "X", "Y", "GRAVITY")
    )
    if distance and (x or y):
        raise InputError("Choose either a distance field, or x and y.")
    return [x, y, gravity] if x or y else [distance, gravity] if distance else [gravity]


def _job(inputs: Inputs, crs: Any, log: Log) -> Job:
    job, method = inputs.choice("JOB", choices.JOBS), inputs.choice("METHOD", ("", *_METHODS[1:]))
    if job == "sources":
        return source_job(inputs, method or "joint", use_map=False)
    if job == "faults":
        return fault_job(inputs, method or "joint", False, crs, log)
    return tops_job(inputs, method or "layered", crs, log)
