"""Short ways to declare parameters, and the parameters that several algorithms share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBand,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
)

from ..qgis_gravity import choices
from ..qgis_gravity.layers.schema import Layer

LINES = QgsProcessing.SourceType.TypeVectorLine
POINTS = QgsProcessing.SourceType.TypeVectorPoint
TABLE = QgsProcessing.SourceType.TypeVector

UNIT_LABELS = (
    "from the file, else mGal",
    "mGal",
    "\N{MICRO SIGN}m/s\N{SUPERSCRIPT TWO} (g.u.)",
    "\N{MICRO SIGN}Gal",
)


def advanced(parameter: Any) -> Any:
    parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return parameter


def source(name: str, label: str, kind: Any, optional: bool = False) -> Any:
    return QgsProcessingParameterFeatureSource(name, label, [kind], optional=optional)


def field(name: str, label: str, parent: str) -> Any:
    return QgsProcessingParameterField(name, label, parentLayerParameterName=parent, optional=True)


def choice(name: str, label: str, options: Sequence[str]) -> Any:
    return QgsProcessingParameterEnum(name, label, list(options), defaultValue=0)


def flag(name: str, label: str) -> Any:
    return QgsProcessingParameterBoolean(name, label, defaultValue=True)


def crs(name: str, label: str) -> Any:
    return QgsProcessingParameterCrs(name, label, optional=True)


def length(name: str, label: str, default: float) -> Any:
    return QgsProcessingParameterNumber(
        name, label, QgsProcessingParameterNumber.Type.Double, default, minValue=0.0
    )


def optional_number(name: str, label: str) -> Any:
    return QgsProcessingParameterNumber(
        name, label, QgsProcessingParameterNumber.Type.Double, optional=True
    )


def count(name: str, label: str, most: int) -> Any:
    return QgsProcessingParameterNumber(
        name, label, QgsProcessingParameterNumber.Type.Integer, 1, minValue=1, maxValue=most
    )


def sink(name: str, layer: Layer) -> Any:
    kind = POINTS if layer.geometry.startswith("Point") else LINES
    return QgsProcessingParameterFeatureSink(name, layer.title, kind, optional=name != "OUTPUT")


def units() -> Any:
    return choice("UNITS", "Units of gravity", UNIT_LABELS)


def regional() -> Any:
    return choice("REGIONAL", "Regional", choices.REGIONALS)


def use_map() -> Any:
    return flag("USE_MAP", "Use the map beside the line")


def density_contrast(purpose: str) -> Any:
    return optional_number(
        "DENSITY_CONTRAST", f"Density contrast (g/cm\N{SUPERSCRIPT THREE}), {purpose}"
    )


def thickness() -> Any:
    return optional_number("THICKNESS", "Thickness of the faulted slab (m)")


def origin() -> Any:
    return optional_number("ORIGIN", "Distance of the fault's trace along the line (m)")


def lines_and_raster() -> list[Any]:
    return [
        source("INPUT", "Profile lines", LINES),
        QgsProcessingParameterRasterLayer("RASTER", "Bouguer gravity raster"),
    ]


def length_units(name: str, label: str, options: Sequence[str]) -> Any:
    return advanced(choice(name, label, ("from the file, else m", *options[1:])))


def lines_crs() -> Any:
    return advanced(crs("LINES_CRS", "CRS of the lines, if they have none"))


def dem() -> list[Any]:
    return [
        advanced(
            QgsProcessingParameterRasterLayer("DEM", "Ground elevation, for Z", optional=True)
        ),
        length_units("DEM_UNITS", "Units of elevation", choices.DEPTH_UNITS),
    ]


def sampling() -> list[Any]:
    return [
        units(),
        field("ID_FIELD", "Field that names the lines", "INPUT"),
        advanced(QgsProcessingParameterBand("BAND", "Band", 1, "RASTER", optional=True)),
        advanced(length("SPACING", "Spacing of samples (m; 0 for the cell size)", 0.0)),
        *dem(),
        advanced(optional_number("START", "Use each line from this distance (m)")),
        advanced(optional_number("END", "Use each line up to this distance (m)")),
        lines_crs(),
    ]
