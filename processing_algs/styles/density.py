"""The styles of a density model, and of a section through one."""

from __future__ import annotations

from typing import Any

from qgis.core import Qgis, QgsDoubleRange, QgsFeatureRequest

from ...qgis_gravity.sections.palette import SIGNED
from .parts import marker, set_rules
from .raster import signed_ramp

#: g/cm3. A cell with less contrast is drawn as the host.
_FAINT = 0.02


def style_model(layer: Any, band: int | None = None) -> None:
    """All bands share one scale, white at 0. By default the band with most mass is shown.

    From QGIS 3.38 the map's elevation slider steps through them too.
    """
    import numpy as np

    from ..adapters.density import model_reader

    model = model_reader(layer)()
    masses = np.abs(np.nan_to_num(model.contrast)).sum(axis=(1, 2)) * np.diff(model.edges)
    fullest = int(masses.argmax()) + 1
    signed_ramp(layer, model.limit, "", band or fullest)  # untitled, the legend names the band
    if hasattr(Qgis, "RasterElevationMode"):
        edges, heights = model.edges.tolist(), layer.elevationProperties()
        heights.setMode(Qgis.RasterElevationMode.FixedRangePerBand)
        heights.setFixedRangePerBand(
            {n: QgsDoubleRange(-edges[n], -edges[n - 1]) for n in range(1, len(edges))}
        )
        heights.setEnabled(True)


def show_band(layer: Any, band: int) -> None:
    """Step a styled model to another depth, keeping its colours."""
    renderer = layer.renderer()
    (getattr(renderer, "setInputBand", None) or renderer.setBand)(band)  # the first from 3.38
    layer.legend().itemsChanged.emit()
    layer.triggerRepaint()


def style_model_cells(layer: Any) -> None:
    """The cells of a column lie on one another in plan, so the strongest is drawn last."""
    rules = []
    for name, condition, colour in (
        ("dense", f'"contrast" > {_FAINT}', SIGNED[-1]),
        ("light", f'"contrast" < -{_FAINT}', SIGNED[0]),
    ):
        rules += [
            (name, f'{condition} AND "resolved" = 1', marker("square", 1.6, colour, colour, 0)),
            (
                f"{name}, not resolved",
                f'{condition} AND "resolved" = 0',
                marker("square", 1.6, "transparent", colour, 0.2),
            ),
        ]
    set_rules(layer, [*rules, ("host", "ELSE", marker("circle", 0.4, "#888888", "transparent", 0))])
    order = QgsFeatureRequest.OrderByClause('abs("contrast")', True)
    layer.renderer().setOrderBy(QgsFeatureRequest.OrderBy([order]))
    layer.renderer().setOrderByEnabled(True)
