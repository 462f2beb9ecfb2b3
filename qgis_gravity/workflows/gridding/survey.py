"""A survey's field, with its repeated stations averaged and its blunders set aside."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from ...arrays import Array, rms
from ...errors import InputError
from ...interruption import checkpoint, reporting_to, stage
from ...inversion.fitting.observations import excess_errors
from ...inversion.gridding.field import Field, choose_smoothing, fit_field
from ...inversion.gridding.kernels import fit_patch
from .peaks import Sphere, gravity_of, sphere_under

_FEWEST = 10
_SAME_PLACE = 0.002  # spacings
_NEIGHBOURS = 24  # that tell the usual miss about a station
_WITNESSES = 40  # that tell a body from a blunder: three rings of them
_TURNS = 3  # of looking for blunders, since a large one may hide a smaller

#: Times the usual error of its neighbours: from which a station is listed, and is left out
#: unless it stands on a body.
_SUSPECT, _BLUNDER = 5.0, 10.0


@dataclass(frozen=True)
class Survey:
    """`misses` is by how much each station exceeds what the other places predict, and `scores` that
    over the usual miss about it, allowing for how lonely it is. `spacing` is in metres.

    The gravity is the sum of the `level`, the `field` and the `spheres`. Those are the bodies under
    single stations, whose peaks a field that suits the rest of the survey would smooth away.
    """

    level: float
    field: Field
    spheres: list[Sphere]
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

    def at(self, places: Array) -> Array:
        """On the ground, whose height is taken from the nearest stations."""
        heights = np.zeros(len(places))
        if self.field.smoothing.uses_heights:
            apart, near = cKDTree(self.places).query(places, 8)
            weights = (
                1 / (apart + 1e-6 * self.spacing) - 0.999 / (apart[:, -1:] + 1e-6 * self.spacing)
            ) ** 2
            heights = (self.heights[near] * weights).sum(axis=1) / weights.sum(axis=1)
        smooth = self.field.at(np.column_stack([places, heights]) / self.spacing)
        return self.level + smooth + gravity_of(self.spheres, places)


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
    places: Array, values: Array, heights: Array | None, errors: Array | None = None
) -> Survey:
    """`places` are rows of ground metres."""
    errors = np.ones(len(values)) if errors is None else excess_errors(errors)
    spacing, level = spacing_of(places), float(np.median(values))
    ground = np.zeros(len(values)) if heights is None else heights
    points, values = np.column_stack([places, ground]) / spacing, values - level
    site, is_used = _sites(points[:, :2]), np.ones(len(values), dtype=bool)
    tree = cKDTree(places)
    near = tree.query(places, min(_NEIGHBOURS + 1, len(values)))[1]
    scores, misses, spread = np.ones((3, len(values)))

    def fitted(gravity: Array, turn: int) -> tuple[Field, Array, Array]:
        """The field; each used station's site; and what the other sites predict at each site."""
        which = np.unique(site[is_used], return_inverse=True)[1]
        weights = errors[is_used] ** -2
        *plan, means, own_errors = (
            np.bincount(which, weights * each[is_used]) / np.bincount(which, weights)
            for each in (*points.T, gravity, errors)
        )
        stations = np.column_stack(plan)
        smoothing = choose_smoothing(stations, means, own_errors, bool(np.ptp(ground)))
        with stage(turn / (_TURNS + 1), (turn + 1) / (_TURNS + 1)):
            field = fit_field(stations, means, own_errors, smoothing)
        return field, which, means - field.left_out

    for turn in range(_TURNS):
        field, which, predicted = fitted(values, turn)
        misses[is_used] = values[is_used] - predicted[which]
        if not is_used.all():
            with reporting_to(lambda _: None):  # this is too quick to count
                misses[~is_used] = values[~is_used] - field.at(points[~is_used])
        spread[is_used] = field.spread[which] / np.median(field.spread)
        sizes = np.abs(misses) / spread
        usual = np.maximum(np.percentile(sizes[near[:, 1:]], 68, axis=1), np.percentile(sizes, 68))
        scores = sizes / (usual + 1e-4 * np.ptp(values) + 1e-12)
        # A blunder makes its neighbours miss too, so only the worst of them is taken for one.
        is_worst = sizes >= np.where(is_used, sizes, 0.0)[near[:, :9]].max(axis=1)
        blunders = is_used & is_worst & (scores > _BLUNDER)
        is_witness, spheres = is_used & ~blunders, list[Sphere]()
        for index in np.flatnonzero(blunders):
            checkpoint()
            some = tree.query(places[index], min(_WITNESSES, len(values)))[1]
            some = np.append(index, some[is_witness[some]])
            precision = fit_patch(
                points[some], np.eye(len(some)), errors[some], field.smoothing
            ).weights
            rest = values[some] - gravity_of(spheres, places[some])
            sphere = sphere_under(places[some], rest - rest.mean(), precision, spacing)
            if sphere:
                spheres.append(sphere)
                blunders[index] = False
        if turn == _TURNS - 1 or not blunders.any() or len(predicted) - blunders.sum() < _FEWEST:
            break
        is_used &= ~blunders
    if spheres:
        field = fitted(values - gravity_of(spheres, places), _TURNS)[0]
    used = places[is_used], ground[is_used]
    return Survey(level, field, spheres, spacing, *used, misses, scores, is_used)


def _sites(plan: Array) -> Array:
    """A number for each station, which those at one place share."""
    step = _SAME_PLACE / 4  # rounding to it keeps the pairs few where a base was read many times
    unique, which = np.unique(step * np.round(plan / step), axis=0, return_inverse=True)
    pairs = cKDTree(unique).query_pairs(_SAME_PLACE, output_type="ndarray")
    links = coo_matrix((np.ones(len(pairs)), tuple(pairs.T)), (len(unique),) * 2)
    return connected_components(links, directed=False)[1][which.ravel()]
