"""The page of one line."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...qgis_gravity.sections import account
from . import maps
from .contents import Entry
from .items import (
    LEFT,
    PALE,
    WIDTH,
    add_frame,
    add_label,
    add_picture,
    set_svg,
    set_text,
    text_format,
)
from .pages import Book, Page, is_outdated

_SIDE = LEFT + 209, WIDTH - 209  # the left and the width of the column beside the section

#: The headings, and the boxes of the texts under them.
_TEXTS = {
    "Data": (_SIDE[0], 99, _SIDE[1], 27),
    "Assumed": (_SIDE[0], 132, _SIDE[1], 38),
    "Method": (_SIDE[0], 176, _SIDE[1], 22),
    "Notes": (LEFT, 176, 203, 23),
}


def page_for(book: Book, key: str, after: Page | None, pattern: Page | None) -> Page:
    """The line's own if it has one. A new one is a copy of the `pattern`, with its style."""
    if key in book.pages:
        return book.pages[key]
    page = book.add(key, after, pattern)
    if pattern is None:
        add_frame(page, "")
        add_label(page, "answer", (LEFT, 18.5, WIDTH, 10), style=text_format(10.5))
        add_picture(page, "section", (LEFT - 2, 30, 209, 135))
        add_label(page, "ends", (LEFT, 165.5, 203, 4), style=text_format(8, colour=PALE))
        maps.add_map(page, (_SIDE[0], 35.5, _SIDE[1], 56), 6.5)
        for heading, (left, top, width, height) in _TEXTS.items():
            box = left, top - 4.5, width, 4.5
            add_label(page, f"{heading} heading", box, heading, text_format(9, True))
            add_label(page, heading.lower(), (left, top, width, height), style=text_format(8))
    return page


def figure_size(page: Page) -> tuple[float, float] | None:
    """In inches. The section is drawn to fit its item, whatever size the user has given that."""
    picture = page.get("section")
    return picture and (picture.rect().width() / 25.4, picture.rect().height() / 25.4)


def fill(page: Page, entry: Entry, svg: bytes | None, layers: Sequence[Any], crs: Any) -> None:
    section = entry.section
    for name, text in {
        "heading": f"Line {entry.name}",
        "ends": section.whereabouts(),
        "answer": account.answer(section),
        "notes": account.notes(section) or "None.",
        "data": account.data(section),
        "method": account.method(section),
        "assumed": account.assumptions(section, entry.parameters) or "Nothing.",
    }.items():
        set_text(page, name, text)
    if svg and is_outdated(page.get("section"), svg):
        set_svg(page.get("section"), svg)
    maps.locate(page, entry, layers, crs)
