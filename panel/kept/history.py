"""Every change to the kept lines, as one step that can be undone.

Each takes some lines' rows out of all the layers, and puts other rows in.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from qgis.core import QgsFeature, QgsProject
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...qgis_gravity.errors import InputError
from ..tasks import Result
from .edits import Edit, apply
from .keeper import Keeper
from .layers import features_of_results, next_name, taken_names
from .lines import features_named
from .storage import kept_layers

#: Features, by the id of their layer.
Contents = Mapping[str, Sequence[QgsFeature]]
_MOST_STEPS = 30


class _Step(NamedTuple):
    """It removes the lines named `out`, and adds the `contents`, which are of the lines `into`."""

    title: str
    out: Collection[str]
    contents: Contents
    into: Collection[str]


def renamed(features: Sequence[QgsFeature], names: Mapping[str, str]) -> list[QgsFeature]:
    copies = list(map(QgsFeature, features))
    for copy in copies:
        copy["line_id"] = names[str(copy["line_id"])]
    return copies


class History(QObject):
    changed = pyqtSignal()

    def __init__(self, project: QgsProject, keeper: Keeper, parent: QObject) -> None:
        super().__init__(parent)
        self._project, self._keeper = project, keeper
        self._stacks: dict[int, list[_Step]] = {-1: [], 1: []}

    def title(self, way: int) -> str:
        """Of the step that would be undone (-1) or redone (1); empty if there is none."""
        return self._stacks[way][-1].title if self._stacks[way] else ""

    def step(self, way: int) -> None:
        if self._stacks[way]:
            self._stacks[-way].append(self._perform(self._stacks[way][-1]))
            self._stacks[way].pop()
            self.changed.emit()

    def clear(self) -> None:
        self._stacks = {-1: [], 1: []}
        self.changed.emit()

    def keep(self, result: Result) -> str:
        """Add it as a new line, and return its name."""
        name = next_name(self._project)
        self._take_in()
        self._do(
            _Step(f"add {name}", (), features_of_results(self._project, {name: result}), [name])
        )
        return name

    def update(self, results: Mapping[str, Result]) -> None:
        """What the user wrote in fields of their own stays with the line."""
        self._take_in()
        contents = features_of_results(self._project, results, self._contents(results))
        title = (
            f"update {next(iter(results))}" if len(results) == 1 else f"refit {len(results)} lines"
        )
        self._do(_Step(title, list(results), contents, list(results)))

    def rename(self, old: str, new: str) -> None:
        if not new.strip() or new in taken_names(self._project):
            raise InputError(
                f"There is already a line named {new}." if new.strip() else "A line needs a name."
            )
        self._do(_Step(f"rename {old}", [old], self._copied(old, new), [new]))

    def duplicate(self, old: str) -> str:
        new = next_name(self._project)
        self._do(_Step(f"duplicate {old}", (), self._copied(old, new), [new]))
        return new

    def delete(self, names: Sequence[str]) -> None:
        listed = ", ".join(names) if len(names) <= 3 else f"{len(names)} lines"
        self._do(_Step(f"delete {listed}", names, {}, ()))

    @property
    def is_unsaved(self) -> bool:
        return any(layer.providerType() == "memory" for layer in kept_layers(self._project))

    def _take_in(self) -> None:
        """Before any change, so that none reaches the lines of another project."""
        if self._project.lastModified().isValid():  # it has been saved
            self._keeper.take_in()

    def _contents(self, names: Collection[str]) -> Contents:
        return {layer.id(): features_named(layer, names) for layer in kept_layers(self._project)}

    def _copied(self, old: str, new: str) -> Contents:
        return {key: renamed(each, {old: new}) for key, each in self._contents([old]).items()}

    def _do(self, step: _Step) -> None:
        self._stacks = {-1: [*self._stacks[-1][-_MOST_STEPS:], self._perform(step)], 1: []}
        self.changed.emit()

    def _perform(self, step: _Step) -> _Step:
        """Returns the step that undoes it."""
        self._take_in()
        before = self._contents(step.out)
        edits = [
            Edit(
                layer, step.contents.get(layer.id(), ()), [each.id() for each in before[layer.id()]]
            )
            for layer in kept_layers(self._project)
        ]
        edits = [each for each in edits if each.added or each.removed]
        apply(edits)
        for layer in (each.layer for each in edits):
            self._keeper.journal.note_lines(layer, {*step.out, *step.into}, before[layer.id()])
        self._project.setDirty()
        return _Step(step.title, step.into, before, step.out)
