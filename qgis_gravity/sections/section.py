"""The rows that belong to one line."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..inversion.blocks.block import Block
from ..layers.drawn import DRAWN_LAYERS
from ..sampling.ground import Ground
from ..sampling.track import Track, distances_along
from ..workflows.catalogue import CITATIONS
from ..workflows.density.stored import CAVEAT, Cut
from ..workflows.models.stored import block_of
from ..workflows.shared.rows import Rows
from .rounding import density

Record = Mapping[str, Any]

DRAWN = tuple(layer.name for layer in DRAWN_LAYERS)

#: Those whose records also have `vertices`, as rows of x, y and Z.
OUTLINED = "blocks", "rivals"


def is_thick_step(fault: Record) -> bool:
    """Whether a row of `faults` is the edge of a basin. A thin slab's throw has no interval."""
    return fault.get("throw_lo") is not None


def is_drawn(block: Record) -> bool:
    """Whether a row of `blocks` is a model in itself. Only `method` tells it from a body's cut."""
    return bool(block["method"] == "blocks")


class MapFrame(NamedTuple):
    """The CRS of the rows: its name and its ground. None stands for no map."""

    name: str
    ground: Ground


@dataclass
class Section:
    """Records by layer. Those of `samples` also have `x` and `y`."""

    line_id: str
    part: int
    frame: MapFrame | None
    records: dict[str, list[Record]] = field(default_factory=lambda: {name: [] for name in DRAWN})
    cut: Cut | None = None  # through a density model, to be drawn under the rest

    @property
    def name(self) -> str:
        return f"Line {self.line_id}" + (f", part {self.part}" if self.part > 1 else "")

    def column(self, layer: str, name: str) -> Array:
        """Numbers, with NaN for NULL and for a field that the layer lacks."""
        return np.array([record.get(name) for record in self.records[layer]], dtype=float)

    @property
    def results(self) -> list[Record]:
        """The rows that carry a verdict: one for each body or fault; one for all tops or blocks."""
        tops = self.records["tops"] or self.records["top_points"]
        worst = sorted(tops, key=lambda row: (row["status"] == "ok", -len(row["note"] or "")))[:1]
        points = [row for row in self.records["top_points"] if row["depth_m"] is not None]
        if points:
            deepest = max(points, key=lambda row: row["depth_m"])
            worst = [
                {
                    **worst[0],
                    **{f"deepest_{end}": deepest.get(f"depth_{end}") for end in ("m", "lo", "hi")},
                }
            ]
        drawn = [row for row in self.records["blocks"] if is_drawn(row)][:1]
        return [
            *self.records["bodies"],
            *self.records["sources"],
            *self.records["faults"],
            *worst,
            *drawn,
        ]

    @property
    def regional_shift(self) -> float:
        """mGal by which the regional is moved for drawing. A fault's or a basin's may lie far from
        the data, and would flatten them. Its shape is always drawn to their scale."""
        observed, regional = (self.column("samples", name) for name in ("g_mgal", "reg_mgal"))
        if not np.isfinite(observed + regional).any():
            return 0.0
        low, high = np.nanmin(observed), np.nanmax(observed)
        if np.nanmin(regional) <= 2 * high - low and np.nanmax(regional) >= 2 * low - high:
            return 0.0
        return float(f"{np.nanmean(observed - regional):.3g}")

    @property
    def ground(self) -> Array | None:
        """Rows of distance and of minus the elevation, if the section is drawn by elevation."""
        ground = np.column_stack(
            [self.column("samples", "dist_m"), -self.column("samples", "ground_m")]
        )
        return ground if np.isfinite(ground[:, 1]).any() else None

    @property
    def is_placed(self) -> bool:
        """A table of distances is not. It lies along the x axis, whatever CRS its layer claims."""
        x, y, distance = (self.column("samples", name) for name in ("x", "y", "dist_m"))
        is_of_grid = any(row.get("grid") for row in self.records["samples"][:1])
        return is_of_grid or not len(x) or bool(y.any()) or not np.allclose(x, distance)

    def provenance(self) -> str:
        """The grid and its unit, and the contrast of a result that has no legend for it."""
        said = [f"Grid: {row['grid']}." for row in self.records["samples"][:1] if row.get("grid")]
        rows = [*self.records["sources"], *self.records["faults"]]
        said += [
            f"Contrast: {density(row['contrast'], 3)}." for row in rows if row.get("contrast")
        ][:1]
        return " ".join([*said, CAVEAT] if self.cut else said)

    @property
    def block_records(self) -> list[Record]:
        """Those of `blocks` that have a shape."""
        if len(self.records["samples"]) < 2:
            return []
        return [row for row in self.records["blocks"] if row["contrast"] is not None]

    def blocks(self) -> list[Block]:
        """With z as depth below their datum."""
        return [block_of(row, self.outline(row)[:, 0], False) for row in self.block_records]

    def texts(self) -> set[str]:
        """Every name and note that it may show."""
        values = (each for rows in self.records.values() for row in rows for each in row.values())
        return {self.name, self.whereabouts(), *(each for each in values if isinstance(each, str))}

    def curves(self) -> dict[str, Array]:
        """The gravity as it is drawn, by field."""
        curves = {name: self.column("samples", name) for name in ("g_mgal", "fit_mgal", "reg_mgal")}
        curves["reg_mgal"] += self.regional_shift
        return {name: values for name, values in curves.items() if np.isfinite(values).any()}

    @property
    def regional_label(self) -> str:
        shift = self.regional_shift
        return f"Regional, drawn {shift:+g} mGal" if shift else "Regional"

    def outline(self, record: Record) -> Array:
        """A block as rows of distance and depth. The line runs straight on beyond its ends."""
        vertices = np.asarray(record["vertices"], dtype=float).reshape(-1, 3)
        x, y, distance = (self.column("samples", name) for name in ("x", "y", "dist_m"))
        along = distances_along(np.column_stack([x, y]), distance, vertices[:, :2], overrun=1.0)
        return np.column_stack([along, (record["datum_m"] or 0.0) - vertices[:, 2]])

    def methods(self) -> str:
        names = dict.fromkeys(row["method"] for row in self.results)
        return "; ".join(CITATIONS.get(name, name) for name in names)

    def citation(self) -> str:
        return f"Method: {self.methods()}." if self.results else ""

    def whereabouts(self) -> str:
        """The line's ends and its azimuth."""
        points = np.column_stack([self.column("samples", "x"), self.column("samples", "y")])
        has_ends = len(points) > 1 and np.isfinite(points[[0, -1]]).all() and self.is_placed
        if self.frame is None or not has_ends:
            return "From A to B; no position on the map"
        digits = 5 if self.frame.ground.in_degrees else 0
        start, end = (f"({x:.{digits}f}, {y:.{digits}f})" for x, y in points[[0, -1]])
        bearing = "a closed line"
        if start != end:
            chord = Track(points[[0, -1]], self.frame.ground)
            bearing = (
                f"azimuth {round(chord.plane(chord.length / 2).azimuth) % 360:03d}\N{DEGREE SIGN}"
            )
        return f"A {start} to B {end}, {self.frame.name}; {bearing}"


def sections_of(records: Iterable[tuple[str, Record]], frame: MapFrame | None) -> list[Section]:
    """A section for each line, from records and the names of their layers."""
    sections: dict[tuple[str, int], Section] = {}
    for layer, record in records:
        key = str(record["line_id"]), int(record["part"] or 1)
        if key not in sections:
            sections[key] = Section(*key, frame)
        sections[key].records[layer].append(record)
    for section in sections.values():
        for layer in ("samples", "top_points"):
            section.records[layer].sort(key=lambda record: record["dist_m"] or 0.0)
    return list(sections.values())


def sections_of_rows(rows: Iterable[Rows], frame: MapFrame | None) -> list[Section]:
    records: list[tuple[str, Record]] = []
    for each in rows:
        if each.layer.name == "samples" and each.coordinates is not None:
            records += [
                ("samples", {**record, "x": x, "y": y})
                for record, (x, y) in zip(each.records(), each.coordinates.tolist())
            ]
        elif each.layer.name in OUTLINED:
            records += [(each.layer.name, {**next(each.records()), "vertices": each.coordinates})]
        elif each.layer.name in DRAWN:
            records += [(each.layer.name, record) for record in each.records()]
    return sections_of(records, frame)
