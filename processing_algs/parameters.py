"""Short ways to declare parameters."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis import utils
from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBand,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
    QgsProject,
    QgsRasterLayer,
)
from qgis.PyQt.QtCore import QCoreApplication, QThread

from ..qgis_gravity.choices import DERIVATIVES
from ..qgis_gravity.layers.schema import Layer

LINES = QgsProcessing.SourceType.TypeVectorLine
POINTS = QgsProcessing.SourceType.TypeVectorPoint
POLYGONS = QgsProcessing.SourceType.TypeVectorPolygon
TABLE = QgsProcessing.SourceType.TypeVector


def advanced(parameter: Any) -> Any:
    parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return parameter


def source(name: str, label: str, kind: Any, optional: bool = False) -> Any:
    return QgsProcessingParameterFeatureSource(name, label, [kind], optional=optional)


def field(name: str, label: str, parent: str) -> Any:
    return QgsProcessingParameterField(name, label, parentLayerParameterName=parent, optional=True)


def choice(name: str, label: str, options: Sequence[str]) -> Any:
    return QgsProcessingParameterEnum(name, label, list(options), defaultValue=0)


def flag(name: str, label: str, default: bool) -> Any:
    return QgsProcessingParameterBoolean(name, label, defaultValue=default)


def crs(name: str, label: str) -> Any:
    return QgsProcessingParameterCrs(name, label, optional=True)


def length(name: str, label: str, default: float) -> Any:
    return QgsProcessingParameterNumber(
        name, label, QgsProcessingParameterNumber.Type.Double, default, minValue=0.0
    )


def optional_number(name: str, label: str, default: float | None = None) -> Any:
    return QgsProcessingParameterNumber(
        name, label, QgsProcessingParameterNumber.Type.Double, default, optional=True
    )


def count(name: str, label: str, most: int, default: int = 1) -> Any:
    return QgsProcessingParameterNumber(
        name, label, QgsProcessingParameterNumber.Type.Integer, default, minValue=1, maxValue=most
    )


def kind_of(layer: Layer) -> Any:
    return {"Point": POINTS, "LineString": LINES, "Polygon": POLYGONS}[layer.geometry.rstrip("Z")]


def sink(name: str, layer: Layer) -> Any:
    return QgsProcessingParameterFeatureSink(
        name, layer.title, kind_of(layer), optional=name != "OUTPUT"
    )


def grid_output(name: str, label: str) -> Any:
    is_main = name == "OUTPUT"
    return QgsProcessingParameterRasterDestination(
        name, label, optional=not is_main, createByDefault=is_main
    )


def density_model(optional: bool) -> Any:
    return QgsProcessingParameterRasterLayer("VOXELS", "Density model", optional=optional)


def plot(label: str) -> Any:
    kinds = "PNG (*.png);;PDF (*.pdf);;SVG (*.svg)"
    return QgsProcessingParameterFileDestination(
        "PLOT", label, kinds, optional=True, createByDefault=False
    )


def dem() -> Any:
    return advanced(
        QgsProcessingParameterRasterLayer("DEM", "Ground elevation, for Z", optional=True)
    )


def raster() -> Any:
    """In a dialog it starts at the active layer if that is a grid, and else at the topmost grid."""
    parameter = QgsProcessingParameterRasterLayer("RASTER", "Bouguer gravity raster")
    application = QCoreApplication.instance()
    if utils.iface and application and QThread.currentThread() == application.thread():
        layers = [utils.iface.activeLayer(), *QgsProject.instance().layerTreeRoot().layerOrder()]
        grids = [each for each in layers if isinstance(each, QgsRasterLayer) and is_gravity(each)]
        if grids:
            parameter.setGuiDefaultValueOverride(grids[0].id())
    return parameter


def is_gravity(layer: Any) -> bool:
    """Whether a raster layer may be. A derivative has its name as that of its band."""
    is_shading = layer.renderer() is not None and layer.renderer().type() == "hillshade"
    is_grid = layer.providerType() == "gdal" and layer.bandCount() == 1
    return is_grid and not is_shading and not layer.bandName(1).endswith(DERIVATIVES)


def extent() -> Any:
    return QgsProcessingParameterExtent("EXTENT", "Extent", optional=True)


def band() -> Any:
    return advanced(QgsProcessingParameterBand("BAND", "Band", 1, "RASTER", optional=True))
