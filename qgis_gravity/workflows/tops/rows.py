"""The rows of `tops`, `top_points` and `well_ties` for one section."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ...arrays import Array
from ...formats.wells.boreholes import Borehole
from ...layers.tops import TOP_POINTS, TOPS, WELL_TIES
from ...sampling.profile import Profile
from ..shared.rows import Rows
from ..shared.verdict import Verdict, placed
from .traced import Traced


def section_rows(
    profile: Profile,
    traced: Traced,
    formations: Mapping[int, str],
    labels: Mapping[str, Any],
    wells: str | None,
    verdict: Verdict,
) -> Iterator[Rows]:
    """`formations` are named by their row of `fit.tops`. A top breaks where there is no gravity."""
    fit, flags = traced.fit, traced.flags
    known = np.isfinite(fit.basement)
    ground, on_ground = placed(profile, profile.points, 0.0, known)
    verdict += on_ground
    kinds = np.array([known, *(mask for mask, _ in flags)])
    thickness = np.diff(fit.tops, axis=0, append=np.nan)
    for row, formation in formations.items():
        names = {**labels, "formation": formation, "rank": row + 1}
        points = ground - np.outer(fit.tops[row], [0, 0, 1])
        for run in _runs(kinds[:1]):
            if known[run][0] and len(points[run]) > 1:
                own = sum((said for mask, said in flags if mask[run].any()), verdict)
                yield Rows(
                    TOPS,
                    {
                        **names,
                        **own.values(),
                        "well": wells,
                        "rmse_mgal": fit.rmse,
                        "reasons": own.reasons,
                        "contrast": dict(enumerate(traced.contrasts)).get(row),
                    },
                    points[run],
                )
        for run in _runs(kinds):
            if known[run][0]:
                own = sum((said for mask, said in flags if mask[run][0]), verdict)
                depths = {
                    "dist_m": profile.distance[run],
                    "depth_m": fit.tops[row, run],
                    "thick_m": thickness[row, run],
                }
                if traced.intervals:
                    depths["depth_lo"], depths["depth_hi"] = (
                        each[row, run] for each in traced.intervals[1:]
                    )
                yield Rows(TOP_POINTS, {**names, **own.values(), **depths}, points[run])


def _runs(kinds: Array) -> list[slice]:
    """The stretches over which no row of `kinds` changes."""
    edges = [0, *(np.flatnonzero((kinds[:, 1:] != kinds[:, :-1]).any(axis=0)) + 1), kinds.shape[1]]
    return [slice(start, end) for start, end in zip(edges, edges[1:])]


def tie_rows(
    well: Borehole,
    point: Array,
    formations: Sequence[str],
    labels: Mapping[str, Any],
    columns: Mapping[str, Array],
) -> Iterator[Rows]:
    """`columns` holds, by field, a value for each formation."""
    for row, formation in enumerate(formations):
        values = {
            **labels,
            "well": well.name,
            "formation": formation,
            "rank": row + 1,
            "drilled_m": well.picks[row],
            "end_m": None if well.reaches_basement else well.end,
            **{name: column[row] for name, column in columns.items() if row < len(column)},
        }
        yield Rows(WELL_TIES, values, point[None])
