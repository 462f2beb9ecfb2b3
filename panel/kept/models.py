"""The model that is kept with a line."""

from __future__ import annotations

from qgis.core import QgsProject

from ...processing_algs.adapters.blocks import record_of
from ...qgis_gravity.layers.bodies import BLOCKS
from ...qgis_gravity.workflows.models.stored import Drawing
from .lines import KeptLine, features_named
from .storage import kept_layers


def stored_model(project: QgsProject, line: KeptLine) -> Drawing:
    layers = kept_layers(project, BLOCKS.name)
    records = [record_of(each) for layer in layers for each in features_named(layer, [line.name])]
    return Drawing((), [each for each in records if len(each.get("vertices", ()))], line.crs)
