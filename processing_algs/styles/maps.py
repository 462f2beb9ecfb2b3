"""Styles for edges and Euler depths."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsMarkerLineSymbolLayer, QgsProperty, QgsSymbolLayer

from .parts import in_metres, line, marker, rounded, set_label, set_rules

_INK = "#1A1A1A"
_SOURCES = (
    ("sphere (index 2)", '"si" >= 1.5', "circle"),
    ("cylinder or pipe (1)", '"si" >= 0.5 AND "si" < 1.5', "square"),
    ("sheet (0)", '"si" >= -0.5 AND "si" < 0.5', "diamond"),
    ("contact (-1)", '"si" < -0.5', "triangle"),
)


def style_edges(layer: Any) -> None:
    """A stronger edge is wider."""
    symbol, ticks = line(_INK, 0.5), QgsMarkerLineSymbolLayer(True, 3.0)
    width = QgsProperty.fromExpression('0.2 + 0.6 * "strength" / maximum("strength")')
    symbol.symbolLayer(0).setDataDefinedProperty(QgsSymbolLayer.Property.PropertyStrokeWidth, width)
    ticks.setSubSymbol(marker("line", 1.2, _INK, _INK, 0.25))
    ticks.setOffset(0.6)
    symbol.appendSymbolLayer(ticks)
    set_rules(layer, [("edge, with ticks on the dense side", "", symbol)])


def style_euler_points(layer: Any) -> None:
    set_rules(layer, [(text, rule, marker(name, 2.6, "white")) for text, rule, name in _SOURCES])
    label = f"{rounded('depth_m')} || ' \N{PLUS-MINUS SIGN} ' || {in_metres('error_m')}"
    set_label(layer, label, size=8)
