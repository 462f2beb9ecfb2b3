"""Spheres, horizontal cylinders and pipes under lines that miss them or cross them obliquely."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from qgis_gravity.workflows.sources.job import PUBLISHED, SourceJob
from support.scenes import Scene, pure_noise, simple_body

from .peers import EULER_SETTINGS, euler_depth, least_error

GRIDS = 300
NOISES = {"white": 0, "correlated": 3}
JOBS = {
    "`joint`": SourceJob(),
    "`joint`, line alone": SourceJob(use_map=False),
    **{f"`{method}`": SourceJob(method) for method in PUBLISHED},
}


def _error(scene: Scene, depth: float | None) -> float:
    return np.inf if depth is None else abs(depth / scene.depth - 1)


def _scores(scenes: Sequence[Scene], job: SourceJob) -> list[str]:
    pairs = [(scene, scene.rows(job)[0]) for scene in scenes]
    errors = np.array([_error(scene, row["depth_m"]) for scene, row in pairs])
    is_ok = np.array([row["status"] == "ok" for _, row in pairs])
    right = np.mean([row["shape"] == scene.shape for scene, row in pairs])
    return [
        f"{np.median(errors):.2%}",
        f"{right:.0%}",
        f"{is_ok.mean():.0%}",
        f"{np.mean(is_ok & (errors > 0.2)):.1%}",
    ]


def depths() -> Iterator[Sequence[object]]:
    yield "Noise", "Method", "Median error", "Right shape", "`ok`", "`ok`, yet out by over 20%"
    for noise, cells in NOISES.items():
        scenes = [simple_body(seed, cells) for seed in range(GRIDS)]
        for name, job in JOBS.items():
            yield noise, name, *_scores(scenes, job)
        if not cells:
            errors = np.outer(
                list(map(least_error, scenes)), np.random.default_rng(0).normal(size=9999)
            )
            yield noise, "Cramer-Rao bound", f"{np.median(np.abs(errors)):.2%}", "", "", ""
        scenes = [scene for scene in scenes if scene.shape != "vertical-cylinder"]
        yield noise, "`joint`, no pipes", *_scores(scenes, SourceJob())
        euler = min(
            np.median([_error(scene, euler_depth(scene, *settings)) for scene in scenes])
            for settings in EULER_SETTINGS
        )
        yield noise, "Euler, no pipes", f"{euler:.2%}", "", "", ""


def _width(row: Mapping[str, Any]) -> float:
    return np.inf if row["status"] == "failed" else row["depth_hi"] - row["depth_lo"]


def intervals() -> Iterator[Sequence[object]]:
    yield (
        "Fit",
        "Noise",
        "Holds the depth",
        "Median width",
        "Width, sampled 10x finer",
        "`ok`",
        "`ok` on noise alone",
    )
    for name, use_map in ("With the map", True), ("Line alone, through the centre", False):
        job = SourceJob(use_map=use_map)
        for noise, cells in NOISES.items():
            scenes = [simple_body(seed, cells, centred=not use_map) for seed in range(GRIDS)]
            pairs = [(scene, scene.rows(job)[0]) for scene in scenes]
            held = [
                row["status"] != "failed" and row["depth_lo"] <= scene.depth <= row["depth_hi"]
                for scene, row in pairs
            ]
            finer = [_width(scene.rows(job, 10)[0]) / _width(row) for scene, row in pairs]
            fooled = [
                pure_noise(seed, cells).rows(job)[0]["status"] == "ok" for seed in range(GRIDS)
            ]
            yield (
                name,
                noise,
                f"{np.mean(held):.1%}",
                f"{np.median([_width(row) / scene.depth for scene, row in pairs]):.1%}",
                f"{np.nanmedian(finer) - 1:+.0%}",
                f"{np.mean([row['status'] == 'ok' for _, row in pairs]):.0%}",
                f"{np.mean(fooled):.1%}",
            )
