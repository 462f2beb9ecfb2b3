"""Styles for formation tops."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from qgis.core import QgsExpression, QgsFillSymbol, QgsProperty, QgsSymbolLayer

from ...qgis_gravity.sections.palette import BLUE, formation_colour
from .parts import DOUBTFUL, OK, in_metres, line, marker, rounded, set_label, set_rules

_STRIPE = 1.0  # mm


def _formations(formations: Mapping[str, int]) -> Iterator[tuple[int, str, str, str]]:
    """The place, name, filter and colour of each, from the top down."""
    for place, (name, rank) in enumerate(sorted(formations.items(), key=lambda item: item[1])):
        condition = f'"formation" = {QgsExpression.quotedString(name)}'
        yield place, name, condition, formation_colour(rank, rank == max(formations.values()))


def style_tops(layer: Any, formations: Mapping[str, int]) -> None:
    """In plan the tops of a line coincide, so each is drawn a little to the side of the last."""
    rules = []
    for place, name, condition, colour in _formations(formations):
        symbol = line(colour, _STRIPE)
        for key, expression in (  # a fixed offset would push the symbol out of the legend
            (
                QgsSymbolLayer.Property.PropertyOffset,
                f"if({condition}, {_STRIPE * (place + 1)}, 0)",
            ),
            (QgsSymbolLayer.Property.PropertyStrokeStyle, f"if({DOUBTFUL}, 'dash', 'solid')"),
        ):
            symbol.symbolLayer(0).setDataDefinedProperty(
                key, QgsProperty.fromExpression(expression)
            )
        rules.append((name, condition, symbol))
    set_rules(layer, [*rules, ("other", "ELSE", line("#777777", _STRIPE))])


def style_top_points(layer: Any, formations: Mapping[str, int]) -> None:
    rules = [
        (name, f"{condition} AND {OK}", marker("circle", 1.0, colour, "transparent", 0))
        for _, name, condition, colour in _formations(formations)
    ]
    set_rules(
        layer, [*rules, ("doubtful", "ELSE", marker("circle", 1.0, "white", "#555555", 0.15))]
    )


def style_well_ties(layer: Any) -> None:
    set_rules(
        layer,
        [
            ("well", OK, marker("circle", 3, BLUE)),
            ("well, doubtful", DOUBTFUL, marker("circle", 3, "white", BLUE, 0.6)),
        ],
    )
    set_label(
        layer,
        f"""if("contrast" IS NULL, "well" || '\\n' || coalesce({in_metres("drilled_m")}, """
        f"""'below ' || {in_metres("end_m")}, ''), NULL)""",
    )


def style_wells(layer: Any) -> None:
    set_rules(layer, [("well", "", marker("circle", 2.4, "black", "white"))])
    set_label(layer, 'if("top_m" = 0, "well", NULL)', size=8)


def style_contours(layer: Any) -> None:
    set_rules(
        layer,
        [("contour", OK, line("#333333", 0.2)), ("doubtful", "ELSE", line("#333333", 0.2, True))],
    )
    set_label(layer, rounded("depth_m"), along_line=True, size=7)


def style_outcrop(layer: Any) -> None:
    style = {"color": "#555555", "style": "b_diagonal", "outline_color": "#555555"}
    set_rules(layer, [("outcrop", "", QgsFillSymbol.createSimple(style))])
