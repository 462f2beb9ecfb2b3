"""Bodies that have a size, built of prisms by Harmonica; and contacts that GMT computes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np

from qgis_gravity import interpret_table
from qgis_gravity.workflows.bodies.job import BodyJob
from support.scenes import pure_noise
from support.solids import KINDS, as_table, gmt_contact, prism_body

from .peers import harmonica_gravity

BODIES, CONTACTS = 150, 90


def holds(row: Any, name: str, truth: float) -> bool:
    """An end that is not given does not bound it."""
    low, high = np.array([row[f"{name}_lo"], row[f"{name}_hi"]], dtype=float)
    return bool(row["status"] != "failed" and not truth < low and not truth > high)


def _summary(cases: list[tuple[Any, Any]]) -> list[str]:
    fields = {"top": "top_m", "base": "base_m", "volume": "volume_m3"}
    errors = [
        np.median([abs((row[field] or np.inf) / getattr(truth, name) - 1) for truth, row in cases])
        for name, field in fields.items()
    ]
    held = [
        np.mean([holds(row, name, getattr(truth, name)) for truth, row in cases]) for name in fields
    ]
    width = np.median([(row["top_hi"] - row["top_lo"]) / truth.top for truth, row in cases])
    ok = np.mean([row["status"] == "ok" for _, row in cases])
    return [*(f"{each:.1%}" for each in errors), *(f"{each:.0%}" for each in (*held, width, ok))]


def solid_bodies() -> Iterator[Sequence[object]]:
    yield (
        *("Contrast", "Bodies", "Error: top", "Base", "Volume"),
        *("Holds: top", "Base", "Volume", "Width of the top's", "`ok`"),
    )
    truths = [prism_body(seed, attraction=harmonica_gravity) for seed in range(BODIES)]
    cases = [(each, each.scene.rows(BodyJob(each.contrast))[0]) for each in truths]
    yield "Given", "All", *_summary(cases)
    for kind in KINDS:
        yield "", kind.capitalize(), *_summary([each for each in cases if each[0].kind == kind])
    wrong = np.random.default_rng(0).choice([0.8, 1.2], BODIES)
    jobs = [BodyJob(each.contrast * factor, 20.0) for each, factor in zip(truths, wrong)]
    for name, some in ("20% out, as stated", jobs), ("Not given", [BodyJob()] * BODIES):
        yield name, "All", *_summary([(t, t.scene.rows(job)[0]) for t, job in zip(truths, some)])


def bodies_in_noise() -> Iterator[Sequence[object]]:
    yield "Noise", "Grids", "`ok`"
    for name, cells in ("white", 0), ("correlated", 3):
        rows = [pure_noise(seed, cells).rows(BodyJob())[0] for seed in range(50)]
        yield name, len(rows), sum(row["status"] == "ok" for row in rows)
    cases = product(range(20), (2, 4, 8), (3000, 5000, 9000))
    rows = [pure_noise(*each).rows(BodyJob())[0] for each in cases]
    yield "smoother, on short lines", len(rows), sum(row["status"] == "ok" for row in rows)


def contacts() -> Iterator[Sequence[object]]:
    yield "Contrast", "Error: upper", "Lower", "Dip", "Holds: upper", "Lower", "Dip", "`ok`"
    truths = [gmt_contact(seed) for seed in range(CONTACTS)]
    for name in ("Given", "Not given"):
        errors, shares = [], []
        for truth in truths:
            row = interpret_table(
                as_table(truth.along, truth.gravity),
                "faults",
                method="contact",
                compaction=truth.compaction,
                density_contrast=truth.contrast if name == "Given" else None,
            )["faults"].iloc[0]
            upper, lower, dip = row[["upper_m", "lower_m", "dip_deg"]].to_numpy(float)
            errors.append([upper / truth.upper - 1, lower / truth.lower - 1, dip - truth.dip])
            held = [holds(row, each, getattr(truth, each)) for each in ("upper", "lower", "dip")]
            shares.append([*held, row.status == "ok"])
        upper, lower, dip = np.median(np.nan_to_num(np.abs(errors), nan=90), axis=0)
        yield (
            *(name, f"{upper:.1%}", f"{lower:.1%}", f"{dip:.1f} degrees"),
            *(f"{each:.0%}" for each in np.mean(shares, axis=0)),
        )
