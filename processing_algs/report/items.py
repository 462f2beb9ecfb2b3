"""Text and pictures on a page of the report."""

from __future__ import annotations

import base64
from typing import Any

from qgis.core import QgsLayoutItemLabel, QgsLayoutItemPicture, QgsTextFormat
from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QColor, QFont, QFontInfo, QFontMetricsF

from .pages import PAGE_NUMBER, Box, Page, is_outdated

LEFT, WIDTH = 12.0, 273.0  # mm, between the margins
INK, PALE = "#1A1A1A", "#5A5A5A"

TITLE = (
    "[% coalesce(nullif(@project_title, ''), nullif(@project_basename, ''), 'Gravity survey') %]"
)
_CUT = " ... (the layer has the rest)"
_MM = 25.4 / 72  # to a point


def text_format(size: float, is_bold: bool = False, colour: str = INK) -> QgsTextFormat:
    text = QgsTextFormat()
    # Without a screen, Qt's default font is one that is not installed.
    font = QFont(QFontInfo(QFont("Arial")).family())
    font.setBold(is_bold)
    text.setFont(font)
    text.setSize(size)
    text.setColor(QColor(colour))
    return text


def add_label(
    page: Page, name: str, box: Box, text: str = "", style: QgsTextFormat | None = None
) -> QgsLayoutItemLabel:
    label, style = QgsLayoutItemLabel(page.layout), style or text_format(8.5)
    if hasattr(label, "setTextFormat"):  # from QGIS 3.24
        label.setTextFormat(style)
    else:
        font = style.font()
        font.setPointSizeF(style.size())
        label.setFont(font)
        label.setFontColor(style.color())
    label.setText(text)
    label.setHAlign(Qt.AlignmentFlag.AlignLeft)
    return page.place(label, name, box)


def add_frame(page: Page, heading: str) -> None:
    """What every page has."""
    add_label(page, "heading", (LEFT, 9, WIDTH, 9), heading, text_format(16, True))
    small = text_format(7.5, colour=PALE)
    add_label(page, "footer", (LEFT, 200, 200, 4), TITLE, small)
    label = add_label(page, "page number", (LEFT + WIDTH - 50, 200, 50, 4), PAGE_NUMBER, small)
    label.setHAlign(Qt.AlignmentFlag.AlignRight)


def set_text(page: Page, name: str, text: str) -> None:
    label = page.get(name)
    if label is not None and is_outdated(label, text, label.sizeWithUnits().encodeSize()):
        # QGIS would run whatever follows [% in the name of a line as an expression.
        label.setText(_fitting(label, text).replace("[%", "[\N{ZERO WIDTH SPACE}%"))


def _fitting(label: QgsLayoutItemLabel, text: str) -> str:
    """A label would hide what overflows it, without a sign."""
    is_formatted = hasattr(label, "textFormat")
    font = label.textFormat().font() if is_formatted else label.font()
    size = label.textFormat().size() if is_formatted else font.pointSizeF()
    font.setPixelSize(100)
    metrics, room = QFontMetricsF(font), label.rect().size() * (100 / (size * _MM))

    def fits(words: str) -> bool:
        box = QRectF(0, 0, 0.98 * room.width(), 1e6)
        return metrics.boundingRect(box, Qt.TextFlag.TextWordWrap, words).height() <= room.height()

    if fits(text):
        return text
    mark = _CUT if room.height() > 2 * metrics.height() else "..."
    while text and not fits(text + mark):
        text = text[: -1 - len(text) // 30]
    return text + mark


def add_picture(page: Page, name: str, box: Box) -> QgsLayoutItemPicture:
    return page.place(QgsLayoutItemPicture(page.layout), name, box)


def set_svg(picture: Any, svg: bytes) -> None:
    """It is held in the project's own file, so it goes wherever that goes."""
    address = "base64:" + base64.b64encode(svg).decode()
    picture.setPicturePath(address, QgsLayoutItemPicture.Format.FormatSVG)
