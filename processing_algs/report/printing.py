"""A layout as a PDF, a page at a time. QGIS's own export would hold the window until the end."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from qgis.core import Qgis, QgsLayoutExporter
from qgis.PyQt.QtCore import QFile, QIODevice, QMarginsF, QSizeF
from qgis.PyQt.QtGui import QPageSize, QPainter, QPdfWriter

from ...qgis_gravity.files import staged


def printed(layout: Any, path: Path) -> Iterator[float]:
    """Yields the share that is done. The file appears only when it is whole."""
    sheets, context = layout.pageCollection(), layout.renderContext()
    numbers = [each for each in range(sheets.pageCount()) if sheets.shouldExportPage(each)]
    context.setTextRenderFormat(Qgis.TextRenderFormat.AlwaysText)
    with staged(path) as stand_in:
        file, painter, exporter = QFile(str(stand_in)), QPainter(), QgsLayoutExporter(layout)
        if not file.open(QIODevice.OpenModeFlag.WriteOnly):
            raise OSError(file.errorString())
        document = QPdfWriter(file)
        document.setTitle(layout.project().title() or layout.name())
        document.setCreator("Gravity Profiler")
        document.setResolution(round(context.dpi()))
        with ExitStack() as closing:
            closing.callback(file.close)
            for done, number in enumerate(numbers):
                size = QSizeF(sheets.page(number).rect().size())
                document.setPageSize(
                    QPageSize(
                        size, QPageSize.Unit.Millimeter, "", QPageSize.SizeMatchPolicy.ExactMatch
                    )
                )
                document.setPageMargins(QMarginsF())
                if done:
                    document.newPage()
                elif painter.begin(document):
                    closing.callback(painter.end)
                exporter.renderPage(painter, number)
                yield (done + 1) / len(numbers)
        if file.error() != QFile.FileError.NoError or not stand_in.stat().st_size:
            raise OSError(file.errorString())
