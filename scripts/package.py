"""Build the plugin's zip, or unpack it into a plugins folder.

package.py zip                 write dist/gravity_profiler-VERSION.zip
package.py install [FOLDER]    by default into the user's profiles of QGIS 3 and QGIS 4
"""

from __future__ import annotations

import configparser
import os
import shutil
import sys
import tempfile
import zipfile
from pathlib import Path

NAME = "gravity_profiler"
ROOT = Path(__file__).resolve().parents[1]

_FILES = "__init__.py", "plugin.py", "metadata.txt", "icon.svg", "LICENSE", "README.md"
_PACKAGES = "panel", "processing_algs", "qgis_gravity"


def build_zip(folder: Path) -> Path:
    """The same sources give the same bytes."""
    metadata = configparser.ConfigParser(interpolation=None)
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    files = [ROOT / name for name in _FILES]
    files += sorted(file for package in _PACKAGES for file in (ROOT / package).rglob("*.py"))
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{NAME}-{metadata['general']['version']}.zip"
    with zipfile.ZipFile(path, "w") as archive:
        for file in files:
            entry = zipfile.ZipInfo(f"{NAME}/{file.relative_to(ROOT).as_posix()}")
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, file.read_bytes(), zipfile.ZIP_DEFLATED)
    return path


def install(plugins: Path) -> Path:
    target = plugins / NAME
    if target.is_symlink() or (target / ".git").exists():
        raise SystemExit(f"{target} is a link or a clone, and was left as it is.")
    plugins.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=plugins) as scratch:
        shutil.unpack_archive(build_zip(Path(scratch)), scratch)
        shutil.rmtree(target, ignore_errors=True)
        (Path(scratch) / NAME).rename(target)
    return target


def _users_plugins() -> list[Path]:
    """Of each major version that has been run here, or of both if neither has."""
    homes = {
        "darwin": Path.home() / "Library/Application Support",
        "win32": Path(os.environ.get("APPDATA", "")),
    }
    home = homes.get(
        sys.platform, Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share")
    )
    custom = os.environ.get("QGIS_CUSTOM_CONFIG_PATH")
    roots = [Path(custom)] if custom else [home / "QGIS/QGIS3", home / "QGIS/QGIS4"]
    used = [root for root in roots if root.is_dir()]
    return [root / "profiles/default/python/plugins" for root in used or roots]


if __name__ == "__main__":
    if sys.argv[1:] == ["zip"]:
        print(build_zip(ROOT / "dist").relative_to(ROOT))
    elif sys.argv[1:2] == ["install"]:
        for plugins in [Path(sys.argv[2])] if sys.argv[2:] else _users_plugins():
            print(f"Installed in {install(plugins)}")
    else:
        raise SystemExit(__doc__)
