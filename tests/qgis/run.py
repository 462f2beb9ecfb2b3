"""Run these tests inside the QGIS desktop program, with the zip installed in a scratch profile.

    python3 tests/qgis/run.py [pytest's arguments]

Run as a script, this starts QGIS, which then runs this same file as its start-up code.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ARGUMENTS = "GRAVITY_PYTEST_ARGUMENTS"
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
    environment.pop("QT_QPA_PLATFORM", None)
    if shutil.which("xvfb-run"):
        command = ["xvfb-run", "-a", "-s", "-screen 0 1600x1000x24", *command]
    return subprocess.run(
        command, env=environment, cwd=root, stdin=subprocess.DEVNULL, timeout=900
    ).returncode


def run_tests():
    status = 3
    try:
        import pytest

        sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__
        status = pytest.main(["-p", "no:cacheprovider", *json.loads(os.environ[ARGUMENTS])])
    finally:
        sys.stdout.flush()
        os._exit(status)


if ARGUMENTS in os.environ:
    from qgis.PyQt.QtCore import QTimer

    QTimer.singleShot(0, run_tests)
elif __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        arguments = json.dumps(sys.argv[1:] or ["tests/qgis"])
        sys.exit(start_qgis(Path(__file__).resolve(), Path(scratch), {ARGUMENTS: arguments}))
