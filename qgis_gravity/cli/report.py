"""Results on standard output."""

from __future__ import annotations

import json
import sys
import textwrap
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from ..standalone.runs import Results
from ..workflows.shared.rows import records_of

_COLUMNS = {
    "samples": "line_id part dist_m g_mgal",
    "bodies": "line_id part status top_m top_lo top_hi base_m base_lo base_hi contrast",
    "sources": "line_id part method status shape dist_m depth_m depth_lo depth_hi",
    "faults": "line_id part method status dist_m upper_m lower_m dip_deg fault_type",
    "tops": "line_id part method status formation rmse_mgal",
    "well_ties": "line_id well formation drilled_m model_m blind_m offset_m",
    "blocks": "line_id part status name contrast left_m right_m rmse_mgal",
    "outliers": "row g_mgal miss_mgal score used",
    "stations": "height_m free_air simple_ba terrain bouguer status",
    "edges": "line_id strength dense_side length_m height_m clarity",
    "euler_points": "depth_m error_m si si_best strength window_m",
    "model_cells": "line_id part dist_m top_m base_m contrast resolved",
    "lines": "line_id dist_m azimuth",
}
_MOST_ROWS = 60
_TO_THREE_PLACES = "mgal", "contrast", "free_air", "simple_ba", "terrain", "bouguer"


def print_json(results: Results) -> None:
    json.dump({layer.name: records_of(results.rows, layer) for layer in results.layers}, sys.stdout)
    print()


def print_table(results: Results) -> None:
    """The main layer, and the well ties. A note follows the rows that it belongs to."""
    shown = [results.layers[0], *(layer for layer in results.layers if layer.name == "well_ties")]
    for layer in shown:
        records = records_of(results.rows, layer)
        if records or layer is shown[0]:
            text = "\n".join(_lines(records, _COLUMNS[layer.name].split(), notes=layer is shown[0]))
            encoding = sys.stdout.encoding or "utf-8"
            print(
                ("" if layer is shown[0] else "\n")
                + text.encode(encoding, "replace").decode(encoding)
            )


def _lines(records: Sequence[dict[str, Any]], columns: Sequence[str], notes: bool) -> list[str]:
    cells = [[_cell(name, record[name]) for name in columns] for record in records[:_MOST_ROWS]]
    widths = [max(map(len, column)) for column in zip(columns, *cells)]
    header, *rows = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in (columns, *cells))
    lines = [header]
    for note, group in groupby(zip(rows, records), lambda pair: notes and pair[1].get("note")):
        lines += [row for row, _ in group]
        lines += textwrap.wrap(note or "", 100, initial_indent="    ", subsequent_indent="    ")
    if len(records) > _MOST_ROWS:
        lines.append(
            f"... and {len(records) - _MOST_ROWS:,} more rows. Use -o or --json for them all."
        )
    return lines


def _cell(name: str, value: Any) -> str:
    if isinstance(value, float):
        return (
            f"{value:.3f}"
            if name.endswith(_TO_THREE_PLACES)
            else f"{value:.{0 if abs(value) >= 100 else 1}f}"
        )
    return "-" if value is None else " ".join(str(value).split())
