"""Depths, shapes, faults and formation tops from profiles across Bouguer gravity grids.

The names in `__all__`, and those in `qgis_gravity.inversion.__all__`, are the public API.
Everything else may change between releases.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .errors import GravityError, InputError, InterpretationError

if TYPE_CHECKING:
    from .api import (
        cross_lines,
        cut_model,
        estimate_sources,
        euler_depths,
        export_sections,
        filter_grid,
        find_bodies,
        fit_bodies,
        fit_faults,
        grid_stations,
        import_grid,
        interpret_table,
        invert_density,
        map_basement,
        model_sections,
        reduce_stations,
        sample_profiles,
        trace_edges,
        trace_formations,
    )

__all__ = [
    "GravityError",
    "InputError",
    "InterpretationError",
    "cross_lines",
    "cut_model",
    "estimate_sources",
    "euler_depths",
    "export_sections",
    "filter_grid",
    "find_bodies",
    "fit_bodies",
    "fit_faults",
    "grid_stations",
    "import_grid",
    "interpret_table",
    "invert_density",
    "map_basement",
    "model_sections",
    "reduce_stations",
    "sample_profiles",
    "trace_edges",
    "trace_formations",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use: the plugin imports this package too, and must not import GeoPandas.
    if name in __all__:
        from . import api

        return getattr(api, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
