"""gravity:importgrid"""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingParameterFile,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterString,
)

from ...qgis_gravity.choices import UNITS
from ...qgis_gravity.files import check_destination
from ...qgis_gravity.workflows.shared.settings import GRAVITY_UNITS
from .. import parameters
from ..base import GravityAlgorithm, Group, Work, log_to, with_progress
from ..inputs import Inputs
from ..job_settings import parameters_of


class ImportGrid(GravityAlgorithm):
    ID, TITLE = "importgrid", "Import grid"
    GROUP = Group.STATIONS
    HELP = """Converts a gravity grid to a GeoTIFF in mGal, with its blanks as no data.

    It reads what QGIS cannot open or misreads: Geosoft binary grids (.grd), GXF, ZMAP+,
    ICGEM (.gdf), netCDF with any axes, and XYZ tables with comments, extra columns or missing
    nodes. It also takes Surfer, ER Mapper, ESRI ASCII and whatever else GDAL reads.

    Give the CRS if the file has none. Australian grids are often in gravity units without saying
    so: the log tells which unit was taken. If an XYZ file has several columns that could be
    gravity, give <i>columns</i> as names or positions, such as 1,2,4.

    For scattered stations, use <i>Grid stations</i>."""

    def declare(self) -> list[Any]:
        return [
            QgsProcessingParameterFile("INPUT", "Grid file"),
            parameters.crs("CRS", "CRS, if the file has none or a wrong one"),
            *parameters_of([GRAVITY_UNITS]),
            QgsProcessingParameterString("COLUMNS", "XYZ columns: x,y,gravity", optional=True),
            parameters.advanced(parameters.count("BAND", "Band", 65535)),
            QgsProcessingParameterRasterDestination("OUTPUT", "Gravity (mGal)"),
        ]

    def plan(self, inputs: Inputs) -> Work:
        from ...qgis_gravity.workflows.prepare.grid_import import (
            block_count,
            blocks_in_mgal,
            check_geotiff_name,
        )
        from ...qgis_gravity.workflows.prepare.raster import Raster
        from ..adapters.grid_files import open_grid, write_geotiff
        from ..adapters.outputs import style_on_loading
        from ..adapters.projector import wkt_of
        from ..styles.raster import style_gravity

        source = inputs.read("File", "INPUT")
        crs, units, band = (
            inputs.crs("CRS"),
            inputs.choice("UNITS", UNITS),
            inputs.read("Int", "BAND"),
        )
        columns = inputs.read("String", "COLUMNS")

        def work(context: Any, feedback: Any) -> dict[str, Any]:
            # Reading this puts the file down for loading, which counts only in the run's context.
            output = self.parameterAsOutputLayer(inputs.parameters, "OUTPUT", context)
            path = Path(output)
            check_geotiff_name(path)
            check_destination(path, [source])
            grid = open_grid(source, band, crs, columns.split(",") if columns else ())
            blocks = with_progress(
                blocks_in_mgal(grid, units, log_to(feedback)), block_count(grid), feedback
            )
            write_geotiff(
                path, Raster.like(grid, blocks), "" if grid.crs is None else wkt_of(grid.crs)
            )
            style_on_loading(context, output, style_gravity)
            return {"OUTPUT": output}

        return work
