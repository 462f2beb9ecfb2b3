"""A survey's field, with its repeated stations averaged and its blunders set aside."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import Callable

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from ...arrays import Array, rms
from ...errors import InputError
from .field import Field, choose_smoothing, fit_field

_FEWEST = 10
_SAME_PLACE = 0.002  # spacings
_NEIGHBOURS = 24

#: Times the usual error of its neighbours: from which a station is listed, and is left out.
_SUSPECT, _BLUNDER = 5.0, 10.0


@dataclass(frozen=True)
class Survey:
    """`misses` is by how much each station exceeds what the other places predict, and `scores` that
    over the usual miss about it, allowing for how lonely it is. `spacing` is in metres."""

    field: Field
    spacing: float
    places: Array
    heights: Array
    misses: Array
    scores: Array
    is_used: Array

    @property
    def is_suspect(self) -> Array:
        return (self.scores > _SUSPECT) | ~self.is_used

    @property
    def error(self) -> float:
        """The RMS of cross-validation."""
        return rms(self.misses[self.is_used])

    def at(self, places: Array, progress: Callable[[float], None] = lambda _: None) -> Array:
        """On the ground, whose height is taken from the nearest stations."""
        heights = np.zeros(len(places))
        if self.field.smoothing.uses_heights:
            apart, near = cKDTree(self.places).query(places, 8)
            weights = (
                1 / (apart + 1e-6 * self.spacing) - 0.999 / (apart[:, -1:] + 1e-6 * self.spacing)
            ) ** 2
            heights = (self.heights[near] * weights).sum(axis=1) / weights.sum(axis=1)
        return self.field.at(np.column_stack([places, heights]) / self.spacing, progress)


def spacing_of(places: Array) -> float:
    """The side of the square that each station would have if those of the surveyed area were spread
    evenly. Along roads, the distance between neighbours would be far less."""
    some = np.unique(places, axis=0)
    if len(some) < _FEWEST:
        raise InputError(
            f"Gridding needs {_FEWEST} stations at different places; found {len(some)}."
        )
    narrow, long = np.sqrt(np.maximum(np.linalg.eigvalsh(np.cov(some.T)), 0))
    if narrow < 0.01 * long:
        raise InputError(
            "The stations lie along one line, so they make no map. Use Interpret table."
        )
    rng = np.random.default_rng(0)
    tree, starts = cKDTree(some), some[rng.integers(len(some), size=2000)]
    reach = tree.query(starts, [min(len(some), 60)])[0] * rng.uniform(0, 1, (len(starts), 1)) ** 0.5
    angle = rng.uniform(0, 2 * np.pi, len(starts))
    probes = starts + reach * np.column_stack([np.cos(angle), np.sin(angle)])
    probes = probes[((probes >= some.min(axis=0)) & (probes <= some.max(axis=0))).all(axis=1)]
    return float(2.3 * np.median(tree.query(probes)[0]))


def fit_survey(
    places: Array,
    values: Array,
    heights: Array | None,
    progress: Callable[[float], None] = lambda _: None,
) -> Survey:
    """`places` are rows of ground metres."""
    spacing, level = spacing_of(places), float(np.median(values))
    ground = np.zeros(len(values)) if heights is None else heights
    points = np.column_stack([places, ground]) / spacing
    site, is_used = _sites(points[:, :2]), np.ones(len(values), dtype=bool)
    near = cKDTree(places).query(places, min(_NEIGHBOURS + 1, len(values)))[1]
    scores, misses, spread = np.ones((3, len(values)))
    for turn in range(3):
        kept, which = np.unique(site[is_used], return_inverse=True)
        means = [
            np.bincount(which, each[is_used]) / np.bincount(which)
            for each in (*points.T, values - level)
        ]
        stations = np.column_stack(means[:3])
        smoothing = choose_smoothing(stations, means[3], bool(np.ptp(ground)))
        field = fit_field(stations, means[3], smoothing, partial(_third, progress, turn))
        misses[is_used] = (values - level)[is_used] - (means[3] - field.left_out)[which]
        if not is_used.all():
            misses[~is_used] = (values - level)[~is_used] - field.at(points[~is_used])
        spread[is_used] = field.spread[which] / np.median(field.spread)
        sizes = np.abs(misses) / spread
        usual = np.maximum(np.percentile(sizes[near[:, 1:]], 68, axis=1), np.percentile(sizes, 68))
        scores = sizes / (usual + 1e-4 * np.ptp(values) + 1e-12)
        # A blunder makes its neighbours miss too, so only the worst of them is taken for one.
        is_worst = sizes >= (sizes * is_used)[near[:, :9]].max(axis=1)
        blunders = is_used & is_worst & (scores > _BLUNDER)
        if turn == 2 or not blunders.any() or len(kept) - blunders.sum() < _FEWEST:
            break
        is_used &= ~blunders
    patches = [each._replace(plane=each.plane + level * np.eye(3)[0]) for each in field.patches]
    field = replace(field, patches=patches)
    return Survey(field, spacing, places[is_used], ground[is_used], misses, scores, is_used)


def _third(progress: Callable[[float], None], turn: int, done: float) -> None:
    progress((turn + done) / 3)


def _sites(plan: Array) -> Array:
    """A number for each station, which those at one place share."""
    unique, which = np.unique(plan, axis=0, return_inverse=True)
    pairs = cKDTree(unique).query_pairs(_SAME_PLACE, output_type="ndarray")
    links = coo_matrix((np.ones(len(pairs)), tuple(pairs.T)), (len(unique),) * 2)
    return connected_components(links, directed=False)[1][which.ravel()]
