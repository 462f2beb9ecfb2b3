"""The QGIS desktop program, with the plugin's zip installed in a scratch profile."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

SETTINGS = """[PythonPlugins]
gravity_profiler=true
processing=true
[core]
NewsFeed\\httpsfeedqgisorg\\disabled=true
[app]
news-feed\\items\\httpsfeedqgisorg\\disabled=true
plugin-manager\\automatically-check-for-updates=false
[plugin-manager]
automatically-check-for-updates=false
"""


def start_qgis(code, profile, environment):
    """Start the desktop program on a virtual screen, run the file `code` in it, and wait."""
    root = Path(__file__).resolve().parents[2]
    default = profile / "profiles/default"
    install = [sys.executable, root / "scripts/package.py", "install", default / "python/plugins"]
    subprocess.run(install, check=True, stdout=subprocess.DEVNULL)
    (default / "QGIS").mkdir()
    (default / "QGIS/QGIS3.ini").write_text(SETTINGS)

    command = [shutil.which("qgis.bin") or "qgis", "--nologo", "--noversioncheck"]
    command += ["--profiles-path", profile, "--code", code]
    environment = {**os.environ, **environment, "PYTHONDONTWRITEBYTECODE": "1"}
    environment["XDG_DATA_HOME"] = str(profile / "data")  # where the example goes
    for name in ("QT_QPA_PLATFORM", "PYTHONPATH", "PROJ_DATA", "PROJ_LIB", "GDAL_DATA"):
        environment.pop(name, None)
    if shutil.which("xvfb-run"):
        command = ["xvfb-run", "-a", "-s", "-screen 0 1600x1000x24", *command]
    return subprocess.run(
        command, env=environment, cwd=root, stdin=subprocess.DEVNULL, timeout=900
    ).returncode
