"""Layers that lie over a grid to be looked at, and the shaded relief among them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import QgsBilinearRasterResampler, QgsHillshadeRenderer, QgsProject, QgsRasterLayer
from qgis.PyQt.QtGui import QPainter

from ..processing_algs.styles.raster import statistics_of, style_gravity
from ..qgis_gravity.errors import InputError

#: A custom property of the shading's layer: the id of the grid's.
IS_RELIEF = "gravity_profiler/relief_of"

#: A custom property of the layer that shows a filtered view of a grid: which, as JSON.
VIEW = "gravity_profiler/view"

#: A custom property of a density model that the panel made: the id of its grid's layer.
MODEL_OF = "gravity_profiler/model_of"


def over_grid(project: QgsProject, grid: Any) -> list[Any]:
    """The grid, with its shading and its filtered view."""
    return [
        each
        for each in project.mapLayers().values()
        if each is grid or each.customProperty(IS_RELIEF) == grid.id() or each.customProperty(VIEW)
    ]


def is_for_looking(layer: Any) -> bool:
    """Whether the panel made it to be seen and not to be fitted."""
    return bool(layer.customProperty(IS_RELIEF) or layer.customProperty(VIEW))


def highest_of(project: QgsProject, layers: Sequence[Any]) -> Any:
    """Its entry in the tree, or None."""
    entries = project.layerTreeRoot().findLayers()
    return next((each for each in entries if each.layer() in layers), None)


def add_above(project: QgsProject, layer: Any, others: Sequence[Any]) -> Any:
    """Add a layer just above the highest of some others, and return its entry in the tree."""
    node = highest_of(project, others)
    group = node.parent() if node else project.layerTreeRoot()
    place = group.children().index(node) if node else 0
    return group.insertLayer(place, project.addMapLayer(layer, False))


def style_with_relief(project: QgsProject, layer: Any) -> None:
    """The shading is a second layer of the same file, just above the grid."""
    if not isinstance(layer, QgsRasterLayer):
        raise InputError("Choose a Bouguer raster first.")
    style_gravity(layer, "Gravity")  # in whatever unit the file has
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
    add_above(project, relief, [layer]).setExpanded(False)
