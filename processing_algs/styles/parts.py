"""The pieces of styles. Doubtful is always hollow or dashed, never only a colour."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import (
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsRuleBasedRenderer,
    QgsTextBufferSettings,
    QgsTextFormat,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QFont, QFontInfo

OK, DOUBTFUL, FAILED = (f"\"status\" = '{status}'" for status in ("ok", "doubtful", "failed"))
QUESTION = f"if({DOUBTFUL}, ' ?', '')"

#: A label for the legend, a filter, and a symbol.
Rule = tuple[str, str, Any]


def marker(
    name: str, size: float, fill: str, outline: str = "black", width: float = 0.3, **more: str
) -> Any:
    return QgsMarkerSymbol.createSimple(
        {
            "name": name,
            "size": str(size),
            "color": fill,
            "outline_color": outline,
            "outline_width": str(width),
            **more,
        }
    )


def line(colour: str, width: float, dashed: bool = False) -> Any:
    style = "dash" if dashed else "solid"
    return QgsLineSymbol.createSimple(
        {
            "color": colour,
            "width": str(width),
            "line_style": style,
            "capstyle": "flat",
        }
    )


def failed_rule() -> Rule:
    return "failed: see the note", FAILED, marker("cross2", 3.2, "#444444", "#444444", 0.6)


def set_rules(layer: Any, rules: Iterable[Rule]) -> None:
    root = QgsRuleBasedRenderer.Rule(None)
    for label, condition, symbol in rules:
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, filterExp=condition, label=label))
    layer.setRenderer(QgsRuleBasedRenderer(root))


def set_label(layer: Any, expression: str, along_line: bool = False, size: float = 9) -> None:
    halo, text, settings = QgsTextBufferSettings(), QgsTextFormat(), QgsPalLayerSettings()
    halo.setEnabled(True)
    halo.setSize(0.9)
    # Without a screen, Qt's default font is one that is not installed, and QGIS would warn of it.
    text.setFont(QFont(QFontInfo(text.font()).family()))
    text.setBuffer(halo)
    text.setSize(size)
    settings.setFormat(text)
    settings.fieldName, settings.isExpression = expression, True
    placements = QgsPalLayerSettings.Placement
    settings.placement = placements.Line if along_line else placements.OrderedPositionsAroundPoint
    settings.dist, settings.priority = (0.8, 2) if along_line else (2.5, 8)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)


def rounded(field: str) -> str:
    """To three figures, as the panel and the notes round a length."""
    places = f'2 - floor(log10(max(abs("{field}"), 10)))'
    decimals = f'if(abs("{field}") < 10 AND "{field}" <> 0, 1, 0)'
    return f'format_number(round("{field}", {places}), {decimals})'


def by_interval(name: str, end: str = "m") -> str:
    """The field NAME_m, NAME_lo or NAME_hi, rounded as `sections.rounding` does for a caption."""
    value, low, high = (f'"{name}_{each}"' for each in ("m", "lo", "hi"))
    scale = (
        f"CASE WHEN {low} IS NULL THEN {value} / 100 "
        f"WHEN {high} IS NULL THEN {value} / 10 "
        f"ELSE max(({high} - {low}) / 20, {value} / 100) END"
    )
    field, rounding = f'"{name}_{end}"', {"m": "round", "lo": "floor", "hi": "ceil"}[end]
    step = f"10 ^ floor(log10(max(min({scale}, {field} / 10), 0.1)))"
    number = f"round(@step * {rounding}(round({field} / @step, 6)), 1)"
    shown = "format_number(@number, if(@number = round(@number), 0, 1))"
    return f"with_variable('step', {step}, with_variable('number', {number}, {shown}))"


def in_metres(field: str) -> str:
    return f"{rounded(field)} || ' m'"
