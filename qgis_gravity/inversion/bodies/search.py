"""Finding the target, its neighbours and their background, each in the light of the others."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ..background.model import Background
from ..fitting.given import Given, Known
from ..fitting.observations import CellReader, Observations
from ..fitting.posterior import Estimate
from .model import Member, fit_together
from .neighbours import distinct, further_bumps
from .solid import HARMONICS
from .start import Bump, bell, bump_of, gauge_of, main_bump, rescaled, starts_from, under
from .window import cells_about, most_telling

#: How many readings are fitted: to place the target; to find its neighbours; and to measure it.
#: The cost grows as their cube, and more than these add little.
_ROUGH_CELLS, _EVEN_CELLS, _FINE_CELLS, SECTION_SAMPLES = 260, 450, 600, 240

_FIRST_REACH = 4.0  # half-widths
_GROWTH = 1.2  # a body that grows by less than this factor has settled in its window
_STEPS = 10


class Scene(NamedTuple):
    """The target comes first among the `members`, whose joint fit is the `estimate`."""

    members: list[Member]
    estimate: Estimate
    background: Background

    @classmethod
    def of(cls, members: list[Member], data: Observations, order: int | None) -> Scene:
        """The bodies as they stand, over the background that they leave in these data."""
        target = members[0].solid
        background = Background.about(data, order, target.form.scale)
        return _fitted(members, replace(background, gauge=gauge_of(target, data)), 0)

    @property
    def target(self) -> Member:
        return self.members[0]

    def regional(self, points: Observations) -> Array:
        return self.background.regional(self.estimate.residual, points)

    def refitted(self, members: list[Member] | None = None, known: Known | None = None) -> Scene:
        return _fitted(members or self.members, self.background, _STEPS, known)


def _fitted(
    members: list[Member], background: Background, most_steps: int, known: Known | None = None
) -> Scene:
    """The bodies under the present background, and then the background under them."""
    members, estimate = fit_together(members, background, most_steps, known)
    return Scene(members, estimate, estimate.likelier(background, np.abs(estimate.gravity)))


def first_look(
    line: Observations, read: CellReader | None, given: Given
) -> tuple[Scene, Observations]:
    """The body under the line's main anomaly, with no neighbour yet; and the data about it."""
    order, bump = given.order, _target_bump(line, read, given)
    cells = data = line.averaged(SECTION_SAMPLES)
    if read:
        reach = _FIRST_REACH * bump.half_width
        cells = read(bump.along - reach, bump.along + reach, reach)
        apart = np.hypot(cells.along - bump.along, cells.beside) / bump.half_width
        data = cells.spread_evenly(_ROUGH_CELLS, 1 / (1 + apart**2))
    target = under(bump, data, (given.contrast.usual, 0.0), False)
    target = target.computed_as(target.solid.form.coarse())
    scene = Scene.of([target], data, order)
    starts = starts_from(target, bump, data)
    fits = [fit_together([each], scene.background, 2 * _STEPS) for each in starts]
    scene = scene.refitted(min(fits, key=lambda fit: fit[1].deviance())[0])
    for _ in range(3):  # a long body draws the window out along itself
        solid = scene.target.solid
        if read:
            cells = cells_about(solid, read)
            data = most_telling(cells, [solid], _ROUGH_CELLS)
        target = rescaled(scene.target, bump_of(solid), data)
        scene = Scene.of([target.computed_as(target.solid.form.coarse())], data, order).refitted()
        if scene.target.solid.axes[0] < _GROWTH * solid.axes[0]:
            break
    return scene, cells


def _target_bump(line: Observations, read: CellReader | None, given: Given) -> Bump:
    """Gravity that follows the ground may hide the anomaly, or may be that of a body in a hill. So
    it is sought both with and without that, and the map says which bump stands out more."""
    order = 1 if given.order is None else min(given.order, 1)
    plain = main_bump(line, order, given.sign)
    if not (read and np.ptp(line.grounds)):
        return plain
    cells = read(*line.ends, line.span / 2).spread_evenly(_EVEN_CELLS)
    background = Background.about(cells, None, line.span)
    left = cells.gravity - background.level
    background = background.alone(left)
    level = replace(line, gravity=line.gravity - background.hill_gradient(left) * line.grounds)

    def score(bump: Bump) -> float:
        curve = bump.peak * bell(((cells.places - bump[:2]) ** 2).sum(axis=1) / bump.half_width**2)
        own, data = background.covariance.whiten(np.array([curve, left]))
        return float(own @ data / np.linalg.norm(own))

    return max(plain, main_bump(level, order, given.sign), key=score)


def among_neighbours(scene: Scene, cells: Observations) -> Scene:
    """A background of its own likeliest size would swallow the neighbours, and hide the target's
    flanks with them. So they are found, and first fitted, under a stiff one."""
    target, order = scene.target, scene.background.order
    form, own = target.solid.form, bump_of(target.solid)
    data = cells.spread_evenly(_EVEN_CELLS)
    stiff = Background.about(data, order, form.scale).stiff(abs(own.peak))
    contrast = np.log(abs(target.solid.contrast)), 0.0
    others = [under(each, data, contrast, True) for each in further_bumps(target.solid, own, stiff)]
    members = fit_together([target, *others], stiff, _STEPS)[0] if others else [target]
    members[0] = members[0].computed_as(form.fine())
    data = most_telling(cells, [each.solid for each in members], _FINE_CELLS)
    scene = Scene.of(members, data, order).refitted()
    return scene._replace(members=[_as_ragged_as_seen(scene), *distinct(*scene)[1:]])


def _as_ragged_as_seen(scene: Scene) -> Member:
    """The target, with the prior of its outline's harmonics sized as a background's layers are.

    One that is wider than the outline needs would favour a deep body, on which no harmonic shows.
    """
    solid, prior = scene.target
    harmonics = list(range(HARMONICS, solid.form.count))
    usual = prior.deviation[harmonics]
    shown = np.sum((solid.parameters[harmonics] / usual) ** 2)
    resolved = np.sum(1 - np.diag(scene.estimate.spread)[harmonics] / usual**2)
    return Member(solid, prior.about(harmonics, 0.0, usual * np.sqrt((shown + 1) / (resolved + 1))))
