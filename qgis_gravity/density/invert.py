"""From a map to a model of density contrast and a regional."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

import numpy as np
from scipy import ndimage

from ..arrays import Array, rms
from ..interruption import stage
from ..inversion.fitting.intervals import CRUST
from .forward import Heights, gravity_of
from .mesh import Mesh
from .solver import Held, Solver
from .survey import Survey

#: The regional's sources lie this many times as deep as the model reaches.
_BELOW = 1.5

#: The depths that are tried, as shares of the map's width, on a map of about so many cells.
_DEPTHS, _TRIAL_CELLS = (0.25, 0.65), 1600

#: The deeper model is taken only if the share of its own gravity that it cancels is less by this
#: factor. One that merely swallows a source of the regional gains a little too.
_CLEARLY = 0.75

#: Each change of prices, and the rounds after it. Relief is allowed for between spells.
_COMPACT = (
    (None, 45),
    (Solver.allow_for_widths, 30),
    (Solver.favour_compact, 15),
    (Solver.favour_compact, 30),
)
_SMOOTH, _SPELL = (*_COMPACT, (Solver.favour_smooth, 45)), 15
_TRIAL_ROUNDS = 40, 20, 20

#: In cells: how far into a gap the shallowest layer is given. A deeper one is given further in.
_INTO_GAP = 1.5


@dataclass(frozen=True, eq=False)
class Inversion:
    """
    Attributes
    ----------
    contrast
        In g/cm3, by layer, row and column. It is NaN where a cell is far from any data.
    gravity, regional
        In mGal: of the model, and of all that is deeper or off the map. With the `misfit` they add
        up to the survey's, and like it the regional is NaN in a gap.
    noise
        The RMS misfit that was aimed at.
    """

    mesh: Mesh
    contrast: Array
    gravity: Array
    regional: Array
    misfit: Array
    noise: float
    bounds: tuple[float, float]

    @property
    def rmse(self) -> float:
        return rms(self.misfit[np.isfinite(self.misfit)])


def invert(
    survey: Survey,
    bounds: tuple[float, float],
    depth: float | None = None,
    noise: float | None = None,
    is_compact: bool = True,
    held_in: Callable[[Mesh, Array], Held] | None = None,
) -> Inversion:
    """A model between these `bounds` of contrast, of which the first is at most 0 and the second
    at least 0. By default the map decides the `depth` and the `noise`.

    `held_in` gives the cells that are known, from the mesh and a first model on it.
    """
    noise = noise or survey.noise()
    with stage(0.0, 0.1):
        reach = _likeliest_reach(survey, max(-bounds[0], bounds[1]), noise, depth)
    mesh = Mesh.graded(survey.gravity.shape, survey.steps, depth or min(reach, CRUST))
    heights, solver = survey.heights, _solver(survey, mesh, bounds, noise, reach)
    level = Heights.level(mesh.shape, _clearance(survey))
    turns = _COMPACT if is_compact else _SMOOTH
    ends = np.linspace(0.1, 1.0, sum(count for _, count in turns) // _SPELL + 1).tolist()
    for turn, (reprice, count) in enumerate(turns):
        if turn == 1 and held_in:
            solver.hold(held_in(mesh, solver.contrast))
        if reprice:
            reprice(solver)
        for _ in range(count // _SPELL):
            with stage(ends.pop(0), ends[0]):
                solver.run(_SPELL)
            if not heights.is_level:
                model = solver.contrast
                solver.allow_for(gravity_of(mesh, model, heights) - gravity_of(mesh, model, level))

    apart = ndimage.distance_transform_edt(~survey.known, mesh.steps)
    is_far = apart > mesh.edges[:-1, None, None] + _INTO_GAP * max(mesh.steps)
    contrast = np.where(is_far, np.float32(np.nan), solver.contrast)
    gravity, misfit = gravity_of(mesh, np.nan_to_num(contrast), heights), solver.misfit()
    regional = survey.gravity - gravity - misfit
    return Inversion(mesh, contrast, gravity, regional, misfit, noise, bounds)


def _likeliest_reach(survey: Survey, contrast: float, noise: float, given: float | None) -> float:
    """The depth that parts the model from the regional: that whose model cancels least of its own
    gravity. It is no less than a `given` depth, at which the model itself then stops.

    Too shallow a regional takes the broad part of an anomaly, and side lobes of the other sign
    make up for that. Too deep a one is left to the model, as masses of both signs.
    """
    reaches = sorted({max(float(f"{share * survey.width:.2g}"), given or 0.0) for share in _DEPTHS})
    if len(reaches) == 1:
        return reaches[0]
    coarse, best, least = survey.coarsened(_TRIAL_CELLS), 0.0, np.inf
    level = Heights.level(coarse.gravity.shape, _clearance(coarse))
    for index, depth in enumerate(reaches):
        mesh = Mesh.graded(coarse.gravity.shape, coarse.steps, given or min(depth, CRUST))
        solver = _solver(coarse, mesh, (-contrast, contrast), noise, depth)
        for turn, count in enumerate(_TRIAL_ROUNDS):
            if turn:
                solver.favour_compact()
            with stage(index / len(reaches), index / len(reaches)):
                solver.run(count)
        net, gross = (
            rms(gravity_of(mesh, each, level)[coarse.known])
            for each in (solver.contrast, np.abs(solver.contrast))
        )
        cancelled = max(1 - net / gross, 0.0) if gross else 0.0
        if cancelled < _CLEARLY * least:
            best, least = depth, cancelled
    return best


def _solver(
    survey: Survey, mesh: Mesh, bounds: tuple[float, float], noise: float, reach: float
) -> Solver:
    clearance = _clearance(survey)
    return Solver(mesh, survey.gravity, survey.trends, noise, bounds, clearance, _BELOW * reach)


def _clearance(survey: Survey) -> float:
    """Where it varies, one of the least: a fit that expects too smooth a map would be unstable."""
    return float(np.percentile(survey.heights.clearance[survey.known], 10))
