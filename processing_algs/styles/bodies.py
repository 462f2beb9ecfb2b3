"""Styles for bodies of finite size, and for the blocks of a section."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsFillSymbol, QgsProperty, QgsSymbolLayer

from ...qgis_gravity.sections.palette import GREY, VERMILION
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


def style_bodies(layer: Any) -> None:
    set_rules(
        layer,
        [
            ("top of body", OK, marker("hexagon", 4, VERMILION)),
            ("doubtful", DOUBTFUL, marker("hexagon", 4, "white", VERMILION, 0.6)),
            failed_rule(),
        ],
    )
    interval = f"' (' || {by_interval('top', 'lo')} || ' to ' || {by_interval('top', 'hi')} || ')'"
    set_label(
        layer,
        f"'top ' || {by_interval('top')} || ' m' || "
        f'if("top_hi" - "top_lo" >= 0.05, {interval}, \'\') || {QUESTION}',
    )


def _area(fill: str, width: float, dashed: bool) -> Any:
    return QgsFillSymbol.createSimple(
        {
            "color": fill,
            "outline_color": "black",
            "outline_width": str(width),
            "outline_style": "dash" if dashed else "solid",
        }
    )


def style_body_outlines(layer: Any) -> None:
    set_rules(
        layer,
        [
            ("at its widest", f'"widest" = 1 AND {OK}', _area("255,255,255,60", 0.5, False)),
            ("doubtful", f'"widest" = 1 AND {DOUBTFUL}', _area("transparent", 0.4, True)),
            ("at other depths", "ELSE", _area("transparent", 0.1, False)),
        ],
    )


def style_neighbours(layer: Any) -> None:
    set_rules(layer, [("fitted with the body", "", _area("255,255,255,30", 0.15, True))])


def style_blocks(layer: Any) -> None:
    """A block stands upright, so in plan it is a bar along its line."""
    symbol = line(VERMILION, 1.6)
    symbol.symbolLayer(0).setDataDefinedProperty(
        QgsSymbolLayer.Property.PropertyStrokeColor,
        QgsProperty.fromExpression(f"coalesce(\"colour\", '{VERMILION}')"),
    )
    set_rules(layer, [("block", "", symbol)])


def style_rivals(layer: Any) -> None:
    set_rules(layer, [("also fits", "", line(GREY, 0.2))])
