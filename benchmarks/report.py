"""Running the parts of a benchmark, and printing what they find."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Callable

import numpy as np

#: Yields the headings of a table, and then its rows.
Part = Callable[[], Iterable[Sequence[object]]]


def spread(values: Iterable[float], form: str) -> str:
    """The median, and in brackets the 10th and the 90th percentile."""
    low, median, high = np.percentile(list(values), [10, 50, 90])
    return f"{median:{form}}" + (f" ({low:{form}} to {high:{form}})" if low < high else "")


def main(parts: Mapping[str, Part]) -> None:
    """Run the parts that the command line names, or all of them."""
    unknown = set(sys.argv[1:]) - parts.keys()
    if unknown:
        raise SystemExit(f"There is no part {min(unknown)}. The parts are: {', '.join(parts)}.")
    for name in sys.argv[1:] or parts:
        print(f"\n## {name}\n")
        for index, row in enumerate(parts[name]()):
            print("| " + " | ".join(map(str, row)) + " |", flush=True)
            if not index:
                print("|---" * len(row) + "|")
