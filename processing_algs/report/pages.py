"""The report's layout, as pages that are found again by a key, and items by their ids.

A report that is made again changes only what the results have changed. So its style, and whatever
the user has added, moved or deleted, stays.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from qgis.core import (
    QgsExpressionContextUtils,
    QgsLayoutItem,
    QgsLayoutItemPage,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsPrintLayout,
    QgsProject,
    QgsReadWriteContext,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QPointF
from qgis.PyQt.QtXml import QDomDocument

#: Custom properties, saved with the project: of the layout, of a page, and of an item.
_REPORT, _KEY, _SHOWS = (f"gravity_profiler/{name}" for name in ("report", "page", "shows"))

#: The key of a page that is in the layout only while it is printed.
SPARE = "spare"

PAGE_NUMBER = "Page [% @layout_page + @pages_before %] of [% @layout_numpages + @pages_beyond %]"

_NAME = "Gravity report"
_SIZE = 297, 210  # mm: A4, landscape
_DPI = 200

#: Left, top, width and height on a page, in millimetres.
Box = tuple[float, float, float, float]


class Page(NamedTuple):
    layout: QgsPrintLayout
    sheet: QgsLayoutItemPage
    items: list[Any]

    @property
    def number(self) -> int:
        return int(self.layout.pageCollection().pageNumber(self.sheet))

    def get(self, name: str) -> Any:
        """None if the user has deleted it."""
        return next((item for item in self.items if item.id() == name), None)

    def place(self, item: Any, name: str, box: Box) -> Any:
        item.setId(name)
        item.attemptResize(QgsLayoutSize(*box[2:]))
        item.attemptMove(QgsLayoutPoint(*box[:2]), page=self.number)
        if item.scene() is None:
            self.layout.addLayoutItem(item)
        self.items.append(item)
        return item


def is_outdated(item: Any, *content: Any) -> bool:
    """Whether an item was last made to show something else. It is now taken to show this."""
    digest = hashlib.sha256(repr(content).encode()).hexdigest()[:16]
    if item is None or item.customProperty(_SHOWS) == digest:
        return False
    item.setCustomProperty(_SHOWS, digest)
    return True


class Book:
    def __init__(self, project: QgsProject) -> None:
        layouts = project.layoutManager().printLayouts()
        found = [each for each in layouts if each.customProperty(_REPORT)]
        self.layout = found[0] if found else QgsPrintLayout(project)
        if not found:
            taken = {each.name() for each in project.layoutManager().layouts()}
            names = (_NAME, *(f"{_NAME} {number}" for number in range(2, len(taken) + 2)))
            self.layout.setName(next(name for name in names if name not in taken))
            self.layout.setCustomProperty(_REPORT, 1)
            self.layout.renderContext().setDpi(_DPI)
            project.layoutManager().addLayout(self.layout)
        self._sheets = self.layout.pageCollection()
        pages = [Page(self.layout, sheet, []) for sheet in self._sheets.pages()]
        for item in self.layout.items():
            if isinstance(item, QgsLayoutItem) and not isinstance(item, QgsLayoutItemPage):
                pages[min(item.page(), len(pages) - 1)].items.append(item)
        self.pages = {each.sheet.customProperty(_KEY): each for each in pages}
        self.pages.pop(None, None)  # the user's own

    def count_pages(self, before: int, beyond: int) -> None:
        """Of those in the PDF that the layout lacks: how many are printed, and how many in all."""
        QgsExpressionContextUtils.setLayoutVariable(self.layout, "pages_before", before)
        QgsExpressionContextUtils.setLayoutVariable(self.layout, "pages_beyond", beyond)

    def add(self, key: str, after: Page | None, like: Page | None = None) -> Page:
        """An empty page, or a copy of the page `like`."""
        sheet = QgsLayoutItemPage(self.layout)
        sheet.setPageSize(like.sheet.pageSize() if like else QgsLayoutSize(*_SIZE))
        sheet.setCustomProperty(_KEY, key)
        number = after.number + 1 if after else 0
        if number == self._sheets.pageCount():
            self._sheets.addPage(sheet)
        else:
            self._sheets.insertPage(sheet, number)
        self.pages[key] = page = Page(self.layout, sheet, [])
        if like:
            page.items.extend(self._copies(like, sheet))
        return page

    def _copies(self, page: Page, sheet: QgsLayoutItemPage) -> Iterable[Any]:
        """As the layout's window copies and pastes them, which keeps a scale bar with its map."""
        document, context = QDomDocument(), QgsReadWriteContext()
        element = document.appendChild(document.createElement("items")).toElement()
        for item in page.items:
            item.writeXml(element, document, context)
        nodes = document.elementsByTagName("LayoutItem")
        for index in range(nodes.count()):
            nodes.at(index).toElement().removeAttribute("uuid")
        place = QPointF(sheet.pos().x(), sheet.pos().y() + 1)
        copies = self.layout.addItemsFromXml(element, document, context, place, True)
        for item in copies:
            item.removeCustomProperty(_SHOWS)
        return copies

    def remove(self, key: str) -> None:
        page = self.pages.pop(key)
        for item in page.items:
            self.layout.removeLayoutItem(item)
        self._sheets.deletePage(page.number)


@contextmanager
def opened_book(project: QgsProject) -> Iterator[Book]:
    """What is changed within this cannot be undone in the layout's window."""
    book = Book(project)
    history = book.layout.undoStack()
    history.blockCommands(True)
    project.setDirty(True)
    try:
        if SPARE in book.pages:  # the project was saved while a report was printed
            book.remove(SPARE)
        yield book
    finally:
        if not sip.isdeleted(book.layout):
            if SPARE in book.pages:
                book.remove(SPARE)
            book.count_pages(0, 0)
            history.blockCommands(False)
            history.stack().clear()
