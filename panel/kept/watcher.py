"""Makes results follow a line that is renamed or deleted in its layer, panel or no panel."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ..messages import Messages
from .journal import Journal
from .storage import LINES, ROLE, kept_layers


def _names(layer: Any) -> dict[int, str]:
    """As they are stored, by feature id."""
    return {each.id(): str(each["line_id"] or "") for each in layer.dataProvider().getFeatures()}


class Watcher(QObject):
    edited = pyqtSignal()

    def __init__(self, project: QgsProject, journal: Journal, messages: Messages) -> None:
        super().__init__()
        self._project, self._journal, self._messages = project, journal, messages
        self._before: dict[int, str] = {}
        self._slots: dict[str, tuple[Any, Any]] = {}
        project.layersAdded.connect(self._watch)
        project.layersRemoved.connect(self._drop)
        self._watch(kept_layers(project))

    def shut_down(self) -> None:
        self._project.layersAdded.disconnect(self._watch)
        self._project.layersRemoved.disconnect(self._drop)
        for key, (before, after) in self._slots.items():
            self._project.mapLayer(key).beforeCommitChanges.disconnect(before)
            self._project.mapLayer(key).afterCommitChanges.disconnect(after)

    def _watch(self, layers: list[Any]) -> None:
        for layer in (each for each in layers if each.customProperty(ROLE) == LINES):
            before, after = self._slots[layer.id()] = (
                partial(self._note, layer),
                partial(self._follow, layer),
            )
            layer.beforeCommitChanges.connect(before)
            layer.afterCommitChanges.connect(after)

    def _drop(self, keys: list[str]) -> None:
        for key in keys:
            self._slots.pop(key, None)

    def _note(self, layer: Any, *_: Any) -> None:
        self._before = _names(layer) if layer.fields().lookupField("line_id") >= 0 else {}

    def _follow(self, layer: Any) -> None:
        if self._before and layer.fields().lookupField("line_id") >= 0:
            with self._messages.reported("The results could not follow their lines."):
                self._move_results(layer, self._before, _names(layer))
        self.edited.emit()

    def _move_results(self, layer: Any, before: dict[int, str], after: dict[int, str]) -> None:
        from .edits import Edit, apply  # the plugin must load without numpy and GDAL
        from .history import renamed
        from .lines import features_named

        field = layer.dataProvider().fields().lookupField("line_id")
        for _ in range(len(before)):  # a name that is put back may clash in its turn
            names = list(after.values())
            clashing = [
                key
                for key, name in after.items()
                if before.get(key, name) != name and (not name or names.count(name) > 1)
            ]
            if not clashing:
                break
            key = clashing[0]
            self._messages.warn(
                f"Each line needs a name of its own, so {before[key]} has kept its name."
            )
            layer.dataProvider().changeAttributeValues({key: {field: before[key]}})
            after[key] = before[key]
        moves = {name: after[key] for key, name in before.items() if after.get(key, name) != name}
        stayed = {name for key, name in after.items() if before.get(key, name) == name}
        gone = {name for key, name in before.items() if key not in after} - stayed
        moves = {old: new for old, new in moves.items() if old not in stayed}
        # The user has saved these changes, so discarding the project must not undo half of them.
        self._journal.accept_lines({*moves, *gone, *(set(after.values()) - stayed)})
        edits = []
        for each in kept_layers(self._project) if moves or gone else ():
            removed = [feature.id() for feature in features_named(each, {*moves, *gone})]
            if removed and each.customProperty(ROLE) != LINES:
                edits.append(Edit(each, renamed(features_named(each, moves), moves), removed))
        apply(edits, may_join_edits=True)
