"""Joining the faults of neighbouring profiles into traces."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Array
from ...layers.faults import TRACES
from ...layers.schema import OK
from ...sampling.ground import nearest_longitude
from ...sampling.profile import Profile
from ..shared.rows import Rows
from ..shared.verdict import Verdict, doubt, remark

_NEIGHBOURS = 12
_ALIGNED = math.cos(math.radians(50))  # of two strikes, and of a link with each
_LONGEST_LINK = 1.5  # profile lengths
_STUB = 1.5  # depths on each side of a profile that has no neighbour


@dataclass(frozen=True)
class Pick:
    """One profile's fault. `strike` is a unit vector in space; to its right is downthrown."""

    values: Mapping[str, Any]
    point: Array
    space: Array
    strike: Array
    reach: float
    stub: Array
    in_degrees: bool

    @classmethod
    def of(cls, profile: Profile, row: Rows) -> Pick:
        values, point = row.values, np.asarray(row.coordinates)[0]
        plane = profile.route.plane(values["dist_m"])
        turn = math.radians(values["down_dir"] - 90 - plane.azimuth)
        direction = np.array([math.cos(turn), math.sin(turn)])
        depth = values["lower_m"] / 2 if values["method"] == "contact" else values["upper_m"]
        stub = plane.to_map(*np.outer(direction, _STUB * depth * np.array([-1.0, 1.0])))
        reach = _LONGEST_LINK * profile.route.length
        return cls(
            values,
            point,
            plane.origin,
            direction @ plane.axes,
            reach,
            stub,
            plane.ground.in_degrees,
        )


def trace_rows(picks: Sequence[Pick]) -> list[Rows]:
    return [_trace([picks[index] for index in chain]) for chain in _chains(picks)] if picks else []


def _chains(picks: Sequence[Pick]) -> Iterator[list[int]]:
    """Shortest links first. A link runs along both strikes, and keeps the same side down."""
    space = np.array([pick.space for pick in picks])
    gaps, neighbours = cKDTree(space).query(space, range(1, min(_NEIGHBOURS, len(picks)) + 1))
    following: dict[int, int] = {}
    preceding: dict[int, int] = {}
    for flat in np.argsort(gaps, axis=None, kind="stable"):
        start, end, gap = int(flat // gaps.shape[1]), int(neighbours.flat[flat]), gaps.flat[flat]
        one, other = picks[start], picks[end]
        if start in following or end in preceding or not 0 < gap <= max(one.reach, other.reach):
            continue
        link = (other.space - one.space) / gap
        if min(link @ one.strike, link @ other.strike, one.strike @ other.strike) > _ALIGNED:
            following[start], preceding[end] = end, start
    seen: set[int] = set()
    for index in sorted(range(len(picks)), key=preceding.__contains__):  # ring faults come last
        chain = []
        while index >= 0 and index not in seen:
            seen.add(index)
            chain.append(index)
            index = following.get(index, -1)
        if chain:
            yield chain


def _trace(chain: Sequence[Pick]) -> Rows:
    first = chain[0]
    points = np.array([pick.point for pick in chain])
    if len(chain) == 1:
        points = np.column_stack([first.stub, np.full(2, first.point[2])])
        verdict = remark("No neighbouring profile shows this fault, so only its strike is drawn.")
    else:
        verdict = remark(
            f"From line {first.values['line_id']} to line {chain[-1].values['line_id']}. Values "
            "are medians."
        )
    if first.in_degrees:
        points[:, 0] = nearest_longitude(points[:, 0], points[0, 0])
    doubtful = sum(pick.values["status"] != OK for pick in chain)
    if doubtful:
        verdict += doubt(
            f"{doubtful} of its {len(chain)} fault points are doubtful: see their notes."
        )
    if len({pick.values["dip_deg"] is None for pick in chain}) > 1:
        verdict += remark(
            "Where the dip is not resolved it follows the slab's edge, not the trace at the "
            "surface."
        )
    return Rows(TRACES, _shared(chain, verdict), points)


def _shared(chain: Sequence[Pick], verdict: Verdict) -> dict[str, Any]:
    values = {name: chain[0].values[name] for name in ("line_id", "part", "method")}
    for name in ("upper_m", "dip_deg", "throw_m"):
        known = [pick.values[name] for pick in chain if pick.values[name] is not None]
        values[name] = np.median(known) if 2 * len(known) > len(chain) else None
    types = {pick.values["fault_type"] for pick in chain} - {None}
    values["fault_type"] = types.pop() if len(types) == 1 else None
    return {**values, **verdict.values(), "profiles": len(chain)}
