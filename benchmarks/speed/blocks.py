"""The gravity of drawn blocks, beside GMT."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence

import numpy as np

from qgis_gravity.inversion.blocks.block import Block, Ground
from qgis_gravity.inversion.blocks.forward import blocks_gravity
from support.gmt import polygons_gravity


def blocks() -> Iterator[Sequence[object]]:
    yield "200 vertices at", "Ours", "gmt talwani2d, as a command", "Ratio"
    angle = np.linspace(0, 2 * np.pi, 200, endpoint=False)
    block = Block(
        "", 0.3, np.column_stack([5000 + 3000 * np.cos(angle), 2000 + 1500 * np.sin(angle)])
    )
    for count in (500, 50_000):
        along, times = np.linspace(0, 10_000, count), [time.perf_counter()]
        blocks_gravity([block], Ground(along, 0 * along))
        times.append(time.perf_counter())
        polygons_gravity(along, [(block.vertices, block.contrast)])
        ours, theirs = 1000 * np.diff([*times, time.perf_counter()])
        yield f"{count:,} stations", f"{ours:.0f} ms", f"{theirs:.0f} ms", f"{theirs / ours:.1f}x"
