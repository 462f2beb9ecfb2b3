"""gravity:cutmodel"""

from __future__ import annotations

from typing import Any

from ...qgis_gravity.choices import DEPTH_UNITS
from ...qgis_gravity.layers.density import MODEL_CELLS
from ...qgis_gravity.workflows.shared.idle import warn_of_idle
from ...qgis_gravity.workflows.shared.log import Log
from ...qgis_gravity.workflows.shared.settings import DEM_UNITS, LINES_CRS
from .. import parameters
from ..base import GravityAlgorithm, Group, Work, log_to, with_progress
from ..inputs import Inputs
from ..job_settings import given_values, parameters_of


class CutModel(GravityAlgorithm):
    ID, TITLE = "cutmodel", "Cut density model"
    GROUP = Group.SECTION
    HELP = """Cuts a model from <i>Invert density</i> along each line. Every cell under a line
    becomes a point, with its distance, its depths, its contrast, and whether the data resolve it.
    Z is minus the depth, or with a DEM the elevation.

    For a figure, give the model to <i>Export sections</i>."""

    def declare(self) -> list[Any]:
        return [
            parameters.source("INPUT", "Lines", parameters.LINES),
            parameters.density_model(optional=False),
            parameters.field("ID_FIELD", "Field that names the lines", "INPUT"),
            parameters.dem(),
            *parameters_of([DEM_UNITS, LINES_CRS]),
            parameters.sink("OUTPUT", MODEL_CELLS),
        ]

    def plan(self, inputs: Inputs) -> Work:
        from ...qgis_gravity.sampling.sampler import dem_surface
        from ...qgis_gravity.workflows.density.stored import cell_rows
        from ..adapters.density import model_reader
        from ..adapters.lines import LineSource
        from ..adapters.outputs import Outputs
        from ..adapters.projector import QgisProjector
        from ..adapters.rasters import RasterSource

        early: list[tuple[str, str]] = []
        lines = LineSource(inputs, "INPUT", Log.deferred(early))
        read_model = model_reader(inputs.raster("VOXELS"))
        dem = RasterSource.of(inputs.raster("DEM")) if inputs.is_given("DEM") else None
        warn_of_idle(
            [DEM_UNITS], given_values([DEM_UNITS], inputs, "dem"), Log.deferred(early).warn
        )
        units, outputs = (
            inputs.choice("DEM_UNITS", DEPTH_UNITS),
            Outputs(inputs, {"OUTPUT": MODEL_CELLS}),
        )

        def work(context: Any, feedback: Any) -> dict[str, Any]:
            log, projector = log_to(feedback), QgisProjector(context.transformContext())
            log.replay(early)
            cutter, ground = read_model().seen_from(lines.crs, projector), None
            if dem:
                ground, message = dem_surface(dem.open(), units, lines.crs, projector)
                log.info(message)
            rows = cell_rows(cutter, with_progress(lines, lines.count, feedback), ground, log.warn)
            return outputs.write(rows, lines.crs, context, feedback)

        return work
