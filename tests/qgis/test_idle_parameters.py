"""A parameter that has no effect in a run is warned about."""

import re
import shutil

from qgis.core import QgsApplication

from support.cases import CASES
from support.in_qgis import Feedback, run


def idle_in(name, **parameters):
    """With every other parameter at its default, as the dialog passes it."""
    algorithm = QgsApplication.processingRegistry().algorithmById(f"gravity:{name}")
    inputs = (each for each in algorithm.parameterDefinitions() if not each.isDestination())
    feedback = Feedback()
    run(name, feedback, **{**{each.name(): each.defaultValue() for each in inputs}, **parameters})
    return set(re.findall(r"setting (\w+) \S+ has no effect", feedback.log))


def test_on_a_grid(tmp_path):
    grid = shutil.copy(CASES / "sphere.tif", tmp_path)  # QGIS writes its statistics beside it
    inputs = dict(INPUT=CASES / "line.geojson", RASTER=grid, USE_MAP=False)
    assert not idle_in("fitfaults", **inputs)
    assert idle_in("fitfaults", **inputs, TOP_DEPTH=0, DEM_UNITS=2) == {"top_depth", "dem_units"}


def test_of_another_job_in_interpret_table():
    table = CASES / "basin.csv"
    assert not idle_in("interprettable", INPUT=table, SHAPE=1)
    idle = dict(WELLS=CASES / "wells_good.csv", THICKNESS=50, TIED=False, MAX_OFFSET=9)
    assert idle_in("interprettable", INPUT=table, **idle) == set(map(str.lower, idle))
