"""What a section shows of bodies that have a size: blocks, and the basement at a contact."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

import numpy as np

from ..arrays import Array
from ..inversion.blocks.block import Ground
from ..inversion.blocks.editing import run_on
from ..workflows.models.stored import block_of
from ..workflows.shared.verdict import metres
from .palette import BASEMENT, FILL, GREEN, GREY, block_colours, contrast_colour
from .rounding import DEGREES, best, density
from .section import Record, Section, is_drawn
from .shapes import BOTTOM, GROUND, Shape, ends_of, interval_of

_SAME_GROUND = 0.01  # of a body's depth: less would not show


def block_shape(
    name: str, contrast: float, colour: str | None, points: Array, is_hollow: bool, digits: int = 3
) -> Shape:
    label = f"{name}, {density(contrast, digits)}"
    return Shape("block", points, colour or contrast_colour(contrast), label, is_hollow)


def body_shapes(section: Section) -> Iterator[Shape]:
    """A fitted body's depths are from the ground at its point, and are moved down to match a
    section that is drawn by elevation."""
    fitted = [row for row in section.records["bodies"] if row.get("top_elev") is not None]
    ground = fitted[0]["top_elev"] + fitted[0]["top_m"] if fitted else 0.0
    for shape in chain(
        _bodies(section), _neighbours(section, ground), _own_ground(section, ground)
    ):
        yield shape if section.ground is None else shape._replace(points=shape.points - [0, ground])


def _own_ground(section: Section, elevation: float) -> Iterator[Shape]:
    """A body's point may lie off the line, under other ground. Its depths are from there."""
    for row in section.records["bodies"][:1]:
        if section.ground is not None and row.get("top_elev") is not None:
            apart = abs(elevation + np.interp(row["dist_m"], *section.ground.T))
            if apart > _SAME_GROUND * row["base_m"]:
                ends = row["dist_m"] + np.array([-0.03, 0.03]) * np.ptp(section.ground[:, 0])
                off = float(f"{abs(row['offset_m'] or 0.0):.2g}")
                label = f"{GROUND} at its top, {metres(off)} off the line"
                yield Shape("dashed", np.column_stack([ends, [0.0, 0.0]]), GREEN, label)


def _neighbours(section: Section, ground: float) -> Iterator[Shape]:
    """Those that the line crosses. Their shapes are rough, so each is drawn as an oval."""
    turn = np.linspace(0, 2 * np.pi, 37)[:, None]
    for row in (each for each in section.records["neighbours"] if each["start_m"] != each["end_m"]):
        first = np.array([row["start_m"], max(ground - row["top_elev"], 0.0)])
        last = np.array([row["end_m"], ground - row["base_elev"]])
        points = (first + last + (last - first) * np.hstack([np.cos(turn), np.sin(turn)])) / 2
        yield Shape("dashed", points, contrast_colour(row["contrast"]), "Neighbour")


def _bodies(section: Section) -> Iterator[Shape]:
    if len(section.records["samples"]) > 1:
        rows = section.block_records
        for row, usual in zip(rows, block_colours(each["contrast"] for each in rows)):
            points = section.outline(row)
            if row.get("runs_on"):
                along = section.column("samples", "dist_m")
                points = run_on(
                    block_of(row, points[:, 0], False),
                    Ground(along, 0 * along),
                    0.1 * np.ptp(along),
                )
            is_hollow = row["status"] == "failed" if is_drawn(row) else row["status"] != "ok"
            colour = row["colour"] or usual
            digits = 3 if is_drawn(row) else 2
            yield block_shape(row["name"], row["contrast"], colour, points, is_hollow, digits)
        for row in section.records["rivals"]:
            yield Shape(
                "rival", section.outline(row), contrast_colour(row["contrast"]), "Also fits"
            )
    for row in (each for each in section.records["bodies"] if each["top_m"] is not None):
        for name, marker, place in (
            ("top", "v", row["dist_m"]),
            ("base", "^", _keel(section, row)),
        ):
            depth = row[f"{name}_m"]
            yield Shape(
                marker,
                np.array([[place, depth]]),
                "black",
                f"{name.capitalize()}, {best(row, name)}"
                + ("" if section.ground is None else " deep"),
                row["status"] != "ok",
            )
            yield from interval_of(row, name, place)


def _keel(section: Section, body: Record) -> float:
    """Where a body's base is marked: at its deepest, but clear of the bar of its top."""
    top, apart = body["dist_m"], 0.05 * body["width_m"]
    blocks = [each for each in section.records["blocks"] if not is_drawn(each)]
    if not blocks:
        return top + apart
    along, depth = section.outline(blocks[0])[:-1].T
    shift = along[depth > depth.max() - 1e-3].mean() - top
    return top + np.copysign(max(abs(shift), apart), shift)


def contact_shapes(row: Record, distance: Array) -> Iterator[Shape]:
    upper, lower, top_edge, foot = (
        row[name] for name in ("upper_m", "lower_m", "upper_at", "lower_at")
    )
    up_end, down_end = ends_of(distance, top_edge, lower)[:: -1 if row["upthrown"] == "end" else 1]
    surface = [[up_end, upper], [top_edge, upper], [foot, lower], [down_end, lower]]
    doubtful = row["status"] != "ok"
    for level, colour, label in (
        (0.0, FILL, f"Fill, {density(row['contrast'])}"),
        (BOTTOM, BASEMENT, f"Basement, {best(row, 'upper')} and {best(row, 'lower')}"),
    ):
        yield Shape(
            "block",
            np.array([*surface, [down_end, level], [up_end, level]]),
            colour,
            label,
            doubtful,
        )
    yield from interval_of(row, "upper", (top_edge + up_end) / 2)
    yield from interval_of(row, "lower", (foot + down_end) / 2)
    if row["dip_deg"] is not None:
        face = np.array([[row["dist_m"], 0.0], [foot, lower]])
        yield Shape(
            "dashed" if doubtful else "line",
            face,
            GREY,
            f"Contact, dip {best(row, 'dip', DEGREES)}",
        )
