"""The cut through a density model, as it lies behind the section's shapes."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from qgis.PyQt.QtGui import QColor, QImage

from ...qgis_gravity.arrays import Array
from ...qgis_gravity.sections import density
from ...qgis_gravity.sections.palette import SIGNED
from ...qgis_gravity.sections.rounding import DENSITY
from ...qgis_gravity.sections.shapes import Shape
from ...qgis_gravity.workflows.density.stored import Cut
from .strips import Strip

_DARKEST, _SPAN = 31, 0.85  # in a dark theme, white becomes the colour of its paper


def backdrop(cut: Cut, strip: Strip, ground: Array | None, is_dark: bool) -> QImage:
    """Of the strip's own size."""
    width, height = max(round(strip.box.width()), 1), max(round(strip.box.height()), 1)
    pixels = density.picture(cut, np.array([strip.x, strip.y]).T, (width, height), ground)
    if is_dark:
        pixels[..., :3] = _darkened(pixels[..., :3])
    return QImage(pixels.tobytes(), width, height, QImage.Format.Format_RGBA8888).copy()


def key_to(cut: Cut, is_dark: bool) -> Iterator[Shape]:
    """Entries for the legend. The colour of a scale is a list of them."""
    colours = np.array([QColor(each).getRgb()[:3] for each in SIGNED])
    label = f"Model, \N{PLUS-MINUS SIGN}{cut.limit:g}{DENSITY}: one of many that fit"
    names = (QColor(*each).name() for each in (_darkened(colours) if is_dark else colours).tolist())
    yield Shape("scale", np.empty((0, 2)), " ".join(names), label)
    yield Shape("stripes", np.empty((0, 2)), "#999999", "Not resolved")


def _darkened(colours: Array) -> Array:
    """With their lightness turned over and their hue kept, so that the host does not glare."""
    red, green, blue = np.moveaxis(colours.astype(np.int16), -1, 0)
    extremes = np.maximum(np.maximum(red, green), blue) + np.minimum(np.minimum(red, green), blue)
    return (_DARKEST + _SPAN * (colours + (255 - extremes)[..., None])).astype(np.uint8)
