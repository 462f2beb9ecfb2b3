"""The gravity of several bodies together, with derivatives, as `posterior` needs them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ..background.model import Background
from ..fitting.given import Known
from ..fitting.observations import Observations
from ..fitting.posterior import Estimate, Model, Prior, Problem
from ..fitting.products import product
from .known import misses_of
from .laminae import Laminae, laminae_gravity
from .solid import Form, Solid

_NUDGE = 1e-6


class Member(NamedTuple):
    """One of the bodies of a fit, as it now stands."""

    solid: Solid
    prior: Prior

    def at(self, parameters: Array) -> Member:
        return Member(Solid(self.solid.form, parameters), self.prior)

    def computed_as(self, form: Form) -> Member:
        return Member(Solid(form, self.solid.parameters), self.prior)


def body_model(form: Form, data: Observations) -> Model:
    """The attraction is differentiated exactly by the laminae's numbers, and those by the
    parameters in small steps, which costs little."""

    def model(parameters: Array) -> tuple[Array, Array]:
        stacks = form.stack(parameters + _NUDGE * np.eye(len(parameters) + 1, len(parameters), -1))
        numbers, stack = stacks.flat(), Laminae(*(each[0] for each in stacks))
        gravity, slopes = laminae_gravity(stack, data, True, form.precision)
        return gravity, product((numbers[1:] - numbers[0]) / _NUDGE, slopes)

    return model


def fit_together(
    members: Sequence[Member], background: Background, most_steps: int, known: Known | None = None
) -> tuple[list[Member], Estimate]:
    """The members after some steps, and the estimate of all their parameters.

    What is `known` is known of the first.
    """
    data, ends = background.data, np.cumsum([len(each.prior.mean) for each in members])
    models = [body_model(each.solid.form, data) for each in members]

    def model(parameters: Array) -> tuple[Array, Array]:
        parts = [each(own) for each, own in zip(models, np.split(parameters, ends))]
        return np.sum([part[0] for part in parts], axis=0), np.vstack([part[1] for part in parts])

    prior = members[0].prior.joined(*(each.prior for each in members[1:]))
    problem = Problem.under(background, model, prior, misses_of(members[0].solid.form, known))
    start = np.concatenate([each.solid.parameters for each in members])
    estimate = problem.solve(start, most_steps)
    moved = zip(members, np.split(estimate.parameters, ends))
    return [member.at(own) for member, own in moved], estimate
