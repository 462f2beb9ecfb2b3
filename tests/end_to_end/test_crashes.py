"""QGIS is killed while it writes, and between writes. Every earlier row is there afterwards."""

import os
import subprocess
import sys
import time

import geopandas
import pytest

from support.databases import Editor, assert_sound, notes_in
from support.desktop import start_qgis
from support.surveys import lines

#: Start-up code for the desktop program: keep two lines, and die at a chosen point of the third.
KEEP_AND_DIE = """
import os, signal, sys, traceback
sys.path.insert(0, "tests")
from qgis.PyQt.QtCore import QTimer

def die(*_):
    os.kill(os.getpid(), signal.SIGKILL)

def work():
    from qgis.core import QgsProject
    from gravity_profiler.panel.kept import edits as layer_edits
    from support.panel import open_panel, press, settle, show_ideal_bodies
    try:
        panel = open_panel()
        press(panel, "Load example")
        press(panel, "Load ideal bodies")
        show_ideal_bodies(panel)
        press(panel, "Add to map")
        QgsProject.instance().write(os.environ["PROJECT"])
        for turn in range(2):
            if turn and os.environ["WHEN"] == "during":
                steps, perform = iter(range(50)), layer_edits.perform
                layer_edits.perform = lambda *call: perform(*call) if next(steps) < 40 else die()
            panel.session.refit()
            settle(panel)
            press(panel, "Add to map")
    except Exception:
        traceback.print_exc(file=sys.__stderr__)
    finally:
        die()

QTimer.singleShot(0, work)
"""


@pytest.mark.parametrize("when, count", [("during", 2), ("between", 3)])
def test_the_desktop_program_is_killed(tmp_path, when, count):
    (tmp_path / "code.py").write_text(KEEP_AND_DIE)
    environment = {"PROJECT": str(tmp_path / "p.qgz"), "WHEN": when}
    assert start_qgis(tmp_path / "code.py", tmp_path / "profile", environment)
    package = tmp_path / "p_gravity.gpkg"
    assert_sound(package)
    for layer in ("lines", "sources", "outlines", "samples"):
        per_line = geopandas.read_file(package, layer=layer).line_id.value_counts()
        assert sorted(per_line.index) == ["P1", "P2", "P3"][:count] and per_line.nunique() == 1


@pytest.mark.parametrize("program", ["command", "qgis"])
def test_a_run_is_killed_in_its_transaction(qgis, demo, main_job, tmp_path, program):
    package, log = tmp_path / "mine.gpkg", tmp_path / "mine.gpkg-wal"
    lines(3009, [(0, 0), (9, 9)], old=[1]).to_file(package, layer="samples")
    survey = main_job["RASTER"], demo / "synthetic_survey.gpkg", "--layer", "source_lines"
    command, environment = (
        [sys.executable, "-m", "qgis_gravity", "sample", *survey, "--spacing=0.2", "-o", package],
        os.environ,
    )
    if program == "qgis":
        output = f"{package}|layername=samples"
        command = qgis.command("gravity:sampleprofiles", **main_job, SPACING=0.2, OUTPUT=output)
        environment = qgis.environment
    with Editor(package) as editor:
        editor.save("before")
        with subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL) as run:
            while log.stat().st_size < 1 << 20:  # of some 30 MB that the transaction will write
                assert run.poll() is None
                time.sleep(0.001)
            run.kill()
        editor.save("after")
    assert_sound(package)
    assert notes_in(package) == ["before", "after"]
    assert geopandas.read_file(package, layer="samples").old.tolist() == [1]
