"""The panel's settings, saved in the project."""

from __future__ import annotations

import json
from contextlib import suppress

from qgis.core import QgsProject

from ..qgis_gravity.errors import GravityError
from .controls import Controls, algorithm_named
from .kept.settings import read_settings, stored_settings
from .widgets import set_value, value_of

_ENTRY = "gravity_profiler", "panel"


def remember(project: QgsProject, controls: Controls) -> None:
    record = {
        "algorithm": f"gravity:{controls.algorithm.ID}",
        **stored_settings(project, controls.parameters()),
        "by_job": controls.by_job,
        "others": [each.id() for each in controls.other_rasters()],
        "find_contrast": value_of(controls.find_contrast),
        "density": model.id() if (model := controls.density.currentLayer()) else "",
    }
    project.writeEntry(*_ENTRY, json.dumps(record))


def recall(project: QgsProject, controls: Controls) -> None:
    """What cannot be read is left as it is."""
    with suppress(GravityError, ValueError, TypeError, KeyError):
        record = json.loads(project.readEntry(*_ENTRY)[0])
        algorithm, (parameters, _) = (
            algorithm_named(record["algorithm"]),
            read_settings(project, record, False),
        )
        if algorithm:
            controls.set_parameters(algorithm, parameters)
        controls.by_job = dict(record["by_job"])
        controls.list_layers(checked=record["others"])
        set_value(controls.find_contrast, record.get("find_contrast"))
        controls.density.setLayer(project.mapLayer(record.get("density", "")))
