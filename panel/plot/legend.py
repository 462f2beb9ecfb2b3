"""The key to the section: in rows below it, or in a column beside a long, low one."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from qgis.PyQt.QtCore import QRectF

from ...qgis_gravity.sections.shapes import Shape

SAMPLE = 20  # pixels for an entry's symbol
_BETWEEN, _LEFT, _TOP = 12, 8, 16  # pixels
_FEWEST_ROWS = 2  # which are kept free while a fit is under way, so that the strips stay still
_MOST_ROWS = 5
_LONG = 2.6  # times its height: a wider plot has room beside it and none below


class Legend(NamedTuple):
    """`entries` have their boxes. `width` and `height` are what it leaves for the strips."""

    entries: list[tuple[Shape, QRectF]]
    width: int
    height: int


def place_legend(shapes: Iterable[Shape], metrics: Any, width: int, height: int) -> Legend:
    """If there is no room for all, the last entry says how many are left out."""
    labelled = list(
        {each.label: each for each in shapes if each.label and each.kind != "text"}.values()
    )
    step = metrics.height() + 2
    if width > _LONG * height:
        left = width - min(width // 4, 230)
        boxes = [
            QRectF(left + 10, _TOP + step * row, width - left - 12, step)
            for row in range(min(len(labelled), (height - _TOP) // step))
        ]
        return Legend(_entries(labelled, boxes), left, height)
    boxes, x, row = [], _LEFT, 0
    for shape in labelled:
        wide = min(SAMPLE + metrics.horizontalAdvance(shape.label) + 2, width - 2 * _LEFT)
        if x + wide > width - _LEFT:
            x, row = _LEFT, row + 1
        if row == _MOST_ROWS:
            break
        boxes.append(QRectF(x, step * row, wide, step))
        x += wide + _BETWEEN
    top = height - 3 - step * min(max(row + 1, _FEWEST_ROWS), _MOST_ROWS)
    return Legend(_entries(labelled, [each.translated(0, top) for each in boxes]), width - 12, top)


def _entries(shapes: list[Shape], boxes: list[QRectF]) -> list[tuple[Shape, QRectF]]:
    if len(shapes) > len(boxes) > 0:
        last = len(boxes) - 1
        shapes = [
            *shapes[:last],
            shapes[last]._replace(kind="text", label=f"+{len(shapes) - last}"),
        ]
    return list(zip(shapes, boxes))
