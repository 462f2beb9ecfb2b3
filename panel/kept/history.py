"""Every change to the kept lines, as one step that can be undone.

Each takes some lines' rows out of all the layers, and puts other rows in.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Callable, NamedTuple

from qgis.core import QgsFeature, QgsProject
from qgis.PyQt.QtCore import QObject, Qt, pyqtSignal

from ...processing_algs.adapters.roles import reader_of
from ...qgis_gravity.errors import InputError
from ..messages import Messages
from ..tasks import Result
from .edits import Edit, Writer
from .keeper import Keeper
from .layers import Contents, features_maker, next_name, next_names, taken_names
from .lines import features_named
from .storage import kept_layers

_MOST_STEPS = 30
_FEW = 3  # lines: a change to more is stored by another thread
Then = Callable[[], Any]


def _nothing() -> None:
    pass


class _Step(NamedTuple):
    """It removes the lines named `out`, and adds the lines `into`.

    `contents` makes the features of the latter from those of the former.
    """

    title: str
    out: Collection[str]
    contents: Callable[[Contents], Contents]
    into: Collection[str]


def renamed(features: Sequence[QgsFeature], names: Mapping[str, str]) -> list[QgsFeature]:
    copies = list(map(QgsFeature, features))
    for copy in copies:
        copy["line_id"] = names[str(copy["line_id"])]
    return copies


class History(QObject):
    """A change to many lines is stored in the background, and its `then` is called afterwards.

    Whatever else would touch the kept layers meanwhile waits for it, through `finish`.
    """

    changed = pyqtSignal()
    _written = pyqtSignal(object)

    def __init__(
        self, project: QgsProject, keeper: Keeper, messages: Messages, parent: QObject
    ) -> None:
        super().__init__(parent)
        self._project, self._keeper, self._messages = project, keeper, messages
        self._stacks: dict[int, list[_Step]] = {-1: [], 1: []}
        self._thread = ThreadPoolExecutor(max_workers=1)
        self._conclude: Then | None = None
        self._interruptions: list[Any] = []  # signals
        self._written.connect(self._finish_if_last, Qt.ConnectionType.QueuedConnection)

    @property
    def is_busy(self) -> bool:
        return self._conclude is not None

    @property
    def is_unsaved(self) -> bool:
        return any(layer.providerType() == "memory" for layer in kept_layers(self._project))

    def shut_down(self) -> None:
        self.finish()
        self._thread.shutdown()

    def finish(self, *_: Any) -> None:
        conclude, self._conclude = self._conclude, None
        while self._interruptions:
            self._interruptions.pop().disconnect(self.finish)
        if conclude:
            with self._messages.reported():
                conclude()

    def title(self, way: int) -> str:
        """Of the step that would be undone (-1) or redone (1); empty if there is none."""
        return self._stacks[way][-1].title if self._stacks[way] else ""

    def step(self, way: int, then: Then = _nothing) -> None:
        def note(inverse: _Step) -> None:
            self._stacks[way].pop()
            self._stacks[-way].append(inverse)

        self._get_ready()
        if self._stacks[way]:
            self._perform(self._stacks[way][-1], note, then)

    def clear(self) -> None:
        self.finish()
        self._stacks = {-1: [], 1: []}
        self.changed.emit()

    def keep(
        self,
        results: Sequence[Result],
        then: Callable[[list[str]], Any],
        prefix: str = "P",
        replacing: Collection[str] = (),
    ) -> None:
        """Add them as new lines, whose names are given to `then`."""
        self._get_ready()
        names = next_names(taken_names(self._project) - set(replacing), len(results), prefix)
        make = features_maker(self._project, dict(zip(names, results)))
        step = _Step(f"add {_listed(names)}", replacing, lambda _: make({}), names)
        self._do(step, lambda: then(names))

    def update(self, results: Mapping[str, Result], then: Then = _nothing) -> None:
        """What the user wrote in fields of their own stays with the line."""
        self._get_ready()
        names = list(results)
        title = f"update {names[0]}" if len(names) == 1 else f"refit {len(names)} lines"
        self._do(_Step(title, names, features_maker(self._project, results), names), then)

    def rename(self, old: str, new: str) -> None:
        self._get_ready()
        if not new.strip() or new in taken_names(self._project):
            raise InputError(
                f"There is already a line named {new}." if new.strip() else "A line needs a name."
            )
        self._do(_Step(f"rename {old}", [old], self._copied(old, new), [new]))

    def duplicate(self, old: str) -> str:
        self._get_ready()
        new = next_name(self._project)
        self._do(_Step(f"duplicate {old}", (), self._copied(old, new), [new]))
        return new

    def delete(self, names: Sequence[str], then: Then = _nothing) -> None:
        self._get_ready()
        self._do(_Step(f"delete {_listed(names)}", names, lambda _: {}, ()), then)

    def _finish_if_last(self, conclude: Then) -> None:
        if conclude is self._conclude:
            self.finish()

    def _get_ready(self) -> None:
        """Before any change, so that none reaches the lines of another project."""
        self.finish()
        if self._project.lastModified().isValid():  # it has been saved
            self._keeper.take_in()

    def _copied(self, old: str, new: str) -> Callable[[Contents], Contents]:
        layers = kept_layers(self._project)
        copies = {each.id(): renamed(features_named(each, [old]), {old: new}) for each in layers}
        return lambda _: copies

    def _do(self, step: _Step, then: Then = _nothing) -> None:
        def note(inverse: _Step) -> None:
            self._stacks = {-1: [*self._stacks[-1][-_MOST_STEPS:], inverse], 1: []}

        self._get_ready()  # the step may have made layers
        self._perform(step, note, then)

    def _perform(self, step: _Step, note: Callable[[_Step], None], then: Then) -> None:
        """`note` is given the step that undoes this one."""
        layers = {each.id(): each for each in kept_layers(self._project)}
        writer, names = Writer(list(layers.values())), {*step.out, *step.into}
        readers = {key: reader_of(each) for key, each in layers.items()}

        def write() -> tuple[Contents, list[str]]:
            before = {key: read(step.out) for key, read in readers.items()}
            readers.clear()
            after = step.contents(before)
            touched = [key for key in layers if before[key] or after.get(key)]
            writer.write(
                [
                    Edit(layers[key], after.get(key, ()), [each.id() for each in before[key]])
                    for key in touched
                ]
            )
            return before, touched

        def conclude(before: Contents, touched: list[str]) -> None:
            writer.finish()
            for key in touched:
                self._keeper.journal.note_lines(layers[key], names, before[key])
            self._project.setDirty()
            note(_Step(step.title, step.into, lambda _: before, step.out))
            self.changed.emit()
            then()

        if len(names) <= _FEW:
            conclude(*write())
            return
        future = self._thread.submit(write)
        last = self._conclude = lambda: conclude(*future.result())
        self._interruptions = [self._project.layersWillBeRemoved, self._keeper.saving]
        self._interruptions += [each.beforeEditingStarted for each in layers.values()]
        for signal in self._interruptions:
            signal.connect(self.finish)
        future.add_done_callback(lambda _: self._written.emit(last))


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names) if len(names) <= _FEW else f"{len(names)} lines"
