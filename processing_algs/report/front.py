"""The first pages of the report: the map, and the table of results."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from qgis.core import (
    QgsLayoutFrame,
    QgsLayoutItemManualTable,
    QgsLayoutItemMapGrid,
    QgsLayoutSize,
    QgsLayoutTable,
    QgsLayoutTableColumn,
    QgsTableCell,
)
from qgis.PyQt.QtCore import QDate, Qt
from qgis.PyQt.QtGui import QColor

from ...qgis_gravity.sections.account import COLUMNS, KEY, table_rows, verdict_of
from . import maps
from .contents import Entry
from .items import LEFT, PALE, TITLE, WIDTH, add_frame, add_label, set_text, text_format
from .legend import add_legend, list_layers
from .pages import Book, Page

_MAP = LEFT + 4, 28, 207, 164
_LEGEND = LEFT + 215, 28, WIDTH - 215, 164
_TABLE = LEFT, 21, WIDTH, 166
_TINTS = {"Doubtful": "#FFE8C7", "Failed": "#F6D2CE"}


def map_page(book: Book, entries: Sequence[Entry], layers: list[Any], crs: Any) -> Page | None:
    """There is none if no line has a place on a map."""
    extent = maps.extent_of(entries, crs, book.layout.project())
    if extent is None:
        if "map" in book.pages:
            book.remove("map")
        return None
    page = book.pages.get("map") or _new_map_page(book)
    if maps.show(page, layers, crs, extent, 0.15):
        maps.name_lines(page.get("map"), entries)
        _space_grid(page.get("map"))
        list_layers(page.get("legend"), layers, entries)
    verdicts = Counter(verdict_of(row) for each in entries for row in each.section.results)
    counts = ", ".join(
        f"{count} {name if name == 'OK' else name.lower()}" for name, count in verdicts.items()
    )
    said = [
        f"Interpretation of gravity, {QDate.currentDate().toString('d MMMM yyyy')}",
        counts and f"Results: {counts}",
        crs.description() and f"Map in {crs.description()}",
    ]
    set_text(page, "summary", ". ".join(filter(None, said)) + ".")
    return page


def _new_map_page(book: Book) -> Page:
    page = book.add("map", None)
    add_frame(page, TITLE)
    add_label(page, "summary", (LEFT, 18, WIDTH, 5), style=text_format(9, colour=PALE))
    view = maps.add_map(page, _MAP, 8)
    grid, kinds = view.grid(), QgsLayoutItemMapGrid
    grid.setStyle(kinds.GridStyle.FrameAnnotationsOnly)
    grid.setFrameStyle(kinds.FrameStyle.InteriorTicks)
    grid.setAnnotationEnabled(True)
    grid.setAnnotationPrecision(0)
    grid.setAnnotationTextFormat(text_format(7, colour=PALE))
    grid.setAnnotationDirection(kinds.AnnotationDirection.Vertical, kinds.BorderSide.Left)
    for side in (kinds.BorderSide.Top, kinds.BorderSide.Right):
        grid.setAnnotationDisplay(kinds.DisplayMode.HideAll, side)
    add_legend(page, view, _LEGEND)
    return page


def _space_grid(view: Any) -> None:
    interval = maps.round_step(view.extent().width() / 4)
    view.grid().setIntervalX(interval)
    view.grid().setIntervalY(interval)
    view.grid().setEnabled(True)
    view.updateBoundingRect()


def table_pages(book: Book, entries: Sequence[Entry], after: Page | None) -> Iterator[Page]:
    """As many as the rows need, one at a time. Each page's table has its own rows."""
    rows = [
        row
        for each in entries
        for row in table_rows(each.section, each.name, each.run.main.crs().isGeographic())
    ]
    number = 1
    while rows:
        key = f"results {number}"
        after = book.pages.get(key) or _new_table_page(book, key, after)
        frame = after.get("results")
        rows = rows[_fill(frame, rows) :] if frame is not None else []
        number += 1
        yield after
    while f"results {number}" in book.pages:
        book.remove(f"results {number}")
        number += 1


def _new_table_page(book: Book, key: str, after: Page | None) -> Page:
    page = book.add(key, after)
    add_frame(page, "Results")
    add_label(page, "key", (LEFT, 189, WIDTH, 9), KEY, text_format(8, colour=PALE))
    table = QgsLayoutItemManualTable.create(book.layout)
    book.layout.addMultiFrame(table)
    headers = [QgsLayoutTableColumn(name) for name in COLUMNS]
    for header, width in zip(headers, COLUMNS.values()):
        header.setWidth(width)
        header.setVAlignment(Qt.AlignmentFlag.AlignTop)
    table.setHeaders(headers)
    table.setIncludeTableHeader(True)
    table.setColumnWidths(list(map(float, COLUMNS.values())))
    table.setHeaderTextFormat(text_format(8.5, True))
    table.setContentTextFormat(text_format(8.5))
    table.setWrapBehavior(QgsLayoutTable.WrapBehavior.WrapText)
    table.setCellMargin(1.5)
    table.setVerticalGrid(False)
    table.setGridStrokeWidth(0.15)
    table.setGridColor(QColor("#AAAAAA"))
    frame = QgsLayoutFrame(book.layout, table)
    frame.attemptResize(QgsLayoutSize(*_TABLE[2:]))
    table.addFrame(frame)
    page.place(frame, "results", _TABLE)
    return page


def _fill(frame: Any, rows: list[list[str]]) -> int:
    """Give a table as many of the rows as its frame holds, and return how many that is."""
    table, room = frame.multiFrame(), frame.rect().height()
    least, count = 1, min(len(rows), max(int(room / 6), 1))  # no row is lower than 6 mm
    most = count
    while True:  # by halving, since a table that overflows gives its height in whole frames
        table.setTableContents([_cells(row) for row in rows[:count]])
        if count == least or table.totalSize().height() <= room + 0.01:
            least = count
        else:
            most = count - 1
        if count == most:
            return count
        count = math.ceil((least + most) / 2)


def _cells(row: list[str]) -> list[QgsTableCell]:
    cells = [QgsTableCell(text) for text in row]
    for cell, heading in zip(cells, COLUMNS):
        cell.setVerticalAlignment(Qt.AlignmentFlag.AlignTop)
        if heading == "Verdict" and cell.content() in _TINTS:
            cell.setBackgroundColor(QColor(_TINTS[cell.content()]))
    return cells
