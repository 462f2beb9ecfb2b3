"""Where the rows of a command go: to `--output`, to `--sections` and to standard output."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from contextlib import ExitStack
from typing import Any

from ..layers.schema import Layer
from ..sections.export import check_sections, staged_sections
from ..sections.section import sections_of_rows
from ..standalone.density import draw_under
from ..standalone.frames import to_frames
from ..standalone.outputs import check_output, write_layers
from ..standalone.projector import map_frame
from ..standalone.runs import Results
from ..workflows.density.stored import DensityModel
from .progress import LOG
from .report import print_json, print_table


def check_results(args: Namespace, layers: Sequence[Layer], inputs: Sequence[Any]) -> None:
    if args.output:
        check_output(args.output, layers, inputs)
    if getattr(args, "sections", None):
        check_sections(args.sections, inputs)


def write_results(
    args: Namespace, results: Results, inputs: Sequence[Any], model: DensityModel | None = None
) -> None:
    """The `model` is drawn under the sections."""
    path = getattr(args, "sections", None)
    with ExitStack() as stack:  # the sections move into place only if the layers were written
        if path:
            sections = sections_of_rows(results.rows, map_frame(results.crs))
            if model:
                draw_under(sections, model, results.crs, LOG)
            stack.enter_context(staged_sections(path, sections, inputs, warn=LOG.warn))
        if args.output:
            write_layers(
                args.output, results.layers, to_frames(results.layers, results.rows, results.crs)
            )
    for each in filter(None, (args.output, path)):
        LOG.info(f"Wrote {each}.")


def print_results(args: Namespace, results: Results) -> None:
    (print_json if args.json else print_table)(results)
