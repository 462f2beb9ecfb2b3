"""Running the parts of a benchmark, and printing what they find."""

from __future__ import annotations

import logging
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Callable

import numpy as np

#: Yields the headings of a table, and then its rows.
Part = Callable[[], Iterable[Sequence[object]]]


def real_data() -> Path:
    """Other people's data, which is kept beside the checkout. A part that lacks it is skipped."""
    folder = Path(__file__).resolve().parents[2] / "shared/data"
    if not folder.is_dir():
        raise NotADirectoryError(folder)
    return folder


def spread(values: Iterable[float], form: str) -> str:
    """The median, and in brackets the 10th and the 90th percentile."""
    low, median, high = np.percentile(list(values), [10, 50, 90])
    return f"{median:{form}}" + (f" ({low:{form}} to {high:{form}})" if low < high else "")


def main(parts: Mapping[str, Part]) -> None:
    """Run the parts that the command line names, or all of them."""
    logging.getLogger("qgis_gravity").setLevel(logging.ERROR)
    unknown = set(sys.argv[1:]) - parts.keys()
    if unknown:
        raise SystemExit(f"There is no part {min(unknown)}. The parts are: {', '.join(parts)}.")
    for name in sys.argv[1:] or parts:
        print(f"\n## {name}\n")
        try:
            for index, row in enumerate(parts[name]()):
                print("| " + " | ".join(map(str, row)) + " |", flush=True)
                if not index:
                    print("|---" * len(row) + "|")
        except NotADirectoryError as error:
            print(f"\nSkipped: the real data in {error} is absent.")
