"""Giving a grid a gravity palette, with shaded relief."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsBilinearRasterResampler, QgsHillshadeRenderer, QgsProject, QgsRasterLayer
from qgis.PyQt.QtGui import QPainter

from ..processing_algs.styles.raster import statistics_of, style_gravity
from ..qgis_gravity.errors import InputError

#: A custom property of the shading's layer: the id of the grid's.
IS_RELIEF = "gravity_profiler/relief_of"


def style_with_relief(project: QgsProject, layer: Any) -> None:
    """The shading is a second layer of the same file, just above the grid."""
    if not isinstance(layer, QgsRasterLayer):
        raise InputError("Choose a Bouguer raster first.")
    style_gravity(layer)
    layer.triggerRepaint()
    project.removeMapLayers(
        [
            key
            for key, each in project.mapLayers().items()
            if each.customProperty(IS_RELIEF) == layer.id()
        ]
    )
    relief = QgsRasterLayer(layer.source(), f"{layer.name()}, shading", layer.providerType())
    relief.setCrs(layer.crs())
    renderer = QgsHillshadeRenderer(relief.dataProvider(), 1, 315, 55)
    renderer.setZFactor(layer.extent().width() / (40 * statistics_of(layer).stdDev or 1.0))
    relief.setRenderer(renderer)
    relief.resampleFilter().setZoomedInResampler(QgsBilinearRasterResampler())
    relief.brightnessFilter().setBrightness(35)
    relief.setBlendMode(QPainter.CompositionMode.CompositionMode_Multiply)
    relief.setOpacity(0.7)
    relief.setCustomProperty(IS_RELIEF, layer.id())
    node = project.layerTreeRoot().findLayer(layer)
    group = node.parent() if node else project.layerTreeRoot()
    place = group.children().index(node) if node else 0
    group.insertLayer(place, project.addMapLayer(relief, False)).setExpanded(False)
