"""The command that filters a grid, and the flags of all that read a whole map."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

from ..standalone.maps import write_filtered
from ..workflows.maps.filtering import FilterJob
from .progress import LOG


def reading_of(args: Namespace) -> dict[str, Any]:
    """The keywords of `open_map`."""
    return {"band": args.band, "units": args.units, "grid_crs": args.crs, "columns": args.columns}


def execute(args: Namespace) -> None:
    job = FilterJob(args.filter, args.height)
    write_filtered(args.grid, args.output, job, args.extent, LOG, **reading_of(args))
    LOG.info(f"Wrote {args.output}.")
