"""What the mouse and the keys do to a model in the section, and the handles that show it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, Callable

import numpy as np
from qgis.PyQt.QtCore import QObject, QPointF, QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QKeySequence

from ...qgis_gravity.arrays import Array
from ...qgis_gravity.errors import InputError
from ...qgis_gravity.inversion.blocks import editing
from ...qgis_gravity.inversion.blocks.block import Block
from ...qgis_gravity.sections.palette import BLUE, GREEN, VERMILION
from ..plot.painting import Pencil, polygon
from ..plot.strips import DEPTH, GRAVITY, Strip
from ..plot.view import SectionView
from .editor import Editor

EDIT, DRAW, SPLIT = "edit", "draw", "split"
_GRAB = 7.0  # pixels
_USUAL = 0.2  # g/cm3: the size of a new block's contrast


class Hand(QObject):
    """`targets` are further points to snap to: the tops in wells."""

    mode_changed = pyqtSignal()

    def __init__(self, editor: Editor, view: SectionView) -> None:
        super().__init__(view)
        self._editor, self._view = editor, view
        self.mode, self.targets = EDIT, np.empty((0, 2))
        self._clicks: list[Array] = []
        self._pointer = np.zeros(2)
        self._drag: Callable[[Any], None] | None = None
        self._pressed_at: Any = None

    @property
    def is_dragging(self) -> bool:
        return self._drag is not None and self._pressed_at is None

    def set_mode(self, mode: str) -> None:
        self.mode, self._clicks = mode, []
        self._view.setCursor(
            Qt.CursorShape.ArrowCursor if mode == EDIT else Qt.CursorShape.CrossCursor
        )
        self._view.update()
        self.mode_changed.emit()

    def usual_depths(self) -> tuple[float, float]:
        """Room for the blocks and for more, whatever is being dragged."""
        ground, top = self._editor.ground, float(self._editor.ground.z.min())
        deepest = max((each.vertices[:, 1].max() for each in self._editor.blocks), default=top)
        room = max(1.4 * (deepest - top) or 0.25 * np.ptp(ground.along), 3 * np.ptp(ground.z))
        return top - 0.06 * room, top + room

    def press(self, event: Any) -> bool:
        """Whether the click was taken."""
        if event.button() != Qt.MouseButton.LeftButton:
            return self._finish()
        self._pressed_at = event.pos()
        if not self._strip.box.adjusted(-_GRAB, -_GRAB, _GRAB, _GRAB).contains(
            QPointF(event.pos())
        ):
            self._drag = self._regional_drag(event)
        elif self.mode == EDIT:
            self._drag = self._pick(event)
        else:
            point = self._snapped(event, np.array(self._clicks).reshape(-1, 2)[:1], True)
            if len(self._clicks) > 2 and np.array_equal(point, self._clicks[0]):
                return self._finish()
            self._clicks += [point] * (
                not self._clicks or not np.array_equal(point, self._clicks[-1])
            )
            if self.mode == SPLIT and len(self._clicks) == 2:
                self._finish()
        return True

    def move(self, event: Any) -> None:
        if self._drag and (
            self._pressed_at is None or (event.pos() - self._pressed_at).manhattanLength() > 2
        ):
            self._pressed_at = None
            self._drag(event)
        elif self.mode != EDIT:
            self._pointer = self._snapped(event, np.empty((0, 2)), True)

    def release(self, event: Any) -> None:
        if self._drag:
            self._drag = None
            self._editor.commit()

    def double_click(self, event: Any) -> bool:
        """Ends a block, adds a vertex to an edge, or frees the regional."""
        editor, self._drag = self._editor, None
        if self.mode != EDIT:
            return self._finish()
        if self._regional_drag(event) and editor.state.regional:
            editor.commit(regional=None)
            return True
        for index in self._from_the_top():
            _, place, apart = editing.nearest_on_edges(
                editor.blocks[index], self._at(event), self._strip.scale
            )
            if apart <= _GRAB:
                editor.commit(editing.with_vertex(editor.blocks, place))
                editor.select(index, int(editing.positions_of(editor.blocks[index], place)[0]))
                return True
        return False

    def action_for(self, event: Any) -> Callable[[], Any] | None:
        if event.matches(QKeySequence.StandardKey.Undo):
            return partial(self._editor.step, -1)
        is_y = (
            event.key() == Qt.Key.Key_Y and event.modifiers() & Qt.KeyboardModifier.ControlModifier
        )
        if event.matches(QKeySequence.StandardKey.Redo) or is_y:
            return partial(self._editor.step, 1)
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            return self.delete
        return partial(self.set_mode, EDIT) if event.key() == Qt.Key.Key_Escape else None

    def delete(self) -> None:
        """The last click, or else the selected vertex, or else the selected block."""
        editor, block, vertex = self._editor, self._editor.block, self._editor.vertex
        with self._refusing():
            if self._clicks:
                self._clicks.pop()
                self._view.update()
            elif block and vertex is not None:
                editor.commit(editing.without_vertex(editor.blocks, block.vertices[vertex]))
                editor.select(None)
            elif block:
                editor.select(None)
                editor.commit([each for each in editor.blocks if each is not block])

    def paint(self, pencil: Pencil) -> None:
        painter, strip, editor = pencil.painter, self._strip, self._editor
        painter.setClipRect(strip.box.adjusted(-4, -4, 4, 4))
        painter.setRenderHint(painter.RenderHint.Antialiasing, False)
        for block in editor.blocks:
            pixels, size = (
                strip.to_pixels(block.vertices).tolist(),
                3 if block is editor.block else 2,
            )
            pencil.pen("black")
            for is_free, colour in (False, pencil.paper), (True, pencil.colour(GREEN)):
                painter.setBrush(colour)
                boxes = [
                    QRectF(x - size, y - size, 2 * size, 2 * size)
                    for at, (x, y) in enumerate(pixels)
                    if (at in block.free) == is_free
                ]
                painter.drawRects(boxes) if boxes else None
        painter.setRenderHint(painter.RenderHint.Antialiasing, True)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        pencil.pen(VERMILION, 1.6)
        if editor.block and editor.vertex is not None:
            painter.drawEllipse(
                QPointF(*strip.to_pixels(editor.block.vertices[editor.vertex])), 7, 7
            )
        elif editor.block:
            painter.drawPolygon(polygon(strip.to_pixels(editor.block.vertices)))
        if self.mode != EDIT and self._clicks:
            painter.drawPolyline(polygon(strip.to_pixels(np.array([*self._clicks, self._pointer]))))
        painter.setClipping(False)
        pencil.pen(BLUE, 1.4)
        painter.setBrush(pencil.colour(BLUE) if editor.state.regional else pencil.paper)
        for x, y in self._view.strips[GRAVITY].to_pixels(self._regional_ends()).tolist():
            painter.drawEllipse(QPointF(x, y), 4, 4)

    @property
    def _strip(self) -> Strip:
        return self._view.strips[DEPTH]

    def _at(self, event: Any) -> Array:
        return self._strip.from_pixels(event.pos().x(), event.pos().y())

    def _from_the_top(self) -> list[int]:
        """The selected block first, and then the last drawn."""
        return sorted(
            range(len(self._editor.blocks)), key=lambda each: (each != self._editor.chosen, -each)
        )

    def _snapped(self, event: Any, more: Array, to_vertices: bool) -> Array:
        """To a vertex or a well's top; or else to the ground and to the line's ends."""
        point, scale, ground = self._at(event), np.abs(self._strip.scale), self._editor.ground
        points = np.vstack(
            [more, self.targets, *(each.vertices for each in self._editor.blocks if to_vertices)]
        )
        apart = np.linalg.norm((points - point) * scale, axis=1)
        if len(apart) and apart.min() <= _GRAB:
            return points[apart.argmin()]
        for end in ground.along[[0, -1]]:
            point[0] = end if abs(point[0] - end) * scale[0] <= _GRAB else point[0]
        level = ground.at(point[0])
        return np.array(
            [point[0], level if (point[1] - level) * scale[1] <= _GRAB / 3 else point[1]]
        )

    def _pick(self, event: Any) -> Callable[[Any], None] | None:
        """Select what is under the mouse, and return what dragging it does."""
        editor, point, blocks = self._editor, self._at(event), self._editor.blocks
        for index in self._from_the_top():
            apart = np.linalg.norm((blocks[index].vertices - point) * self._strip.scale, axis=1)
            if apart.min() <= _GRAB:
                vertex = int(apart.argmin())
                held = blocks[index].vertices[[vertex]]
                editor.select(index, vertex)
                if event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
                    editor.commit(editing.freed(blocks, held, vertex not in blocks[index].free))
                    return None
                others = [
                    each.vertices for each in blocks if not len(editing.positions_of(each, held[0]))
                ]
                joins = np.vstack([np.empty((0, 2)), *others])
                return lambda now: editor.show(
                    editing.moved(blocks, held, self._snapped(now, joins, False)[None])
                )
        chosen = next((each for each in self._from_the_top() if blocks[each].contains(point)), None)
        editor.select(chosen)
        if chosen is None:
            return None

        def carry(now: Any) -> None:
            vertices = blocks[chosen].vertices
            places = vertices + self._at(now) - point
            places[:, 1] += max((editor.ground.at(places[:, 0]) - places[:, 1]).max(), 0.0)
            editor.show(editing.moved(blocks, vertices, places))

        return carry

    def _regional_ends(self) -> Array:
        picture = self._view.picture
        if picture is None or "reg_mgal" not in picture.curves:
            return np.empty((0, 2))
        return np.column_stack([picture.distance, picture.curves["reg_mgal"]])[[0, -1]]

    def _regional_drag(self, event: Any) -> Callable[[Any], None] | None:
        """An end moves alone, and the line between them moves as a whole."""
        strip, ends = self._view.strips[GRAVITY], self._regional_ends()
        pixels, x, y = strip.to_pixels(ends), event.pos().x(), event.pos().y()
        if not len(ends) or abs(np.interp(x, *pixels.T) - y) > _GRAB:
            return None
        is_near = np.abs(pixels[:, 0] - x) <= 2 * _GRAB
        moving = is_near if is_near.any() else ~is_near

        def drag(now: Any) -> None:
            values = ends[:, 1] + moving * (now.pos().y() - y) / strip.scale[1]
            self._editor.show(regional=tuple(values.tolist()))

        return drag

    def _finish(self) -> bool:
        """End a block or a cut; false if none is under way."""
        mode, clicks, editor = self.mode, np.array(self._clicks), self._editor
        self.set_mode(EDIT)
        with self._refusing():
            if mode == DRAW and len(clicks) > 2:
                self._add_block(clicks)
            elif mode == SPLIT and len(clicks) == 2:
                along = np.linspace(clicks[0], clicks[1], 23)[1:-1]
                crossed = [
                    at for at in self._from_the_top() if any(map(editor.blocks[at].contains, along))
                ]
                if not crossed:
                    raise InputError("To split a block, click once on each side of it.")
                editor.commit(editing.split(editor.blocks, crossed[0], *clicks))
        return mode != EDIT

    def _add_block(self, clicks: Array) -> None:
        """It is light under a low and dense under a high, and runs on where it meets an end."""
        editor, curves = self._editor, self._editor.curves()
        left = np.nan_to_num(curves["g_mgal"] - curves["fit_mgal"])
        contrast = float(
            np.copysign(_USUAL, np.interp(clicks[:, 0].mean(), editor.ground.along, left))
        )
        start, end = (editor.ground.beyond(clicks[:, 0]).sum(axis=1) > 1).tolist()
        vertices = editing.draped(clicks, editor.ground)
        block = Block(
            editing.free_name(editor.blocks, "Block"), contrast, vertices, runs_on=(start, end)
        )
        editor.commit([*editor.blocks, block])
        editor.select(len(editor.blocks) - 1)

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._editor.refused.emit(str(error))
