"""From the bytes of a text file to its text."""

from __future__ import annotations

import codecs
import re
from pathlib import Path

from ..errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
LEGACY = "cp1252"
_STRAY = re.compile("[\udc80-\udcff]")  # a byte that is not UTF-8


def check_file_size(path: Path, most: int) -> None:
    size = path.stat().st_size
    if size > most:
        raise InputError(f"{path.name} has {size >> 20:,} MB, and the limit is {most >> 20:,} MB.")


def read_bytes(path: Path, most: int, whole: bool = True) -> bytes:
    """A file of at most `most` bytes; or with `whole` false, that much of its start."""
    try:
        if whole:
            check_file_size(path, most)
        with path.open("rb") as file:
            return file.read(min(most, path.stat().st_size) if path.is_file() else most)
    except FileNotFoundError as error:
        raise InputError(f"The file {path} does not exist.") from error
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error


def encoding_of(data: bytes) -> str:
    """By the byte-order mark, else by the zero bytes of UTF-16, else UTF-8 if it is valid."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > len(data[:2000]) / 4 > 10 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data)
    except UnicodeDecodeError:
        return LEGACY
    return "utf-8-sig"


def decode(name: str, data: bytes) -> str:
    """Text with \\n line ends, and without the invisible characters that pasting brings in."""
    encoding = encoding_of(data)
    if encoding == LEGACY:  # perhaps only in part, as when rows were added in another program
        text = _STRAY.sub(_as_legacy, data.decode("utf-8-sig", errors="surrogateescape"))
    else:
        text = data.decode(encoding, errors="replace")
    text = text.rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError(f"{name} is not a text file, or is damaged.")
    return re.sub("[\ufeff\u200b-\u200f\u2060]", "", text).replace("\r\n", "\n").replace("\r", "\n")


def _as_legacy(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode(LEGACY, errors="replace")
