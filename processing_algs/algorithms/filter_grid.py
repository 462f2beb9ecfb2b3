"""gravity:filtergrid"""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingParameterRasterDestination

from ...qgis_gravity.files import check_destination
from ...qgis_gravity.interruption import reporting_to
from ...qgis_gravity.workflows.maps.settings import FILTER_JOB
from ...qgis_gravity.workflows.shared.log import Log
from ...qgis_gravity.workflows.shared.settings import GRAVITY_UNITS
from .. import parameters
from ..base import GravityAlgorithm, Group, Work, log_to, progress_to
from ..inputs import Inputs
from ..job_settings import parameters_of, read_job


class FilterGrid(GravityAlgorithm):
    ID, TITLE = "filtergrid", "Filter grid"
    GROUP = Group.MAP
    HELP = """Continues a Bouguer grid upward, splits it into a regional and a residual, or takes
    its derivatives or its tilt. The grid may have gaps, a ragged edge, a trend, and any CRS.

    The regional and the residual add up to the grid. Derivatives are in mGal per km of ground, and
    the vertical one is downward, so it is positive over a dense body. The tilt is in degrees.

    <i>Height</i> is how far the map is continued upward: as the result, as the regional, or to
    smooth a derivative. Without it <i>upward</i> rises by two cells, the regional is that of the
    deep sources, and a derivative has only its white noise filtered out.

    <b>A derivative or a tilt is for looking at.</b> The fits refuse it: give them the Bouguer
    grid."""

    def declare(self) -> list[Any]:
        return [
            parameters.raster(),
            *parameters_of([*FILTER_JOB.settings, GRAVITY_UNITS]),
            parameters.extent(),
            parameters.band(),
            QgsProcessingParameterRasterDestination("OUTPUT", "Filtered grid"),
        ]

    def plan(self, inputs: Inputs) -> Work:
        from ...qgis_gravity.workflows.maps.whole import WholeMap
        from ...qgis_gravity.workflows.prepare.grid_import import check_geotiff_name
        from ..adapters.grid_files import write_geotiff
        from ..adapters.maps import MapSource
        from ..adapters.outputs import style_on_loading
        from ..adapters.projector import wkt_of
        from ..styles.raster import style_filtered

        source = MapSource.read(inputs)
        job: Any = read_job(FILTER_JOB, inputs, source.crs, Log.deferred([]))

        def work(context: Any, feedback: Any) -> dict[str, Any]:
            output = self.parameterAsOutputLayer(inputs.parameters, "OUTPUT", context)
            check_geotiff_name(Path(output))
            check_destination(Path(output), [file for file, _ in inputs.files])
            log = log_to(feedback)
            with source.open(log) as sampler, reporting_to(progress_to(feedback)):
                raster = job.apply(WholeMap.of(sampler.surface, source.extent), log)
            write_geotiff(Path(output), raster, wkt_of(source.crs))
            details = style_on_loading(context, output, partial(style_filtered, kind=job.filter))
            if details:
                details.name = f"{source.sampling.raster.name}: {job.filter} ({raster.unit})"
            return {"OUTPUT": output}

        return work
