"""The map tool that draws a profile line and moves its vertices."""

from __future__ import annotations

from typing import Any, Callable

import numpy as np
from qgis.core import QgsPointXY, QgsProject, QgsWkbTypes
from qgis.gui import QgsMapTool, QgsRubberBand, QgsSnapIndicator, QgsVertexMarker
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor

from ..processing_algs.adapters.projector import QgisProjector, known, line_geometry
from ..qgis_gravity.arrays import Array
from ..qgis_gravity.errors import InputError
from ..qgis_gravity.sections.palette import BLUE, VERMILION
from .end_labels import EndLabel

_GRAB = 9  # pixels from a vertex within which it can be dragged
_MOST_HANDLES = 60  # a line with more vertices, such as an arc, shows its ends only


class LineTool(QgsMapTool):
    """Holds the line: its `vertices` (None for no line) in its own `crs`.

    `choose_crs` gives the CRS to keep a new line in, from the one it comes in. `may_replace` is
    asked before the user's new line takes the place of this one.
    """

    replaced = pyqtSignal()
    moved = pyqtSignal()
    released = pyqtSignal()

    def __init__(self, canvas: Any, choose_crs: Any) -> None:
        super().__init__(canvas)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self._choose_crs = choose_crs
        self.may_replace: Callable[[], bool] = lambda: True
        self.vertices: Array | None = None
        self.crs: Any = None
        self._clicks: list[tuple[float, float]] = []
        self._dragged: int | None = None
        self._stretch = self._band(QgsWkbTypes.GeometryType.LineGeometry, "white", 7)
        self._line = self._band(QgsWkbTypes.GeometryType.LineGeometry, "black", 2)
        self._sketch = self._band(QgsWkbTypes.GeometryType.LineGeometry, BLUE, 2)
        self._handles = self._band(QgsWkbTypes.GeometryType.PointGeometry, "white", 2)
        self._handles.setStrokeColor(QColor("black"))
        self._handles.setIconSize(9)
        self.marker = QgsVertexMarker(canvas)
        self.marker.setIconType(QgsVertexMarker.IconType.ICON_CIRCLE)
        self.marker.setColor(QColor(VERMILION))
        self.marker.setPenWidth(3)
        self.marker.hide()
        self.labels = [EndLabel(canvas, letter) for letter in "AB"]
        self._snap_mark = QgsSnapIndicator(canvas)
        self._is_ending = False

    @property
    def is_dragging(self) -> bool:
        return self._dragged is not None

    def _band(self, kind: Any, colour: str, width: int) -> QgsRubberBand:
        band = QgsRubberBand(self.canvas(), kind)
        band.setColor(QColor(colour))
        band.setWidth(width)
        return band

    def remove_from_canvas(self) -> None:
        self.canvas().unsetMapTool(self)
        for item in (
            self._stretch,
            self._line,
            self._sketch,
            self._handles,
            self.marker,
            *self.labels,
        ):
            self.canvas().scene().removeItem(item)

    def set_line(self, vertices: Array | None, crs: Any = None) -> None:
        self.crs = None if vertices is None else self._choose_crs(crs)
        self.vertices = None if vertices is None else _convert(vertices, crs, self.crs)
        self._dragged = None
        self.redraw()
        self.replaced.emit()

    def offer_line(self, vertices: Array | None, crs: Any = None) -> None:
        if self.may_replace():
            self.set_line(vertices, crs)
        else:
            self._drop_sketch()

    def redraw(self) -> None:
        """Also to be called when the map's CRS changes, which drops a line half drawn."""
        self._drop_sketch()
        self.show_stretch(None)
        self.marker.hide()
        self._line.reset(QgsWkbTypes.GeometryType.LineGeometry)
        self._handles.reset(QgsWkbTypes.GeometryType.PointGeometry)
        ends = [None, None] if self.vertices is None else self._to_map(self.vertices[[0, -1]])
        for label, point in zip(self.labels, ends):
            label.place(None if point is None or np.isnan(point).any() else QgsPointXY(*point))
        if self.vertices is not None:
            steps = np.arange(len(self.vertices))
            fine = np.linspace(0, steps[-1], 16 * steps[-1] + 1)  # it may curve in the map's CRS
            self._show(
                self._line,
                np.column_stack([np.interp(fine, steps, axis) for axis in self.vertices.T]),
            )
            for point in self._to_map(self.vertices[self._movable()]):
                self._handles.addPoint(QgsPointXY(*point))
            self._handles.show()

    def show_stretch(self, points: Array | None) -> None:
        self._stretch.reset(QgsWkbTypes.GeometryType.LineGeometry)
        if points is not None:
            self._show(self._stretch, points)

    def mark(self, point: Array | None) -> None:
        """Show the cursor at a point (1, 2) in the line's CRS."""
        self.marker.setVisible(point is not None)
        if point is not None:
            self.marker.setCenter(QgsPointXY(*self._to_map(point)[0]))

    def from_map(self, point: QgsPointXY) -> Array:
        return _convert(np.array([[point.x(), point.y()]]), self._map_crs(), self.crs)[0]

    def pixels_from(self, points: Array, point: QgsPointXY) -> Array:
        """How far on the screen some points in the line's CRS are from a point on the map."""
        apart = np.hypot(*(self._to_map(points) - [point.x(), point.y()]).T)
        return np.nan_to_num(apart / self.canvas().mapUnitsPerPixel(), nan=np.inf)

    def canvasPressEvent(self, event: Any) -> None:
        self._is_ending = False
        if event.button() == Qt.MouseButton.LeftButton and not self._clicks:
            self._dragged = self._vertex_at(event.mapPoint())

    def canvasMoveEvent(self, event: Any) -> None:
        point = self._snapped(event)
        if self._dragged is not None and self.vertices is not None:
            self.vertices = self.vertices.copy()  # a fit may be reading the old ones
            self.vertices[self._dragged] = self.from_map(point)
            self.redraw()
            self.moved.emit()
        elif self._clicks:
            self._sketch.setToGeometry(
                line_geometry(np.array([*self._clicks, (point.x(), point.y())])), None
            )
        else:
            over_vertex = self._vertex_at(point) is not None
            self.setCursor(
                Qt.CursorShape.SizeAllCursor if over_vertex else Qt.CursorShape.CrossCursor
            )

    def canvasReleaseEvent(self, event: Any) -> None:
        snapped = self._snapped(event)
        point = snapped.x(), snapped.y()
        if self._dragged is not None:
            self._dragged = None
            self.released.emit()
        elif self._is_ending:  # the release that follows a double click
            self._is_ending = False
        elif event.button() == Qt.MouseButton.LeftButton and point not in self._clicks[-1:]:
            self._clicks.append(point)
        elif event.button() == Qt.MouseButton.RightButton and self._clicks:
            # After a single click, the right click is the line's other end.
            clicks = self._clicks if len(self._clicks) > 1 else [*self._clicks, point]
            self.offer_line(np.array(clicks), self._map_crs())

    def canvasDoubleClickEvent(self, event: Any) -> None:
        snapped = self._snapped(event)
        last = np.subtract(self._clicks[-1:] or [(np.inf, np.inf)], (snapped.x(), snapped.y()))
        if np.linalg.norm(last) > _GRAB * self.canvas().mapUnitsPerPixel():
            self._clicks.append((snapped.x(), snapped.y()))
        if len(self._clicks) > 1:
            self.offer_line(np.array(self._clicks), self._map_crs())
        self._is_ending = True

    def keyPressEvent(self, event: Any) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._drop_sketch() if self._clicks else self.offer_line(None)
        elif event.key() in (Qt.Key.Key_Backspace, Qt.Key.Key_Delete) and self._clicks:
            self._clicks.pop()
            self._sketch.setToGeometry(line_geometry(np.array(self._clicks).reshape(-1, 2)), None)
            event.ignore()  # or QGIS would go on to delete the selected features

    def _snapped(self, event: Any) -> QgsPointXY:
        """By the project's own snapping settings."""
        point = event.snapPoint()
        self._snap_mark.setMatch(event.mapPointMatch())
        return point

    def deactivate(self) -> None:
        self._drop_sketch()
        self._dragged = None
        self._snap_mark.setVisible(False)
        super().deactivate()

    def _drop_sketch(self) -> None:
        self._clicks = []
        self._sketch.reset(QgsWkbTypes.GeometryType.LineGeometry)

    def _movable(self) -> list[int]:
        count = 0 if self.vertices is None else len(self.vertices)
        return list(range(count)) if count <= _MOST_HANDLES else [0, count - 1]

    def _vertex_at(self, point: QgsPointXY) -> int | None:
        if self.vertices is None:
            return None
        pixels = self.pixels_from(self.vertices[self._movable()], point)
        return self._movable()[int(np.argmin(pixels))] if pixels.min() <= _GRAB else None

    def _show(self, band: QgsRubberBand, points: Array) -> None:
        points = self._to_map(points)
        band.setToGeometry(line_geometry(points[np.isfinite(points[:, 0])]), None)

    def _map_crs(self) -> Any:
        return known(self.canvas().mapSettings().destinationCrs())

    def _to_map(self, points: Array) -> Array:
        return _convert(points, self.crs, self._map_crs())


def _convert(points: Array, source: Any, target: Any) -> Array:
    """Where there is no transform, QGIS draws coordinates as they are, and so does this."""
    if source is None or target is None:
        return points
    try:
        transform = QgisProjector(QgsProject.instance().transformContext()).transform(
            source, target
        )
    except InputError:
        return points
    return np.column_stack(transform(*points.T))
