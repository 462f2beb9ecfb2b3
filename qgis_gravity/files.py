"""Writing files so that they are complete or absent. The plugin and the library share this."""

from __future__ import annotations

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from .errors import InputError

#: Added to a file's whole name: GDAL's statistics, overviews and masks, and SQLite's journals.
_ADDED_ENDINGS = (
    *(".aux.xml", ".aux", ".ovr", ".ovr.aux.xml", ".msk", ".msk.ovr"),
    *("-wal", "-shm", "-journal"),
)

#: By a file's ending, the endings that take its place in the names of its sidecars.
_SWAPPED_ENDINGS = {
    ".shp": (".prj", ".qpj", ".cpg", ".qix", ".sbn", ".sbx", ".idm", ".ind"),
    ".csv": (".prj", ".csvt"),
    ".tif": (".tfw", ".tifw"),
    ".tiff": (".tfw", ".tiffw"),
}

#: The kinds of file that take their CRS from NAME.prj.
_PRJ_OWNERS = (".shp", ".csv", ".xyz", ".txt", ".dat", ".asc", ".grd", ".gxf", ".zmap", ".dxf")

_SHARING_VIOLATION = 32  # Windows's number for the error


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
    if path.suffix.lower() != ".gpkg" and _is_held_open(path):  # a GeoPackage is never replaced
        raise InputError(
            f"Cannot write {path}: it is open in QGIS or in another program. Remove its layer or "
            "close it there, or choose another name."
        )
    owner = _other_owner_of_prj(path)
    if owner and path.suffix.lower() == ".shp" and not path.exists():
        raise InputError(
            f"Cannot write {path}: its .prj file would replace that of {owner.name}. Choose "
            "another name."
        )


def _is_held_open(path: Path) -> bool:
    """Windows lets no open file be replaced or renamed, even to the name that it has."""
    try:
        os.rename(path, path)
    except OSError as error:
        return getattr(error, "winerror", None) == _SHARING_VIOLATION
    return False


def has_content(path: Path) -> bool:
    return path.is_file() and path.stat().st_size > 0


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """An empty folder in `parent`, removed afterwards.

    `tempfile` makes its folders private. On Windows a file made in one would stay private after
    it was moved out, so this one takes the permissions of its parent.
    """
    folder = parent / f".gravity-{secrets.token_hex(6)}"
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def staged(path: Path, failures: tuple[type[Exception], ...] = ()) -> Iterator[Path]:
    """Yield a stand-in for `path` in an empty folder beside it.

    When the block ends well, every file in that folder moves into place; otherwise none does.
    A file keeps the permissions of the one that it replaces, whose sidecars are removed.
    `failures` are the errors, besides OSError, by which a writer says that it could not write.
    """
    path = path.resolve() if path.is_symlink() else path
    caught: tuple[type[Exception], ...] = (OSError, *failures)
    try:
        with scratch_folder(path.parent) as folder:
            try:
                yield folder / path.name
            except caught as error:
                if shutil.disk_usage(folder).free < 1 << 20:
                    raise InputError(f"Cannot write {path}: the disk is full.") from error
                raise
            _move_into_place(sorted(folder.iterdir()), path.parent)
    except caught as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot write {path}: {reason}") from error


def _move_into_place(written: Sequence[Path], folder: Path) -> None:
    """If one move fails, as for a file that Windows holds open, the earlier ones are undone."""
    targets = [folder / file.name for file in written]
    for file, target in zip(written, targets):
        check_destination(target)
        if target.exists():
            _copy_permissions(target, file)
    stale = {sidecar for target in targets for sidecar in _sidecars(target)} - set(targets)
    # A single file is replaced in one step, so that it is never absent.
    in_the_way = [*stale, *(targets if len(targets) > 1 else ())]
    with scratch_folder(folder) as attic:
        moves = [(old, attic / old.name) for old in in_the_way if old.is_file()]
        moves += zip(written, targets)
        for done, (source, target) in enumerate(moves):
            try:
                os.replace(source, target)
            except OSError:
                for before, after in reversed(moves[:done]):
                    os.replace(after, before)
                raise


def _copy_permissions(old: Path, new: Path) -> None:
    status = old.stat()
    for owner in (status.st_uid, -1) if hasattr(os, "chown") else ():
        with suppress(OSError):  # only root may give a file away; a member may set its group
            os.chown(new, owner, status.st_gid)
    with suppress(OSError):  # some file systems have no modes
        shutil.copymode(old, new)


def _sidecars(path: Path) -> list[Path]:
    """The files that readers would take as describing `path`."""
    swapped = _SWAPPED_ENDINGS.get(path.suffix.lower(), ())
    if path.suffix.lower() != ".shp" and _other_owner_of_prj(path):
        swapped = tuple(ending for ending in swapped if ending != ".prj")
    case = str.upper if path.suffix.isupper() else str.lower
    return [
        *(Path(f"{path}{ending}") for ending in _ADDED_ENDINGS),
        *(path.with_suffix(case(ending)) for ending in swapped),
    ]


def _other_owner_of_prj(path: Path) -> Path | None:
    if not path.with_suffix(".prj").exists():
        return None
    others = (path.with_suffix(ending) for ending in _PRJ_OWNERS if ending != path.suffix.lower())
    return next((other for other in others if other.exists()), None)
