"""What each command does."""

from __future__ import annotations

import sys
from argparse import Namespace
from contextlib import AbstractContextManager, ExitStack
from typing import Any

from ..errors import InputError
from ..layers.lines import CROSS_LINES
from ..sections.export import check_sections, staged_sections
from ..sections.section import sections_of_rows
from ..standalone.frames import to_frames
from ..standalone.geotiff import write_geotiff
from ..standalone.inputs import Survey, read_profile_table, sample_grid
from ..standalone.outputs import check_output, write_layers
from ..standalone.projector import map_frame
from ..standalone.runs import Results, interpolation_of, run_cross_lines, run_job
from ..workflows.catalogue import JOBS
from ..workflows.shared.log import Log
from ..workflows.shared.settings import FILES
from .report import print_json, print_table

_INPUTS = (
    *("grid", "lines", "dem", "table", "along"),
    *(each.name for job in JOBS.values() for each in job.settings if each.type in FILES),
)
_LOG = Log(
    lambda text: print(text, file=sys.stderr),
    lambda text: print(f"Warning: {text}", file=sys.stderr),
)


def execute(args: Namespace) -> None:
    if args.command == "import-grid":
        write_geotiff(args.grid, args.output, args.crs, args.units, args.columns, args.band, _LOG)
        _LOG.info(f"Wrote {args.output}.")
        return

    inputs = [getattr(args, name, None) for name in _INPUTS]
    sections = getattr(args, "sections", None)
    if args.output:
        check_output(args.output, JOBS[args.job].layers if "job" in args else [CROSS_LINES], inputs)
    if sections:
        check_sections(sections, inputs)
    results = _run(args)

    with ExitStack() as stack:  # the sections move into place only if the layers were written
        if sections:
            stack.enter_context(
                staged_sections(
                    sections, sections_of_rows(results.rows, map_frame(results.crs)), inputs
                )
            )
        if args.output:
            write_layers(
                args.output, results.layers, to_frames(results.layers, results.rows, results.crs)
            )
    for path in filter(None, (args.output, sections)):
        _LOG.info(f"Wrote {path}.")
    (print_json if args.json else print_table)(results)


def _run(args: Namespace) -> Results:
    if args.command == "cross-lines":
        return run_cross_lines(
            args.lines, args.interval, args.length, args.id_field, args.layer, args.lines_crs, _LOG
        )
    settings = {each.name: getattr(args, each.name) for each in JOBS[args.job].settings}
    return run_job(args.job, settings, _survey(args), _LOG)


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
            _LOG,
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
        _LOG,
        interpolation,
        band=args.band,
        spacing=args.spacing,
        grid_crs=args.crs,
        **shared,
    )
