"""The legend of the report's map."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import (
    QgsBasicNumericFormat,
    QgsColorRampLegendNode,
    QgsLayoutItemLegend,
    QgsLegendRenderer,
    QgsLegendStyle,
    QgsMapLayerLegendUtils,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSizeF

from .contents import Entry
from .items import text_format
from .pages import Box, Page

_PARTS = QgsLegendStyle.Style


def add_legend(page: Page, view: Any, box: Box) -> None:
    legend = QgsLayoutItemLegend(page.layout)
    legend.setAutoUpdateModel(False)
    legend.setLinkedMap(view)
    legend.setLegendFilterByMapEnabled(True)
    legend.setResizeToContents(False)
    legend.setSymbolHeight(3)
    for part in (_PARTS.Group, _PARTS.Subgroup, _PARTS.SymbolLabel):
        style, text = legend.rstyle(part), text_format(8, part != _PARTS.SymbolLabel)
        if hasattr(style, "setTextFormat"):  # from QGIS 3.30
            style.setTextFormat(text)
        else:
            style.setFont(text.toQFont())
    legend.rstyle(_PARTS.Symbol).setMargin(QgsLegendStyle.Side.Top, 1.3)
    page.place(legend, "legend", box)


def list_layers(legend: Any, layers: list[Any], entries: Sequence[Entry]) -> None:
    """The grid, the results, and then the other layers of features while there is room."""
    if legend is None:
        return
    own = {layer.id() for each in entries for layer in each.run.layers.values()}
    rasters = [each for each in layers if isinstance(each, QgsRasterLayer)]
    coloured = [
        each for each in rasters if each.renderer() and each.renderer().type() != "hillshade"
    ]
    fitted = {each.parameters.get("RASTER") for each in entries}
    grids = [each for each in coloured if each.name() in fitted or each is coloured[0]]
    features = [each for each in layers if each not in rasters]
    # One symbol has no heading, so it would seem to belong to a layer above it that has one.
    features.sort(key=_has_heading)
    model = legend.model()
    root = model.rootGroup()
    root.removeAllChildren()
    nodes = [
        root.addLayer(each) for each in (*grids, *features) if each in grids or each.id() in own
    ]
    others = root.addGroup("Other layers")
    nodes += [others.addLayer(each) for each in features if each.id() not in own]
    for node in nodes:
        _shorten(node, model.layerOriginalLegendNodes(node))
        model.refreshLayerLegend(node)


def _has_heading(layer: Any) -> bool:
    renderer = layer.renderer() if isinstance(layer, QgsVectorLayer) else None
    return renderer is None or len(renderer.legendSymbolItems()) > 1


def _shorten(node: Any, rows: list[Any]) -> None:
    """A ramp loses its band's name and its long decimals, and a lone symbol its heading."""
    if rows and isinstance(rows[-1], QgsColorRampLegendNode):
        last, settings, numbers = len(rows) - 1, rows[-1].settings(), QgsBasicNumericFormat()
        numbers.setRoundingType(QgsBasicNumericFormat.RoundingType.SignificantFigures)
        numbers.setNumberDecimalPlaces(3)
        settings.setNumericFormat(numbers)
        QgsMapLayerLegendUtils.setLegendNodeColorRampSettings(node, last, settings)
        QgsMapLayerLegendUtils.setLegendNodeSymbolSize(node, last, QSizeF(7, 12))
        QgsMapLayerLegendUtils.setLegendNodeOrder(node, [last])
    elif len(rows) == 1 and not rows[0].isEmbeddedInParent():
        QgsLegendRenderer.setNodeLegendStyle(node, _PARTS.Hidden)
        QgsMapLayerLegendUtils.setLegendNodeUserLabel(node, 0, node.name())
