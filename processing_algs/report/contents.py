"""What a project has to report: its kept lines, and the results of Processing that are on show."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from qgis.core import QgsProject, QgsVectorLayer

from ...qgis_gravity.layers.bodies import BODY_OUTLINES
from ...qgis_gravity.layers.drawn import DRAWN_LAYERS
from ...qgis_gravity.layers.faults import TRACES
from ...qgis_gravity.layers.lines import KEPT_LINES
from ...qgis_gravity.layers.sources import OUTLINES
from ...qgis_gravity.sections.section import Section, sections_of
from ...qgis_gravity.text import for_sorting
from ..adapters.density import depths_of
from ..adapters.lines import plain
from ..adapters.roles import ROLE, RUN, reader_of
from ..adapters.sections import missing_fields, records_of
from ..inputs import file_of

#: A layer is the first of these whose fields it has.
_KINDS = {each.name: each for each in (*DRAWN_LAYERS, BODY_OUTLINES, OUTLINES, TRACES, KEPT_LINES)}

#: Those that hold verdicts.
RESULTS = "bodies", "sources", "faults", "tops", "top_points", "blocks"


@dataclass
class Run:
    """Layers whose rows belong together, by their kind. A line's name is unique only in one run."""

    is_kept: bool
    layers: dict[str, Any] = field(default_factory=dict)

    @property
    def main(self) -> Any:
        return next(
            (self.layers[each] for each in (*RESULTS, "samples") if each in self.layers), None
        )


class Entry(NamedTuple):
    """One line. `key` finds its page again, and `parameters` has its layers by name."""

    key: str
    name: str
    run: Run
    section: Section
    parameters: Mapping[str, Any]

    @property
    def has_page(self) -> bool:
        return len(self.section.records["samples"]) > 1


def runs_in(project: QgsProject) -> list[Run]:
    """The kept lines first. Layers are of one run if it made them, or if one file holds them."""
    root, runs = project.layerTreeRoot(), dict[Any, Run]()
    layers = (each for each in root.layerOrder() if isinstance(each, QgsVectorLayer))
    tables = (
        node.layer() for node in root.findLayers() if isinstance(node.layer(), QgsVectorLayer)
    )
    for layer in (each for each in dict.fromkeys([*layers, *tables]) if each.isValid()):
        kind = next((n for n, k in _KINDS.items() if not missing_fields(layer.fields(), k)), "")
        role = layer.customProperty(ROLE)
        if role in _KINDS or kind:
            key = layer.customProperty(RUN) or file_of(layer) or layer.id()
            run = runs.setdefault((ROLE, layer.crs().toWkt()) if role else key, Run(bool(role)))
            run.layers.setdefault(role or kind, layer)  # the user may have duplicated it

    def is_wanted(run: Run) -> bool:
        node = run.main and root.findLayer(run.main.id())
        return node is not None and (run.is_kept or node.isVisible())

    return sorted(filter(is_wanted, runs.values()), key=lambda run: not run.is_kept)


def density_model_in(project: QgsProject) -> Any:
    """The uppermost layer that is one, of those on show if any is."""
    root = project.layerTreeRoot()
    layers = dict.fromkeys([*root.checkedLayers(), *root.layerOrder()])
    return next((each for each in layers if each.isValid() and depths_of(each) is not None), None)


class Reader:
    """Takes what it needs from the layers when it is made. `entries` may run on any thread."""

    def __init__(self, project: QgsProject, runs: list[Run]) -> None:
        self._names = {key: layer.name() for key, layer in project.mapLayers().items()}
        drawn = {each.name for each in DRAWN_LAYERS} | {KEPT_LINES.name}
        self._runs = [
            (
                run,
                "" if run.is_kept else run.main.id(),
                "" if run.is_kept or len(runs) == 1 else f" ({run.main.name()})",
                {kind: reader_of(layer) for kind, layer in run.layers.items() if kind in drawn},
            )
            for run in runs
        ]

    def entries(self) -> list[Entry]:
        found = []
        for run, prefix, suffix, readers in self._runs:
            lines = readers.pop(KEPT_LINES.name, None)
            parameters = dict(self._parameters(lines(None))) if lines else {}
            records = (
                pair
                for kind, read in readers.items()
                for pair in records_of(read(None), _KINDS[kind])
            )
            for section in sorted(
                sections_of(records, None), key=lambda each: for_sorting(each.name)
            ):
                key = f"{prefix}/{section.line_id}/{section.part}"
                name = section.name.removeprefix("Line ") + suffix
                found.append(Entry(key, name, run, section, parameters.get(section.line_id, {})))
        return found

    def _parameters(self, lines: list[Any]) -> Iterator[tuple[str, dict[str, Any]]]:
        for line in lines:
            # The user may have edited the field. The page then says only what the rows tell.
            with suppress(AttributeError, KeyError, TypeError, ValueError):
                stored = json.loads(plain(line["settings"]))
                yield str(line["line_id"]), {key: self._named(each) for key, each in stored.items()}

    def _named(self, value: Any) -> Any:
        return self._names.get(value, value) if isinstance(value, str) else value
