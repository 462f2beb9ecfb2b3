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
_COLOURS = "#4575B4", "#91BFDB", "#E0F3F8", "#FFFFBF", "#FEE090", "#FC8D59"


def style_gravity(layer: Any) -> None:
    first, *middle, last = map(QColor, _COLOURS)
    stops = [
        QgsGradientStop((index + 1) / (len(_COLOURS) - 1), colour)
        for index, colour in enumerate(middle)
    ]
    statistics = layer.dataProvider().bandStatistics(1)
    renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), 1)
    renderer.setClassificationMin(statistics.minimumValue)
    renderer.setClassificationMax(statistics.maximumValue)
    renderer.createShader(
        QgsGradientColorRamp(first, last, False, stops), QgsColorRampShader.Type.Interpolated
    )
    layer.setRenderer(renderer)
