"""Run these tests inside the QGIS desktop program, with the zip installed in a scratch profile.

    python3 tests/qgis/run.py [pytest's arguments]

Run as a script, this starts QGIS, which then runs this same file as its start-up code.
"""

import json
import os
import sys
import tempfile
from pathlib import Path

ARGUMENTS = "GRAVITY_PYTEST_ARGUMENTS"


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
    sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
    from support.desktop import start_qgis

    with tempfile.TemporaryDirectory() as scratch:
        arguments = json.dumps(sys.argv[1:] or ["tests/qgis"])
        sys.exit(start_qgis(Path(__file__).resolve(), Path(scratch), {ARGUMENTS: arguments}))
