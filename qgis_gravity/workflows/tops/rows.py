"""The rows of `tops`, `top_points` and `well_ties` for one section."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ...arrays import Array
from ...inversion.tops.layered import TopsFit
from ...layers.tops import TOP_POINTS, TOPS, WELL_TIES
from ...sampling.profile import Profile
from ..shared.rows import Rows
from ..shared.verdict import Verdict, placed
from .well_ties import Tie

#: Samples, as a mask, and what is to be said of them alone.
Flag = tuple[Array, Verdict]


def section_rows(
    profile: Profile,
    fit: TopsFit,
    formations: Mapping[int, str],
    labels: Mapping[str, Any],
    wells: str,
    verdict: Verdict,
    flags: Sequence[Flag],
) -> Iterator[Rows]:
    """`formations` are named by their row of `fit.tops`. A top breaks where there is no gravity."""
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
                yield Rows(TOP_POINTS, {**names, **own.values(), **depths}, points[run])


def _runs(kinds: Array) -> list[slice]:
    """The stretches over which no row of `kinds` changes."""
    edges = [0, *(np.flatnonzero((kinds[:, 1:] != kinds[:, :-1]).any(axis=0)) + 1), kinds.shape[1]]
    return [slice(start, end) for start, end in zip(edges, edges[1:])]


def tie_rows(
    tie: Tie,
    formations: Mapping[int, str],
    labels: Mapping[str, Any],
    columns: Mapping[str, Array | None],
) -> Iterator[Rows]:
    """`columns` holds, by field, a value for each formation."""
    for row, formation in formations.items():
        values = {
            **labels,
            "well": tie.name,
            "formation": formation,
            "rank": row + 1,
            "dist_m": tie.well.position,
            "offset_m": tie.offset,
            "drilled_m": tie.borehole.picks[row],
            **{
                name: column[row]
                for name, column in columns.items()
                if column is not None and row < len(column)
            },
        }
        yield Rows(WELL_TIES, values, tie.point[None])
