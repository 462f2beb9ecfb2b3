"""The report's maps: that of the project, and the small one that places each line."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsExpression,
    QgsFillSymbol,
    QgsLayoutItemMap,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsMapLayerStyle,
    QgsPoint,
    QgsProject,
    QgsRasterLayer,
    QgsRectangle,
    QgsUnitTypes,
)
from qgis.PyQt.QtGui import QColor

from ...qgis_gravity.layers.bodies import BODY_OUTLINES
from ...qgis_gravity.layers.samples import SAMPLES
from ...qgis_gravity.sampling.ground import LONLAT
from ..adapters.density import depths_of
from ..adapters.features import memory_layer
from ..styles.parts import marker, set_label, set_rules
from .contents import RESULTS, Entry, Run
from .items import add_picture, set_svg, text_format
from .pages import Box, Page, is_outdated

_ARROW = b"""<svg xmlns="http://www.w3.org/2000/svg" width="20" height="40" viewBox="0 0 20 40">
<g stroke="black" stroke-linejoin="round"><path d="M10 14L3 39L10 33Z" fill="black"/>
<path d="M10 14L17 39L10 33Z" fill="white"/>
<path d="M6 11V1L14 11V1" fill="none" stroke-width="1.6"/></g></svg>"""

#: Always on the map, even if they are hidden in the project.
_ALWAYS = "lines", "bodies", "body_outlines", "sources", "faults", "traces"
_NEVER = "blocks", "rivals", "top_points", "neighbours"  # they would only crowd it
_TRUE_SCALE = 0.02  # a CRS whose scale is further out than this is not used for a map


def add_map(page: Page, box: Box, text_size: float) -> QgsLayoutItemMap:
    """With a scale bar at its lower left, and an arrow to true north at its upper right."""
    left, top, width, height = box
    view = page.place(QgsLayoutItemMap(page.layout), "map", box)
    view.setFrameEnabled(True)
    bar = QgsLayoutItemScaleBar(page.layout)
    bar.setStyle("Single Box")
    bar.setLinkedMap(view)
    bar.setTextFormat(text_format(text_size))
    bar.setNumberOfSegments(2)
    bar.setNumberOfSegmentsLeft(0)
    bar.setHeight(text_size / 5)
    bar.setLabelBarSpace(0.8)
    bar.setBackgroundEnabled(True)
    bar.setBackgroundColor(QColor(255, 255, 255, 200))
    page.place(bar, "scale", (left + 1.5, top + height - text_size - 1.5, 30, text_size))
    size = 2.5 + width / 50
    arrow = add_picture(page, "north", (left + width - size - 2, top + 2, size, 2 * size))
    set_svg(arrow, _ARROW)
    arrow.setLinkedMap(view)
    arrow.setNorthMode(QgsLayoutItemPicture.NorthMode.TrueNorth)
    return view


def shown_layers(project: QgsProject, entries: Sequence[Entry]) -> list[Any]:
    """From the top down. The grids that were fitted stand in, if no raster is on show.

    A density model is left to the sections: one of its layers would hide the gravity.
    """
    root, runs = project.layerTreeRoot(), list({id(e.run): e.run for e in entries}.values())
    kinds = {layer: kind for run in runs for kind, layer in run.layers.items()}
    wanted = {*root.checkedLayers(), *_stand_ins(runs), *(e for e in kinds if kinds[e] in _ALWAYS)}
    usable = [
        each
        for each in root.layerOrder()
        if each.isValid() and kinds.get(each) not in _NEVER and depths_of(each) is None
    ]
    rasters = [each for each in usable if isinstance(each, QgsRasterLayer)]
    if wanted.isdisjoint(rasters):
        fitted = {each.parameters.get("RASTER") for each in entries}
        wanted.update(each for each in rasters if each.name() in fitted)
    return [each for each in usable if each in wanted]


def points_of(entry: Entry) -> np.ndarray:
    """Where its samples and its results lie. A table of distances has none."""
    section = entry.section
    if not section.is_placed:
        return np.empty((0, 2))
    points = np.hstack(
        [[section.column(kind, axis) for axis in "xy"] for kind in ("samples", *RESULTS)]
    ).T
    return points[np.isfinite(points).all(axis=1)]


def extent_of(entries: Sequence[Entry], crs: Any, project: QgsProject) -> QgsRectangle | None:
    corners: list[list[float]] = []
    for entry in entries:
        points = points_of(entry)
        if len(points):
            box = QgsRectangle(*points.min(axis=0), *points.max(axis=0))
            with suppress(QgsCsException):
                box = QgsCoordinateTransform(
                    entry.run.main.crs(), crs, project
                ).transformBoundingBox(box)
                corners += [[box.xMinimum(), box.yMinimum()], [box.xMaximum(), box.yMaximum()]]
    return QgsRectangle(*np.min(corners, axis=0), *np.max(corners, axis=0)) if corners else None


def crs_for(entries: Sequence[Entry], project: QgsProject) -> Any:
    """The project's, or the results' own, if a scale bar holds in it. Otherwise the UTM zone."""
    lonlat = QgsCoordinateReferenceSystem(LONLAT)
    placed = [each for each in entries if each.run.main.crs().isValid() and len(points_of(each))]
    extent = extent_of(placed[:1], lonlat, project)
    if extent is None:
        return QgsCoordinateReferenceSystem()
    centre = extent.center()
    for crs in (project.crs(), placed[0].run.main.crs()):
        if crs.isValid() and not crs.isGeographic():
            factors = crs.factors(QgsPoint(centre.x(), centre.y()))
            scales = np.array([factors.meridionalScale(), factors.parallelScale()])
            if not factors.isValid() or np.abs(scales - 1).max() < _TRUE_SCALE:
                return crs
    zone = math.floor((centre.x() + 180) / 6) % 60 + 1
    return QgsCoordinateReferenceSystem(f"EPSG:{(32600 if centre.y() >= 0 else 32700) + zone}")


def show(
    page: Page, layers: list[Any], crs: Any, extent: QgsRectangle | None, margin: float
) -> bool:
    """Point the page's map at an extent, with a margin that is a share of it. Whether it moved."""
    view, bar = page.get("map"), page.get("scale")
    if is_outdated(bar, extent and extent.toString(3), crs.toWkt()) | is_outdated(
        view, extent and extent.toString(3), crs.toWkt(), [each.id() for each in layers]
    ):
        for name in ("map", "scale", "north"):
            if page.get(name) is not None:
                page.get(name).setVisibility(extent is not None)
        if view is not None and extent is not None:
            view.setCrs(crs)
            view.setLayers(layers)
            view.setKeepLayerSet(True)
            view.zoomToExtent(extent.buffered(margin * max(extent.width(), extent.height()) or 1e3))
            if bar is not None:
                _set_units(bar, view)
            return True
    return False


def round_step(most: float) -> float:
    """1, 2 or 5 times a power of ten."""
    unit = 10.0 ** math.floor(math.log10(most))
    return max(step * unit for step in (1, 2, 5) if step == 1 or step * unit <= most)


def _set_units(bar: Any, view: Any) -> None:
    units = QgsUnitTypes.DistanceUnit
    across = (
        view.scale() * view.rect().width() / 1000 if view.crs().isValid() else view.extent().width()
    )
    segment = round_step(across / 5)
    in_km = segment >= 1000
    bar.setUnitsPerSegment(segment / 1000 if in_km and view.crs().isValid() else segment)
    if view.crs().isValid():
        bar.setUnits(units.DistanceKilometers if in_km else units.DistanceMeters)
    else:  # the map's own units, which are taken for metres
        bar.setUnits(units.DistanceUnknownUnit)
        bar.setMapUnitsPerScaleBarUnit(1000 if in_km else 1)
    bar.setUnitLabel("km" if in_km else "m")
    bar.update()
    bar.resizeToMinimumWidth()


def locate(page: Page, entry: Entry, shown: Sequence[Any], crs: Any) -> None:
    """The line's own samples, from A to B, and its body, over the grid."""
    own, project = entry.run.layers, page.layout.project()
    context = [own[kind] for kind in ("lines", "traces", "body_outlines") if kind in own]
    rasters = [each for each in shown if isinstance(each, QgsRasterLayer)]
    extent = extent_of([entry], crs, project)
    show(page, [own["samples"], *context, *rasters], crs, extent, 0.4)
    if page.get("map") is not None:  # even if it has not moved: the line may have been reversed
        section = entry.section
        name = QgsExpression.quotedString(section.line_id)
        start, end = section.column("samples", "dist_m")[[0, -1]].tolist()
        letter = f"if(\"dist_m\" <= {start!r}, 'A', if(\"dist_m\" >= {end!r}, 'B', NULL))"
        is_own = f'"line_id" = {name} AND coalesce("part", 1) = {section.part}'
        styles = {own["samples"]: _dots(is_own, letter, 0.9)}
        if "body_outlines" in own:
            styles[own["body_outlines"]] = model = memory_layer(BODY_OUTLINES)
            hollow = QgsFillSymbol.createSimple({"style": "no", "outline_width": "0.3"})
            set_rules(model, [("", f'{is_own} AND "widest" = 1', hollow)])
        _override(page.get("map"), styles)


def name_lines(view: Any, entries: Sequence[Entry]) -> None:
    """A run of Processing has no layer of lines, so its samples stand for them."""
    starts = {each.section.records["samples"][0]["dist_m"] for each in entries if each.has_page}
    name = f'if("dist_m" IN ({", ".join(map(repr, starts or [0]))}), "line_id", NULL)'
    layers = _stand_ins([each.run for each in entries])
    _override(view, dict.fromkeys(layers, _dots("TRUE", name, 0.6)))


def _stand_ins(runs: Sequence[Run]) -> list[Any]:
    return [run.layers["samples"] for run in runs if not run.is_kept and "samples" in run.layers]


def _dots(condition: str, label: str, size: float) -> Any:
    """An empty layer of samples, for its style."""
    model = memory_layer(SAMPLES)
    set_rules(model, [("along a line", condition, marker("circle", size, "black", "black", 0))])
    set_label(model, f"if({condition}, {label}, NULL)")
    return model


def _override(view: Any, models: dict[Any, Any]) -> None:
    """Draw each layer as its model is styled, in this map alone."""
    styles = {}
    for layer, model in models.items():
        style = QgsMapLayerStyle()
        style.readFromLayer(model)
        styles[layer.id()] = style.xmlData()
    view.setKeepLayerStyles(bool(styles))
    view.setLayerStyleOverrides(styles)
