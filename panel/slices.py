"""The density model that the panel shows: its cut under the line, and its slices on the map."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Callable

from qgis.core import QgsProject, QgsRasterLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QHBoxLayout, QLabel, QSlider, QWidget

from ..processing_algs.adapters.density import depths_of, model_reader
from ..processing_algs.adapters.projector import QgisProjector
from ..processing_algs.adapters.rasters import RasterSource
from ..processing_algs.styles.density import show_band, style_model
from ..qgis_gravity.workflows.density.stored import CAVEAT, Cutter
from ..qgis_gravity.workflows.shared.verdict import metres
from .relief import MODEL_OF, add_above, over_grid

_OFF = "no slice"


class Cutters:
    """Keeps the last cutter, since reading a model takes longer than a drag can wait."""

    def __init__(self) -> None:
        self._last: tuple[Any, Cutter] | None = None

    def reader(self, layer: Any) -> Callable[[Any], Cutter] | None:
        """What gives a cutter for lines in a CRS, to one other thread. None for no layer."""
        if layer is None or not layer.isValid():
            return None
        source, read = RasterSource.of(layer), model_reader(layer)
        projector = QgisProjector(QgsProject.instance().transformContext())

        def cutter(crs: Any) -> Cutter:
            if self._last is None or self._last[0] != (source, crs):
                self._last = (source, crs), read().seen_from(crs, projector)
            return self._last[1]

        return cutter


class Slices(QWidget):
    """A row with the `box` of models and a slider. It is hidden while the project has no model."""

    def __init__(self, box: Any) -> None:
        super().__init__()
        self._box, self._project = box, QgsProject.instance()
        self.slider, self.depth = QSlider(Qt.Orientation.Horizontal), QLabel()
        self.slider.setPageStep(1)
        self.slider.setToolTip("Step down through the model on the map")
        self.depth.setMinimumWidth(self.fontMetrics().horizontalAdvance("00,000 m deep"))
        box.setToolTip(f"The model that is cut under the line. {CAVEAT}")
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for stretch, part in zip((0, 3, 2, 0), (QLabel("Model"), box, self.slider, self.depth)):
            row.addWidget(part, stretch)
        self._edges: Any = None
        self.slider.valueChanged.connect(self._show_slice)
        box.chosen.connect(self.refresh)
        self.refresh()

    def add(self, file: Path, grid: Any) -> None:
        """A model of a grid, in place of the last that the panel made of it."""
        every = self._project.mapLayers().items()
        old = [key for key, each in every if each.customProperty(MODEL_OF) == grid.id()]
        layer = QgsRasterLayer(str(file), f"Density model of {grid.name()}")
        layer.setCrs(grid.crs())
        layer.setCustomProperty(MODEL_OF, grid.id())
        node = add_above(self._project, layer, over_grid(self._project, grid))
        node.setItemVisibilityChecked(False)  # until the slider is moved, since it hides the grid
        node.setExpanded(False)
        style_model(layer)
        self._box.setLayer(layer)
        self._project.removeMapLayers(old)
        self.refresh()

    def refresh(self, *_: Any) -> None:
        layer = self._box.currentLayer()
        self._edges = depths_of(layer) if layer is not None and layer.isValid() else None
        node = self._node()
        is_shown = node and node.itemVisibilityChecked() and layer.renderer()
        self.slider.blockSignals(True)
        self.slider.setMaximum(0 if self._edges is None else len(self._edges) - 1)
        self.slider.setValue(layer.renderer().usesBands()[0] if is_shown else 0)
        self.slider.blockSignals(False)
        self.slider.setEnabled(self._edges is not None)
        self._name_depth()
        if self.parent():
            self.setVisible(self._box.count() > 1)

    def _node(self) -> Any:
        layer = self._box.currentLayer()
        return None if self._edges is None else self._project.layerTreeRoot().findLayer(layer)

    def _name_depth(self) -> None:
        band = self.slider.value()
        middle = self._edges[band - 1 : band + 1].mean() if band else None
        self.depth.setText(_OFF if middle is None else f"{metres(middle)} deep")

    def _show_slice(self, band: int) -> None:
        node, layer = self._node(), self._box.currentLayer()
        self._name_depth()
        if node:
            node.setItemVisibilityChecked(band > 0)
        if node and band:
            if layer.renderer().type() != "singlebandpseudocolor":
                style_model(layer)
            show_band(layer, band)
