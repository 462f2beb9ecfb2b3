"""How a layer with Z looks in QGIS's 3D view, which would otherwise drape it on the ground."""

from __future__ import annotations

from typing import Any

from qgis import core
from qgis.PyQt.QtGui import QColor

from ...qgis_gravity.sections.palette import VERMILION


def style_in_3d(layer: Any, geometry: str) -> None:
    try:
        from qgis import _3d
    except ImportError:  # some builds of QGIS have no 3D
        return
    kinds = {
        "PolygonZ": _3d.QgsPolygon3DSymbol,
        "LineStringZ": _3d.QgsLine3DSymbol,
        "PointZ": _3d.QgsPoint3DSymbol,
    }
    symbol, material = kinds[geometry](), _3d.QgsPhongMaterialSettings()
    if hasattr(core.Qgis, "AltitudeClamping"):  # from 3.26
        symbol.setAltitudeClamping(core.Qgis.AltitudeClamping.Absolute)
    else:
        symbol.setAltitudeClamping(_3d.Qgs3DTypes.AltitudeClamping.AltClampAbsolute)
    if geometry == "LineStringZ":
        symbol.setRenderAsSimpleLines(True)
    elif geometry == "PolygonZ":  # level outlines are lit alike, and would merge into one
        symbol.setEdgesEnabled(True)
        symbol.setEdgeWidth(2)
    material.setDiffuse(QColor(VERMILION))
    material.setAmbient(QColor(VERMILION))
    set_material = getattr(symbol, "setMaterialSettings", None) or symbol.setMaterial  # until 3.30
    set_material(material)
    layer.setRenderer3D(_3d.QgsVectorLayer3DRenderer(symbol))
