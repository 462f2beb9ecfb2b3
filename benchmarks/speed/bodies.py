"""The fit of a body, against scipy's least squares and against release 0.2.0."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from unittest.mock import patch

import numpy as np
from scipy.optimize import least_squares

from qgis_gravity.arrays import Array
from qgis_gravity.inversion.fitting.posterior import Estimate, Prior, Problem
from qgis_gravity.workflows.bodies.job import BodyJob
from support.solids import prism_body

from ..accuracy.peers import harmonica_gravity
from ..report import real_data

BODIES = 6
_own_solve = Problem.solve


def _by_scipy(problem: Problem, start: Array, most_steps: int = 25) -> Estimate:
    """The same data, priors, bounds, background and derivatives, and a like rule for stopping."""
    prior, first = problem.prior, _own_solve(problem, start, 0)
    if not most_steps:
        return first
    free = prior.deviation > 0

    @lru_cache(maxsize=1)
    def at(*shifts: float) -> Estimate:
        parameters = prior.mean.copy()
        parameters[free] += prior.deviation[free] * shifts
        return problem.at(parameters)

    found = least_squares(
        lambda shifts: np.append(at(*shifts).white[0], shifts),
        first.shifts,
        lambda shifts: np.vstack([-at(*shifts).white[1:].T, np.eye(len(shifts))]),
        [(each - prior.mean)[free] / prior.deviation[free] + end for each, end in _ends(prior)],
        ftol=1e-3,
    )
    return at(*found.x)


def _ends(prior: Prior) -> list[tuple[Array, float]]:
    """The bounds, each with a margin that keeps a start on it feasible."""
    return [(prior.lower, -1e-9), (prior.upper, 1e-9)]


def body_fit() -> Iterator[Sequence[object]]:
    yield "Work", "Ours, each", "scipy, each", "Ratio", "Error in the top: ours", "scipy's"
    seconds, tops = np.zeros((2, BODIES)), np.zeros((2, BODIES))
    for seed in range(BODIES):
        truth = prism_body(seed, attraction=harmonica_gravity)
        for index, solve in enumerate((_own_solve, _by_scipy)):
            with patch.object(Problem, "solve", solve):
                started = time.process_time()
                tops[index, seed] = truth.scene.rows(BodyJob(truth.contrast))[0]["top_m"]
                seconds[index, seed] = time.process_time() - started
        tops[:, seed] /= truth.top
    ours, theirs = seconds.mean(axis=1)
    yield (
        "A body with its intervals, from the line to its rows",
        *(f"{each:.2f} s" for each in (ours, theirs)),
        f"{theirs / ours:.1f}x",
        *(f"{each:.1%}" for each in np.median(np.abs(tops - 1), axis=1)),
    )


#: Run by each release in turn. It prints the mean seconds of a fit, and of a first look.
_TIMING = """
import logging, sys, time
from qgis_gravity import fit_bodies
from qgis_gravity.workflows.bodies.job import BodyJob
from support.real_lines import REAL_LINES, real_job

logging.disable()
seconds, interpret = [], BodyJob.interpret

def timed(job, profile):
    times = [time.process_time()]
    for work in getattr(BodyJob, "glance", lambda *_: None), interpret:
        result = work(job, profile)
        times.append(time.process_time())
    seconds.append((times[2] - times[1], times[1] - times[0]))
    return result

BodyJob.interpret = timed
for case in REAL_LINES.values():
    real_job(fit_bodies, case, sys.argv[1])
print(*(sum(each) / len(each) for each in zip(*seconds)))
"""
_WITHOUT_NEIGHBOURS = "70d00a8"  # release 0.2.0


def real_lines() -> Iterator[Sequence[object]]:
    """Against the release that fitted a body alone, under a polynomial."""
    yield "Work", "Ours, each", "0.2.0, each", "Ratio"
    root = Path(__file__).resolve().parents[2]

    def timed(code: Path | str) -> list[float]:
        command = [sys.executable, "-c", _TIMING, str(real_data())]
        paths = {**os.environ, "PYTHONPATH": os.pathsep.join([str(code), str(root / "tests")])}
        return [*map(float, subprocess.check_output(command, cwd=code, env=paths).split())]

    with tempfile.TemporaryDirectory() as old:
        files = subprocess.check_output(["git", "archive", _WITHOUT_NEIGHBOURS], cwd=root)
        subprocess.run(["tar", "-x", "-C", old], input=files, check=True)
        before = timed(old)[0]
    for name, each in zip(("A line on a real grid", "The panel's first look at it"), timed(root)):
        yield name, f"{each:.2f} s", f"{before:.2f} s", f"{each / before:.2f} of its time"
