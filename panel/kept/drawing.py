"""Stopping the threads that draw the map, before what they read is changed or deleted."""

from __future__ import annotations

from qgis.PyQt.QtCore import QThreadPool
from qgis.utils import iface


def stop_drawing(longest_ms: int) -> None:
    """The maps are drawn afresh afterwards.

    The wait has a limit, since QGIS's tasks share those threads and may run for hours.
    """
    for canvas in iface.mapCanvases():
        canvas.stopRendering()
        canvas.refresh()
    QThreadPool.globalInstance().waitForDone(longest_ms)
