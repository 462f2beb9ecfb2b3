"""Bodies on other people's surveys."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from qgis_gravity import fit_bodies, interpret_table
from qgis_gravity.workflows.shared.verdict import metres, sentences
from support.real_lines import REAL_LINES, real_job

from ..report import real_data


def _ranged(row: Any, name: str) -> str:
    low, best, high = (row[f"{name}_{end}"] for end in ("lo", "m", "hi"))
    rest = "or more" if np.isnan(high) else f"to {metres(high)[:-2]}"
    return f"{metres(best)[:-2]} ({metres(low)[:-2]} {rest})"


def real_bodies() -> Iterator[Sequence[object]]:
    yield "Survey", "Line", "Top (m)", "Base (m)", "Volume (m3)", "Misfit", "Verdict"
    found = {name: real_job(fit_bodies, case, real_data()) for name, case in REAL_LINES.items()}
    found["Weardale"] = interpret_table(
        real_data() / "profiles/weardale.csv", "bodies", density_contrast=-0.14
    )
    for name, layers in found.items():
        for number, (_, row) in enumerate(layers["bodies"].iterrows(), 1):
            yield (
                *(name if number == 1 else "", number, _ranged(row, "top"), _ranged(row, "base")),
                "" if np.isnan(row.volume_m3) else f"{row.volume_m3:.2g}",
                f"{row.rmse_mgal / abs(row.peak_mgal):.1%}",
                "`ok`" if row.status == "ok" else sentences(row.note)[0],
            )
