"""What the plot shows, and where on the widget each of its strips lies."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from qgis.PyQt.QtCore import QRectF

from ...qgis_gravity.arrays import Array
from ...qgis_gravity.sections.shapes import Shape, depth_range
from ...qgis_gravity.workflows.density.stored import Cut
from ..tasks import Preview, Result

GRAVITY, RESIDUAL, DEPTH = "Gravity", "Residual", "Depth"
_LEFT, _TOP, _BOTTOM, _GAP = 58, 16, 20, 7  # pixels


@dataclass(frozen=True)
class Picture:
    """`curves` has the gravity by its field in `samples`, and `others` further rasters by name.

    `ground` is as in `Section`. Without `has_section` there is no residual, and no depth unless
    there is a `cut` through a density model. `depths` are those to show, if not the shapes'.
    """

    distance: Array
    curves: Mapping[str, Array]
    others: Mapping[str, Array] = field(default_factory=dict)
    shapes: Sequence[Shape] = ()
    ground: Array | None = None
    has_section: bool = True
    regional_label: str = "Regional"
    residual: Array | None = None
    cut: Cut | None = None
    depths: tuple[float, float] | None = None

    @classmethod
    def of_result(cls, result: Result, preview: Preview | None, has_section: bool) -> Picture:
        """A stored result covers only the fitted stretch, so the preview gives the rest."""
        section, others = result.section, preview.others if preview else {}
        distance, curves = section.column("samples", "dist_m"), section.curves()
        if preview:
            whole = preview.profile.distance
            before, after = whole < distance[0] - 1e-3, whole > distance[-1] + 1e-3
            for name, values in curves.items():
                rest = preview.profile.gravity if name == "g_mgal" else np.nan * whole
                curves[name] = np.r_[rest[before], values, rest[after]]
            distance = np.r_[whole[before], distance, whole[after]]
            others = {
                name: np.asarray(np.interp(distance, whole, each)) for name, each in others.items()
            }
        residual = curves["g_mgal"] - curves["fit_mgal"] if "fit_mgal" in curves else None
        return cls(
            distance,
            curves,
            others,
            result.shapes,
            section.ground,
            has_section,
            section.regional_label,
            residual,
        )


class Strip(NamedTuple):
    """`x` is the range of distance, and `y` the values at the strip's top and at its bottom."""

    box: QRectF
    x: tuple[float, float]
    y: tuple[float, float]
    label: str

    @property
    def scale(self) -> Array:
        """Pixels for each unit of x and of y."""
        return np.array(
            [
                self.box.width() / (self.x[1] - self.x[0]),
                self.box.height() / (self.y[1] - self.y[0]),
            ]
        )

    def to_pixels(self, points: Array) -> Array:
        """Qt cannot draw to a point that is very far off, so such a one is brought nearer."""
        pixels = (points - [self.x[0], self.y[0]]) * self.scale + [self.box.left(), self.box.top()]
        return np.clip(pixels, -1e6, 1e6)

    def from_pixels(self, x: float, y: float) -> Array:
        return np.array([x - self.box.left(), y - self.box.top()]) / self.scale + [
            self.x[0],
            self.y[0],
        ]


def lay_out(
    picture: Picture,
    width: int,
    height: int,
    x: tuple[float, float] | None,
    depths: tuple[float, float] | None,
) -> dict[str, Strip]:
    """`x` and `depths` are the ranges that are on show, if not the whole."""
    x = x or (float(picture.distance[0]), float(picture.distance[-1]))
    shown = (picture.distance >= x[0]) & (picture.distance <= x[1])
    wanted = {GRAVITY: (3.0, _range([each[shown] for each in picture.curves.values()]), "mGal")}
    if picture.has_section:
        residual = np.empty(0) if picture.residual is None else picture.residual[shown]
        wanted[RESIDUAL] = 1.0, _range([residual, -residual]), "Misfit"
    for name, values in picture.others.items():
        wanted[f" {name}"] = 1.5, _range([values[shown]]), name
    if picture.has_section or picture.cut:
        depths = depths or picture.depths or depth_range(list(picture.shapes), picture.ground)
        wanted[DEPTH] = 4.5, depths, "Depth (m)" if picture.ground is None else "Elevation (m)"
    room = max(height - _TOP - _BOTTOM - _GAP * (len(wanted) - 1), 20)
    total, wide = (
        sum(each[0] for each in wanted.values()),
        max(width - _LEFT, 20),
    )
    strips, top = {}, float(_TOP)
    for name, (weight, y, label) in wanted.items():
        strips[name] = Strip(
            QRectF(_LEFT, round(top), wide, round(room * weight / total)), x, y, label
        )
        top += room * weight / total + _GAP
    return strips


def ticks(start: float, end: float, most: float) -> Array:
    """Round values between two, at most so many."""
    low, high = sorted((start, end))
    rough = (high - low) / max(most, 1.5)
    unit = 10 ** math.floor(math.log10(rough))
    step = next(unit * each for each in (1, 2, 5, 10) if unit * each >= rough)
    return step * np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)


def _range(curves: Sequence[Array]) -> tuple[float, float]:
    values = np.concatenate([np.empty(0), *curves])
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 0.0)
    pad = 0.07 * (high - low) if high - low > 1e-9 * abs(high) else 0.5
    return high + pad, low - pad
