"""Styles for simple bodies."""

from __future__ import annotations

from typing import Any

from ...qgis_gravity.choices import SHAPES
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

_MARKERS = dict(zip(SHAPES[1:], ("circle", "square", "triangle", "diamond")))


def style_sources(layer: Any) -> None:
    rules = []
    for shape, name in _MARKERS.items():
        label, is_shape = shape.replace("-", " "), f"\"shape\" = '{shape}'"
        rules.append((label, f"{is_shape} AND {OK}", marker(name, 4, VERMILION)))
        rules.append(
            (
                f"{label}, doubtful",
                f"{is_shape} AND {DOUBTFUL}",
                marker(name, 4, "white", VERMILION, 0.6),
            )
        )
    set_rules(layer, [*rules, failed_rule()])
    method = "if(\"method\" = 'joint', '', ' (' || \"method\" || ')')"
    set_label(layer, f"{by_interval('depth')} || ' m' || {QUESTION} || {method}")


def style_outlines(layer: Any) -> None:
    set_rules(
        layer,
        [("ok", OK, line("black", 0.4)), ("doubtful", DOUBTFUL, line("black", 0.3, dashed=True))],
    )
