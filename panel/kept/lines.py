"""Reading the kept lines and their results. A result belongs to the line whose name it has."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Any, Callable, NamedTuple

from qgis.core import QgsFeature, QgsFeatureRequest, QgsProject

from ...processing_algs.adapters.lines import parts_of, plain
from ...processing_algs.adapters.projector import QgisProjector, known
from ...processing_algs.adapters.roles import reader_of, unfiltered
from ...processing_algs.adapters.sections import records_of
from ...qgis_gravity.arrays import Array
from ...qgis_gravity.layers.drawn import DRAWN_LAYERS
from ...qgis_gravity.layers.schema import DOUBTFUL, FAILED, OK
from ...qgis_gravity.sections.rounding import best
from ...qgis_gravity.sections.section import Section, sections_of
from ...qgis_gravity.sections.wording import depths
from ...qgis_gravity.text import as_text, for_sorting
from ...qgis_gravity.workflows.catalogue import FITS
from .storage import LINES, ROLE, kept_layers

_MAIN = {job.layers[0].name for job in FITS}
_LISTED = re.compile(
    r"(line_id|status|shape|depth_to|(top|base|depth|upper|lower|throw)_(m|lo|hi))$"
)
_DRAWN = {layer.name: layer for layer in DRAWN_LAYERS}


class KeptLine(NamedTuple):
    """`record` holds its attributes."""

    name: str
    vertices: Array
    crs: Any
    record: dict[str, Any]


def features_named(layer: Any, names: Collection[str] | None) -> list[QgsFeature]:
    return reader_of(layer)(names)


def kept_lines(project: QgsProject, names: Collection[str] | None = None) -> dict[str, KeptLine]:
    """By name, with P2 before P10."""
    found = []
    for layer in kept_layers(project, LINES):
        fields, crs = layer.fields().names(), known(layer.crs())
        for feature in features_named(layer, names):
            record = dict(zip(fields, map(plain, feature.attributes())))
            name, parts = as_text(record.get("line_id")), parts_of(feature.geometry())
            if name and parts:
                found.append(KeptLine(name, parts[0], crs, record))
    found.sort(key=lambda line: for_sorting(line.name))
    return {line.name: line for line in found}


def summaries(project: QgsProject) -> dict[str, tuple[str, str]]:
    """For each line, the worst status of its main rows, and the depths in the first of them."""
    seen: dict[str, set[str]] = {}
    found: dict[str, str] = {}
    for layer in (each for each in kept_layers(project) if each.customProperty(ROLE) in _MAIN):
        places = {each: at for at, each in enumerate(layer.fields().names()) if _LISTED.match(each)}
        request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
        with unfiltered(layer):
            for feature in layer.getFeatures(request.setSubsetOfAttributes(list(places.values()))):
                values = feature.attributes()
                row = {field: plain(values[at]) for field, at in places.items()}
                name = str(row["line_id"])
                seen.setdefault(name, set()).add(str(row.get("status")))
                found[name] = found.get(name) or ", ".join(
                    f"{to} {best(row, each)}" for to, each in depths(row)
                )
    return {
        name: (next((each for each in (FAILED, DOUBTFUL) if each in own), OK), found[name])
        for name, own in seen.items()
    }


def sections_reader(
    project: QgsProject, lines: Collection[KeptLine]
) -> Callable[[], list[Section]]:
    """Gives them to any thread, in the order of the lines. One without samples has none."""
    layers = [each for each in kept_layers(project) if each.customProperty(ROLE) in _DRAWN]
    readers = [(each.customProperty(ROLE), reader_of(each)) for each in layers]
    names, projector = [line.name for line in lines], QgisProjector(project.transformContext())

    def read() -> list[Section]:
        records = (
            pair for role, named in readers for pair in records_of(named(names), _DRAWN[role])
        )
        found = {
            each.line_id: each
            for each in sections_of(records, None)
            if len(each.records["samples"]) > 1
        }
        for line in (line for line in lines if line.name in found):
            found[line.name].frame = projector.map_frame(line.crs)
        return [found[name] for name in names if name in found]

    return read


def stored_sections(project: QgsProject, lines: Collection[KeptLine]) -> list[Section]:
    return sections_reader(project, lines)()
