"""Writing files so that they are complete or absent."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .errors import InputError


def check_destination(path: Path, inputs: Iterable[Any] = ()) -> None:
    """Refuse, before any work is done, a file that is an input or cannot be written."""
    for source in inputs:
        is_file = isinstance(source, (str, os.PathLike)) and os.path.exists(source)
        if is_file and path.exists() and path.samefile(source):
            raise InputError(f"The output {path} is also an input. Choose another file.")
    if not path.parent.is_dir():
        raise InputError(f"Cannot write {path}: the folder {path.parent} does not exist.")
    if path.is_dir():
        raise InputError(f"Cannot write {path}: it is a folder.")
    if path.exists() and not path.is_file():
        raise InputError(f"Cannot write {path}: it is not an ordinary file.")
    for part in (path.parent, path) if path.exists() else (path.parent,):
        if not os.access(part, os.W_OK):
            raise InputError(f"Cannot write {path}: {part} is read-only.")


@contextmanager
def staged(path: Path, failures: tuple[type[Exception], ...] = ()) -> Iterator[Path]:
    """Yield a stand-in for `path` in an empty folder beside it.

    When the block ends well, every file in that folder moves into place; otherwise none does.
    `failures` are the errors, besides OSError, by which a writer says that it could not write.
    """
    path = path.resolve() if path.is_symlink() else path
    caught: tuple[type[Exception], ...] = (OSError, *failures)
    try:
        with tempfile.TemporaryDirectory(prefix=".gravity-", dir=path.parent) as folder:
            try:
                yield Path(folder) / path.name
            except caught as error:
                if shutil.disk_usage(folder).free < 1 << 20:
                    raise InputError(f"Cannot write {path}: the disk is full.") from error
                raise
            written = sorted(Path(folder).iterdir())
            for file in written:
                check_destination(path.parent / file.name)
            for file in written:
                os.replace(file, path.parent / file.name)
    except caught as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot write {path}: {reason}") from error
