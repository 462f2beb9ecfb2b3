"""Styles for faults, with the usual symbols of a geological map."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsMarkerLineSymbolLayer, QgsProperty, QgsSymbolLayer

from ...qgis_gravity.sections.palette import VERMILION
from .parts import (
    DOUBTFUL,
    OK,
    QUESTION,
    by_interval,
    failed_rule,
    line,
    marker,
    set_label,
    set_rules,
)

#: The map's azimuth of true north at a point. Directions in the layer are from true north.
_NORTH = (
    "coalesce(try(with_variable('p', transform($geometry, @layer_crs, 'EPSG:4326'), "
    "degrees(azimuth(transform(@p, 'EPSG:4326', @map_crs), transform(translate(@p, 0, 0.001), "
    "'EPSG:4326', @map_crs))))), 0)"
)


def _strike_and_dip(has_dip: bool, fill: str) -> Any:
    """A bar along the strike; and a tick down the dip, or else a ball on the downthrown side."""
    symbol = marker("line", 8, "black", width=0.6, angle="90")
    pointer = (
        marker("line", 3.4, "black", width=0.6, offset="0,-1.7")
        if has_dip
        else marker("circle", 1.8, "black", offset="0,-2.4")
    )
    for part in (pointer, marker("circle", 2.2, fill)):
        symbol.appendSymbolLayer(part.symbolLayer(0).clone())
    for index, direction in enumerate(
        ('"down_dir" + 90', '"dip_dir"' if has_dip else '"down_dir"')
    ):
        angle = QgsProperty.fromExpression(f"{direction} + {_NORTH}")
        symbol.symbolLayer(index).setDataDefinedProperty(
            QgsSymbolLayer.Property.PropertyAngle, angle
        )
    return symbol


def style_faults(layer: Any) -> None:
    rules = [
        (
            f"{label}{suffix}",
            f'"dip_dir" IS {"NOT " * has_dip}NULL AND {status}',
            _strike_and_dip(has_dip, fill),
        )
        for has_dip, label in ((True, "strike and dip"), (False, "ball on downthrown side"))
        for suffix, status, fill in (("", OK, VERMILION), (", doubtful", DOUBTFUL, "white"))
    ]
    set_rules(layer, [*rules, failed_rule()])
    dip = "coalesce(round(\"dip_deg\") || '\N{DEGREE SIGN}, ', '')"
    set_label(layer, f"{dip} || {by_interval('upper')} || ' m' || {QUESTION}")


def _ticked(dashed: bool) -> Any:
    symbol, ticks = line(VERMILION, 0.7, dashed), QgsMarkerLineSymbolLayer(True, 5.0)
    ticks.setSubSymbol(marker("line", 1.6, VERMILION, VERMILION, 0.4, offset="0,0.8"))
    symbol.appendSymbolLayer(ticks)
    return symbol


def style_traces(layer: Any) -> None:
    set_rules(
        layer,
        [("ticks on downthrown side", OK, _ticked(False)), ("doubtful", DOUBTFUL, _ticked(True))],
    )
