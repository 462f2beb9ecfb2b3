"""Makes the kept lines follow the project's Save, Save As and Discard, panel or no panel."""

from __future__ import annotations

from typing import Any, Callable

from qgis.core import QgsProject, QgsRasterLayer, QgsReadWriteContext
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...processing_algs.adapters.roles import ROLE, RUN
from ..messages import Messages
from .drawing import stop_drawing
from .journal import Journal, Place, place_of
from .storage import LINES, Table, homeless_layers, is_own, kept_layers, package_of


class Keeper(QObject):
    """`in_panel` gives the layers that the panel has chosen, while there is one."""

    saving = pyqtSignal()

    def __init__(self, project: QgsProject, messages: Messages) -> None:
        super().__init__()
        self._project, self._messages = project, messages
        self.journal = Journal()
        self.in_panel: Callable[[], list[Any]] = list
        self._is_writing = False
        self._connections = [
            (project.writeMapLayer, self._write_layer),
            (project.writeProject, self._end_writing),
            (project.projectSaved, self._accept),
            (project.layersWillBeRemoved, self._let_go),
            (project.cleared, self._discard),
        ]
        for signal, slot in self._connections:
            signal.connect(slot)

    def shut_down(self) -> None:
        for signal, slot in self._connections:
            signal.disconnect(slot)

    def take_in(self) -> list[Any]:
        """Give the project its own copy of each kept layer that lacks one, and return those."""
        layers = homeless_layers(self._project)
        if layers:
            from .moving import move_vectors  # the plugin must load without numpy and GDAL

            self.journal.note_tables(move_vectors(self._project, layers))
        return layers

    def _take_in_inputs(self) -> list[Any]:
        """A temporary layer that a line needs would be gone when the project is next opened."""
        project, needed = self._project, self.in_panel()
        if not needed and not kept_layers(project, LINES):
            return []
        from .lines import kept_lines
        from .moving import is_temporary, move_raster, move_vectors

        settings = " ".join(
            str(each.record.get("settings")) for each in kept_lines(project).values()
        )
        moved = []
        for key, layer in project.mapLayers().items():
            if (layer in needed or key in settings) and layer.isValid() and is_temporary(layer):
                with self._messages.reported(
                    f"The layer {layer.name()} is still temporary, and will be lost when the "
                    "project is closed."
                ):
                    if isinstance(layer, QgsRasterLayer):
                        moved += move_raster(project, layer)
                    else:
                        move_vectors(project, [layer])
                        moved.append(layer)
                    folder = package_of(project).parent
                    self._messages.success(f"{layer.name()} is now stored in {folder}.")
        return moved

    def _write_layer(self, layer: Any, element: Any, document: Any) -> None:
        """Layers move as the first of them is written, and that one is then described afresh.

        QGIS has no signal before a project is written, and one after it would come too late when
        the project is saved on quitting.
        """
        if self._is_writing:
            return
        self._is_writing, moved = True, []
        self.saving.emit()
        with self._messages.reported(
            "The kept lines are still temporary, or shared with another project.", is_critical=True
        ):
            moved = self.take_in()
        if layer in moved + self._take_in_inputs():
            while element.hasChildNodes():
                element.removeChild(element.firstChild())
            context = QgsReadWriteContext()
            context.setPathResolver(self._project.pathResolver())
            layer.writeLayerXml(element, document, context)

    def _end_writing(self, _: Any) -> None:
        self._is_writing = False

    def _accept(self) -> None:
        """After Save As, the project that was left behind is again as it was last saved."""
        shown = set(map(place_of, kept_layers(self._project)))

        def is_saved(place: Place) -> bool:
            return place in shown or (isinstance(place, Table) and is_own(self._project, place))

        self.journal.accept(is_saved)
        self._discard()

    def _let_go(self, ids: list[str]) -> None:
        """QGIS 3.22 may crash if a layer is deleted as a thread copies its symbols' expressions."""
        layers = map(self._project.mapLayer, ids)
        if any(each.customProperty(ROLE) or each.customProperty(RUN) for each in layers):
            stop_drawing(longest_ms=150)

    def _discard(self) -> None:
        with self._messages.reported("Changes to kept lines that were not saved remain stored."):
            self.journal.roll_back()
