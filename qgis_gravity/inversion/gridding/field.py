"""The field of any number of stations, from overlapping patches that are blended together."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Array
from ...interruption import report
from .kernels import Patch, Smoothing, fit_patch, left_out_by_damping

#: Stations: that are fitted as one; in a leaf of a larger survey; and in the patch about a leaf.
_AS_ONE, _LEAF, _PATCH = 1500, 160, 480
_TRIALS, _TRIAL = 8, 350  # patches on which the smoothing is chosen, and their stations
_DEPTHS = 0.25, 0.5, 1.0, 2.0, 4.0, 8.0  # spacings
_DAMPINGS = 10.0 ** np.arange(-6, 3.1, 0.25)
_OVERLAP = 0.3  # of a leaf's size


@dataclass(frozen=True)
class Field:
    """`boxes` are the least and the greatest corner of each patch's own part of the map."""

    smoothing: Smoothing
    patches: list[Patch]
    boxes: Array
    left_out: Array
    spread: Array

    def at(self, points: Array) -> Array:
        """At rows of x, y and height, within a spacing or so of the stations' own box."""
        total, weight = np.zeros((2, len(points)))
        whole, order = (
            (self.boxes[:, 0].min(axis=0), self.boxes[:, 1].max(axis=0)),
            np.argsort(points[:, 0]),
        )
        within = np.clip(points[:, :2], *whole)
        along = within[order, 0]
        for done, (patch, (low, high)) in enumerate(zip(self.patches, self.boxes)):
            report(done / len(self.patches))
            margin = _OVERLAP * (high - low).min() + 1e-6
            some = order[
                np.searchsorted(along, low[0] - margin) : np.searchsorted(along, high[0] + margin)
            ]
            share = np.clip(
                np.minimum(within[some] - low, high - within[some]) / (2 * margin) + 0.5, 0, 1
            )
            blend = (share**2 * (3 - 2 * share)).prod(axis=1)
            some, blend = some[blend > 0], blend[blend > 0]
            for piece in np.array_split(np.arange(len(some)), len(some) // 2000 + 1):
                total[some[piece]] += blend[piece] * patch.at(points[some[piece]], self.smoothing)
            weight[some] += blend
        return total / weight


def choose_smoothing(stations: Array, values: Array, errors: Array, has_heights: bool) -> Smoothing:
    """That which best predicts each station from the others. Blunders count for no more than
    three times the usual error, or a few would smooth the whole map."""
    tree, count = cKDTree(stations[:, :2]), min(len(values), _TRIAL)
    trials = min(_TRIALS, -(-len(values) // _TRIAL))
    centres = stations[np.random.default_rng(0).choice(len(values), trials, replace=False), :2]
    groups = tree.query(centres, count)[1]
    kinds = [Smoothing(0.0, 0.0)]
    kinds += [Smoothing(depth, 0.0, uses) for depth in _DEPTHS for uses in {False, has_heights}]
    misses = np.abs(
        [
            np.hstack(
                [
                    left_out_by_damping(stations[each], values[each], errors[each], kind, _DAMPINGS)
                    for each in groups
                ]
            )
            for kind in kinds
        ]
    )
    most = 3 * np.percentile(misses, 90, axis=2).min() + 1e-300
    scores = (np.minimum(misses, most) ** 2).mean(axis=2)
    kind, damping = np.unravel_index(np.nanargmin(scores), scores.shape)
    return kinds[kind]._replace(damping=float(_DAMPINGS[damping]))


def fit_field(stations: Array, values: Array, errors: Array, smoothing: Smoothing) -> Field:
    plan = stations[:, :2]
    leaves = _leaves(plan, _LEAF if len(values) > _AS_ONE else _AS_ONE)
    tree, patches, (left_out, spread) = cKDTree(plan), [], np.zeros((2, len(values)))
    for done, (own, (low, high)) in enumerate(leaves):
        report(done / len(leaves))
        members = own
        if len(leaves) > 1:  # with the stations nearest to each part of its box, even across a gap
            probes = low + (high - low) * (np.indices((4, 4)).reshape(2, -1).T / 2 - 0.25)
            near = tree.query(probes, _PATCH // 4)[1].T.ravel()
            near = near[np.sort(np.unique(near, return_index=True)[1])]
            members = np.append(own, near[~np.isin(near, own)][: _PATCH - len(own)])
        patches.append(fit_patch(stations[members], values[members], errors[members], smoothing))
        left_out[own], spread[own] = (each[: len(own)] for each in patches[-1][-2:])
    return Field(smoothing, patches, np.array([box for _, box in leaves]), left_out, spread)


def _leaves(plan: Array, most: int) -> list[tuple[Array, Array]]:
    """The stations of each, and its box. A box is cut across, into two equal sets of them."""
    waiting, leaves = (
        [(np.arange(len(plan)), np.array([plan.min(axis=0) - 1, plan.max(axis=0) + 1]))],
        [],
    )
    while waiting:
        own, box = waiting.pop()
        if len(own) <= most:
            leaves.append((own, box))
            continue
        axis = int(np.argmax(np.ptp(plan[own], axis=0)))
        own, half = own[np.argsort(plan[own, axis], kind="stable")], len(own) // 2
        first, second = box.copy(), box.copy()
        first[1, axis] = second[0, axis] = plan[own[half - 1 : half + 1], axis].mean()
        waiting += [(own[:half], first), (own[half:], second)]
    return leaves
