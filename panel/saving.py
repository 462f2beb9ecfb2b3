"""Saving a section, and saving or copying a profile as a table."""

from __future__ import annotations

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import QgsProject
from qgis.PyQt.QtWidgets import QApplication, QFileDialog

from ..qgis_gravity.arrays import Array
from ..qgis_gravity.choices import SECTION_FORMATS
from ..qgis_gravity.errors import InputError
from ..qgis_gravity.files import check_destination, staged
from ..qgis_gravity.interruption import checkpoint
from ..qgis_gravity.sections.density import attach
from ..qgis_gravity.sections.export import staged_sections
from ..qgis_gravity.sections.section import Section
from ..qgis_gravity.text import TEXT_GUARDS
from .kept.lines import kept_lines, sections_reader
from .messages import Button, Messages, ask
from .session import Session
from .slices import Cutters
from .tasks import Preview
from .worker import Worker


def ask_for_file(parent: Any, title: str, endings: Sequence[str]) -> Path | None:
    """A name with none of the endings, such as "line 2.5", gets that of the chosen type."""
    filters = {f"{each.upper()} (*.{each})": each for each in endings}
    name, chosen = QFileDialog.getSaveFileName(
        parent, title, QgsProject.instance().homePath(), ";;".join(filters)
    )
    if not name or Path(name).suffix.lower()[1:] in endings:
        return Path(name) if name else None
    path = Path(f"{name}.{filters.get(chosen, endings[0])}")
    question = f"Replace {path.name}?", Button.Yes | Button.No, Button.No
    is_refused = path.exists() and ask(parent, *question) != Button.Yes
    return None if is_refused else path


def _profile_text(preview: Preview, section: Section | None, delimiter: str) -> str:
    """With the fit's curves, if there is a `section`."""
    profile = preview.profile
    columns: dict[str, Array] = {
        "dist_m": profile.distance,
        "x": profile.points[:, 0],
        "y": profile.points[:, 1],
        "g_mgal": profile.gravity,
    }
    if section and len(section.records["samples"]) > 1:
        along = section.column("samples", "dist_m")
        for name in ("reg_mgal", "fit_mgal"):
            values = np.interp(
                profile.distance, along, section.column("samples", name), np.nan, np.nan
            )
            columns.update({name: values} if np.isfinite(values).any() else {})
    others: Mapping[str, Array] = {
        TEXT_GUARDS[".csv"](name): each for name, each in preview.others.items()
    }
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerow([*columns, *others])
    for row in zip(*columns.values(), *others.values()):
        writer.writerow(f"{each:.10g}" if np.isfinite(each) else "" for each in row)
    return text.getvalue()


class Saver:
    """`worker` draws the figures, one after another. `density` is the box of density models."""

    def __init__(self, session: Session, density: Any, messages: Messages, parent: Any) -> None:
        self._density = density
        self._session, self._messages, self._parent = session, messages, parent
        self.worker = Worker(parent, is_queue=True)
        self.worker.answered.connect(self._report)

    def export_section(self) -> None:
        if self._session.result is None:
            return
        preview = self._session.preview
        section = replace(self._session.result.section, cut=preview.cut if preview else None)
        endings = [each for each in SECTION_FORMATS if each != "gmt" or section.blocks()]
        path = ask_for_file(self._parent, "Export section", endings)
        if path:
            self.worker.submit(lambda _: _write_sections(path, [section]))

    def export_all(self) -> None:
        path, project = (
            ask_for_file(self._parent, "Export all sections", ["pdf"]),
            QgsProject.instance(),
        )
        if path:
            lines = kept_lines(project)
            read = sections_reader(project, list(lines.values()))
            cutter = Cutters().reader(self._density.currentLayer())

            def write(_: Any) -> Path | str:
                sections = read()
                for each in sections:
                    if cutter and each.frame:
                        attach(each, cutter(lines[each.line_id].crs))
                return _write_sections(path, sections)

            self.worker.submit(write)

    def copy_profile(self) -> None:
        QApplication.clipboard().setText(self._table("\t"))

    def save_profile(self) -> None:
        text, path = self._table(","), ask_for_file(self._parent, "Save profile", ["csv"])
        if path:
            check_destination(path)
            with staged(path) as stand_in:
                stand_in.write_text(text, "utf-8-sig")
            self._report(path)

    def _table(self, delimiter: str) -> str:
        preview, result = self._session.preview, self._session.result
        if preview is None:
            raise InputError("Draw a line first.")
        return _profile_text(preview, result.section if result else None, delimiter)

    def _report(self, answer: Path | str) -> None:
        if isinstance(answer, str):
            self._messages.warn(answer)
        else:
            self._messages.success(f"Saved {answer}.")


def _write_sections(path: Path, sections: Sequence[Section]) -> Path | str:
    """The file; or, if there is something to beware of in it, a message."""
    warnings: list[str] = []
    with staged_sections(path, sections, step=checkpoint, warn=warnings.append):
        return " ".join([f"Saved {path}.", *warnings]) if warnings else path
