"""A density model beside SimPEG's sparse inversion, and on large maps.

Each run has a process of its own, whose CPU time and peak memory are given.
"""

from __future__ import annotations

import io
import logging
import multiprocessing
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stdout
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Callable

import numpy as np

from qgis_gravity.arrays import Array, rms
from qgis_gravity.density.forward import Heights
from qgis_gravity.density.invert import invert
from qgis_gravity.density.mesh import Mesh
from qgis_gravity.density.survey import Survey
from support.physics import bell, noise, prisms_gravity

_CELL, _NOISE, _BOUND = 250.0, 0.05, 0.3
_MESH = Mesh.graded((61, 61), (_CELL, _CELL), 3800.0)

#: A stock, a tabular body and a cube, as prisms; and their contrasts.
_BLOCKS = np.array(
    [
        [-4600, -3100, 2100, 3600, -2600, -600],
        [1400, 4600, 1100, 3900, -1300, -700],
        [-1400, 900, -4900, -2600, -2200, -900],
    ]
)
_CONTRASTS = np.array([0.3, -0.25, 0.28])
_EAST, _NORTH = np.meshgrid(*[(np.arange(61) - 30) * _CELL] * 2)


def _ours(gravity: Array) -> tuple[Array, float]:
    survey = Survey(gravity, _MESH.steps, Heights.level(_MESH.shape))
    found = invert(survey, (-_BOUND, _BOUND), _MESH.depth, _NOISE)
    return found.contrast, found.rmse


def _simpeg(gravity: Array) -> tuple[Array, float]:
    """With the directives and the norms of SimPEG's tutorial on sparse gravity inversion."""
    import discretize
    import simpeg
    from simpeg.potential_fields import gravity as physics

    logging.getLogger("SimPEG").setLevel(logging.ERROR)
    sides = [np.full(61, _CELL), np.full(61, _CELL), _MESH.thicknesses[::-1]]
    mesh = discretize.TensorMesh(sides, "CCN")
    places = np.column_stack([_EAST.ravel(), _NORTH.ravel(), np.full(_EAST.size, 0.1)])
    survey = physics.Survey(physics.SourceField([physics.Point(places, components="gz")]))
    identity = simpeg.maps.IdentityMap(nP=mesh.n_cells)
    model = physics.Simulation3DIntegral(mesh, survey=survey, rhoMap=identity, engine="choclo")
    data = simpeg.data.Data(survey, dobs=-gravity.ravel(), noise_floor=_NOISE)  # its gz is upward
    problem = simpeg.inverse_problem.BaseInvProblem(
        simpeg.data_misfit.L2DataMisfit(data=data, simulation=model),
        simpeg.regularization.Sparse(mesh, mapping=identity, norms=[0, 2, 2, 2]),
        simpeg.optimization.ProjectedGNCG(
            maxIter=100, lower=-_BOUND, upper=_BOUND, maxIterLS=20, cg_maxiter=10, cg_rtol=1e-3
        ),
    )
    directives = [
        simpeg.directives.UpdateIRLS(f_min_change=1e-4, max_irls_iterations=30),
        simpeg.directives.UpdateSensitivityWeights(every_iteration=False),
        simpeg.directives.BetaEstimate_ByEig(beta0_ratio=1.0, random_seed=0),
        simpeg.directives.UpdatePreconditioner(),
    ]
    found = simpeg.inversion.BaseInversion(problem, directives).run(np.full(mesh.n_cells, 1e-4))
    return found.reshape(-1, 61, 61)[::-1], rms(model.dpred(found) + gravity.ravel())


def _large(side: int) -> tuple[int, float]:
    """Spheres of both signs, as close together on a map of any size."""
    rng = np.random.default_rng(0)
    east, north = np.meshgrid(*[np.arange(side) * _CELL] * 2)
    gravity = noise(rng, east.shape, _NOISE, 1.5) + 1e-4 * east
    for x, y in rng.uniform(0, east.max(), (side**2 // 1600, 2)):
        peak = rng.uniform(2, 5) * rng.choice([-1, 1])
        gravity += bell("sphere", np.hypot(east - x, north - y), rng.uniform(1500, 3000), peak)
    found = invert(Survey(gravity, _MESH.steps, Heights.level(east.shape)), (-_BOUND, _BOUND))
    return found.contrast.size, found.rmse


def _measured(work: Callable[[Any], Any], given: Any, imports: Sequence[str]) -> tuple[Any, ...]:
    for name in imports:
        __import__(name)
    started = time.process_time()
    with redirect_stdout(io.StringIO()):
        result = work(given)
    # Unlike ru_maxrss, this does not start from the parent's peak.
    peak = Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]
    return *result, time.process_time() - started, int(peak) / 1000


def _apart(work: Callable[[Any], Any], given: Any, *imports: str) -> tuple[Any, ...]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measured, work, given, imports).result()


def _errors(contrast: Array) -> Array:
    """Mean errors in the blocks' tops, bases and masses. 5% of the mass lies beyond each end."""
    errors = []
    for block, truth in zip(_BLOCKS.reshape(-1, 3, 2), _CONTRASTS):
        near = np.hypot(_EAST - block[0].mean(), _NORTH - block[1].mean()) < 3000
        sheets = np.maximum(np.sign(truth) * contrast[:, near], 0).sum(axis=1) * _MESH.thicknesses
        above = np.cumsum([0.0, *sheets]) * _CELL**2
        ends = np.interp(np.array([0.05, 0.95]) * above[-1], above, _MESH.edges)
        true_ends = np.interp([0.05, 0.95], [0, 1], -block[2, ::-1])
        errors.append([*(ends / true_ends), above[-1] / abs(truth * np.diff(block).prod())])
    return np.abs(np.array(errors) - 1).mean(axis=0)


def density_peer() -> Iterator[Sequence[object]]:
    """SimPEG solves for no regional, so the map has none."""
    cells = f"61 x 61 x {len(_MESH.middles)} cells"
    yield cells, "Time", "Peak memory", "Misfit (mGal)", "Error: top", "Base", "Mass"
    gravity = prisms_gravity(_EAST, _NORTH, _BLOCKS, _CONTRASTS)
    gravity += noise(np.random.default_rng(0), gravity.shape, _NOISE)
    runs = {"Ours": _apart(_ours, gravity)}
    if find_spec("simpeg"):
        runs["SimPEG"] = _apart(_simpeg, gravity, "simpeg.potential_fields", "choclo")
    for name, (contrast, misfit, seconds, memory) in runs.items():
        errors = (f"{each:.0%}" for each in _errors(contrast))
        yield name, f"{seconds:.2f} s", f"{memory:.0f} MB", f"{misfit:.3f}", *errors
    if len(runs) > 1:
        ratios = np.divide(runs["SimPEG"][2:], runs["Ours"][2:])
        yield "Ratio", *(f"{each:.0f}x" for each in ratios), *[""] * 4


def density_scaling() -> Iterator[Sequence[object]]:
    yield "Map", "Cells in the model", "Time", "Peak memory", "Misfit (mGal)"
    for side in (158, 500):
        cells, misfit, seconds, memory = _apart(_large, side)
        yield (
            f"{side} x {side}",
            f"{cells:,}",
            f"{seconds:.1f} s",
            f"{memory:.0f} MB",
            f"{misfit:.3f}",
        )
