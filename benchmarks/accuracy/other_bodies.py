"""Bodies that are none of the simple shapes. Harmonica computes their gravity."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

import harmonica
import numpy as np

from qgis_gravity.workflows.sources.job import SourceJob
from support.scenes import EAST, NORTH, PEAK, Scene, background, line_through
from support.solids import BLOCKS, block_body, is_confidently_wrong

from .peers import euler_depth
from .simple_bodies import JOBS, NOISES

SEEDS = 30


def _prism(width: float, length: float, top: float, base: float, east: float = 0.0) -> list[float]:
    return [east - width / 2, east + width / 2, -length / 2, length / 2, -base, -top]


def _cubes(apart: float) -> list[list[float]]:
    return [_prism(400, 400, 800, 1200, side * apart / 2) for side in (-1, 1)]


#: The prisms, and the shape and the depth that set Euler's index and window.
BODIES = {
    "Cube, 600 to 1400 m deep": ([_prism(800, 800, 600, 1400)], "sphere", 1000),
    "Block 1 km by 3 km, 700 to 1300 m": ([_prism(1000, 3000, 700, 1300)], "sphere", 1000),
    "Sill 3 km square, 500 to 700 m": ([_prism(3000, 3000, 500, 700)], "sphere", 1000),
    "Channel 1 km wide, 800 to 1200 m": (
        [_prism(1000, 1e6, 800, 1200)],
        "horizontal-cylinder",
        1000,
    ),
    "Plug 600 m wide, 600 m to 5 km": ([_prism(600, 600, 600, 5000)], "horizontal-cylinder", 600),
    "Dyke 600 m thick, 500 m to 3 km": ([_prism(600, 1e6, 500, 3000)], "horizontal-cylinder", 1000),
    "Two cubes at 1000 m, 1 km apart": (_cubes(1000), "sphere", 1000),
    "Two cubes at 1000 m, 2.5 km apart": (_cubes(2500), "sphere", 1000),
}


def other_bodies() -> Iterator[Sequence[object]]:
    """The median depth, and in brackets the share of rows that are ok."""
    yield "Body", "Noise", *JOBS, "Euler"
    for name, (prisms, shape, depth) in BODIES.items():
        gravity = harmonica.prism_gravity(
            (EAST, NORTH, 0 * EAST), prisms, np.ones(len(prisms)), "g_z"
        )
        for noise, cells in NOISES.items():
            scenes = [
                Scene(
                    PEAK * gravity / gravity.max() + background(np.random.default_rng(seed), cells),
                    line_through(0.0, 90),
                    shape,
                    depth,
                )
                for seed in range(SEEDS)
            ]
            found = []
            for job in JOBS.values():
                rows = [scene.rows(job)[0] for scene in scenes]
                median = np.median([row["depth_m"] for row in rows if row["depth_m"]] or np.nan)
                found.append(
                    f"{median:.0f} ({np.mean([row['status'] == 'ok' for row in rows]):.0%})"
                )
            yield (
                name,
                noise,
                *found,
                f"{np.median([euler_depth(scene, 0.5, 3.0) for scene in scenes]):.0f}",
            )


def blocks_as_sources() -> Iterator[Sequence[object]]:
    """The share that is ok, and in brackets the share that is ok with an interval that misses."""
    yield "Fit", "Noise", *(kind.capitalize() for kind in BLOCKS)
    for use_map, (noise, cells) in product((True, False), NOISES.items()):
        shares = []
        for kind in BLOCKS:
            bodies = [block_body(kind, seed, cells) for seed in range(100)]
            rows = [each.scene.rows(SourceJob(use_map=use_map))[0] for each in bodies]
            ok = np.mean([row["status"] == "ok" for row in rows])
            shares.append(f"{ok:.0%} ({np.mean([*map(is_confidently_wrong, rows, bodies)]):.0%})")
        yield "With the map" if use_map else "Line alone", noise, *shares
