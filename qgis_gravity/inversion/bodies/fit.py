"""A body of finite size, fitted to the map about a line or to the line alone, with intervals."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product as combinations

import numpy as np

from ...arrays import Array, rms
from ...errors import InterpretationError
from ..background.covariance import Covariance
from ..background.model import Background
from ..fitting.given import Contrast, Given
from ..fitting.intervals import CRUST, Account, Interval, likeliest, pooled, unsmoothed
from ..fitting.observations import CellReader, Observations
from ..fitting.posterior import Estimate, Problem, linearised
from ..fitting.products import product
from .known import bearing_on, misses_of
from .model import Member, body_model
from .neighbours import significances
from .search import Scene, among_neighbours, first_look
from .solid import CONTRAST, THICKNESS, TOP, Form, Solid, areas
from .start import bump_of, dipping_sheet, tapered
from .unseen import at_other_contrasts, fits_as_well, least_base, tip_of_cupola
from .window import outside_by

RIVAL_NAMES = "shallowest top", "deepest top", "shallowest base", "deepest base"

#: The exponents of a flat, a round and a pointed roof or floor, and how common each is taken to be.
_ROOFS = {0.0: 0.45, 0.5: 0.45, 1.0: 0.1}
_FLOORS = {0.0: 0.5, 0.5: 0.4, 1.0: 0.1}
_LEEWAY = 0.1  # the deviation of each exponent

#: The chances that a lopsided anomaly is a dipping sheet's, and that the body under a lone profile
#: is only as long as it is wide. The second widens the intervals, and is never drawn.
_SHEET, _SHORT = 0.01, 0.3
_RARE = 0.1  # the chance under which a shape is a rare one
_STEPS = 10
_FEWEST_SAMPLES = 10


@dataclass(frozen=True, eq=False)
class BodyFit:
    """A body, and how sure it is. Depths are below the summit of its form.

    Attributes
    ----------
    rivals
        Other bodies that fit, as in `RIVAL_NAMES`.
    cells
        All the data about it, of which the `background` holds those that were fitted.
    residual
        What the bodies leave of those.
    significance
        The anomaly's strength in standard deviations of the background at its own wavelengths.
    holes, worst_miss
        How many wells and points of outcrop bear on it, and its greatest miss in standard errors.
    held_under
        On hills, the place below which a given top was measured.
    """

    solid: Solid
    top_interval: Interval
    base_interval: Interval
    volume_interval: Interval
    rivals: tuple[Solid, ...]
    neighbours: tuple[Solid, ...]
    cells: Observations
    background: Background
    residual: Array
    significance: float
    holes: int
    worst_miss: float
    held_under: Array | None

    @cached_property
    def peak(self) -> float:
        """The range of its own gravity, in mGal."""
        return float(np.ptp(self.solid.gravity(self.background.data)))

    @cached_property
    def rmse(self) -> float:
        """Of what the bodies and the regional leave, over the body and its flanks."""
        data, background = self.background.data, self.background
        left = self.residual + background.level - background.regional(self.residual, data)
        apart = outside_by(self.solid.widest, data.along, data.beside)
        return rms(left[apart <= max(self.solid.flank, apart.min())])

    def surroundings(self, points: Observations) -> Array:
        """The regional, with the neighbours' gravity."""
        regional = self.background.regional(self.residual, points)
        return regional + sum(each.gravity(points) for each in self.neighbours)


def fit_body(line: Observations, read: CellReader | None, given: Given) -> BodyFit:
    """Fit the main anomaly on a line. See `solid` for the shape, and `intervals` for its doubts.

    Without the map's cells to `read`, the body is a section, endless across the line.
    """
    if len(line) < _FEWEST_SAMPLES and not read:
        raise InterpretationError(
            f"Only {len(line)} samples hold gravity, and a body needs at least {_FEWEST_SAMPLES}."
        )
    scene, cells = first_look(line, read, given)
    scene = among_neighbours(scene, cells)
    known = bearing_on(scene.target.solid, given.known)
    middle = cells.nearest(*bump_of(scene.target.solid)[:2])
    target = scene.target if given.top is None else _held_at(scene.target, given.top, middle)
    scene = scene.refitted([target, *scene.members[1:]], known)

    form, data = target.solid.form, scene.background.data
    problem, others = _alone(scene)
    problem = replace(problem, known=misses_of(form, known))
    accounts = _accounts(problem, scene.target, given.contrast)
    sheet = dipping_sheet(scene.target, data)
    if sheet:
        leaning = replace(problem, prior=sheet.prior).solve(sheet.solid.parameters, 3 * _STEPS)
        accounts.append(Account(leaning, _SHEET))
    best = _drawn(accounts, form, given.contrast, known is not None)
    if not form.on_map:
        short = replace(problem, model=body_model(replace(form, elongation=1.0), data))
        accounts += _accounts(short, scene.target, given.contrast, _SHORT / (1 - _SHORT))
    pool = pooled(accounts, lambda rows: _measures(form, rows))

    solid = Solid(form, best.parameters)
    alike = [solid, *at_other_contrasts(solid, best, data, given.contrast)]
    ends = pool.spanning(_measures(form, np.array([each.parameters for each in alike])))
    (top_lo, top_hi), (bases, volumes) = ends[0], np.exp(np.minimum(ends[1:], 50))
    if given.top is None:
        top_lo = min(top_lo, tip_of_cupola(solid, best, data))
        top_lo = unsmoothed(top_lo, max(given.resolution, scene.background.blur))
    else:
        top_lo = top_hi = solid.top
    bases[0] = min(bases[0], least_base(solid, best, data, top_lo))
    if known and known.meets.any():
        top_hi = max(min(top_hi, form.summit - np.nanmax(known.top)), 0.0)
        top_lo, bases[0] = min(top_lo, top_hi), max(bases[0], form.summit - np.nanmin(known.lowest))
    return BodyFit(
        solid,
        (top_lo, top_hi),
        (bases[0], bases[1] if bases[1] < min(cells.extent, CRUST) else math.inf),
        (volumes[0], volumes[1]),
        tuple(Solid(form, each) for each in pool.models[:2].reshape(4, -1)),
        tuple(each.solid for each in scene.members[1:]),
        cells,
        scene.background,
        best.residual - others,
        float(significances(*scene)[0]),
        len(known.top) if known else 0,
        best.worst_miss,
        middle.places[0] if given.top and form.relief else None,
    )


def _held_at(target: Member, top: float, middle: Observations) -> Member:
    """With its top so far below the ground at its `middle`. A top of 0 follows the ground."""
    form = target.solid.form
    below = form.summit - middle.grounds[0] if top else 0.0
    return Member(target.solid, target.prior.about(TOP, (top + below) / form.scale))


def _alone(scene: Scene) -> tuple[Problem, Array]:
    """The target's problem, with what is not known of its neighbours counted as noise.

    That is exact while they are linear in their parameters, and makes each further fit cheap. Their
    change from their priors' mean is left in its gravity, and is returned too.
    """
    (solid, prior), joint, data = scene.target, scene.estimate, scene.background.data
    own = np.count_nonzero(prior.deviation)
    slopes = joint.slopes[own:]
    change = joint.shifts[own:] @ slopes
    covariance = Covariance.of(scene.background.beside_target + product(slopes.T, slopes))
    gravity = joint.residual + solid.gravity(data) + change
    return Problem(gravity, covariance, body_model(solid.form, data), prior), change


def _accounts(
    problem: Problem, target: Member, contrast: Contrast, chance: float = 1.0
) -> list[Account]:
    """A fit for each kind of roof and floor, and each part of the contrast's range.

    Those that reach below the crust are dropped, unless all do.
    """
    form, (usual, *others), accounts = target.solid.form, contrast.cases, []
    for roof, floor in combinations(_ROOFS, _FLOORS):
        prior = problem.prior.about(CONTRAST, *usual)
        prior = prior.about(form.roofs, roof, _LEEWAY).about(form.floors, floor, _LEEWAY)
        estimate = replace(problem, prior=prior).solve(tapered(target.solid, roof, floor), _STEPS)
        accounts.append(Account(estimate, chance * _ROOFS[roof] * _FLOORS[floor]))
    # To save time, a rare shape is tried at the other contrasts only if it fits best.
    best = likeliest(accounts)
    likely = [each for each in accounts if each.chance > _RARE * chance or each.estimate is best]
    for case, (estimate, odds) in combinations(others, likely):
        prior = estimate.problem.prior.about(CONTRAST, *case)
        start = estimate.parameters.copy()
        start[[CONTRAST, THICKNESS]] += np.array([1, -1]) * (case[0] - start[CONTRAST])
        accounts.append(Account(replace(problem, prior=prior).solve(start, _STEPS), odds))
    return [
        each for each in accounts if not Solid(form, each[0].parameters).leaves_crust
    ] or accounts


def _drawn(accounts: list[Account], form: Form, contrast: Contrast, is_drilled: bool) -> Estimate:
    """The likeliest at the given contrast.

    With none given, a smoothed map favours too great a one. So unless holes have their say, it is
    no greater than the usual one, if that gives the same anomaly.
    """
    ranked = [_at_its_base(form, each) for each in accounts]
    best = likeliest(ranked)
    if not contrast.size and (is_drilled or best.parameters[CONTRAST] < contrast.usual):
        return best
    usual = [
        each for each in ranked if each.estimate.problem.prior.mean[CONTRAST] == contrast.usual
    ]
    start = likeliest(usual or ranked)
    prior = start.problem.prior.about(CONTRAST, contrast.usual)
    held = replace(start.problem, prior=prior).solve(start.parameters)
    solid = Solid(form, held.parameters)
    is_possible = not (solid.leaves_crust or solid.is_bottomless)
    return held if contrast.size or (is_possible and fits_as_well(held, best)) else best


def _at_its_base(form: Form, account: Account) -> Account:
    """With its chance as a density in the base's logarithm, which is what one drawing needs.

    A keel would otherwise be drawn only because its depth is so little known.
    """
    estimate = account.estimate
    rates = linearised(lambda rows: np.log(form.depths(rows)[1]), estimate.parameters)[1]
    return Account(estimate, account.chance / math.sqrt(rates @ estimate.spread @ rates))


def _measures(form: Form, rows: Array) -> Array:
    """The top, and the logarithms of the base and of the volume."""
    stacks, (top, base) = form.stack(rows), form.depths(rows)
    masses = (areas(stacks.x, stacks.y) * np.abs(stacks.load)).sum(axis=1)
    return np.column_stack([top, np.log(base), np.log(masses) - rows[:, CONTRAST]])
