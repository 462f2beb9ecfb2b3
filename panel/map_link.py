"""What passes between the map and the section: the cursor, the stretch, and selected lines."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import QgsProject, QgsVectorLayer, QgsWkbTypes

from ..processing_algs.adapters.lines import parts_of
from ..processing_algs.adapters.projector import known
from ..qgis_gravity.errors import InputError
from .keeping import Keeping
from .kept.lines import kept_lines
from .kept.storage import ROLE, kept_layers
from .line_tool import LineTool
from .messages import Messages
from .plot.view import SectionView
from .session import Session

_NEAR_LINE = 25  # pixels within which the map's cursor shows in the section


class MapLink:
    """`connections` are pairs of a signal and its slot, for the panel to make and to break."""

    def __init__(
        self,
        dock: Any,
        session: Session,
        tool: LineTool,
        section: SectionView,
        keeping: Keeping,
        messages: Messages,
    ) -> None:
        self._dock, self._session, self._tool = dock, session, tool
        self._section, self._keeping, self._messages = section, keeping, messages
        canvas = tool.canvas()
        self.connections = [
            (session.changed, self._show_stretch),
            (section.hovered, self._show_cursor),
            (canvas.xyCoordinates, self._follow_map),
            (canvas.selectionChanged, self._follow_selection),
            (canvas.destinationCrsChanged, self._redraw_line),
            (canvas.mapCanvasRefreshed, self._repaint_if_stale),
        ]
        self._is_stale = False

    def note_change(self) -> None:
        """Of the kept layers. They are drawn twice, since a drawing that was under way, or had
        only just ended, caches them as they were."""
        self._is_stale = True

    def use_selected(self, layer: Any) -> None:
        if not _has_one_line(layer):
            raise InputError("Select one line in the active layer first.")
        self._take_line(layer)

    def _show_stretch(self) -> None:
        preview, stretch = self._session.preview, self._session.stretch
        self._tool.show_stretch(
            preview.profile.between(*stretch).points if preview and stretch else None
        )

    def _show_cursor(self, distance: float | None) -> None:
        track = self._session.preview and self._session.preview.profile.track
        self._section.show_cursor(distance)
        self._tool.mark(track.locate(distance) if track and distance is not None else None)

    def _follow_map(self, point: Any) -> None:
        preview, tool = self._session.preview, self._tool
        if preview and self._dock.isVisible() and not tool.is_dragging:
            track = preview.profile.route
            distance, _ = track.project(*tool.from_map(point))
            is_near = (
                np.isfinite(distance)
                and tool.pixels_from(track.locate(distance), point)[0] <= _NEAR_LINE
            )
            self._show_cursor(distance if is_near else None)

    def _follow_selection(self, layer: Any) -> None:
        if self._dock.isVisible() and _has_one_line(layer):
            self._take_line(layer)

    def _take_line(self, layer: QgsVectorLayer) -> None:
        """A kept line, or any of its results, brings back that line."""
        feature = next(layer.getSelectedFeatures())
        if layer.customProperty(ROLE):
            name = str(feature["line_id"])
            if kept_lines(QgsProject.instance(), [name]):
                self._keeping.open(name)
                return
        parts = [part for part in parts_of(feature.geometry()) if len(part) > 1]
        if len(parts) > 1:
            self._messages.warn("This line has several parts, and the first is shown.")
        self._tool.offer_line(parts[0] if parts else None, known(layer.crs()))

    def _repaint_if_stale(self) -> None:
        was_stale, self._is_stale = self._is_stale, False
        for layer in kept_layers(QgsProject.instance()) if was_stale else ():
            layer.triggerRepaint()

    def _redraw_line(self) -> None:
        self._tool.redraw()
        self._show_stretch()


def _has_one_line(layer: Any) -> bool:
    """Selected."""
    return (
        isinstance(layer, QgsVectorLayer)
        and layer.geometryType() == QgsWkbTypes.GeometryType.LineGeometry
        and layer.selectedFeatureCount() == 1
    )
