"""The styles of rasters of gravity and of depth."""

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
_DEPTHS = "#FFFFD9", "#C7E9B4", "#41B6C4", "#225EA8", "#1B2A6B"  # after its YlGnBu
_SAMPLE = 250_000  # cells, so that a huge grid is styled at once


def statistics_of(layer: Any) -> Any:
    return layer.dataProvider().bandStatistics(1, sampleSize=_SAMPLE)


def style_gravity(layer: Any) -> None:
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
    _set_ramp(layer, statistics, QgsGradientColorRamp(first, last, False, stops))


def style_depth(layer: Any) -> None:
    """Pale where the basement is at the surface, and dark where it is deep."""
    first, *middle, last = map(QColor, _DEPTHS)
    stops = [
        QgsGradientStop(at / (len(_DEPTHS) - 1), colour) for at, colour in enumerate(middle, 1)
    ]
    _set_ramp(
        layer,
        statistics_of(layer),
        QgsGradientColorRamp(first, last, False, stops),
    )


def _set_ramp(layer: Any, statistics: Any, ramp: Any) -> None:
    renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), 1)
    renderer.setClassificationMin(statistics.minimumValue)
    renderer.setClassificationMax(statistics.maximumValue)
    renderer.createShader(ramp, QgsColorRampShader.Type.Interpolated)
    layer.setRenderer(renderer)
