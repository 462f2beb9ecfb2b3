"""Gravity Profiler, a QGIS plugin."""

from typing import Any


def classFactory(iface: Any) -> Any:
    from .plugin import GravityProfilerPlugin

    return GravityProfilerPlugin(iface)
