"""A layer of blocks, or a GMT model file, as the library's drawing."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from ...qgis_gravity.formats.gmt_model import is_gmt_model
from ...qgis_gravity.workflows.models.stored import Drawing
from ..inputs import Inputs
from .lines import features_of, plain
from .projector import known


def record_of(feature: Any) -> dict[str, Any]:
    """Its attributes; and its first point as `x` and `y`, or its `vertices` with Z."""
    record = dict(zip(feature.fields().names(), map(plain, feature.attributes())))
    vertices = [(each.x(), each.y(), each.z()) for each in feature.geometry().vertices()]
    if len(vertices) == 1:
        return {**record, "x": vertices[0][0], "y": vertices[0][1]}
    return {**record, "vertices": np.array(vertices).reshape(-1, 3)}


def read_model(inputs: Inputs, name: str) -> Drawing:
    value = inputs.parameters.get(name)
    if isinstance(value, str) and is_gmt_model(Path(value)):
        inputs.files.append((value, ""))
        return Drawing.of_file(Path(value))
    source = inputs.source(name)
    records = [
        each for each in map(record_of, features_of(source)) if len(each.get("vertices", ()))
    ]
    return Drawing.of_records(records, known(source.sourceCrs()))
