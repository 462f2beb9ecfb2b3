"""The styles of rasters of gravity, of its filters and of depth."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from qgis.core import (
    QgsBasicNumericFormat,
    QgsColorRampLegendNodeSettings,
    QgsColorRampShader,
    QgsGradientColorRamp,
    QgsGradientStop,
    QgsMapLayerLegendUtils,
    QgsProject,
    QgsSingleBandPseudoColorRenderer,
)
from qgis.PyQt.QtGui import QColor

from ...qgis_gravity.choices import DERIVATIVES
from ...qgis_gravity.sections.palette import SIGNED

#: Blue lows to red highs (after ColorBrewer's RdYlBu), pale enough for symbols to stand out.
_COLOURS = "#4575B4", "#91BFDB", "#E0F3F8", "#FFFFBF", "#FEE090", "#FDAE61", "#E8603C"
_DEPTHS = "#FFFFD9", "#C7E9B4", "#41B6C4", "#225EA8", "#1B2A6B"  # after its YlGnBu
_STRENGTHS = "#FFFFFF", "#FEE391", "#FE9929", "#CC4C02", "#662506"  # its YlOrBr
_SAMPLE = 250_000  # cells, so that a huge grid is styled at once


def statistics_of(layer: Any) -> Any:
    return layer.dataProvider().bandStatistics(1, sampleSize=_SAMPLE)


def style_gravity(layer: Any, title: str = "Gravity (mGal)") -> None:
    """Each colour takes an equal share of the map, as is usual for gravity."""
    statistics = statistics_of(layer)
    first, *middle, last = map(QColor, _COLOURS)
    stops = []
    for index, colour in enumerate(middle, 1):
        value, _ = layer.dataProvider().cumulativeCut(
            1, index / (len(_COLOURS) - 1), 1.0, sampleSize=_SAMPLE
        )
        stops.append(
            QgsGradientStop((value - statistics.minimumValue) / (statistics.range or 1), colour)
        )
    ramp = QgsGradientColorRamp(first, last, False, stops)
    _set_ramp(layer, statistics.minimumValue, statistics.maximumValue, ramp, title)


def style_depth(layer: Any) -> None:
    """Pale where the basement is at the surface, and dark where it is deep."""
    statistics = statistics_of(layer)
    _set_ramp(
        layer, statistics.minimumValue, statistics.maximumValue, _even_ramp(_DEPTHS), "Depth (m)"
    )


def filter_title(kind: str) -> str:
    return "Continued upward" if kind == "upward" else kind.replace("-", " ").capitalize()


def style_filtered(layer: Any, kind: str) -> None:
    """`kind` is one of `FILTERS`. What has a sign is white at 0, and a gradient rises from white.

    The few strongest cells share the end colours, or they would leave the rest of the map blank.
    """
    unit = "degrees" if kind == "tilt" else "mGal/km" if kind in DERIVATIVES else "mGal"
    title = f"{filter_title(kind)} ({unit})"
    if kind in ("upward", "regional"):
        style_gravity(layer, title)
        return
    cut = layer.dataProvider().cumulativeCut(1, 0.01, 0.99, sampleSize=_SAMPLE)
    most = 90.0 if kind == "tilt" else float(f"{max(map(abs, cut)):.2g}") or 1.0
    if kind.endswith("gradient"):
        _set_ramp(layer, 0.0, most, _even_ramp(_STRENGTHS), title)
    else:
        signed_ramp(layer, most, title)


def signed_ramp(layer: Any, most: float, title: str, band: int = 1) -> None:
    _set_ramp(layer, -most, most, _even_ramp(SIGNED), title, band)


def set_labelled(layer: Any, renderer: Any, title: str) -> None:
    """Give a layer a renderer of colours, whose legend has round numbers under a title.

    The title stands in place of "Band 1 (Gray)". It belongs to the layer's entry in the project, so
    add the layer first.
    """
    size = abs(renderer.classificationMax() - renderer.classificationMin())
    numbers, settings = QgsBasicNumericFormat(), QgsColorRampLegendNodeSettings()
    numbers.setNumberDecimalPlaces(max(1 - math.floor(math.log10(size)), 0) if size > 0 else 2)
    settings.setNumericFormat(numbers)
    renderer.shader().rasterShaderFunction().setLegendSettings(settings)
    node = QgsProject.instance().layerTreeRoot().findLayer(layer)
    if node:
        QgsMapLayerLegendUtils.setLegendNodeUserLabel(node, 0, title)
    layer.setRenderer(renderer)


def _even_ramp(colours: Sequence[str]) -> Any:
    first, *middle, last = map(QColor, colours)
    stops = [QgsGradientStop(at / (len(colours) - 1), each) for at, each in enumerate(middle, 1)]
    return QgsGradientColorRamp(first, last, False, stops)


def _set_ramp(layer: Any, least: float, most: float, ramp: Any, title: str, band: int = 1) -> None:
    renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), band)
    renderer.setClassificationMin(least)
    renderer.setClassificationMax(most)
    renderer.createShader(ramp, QgsColorRampShader.Type.Interpolated)
    set_labelled(layer, renderer, title)
