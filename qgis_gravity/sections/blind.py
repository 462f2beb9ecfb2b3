"""The plot of each well's basement, as predicted without it, against its drilled depth."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Callable

import numpy as np

from ..arrays import rms
from ..errors import InputError
from ..files import check_destination, staged
from ..layers.tops import WELL_TIES
from ..workflows.shared.rows import Rows, records_of
from ..workflows.shared.verdict import metres
from .palette import BLUE, GREY
from .section import Record

_MOST_NAMED = 15


def check_plot(path: Path, inputs: Iterable[Any]) -> None:
    if path.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise InputError(f"Cannot write {path}: its name must end in .png, .pdf or .svg.")
    check_destination(path, inputs)


@contextmanager
def staged_blind_plot(
    path: Path, ties: Sequence[Rows], warn: Callable[[str], None]
) -> Iterator[None]:
    from .fonts import fonts_for

    records = records_of(ties, WELL_TIES)
    last = max((row["rank"] for row in records), default=0)
    rows = [r for r in records if r["rank"] == last and None not in (r["drilled_m"], r["blind_m"])]
    named = rows if len(rows) <= _MOST_NAMED else []
    with staged(path) as stand_in:
        with fonts_for((row["well"] for row in named), path, warn):
            _figure(rows, named).savefig(stand_in, dpi=150)
        yield


def _figure(rows: Sequence[Record], named: Sequence[Record]) -> Any:
    from matplotlib.figure import Figure

    from .figure import plain

    fields = "drilled_m", "blind_m", "blind_lo", "blind_hi"
    drilled, blind, low, high = np.array([[row[name] for row in rows] for name in fields], float)
    figure = Figure((6.5, 6.5), facecolor="white")
    axes = figure.add_axes((0.14, 0.1, 0.81, 0.81))
    title = "No well can be predicted from the other ties"
    if rows:
        pad = 0.15 * np.ptp([drilled, blind]) + 0.05 * drilled.max() + 1
        limits = max(np.min([drilled, blind]) - pad, 0), np.max([drilled, blind]) + pad
        high = np.nan_to_num(high, nan=2 * limits[1])
        axes.plot(limits, limits, color="black", linewidth=0.8, label="Exact")
        axes.vlines(drilled, low, high, color=GREY, linewidth=0.7, alpha=0.6, label="95% interval")
        axes.plot(drilled, blind, "o", color=BLUE, markersize=4, label="Well")
        for row in named:
            axes.text(row["drilled_m"], row["blind_m"], "  " + plain(row["well"]), fontsize=8)
        axes.set(xlim=limits, ylim=limits)
        axes.legend(loc="upper left", frameon=False)
        title = (
            f"{len(rows):,} wells: {metres(rms(blind - drilled))} RMS; "
            f"the interval holds {np.mean((low <= drilled) & (drilled <= high)):.0%}"
        )
    axes.set(title=title, xlabel="Basement as drilled (m)", ylabel="Predicted without the well (m)")
    return figure
