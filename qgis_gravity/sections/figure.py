"""A section as a matplotlib figure: gravity, residual and depth."""

from __future__ import annotations

import io
import re
import textwrap
import unicodedata
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..arrays import Array
from ..interruption import checkpoint
from ..workflows.density.stored import Cut
from .density import draw_cut, over_model, range_with
from .palette import BLUE, GREY, VERMILION
from .section import Section
from .shapes import Shape, depth_range, within
from .subsurface import shapes_of
from .wording import headline, verdicts

PAGE = 11.69, 8.27  # inches: A4, landscape
_FONT = 8.5
_LINE_HEIGHT = 0.16  # inches
_LINES: dict[str, dict[str, Any]] = {
    "line": {"linewidth": 1.1},
    "dashed": {"linewidth": 1.1, "linestyle": (0, (4, 2))},
    "slab": {"linewidth": 5, "solid_capstyle": "butt"},
    "interval": {"linewidth": 1.1, "zorder": 3},
}
_MARKER = {"linestyle": "", "markersize": 7, "markeredgewidth": 1.4, "zorder": 4, "clip_on": False}
_ARROW = 7  # matplotlib's caret, with its tip downward on the point
_BLOCK = {"edgecolor": "black", "linewidth": 0.9, "zorder": 1.5}
_RIVAL = {"facecolor": "none", "edgecolor": GREY, "linewidth": 0.5, "alpha": 0.6, "zorder": 1.7}
_HOLLOW = {"linestyle": (0, (4, 2)), "alpha": 0.55}  # doubtful
_RIGHT_TO_LEFT = re.compile(r"[\u0590-\u08ff]+(?: [\u0590-\u08ff]+)*")
_MOST_LISTED = 24  # in a legend, whose type is by then at half its size
_IN_KM = 10_000  # m: a longer line is labelled in km


def plain(text: str, width: int = 0, indent: str = "") -> str:
    """Text that matplotlib will neither read as a formula nor leave out of a legend.

    It is wrapped to `width` before it is escaped, so that no break parts an escape.
    """
    text = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    if width and text:
        wide = sum(unicodedata.east_asian_width(c) in "WF" for c in text)  # twice a Latin letter
        text = textwrap.fill(
            text, width * len(text) // (len(text) + wide), subsequent_indent=indent
        )
    # Marks about a name in Arabic or Hebrew keep the numbers beside it from being turned round.
    text = _RIGHT_TO_LEFT.sub("\N{LEFT-TO-RIGHT MARK}\\g<0>\N{LEFT-TO-RIGHT MARK}", text)
    text = text.replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


class SectionPlot:
    """Axes that are made once and then show one section after another, since making them is slow.

    With `as_page` the figure also has the title, the verdict and the citation.
    """

    def __init__(self, figure: Figure, as_page: bool) -> None:
        self.figure, self._as_page = figure, as_page
        self.depth = figure.add_axes((0, 0, 1, 0.3))
        self.residual = figure.add_axes((0, 0.3, 1, 0.3))
        self.gravity = figure.add_axes((0, 0.6, 1, 0.3))
        self.axes = self.gravity, self.residual, self.depth
        for axes, label, ticks in zip(
            self.axes, ("Gravity (mGal)", "Misfit\n(mGal)", "Depth (m)"), (5, 2, 6)
        ):
            axes.set_ylabel(label, fontsize=_FONT)
            axes.tick_params(labelsize=_FONT)
            axes.yaxis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10]))
            axes.ticklabel_format(axis="y", useOffset=False, scilimits=(-4, 7))
            axes.set_autoscale_on(False)
        self.gravity.xaxis.set_visible(False)
        self.residual.xaxis.set_visible(False)
        self.residual.axhline(0, color=GREY, linewidth=0.6)
        for x, letter in enumerate("AB"):
            self.gravity.text(
                x,
                1.01,
                letter,
                transform=self.gravity.transAxes,
                ha="center",
                va="bottom",
                weight="bold",
            )
        self._scale = self.depth.text(
            0.995,
            0.015,
            "",
            transform=self.depth.transAxes,
            ha="right",
            va="bottom",
            fontsize=_FONT,
        )
        self._artists: list[Any] = []
        self._footer_lines = 0
        self.metres_per_unit = 1.0

    def show(self, section: Section) -> None:
        for artist in self._artists:
            artist.remove()
        self._artists = []
        shapes = shapes_of(section)
        distance = section.column("samples", "dist_m")
        start, end = _range(
            distance
            if len(distance)
            else np.concatenate([[], *(shape.points[:, 0] for shape in shapes)]),
            0.0,
        )
        self.metres_per_unit = 1000.0 if end - start >= _IN_KM else 1.0
        for axes in self.axes:
            axes.set_xlim(start / self.metres_per_unit, end / self.metres_per_unit)
        self.depth.set_xlabel(
            f"Distance along line ({'km' if self.metres_per_unit > 1 else 'm'})", fontsize=_FONT
        )
        self._show_gravity(section, distance / self.metres_per_unit)
        self._show_shapes(shapes, section.ground, section.cut)
        if self._as_page:
            self._show_words(section)
        self.arrange()

    def arrange(self) -> None:
        """Fit the axes to the figure's size, on which the vertical exaggeration depends."""
        width, height = self.figure.get_size_inches()
        left, right = (
            0.95 if self._as_page else 0.8,
            min(2.9 if self._as_page else 2.2, 0.34 * width),
        )
        bottom = 0.9 + _LINE_HEIGHT * self._footer_lines if self._as_page else 0.45
        room, wide = (
            max(height - bottom - (1.05 if self._as_page else 0.22), 0.3),
            max(width - left - right, 0.3),
        )
        for axes, low, share in zip(self.axes, (0.65, 0.5, 0.0), (0.35, 0.125, 0.445)):
            axes.set_position(
                (left / width, (bottom + low * room) / height, wide / width, share * room / height)
            )
        self.depth.xaxis.set_major_locator(
            MaxNLocator(max(int(wide / 0.8), 2), steps=[1, 2, 5, 10])
        )
        length = np.ptp(self.depth.get_xlim()) * self.metres_per_unit
        self.exaggeration = (0.445 * room / np.ptp(self.depth.get_ylim())) / (wide / length)
        self._scale.set_text(
            f"Vertical exaggeration {float(f'{self.exaggeration:.2g}'):g}\N{MULTIPLICATION SIGN}"
        )

    def _show_gravity(self, section: Section, x: Array) -> None:
        observed, regional, fitted = (
            section.column("samples", name) for name in ("g_mgal", "reg_mgal", "fit_mgal")
        )
        size = 2.0 if len(x) > 150 else 3.2
        lines = self.gravity.plot(
            x,
            observed,
            "o",
            color="black",
            markersize=size,
            markeredgewidth=0,
            label="Observed",
            zorder=3,
        )
        if np.isfinite(fitted).any():
            lines += self.gravity.plot(x, fitted, color=VERMILION, linewidth=1.3, label="Fitted")
            lines += self.gravity.plot(
                x,
                regional + section.regional_shift,
                color=BLUE,
                label=section.regional_label,
                **_LINES["dashed"],
            )
        curves = section.curves()
        low, high = _range(np.array(list(curves.values())), 0.06)
        self.gravity.set_ylim(low, high)
        self._artists += [
            *lines,
            *self.residual.plot(x, observed - fitted, color="black", linewidth=0.9),
        ]
        reach = max(_range(np.append(np.abs(observed - fitted), 0.0), 0.0)[1], 1e-3 * (high - low))
        self.residual.set_ylim(-1.2 * reach, 1.2 * reach)
        self._legend(self.gravity, {str(line.get_label()): line for line in lines})

    def _show_shapes(self, shapes: list[Shape], ground: Array | None, cut: Cut | None) -> None:
        top, bottom = range_with(cut, shapes, ground) if cut else depth_range(shapes, ground)
        self.depth.set_ylim(bottom, top)
        self.depth.set_ylabel("Depth (m)" if ground is None else "Elevation (m)", fontsize=_FONT)
        way = 1 if ground is None else -1
        self.depth.yaxis.set_major_formatter(FuncFormatter(lambda z, _: f"{way * z + 0:,.7g}"))
        handles: dict[str, Any] = {}
        left, right = np.array(self.depth.get_xlim()) * self.metres_per_unit
        box = np.array([[left, top], [right, bottom]])
        if cut:
            image, handles = draw_cut(self.depth, cut, box, ground)
            self._artists.append(image)
            shapes = over_model(shapes)
        for shape in shapes:
            checkpoint()
            drawn = self._draw(shape, box)
            self._artists += drawn
            if shape.label and shape.kind != "text":
                handles.setdefault(shape.label, drawn[0])
        self._scale.set_visible(bool(shapes or cut))
        self.depth.tick_params(labelleft=bool(shapes or cut))
        self._legend(self.depth, handles)

    def _draw(self, shape: Shape, box: Array) -> list[Any]:
        """Nothing is drawn outside the `box`, since QGIS ignores the clipping in an SVG file."""
        axes, colour, scale = self.depth, shape.colour, np.array([self.metres_per_unit, 1.0])
        style: dict[str, Any]
        if shape.kind in ("area", "band"):
            style = {"alpha": 0.13, "zorder": 1.6} if shape.kind == "band" else {}
            x, depths = shape.points[:, 0] / scale[0], shape.points[:, 1:].T.clip(*box[:, 1])
            return [axes.fill_between(x, *depths, facecolor=colour, linewidth=0, **style)]
        if shape.kind in ("block", "rival"):
            ring = within(np.vstack([shape.points, shape.points[:1]]), box) / scale
            style = {"facecolor": colour, **_BLOCK, **(_HOLLOW if shape.hollow else {})}
            return axes.fill(*ring.T, **(_RIVAL if shape.kind == "rival" else style))
        if shape.kind == "text":
            x, depth = shape.points[0].clip(*box) / scale
            style = {"ha": "center", "va": "top" if depth > 0 else "bottom", "fontsize": _FONT - 1}
            return [axes.text(x, depth, plain(shape.label), **style)]
        slack = 1e-3 * (box[1] - box[0])
        is_inside = ((shape.points >= box[0] - slack) & (shape.points <= box[1] + slack)).all(
            axis=1
        )
        if shape.kind not in _LINES:
            face = "white" if shape.hollow else colour
            style = {"marker": shape.kind, "color": colour, "markerfacecolor": face, **_MARKER}
            return axes.plot(*(shape.points[is_inside] / scale).T, **style)
        points = within(shape.points, box) / scale
        drawn = axes.plot(*points.T, color=colour, **_LINES[shape.kind])
        if shape.kind == "interval":  # a cap where it ends, and an arrow where it goes on
            for point, has_end in zip(points[[0, -1]], is_inside):
                style = {"marker": "_", "markersize": 9} if has_end else {"marker": _ARROW}
                drawn += axes.plot(*point, color=colour, clip_on=False, zorder=3, **style)
        return drawn

    def _legend(self, axes: Any, handles: dict[str, Any]) -> None:
        if len(handles) > _MOST_LISTED:
            more = {f"and {len(handles) - _MOST_LISTED:,} more": Patch(visible=False)}
            handles = {**dict(list(handles.items())[:_MOST_LISTED]), **more}
        if handles:
            labels = [plain(label[:90], 34 if self._as_page else 25) for label in handles]
            labels = [re.sub(r" (\S+)\n(m|g/cm.)\b", r"\n\1 \2", each) for each in labels]
            size = _FONT if len(labels) < 12 else _FONT * 12 / len(labels)
            self._artists.append(
                axes.legend(
                    list(handles.values()),
                    labels,
                    loc="upper left",
                    bbox_to_anchor=(1.005, 1),
                    frameon=False,
                    fontsize=size,
                    borderaxespad=0,
                )
            )

    def _show_words(self, section: Section) -> None:
        width, height = self.figure.get_size_inches()
        paragraphs = [f"{headline(row)} {note}" for row, note in verdicts(section.results)]
        lines = [line for text in paragraphs for line in plain(text, 165, "    ").splitlines()]
        lines = (
            lines if len(lines) <= 14 else [*lines[:13], "... (the layer has every note in full)"]
        )
        lines += plain(f"{section.citation()} {section.provenance()}", 165).splitlines()
        self._footer_lines, left = len(lines), 0.95 / width
        self._artists += [
            self.figure.text(
                left, 1 - 0.5 / height, plain(section.name[:100]), fontsize=14, weight="bold"
            ),
            self.figure.text(
                left, 1 - 0.72 / height, plain(section.whereabouts()), fontsize=_FONT + 1
            ),
            self.figure.text(
                left, 0.3 / height, "\n".join(lines), fontsize=_FONT, va="bottom", linespacing=1.35
            ),
        ]


def as_svg(section: Section, size: tuple[float, float]) -> bytes:
    """The figure without its words, for a page of the report. `size` is in inches."""
    plot, file = SectionPlot(Figure(size), as_page=False), io.BytesIO()
    plot.show(section)
    for swatch in plot.figure.findobj(Patch):
        swatch.set_hatch("")  # QGIS would leave it blank
    with rc_context({"svg.fonttype": "path"}):  # QGIS would draw text in another font and size
        plot.figure.savefig(file, format="svg", metadata={"Date": None})
    return file.getvalue()


def _range(values: Array, margin: float) -> tuple[float, float]:
    known = values[np.isfinite(values)]
    low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 1.0)
    pad = margin * (high - low) if high > low else 0.5
    return low - pad, high + pad
