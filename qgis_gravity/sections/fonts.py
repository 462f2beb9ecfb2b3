"""Fonts for the names in a figure, in whatever script they are written."""

from __future__ import annotations

import logging
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Callable

import matplotlib
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

_KEEP_TEXT = {
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
    "text.usetex": False,
    "svg.hashsalt": "gravity",
}
_VERSION = tuple(int(each) for each in matplotlib.__version__.split(".")[:2])

#: From these releases, matplotlib takes each letter from the first font that has it; and it joins
#: and orders the letters of scripts such as Arabic and Devanagari.
_FALLS_BACK, _SHAPES = (3, 6), (3, 11)
_SHAPED = range(0x0590, 0x10A0)  # from Hebrew to Myanmar
_MOST_SHOWN = 8  # letters, in a warning


@contextmanager
def fonts_for(texts: Iterable[str], path: Path, warn: Callable[[str], None]) -> Iterator[None]:
    """Within this, figures for the file `path` keep their text as text, in fonts that have it."""
    settings: dict[Any, Any] = dict(_KEEP_TEXT)
    letters = {c for text in set(texts) for c in text if c.isprintable() and not c.isascii()}
    if letters and path.suffix.lower() != ".svg":  # the viewer of an SVG file finds its own fonts
        files, missing = _choose(letters)
        settings["font.family"] = [FT2Font(each).family_name for each in files]
        if any(map(_has_postscript_outlines, files)):
            settings["pdf.fonttype"] = 3  # type 42 can hold only TrueType's outlines
        if missing:
            warn(
                f"No font here has the characters {_listed(missing)}, so they cannot be drawn. "
                "Install a font that has them, such as one of the Noto family, or export to SVG."
            )
        shaped = {c for c in letters - missing if ord(c) in _SHAPED}
        if shaped and _VERSION < _SHAPES:
            warn(
                f"This release of matplotlib may not join or order the letters {_listed(shaped)} "
                "as their script does. Check the names, or export to SVG."
            )
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        logger = logging.getLogger(font_manager.__name__)
        logger.addFilter(_is_not_of_weight)
        try:
            yield
        finally:
            logger.removeFilter(_is_not_of_weight)


def _is_not_of_weight(record: logging.LogRecord) -> bool:
    """Many fonts have no bold, and a title does as well without it."""
    return "font weight" not in str(record.msg)


def _choose(letters: set[str]) -> tuple[list[str], set[str]]:
    """The files of the fonts to use, the usual one first, and the letters that they all lack."""
    usual = str(font_manager.findfont(font_manager.FontProperties()))
    files, missing = [usual], letters - _held_by(usual, letters)
    if not missing:
        return files, missing
    held = {file: _held_by(file, letters | {"a"}) for file in _installed()}
    if _VERSION < _FALLS_BACK:  # one font must serve, and for the Latin text too
        held = {usual: letters - missing, **{f: own for f, own in held.items() if "a" in own}}
        best = max(held, key=lambda file: len(held[file] & letters))
        return [best], letters - held[best]
    while missing:
        best = max(held, key=lambda file: len(held[file] & missing))
        if not held[best] & missing:
            break
        files.append(best)
        missing -= held[best]
    return files, missing


def _installed() -> list[str]:
    """A file for each family, in its plainest style."""
    manager = font_manager.fontManager
    # matplotlib lists the system's fonts once, and so misses those that were installed since.
    for file in set(font_manager.findSystemFonts()) - {each.fname for each in manager.ttflist}:
        with suppress(OSError, RuntimeError, ValueError):  # as for a font of bitmaps
            manager.addfont(file)
    plainest = sorted(
        manager.ttflist,
        key=lambda each: (each.style != "normal", each.weight not in (400, "normal"), each.fname),
    )
    files: dict[str, str] = {}
    for each in plainest:
        # A font of last resort claims every letter, and draws a box for it.
        if "lastresort" not in each.name.replace(" ", "").lower():
            files.setdefault(each.name, each.fname)
    return list(files.values())


def _held_by(file: str, letters: set[str]) -> set[str]:
    try:
        font = FT2Font(file)
    except (OSError, RuntimeError):  # it was removed after matplotlib listed it
        return set()
    return {each for each in letters if font.get_char_index(ord(each))}


def _has_postscript_outlines(file: str) -> bool:
    """The first bytes tell, which in a collection of fonts lie where its header points."""
    with open(file, "rb") as stream:
        head = stream.read(16)
        if head.startswith(b"ttcf"):
            stream.seek(int.from_bytes(head[12:], "big"))
            head = stream.read(4)
    return head.startswith(b"OTTO")


def _listed(letters: set[str]) -> str:
    return " ".join(sorted(letters)[:_MOST_SHOWN])
