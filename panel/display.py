"""What the section shows: the observed curve always, and with it a fit or a model."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..qgis_gravity.sections.density import over_model, range_with
from ..qgis_gravity.sections.palette import GREEN
from ..qgis_gravity.sections.shapes import GROUND, Shape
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
        self._depths: tuple[bool, tuple[float, float]] | None = None  # and if they are elevations

    def start_afresh(self) -> None:
        self.wells, self._depths = [], None

    def show_fit(
        self, preview: Preview | None, result: Result | None, has_section: bool, message: str
    ) -> None:
        view = self._view
        view.depth_range = view.depth_range if result else None
        if result:
            picture, message = Picture.of_result(result, preview, has_section), ""
        elif preview:
            distance, curves = preview.profile.distance, {"g_mgal": preview.profile.gravity}
            picture = Picture(distance, curves, preview.others, has_section=has_section)
        else:
            return
        view.show_picture(self._with_cut(picture, preview), message)

    def _with_cut(self, picture: Picture, preview: Preview | None) -> Picture:
        """Between fits the depths stay as they were, so that a drag moves only the model."""
        if preview is None or preview.cut is None:
            return picture
        shapes, ground = over_model(list(picture.shapes)), picture.ground
        if not shapes and preview.ground is not None:
            ground = preview.ground
            shapes = [Shape("line", ground, GREEN, GROUND)]
        if picture.shapes or not self._depths or self._depths[0] != (ground is not None):
            self._depths = ground is not None, range_with(preview.cut, shapes, ground)
        return replace(
            picture, shapes=shapes, ground=ground, cut=preview.cut, depths=self._depths[1]
        )

    def show_model(self, preview: Preview, result: Result | None, message: str) -> None:
        editor = self._editor
        if result:
            self.wells = [
                each for each in result.shapes if each.kind != "block" and each.label != GROUND
            ]
            self._hand.targets = np.vstack(
                [np.empty((0, 2)), *(each.points for each in self.wells if each.kind == "_")]
            )
        curves, ground = editor.curves(), np.column_stack(editor.ground)
        picture = Picture(
            preview.profile.distance,
            curves,
            preview.others,
            [*editor.shapes(), Shape("line", ground, GREEN, GROUND), *self.wells],
            ground if preview.profile.dem else None,
            residual=curves["g_mgal"] - curves["fit_mgal"],
            cut=preview.cut,
        )
        self._view.show_picture(picture, message or ("" if editor.blocks else _MODEL_HINT))
