"""Styles for profile lines and their samples."""

from __future__ import annotations

from typing import Any

from .parts import DOUBTFUL, failed_rule, line, marker, set_label, set_rules


def style_samples(layer: Any) -> None:
    set_rules(
        layer,
        [
            ("sample", '"g_mgal" IS NOT NULL', marker("circle", 0.7, "#222222", "transparent", 0)),
            ("no data", '"g_mgal" IS NULL', marker("circle", 0.9, "white", "#777777", 0.1)),
        ],
    )


def style_lines(layer: Any) -> None:
    set_rules(layer, [("profile", "", line("#222222", 0.35))])
    set_label(layer, '"line_id"', along_line=True, size=8)


def style_stations(layer: Any) -> None:
    """Plain dots, so that the grid which is made from them shows between them."""
    rules = [("station", "ELSE", marker("circle", 1.1, "#222222", "transparent", 0))]
    if layer.fields().lookupField("status") >= 0:
        hollow = marker("circle", 1.6, "white", "black", 0.25)
        rules += [("doubtful: see the note", DOUBTFUL, hollow), failed_rule()]
    set_rules(layer, rules)


def style_outliers(layer: Any) -> None:
    set_rules(
        layer,
        [
            ("left out", '"used" = 0', marker("cross2", 3.2, "black", "black", 0.7)),
            ("to be checked", "ELSE", marker("circle", 2.6, "white", "black", 0.4)),
        ],
    )
    set_label(layer, """format_number("miss_mgal", 2) || ' mGal'""", size=8)
