"""Work in the panel that is not kept yet, as it is saved in the project."""

from __future__ import annotations

import json
from typing import Any, NamedTuple

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsProject

from ..processing_algs.adapters.projector import wkt_of
from ..qgis_gravity.arrays import Array
from ..qgis_gravity.errors import InputError
from ..qgis_gravity.inversion.blocks.block import Block
from .kept.storage import DRAFT
from .model.editor import State


class Draft(NamedTuple):
    """`name` is that of the kept line that it changes. `model` is None if that is unchanged."""

    name: str | None
    vertices: Array
    crs: Any
    stretch: tuple[float, float] | None
    model: State | None


def write_draft(project: QgsProject, draft: Draft | None) -> None:
    if draft is None:
        project.removeEntry(*DRAFT)
        return
    record = {
        **draft._asdict(),
        "crs": None if draft.crs is None else wkt_of(draft.crs),
        "model": draft.model and [list(map(vars, draft.model.blocks)), draft.model.regional],
    }
    project.writeEntry(*DRAFT, json.dumps(record, default=_plain))


def read_draft(project: QgsProject) -> Draft | None:
    text, is_there = project.readEntry(*DRAFT)
    if not is_there:
        return None
    try:
        record = json.loads(text)
        model = record["model"]
        return Draft(
            record["name"],
            np.array(record["vertices"], float),
            record["crs"] and QgsCoordinateReferenceSystem.fromWkt(record["crs"]),
            _pair(record["stretch"]),
            model and State(tuple(map(_block, model[0])), _pair(model[1])),
        )
    except (ValueError, TypeError, LookupError) as error:
        raise InputError(
            "The unfinished line that was saved in this project is damaged."
        ) from error


def _plain(value: Any) -> Any:
    """For JSON, of a set or of anything from numpy."""
    return sorted(value) if isinstance(value, frozenset) else value.tolist()


def _pair(values: Any) -> Any:
    return None if values is None else tuple(values)


def _block(fields: dict[str, Any]) -> Block:
    converted = {
        "vertices": np.array(fields["vertices"], float),
        "runs_on": tuple(fields["runs_on"]),
        "free": frozenset(fields["free"]),
    }
    return Block(**{**fields, **converted})
