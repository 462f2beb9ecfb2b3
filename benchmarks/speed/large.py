"""The command on the largest models and tables of wells: its time and its peak memory."""

from __future__ import annotations

import io
import resource
import tempfile
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import numpy as np
import pandas

from qgis_gravity.arrays import Array
from qgis_gravity.cli import main
from qgis_gravity.units import GRAVITATIONAL_CONSTANT
from support.scenes import LOCAL
from support.surveys import lines, write_raster

_CONTRAST = -0.4


def _depth(x: Array, y: Array) -> Array:
    return 300 + 1500 * np.exp(-(x**2 + y**2) / 1.2e8)


def _run(arguments: Sequence[object]) -> tuple[int, float, float]:
    started = time.process_time()
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        status = main(list(map(str, arguments)))
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    return status, time.process_time() - started, memory


def _row(name: str, *arguments: object) -> list[str]:
    with ProcessPoolExecutor(1) as pool:
        status, seconds, memory = pool.submit(_run, arguments).result()
    return [f"{name}: refused" if status else name, f"{seconds:.1f} s", f"{memory:.0f} MB"]


def large_inputs() -> Iterator[Sequence[object]]:
    yield "200 x 200 cells, and a line of 190 samples", "Time", "Peak memory"
    with tempfile.TemporaryDirectory() as folder:
        grid, line, model, wells, out = (
            Path(folder, name) for name in ("g.tif", "l.gpkg", "m.txt", "w.csv", "d.tif")
        )
        depth = _depth(*np.meshgrid(*[np.arange(-19_900, 20_000, 200.0)] * 2))
        gravity = 2 * np.pi * GRAVITATIONAL_CONSTANT * _CONTRAST * depth
        write_raster(grid, gravity, (-2e4, 200, 0, 2e4, 0, -200), LOCAL)
        lines(LOCAL, [(-19_000, 0), (19_000, 0)]).to_file(line)
        for count in (20_000, 200_000, 1_000_000):
            angle = np.linspace(0, 2 * np.pi, count, endpoint=False)
            ring = np.column_stack([19_000 + 6000 * np.cos(angle), 2000 + 1000 * np.sin(angle)])
            np.savetxt(model, ring, "%.5f", header=f"> {_CONTRAST}", comments="")
            yield _row(f"A model of {count:,} vertices", "model", grid, line, "--model", model)
        for count in (2_000, 20_000):
            x, y = np.random.default_rng(0).uniform(-19_500, 19_500, (2, count))
            table = {"well": range(count), "x": x, "y": y, "Basement": _depth(x, y)}
            pandas.DataFrame(table).to_csv(wells, index=False)
            known = "--wells", wells, f"--density-contrast={_CONTRAST}"
            yield _row(f"Basement, {count:,} wells", "basement", grid, "-o", out, *known)
            yield _row(f"Tops, {count:,} wells", "tops", grid, line, *known)
