"""What each command does."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from contextlib import AbstractContextManager
from functools import partial
from typing import Any

from ..errors import InputError
from ..layers.lines import CROSS_LINES
from ..layers.schema import Layer
from ..standalone.basement import staged_basement
from ..standalone.density import read_density_model
from ..standalone.frames import to_frames
from ..standalone.geotiff import import_as_geotiff
from ..standalone.inputs import Survey, read_profile_table, sample_grid
from ..standalone.outputs import check_output, write_layers
from ..standalone.runs import (
    Results,
    interpolation_of,
    job_of,
    run_cross_lines,
    run_job,
    run_on_map,
)
from ..standalone.stations import staged_reduction, staged_station_grid
from ..workflows.basins.settings import BASEMENT_JOB, OVERLAYS
from ..workflows.catalogue import JOBS, OF_GRIDS
from ..workflows.gridding.settings import GRIDDING_JOB
from ..workflows.maps.settings import LAYER_JOBS
from ..workflows.reduction.reading import Reading
from ..workflows.reduction.settings import REDUCTION_JOB
from ..workflows.shared.idle import warn_of_idle
from ..workflows.shared.settings import COUNT, FILES, NUMBER, TABLE_UNITS, TEXT, Setting
from .maps import reading_of
from .progress import LOG
from .report import print_json, print_table
from .results import check_results, print_results, write_results

_INPUTS = (
    *("grid", "lines", "dem", "table", "along", "voxels"),
    *(each.name for job in JOBS.values() for each in job.settings if each.type in FILES),
)

#: Flags that go with another. The library sees only those of the kind of input that it is given.
_DEPENDENT = (
    *OF_GRIDS,
    Setting("band", COUNT, "", "", default=1, needs=("grid",)),
    TABLE_UNITS._replace(needs=("table",)),
    Setting("max_offset", NUMBER, "", "", default=0.0, needs=("table",)),
    Setting("voxels", TEXT, "", "", needs=("sections",)),
    Setting("contour_interval", NUMBER, "", "", needs=("layers", "json")),
)


def execute(args: Namespace) -> None:
    if args.command == "reduce":
        _reduce(args)
        return

    warn_of_idle(_DEPENDENT, {**vars(args), "json": vars(args).get("json") or None}, LOG.warn)
    if args.command == "import-grid":
        import_as_geotiff(
            args.grid, args.output, args.crs, args.units, args.columns, args.band, LOG
        )
        LOG.info(f"Wrote {args.output}.")
        return

    inputs = [getattr(args, name, None) for name in _INPUTS]
    if args.command == "basement":
        settings = {each.name: getattr(args, each.name) for each in BASEMENT_JOB.settings}
        names = "extent", "plot", "background_grid", "band", "units", "dem", "dem_units", "columns"
        more = {name: getattr(args, name) for name in names}
        more["overlays"] = {name: getattr(args, name) for name in OVERLAYS}
        inputs += [args.boundary, *more["overlays"].values()]
        job_in = partial(job_of, BASEMENT_JOB, settings, LOG)
        staging = staged_basement(
            args.grid, args.output, job_in, inputs, LOG, grid_crs=args.crs, **more
        )
        _write_raster_and_layers(args, staging, BASEMENT_JOB.layers, inputs)
        return

    if args.command == "grid-stations":
        settings = {each.name: getattr(args, each.name) for each in GRIDDING_JOB.settings}
        reading = args.crs, args.units, args.distance_units, args.columns
        job = job_of(GRIDDING_JOB, settings, LOG, None)
        staging = staged_station_grid(args.table, args.output, job, LOG, *reading)
        _write_raster_and_layers(args, staging, GRIDDING_JOB.layers, inputs)
        return

    kind = JOBS[args.job] if "job" in args else LAYER_JOBS.get(args.command)
    check_results(args, kind.layers if kind else [CROSS_LINES], inputs)
    model = read_density_model(args.voxels) if vars(args).get("voxels") else None
    results = _run(args)
    write_results(args, results, inputs, model)
    print_results(args, results)


def _reduce(args: Namespace) -> None:
    if args.output:
        check_output(args.output, REDUCTION_JOB.layers, [args.table, args.dem, args.far_dem])
    settings = {each.name: getattr(args, each.name) for each in REDUCTION_JOB.settings}
    job = job_of(REDUCTION_JOB, settings, LOG, None)
    reading = Reading(args.columns, args.units, args.distance_units, args.crs)
    with staged_reduction(
        args.table, job, reading, args.dem, args.far_dem, args.plot, LOG
    ) as found:
        if args.output:
            write_layers(args.output, found.layers, to_frames(found.layers, found.rows, found.crs))
    for path in filter(None, (args.output, args.plot)):
        LOG.info(f"Wrote {path}.")
    (print_json if args.json else print_table)(found)


def _write_raster_and_layers(
    args: Namespace,
    staging: AbstractContextManager[Results],
    layers: Sequence[Layer],
    inputs: list[Any],
) -> None:
    if args.layers:
        check_output(args.layers, layers, inputs)
    with staging as results:
        if args.layers:
            write_layers(args.layers, layers, to_frames(layers, results.rows, results.crs))
    for path in filter(None, (args.output, args.layers, getattr(args, "plot", None))):
        LOG.info(f"Wrote {path}.")
    if args.json:
        print_json(results)
    elif results.layers[0].name == "outliers" and results.rows:
        print_table(results)


def _run(args: Namespace) -> Results:
    if args.command in LAYER_JOBS:
        kind = LAYER_JOBS[args.command]
        job = job_of(
            kind, {each.name: getattr(args, each.name) for each in kind.settings}, LOG, None
        )
        return run_on_map(job, args.grid, args.extent, LOG, **reading_of(args))
    if args.command == "cross-lines":
        return run_cross_lines(
            args.lines, args.interval, args.length, args.id_field, args.layer, args.lines_crs, LOG
        )
    settings = {each.name: getattr(args, each.name) for each in JOBS[args.job].settings}
    return run_job(args.job, settings, _survey(args), LOG)


def _survey(args: Namespace) -> AbstractContextManager[Survey]:
    shared: dict[str, Any] = {
        name: getattr(args, name)
        for name in ("units", "columns", "id_field", "layer", "lines_crs", "dem", "dem_units")
    }
    if args.table:
        if args.grid or args.spacing:
            raise InputError(
                "--table stands in for GRID and LINES, and takes no --spacing. To "
                "project stations onto lines, use --along."
            )
        return read_profile_table(
            args.table,
            LOG,
            distance_units=args.distance_units,
            crs=args.crs,
            along=args.along,
            max_offset=args.max_offset,
            **shared,
        )
    if not args.lines or args.along:
        raise InputError("Give either GRID and LINES, or --table.")
    interpolation = interpolation_of(args.job, vars(args))
    return sample_grid(
        args.lines,
        args.grid,
        LOG,
        interpolation,
        band=args.band,
        spacing=args.spacing,
        grid_crs=args.crs,
        **shared,
    )
