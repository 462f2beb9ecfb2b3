"""Bodies that have a size, built of prisms by Harmonica; and contacts that GMT computes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np

from qgis_gravity import interpret_table
from qgis_gravity.workflows.bodies.job import BodyJob
from qgis_gravity.workflows.faults.job import FaultJob
from support.crowds import crowded_map, raised_body, varied_contact
from support.rough import rough_body
from support.scenes import pure_noise
from support.solids import KINDS, Truth, as_table, gmt_contact, prism_body

from .peers import harmonica_gravity

BODIES, CONTACTS, MAPS = 102, 102, 12


def holds(row: Any, name: str, truth: float) -> bool:
    """An end that is not given does not bound it."""
    low, high = np.array([row[f"{name}_lo"], row[f"{name}_hi"]], dtype=float)
    return bool(row["status"] != "failed" and not truth < low and not truth > high)


def _summary(truths: Sequence[Truth], rows: Sequence[Any]) -> list[str]:
    """Errors are of all the rows. Intervals are judged where they claim to hold."""
    errors, held, widths = [], [], []
    for truth, row in zip(truths, rows):
        ground = (row["top_elev"] or 0.0) + (row["top_m"] or 0.0)
        true = {"top": truth.top + ground, "base": truth.base + ground, "volume": truth.volume}
        found = np.array([row["top_m"], row["base_m"], row["volume_m3"]], dtype=float)
        errors.append(np.nan_to_num(np.abs(found / list(true.values()) - 1), nan=np.inf))
        if row["status"] == "ok":
            held.append([holds(row, *each) for each in true.items()])
            widths.append((row["top_hi"] - row["top_lo"]) / true["top"])
    shares = *np.mean(held, axis=0), np.median(widths), len(held) / len(rows)
    return [*(f"{each:.1%}" for each in np.median(errors, 0)), *(f"{each:.0%}" for each in shares)]


def _fitted(truths: Sequence[Truth], factor: Any = 1.0, **settings: Any) -> list[Any]:
    """`factor` multiplies the contrasts that are given; with 0 none is."""
    contrasts = factor * np.array([each.contrast for each in truths])
    jobs = (BodyJob(float(each) or None, **settings) for each in contrasts)
    return [truth.scene.rows(job)[0] for truth, job in zip(truths, jobs)]


_HEADINGS = "Error: top", "Base", "Volume", "Holds: top", "Base", "Volume", "Top's width", "`ok`"


def solid_bodies() -> Iterator[Sequence[object]]:
    yield "Contrast", "Bodies", *_HEADINGS
    truths = [prism_body(seed, attraction=harmonica_gravity) for seed in range(BODIES)]
    rows = _fitted(truths)
    yield "Given", "All", *_summary(truths, rows)
    for first, kind in enumerate(KINDS):
        some = slice(first, None, len(KINDS))
        yield "", kind.capitalize(), *_summary(truths[some], rows[some])
    half = truths[: BODIES // 2]
    wrong = np.random.default_rng(0).choice([0.8, 1.2], len(half))
    yield "20% out, as stated", "Half", *_summary(half, _fitted(half, wrong, contrast_error=20.0))
    yield "Not given", "Half", *_summary(half, _fitted(half, 0.0))


def bodies_in_company() -> Iterator[Sequence[object]]:
    yield "Map", "Bodies", *_HEADINGS
    truths = [each for seed in range(MAPS) for each in crowded_map(seed, harmonica_gravity)]
    yield "Crowded", len(truths), *_summary(truths, _fitted(truths))
    for name, relief, flight in ("Under 1,200 m of relief", 1200, None), ("From 500 m up", 0, 500):
        truths = [raised_body(seed, relief, flight, harmonica_gravity) for seed in range(BODIES)]
        yield name, len(truths), *_summary(truths, _fitted(truths, observation_height=flight))
    truths = [rough_body(seed, harmonica_gravity) for seed in range(BODIES)]
    yield "Rough, and gridded from stations", len(truths), *_summary(truths, _fitted(truths))
    half = truths[BODIES // 2 :]
    yield "The same, with no contrast", len(half), *_summary(half, _fitted(half, 0.0))


def bodies_in_noise() -> Iterator[Sequence[object]]:
    yield "Noise", "Grids", "`ok`"
    cases = product(range(12), (2, 4, 8), (3000, 5000, 9000))
    rows = [pure_noise(*each).rows(BodyJob())[0] for each in cases]
    yield "smooth, on short lines", len(rows), sum(row["status"] == "ok" for row in rows)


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


def contacts_on_varied_basement() -> Iterator[Sequence[object]]:
    yield "Steps", "Count", "Error in throw", "Holds: upper", "Throw", "Throw may be 0", "`ok`"
    truths = [varied_contact(seed, harmonica_gravity) for seed in range(CONTACTS)]
    jobs = (FaultJob("contact", density_contrast=each.contrast) for each in truths)
    cases = [(truth, truth.scene.rows(job)[0]) for truth, job in zip(truths, jobs)]
    for name, is_fault in ("Faults", True), ("Edges of granites", False):
        some = [each for each in cases if bool(each[0].throw) == is_fault]
        sure = [(truth, row) for truth, row in some if row["status"] == "ok"]
        errors = [abs(row["throw_m"] / truth.throw - 1) for truth, row in sure if is_fault]
        shares = [
            [holds(row, "upper", t.upper), holds(row, "throw", t.throw), row["throw_lo"] == 0]
            for t, row in sure
        ]
        yield (
            *(name, len(some), f"{np.median(errors):.1%}" if errors else ""),
            *(f"{each:.0%}" for each in (*np.mean(shares, axis=0), len(sure) / len(some))),
        )
