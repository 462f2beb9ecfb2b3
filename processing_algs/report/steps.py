"""Making the report, in steps that are short enough for the interface's thread.

Only that thread may touch a layout. Rows are read, and sections drawn, on another.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Callable, TypeVar

from qgis.core import QgsProject

from ...qgis_gravity.errors import InputError
from ...qgis_gravity.files import check_destination
from ...qgis_gravity.sections.density import attach
from ...qgis_gravity.sections.section import Section
from ...qgis_gravity.workflows.density.stored import Cutter
from ..adapters.density import model_reader
from ..adapters.projector import QgisProjector, known
from . import front, line_page, maps
from .contents import Entry, Reader, density_model_in, runs_in
from .pages import SPARE, Book, Page, opened_book
from .printing import pdf_of

_Answer = TypeVar("_Answer")
_LINE = "line "  # starts the key of a line's page
_NOTHING = "There is nothing to report. Add a line to the map first, or show a layer of results."

#: The share of a line that must be on the density model, whose colours displace the section's own.
_ON_MODEL = 0.5

#: That get a page in the layout. QGIS opens this many in a second or two, but 200 in minutes.
MOST_LINES = 20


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
        self._done, self._total = 0, 1  # pages that are filled or printed

    def steps(self) -> Generator[float, None, None]:
        """Yields the share that is done. Closing it cancels the report, and writes no file."""
        self._thread = ThreadPoolExecutor(max_workers=1)
        try:
            for _ in self._steps():
                yield min(self._done / self._total, 1.0)
        finally:
            self._thread.shutdown(wait=False)

    def _steps(self) -> Iterator[None]:
        project = self._project
        entries = yield from self._aside(Reader(project, self._runs).entries)
        if not entries:
            raise InputError(_NOTHING)
        lines = {_LINE + each.key: each for each in entries if each.has_page}
        self._total = 2 * len(lines) + 2
        layer = density_model_in(project)
        self._model = (yield from self._aside(model_reader(layer))) if layer else None
        self._cutters: dict[int, Cutter] = {}
        self._view = maps.shown_layers(project, entries), maps.crs_for(entries, project)
        with opened_book(project) as book:
            self.layout, last = book.layout, front.map_page(book, entries, *self._view)
            for page in front.table_pages(book, entries, last):
                last = page
                yield
            pattern = yield from self._lay_out(book, lines, last)
            further = [entry for key, entry in lines.items() if key not in book.pages]
            yield from self._print(book, pattern, further)

    def _lay_out(
        self, book: Book, lines: Mapping[str, Entry], last: Page | None
    ) -> Generator[None, None, Page | None]:
        """Returns the first line's page."""
        old = [key for key in book.pages if key.startswith(_LINE)]
        pattern = book.pages[old[0]] if old else None
        for index, (key, entry) in enumerate(lines.items()):
            if self._restyle and key in old[1:]:
                book.remove(key)
            if index < MOST_LINES or key in book.pages:
                last = line_page.page_for(book, key, last, pattern)
                pattern = pattern or last
                yield from self._fill(last, entry)
        for key in (each for each in old if each not in lines):
            book.remove(key)
            yield
        return next((book.pages[key] for key in lines), None)

    def _print(self, book: Book, pattern: Page | None, further: Sequence[Entry]) -> Iterator[None]:
        """The `further` lines take turns on a spare page, after the last page of a line."""
        sheets = book.layout.pageCollection()
        last = max(book.pages.values(), key=lambda page: page.number)
        spare = book.add(SPARE, last, pattern) if further else None
        with pdf_of(book.layout, self.path) as print_page:
            book.count_pages(0, max(len(further) - 1, 0))
            for number in filter(sheets.shouldExportPage, range(sheets.pageCount())):
                is_spare = spare is not None and number == spare.number
                for index in range(len(further) if is_spare else 1):
                    if spare and is_spare:
                        yield from self._fill(spare, further[index])
                        book.count_pages(index, len(further) - 1)
                    print_page(number)
                    self._done += 1
                    yield
        if further:
            self._warn(
                f"The PDF has every line, but the layout lacks the last {len(further):,}, which "
                "would make the project slow to open."
            )

    def _fill(self, page: Page, entry: Entry) -> Iterator[None]:
        section, crs = entry.section, known(entry.run.main.crs())
        projector = QgisProjector(self._project.transformContext())
        section.frame = projector.map_frame(crs)
        if self._model and self._model.crs and crs and section.is_placed:
            if id(entry.run) not in self._cutters:
                self._cutters[id(entry.run)] = self._model.seen_from(crs, projector)
            attach(section, self._cutters[id(entry.run)], _ON_MODEL)
        # Without its frame, since a CRS that is used on a thread dies with it.
        size, drawn = line_page.figure_size(page), replace(section, frame=None)
        svg = (yield from self._aside(partial(self._figure, drawn, size))) if size else None
        line_page.fill(page, entry, svg, *self._view)
        self._done += 1
        yield

    def _aside(self, task: Callable[[], _Answer]) -> Generator[None, None, _Answer]:
        future = self._thread.submit(task)
        while not wait([future], 0.02).done:
            yield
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
