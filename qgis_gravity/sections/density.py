"""A density model's cut as a picture, to lie under the shapes of a section.

The picture is plain pixels, which a figure and the panel both draw.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Callable

import numpy as np

from ..arrays import Array
from ..sampling.ground import Projector
from ..workflows.density.stored import Cut, Cutter, DensityModel
from .palette import GREY, SIGNED
from .section import Section
from .shapes import Shape, depth_range

UNRESOLVED = "Not resolved by the data"

_RAMP = np.array([list(bytes.fromhex(each[1:])) for each in SIGNED], float)
_GREY, _VEIL, _STRIPE = 150.0, 0.25, 0.55  # over what is not resolved, and its opacities
_STRIPES = 9  # pixels from one to the next
_MASS_SHOWN = 0.99  # of the cut's, by which a section is made deep enough
_PIXELS = 1200, 420  # in a figure


def attach(section: Section, cutter: Cutter, least: float = 0.0) -> bool:
    """Give a section its `cut`, if over the share `least` of its line is on the model.

    Returns whether it is.
    """
    distance = section.column("samples", "dist_m")
    points = np.column_stack([section.column("samples", name) for name in "xy"])
    cut = cutter.through(distance, points) if section.frame and len(distance) > 1 else None
    section.cut = cut if cut and cut.covered > least else None
    return section.cut is not None


def attach_all(
    sections: Sequence[Section],
    model: DensityModel,
    crs: Any,
    projector: Projector,
    warn: Callable[[str], None],
) -> None:
    """`crs` is that of the sections' rows."""
    if crs is None:
        warn("The profiles have no place on the map, so the density model is not drawn.")
        return
    cutter = model.seen_from(crs, projector)
    missed = [each.name for each in sections if not attach(each, cutter)]
    if missed:
        more = f" and {len(missed) - 1:,} more" if missed[1:] else ""
        warn(f"The density model does not lie under {missed[0]}{more}.")


def range_with(cut: Cut, shapes: list[Shape], ground: Array | None) -> tuple[float, float]:
    """As `depth_range`, but deep enough for nearly all of the cut's mass too."""
    mass = np.cumsum(np.abs(np.nan_to_num(cut.contrast)).sum(axis=1) * np.diff(cut.edges))
    deepest = cut.edges[1:][mass >= _MASS_SHOWN * mass[-1]][0] if mass[-1] else cut.edges[-1]
    datum = 0.0 if ground is None else np.nanmax(ground[:, 1])
    return depth_range([*shapes, Shape("line", np.array([[0.0, datum + deepest]]), "")], ground)


def over_model(shapes: list[Shape]) -> list[Shape]:
    """With what is filled as an outline, so that the model shows through."""
    drawn = []
    for shape in shapes:
        if shape.kind == "block":
            ring = np.vstack([shape.points, shape.points[:1]])
            drawn.append(Shape("dashed" if shape.hollow else "line", ring, "black", shape.label))
        elif shape.label == "Neighbour":
            drawn.append(shape._replace(colour=GREY))
        elif shape.kind == "area":
            drawn.append(Shape("line", shape.points[:, :2], "black", "Top of a formation"))
        else:
            drawn.append(shape)
    return drawn


def picture(cut: Cut, box: Array, size: tuple[int, int], ground: Array | None = None) -> Array:
    """Rows of RGBA bytes, top first: clear above and below the model, striped where unresolved.

    Parameters
    ----------
    box
        The distance and the depth of the top left corner, and of the bottom right one.
    size
        The width and the height in pixels.
    ground
        As `Section.ground`. With it the depths of the box are minus elevations.
    """
    x, z = (np.linspace(a, b, 2 * count + 1)[1::2] for a, b, count in zip(box[0], box[1], size))
    depth = np.repeat(z[:, None], len(x), axis=1)
    if ground is not None:
        depth -= np.interp(x, *ground[np.isfinite(ground[:, 1])].T)
    column = np.interp(x, cut.distance, np.arange(len(cut.distance))).round().astype(int)
    layer = np.searchsorted(cut.edges, depth) - 1
    is_in = (layer >= 0) & (layer < len(cut.contrast))
    is_in &= (x >= cut.distance[0]) & (x <= cut.distance[-1])
    layer = np.clip(layer, 0, len(cut.contrast) - 1)

    plain = _colours(np.nan_to_num(cut.contrast), cut.limit)
    veils = np.array([0.0, _VEIL, _STRIPE])[:, None, None, None]
    colours = np.empty((3, *cut.contrast.shape, 4), np.uint8)
    colours[..., :3] = (plain + veils * (_GREY - plain)).round()
    colours[..., 3] = np.where(np.isnan(cut.contrast), 0, 255)
    colours[1:, ..., 3] = 255  # a blank is the least resolved of all
    is_stripe = (np.arange(len(x)) + np.arange(len(z))[:, None]) % _STRIPES < 1
    is_unresolved = depth > np.interp(x, cut.distance, cut.resolved)
    pixels = colours[is_unresolved * (1 + is_stripe), layer, column]
    pixels[~is_in] = 0
    return np.ascontiguousarray(pixels)


def legend_of(cut: Cut) -> dict[str, str]:
    """The colours of the cut's densest and lightest rock, by their labels. The host is white."""
    cells = np.nan_to_num(cut.contrast)
    return {
        f"Model, {end:+.2g} g/cm\N{SUPERSCRIPT THREE}": "#"
        + _colours(end, cut.limit).round().astype(np.uint8).tobytes().hex()
        for end in (max(cells.max(), 0), min(cells.min(), 0))
        if end
    }


def _colours(contrast: Array | float, limit: float) -> Array:
    """Red, green and blue, on a last axis."""
    stops = np.linspace(-limit, limit, len(_RAMP))
    return np.stack([np.interp(contrast, stops, each) for each in _RAMP.T], axis=-1)


def draw_cut(axes: Any, cut: Cut, box: Array, ground: Array | None) -> tuple[Any, dict[str, Any]]:
    """On matplotlib's axes, which span the `box`. Returns the image and a legend's handles."""
    from matplotlib.patches import Patch

    image = axes.imshow(
        picture(cut, box, _PIXELS, ground),
        extent=(*axes.get_xlim(), *axes.get_ylim()),
        aspect="auto",
        interpolation="none",
        zorder=0,
    )
    handles = {label: Patch(facecolor=colour) for label, colour in legend_of(cut).items()}
    handles[UNRESOLVED] = Patch(facecolor="#DFDFDF", edgecolor="#AAAAAA", hatch="////", linewidth=0)
    return image, handles
