"""Making the report, in steps that are short enough for the interface's thread.

Only that thread may touch a layout. Rows are read, and sections drawn, on another.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from pathlib import Path
from typing import Any, Callable, TypeVar

from qgis.core import QgsProject
from qgis.PyQt import sip

from ...qgis_gravity.errors import InputError
from ...qgis_gravity.files import check_destination
from ...qgis_gravity.sections.section import Section
from . import front, line_page, maps
from .contents import Reader, runs_in
from .pages import Book
from .printing import printed

_Answer = TypeVar("_Answer")
_LINE = "line "  # starts the key of a line's page
_LAID_OUT = 0.7  # the share of the work that comes before printing
_NOTHING = "There is nothing to report. Add a line to the map first, or show a layer of results."


class Report:
    """With `restyle`, every line's page is made again as a copy of the first."""

    def __init__(self, project: QgsProject, path: Path, restyle: bool = False) -> None:
        if path.suffix.lower() != ".pdf":
            raise InputError(f"Cannot write {path}: its name must end in .pdf.")
        check_destination(path)
        self._project, self.path, self._restyle = project, path, restyle
        self._runs = runs_in(project)
        if not self._runs:
            raise InputError(_NOTHING)
        self.layout: Any = None
        self.warnings: list[str] = []
        self._done = 0.0

    def steps(self) -> Generator[float, None, None]:
        """Yields the share that is done. Closing it cancels the report, and writes no file."""
        thread = ThreadPoolExecutor(max_workers=1)
        try:
            yield from self._lay_out(thread)
        finally:
            thread.shutdown(wait=False)
        for done in printed(self.layout, self.path):
            yield _LAID_OUT + (1 - _LAID_OUT) * done

    def _lay_out(self, thread: ThreadPoolExecutor) -> Iterator[float]:
        project = self._project
        entries = yield from self._on(thread, Reader(project, self._runs).entries)
        if not entries:
            raise InputError(_NOTHING)
        book, lines = Book(project), {_LINE + each.key: each for each in entries if each.has_page}
        self.layout = book.layout
        self.layout.undoStack().blockCommands(True)
        project.setDirty(True)
        try:
            layers, crs = maps.shown_layers(project, self._runs), maps.crs_for(entries, project)
            last = front.map_page(book, entries, layers, crs)
            yield self._done
            for page in front.table_pages(book, entries, last):
                last = page
                yield self._done
            first = next((key for key in book.pages if key.startswith(_LINE)), None)
            pattern = book.pages.get(first)
            for done, (key, entry) in enumerate(lines.items()):
                self._done = _LAID_OUT * done / len(lines)
                if self._restyle and key in book.pages and key != first:
                    book.remove(key)
                last = line_page.page_for(book, key, last, pattern)
                pattern, size = pattern or last, line_page.figure_size(last)
                draw = partial(self._figure, entry.section, size)
                svg = (yield from self._on(thread, draw)) if size else None
                line_page.fill(last, entry, svg, layers, crs)
                yield self._done
            for key in [
                each for each in book.pages if each.startswith(_LINE) and each not in lines
            ]:
                book.remove(key)
                yield self._done
        finally:
            if not sip.isdeleted(self.layout):
                self.layout.undoStack().blockCommands(False)
                self.layout.undoStack().stack().clear()

    def _on(
        self, thread: ThreadPoolExecutor, task: Callable[[], _Answer]
    ) -> Generator[float, None, _Answer]:
        future = thread.submit(task)
        while not wait([future], 0.02).done:
            yield self._done
        return future.result()

    def _figure(self, section: Section, size: Any) -> bytes:
        # Imported here, off the interface's thread, since matplotlib takes a second to load.
        from ...qgis_gravity.sections.figure import as_svg
        from ...qgis_gravity.sections.fonts import fonts_for

        with fonts_for(section.texts(), self.path, self._warn):
            return as_svg(section, size)

    def _warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)
