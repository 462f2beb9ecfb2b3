"""What the section shows: the observed curve always, and with it a fit or a model."""

from __future__ import annotations

import numpy as np

from ..qgis_gravity.sections.palette import GREEN
from ..qgis_gravity.sections.shapes import Shape
from .model.editor import Editor
from .model.hand import Hand
from .plot.strips import Picture
from .plot.view import SectionView
from .tasks import Preview, Result

_MODEL_HINT = "Press Draw block, and click its corners here."


class Display:
    """`wells` are those of the last result, which stay in view while a model is being changed."""

    def __init__(self, view: SectionView, editor: Editor, hand: Hand) -> None:
        self._view, self._editor, self._hand = view, editor, hand
        self.wells: list[Shape] = []

    def show_fit(
        self, preview: Preview | None, result: Result | None, has_section: bool, message: str
    ) -> None:
        view = self._view
        view.depth_range = view.depth_range if result else None
        if result:
            view.show_picture(Picture.of_result(result, preview, has_section))
        elif preview:
            distance, curves = preview.profile.distance, {"g_mgal": preview.profile.gravity}
            picture = Picture(distance, curves, preview.others, has_section=has_section)
            view.show_picture(picture, message)

    def show_model(self, preview: Preview, result: Result | None, message: str) -> None:
        editor = self._editor
        if result:
            self.wells = [
                each for each in result.shapes if each.kind != "block" and each.label != "Ground"
            ]
            self._hand.targets = np.vstack(
                [np.empty((0, 2)), *(each.points for each in self.wells if each.kind == "_")]
            )
        curves, ground = editor.curves(), np.column_stack(editor.ground)
        picture = Picture(
            preview.profile.distance,
            curves,
            preview.others,
            [*editor.shapes(), Shape("line", ground, GREEN, "Ground"), *self.wells],
            ground if preview.profile.dem else None,
            residual=curves["g_mgal"] - curves["fit_mgal"],
        )
        self._view.show_picture(picture, message or ("" if editor.blocks else _MODEL_HINT))
