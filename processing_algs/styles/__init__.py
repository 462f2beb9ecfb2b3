"""How each output layer looks, and what its fields are called."""

from __future__ import annotations

from collections.abc import Mapping

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtXml import QDomDocument

from ...qgis_gravity.layers.schema import Layer
from ..adapters.features import memory_layer
from . import bodies, density, faults, lines, maps, sources, tops
from .in_3d import style_in_3d

_STYLES = {
    "samples": lines.style_samples,
    "lines": lines.style_lines,
    "bodies": bodies.style_bodies,
    "body_outlines": bodies.style_body_outlines,
    "blocks": bodies.style_blocks,
    "rivals": bodies.style_rivals,
    "neighbours": bodies.style_neighbours,
    "model_cells": density.style_model_cells,
    "sources": sources.style_sources,
    "outlines": sources.style_outlines,
    "faults": faults.style_faults,
    "traces": faults.style_traces,
    "contours": tops.style_contours,
    "outcrop": tops.style_outcrop,
    "outliers": lines.style_outliers,
    "stations": lines.style_stations,
    "edges": maps.style_edges,
    "euler_points": maps.style_euler_points,
    "wells": tops.style_wells,
    "well_ties": tops.style_well_ties,
}
_BY_FORMATION = {"tops": tops.style_tops, "top_points": tops.style_top_points}


def apply_style(target: QgsVectorLayer, layer: Layer, formations: Mapping[str, int]) -> None:
    """`formations` has the rank of each formation in the layer."""
    for field in layer.fields:
        index = target.fields().lookupField(field.name)
        if index >= 0:
            target.setFieldAlias(index, field.alias)
    if target.isSpatial():
        if layer.name in _BY_FORMATION:
            _BY_FORMATION[layer.name](target, formations)
        else:
            _STYLES[layer.name](target)
        if layer.name in ("bodies", "body_outlines", "blocks"):
            style_in_3d(target, layer.geometry)
    target.setDisplayExpression(f'"{layer.fields[0].name}"')
    target.triggerRepaint()


def style_as_qml(layer: Layer, formations: Mapping[str, int]) -> str:
    model, document = memory_layer(layer), QDomDocument()
    apply_style(model, layer, formations)
    model.exportNamedStyle(document)
    return str(document.toString())
