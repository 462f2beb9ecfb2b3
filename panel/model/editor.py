"""The model that is being drawn: its blocks, its history, and its gravity."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...qgis_gravity.arrays import Array
from ...qgis_gravity.inversion.blocks.block import Block, Ground, fault_in, first_fault
from ...qgis_gravity.inversion.blocks.editing import Blocks, run_on
from ...qgis_gravity.inversion.blocks.forward import LiveGravity
from ...qgis_gravity.sampling.profile import Profile
from ...qgis_gravity.sections.palette import block_colours
from ...qgis_gravity.sections.shapes import Shape
from ...qgis_gravity.sections.solids import block_shape
from ...qgis_gravity.workflows.models.job import ModelJob, ground_under
from ...qgis_gravity.workflows.models.stored import Drawing, with_length

NOTHING_FREE = "Nothing is free. Select a block, and tick its contrast or its vertices as free."


class State(NamedTuple):
    """`regional` holds its values at the line's two ends if it is set by hand."""

    blocks: Blocks = ()
    regional: tuple[float, float] | None = None


class Editor(QObject):
    """`show` changes the state for now, as in a drag, and `commit` makes that one step of history.

    `chosen` is the position of the selected block, and `vertex` that of its selected vertex.
    """

    changed = pyqtSignal()
    committed = pyqtSignal()
    refused = pyqtSignal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.state = State()
        self.chosen: int | None = None
        self.vertex: int | None = None
        self.profile: Profile | None = None
        self.ground = Ground(np.array([0.0, 1.0]), np.zeros(2))
        self._history, self._place = [self.state], 0
        self._kept: State | None = self.state
        self._job, self._live = ModelJob(Drawing()), LiveGravity(self.ground)

    @property
    def blocks(self) -> Blocks:
        return self.state.blocks

    @property
    def block(self) -> Block | None:
        return None if self.chosen is None else self.blocks[self.chosen]

    @property
    def is_changed(self) -> bool:
        """Since it was kept. A model that was never kept counts only while it has blocks."""
        return self.state is not self._kept and bool(
            self.blocks or self._kept is None or self._kept.blocks
        )

    @property
    def has_free(self) -> bool:
        """Whether a fit has anything to adjust."""
        return any(each.free or each.is_contrast_free for each in self.blocks)

    @property
    def can_undo(self) -> bool:
        return self._place > 0

    @property
    def can_redo(self) -> bool:
        return self._place < len(self._history) - 1

    def lay_under(
        self, profile: Profile, regional: str, strike_length: float | None, level: float | None
    ) -> None:
        """`level` is the elevation of the observations, if they are not on the ground."""
        self.ground, self.profile = ground_under(profile)[0], profile
        self._job = ModelJob(
            Drawing(), strike_length=strike_length, regional=regional, observation_height=level
        )
        self._live = LiveGravity(self._job.stations_over(profile, self.ground))

    def start_from(self, state: State, is_kept: bool = True) -> None:
        """With no history."""
        self._history, self._place, self.chosen = [state], 0, None
        self._kept = state if is_kept else None
        self._become(state)

    def mark_kept(self) -> None:
        self._kept = self.state

    def show(self, blocks: Sequence[Block] | None = None, **changes: Any) -> None:
        self._become(
            self.state._replace(blocks=tuple(self.blocks if blocks is None else blocks), **changes)
        )

    def commit(self, blocks: Sequence[Block] | None = None, **changes: Any) -> None:
        if blocks is not None or changes:
            self.show(blocks, **changes)
        if self.state is not self._history[self._place]:
            self._place += 1
            self._history[self._place :] = [self.state]
            self.committed.emit()

    def step(self, way: int) -> None:
        """-1 undoes, and 1 redoes."""
        if self.can_redo if way > 0 else self.can_undo:
            self._place += way
            self._become(self._history[self._place])
            self.committed.emit()

    def select(self, chosen: int | None, vertex: int | None = None) -> None:
        self.chosen, self.vertex = chosen, vertex
        self.changed.emit()

    def alter(self, **changes: Any) -> None:
        """The selected block."""
        if self.block and any(
            getattr(self.block, name) != value for name, value in changes.items()
        ):
            self.commit(
                [replace(each, **changes) if each is self.block else each for each in self.blocks]
            )

    def curves(self) -> dict[str, Array]:
        """By their fields in `samples`."""
        observed = self.profile.gravity if self.profile else np.empty(0)
        own = self._live([with_length(each, self._job.strike_length) for each in self.blocks])
        start, end = self.state.regional or (None, None)
        job = replace(self._job, regional_start=start, regional_end=end)
        regional = job.regional_under(self.ground, observed - own)
        return {"g_mgal": observed, "fit_mgal": regional + own, "reg_mgal": regional}

    def shapes(self) -> list[Shape]:
        """One that is impossible is hollow."""
        reach = 6 * float(np.ptp(self.ground.along))
        return [
            block_shape(
                each.name,
                each.contrast,
                colour,
                run_on(each, self.ground, reach),
                bool(fault_in(each, self.ground)),
            )
            for each, colour in zip(self.blocks, self.colours())
        ]

    def colours(self) -> list[str]:
        usual = block_colours(each.contrast for each in self.blocks)
        return [each.colour or colour for each, colour in zip(self.blocks, usual)]

    def fault(self) -> str:
        return first_fault(self.blocks, self.ground)

    def _become(self, state: State) -> None:
        self.state = state
        if self.chosen is None or self.chosen >= len(state.blocks):
            self.chosen = self.vertex = None
        elif self.vertex is not None and self.vertex >= len(state.blocks[self.chosen].vertices):
            self.vertex = None
        self.changed.emit()
