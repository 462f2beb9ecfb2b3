"""The time from a moved vertex to a redrawn section, in the desktop program."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from support.desktop import start_qgis


def panel() -> Iterator[Sequence[object]]:
    yield "From a moved vertex to a redrawn source section", "Median", "Slowest in ten"
    with tempfile.TemporaryDirectory() as folder:
        times = Path(folder, "times")
        start_qgis(
            Path(__file__).with_name("panel_in_qgis.py"),
            Path(folder),
            {"GRAVITY_TIMES": str(times)},
        )
        samples, *seconds = np.loadtxt(times)
    median, slow = 1000 * np.percentile(seconds, [50, 90])
    yield f"{samples:.0f} samples, joint fit with the map", f"{median:.0f} ms", f"{slow:.0f} ms"
