"""Writing sections to files."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Callable

from ..choices import SECTION_FORMATS
from ..errors import InputError
from ..files import check_destination, staged
from ..text import for_file_name
from .as_gmt import as_gmt
from .dxf import dxf_bytes
from .section import Section

_DPI = 200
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
    *,
    warn: Callable[[str], None],
) -> Iterator[list[Path]]:
    """Draw the sections, and yield their files, which appear when the block ends well.

    A PDF has a page for each line, and a DXF file holds them all. In PNG, SVG and GMT, each of
    several lines gets a file NAME_line.ext. `step` is called after each line, and may raise to
    cancel.
    """
    check_sections(path, inputs)
    if not sections:
        raise InputError("There are no sections to draw: the layers are empty.")
    files = _files(path, sections)
    for file in files:
        check_destination(file, inputs)
    with staged(path) as stand_in:
        stand_ins = [stand_in if each == path else stand_in.with_name(each.name) for each in files]
        if path.suffix.lower() == ".dxf":
            stand_in.write_bytes(dxf_bytes(sections))
        elif path.suffix.lower() == ".gmt":
            for file, section in zip(stand_ins, sections):
                name = path.name if file == stand_in else file.name
                file.write_bytes(as_gmt(section, name, warn).encode())
                step()
        else:
            _draw(stand_ins, sections, step, warn)
        yield files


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


def _draw(
    files: Sequence[Path],
    sections: Sequence[Section],
    step: Callable[[], object],
    warn: Callable[[str], None],
) -> None:
    # Imported here so that DXF, and everything but figures, works without matplotlib.
    from matplotlib.backends.backend_pdf import PdfPages
    from matplotlib.figure import Figure

    from .figure import PAGE, SectionPlot
    from .fonts import fonts_for

    suffix = files[0].suffix.lower()
    with fonts_for((text for each in sections for text in each.texts()), files[0], warn):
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
