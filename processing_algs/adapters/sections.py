"""Layers of results, as the records that sections are drawn from."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import takewhile
from typing import Any

from ...qgis_gravity.layers.samples import FITTED_SAMPLES, SAMPLES
from ...qgis_gravity.layers.schema import Layer
from .blocks import record_of


def missing_fields(fields: Any, layer: Layer) -> list[str]:
    """A layer from an earlier release may lack those that have been added after its note."""
    names = (field.name for field in (SAMPLES if layer is FITTED_SAMPLES else layer).fields)
    return [
        name
        for name in takewhile(lambda name: name != "note", names)
        if fields.lookupField(name) < 0
    ]


def records_of(features: Iterable[Any], layer: Layer) -> Iterator[tuple[str, dict[str, Any]]]:
    blank = dict.fromkeys(field.name for field in layer.fields)
    return ((layer.name, {**blank, **record_of(feature)}) for feature in features)
