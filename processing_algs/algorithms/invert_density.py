"""gravity:invertdensity"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterFileDestination

from ...qgis_gravity.interruption import reporting_to
from ...qgis_gravity.workflows.density.settings import DENSITY_JOB
from ...qgis_gravity.workflows.shared.log import Log
from ...qgis_gravity.workflows.shared.settings import DEM_UNITS, GRAVITY_UNITS
from .. import parameters
from ..base import GravityAlgorithm, Group, Work, log_to, progress_to, with_bar
from ..inputs import Inputs
from ..job_settings import job_reader, parameters_of

_EXPORTS = "UBC mesh and model (*.msh *.den *.mod);;netCDF (*.nc);;VTK (*.vtk)"


class InvertDensity(GravityAlgorithm):
    ID, TITLE = "invertdensity", "Invert density"
    GROUP = Group.BODIES
    HELP = """Makes a 3D model of density contrast that fits the whole map to its noise, and
    separates the regional as it does so. It needs nothing but the grid.

    The model is a raster with a band for each depth below the ground. Step through them with the
    band list in the Layer Styling panel. <i>Cut density model</i> and <i>Export sections</i> show
    it along any line.

    <b>It is one of many models that fit.</b> It shows where the bodies are, and their shapes
    roughly. For depths with intervals, use <i>Find bodies</i> or <i>Fit bodies</i>.

    If you know the rocks, give the range of contrast: a wider one makes bodies smaller and deeper.
    A bound of 0 bars that sign. A basin or a wide sheet lies too deep, unless you give a
    depth that it cannot pass."""

    def declare(self) -> list[Any]:
        return [
            parameters.raster(),
            *parameters_of([*DENSITY_JOB.settings, GRAVITY_UNITS]),
            parameters.extent(),
            parameters.band(),
            parameters.dem(),
            *parameters_of([DEM_UNITS]),
            parameters.grid_output("OUTPUT", "Density model"),
            parameters.grid_output("REGIONAL_GRID", "Regional (mGal)"),
            parameters.grid_output("RESIDUAL_GRID", "Residual (mGal)"),
            QgsProcessingParameterFileDestination(
                "EXPORT", "Model for other programs", _EXPORTS, optional=True, createByDefault=False
            ),
        ]

    def plan(self, inputs: Inputs) -> Work:
        from ..adapters.density import ModelOutputs
        from ..adapters.maps import MapSource

        early: list[tuple[str, str]] = []
        source = MapSource.read(inputs)
        read_job = job_reader(DENSITY_JOB, inputs, source.crs, Log.deferred(early))

        def work(context: Any, feedback: Any) -> dict[str, Any]:
            names = "OUTPUT", "REGIONAL_GRID", "RESIDUAL_GRID", "EXPORT"
            outputs, log = ModelOutputs(inputs, context, *names), log_to(feedback)
            job: Any = with_bar(read_job, feedback)
            with source.open(log) as sampler, reporting_to(progress_to(feedback)):
                log.replay(early)
                found = job.map(sampler.surface, sampler.dem, source.extent, log)
                with outputs.staged(found, source.crs, log) as results:
                    return results

        return work
