"""A layout as a PDF, a page at a time. QGIS's own export would hold the window until the end."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Callable

from qgis.core import Qgis, QgsLayoutExporter
from qgis.PyQt.QtCore import QFile, QIODevice, QMarginsF
from qgis.PyQt.QtGui import QPageSize, QPainter, QPdfWriter

from ...qgis_gravity.files import staged


@contextmanager
def pdf_of(layout: Any, path: Path) -> Iterator[Callable[[int], None]]:
    """Yields what prints a page, by its number. The file appears when the block ends well."""
    layout.renderContext().setTextRenderFormat(Qgis.TextRenderFormat.AlwaysText)
    with staged(path) as stand_in:
        file, painter = QFile(str(stand_in)), QPainter()
        if not file.open(QIODevice.OpenModeFlag.WriteOnly):
            raise OSError(file.errorString())
        document = QPdfWriter(file)
        document.setTitle(layout.project().title() or layout.name())
        document.setCreator("Gravity Profiler")
        document.setResolution(round(layout.renderContext().dpi()))

        def print_page(number: int) -> None:
            size = layout.pageCollection().page(number).rect().size()
            exact = QPageSize.SizeMatchPolicy.ExactMatch
            document.setPageSize(QPageSize(size, QPageSize.Unit.Millimeter, "", exact))
            document.setPageMargins(QMarginsF())
            if not (document.newPage() if painter.isActive() else painter.begin(document)):
                raise OSError(file.errorString())
            QgsLayoutExporter(layout).renderPage(painter, number)

        try:
            yield print_page
        finally:
            if painter.isActive():
                painter.end()
            file.close()
        if file.error() != QFile.FileError.NoError:
            raise OSError(file.errorString())
