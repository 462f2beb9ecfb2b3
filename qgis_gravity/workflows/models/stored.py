"""Blocks as rows of the layer `blocks`, and back again."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError, InterpretationError
from ...formats.gmt_model import GmtModel, check_vertices, read_gmt_model
from ...inversion.blocks.block import Block, Ground
from ...inversion.blocks.editing import clipped
from ...layers.bodies import BLOCKS
from ...sampling.ground import Projector
from ...sampling.profile import Profile
from ...text import as_text
from ...units import check_density_contrast
from ..shared.log import Log
from ..shared.rows import Rows, upright_ring
from ..shared.verdict import Verdict, doubt, metres

_ENDS = "start", "end"
_MAPPED = 10.0  # lengths of the line: how far beyond its ends a block is put on the map
_ON_LINE = 0.01  # of its length: how far from a line a block of another name may be

#: Shares of the line's length under which a model's size, or its depth, is queried. One in km that
#: is read as metres is a thousand times too small, so it is caught even if it outruns the line.
_TINY, _SHALLOW = 0.01, 0.001


class Drawing(NamedTuple):
    """A model: `blocks` in the section, for every line; or `records` of the layer, in `crs`.

    A record also has `vertices`, as rows of x, y and Z. `file` is where the blocks are from.
    """

    blocks: Sequence[Block] = ()
    records: Sequence[Mapping[str, Any]] = ()
    crs: Any = None
    file: GmtModel | None = None

    @classmethod
    def of_records(cls, records: Sequence[Mapping[str, Any]], crs: Any) -> Drawing:
        if not records:
            raise InputError("The model has no blocks.")
        check_vertices(sum(len(each["vertices"]) for each in records))
        return cls((), records, crs)

    @classmethod
    def of_file(cls, path: Path) -> Drawing:
        file = read_gmt_model(path)
        return cls(file.blocks, file=file)

    def in_crs(self, crs: Any, projector: Projector, log: Log) -> Drawing:
        """Checked, too. The log hears how a file was read."""
        for record in self.records:
            _check(record)
        if self.file:
            log.report(self.file.summary, self.file.warnings)
        for block in self.blocks:
            check_density_contrast(block.contrast)
        if self.crs is None or crs is None:
            return self
        transform = projector.transform(self.crs, crs)
        records = [
            {
                **each,
                "vertices": np.column_stack(
                    [*transform(*each["vertices"].T[:2]), each["vertices"][:, 2]]
                ),
            }
            for each in self.records
        ]
        return self._replace(records=records, crs=crs)

    def under(self, profile: Profile, on_stations: bool = False) -> list[Block]:
        """Those that have the line's name, or else those that lie along it.

        Their z is from the ground, or from sea level if that lies on a DEM or `on_stations`.
        """
        by_elevation = bool(profile.dem) or on_stations
        if self.file and by_elevation:
            lift = np.array([0.0, self.file.datum])
            return [replace(each, vertices=each.vertices - lift) for each in self.blocks]
        if not self.records:
            return list(self.blocks)
        own = [
            each
            for each in self.records
            if as_text(each.get("line_id")) == profile.line_id
            and (each.get("part") or 1) == profile.part
        ]
        own = own or [each for each in self.records if _lies_along(each["vertices"], profile)]
        if not own:
            raise InterpretationError(
                "None of the model's blocks has this line's name or lies along it."
            )
        return [
            block_of(each, profile.route.distances_of(each["vertices"][:, :2]), by_elevation, index)
            for index, each in enumerate(own, 1)
        ]

    def doubts_under(self, ground: Ground, by_elevation: bool) -> Verdict:
        """Whether a file's lengths and its datum suit this line."""
        if not self.file:
            return Verdict()
        file, verdict, length = self.file, Verdict(), float(np.ptp(ground.along))
        vertices = np.vstack([each.vertices for each in file.blocks])
        width, depth = np.ptp(vertices[:, 0]), np.abs(vertices[:, 1]).max()
        is_tiny = max(width, depth) < _TINY * length or depth < _SHALLOW * length
        if is_tiny and not file.has_units:
            verdict += doubt(
                f"The model is only {metres(width)} wide and {metres(depth)} deep, under a line of "
                f"{metres(length)}.",
                'Give its unit in a comment, such as "# x and z in km".',
            )
        if file.is_from_sea and not by_elevation:
            verdict += doubt(
                "The model's z is from sea level, and without a DEM the ground is taken as 0.",
                "Give the DEM that it was drawn on.",
            )
        if file.is_from_ground and not file.datum and ground.z.any():
            verdict += doubt(
                "The model's z is from level ground, but with heights it is taken from sea level.",
                "Leave out the DEM, or the table's heights.",
            )
        return verdict


def _check(record: Mapping[str, Any]) -> None:
    if not isinstance(record.get("contrast"), (int, float)):
        raise InputError("Every block of the model needs a number in a field named contrast.")
    check_density_contrast(record["contrast"])
    if np.isnan(record["vertices"][:, 2]).any():
        raise InputError(
            "The model's blocks need Z: each is a closed line, upright in the section."
        )


def _lies_along(vertices: Array, profile: Profile) -> bool:
    route = profile.route
    _, offset, is_past = route.project_all(vertices[:, :2])
    along = route.distances_of(vertices[:, :2])
    apart = np.linalg.norm(route.locate_beyond(along) - vertices[:, :2], axis=1)
    size = np.linalg.norm(np.ptp(route.vertices, axis=0))
    is_near = np.where(is_past, apart <= _ON_LINE * size, np.abs(offset) <= _ON_LINE * route.length)
    return bool(is_near.all())


def block_of(record: Mapping[str, Any], along: Array, has_dem: bool, index: int = 1) -> Block:
    """`along` has the distance of each of its vertices. Without a DEM, the ground is its datum."""
    datum = 0.0 if has_dem else record.get("datum_m") or 0.0
    vertices = np.column_stack([along, datum - np.asarray(record["vertices"])[:, 2]])
    if len(vertices) > 1 and np.allclose(vertices[0], vertices[-1], rtol=0, atol=1e-6):
        vertices = vertices[:-1]
    freed = (record.get("freed") or "").split()
    return Block(
        as_text(record.get("name")) or f"Block {index}",
        float(record["contrast"]),
        vertices,
        record.get("left_m"),
        record.get("right_m"),
        record.get("colour") or None,
        (_ENDS[0] in (record.get("runs_on") or ""), _ENDS[1] in (record.get("runs_on") or "")),
        frozenset(int(each) for each in freed if each.isdecimal() and int(each) < len(vertices)),
        "contrast" in freed,
    )


def block_row(block: Block, profile: Profile, ground: Ground, labels: Mapping[str, Any]) -> Rows:
    reach = _MAPPED * np.ptp(ground.along)
    block = clipped(block, ground.along[0] - reach, ground.along[-1] + reach)
    freed = ["contrast"] if block.is_contrast_free else []
    values = {
        **labels,
        "name": block.name,
        "contrast": block.contrast,
        "left_m": block.left,
        "right_m": block.right,
        "colour": block.colour,
        "datum_m": 0.0,
        "runs_on": " ".join(end for end, is_so in zip(_ENDS, block.runs_on) if is_so) or None,
        "freed": " ".join(freed + list(map(str, sorted(block.free)))) or None,
    }
    return Rows(BLOCKS, values, upright_ring(profile, block.vertices, 0.0))


def with_length(block: Block, length: float | None) -> Block:
    """If it has no reach of its own."""
    if length and block.left is None and block.right is None:
        return replace(block, left=length / 2, right=length / 2)
    return block
