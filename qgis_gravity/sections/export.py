"""Writing sections to files."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, Callable

from ..choices import SECTION_FORMATS
from ..errors import InputError
from ..files import check_destination, staged
from ..formats.gmt_model import gmt_model_text
from ..inversion.blocks.block import Ground
from ..inversion.blocks.editing import run_on
from ..text import for_file_name
from .dxf import dxf_bytes
from .section import Section

_DPI, _GMT_FAR = 200, 1e8
_KEEP_TEXT = {
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
    "text.usetex": False,
    "svg.hashsalt": "gravity",
}
_UNDATED: dict[str, dict[str, Any]] = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}


def check_sections(path: Path, inputs: Iterable[Any] = ()) -> None:
    if path.suffix.lower()[1:] not in SECTION_FORMATS:
        raise InputError(
            f"Cannot write {path}: its name must end in .{', .'.join(SECTION_FORMATS)}."
        )
    check_destination(path, inputs)


@contextmanager
def staged_sections(
    path: Path,
    sections: Sequence[Section],
    inputs: Sequence[Any] = (),
    step: Callable[[], object] = lambda: None,
) -> Iterator[list[Path]]:
    """Draw the sections, and yield their files, which appear when the block ends well.

    A PDF has a page for each line, and a DXF file holds them all. In PNG, SVG and GMT, each of
    lines gets a file NAME_line.ext. `step` is called after each line, and may raise to cancel.
    """
    check_sections(path, inputs)
    if not sections:
        raise InputError("There are no sections to draw: the layers are empty.")
    files = _files(path, sections)
    for file in files:
        check_destination(file, inputs)
    with staged(path) as stand_in:
        if path.suffix.lower() == ".dxf":
            stand_in.write_bytes(dxf_bytes(sections))
        elif path.suffix.lower() == ".gmt":
            for file, section in zip(files, sections):
                stand_in.with_name(stand_in.name if file == path else file.name).write_text(
                    _as_gmt(section), "utf-8"
                )
        else:
            _draw(
                [stand_in]
                if files == [path]
                else [stand_in.with_name(file.name) for file in files],
                sections,
                step,
            )
        yield files


def _as_gmt(section: Section) -> str:
    distance, blocks = section.column("samples", "dist_m"), section.blocks()
    if not blocks:
        raise InputError(f"{section.name} has no blocks, so it cannot be written as a GMT model.")
    line = Ground(distance, 0 * distance)
    return gmt_model_text([replace(each, vertices=run_on(each, line, _GMT_FAR)) for each in blocks])


def _files(path: Path, sections: Sequence[Section]) -> list[Path]:
    if len(sections) == 1 or path.suffix.lower() in (".pdf", ".dxf"):
        return [path]
    names: dict[str, str] = {}
    for section in sections:
        name = wanted = for_file_name(section.line_id) + (
            f"_part{section.part}" if section.part > 1 else ""
        )
        copy = 1
        while name.casefold() in names:  # some file systems ignore case
            copy += 1
            name = f"{wanted}_{copy}"
        names[name.casefold()] = name
    return [path.with_name(f"{path.stem}_{name}{path.suffix}") for name in names.values()]


def _draw(files: Sequence[Path], sections: Sequence[Section], step: Callable[[], object]) -> None:
    # Imported here so that DXF, and everything but figures, works without matplotlib.
    from matplotlib import rc_context
    from matplotlib.backends.backend_pdf import PdfPages
    from matplotlib.figure import Figure

    from .figure import PAGE, SectionPlot

    suffix = files[0].suffix.lower()
    with rc_context(_KEEP_TEXT), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        plot = SectionPlot(Figure(PAGE, facecolor="white"), as_page=True)

        def pages() -> Iterator[Figure]:
            for section in sections:
                plot.show(section)
                yield plot.figure
                step()

        if suffix == ".pdf":
            with PdfPages(files[0], metadata=_UNDATED[suffix]) as document:
                for page in pages():
                    document.savefig(page)
        else:
            for page, file in zip(pages(), files):
                page.savefig(file, dpi=_DPI, metadata=_UNDATED.get(suffix))
