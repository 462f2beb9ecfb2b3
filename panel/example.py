"""The synthetic survey as files, and as layers of a project."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import QgsApplication, QgsProject, QgsRasterLayer, QgsVectorLayer
from qgis.PyQt.QtCore import QDir, QStandardPaths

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
_PACKAGES = {
    "synthetic_survey.gpkg": ("source_lines", "fault_guide", "basin_line", "wells"),
    "synthetic_geology.gpkg": ("pluton_line", "contact_line", "closed_basin_line", "outcrop"),
}

#: The layers of each survey, from the bottom up.
GEOLOGY = "geology", "dem", *_TABLES, *_PACKAGES["synthetic_geology.gpkg"]
IDEAL = "gravity", *_PACKAGES["synthetic_survey.gpkg"]

#: Layers that are folded away in a group of their own, and whether that is drawn.
_FOLDED = {
    ("Stations and DEM", False): ("dem", *_TABLES),
    ("Lines to try", True): (
        *("pluton_line", "contact_line", "closed_basin_line"),
        *("source_lines", "fault_guide", "basin_line"),
    ),
}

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


def example_folder() -> Path:
    """In the user's profile, unless that is temporary: a saved project goes on using its files."""
    home = Path(QgsApplication.qgisSettingsDirPath())
    if Path(QDir.tempPath()) in home.parents:
        place = QStandardPaths.StandardLocation.GenericDataLocation
        home = Path(QStandardPaths.writableLocation(place))
    return home / "gravity_profiler" / "example"


def is_written(folder: Path) -> bool:
    files = [*(each[0] for each in (*_GRIDS.values(), *_TABLES.values())), *_PACKAGES]
    return all((folder / name).exists() for name in files)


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


def load_example(
    project: QgsProject, folder: Path, names: Sequence[str] = (*IDEAL, *GEOLOGY)
) -> dict[str, Any]:
    """Add those of the named layers that the project lacks, and return all of them by name."""
    if not is_written(folder):
        write_example(folder)
    if not project.mapLayers() or not project.crs().isValid():
        project.setCrs(as_crs(CRS))
    layers = {name: _layer(folder, name) for name in names}
    loaded = {layer.source(): layer for layer in project.mapLayers().values()}
    for name, layer in layers.items():
        if layer.source() in loaded:
            layers[name] = loaded[layer.source()]
            continue
        title = "Synthetic example" if name in GEOLOGY else "Synthetic ideal bodies"
        group = _group(project.layerTreeRoot(), title, True, True)
        for (title, is_drawn), folded in _FOLDED.items():
            group = _group(group, title, False, is_drawn) if name in folded else group
        node = group.insertLayer(0, project.addMapLayer(layer, False))
        node.setExpanded(name == names[0])
        node.setItemVisibilityChecked(name != "dem")
        if name in _GRIDS and name != "dem":
            style_gravity(layer, "Bouguer anomaly (mGal)")
    return layers


def _layer(folder: Path, name: str) -> Any:
    if name in _GRIDS:
        file, title, _ = _GRIDS[name]
        layer = QgsRasterLayer(str(folder / file), title)
    elif name in _TABLES:
        file, title, _ = _TABLES[name]
        address = f"{(folder / file).resolve().as_uri()}?xField=x&yField=y&crs={CRS}"
        layer = QgsVectorLayer(address, title, "delimitedtext")
        apply_style(layer, _STATIONS, {})
    else:
        file = next(file for file, names in _PACKAGES.items() if name in names)
        title = name.replace("_", " ").capitalize()
        layer = QgsVectorLayer(f"{folder / file}|layername={name}", title)
    return layer


def _group(parent: Any, title: str, is_open: bool, is_drawn: bool) -> Any:
    group = next((each for each in parent.findGroups() if each.name() == title), None)
    if group is None:
        group = parent.insertGroup(0, title)
        group.setExpanded(is_open)
        group.setItemVisibilityChecked(is_drawn)
    return group
