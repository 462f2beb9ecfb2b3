"""How the panel keeps up with the mouse, in the desktop program."""

from __future__ import annotations

import json
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from support.desktop import start_qgis
from support.real_lines import REAL_LINES

from ..report import real_data


def _real_grids(folder: Path) -> list[tuple[str, str, list[tuple[float, float]]]]:
    from qgis_gravity import import_grid

    grids = []
    for name, case in REAL_LINES.items():
        reading = {key.replace("grid_", ""): value for key, value in case.sampling.items()}
        import_grid(real_data() / case.file, folder / f"{name}.tif", **reading)
        grids.append((name, str(folder / f"{name}.tif"), case.lines[0]))
    return grids


def panel() -> Iterator[Sequence[object]]:
    yield "Work", "Median", "Slowest in ten", "Longest stall", "Its own CPU time"
    with tempfile.TemporaryDirectory() as folder:
        try:
            grids = _real_grids(Path(folder))
        except NotADirectoryError:
            grids = []
        times = Path(folder, "times")
        environment = {"GRAVITY_TIMES": str(times), "GRAVITY_GRIDS": json.dumps(grids)}
        start_qgis(Path(__file__).with_name("panel_in_qgis.py"), Path(folder), environment)
        rows = json.loads(times.read_text())
        for name, seconds, stall in rows:
            figures = *np.percentile(seconds, [50, 90]), *stall
            yield name, *(f"{1000 * each:.0f} ms" for each in figures)
        longest = np.max([stall for *_, stall in rows], axis=0)
        yield "The longest stall of all", "", "", *(f"{1000 * each:.0f} ms" for each in longest)
