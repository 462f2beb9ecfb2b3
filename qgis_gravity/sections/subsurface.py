"""What a section shows below the ground: simple bodies, faulted slabs, tops and wells."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..arrays import Array
from ..workflows.shared.verdict import metres
from ..workflows.sources.settings import METHODS
from .palette import BLUE, GREEN, GREY, PURPLE, VERMILION, formation_colour
from .rounding import DEGREES, best, density
from .section import Record, Section, is_thick_step
from .shapes import BOTTOM, FURTHEST, GROUND, Shape, ends_of, interval_of
from .solids import body_shapes, contact_shapes
from .wording import subject

_FEW_WELLS = 4  # that are drawn however far they are from the line
_BARS = 15  # along a line, for an interval that is not shaded
_NAMES = [method.name for method in METHODS]
_METHOD_COLOURS = dict(zip(_NAMES, (VERMILION, BLUE, GREEN, PURPLE)))
_METHOD_MARKERS = dict(zip(_NAMES, "os^D"))


def shapes_of(section: Section) -> list[Shape]:
    distance = section.column("samples", "dist_m")
    shapes = [*_tops(section), *body_shapes(section)]
    for row in section.records["sources"]:
        if row["depth_m"] is not None:
            shapes += _source(row, distance)
    for row in section.records["faults"]:
        if row["upper_m"] is not None:
            shapes += (contact_shapes if is_thick_step(row) else _fault)(row, distance)
    ground = section.ground
    if ground is None:
        return shapes + list(_wells(section))
    wells = [  # whose depths are from the ground
        each._replace(
            points=each.points + np.outer(np.interp(each.points[:, 0], *ground.T), [0, 1])
        )
        for each in _wells(section)
    ]
    return [*shapes, Shape("line", ground, GREEN, GROUND), *wells]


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
        behind, ahead = ends_of(distance, x, depth)
        end = ahead if row["peak_mgal"] > 0 else behind
        yield Shape("slab", np.array([[x, depth], [end, depth]]), colour, "Dense slab")
    elif radius:
        angle = np.linspace(0, 2 * np.pi, 73)
        yield Shape(
            outline,
            np.column_stack([x + radius * np.cos(angle), depth + radius * np.sin(angle)]),
            colour,
            "Outline",
        )
    yield from interval_of(row, "depth", x)
    label = f"{subject(row)}, {best(row, 'depth')}"
    if doubtful:
        label += " (doubtful)"
    yield Shape(
        _METHOD_MARKERS.get(row["method"], "o"), np.array([[x, depth]]), colour, label, doubtful
    )


def _fault(row: Record, distance: Array) -> Iterator[Shape]:
    edge, upper, lower = row["upper_at"], row["upper_m"], row["lower_m"]
    up_end, down_end = ends_of(distance, edge, upper)[:: -1 if row["upthrown"] == "end" else 1]
    doubtful = "" if row["status"] == "ok" else " (doubtful)"
    yield Shape(
        "slab",
        np.array([[edge, upper], [up_end, upper]]),
        VERMILION,
        f"Upthrown slab, {best(row, 'upper')}{doubtful}",
    )
    yield from interval_of(row, "upper", (edge + up_end) / 2)
    if lower is not None:
        yield Shape(
            "slab",
            np.array([[row["lower_at"], lower], [down_end, lower]]),
            BLUE,
            f"Downthrown slab, {best(row, 'lower')}",
        )
        yield from interval_of(row, "lower", (row["lower_at"] + down_end) / 2)
    if row["dip_deg"] is not None and upper > 0:
        foot = 1.15 * (lower or upper)
        points = np.array(
            [[row["dist_m"], 0.0], [row["dist_m"] + (edge - row["dist_m"]) * foot / upper, foot]]
        )
        yield Shape(
            "dashed" if doubtful else "line",
            points,
            "black",
            f"Fault, dip {best(row, 'dip', DEGREES)}",
        )


def _tops(section: Section) -> Iterator[Shape]:
    by_formation: dict[tuple[int, str], list[Record]] = {}
    for row in section.records["top_points"]:
        by_formation.setdefault((row["rank"], row["formation"]), []).append(row)
    sampled = section.column("samples", "dist_m")
    contrasts = {row["formation"]: row.get("contrast") or 0.0 for row in section.records["tops"]}
    for (rank, formation), rows in sorted(by_formation.items()):
        points = np.array(
            [
                [
                    row["dist_m"],
                    row["depth_m"],
                    row["thick_m"],
                    row["status"] != "ok",
                    row.get("depth_lo"),
                    row.get("depth_hi"),
                ]
                for row in rows
            ],
            dtype=float,
        )
        places = np.searchsorted(sampled, points[:, 0] - 1e-3)
        points = np.insert(
            points, np.flatnonzero(np.diff(places) > 1) + 1, np.nan, axis=0
        )  # at gaps
        x, top, thickness, doubtful, low, high = points.T
        is_basement = np.isnan(thickness).all()
        fill = formation_colour(rank, bool(is_basement))
        yield Shape(
            "area",
            np.column_stack([x, top, top + (BOTTOM if is_basement else thickness)]),
            fill,
            formation + (f", {density(contrasts[formation])}" if contrasts.get(formation) else ""),
        )
        if np.isfinite(low).any() and np.nanmax(top) > 0:
            yield from _band(x, top, low, high)
        for kind, flag, label in ("line", 0, ""), ("dashed", 1, "Doubtful top"):
            if (doubtful == flag).any():
                yield Shape(
                    kind, np.column_stack([x, np.where(doubtful == flag, top, np.nan)]), GREY, label
                )


def _band(x: Array, top: Array, low: Array, high: Array) -> Iterator[Shape]:
    """The interval of a top. Shading that ran off the bottom would grey all that lies below, so
    such an interval is drawn as bars."""
    known = np.flatnonzero(np.isfinite(low))
    if (high[known] <= FURTHEST * np.nanmax(top)).all():
        yield Shape("band", np.column_stack([x, low, high]), "black", "95% interval")
        return
    for at in np.unique(known[(np.arange(0.5, _BARS) * len(known) / _BARS).astype(int)]):
        ends = {"top_lo": low[at], "top_hi": None if np.isnan(high[at]) else high[at]}
        yield from interval_of(ends, "top", float(x[at]))


def _wells(section: Section) -> Iterator[Shape]:
    by_well: dict[str, list[Record]] = {}
    for row in section.records["well_ties"]:
        by_well.setdefault(row["well"], []).append(row)
    nearest = sorted(by_well.items(), key=lambda item: abs(item[1][0]["offset_m"] or 0.0))
    length = np.ptp(np.append(section.column("samples", "dist_m"), 0.0))
    named: list[float] = []
    for count, (name, rows) in enumerate(nearest):
        if count >= _FEW_WELLS and abs(rows[0]["offset_m"] or 0.0) > 0.05 * length:
            return
        x, offset = rows[0]["dist_m"], abs(rows[0]["offset_m"] or 0.0)
        tops = np.array(
            [[x, row["drilled_m"]] for row in rows if row["drilled_m"] is not None]
        ).reshape(-1, 2)
        base = tops[:, 1].max(initial=rows[0].get("end_m") or 0.0)
        yield Shape("line", np.array([[x, 0.0], [x, base]]), "black")
        yield Shape("_", tops, "black", "Drilled top")
        if all(abs(x - other) > 0.04 * length for other in named):
            named.append(x)
            yield Shape("text", np.array([[x, 0.0]]), "black", name)
        if offset > 0.1 * base + 1 and (len(nearest) <= _FEW_WELLS or offset > 0.05 * length):
            yield Shape(
                "text", np.array([[x, 1.05 * base + 1]]), "black", f"{metres(offset)} from line"
            )
        blind = max(rows, key=lambda row: row["rank"])["blind_m"]
        if blind is not None:
            yield Shape("x", np.array([[x, blind]]), VERMILION, "Basement, from other wells")
