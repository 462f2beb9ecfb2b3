"""The synthetic survey as files, and as layers of a project."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import QgsProject, QgsRasterLayer, QgsVectorLayer

from ..processing_algs.adapters.grid_files import write_geotiff
from ..processing_algs.adapters.layer_files import write_rows
from ..processing_algs.adapters.projector import as_crs
from ..processing_algs.styles.raster import style_gravity
from ..qgis_gravity.example import CRS, example_grid, example_lines, example_wells
from ..qgis_gravity.layers.schema import LINE_FIELDS, Field, Layer
from ..qgis_gravity.workflows.shared.rows import Rows

GRID, SURVEY = "synthetic_bouguer.tif", "synthetic_survey.gpkg"

_LINES = Layer("lines", "Lines", "LineString", LINE_FIELDS[:1])
_WELLS = Layer(
    "wells",
    "Wells",
    "Point",
    (
        Field("well", str, "Well"),
        Field("formation", str, "Formation"),
        Field("top_m", float, "Top (m)"),
        Field("density", float, "Density (g/cm3)"),
    ),
)

#: The layers of lines, and the job that each is for.
_JOBS = {"source_lines": "sources", "fault_guide": "faults", "basin_line": "tops"}


def write_example(folder: Path) -> None:
    """Write whichever of the two files is missing."""
    folder.mkdir(parents=True, exist_ok=True)
    if not (folder / GRID).exists():
        grid = example_grid()
        write_geotiff(
            folder / GRID, grid, as_crs(CRS).toWkt(), [(0, 0, grid.read(0, 0, *grid.shape))]
        )
    if not (folder / SURVEY).exists():
        layers = {
            name: (
                _LINES,
                [
                    Rows(_LINES, {"line_id": line}, points)
                    for line, points in example_lines(job).items()
                ],
            )
            for name, job in _JOBS.items()
        }
        names = [field.name for field in _WELLS.fields]
        layers["wells"] = (
            _WELLS,
            [Rows(_WELLS, dict(zip(names, row)), np.array([row[4:]])) for row in example_wells()],
        )
        write_rows(folder / SURVEY, layers, as_crs(CRS))


def load_example(project: QgsProject, folder: Path) -> dict[str, Any]:
    """Add the layers that the project lacks, and return all: `gravity`, `wells` and the lines."""
    write_example(folder)
    if not project.mapLayers() or not project.crs().isValid():
        project.setCrs(as_crs(CRS))
    raster = QgsRasterLayer(str(folder / GRID), "Synthetic Bouguer (mGal)")
    style_gravity(raster)
    layers = {"gravity": raster}
    for name in (*_JOBS, "wells"):
        layers[name] = QgsVectorLayer(
            f"{folder / SURVEY}|layername={name}", name.replace("_", " ").capitalize()
        )

    root, loaded = (
        project.layerTreeRoot(),
        {layer.source(): layer for layer in project.mapLayers().values()},
    )
    for name, layer in layers.items():
        if layer.source() in loaded:
            layers[name] = loaded[layer.source()]
        else:
            group = root.findGroup("Synthetic example") or root.insertGroup(0, "Synthetic example")
            group.insertLayer(0, project.addMapLayer(layer, False)).setExpanded(layer is raster)
    return layers
