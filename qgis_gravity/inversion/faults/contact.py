"""A basin's edge, fitted to a line or to the map about it, with intervals. See `step`."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array, rms
from ...units import GRAVITATIONAL_CONSTANT
from ..background.model import Background
from ..fitting.given import Given, Known
from ..fitting.intervals import (
    CRUST,
    TAIL,
    Account,
    Interval,
    likeliest,
    pooled,
    unsmoothed,
    weights_of,
)
from ..fitting.observations import CellReader, Observations
from ..fitting.posterior import Estimate, Prior, Problem, significance
from ..fitting.regional import RegionalBasis
from .joint import FaultFit
from .step import BEND, CHANGE, CONTRAST, FADING, THROW, TILT, UPPER, Step

_MOST_SAMPLES, _MOST_CELLS = 240, 420
_MOST_TILT = math.radians(82)
_VAGUEST_DIP = 20.0  # degrees: with a greater standard error, the data say nothing of the dip
_NEAR = 3.0  # half-widths: the ground, wells and outcrop within this of the step bear on it

#: The prior, as means and deviations. It is wide, since the step's width tells little else.
_UPPER, _THROW, _ROOT = (0.2, 0.6), (0.0, 1.5), (1.0, 0.8)
_POSITION, _ANGLE = 2.0, 0.8

#: In units of the scale, the upper depth of each start; and its tilt.
_STARTS = (0.15, -0.7), (0.15, 0.7), (0.6, 0.0)

#: The chances that a step is a plain one, and that it is only a change within the basement. The
#: rest have a face that bends, a fill that compacts, and a basement that changes too.
_PLAIN, _NO_THROW = 0.4, 0.15
_AT_SURFACE = 0.25  # the chance that the upper side crops out

#: g/cm3: how much the basement differs across a fault; and the mean and deviation of a change that
#: makes a step by itself, as at the edge of a granite.
_CHANGE, _LONE_CHANGE = 0.06, (0.1, 0.08)
_BEND = 1.0  # the deviation of BEND
_COMPACTION = 4000.0  # metres: a usual one, which sets the deviation of FADING if none is given
_HAIRLINE = math.log(1e-3)  # a THROW that is as good as none


@dataclass(frozen=True, eq=False)
class ContactFit(FaultFit):
    """A `FaultFit` whose `fault` holds the basement's depth on each side, and its face.

    The intervals are 95%, and an end that the data do not bound is infinite. `angle_interval` is
    None if the dip is not resolved. Depths are below the elevation `ground`. The other fields are
    as in `JointFaultFit` and `BodyFit`.
    """

    contrast: float
    ground: float
    upper_interval: Interval
    lower_interval: Interval
    throw_interval: Interval
    angle_interval: Interval | None
    significance: float
    relief: float
    background: Background
    residual: Array
    holes: int
    worst_miss: float


def fit_contact(
    line: Observations,
    read: CellReader | None,
    given: Given,
    samples: Observations,
    compaction: float | None = None,
    origin: float | None = None,
) -> ContactFit:
    """Fit the main step on a line, and then with its strike to the map if its cells can be `read`.

    The basement is taken to be denser than the fill. The result's curves are at the `samples`.
    """
    # The fill's own slab is an unknown level, so there is always a constant.
    order = None if given.order is None else max(given.order, 0)
    position, scale, rise = _main_step(line, 1 if order is None else min(order, 1))
    grounds = line.grounds[np.abs(line.along - position) <= max(_NEAR * scale, line.span / 8)]
    step = Step(scale, 1 if rise > 0 else -1, grounds.max(), origin is not None)
    hills, deepest = np.ptp(grounds) / scale / 2, math.log(CRUST / scale)
    prior = Prior.of(
        (position / scale, _POSITION) if origin is None else (origin / scale, 0.0),
        (_UPPER[0] + hills, _UPPER[1] + hills, 0.0, np.inf),
        (*_THROW, _HAIRLINE, deepest),
        (given.contrast.usual, 0.0),
        (0.0, _ANGLE, -_MOST_TILT, _MOST_TILT),
        (0.0, _ANGLE if read else 0.0, -_MOST_TILT, _MOST_TILT),
        (0.0, 0.0),  # BEND, FADING and CHANGE are held, until an account frees them
        (scale / compaction if compaction else 0.0, 0.0, 0.0, np.inf),
        (0.0, 0.0),
        (min(_ROOT[0], deepest - 1), _ROOT[1], -np.inf, deepest),
    )
    if given.top is not None:
        below = step.summit - line.nearest(position).grounds[0] if given.top else 0.0
        prior = prior.about(UPPER, (given.top + below) / scale)

    data = line.averaged(_MOST_SAMPLES)
    slab = abs(rise) / (2 * np.pi * GRAVITATIONAL_CONSTANT * math.exp(given.contrast.usual))
    background = Background.about(data, order, scale)
    problem = Problem.under(background, step.model(data), prior)
    starts = np.tile(prior.mean, (len(_STARTS), 1))
    starts[:, [UPPER, TILT]], starts[:, THROW] = _STARTS, math.log(slab / scale)
    best = min((problem.solve(each, 40) for each in starts), key=lambda each: each.cost)
    if read:
        cells = read(*line.ends, min(line.span / 4, 2 * _NEAR * scale))
        apart = (cells.along - position) / (_NEAR * scale)
        data = cells.spread_evenly(_MOST_CELLS, 1 / (1 + apart**2))
        background = Background.about(data, order, scale)
    known = _bearing_on(data, given.known)
    problem = Problem.under(background, step.model(data), prior, known and step.misses(known))
    best = problem.solve(best.parameters)
    for every in (False, False, True):
        # A fault wanders along its strike, which matters most where its gravity is steepest.
        background = best.likelier(background, np.abs(best.slopes[0]))
        problem = Problem.under(background, problem.model, prior, problem.known)
        accounts = list(_accounts(problem, best.parameters, given, compaction, scale, every))
        best = likeliest(accounts[:-1])
    if given.contrast.size:
        held = best.problem.prior.about(CONTRAST, given.contrast.usual)
        best = replace(best.problem, prior=held).solve(best.parameters)
    return _summarise(step, best, accounts, background, given, line, samples, known)


def _accounts(
    problem: Problem,
    start: Array,
    given: Given,
    compaction: float | None,
    scale: float,
    every: bool,
) -> Iterator[Account]:
    """The kinds of step that may explain the data: `every` one, or enough to size the noise by.

    The last has no throw.
    """

    def solved(prior: Prior, start: Array) -> Estimate:
        return replace(problem, prior=prior).solve(start, 15)

    for case in given.contrast.cases if every else [(given.contrast.usual, 0.0)]:
        plain = problem.prior.about(CONTRAST, *case)
        varied = plain.about(CHANGE, 0.0, _CHANGE).about(BEND, 0.0, _BEND)
        if compaction is None:
            varied = varied.about(FADING, 0.0, scale / _COMPACTION)
        for prior, chance in (plain, _PLAIN), (varied, 1 - _PLAIN - _NO_THROW):
            # A face that leans the other way can fit nearly as well, with other depths.
            for lean in (1, -1) if every else (1,):
                buried = solved(prior, np.where(np.arange(len(start)) == TILT, lean, 1) * start)
                yield Account(buried, chance * (1 - _AT_SURFACE) / 2)
                if every and given.top is None:
                    exposed = solved(prior.about(UPPER, 0.0), buried.parameters)
                    yield Account(exposed, chance * _AT_SURFACE / 2)
    lone = problem.prior.about(THROW, _HAIRLINE).about(CHANGE, *_LONE_CHANGE)
    start = np.where(np.arange(len(start)) == CHANGE, _LONE_CHANGE[0], start)
    yield Account(
        solved(lone, solved(lone, start).parameters), _NO_THROW * len(given.contrast.cases)
    )


def _bearing_on(data: Observations, known: Known | None) -> Known | None:
    """The holes within the window that is fitted."""
    if known is None:
        return None
    reach = max(float(np.abs(data.beside).max()), data.span / 10)
    is_near = (np.abs(known.across) <= reach) & (np.clip(known.along, *data.ends) == known.along)
    return known.thinned(is_near)


def _main_step(line: Observations, order: int) -> tuple[float, float, float]:
    """The place, the half-width and the rise of the arc tangent that explains most of the line."""
    line = line.averaged(200)
    basis = RegionalBasis(line, order)
    places = np.linspace(*line.ends, 81)[6:-6]
    widths = np.geomspace(max(line.spacing / 2, line.span / 200), line.span / 6, 14)
    steps = basis.remove(
        np.arctan((line.along - places[:, None]) / widths[:, None, None]) / np.pi, order
    )
    overlap = steps @ basis.remove(line.gravity, order)
    rises = overlap / np.maximum((steps**2).sum(axis=2), 1e-12)
    width, place = np.unravel_index(np.argmax(overlap * rises), rises.shape)
    return float(places[place]), float(widths[width]), float(rises[width, place])


def _summarise(
    step: Step,
    best: Estimate,
    accounts: list[Account],
    background: Background,
    given: Given,
    line: Observations,
    samples: Observations,
    known: Known | None,
) -> ContactFit:
    def measures(rows: Array) -> Array:
        upper, throw = step.depths(rows)
        return np.column_stack([upper, np.log(upper + throw), np.log(throw), rows[:, TILT]])

    own, may_be_level = measures(best.parameters[None])[0], weights_of(accounts)[-1] > TAIL
    uppers = pooled(accounts, measures).spanning(own)[0]
    ends = pooled(accounts[:-1], measures).spanning(own)
    (lowers, throws), tilts = np.exp(np.minimum(ends[1:3], 50)), ends[3]
    low, high = sorted(90 + step.side * np.degrees(np.clip(tilts, -_MOST_TILT, _MOST_TILT)))
    is_resolved = math.degrees(math.sqrt(best.spread[TILT, TILT])) < _VAGUEST_DIP
    fault = step.fault(best.parameters, step.summit)
    ground = line.nearest(fault.position_at(0.0 if is_resolved else fault.upper)).grounds[0]
    fault = step.fault(best.parameters, ground)
    uppers, lowers = (np.maximum(each - step.summit + ground, 0.0) for each in (uppers, lowers))
    if given.top is None:
        uppers[0] = unsmoothed(uppers[0], max(given.resolution, background.blur))
    if may_be_level:
        throws[0], lowers[0] = 0.0, uppers[0]
    if lowers[1] > min(
        background.data.span, CRUST
    ):  # so deep a side is no different from a regional
        lowers[1] = throws[1] = np.inf
    regional = background.regional(best.residual, samples)
    white = background.covariance.whiten(best.gravity[None])
    return ContactFit(
        fault,
        1 if background.order is None else background.order,
        regional,
        regional + step.gravity(best.parameters[None], samples)[0],
        rms(best.residual + background.level - background.regional(best.residual, background.data)),
        -math.exp(best.parameters[CONTRAST]),
        ground,
        (uppers[0], uppers[1]),
        (lowers[0], lowers[1]),
        (throws[0], throws[1]),
        (low, high) if is_resolved else None,
        significance(white[0], white[:0]),
        float(np.ptp(best.gravity)),
        background,
        best.residual,
        len(known.top) if known else 0,
        best.worst_miss,
    )
