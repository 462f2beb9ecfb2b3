"""The tools for modelling by hand, and the properties of the selected block and vertex."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.gui import QgsColorButton, QgsDoubleSpinBox
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QLineEdit,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ...qgis_gravity.inversion.blocks import editing
from ..widgets import row_of, tool_button
from .editor import Editor
from .hand import DRAW, EDIT, SPLIT, Hand

#: Each row's fields by name, and the labels between them.
_ROWS = {
    "Block": ("name", "colour", "contrast", "contrast is free"),
    "Vertex": ("x", "z", "vertex is free", "all are free"),
    "Reach": ("left", "right", "Runs on at", "runs on at A", "runs on at B"),
}
_WIDE = "name", "contrast", "x", "z", "left", "right"
_TIPS = {
    "contrast": "Its density contrast against the host",
    "contrast is free": "Fit may change its contrast",
    "x": "The selected vertex's distance along the line",
    "z": "The selected vertex's depth; or its elevation, on a DEM",
    "vertex is free": "Fit may move this vertex. Shift-click a vertex to free it or to hold it",
    "all are free": "Fit may move every vertex of this block",
    "left": "How far it reaches to the left of the line, going from A to B",
    "right": "How far it reaches to the right of the line, going from A to B",
    "runs on at A": "Its side at that end of the line goes on level",
    "runs on at B": "Its side at that end of the line goes on level",
}


def _number(suffix: str, decimals: int, step: float, most: float, unset: str = "") -> Any:
    box = QgsDoubleSpinBox()
    box.setDecimals(decimals)
    box.setRange(-most, most)
    box.setSingleStep(step)
    box.setSuffix(suffix)
    box.setKeyboardTracking(False)
    box.setShowClearButton(bool(unset))
    box.setClearValue(-most, unset)
    box.setMinimumWidth(70)
    box.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    return box


class ModelForm(QWidget):
    fit_wanted = pyqtSignal()

    def __init__(self, editor: Editor, hand: Hand) -> None:
        super().__init__()
        self._editor, self._hand, self._is_filling = editor, hand, False
        self.buttons: dict[str, QToolButton] = {}
        for text, tip, action in (
            (
                "Draw block",
                "Click its corners in the section, and double-click to end.",
                lambda: self._toggle(DRAW),
            ),
            ("Split", "Click once on each side of a block.", lambda: self._toggle(SPLIT)),
            ("Delete", "The selected vertex, or else the selected block.", hand.delete),
            (
                "Fit",
                "Adjust the vertices and the contrasts that are free.",
                self.fit_wanted.emit,
            ),
            ("Undo", "Ctrl+Z in the section.", lambda: editor.step(-1)),
            ("Redo", "Ctrl+Y in the section.", lambda: editor.step(1)),
        ):
            self.buttons[text] = tool_button(text, tip, action, is_wide=True)
        for text in ("Draw block", "Split"):
            self.buttons[text].setCheckable(True)
        self.fields: dict[str, Any] = {
            "name": QLineEdit(),
            "colour": QgsColorButton(),
            "contrast": _number(" g/cm\N{SUPERSCRIPT THREE}", 3, 0.01, 5),
            "contrast is free": QCheckBox("free"),
            "left": _number(" m", 0, 500, 1e7, "endless"),
            "right": _number(" m", 0, 500, 1e7, "endless"),
            "runs on at A": QCheckBox("A"),
            "runs on at B": QCheckBox("B"),
            "all are free": QCheckBox("all free"),
            "x": _number(" m", 0, 100, 1e9),
            "z": _number(" m", 0, 10, 1e6),
            "vertex is free": QCheckBox("free"),
        }
        self.fields["colour"].setFixedWidth(40)
        self.fields["colour"].setShowMenu(False)
        for name, tip in _TIPS.items():
            self.fields[name].setToolTip(tip)
        # They stay in view with no block selected, or selecting one would resize the section.
        self._properties = QWidget()
        form, column = QFormLayout(self._properties), QVBoxLayout(self)
        for label, parts in _ROWS.items():
            row = row_of(*(self.fields.get(each, each) for each in parts))
            for index, part in enumerate(parts):
                row.layout().setStretch(index, int(part in _WIDE))
            form.addRow(label, row)
        column.addWidget(row_of(*self.buttons.values()))
        column.addWidget(self._properties)
        for layout in (form, column):
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(3)
        self._connect()
        self._fill()

    def _connect(self) -> None:
        fields, alter = self.fields, self._editor.alter

        def reach(name: str) -> float | None:
            return None if fields[name].value() == fields[name].minimum() else fields[name].value()

        def runs_on() -> None:
            alter(runs_on=(fields["runs on at A"].isChecked(), fields["runs on at B"].isChecked()))

        for signal, action in (
            (
                fields["name"].editingFinished,
                lambda: alter(name=fields["name"].text().strip() or "Block"),
            ),
            (fields["colour"].colorChanged, lambda: alter(colour=fields["colour"].color().name())),
            (fields["contrast"].valueChanged, lambda: alter(contrast=fields["contrast"].value())),
            (
                fields["contrast is free"].toggled,
                lambda: alter(is_contrast_free=fields["contrast is free"].isChecked()),
            ),
            (fields["left"].valueChanged, lambda: alter(left=reach("left"))),
            (fields["right"].valueChanged, lambda: alter(right=reach("right"))),
            (fields["runs on at A"].toggled, runs_on),
            (fields["runs on at B"].toggled, runs_on),
            (fields["x"].valueChanged, lambda: self._place(0, fields["x"].value())),
            (fields["z"].valueChanged, lambda: self._place(1, self._way * fields["z"].value())),
            (
                fields["vertex is free"].toggled,
                lambda: self._free("vertex is free", [self._editor.vertex]),
            ),
            (fields["all are free"].toggled, lambda: self._free("all are free", slice(None))),
        ):
            signal.connect(lambda *_, action=action: self._is_filling or action())
        self._editor.changed.connect(self._fill)
        self._editor.committed.connect(self._fill)
        self._hand.mode_changed.connect(self._fill)

    @property
    def _way(self) -> int:
        """On a DEM, a vertex has an elevation and not a depth."""
        return -1 if self._editor.profile and self._editor.profile.dem else 1

    def _toggle(self, mode: str) -> None:
        self._hand.set_mode(EDIT if self._hand.mode == mode else mode)

    def _place(self, axis: int, value: float) -> None:
        editor = self._editor
        if editor.block and editor.vertex is not None:
            held = editor.block.vertices[[editor.vertex]]
            editor.commit(
                editing.moved(editor.blocks, held, np.where(np.arange(2) == axis, value, held))
            )

    def _free(self, name: str, which: Any) -> None:
        editor = self._editor
        if editor.block:
            editor.commit(
                editing.freed(
                    editor.blocks, editor.block.vertices[which], self.fields[name].isChecked()
                )
            )

    def _fill(self) -> None:
        editor, fields, block = self._editor, self.fields, self._editor.block
        self.buttons["Draw block"].setChecked(self._hand.mode == DRAW)
        self.buttons["Split"].setChecked(self._hand.mode == SPLIT)
        wanted = {
            "Split": editor.blocks,
            "Fit": editor.blocks,
            "Delete": block,
            "Undo": editor.can_undo,
            "Redo": editor.can_redo,
        }
        for text, is_enabled in wanted.items():
            self.buttons[text].setEnabled(bool(is_enabled))
        self._properties.setEnabled(block is not None)
        if block is None:
            for text in self._properties.findChildren(QLineEdit):
                text.clear()
            return
        self._is_filling = True
        fields["name"].setText(block.name)
        fields["colour"].setColor(QColor(editor.colours()[editor.chosen or 0]))
        x, z = (0.0, 0.0) if editor.vertex is None else block.vertices[editor.vertex]
        numbers = {
            "contrast": block.contrast,
            "left": block.left,
            "right": block.right,
            "x": x,
            "z": self._way * z,
        }
        for name, value in numbers.items():
            fields[name].setValue(fields[name].minimum() if value is None else value)
        for name, is_checked in (
            ("contrast is free", block.is_contrast_free),
            ("all are free", len(block.free) == len(block.vertices)),
            ("vertex is free", editor.vertex in block.free),
            *zip(("runs on at A", "runs on at B"), block.runs_on),
        ):
            fields[name].setChecked(bool(is_checked))
        for name in ("x", "z", "vertex is free"):
            fields[name].setEnabled(editor.vertex is not None)
        for name in ("x", "z") if editor.vertex is None else ():
            fields[name].lineEdit().clear()
        self._is_filling = False
