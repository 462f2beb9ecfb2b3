"""The style of a gravity raster."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsColorRampShader,
    QgsGradientColorRamp,
    QgsGradientStop,
    QgsSingleBandPseudoColorRenderer,
)
from qgis.PyQt.QtGui import QColor

#: Blue lows to red highs (after ColorBrewer's RdYlBu), pale enough for symbols to stand out.
_COLOURS = "#4575B4", "#91BFDB", "#E0F3F8", "#FFFFBF", "#FEE090", "#FDAE61", "#E8603C"


def style_gravity(layer: Any) -> None:
    """Each colour takes an equal share of the map, as is usual for gravity."""
    statistics = layer.dataProvider().bandStatistics(1)
    first, *middle, last = map(QColor, _COLOURS)
    stops = []
    for index, colour in enumerate(middle, 1):
        value, _ = layer.dataProvider().cumulativeCut(1, index / (len(_COLOURS) - 1), 1.0)
        stops.append(
            QgsGradientStop((value - statistics.minimumValue) / (statistics.range or 1), colour)
        )
    renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), 1)
    renderer.setClassificationMin(statistics.minimumValue)
    renderer.setClassificationMax(statistics.maximumValue)
    renderer.createShader(
        QgsGradientColorRamp(first, last, False, stops), QgsColorRampShader.Type.Interpolated
    )
    layer.setRenderer(renderer)
