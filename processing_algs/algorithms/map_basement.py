"""gravity:mapbasement"""

from __future__ import annotations

from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
)

from ...qgis_gravity.files import check_destination
from ...qgis_gravity.interruption import reporting_to
from ...qgis_gravity.workflows.basins.settings import BASEMENT_JOB, OVERLAYS
from ...qgis_gravity.workflows.shared.idle import no_effect
from ...qgis_gravity.workflows.shared.log import Log
from ...qgis_gravity.workflows.shared.settings import DEM_UNITS, GRAVITY_UNITS
from .. import parameters
from ..base import GravityAlgorithm, Group, Work, log_to, progress_to, with_bar
from ..inputs import Inputs
from ..job_settings import job_reader, parameters_of


class MapBasement(GravityAlgorithm):
    ID, TITLE = "mapbasement", "Map basement"
    GROUP = Group.BODIES
    HELP = """Maps the depth to the basement under a basin, in 3D. The raster's three bands are the
    depth, and the least and the greatest depth of its 95% interval. A DEM adds the elevation.

    <b>It needs wells, a raster of known depths, or outcrop</b>, to fix the level of the gravity.
    Wells may lack densities, stop above the basement, or be soundings or seismic picks. With
    outcrop alone, give the density contrast of the fill, which is negative for a light one.

    Under a <i>cover</i> of water or ice, all depths are from its top.

    Gravity is read as depth as far as the ties bear it out, and the rest is left to the basement's
    density. With few ties, limit the map to the basin with a <i>boundary</i>.

    <b>Read the log, and look at the plot.</b> Each well is predicted from the others, and that is
    the best guide to the error between them. The log sets it beside the errors of a slab's formula
    and of the ties alone."""

    def declare(self) -> list[Any]:
        return [
            parameters.raster(),
            *parameters_of([*BASEMENT_JOB.settings, GRAVITY_UNITS]),
            parameters.extent(),
            *(
                QgsProcessingParameterRasterLayer(name.upper(), text, optional=True)
                for name, text in OVERLAYS.items()
            ),
            parameters.band(),
            parameters.dem(),
            *parameters_of([DEM_UNITS]),
            QgsProcessingParameterRasterDestination("OUTPUT", "Depth to basement (m)"),
            *(parameters.sink(name, layer) for name, layer in BASEMENT_JOB.outputs.items()),
            parameters.plot("Plot of predicted against drilled depth"),
            QgsProcessingParameterRasterDestination(
                "BACKGROUND_GRID",
                "Gravity left to the basement's density (mGal)",
                optional=True,
                createByDefault=False,
            ),
        ]

    def plan(self, inputs: Inputs) -> Work:
        from ...qgis_gravity.sections.blind import check_plot, staged_blind_plot
        from ...qgis_gravity.sections.contours import contour_rows
        from ...qgis_gravity.workflows.basins.job import check_background
        from ...qgis_gravity.workflows.basins.overlays import overlay_surfaces
        from ...qgis_gravity.workflows.prepare.grid_import import check_geotiff_name
        from ..adapters.grid_files import staged_geotiff
        from ..adapters.maps import MapSource
        from ..adapters.outputs import Outputs, style_on_loading
        from ..adapters.projector import wkt_of
        from ..adapters.rasters import RasterSource
        from ..styles.raster import style_depth, style_gravity

        early: list[tuple[str, str]] = []
        source = MapSource.read(inputs)
        crs = source.crs
        layers = {name: inputs.raster(name.upper()) for name in OVERLAYS}
        overlays = {name: RasterSource.of(each) for name, each in layers.items() if each}
        read_job = job_reader(BASEMENT_JOB, inputs, crs, Log.deferred(early))
        outputs = Outputs(inputs, BASEMENT_JOB.outputs)
        if inputs.read("Double", "CONTOUR_INTERVAL") and not inputs.is_given("CONTOURS"):
            Log.deferred(early).warn(no_effect("contour_interval", "without the output CONTOURS"))
        plot = inputs.read("FileOutput", "PLOT") if inputs.is_given("PLOT") else ""

        def work(context: Any, feedback: Any) -> dict[str, Any]:
            output = self.parameterAsOutputLayer(inputs.parameters, "OUTPUT", context)
            files, log = [file for file, _ in inputs.files], log_to(feedback)
            check_geotiff_name(Path(output))
            check_destination(Path(output), files)
            background = self.parameterAsOutputLayer(inputs.parameters, "BACKGROUND_GRID", context)
            if background:
                check_background(Path(background), Path(output), files)
            if plot:
                check_plot(Path(plot), files)
            job: Any = with_bar(read_job, feedback)
            with source.open(log) as sampler, reporting_to(progress_to(feedback)):
                log.replay(early)
                grids = {name: each.open() for name, each in overlays.items()}
                surfaces = overlay_surfaces(grids, crs, source.sampling.projector, log)
                found = job.map(sampler.surface, sampler.dem, surfaces, source.extent, log)
            rows = chain(contour_rows(found) if inputs.is_given("CONTOURS") else (), found.ties)
            with ExitStack() as stack:
                stack.enter_context(staged_geotiff(Path(output), found.raster, wkt_of(crs)))
                if background:
                    stack.enter_context(
                        staged_geotiff(Path(background), found.background, wkt_of(crs))
                    )
                if plot:
                    stack.enter_context(staged_blind_plot(Path(plot), found.ties, log.warn))
                results = outputs.write(rows, crs, context, feedback)
            style_on_loading(context, output, style_depth)
            if background:
                style_on_loading(context, background, style_gravity)
                results["BACKGROUND_GRID"] = background
            return {**results, "OUTPUT": output, **({"PLOT": plot} if plot else {})}

        return work
