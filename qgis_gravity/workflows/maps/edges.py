"""The job of tracing a map's edges."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Array
from ...filters.edges import Edge, best_edges, edges_at
from ...interruption import report
from ...layers.maps import EDGES
from ...sampling.track import Track
from ..shared.job import Job
from ..shared.log import Log
from ..shared.rows import Rows
from ..shared.verdict import metres
from .settings import EDGE_JOB
from .whole import WholeMap

_POINTS = "N", "NE", "E", "SE", "S", "SW", "W", "NW"
_CURLED = 0.4  # a line whose ends are nearer than this share of its length has no one direction


@dataclass(frozen=True)
class EdgeJob(Job):
    """The settings are those of `trace_edges`."""

    type = EDGE_JOB

    height: float | None = None
    levels: int = 1
    min_clarity: float = 2.0

    def rows(self, whole: WholeMap, log: Log) -> list[Rows]:
        if self.height is None:
            height, edges = best_edges(whole.field, whole.lowest, self.min_clarity)
        else:
            height, edges = self.height, edges_at(whole.field, self.height, self.min_clarity)
        rows: list[Rows] = []
        for level in range(int(self.levels)):
            report((level + 1) / (self.levels + 1))
            if level:
                height = 2 * height or whole.lowest
                edges = edges_at(whole.field, height, self.min_clarity)
            log.info(f"Edges at a height of {metres(height)}: {len(edges):,}.")
            rows += [_row(whole, edge, n, height) for n, edge in enumerate(edges, len(rows) + 1)]
        if not rows:
            log.warn(
                "No edge stands out from the map's own roughness. For fainter ones, lower the "
                "least clarity, min_clarity, to 1.5."
            )
        return rows


def _row(whole: WholeMap, edge: Edge, number: int, height: float) -> Rows:
    _, a, b, _, c, d = whole.window.geotransform
    is_mirrored = a * d > b * c  # as when the first row is the southern one
    points = whole.points_of(edge.cells[::-1] if is_mirrored else edge.cells)
    values = {
        "line_id": f"E{number}",
        "part": 1,
        "strength": 1000 * edge.strength,
        "length_m": edge.length,
        "height_m": height,
        "clarity": edge.clarity,
        **_dense_side(whole, points, edge.length),
    }
    return Rows(EDGES, values, points)


def _dense_side(whole: WholeMap, points: Array, length: float) -> dict[str, Any]:
    ground = whole.window.surface.ground
    ends = ground.to_space(*points[[0, -1]].T)
    if np.linalg.norm(np.diff(ends)) < _CURLED * length:
        x, y = (points - points[0]).T
        return {"dense_side": "inside" if x[1:] @ y[:-1] > x[:-1] @ y[1:] else "outside"}
    chord = Track(points[[0, -1]], ground)
    azimuth = (chord.plane(chord.length / 2).azimuth + 90) % 360
    return {"dense_side": _POINTS[round(azimuth / 45) % 8], "dense_az": azimuth}
