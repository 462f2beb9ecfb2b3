"""The commands that make a density model, find bodies with one, and cut one."""

from __future__ import annotations

from argparse import Namespace
from functools import partial
from typing import Any

from ..layers.density import MODEL_CELLS
from ..standalone.density import run_cut, staged_findings, write_density
from ..standalone.runs import job_of
from ..workflows.density.outputs import Destinations
from ..workflows.density.settings import DENSITY_JOB, FIND_JOB
from ..workflows.shared.settings import JobType
from .maps import reading_of
from .progress import LOG
from .results import check_results, print_results, write_results


def execute(args: Namespace) -> None:
    {"density": _invert, "find": _find, "cut": _cut}[args.command](args)


def _invert(args: Namespace) -> None:
    files = Destinations(args.output, args.regional_grid, args.residual_grid, args.export)
    job_in = partial(job_of, DENSITY_JOB, _settings(DENSITY_JOB, args), LOG)
    sources = [args.wells, args.outcrop]
    write_density(args.grid, files, job_in, sources, args.extent, LOG, **_reading(args))
    for path in filter(None, files):
        LOG.info(f"Wrote {path}.")


def _find(args: Namespace) -> None:
    inputs, files = [args.grid, args.dem], Destinations(args.voxels)
    check_results(args, FIND_JOB.layers, inputs)
    job = job_of(FIND_JOB, _settings(FIND_JOB, args), LOG, None)
    with staged_findings(args.grid, files, job, args.extent, LOG, **_reading(args)) as found:
        if args.sections and not found[0].rows:
            LOG.warn(f"There is no body to draw, so {args.sections} was not written.")
            args.sections = None
        write_results(args, found[0], inputs, found[1])
    if files.model:
        LOG.info(f"Wrote {files.model}.")
    print_results(args, found[0])


def _cut(args: Namespace) -> None:
    inputs = [args.voxels, args.lines, args.dem]
    check_results(args, [MODEL_CELLS], inputs)
    names = "id_field", "layer", "lines_crs", "dem", "dem_units"
    reading = {name: getattr(args, name) for name in names}
    results = run_cut(args.lines, args.voxels, LOG, **reading)
    write_results(args, results, inputs)
    print_results(args, results)


def _settings(job: JobType, args: Namespace) -> dict[str, Any]:
    return {each.name: getattr(args, each.name) for each in job.settings}


def _reading(args: Namespace) -> dict[str, Any]:
    return {**reading_of(args), "dem": args.dem, "dem_units": args.dem_units}
