"""What a section shows below the ground, as shapes that a figure and a DXF file can both draw."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..workflows.shared.verdict import metres
from ..workflows.sources.settings import METHODS
from .palette import BLUE, GREEN, GREY, PURPLE, VERMILION, formation_colour
from .section import Record, Section

_NAMES = [method.name for method in METHODS]
_METHOD_COLOURS = dict(zip(_NAMES, (VERMILION, BLUE, GREEN, PURPLE)))
_METHOD_MARKERS = dict(zip(_NAMES, "os^D"))

#: Stands for the bottom of the section in a depth.
BOTTOM = np.inf


class Shape(NamedTuple):
    """`kind` is line, dashed, slab, interval, area, text, or a matplotlib marker for points.

    `points` are rows of distance and depth, and NaN breaks a line. An area's are rows of distance,
    top and base. `label` is for the legend, or is the text itself.
    """

    kind: str
    points: Array
    colour: str
    label: str = ""
    hollow: bool = False


def shapes_of(section: Section) -> list[Shape]:
    distance = section.column("samples", "dist_m")
    shapes = list(_tops(section))
    for row in section.records["sources"]:
        if row["depth_m"] is not None:
            shapes += _source(row, distance)
    for row in section.records["faults"]:
        if row["upper_m"] is not None:
            shapes += _fault(row, distance)
    return shapes + list(_wells(section))


def deepest(shapes: list[Shape]) -> float:
    """The depth to draw down to. An interval that dwarfs its depth runs off the bottom."""

    def reach(kinds: list[Shape]) -> float:
        depths = np.concatenate([[0.0], *(shape.points[:, 1:].ravel() for shape in kinds)])
        return float(depths[np.isfinite(depths)].max())

    solid = reach([shape for shape in shapes if shape.kind != "interval"])
    return 1.25 * min(reach(shapes), 2 * solid) or 1.0


def _interval(row: Record, name: str, distance: float) -> Iterator[Shape]:
    if row.get(f"{name}_hi") is not None:
        points = np.array([[distance, row[f"{name}_lo"] or 0.0], [distance, row[f"{name}_hi"]]])
        yield Shape("interval", points, GREY, "95% interval")


def _ends(distance: Array, centre: float, depth: float) -> tuple[float, float]:
    return (
        (distance[0], distance[-1]) if len(distance) else (centre - 4 * depth, centre + 4 * depth)
    )


def _source(row: Record, distance: Array) -> Iterator[Shape]:
    x, depth, radius = row["dist_m"], row["depth_m"], row["radius_m"]
    colour, doubtful = _METHOD_COLOURS.get(row["method"], GREY), row["status"] != "ok"
    outline = "dashed" if doubtful else "line"
    if row["shape"] == "vertical-cylinder":
        half = radius or 0.0
        yield Shape(
            outline,
            np.array(
                [[x - half, BOTTOM], [x - half, depth], [x + half, depth], [x + half, BOTTOM]]
            ),
            colour,
            "Outline" if radius else "Axis",
        )
    elif row["shape"] == "thin-fault":
        end = _ends(distance, x, depth)[int(row["peak_mgal"] > 0)]
        yield Shape("slab", np.array([[x, depth], [end, depth]]), colour, "Dense slab")
    elif radius:
        angle = np.linspace(0, 2 * np.pi, 73)
        yield Shape(
            outline,
            np.column_stack([x + radius * np.cos(angle), depth + radius * np.sin(angle)]),
            colour,
            "Outline",
        )
    yield from _interval(row, "depth", x)
    label = (
        f"{row['method']}: {row['shape'].replace('-', ' ')}, {metres(depth)}"
        + " (doubtful)" * doubtful
    )
    yield Shape(
        _METHOD_MARKERS.get(row["method"], "o"), np.array([[x, depth]]), colour, label, doubtful
    )


def _fault(row: Record, distance: Array) -> Iterator[Shape]:
    edge, upper, lower = row["upper_at"], row["upper_m"], row["lower_m"]
    up_end, down_end = _ends(distance, edge, upper)[:: -1 if row["upthrown"] == "end" else 1]
    doubtful = " (doubtful)" * (row["status"] != "ok")
    yield Shape(
        "slab",
        np.array([[edge, upper], [up_end, upper]]),
        VERMILION,
        f"Upthrown slab, {metres(upper)}{doubtful}",
    )
    yield from _interval(row, "upper", (edge + up_end) / 2)
    if lower is not None:
        yield Shape(
            "slab",
            np.array([[row["lower_at"], lower], [down_end, lower]]),
            BLUE,
            f"Downthrown slab, {metres(lower)}",
        )
        yield from _interval(row, "lower", (row["lower_at"] + down_end) / 2)
    if row["dip_deg"] is not None:
        foot = 1.15 * (lower or upper)
        points = np.array(
            [[row["dist_m"], 0.0], [row["dist_m"] + (edge - row["dist_m"]) * foot / upper, foot]]
        )
        yield Shape(
            "dashed" if doubtful else "line",
            points,
            "black",
            f"Fault, dip {row['dip_deg']:.0f}\N{DEGREE SIGN}",
        )


def _tops(section: Section) -> Iterator[Shape]:
    by_formation: dict[tuple[int, str], list[Record]] = {}
    for row in section.records["top_points"]:
        by_formation.setdefault((row["rank"], row["formation"]), []).append(row)
    sampled = section.column("samples", "dist_m")
    for (rank, formation), rows in sorted(by_formation.items()):
        points = np.array(
            [
                [row["dist_m"], row["depth_m"], row["thick_m"], row["status"] != "ok"]
                for row in rows
            ],
            dtype=float,
        )
        places = np.searchsorted(sampled, points[:, 0] - 1e-3)
        points = np.insert(
            points, np.flatnonzero(np.diff(places) > 1) + 1, np.nan, axis=0
        )  # at gaps
        x, top, thickness, doubtful = points.T
        is_basement = np.isnan(thickness).all()
        fill = formation_colour(rank, bool(is_basement))
        yield Shape(
            "area",
            np.column_stack([x, top, top + (BOTTOM if is_basement else thickness)]),
            fill,
            formation,
        )
        for kind, flag, label in ("line", 0, ""), ("dashed", 1, "Doubtful top"):
            if (doubtful == flag).any():
                yield Shape(
                    kind, np.column_stack([x, np.where(doubtful == flag, top, np.nan)]), GREY, label
                )


def _wells(section: Section) -> Iterator[Shape]:
    by_well: dict[str, list[Record]] = {}
    for row in section.records["well_ties"]:
        by_well.setdefault(row["well"], []).append(row)
    for name, rows in by_well.items():
        x, offset = rows[0]["dist_m"], abs(rows[0]["offset_m"] or 0.0)
        tops = np.array(
            [[x, row["drilled_m"]] for row in rows if row["drilled_m"] is not None]
        ).reshape(-1, 2)
        base = tops[:, 1].max(initial=0.0)
        yield Shape("line", np.array([[x, 0.0], [x, base]]), "black")
        yield Shape("_", tops, "black", "Drilled top")
        yield Shape("text", np.array([[x, 0.0]]), "black", name)
        if offset > 0.1 * base + 1:
            yield Shape(
                "text", np.array([[x, 1.05 * base + 1]]), "black", f"{metres(offset)} from line"
            )
        blind = max(rows, key=lambda row: row["rank"])["blind_m"]
        if blind is not None:
            yield Shape("x", np.array([[x, blind]]), VERMILION, "Basement, from other wells")
