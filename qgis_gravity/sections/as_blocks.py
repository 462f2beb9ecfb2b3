"""A fitted body, fault or set of tops as blocks, from which to start a model by hand."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..inversion.blocks.block import Block, Ground
from ..inversion.blocks.editing import draped, simplified
from ..units import GRAVITATIONAL_CONSTANT
from .palette import FILL, formation_colour
from .section import Record, Section, is_thick_step

_USUAL = 0.3  # g/cm3, where the fit has no contrast
_CLOSE = 0.015  # of the greatest depth: how closely a block follows a traced top


def as_blocks(section: Section, ground: Ground) -> list[Block]:
    """Empty if the section has nothing with a shape."""
    blocks = [
        _body(each, row, ground) for each, row in zip(section.blocks(), section.records["blocks"])
    ]
    for row in (each for each in section.records["faults"] if each["upper_m"] is not None):
        blocks += (_contact if is_thick_step(row) else _slabs)(row, ground)
    return [*blocks, *_formations(section, ground)]


def _under(points: Array, ground: Ground) -> Array:
    """From depths below the ground, and without vertices that repeat."""
    points = np.array(points, dtype=float)
    points[:, 1] += ground.at(points[:, 0])
    return points[(np.abs(points - np.roll(points, 1, axis=0)) > 1e-3).any(axis=1)]


def _body(block: Block, row: Record, ground: Ground) -> Block:
    """With every second level of its outline."""
    half = len(block.vertices) // 2
    x, depth = block.vertices[np.r_[0:half:2, half : 2 * half : 2]].T
    cover = ground.tolerance if np.ptp(ground.z) else 0.0
    z = np.maximum(depth - (row["datum_m"] or 0.0), ground.at(x) + cover)
    return replace(block, vertices=np.column_stack([x, z]))


def _ends(row: Record, ground: Ground) -> tuple[float, float]:
    """Beyond the fault, on the upthrown and on the downthrown side."""
    edges = [row["upper_at"], row["lower_at"] or row["upper_at"]]
    start, end = min(ground.along[0], min(edges) - 1), max(ground.along[-1], max(edges) + 1)
    return (end, start) if row["upthrown"] == "end" else (start, end)


def _contact(row: Record, ground: Ground) -> list[Block]:
    (up, down), upper, lower = _ends(row, ground), row["upper_m"], row["lower_m"]
    base = [(up, upper), (row["upper_at"], upper), (row["lower_at"], lower), (down, lower)]
    top = [(down, 0), (up, 0)]
    vertices = draped(_under(np.array(base + top), ground), ground)
    return [Block("Fill", row["contrast"], vertices, colour=FILL, runs_on=(True, True))]


def _slabs(row: Record, ground: Ground) -> list[Block]:
    contrast, blocks = row.get("contrast") or _USUAL, []
    thickness = (
        abs((row["k_mgal"] or 0.0) / (2 * GRAVITATIONAL_CONSTANT * contrast)) or row["upper_m"] / 2
    )
    for name, side, end in zip(("Upthrown", "Downthrown"), ("upper", "lower"), _ends(row, ground)):
        if row[f"{side}_m"] is not None:
            edge, top = row[f"{side}_at"], max(row[f"{side}_m"] - thickness / 2, 0.0)
            corners = [(edge, top), (end, top), (end, top + thickness), (edge, top + thickness)]
            vertices = draped(_under(np.array(corners), ground), ground)
            blocks.append(Block(name, contrast, vertices, runs_on=(end < edge, end > edge)))
    return blocks


def _formations(section: Section, ground: Ground) -> Iterator[Block]:
    rank, along, depth = (
        section.column("top_points", name) for name in ("rank", "dist_m", "depth_m")
    )
    ranks = np.unique(rank)
    if len(ranks) < 2:
        return
    tops = np.array(
        [np.interp(ground.along, along[rank == each], depth[rank == each]) for each in ranks]
    )
    tops[0] = 0.0
    kept = simplified(np.column_stack([ground.along, tops[-1]]), _CLOSE * tops.max())
    surface = np.union1d(kept, simplified(np.column_stack(ground), ground.tolerance / 2))
    rows = {row["rank"]: row for row in (*section.records["top_points"], *section.records["tops"])}
    for index, each in enumerate(ranks[:-1]):
        top, base = (
            np.column_stack([ground.along, tops[row]])[surface] for row in (index, index + 1)
        )
        filled = np.flatnonzero(base[:, 1] - top[:, 1] > 1e-3)
        if len(filled):
            span = slice(max(filled[0] - 1, 0), filled[-1] + 2)
            row, vertices = rows[each], _under(np.vstack([top[span], base[span][::-1]]), ground)
            colour = formation_colour(int(each), False)
            yield Block(
                row["formation"],
                row.get("contrast") or -_USUAL,
                vertices,
                colour=colour,
                runs_on=(True, True),
            )
