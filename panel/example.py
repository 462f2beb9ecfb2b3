"""The synthetic survey as files, and as layers of a project."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import QgsProject, QgsRasterLayer, QgsVectorLayer

from ..processing_algs.adapters.grid_files import write_geotiff
from ..processing_algs.adapters.layer_files import write_rows
from ..processing_algs.adapters.projector import as_crs
from ..processing_algs.styles import apply_style
from ..processing_algs.styles.raster import style_gravity
from ..qgis_gravity.arrays import Array
from ..qgis_gravity.example import CRS, example_grid, example_lines, example_wells, geology, hills
from ..qgis_gravity.files import staged
from ..qgis_gravity.layers.schema import LINE_FIELDS, Field, Layer
from ..qgis_gravity.workflows.prepare.raster import Raster
from ..qgis_gravity.workflows.shared.rows import Rows

#: The name by which `load_example` returns each layer; and its file, its title and its maker.
_GRIDS = {
    "gravity": ("synthetic_bouguer.tif", "Synthetic Bouguer (mGal)", example_grid),
    "geology": ("synthetic_geology.tif", "Synthetic geology (mGal)", geology.geology_grid),
    "dem": ("synthetic_dem.tif", "Synthetic DEM (m)", hills.dem_grid),
}
_TABLES = {
    "stations": ("synthetic_stations.csv", "Synthetic stations", geology.stations_csv),
    "observed": ("synthetic_observed.csv", "Synthetic observed gravity", hills.observed_csv),
}
_HIDDEN = "dem", *_TABLES

_LINES = Layer("lines", "Lines", "LineString", LINE_FIELDS[:1])
_STATIONS = Layer("stations", "", "Point", (Field("station", str, "Station"),))
_OUTCROP = Layer("outcrop", "Outcrop", "Polygon", (Field("name", str, "Name"),))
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

_Layers = dict[str, tuple[Layer, list[Rows]]]


def _lines(named: dict[str, Array]) -> tuple[Layer, list[Rows]]:
    return _LINES, [Rows(_LINES, {"line_id": name}, points) for name, points in named.items()]


def _wells(records: Sequence[Sequence[Any]]) -> tuple[Layer, list[Rows]]:
    names = [field.name for field in _WELLS.fields]
    return _WELLS, [Rows(_WELLS, dict(zip(names, row)), np.array([row[4:]])) for row in records]


def _packages() -> dict[str, _Layers]:
    return {
        "synthetic_survey.gpkg": {
            "source_lines": _lines(example_lines("sources")),
            "fault_guide": _lines(example_lines("faults")),
            "basin_line": _lines(example_lines("tops")),
            "wells": _wells(example_wells()),
        },
        "synthetic_geology.gpkg": {
            "pluton_line": _lines(geology.geology_lines("bodies")),
            "contact_line": _lines(geology.geology_lines("faults")),
            "closed_basin_line": _lines(geology.geology_lines("tops")),
            "outcrop": (
                _OUTCROP,
                [Rows(_OUTCROP, {"name": "Basement"}, each) for each in geology.outcrop()],
            ),
        },
    }


def write_example(folder: Path) -> None:
    """Write whichever of the files are missing."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, _, make in _GRIDS.values():
        if not (folder / name).exists():
            grid = make()
            raster = Raster.like(grid)._replace(unit=grid.unit)
            write_geotiff(folder / name, raster, as_crs(CRS).toWkt())
    for name, _, text in _TABLES.values():
        if not (folder / name).exists():
            with staged(folder / name) as stand_in:
                stand_in.write_text(text(), "utf-8")
    for name, layers in _packages().items():
        if not (folder / name).exists():
            write_rows(folder / name, layers, as_crs(CRS))


def load_example(project: QgsProject, folder: Path) -> dict[str, Any]:
    """Add the layers that the project lacks, and return all of them by name."""
    write_example(folder)
    if not project.mapLayers() or not project.crs().isValid():
        project.setCrs(as_crs(CRS))
    layers = {}
    for name, (file, title, _) in _GRIDS.items():
        layers[name] = QgsRasterLayer(str(folder / file), title)
        if name != "dem":
            style_gravity(layers[name])
    for file, names in _packages().items():
        for name in names:
            title = name.replace("_", " ").capitalize()
            layers[name] = QgsVectorLayer(f"{folder / file}|layername={name}", title)

    for name, (file, title, _) in _TABLES.items():
        address = f"{(folder / file).resolve().as_uri()}?xField=x&yField=y&crs={CRS}"
        layers[name] = QgsVectorLayer(address, title, "delimitedtext")
        apply_style(layers[name], _STATIONS, {})

    root = project.layerTreeRoot()
    loaded = {layer.source(): layer for layer in project.mapLayers().values()}
    for name, layer in layers.items():
        if layer.source() in loaded:
            layers[name] = loaded[layer.source()]
        else:
            group = root.findGroup("Synthetic example") or root.insertGroup(0, "Synthetic example")
            node = group.insertLayer(0, project.addMapLayer(layer, False))
            node.setExpanded(name == "geology")
            node.setItemVisibilityChecked(name not in _HIDDEN)
    return layers
